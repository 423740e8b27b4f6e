//===- Stream.h - Searches, and inputs that come in pieces ------*- C++ -*-===//
//
// A Stream finds many matches of the start rule in one input of any size, and
// holds only the text that it has not answered yet:
//
//   auto Print = [](const metajit::Match &M) {
//     std::cout << M.output();
//     return true;
//   };
//   auto Sql = metajit::Stream::open(G, {.OnMatch = Print});
//   while (readSome(Piece) && Sql->feed(Piece))
//     if (nothingMoreIsWaiting())
//       Sql->flush();
//   if (!Sql->finish())
//     return report(Sql->diagnostics());
//
// Each match is a run of its own, with fresh variables and stacks. The results
// do not depend on how the input is cut into pieces.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_STREAM_H
#define METAJIT_STREAM_H

#include "metajit/Grammar.h"
#include "metajit/Json.h"

#include <cstddef>
#include <functional>
#include <memory>
#include <string_view>

namespace metajit {

namespace detail {
class Excerpt;
class StreamImpl;
} // namespace detail

/// One match. That of a Stream, and its tree, are valid only during the call
/// that is given it. Offsets and lines are those of the whole input.
class METAJIT_API Match {
public:
  /// From its first token to its last.
  std::string_view text() const { return Text; }
  std::size_t start() const { return Start; }
  std::size_t end() const { return Start + Text.size(); }
  Location location() const;
  /// Its translation. Empty without RunOptions::BuildOutput.
  std::string_view output() const { return Output; }
  /// Empty without RunOptions::BuildTree.
  const Tree &tree() const { return Parsed; }
  /// A copy that owns its text, output and tree, and so may be kept for any
  /// time. The tree in turn keeps the text that it points into.
  Match detached() const;

private:
  friend class detail::StreamImpl;
  std::string_view Text, Output;
  std::size_t Start = 0;
  Tree Parsed;
  std::shared_ptr<detail::Excerpt> Around;
};

enum class StreamMode {
  /// The input is a series of matches. The first bad one ends it.
  Records,
  /// Matches stand anywhere. They are found leftmost first, and neither overlap
  /// nor are empty.
  Search,
  /// The same, where StreamOptions::Write gets the text between them too.
  Replace
};

struct StreamOptions {
  StreamMode Mode = StreamMode::Records;
  /// What to make of each match. Limits::MaxMemory also bounds the text that is
  /// held for one. Progress gets the offset before which all is answered.
  RunOptions Run = {};
  /// Takes each match, and returns whether to go on.
  std::function<bool(const Match &)> OnMatch = {};
  /// Takes the translations, in order. In a search with a grammar that writes
  /// nothing, it takes each match and a line end.
  TextSink Write = {};

  /// For Search and Replace: each line is an input of its own, without its end.
  bool Lines = false;
  /// If set, an error ends only its line, and is told here.
  std::function<void(Status, const Diagnostics &)> OnBadLine = {};
  /// The offset of the first byte, where the input is a part of a larger one.
  std::size_t FirstOffset = 0;
};

/// It is for one thread at a time, and must not be called from its own
/// callbacks. An exception from one of those passes through, and cancels it.
class METAJIT_API Stream {
public:
  /// Fails unless \p G is in META S or PEG, and the options go together.
  static Expected<Stream> open(const Grammar &G, StreamOptions);
  Stream(Stream &&) noexcept;
  Stream &operator=(Stream &&) noexcept;
  ~Stream();

  /// Takes the next \p Piece, which may end inside a character, and answers the
  /// matches that more input cannot change. To keep time linear, it does not
  /// try a long, unfinished match again until its text has doubled. With
  /// \p MoreIsWaiting it may also put off the last few matches. False once the
  /// stream has ended, by an error or because OnMatch said so.
  bool feed(std::string_view Piece, bool MoreIsWaiting = false);
  /// Answers all that can be answered. Call it when the source has gone quiet:
  /// it reads all of the text that is held once more.
  bool flush();
  /// Ends the input with \p LastPiece, and returns ok(). If that is all of the
  /// input, it is not copied.
  bool finish(std::string_view LastPiece = {});

  /// Accepted as long as nothing has gone wrong. An error is reported once the
  /// line that its message shows is complete.
  Status status() const;
  bool ok() const { return status() == Status::Accepted; }
  const Diagnostics &diagnostics() const;
  /// The number of matches so far.
  std::size_t matches() const;
  /// The engine that ran last: Jit or Interpreter.
  Engine engine() const;

private:
  explicit Stream(std::unique_ptr<detail::StreamImpl> Impl);
  std::unique_ptr<detail::StreamImpl> Impl;
};

} // namespace metajit

#endif
