//===- TreePrinter.h - Parse trees as an outline ----------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_INSPECT_TREEPRINTER_H
#define METAJIT_TOOLS_INSPECT_TREEPRINTER_H

#include "IO/Sink.h"
#include "metajit/Tree.h"

namespace metajit::cli {

/// A line for each node, indented. One with no children shows its text. Each
/// comment stands where the input has it, after a `#`.
void printOutline(const Tree &Parsed, Sink &Out);

/// The start of \p Text in double quotes, safe on a terminal.
std::string excerpt(std::string_view Text);

} // namespace metajit::cli

#endif
