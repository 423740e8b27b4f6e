//===- Makers.h - The operations of compiled grammars -----------*- C++ -*-===//

#ifndef METAJIT_API_MAKERS_H
#define METAJIT_API_MAKERS_H

#include "Runtime/Recipe.h"

#include <span>

namespace metajit::detail {

/// An image names the maker of an operation by its place in this list.
std::span<const Recipe::Maker> allMakers();

} // namespace metajit::detail

#endif
