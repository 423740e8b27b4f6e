//===- Json.h - Trees and fields as JSON ------------------------*- C++ -*-===//
//
// The text is one line with no line end, and is handed over in pieces as it is
// made. With Options::Bytes, the byte N of the input is written as the
// character U+00NN, so that any input gives valid JSON and none of it is lost.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_JSON_H
#define METAJIT_JSON_H

#include "metajit/Tree.h"

#include <functional>
#include <string>
#include <string_view>

namespace metajit {

/// Takes the next piece of a text. An exception from it passes through.
using TextSink = std::function<void(std::string_view)>;

/// Writes \p Top and all that is below it, as `--emit=json` does. If it is the
/// root and the grammar keeps comments, it has them too.
METAJIT_API void writeJson(Node Top, const TextSink &Write);

/// Writes \p Top as `--emit=fields` does. A node that has Node::fields() is an
/// object of them, and any other is its text. A field that is a list is always
/// an array, and any other is null where no child has it.
METAJIT_API void writeFields(Node Top, const TextSink &Write);

/// The UTF-8 \p Text as a JSON string, with every control character escaped.
METAJIT_API std::string toJsonString(std::string_view Text);

} // namespace metajit

#endif
