//===- ItemParser.h - The items of a test or an action ----------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_METAS_ITEMPARSER_H
#define METAJIT_FRONTEND_METAS_ITEMPARSER_H

#include "Frontend/Common/Scanner.h"
#include "Frontend/MetaS/Builtins.h"

namespace metajit::frontend::metas {

/// Reads what follows the name of \p Called, brackets included. Each Item::Word
/// is left for Labels.h to resolve.
std::vector<Item> parseItems(Scanner &In, const Signature &Called, bool Bytes);

} // namespace metajit::frontend::metas

#endif
