//===- Output.h - The translation as it is written --------------*- C++ -*-===//
//
// All notations write to one buffer, and backing up truncates it.
//
// A memo must replay the output of a call. To copy that each time would be
// quadratic where such calls nest. So output can be *set aside* as a Piece, and
// a Splice says that a piece belongs at an offset of the text. Pieces hold
// splices too, and finish() writes them all out once:
//
//   set aside   P = "b+c"
//   text        "(a*)"  with a splice of P at offset 3
//   finished    "(a*b+c)"
//
// The width of a tab depends on its column, which is not known in a piece. So
// in a program whose memos replay output, tabs are splices as well.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_OUTPUT_H
#define METAJIT_RUNTIME_OUTPUT_H

#include "Runtime/Buffer.h"
#include "Runtime/Value.h"

#include <functional>

namespace metajit {

struct Output {
  static constexpr unsigned TabWidth = 8;

  /// A part of AsideText, and one of AsideSplices.
  struct Piece {
    std::size_t Text, TextSize, Splices, NumSplices;
  };
  struct Splice {
    std::size_t Offset;
    /// With no text and no splices, it stands for a tab.
    Piece Inserted;
  };

  explicit Output(Budget &Account)
      : Text(Account), Splices(Account), AsideText(Account),
        AsideSplices(Account) {}
  void reset(bool DeferTabs);

  /// Mirrored for short texts by Emitter::copyOut and abi::write.
  void write(std::string_view More) {
    copyBytes(Text.extend(More.size()), More);
  }
  void write(Value V) {
    Value::Spelling Room;
    write(V.spell(Room));
  }
  void writeSpaces(std::size_t Count);
  /// Pads to the next tab stop, with at least one space.
  void tab();
  /// The number of code points on the last line. It takes time in proportion to
  /// the part of that line that was not flushed, and does not see splices.
  std::size_t column() const;
  /// Hands over all that was written. Nothing may back up over it later.
  void flush(const std::function<void(std::string_view)> &Sink);

  /// Copies what was written after \p TextMark and \p SpliceMark.
  Piece setAside(std::size_t TextMark, std::size_t SpliceMark);
  /// Writes \p P again, or a Splice if it is longer than \p MaxCopied.
  void replay(const Piece &P, std::size_t MaxCopied);
  /// Resolves the splices, which leaves all of the output in Text.
  void finish() {
    if (Splices.Size)
      resolveSplices();
  }

  Buffer<char> Text;
  Buffer<Splice> Splices;
  /// An offset known to be at a tab stop, which bounds the search for a column.
  std::size_t TabStop = 0;
  Buffer<char> AsideText;
  Buffer<Splice> AsideSplices;
  std::size_t FlushedColumn = 0;
  bool TabsAreDeferred = false;

private:
  void resolveSplices();
};

} // namespace metajit

#endif
