//===- Decoder.h - From the bytes of a file to UTF-8 ------------*- C++ -*-===//

#ifndef METAJIT_DECODER_H
#define METAJIT_DECODER_H

#include "metajit/Diagnostic.h"

#include <memory>
#include <string>
#include <string_view>

namespace metajit {

/// What a Decoder does with bytes that mean nothing in their encoding.
enum class BadBytes {
  /// It leaves them for a run to reject.
  Error,
  /// It reads them as U+FFFD, the replacement character.
  Replace
};

/// Turns one input, whole or a piece at a time, into the UTF-8 that
/// Grammar::run() takes. Valid UTF-8 passes through with no copy.
class METAJIT_API Decoder {
public:
  /// Stands for bytes that mean nothing in their encoding. UTF-8 never holds
  /// it, so a run rejects the text at that place.
  static constexpr char Undecodable = '\xFF';

  /// \p Encoding is a name that iconv knows, or empty for UTF-8. A byte order
  /// mark in the input overrides it. Without a mark, "UTF-16" and "UTF-32" are
  /// big-endian, unless the first characters plainly say otherwise.
  static Expected<Decoder> open(const std::string &Encoding = "");
  static Expected<Decoder> open(const std::string &Encoding, BadBytes Policy);
  Decoder(Decoder &&) noexcept;
  Decoder &operator=(Decoder &&) noexcept;
  ~Decoder();

  /// The text of the next \p Bytes, valid while they live and until the next
  /// call. It has no byte order mark, so run it with
  /// RunOptions::SkipByteOrderMark off. Unless they are the \p Last, they may
  /// end inside a character. Fails if no encoding was named and the input looks
  /// like UTF-16 with no mark.
  Expected<std::string_view> decode(std::string_view Bytes, bool Last = true);

  /// The encoding that is being converted from; empty for UTF-8.
  const std::string &encoding() const;
  /// Whether the input began with a byte order mark.
  bool hadMark() const;

private:
  struct METAJIT_HIDDEN State;
  Decoder();
  std::unique_ptr<State> Impl;
};

} // namespace metajit

#endif
