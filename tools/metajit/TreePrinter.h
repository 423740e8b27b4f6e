//===- TreePrinter.h - Parse trees as an outline or as JSON -----*- C++ -*-===//

#ifndef METAJIT_TOOLS_TREEPRINTER_H
#define METAJIT_TOOLS_TREEPRINTER_H

#include "Sink.h"
#include "metajit/Tree.h"

namespace metajit::cli {

/// A line for each node, indented. One with no children shows its text.
void printOutline(const Tree &Parsed, Sink &Out);

/// One line of JSON. With \p Bytes, the byte N of a leaf's text is written as
/// the character U+00NN, so that any input gives valid JSON and none is lost.
void printJson(const Tree &Parsed, bool Bytes, Sink &Out);

/// The start of \p Text in double quotes, safe on a terminal.
std::string excerpt(std::string_view Text);

} // namespace metajit::cli

#endif
