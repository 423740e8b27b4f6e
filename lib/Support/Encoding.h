//===- Encoding.h - Telling what encoding a file is in ----------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_ENCODING_H
#define METAJIT_SUPPORT_ENCODING_H

#include "metajit/Diagnostic.h"

#include <string>
#include <string_view>

namespace metajit {

/// "UTF-16LE" or "UTF-16BE" if \p Bytes begin as text in that encoding does,
/// with no mark; otherwise empty. It is a guess, for messages only.
std::string_view guessUtf16(std::string_view Bytes);

/// The grammar file \p Name as valid UTF-8 with no byte order mark, from UTF-8
/// or marked UTF-16. Anything else gets a located error with cause and cure.
Expected<std::string> decodeGrammar(std::string Bytes, std::string_view Name);

} // namespace metajit

#endif
