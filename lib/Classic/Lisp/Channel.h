//===- Channel.h - A text that LISP reads as it runs ------------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_LISP_CHANNEL_H
#define METAJIT_CLASSIC_LISP_CHANNEL_H

#include "Classic/Lisp/Reader.h"
#include "Support/Source.h"

namespace metajit::lisp {

class Evaluator;

class Channel final : public Reader {
public:
  /// The input of the run.
  Channel(Evaluator &E, std::string_view Input);
  /// A file of LISP. The lists that are read from it know their places.
  Channel(Evaluator &E, const Source &File);
  /// What RunOptions::Read gives. It is asked only when more is needed.
  explicit Channel(Evaluator &E);

  /// The next S-expression. It is an error if there is none.
  Object readForm();
  /// The character that comes \p Ahead after the next one. It is empty past the
  /// end, and valid until more is read.
  std::string_view look(std::size_t Ahead = 0);
  /// The same for the next one, which it passes.
  std::string_view take();
  /// Goes to an offset at which it has been, or which it has looked at.
  void seek(std::size_t To);

  /// All that it holds. Offsets in it last while INVOKE runs.
  std::string_view held() const { return Text; }
  /// Where it stands, if it is a file.
  SourceRange place() const;

private:
  bool refill() override;
  void noteList(Cell &First, std::size_t Begin) override;
  [[noreturn]] void fail(std::size_t At, std::string Message) override;
  void dropWhatWasRead();

  Evaluator &E;
  const Source *File = nullptr;
  Buffer<char> Received;
  bool MayHaveMore = false;
  /// The farthest offset that it has come to.
  std::size_t Reached = 0;
};

} // namespace metajit::lisp

#endif
