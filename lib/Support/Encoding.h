//===- Encoding.h - Telling what encoding a file is in ----------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_ENCODING_H
#define METAJIT_SUPPORT_ENCODING_H

#include "metajit/Diagnostic.h"

#include <optional>
#include <string>
#include <string_view>

namespace metajit {

/// "UTF-16LE" or "UTF-16BE" if \p Bytes begin as text in that encoding does,
/// with no mark; otherwise empty. It is a guess, for messages only.
std::string_view guessUtf16(std::string_view Bytes);

/// Whether text in these encodings, which starts with \p Bytes and has no mark,
/// is plainly little-endian. Unless they are the whole of it, there may be no
/// answer yet. More bytes never change one that was given.
std::optional<bool> isLittleEndianUtf16(std::string_view Bytes, bool IsWhole);
std::optional<bool> isLittleEndianUtf32(std::string_view Bytes, bool IsWhole);

/// The grammar file \p Name as valid UTF-8 with no byte order mark, from UTF-8
/// or marked UTF-16. Anything else gets a located error with cause and cure.
Expected<std::string> decodeGrammar(std::string Bytes, std::string_view Name);

} // namespace metajit

#endif
