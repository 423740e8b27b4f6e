//===- Decoder.h - From the bytes of a file to UTF-8 ------------*- C++ -*-===//

#ifndef METAJIT_DECODER_H
#define METAJIT_DECODER_H

#include "metajit/Diagnostic.h"

#include <memory>
#include <string>
#include <string_view>

namespace metajit {

/// Turns one input, whole or a piece at a time, into the UTF-8 that
/// Grammar::run() takes. UTF-8 passes through with no copy and no check.
class METAJIT_API Decoder {
public:
  /// Stands for bytes that mean nothing in their encoding. UTF-8 never holds
  /// it, so a run rejects the text at that place.
  static constexpr char Undecodable = '\xFF';

  /// \p Encoding is a name that iconv knows, or empty for UTF-8. A byte order
  /// mark in the input overrides it.
  static Expected<Decoder> open(const std::string &Encoding = "");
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

private:
  struct METAJIT_HIDDEN State;
  Decoder();
  std::unique_ptr<State> Impl;
};

} // namespace metajit

#endif
