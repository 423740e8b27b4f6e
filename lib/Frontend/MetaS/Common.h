//===- Common.h - The grammar that is built in ------------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_METAS_COMMON_H
#define METAJIT_FRONTEND_METAS_COMMON_H

#include <string>
#include <string_view>

namespace metajit::frontend::metas {

/// What `.IMPORT` calls it.
constexpr std::string_view CommonName = "metajit:common";
/// The text of grammars/common.ms, for input that is \p Bytes or is not.
std::string commonText(bool Bytes);

} // namespace metajit::frontend::metas

#endif
