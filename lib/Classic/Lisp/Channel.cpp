//===- Channel.cpp - A text that LISP reads as it runs --------------------===//

#include "Classic/Lisp/Channel.h"
#include "Classic/Lisp/Evaluator.h"

using namespace metajit;
using namespace metajit::lisp;

Channel::Channel(Evaluator &E, std::string_view Input)
    : Reader(E.Memory, Input), E(E), Received(E.M.Memory) {}

Channel::Channel(Evaluator &E, const Source &File) : Channel(E, File.Text) {
  this->File = &File;
}

Channel::Channel(Evaluator &E) : Channel(E, std::string_view()) {
  MayHaveMore = bool(E.M.job().Asked.Read);
}

bool Channel::refill() {
  if (!MayHaveMore)
    return false;
  // A prompt must show before the answer is awaited.
  E.M.flushOutput();
  E.M.Limits.poll(E.Pos);
  std::string More;
  callHost([&] { More = E.M.job().Asked.Read(); });
  Received.append(More);
  Text = {Received.Data, Received.Size};
  return MayHaveMore = !More.empty();
}

void Channel::dropWhatWasRead() {
  // Text is dropped only once it is more than half of the buffer, so that the
  // copying takes linear time. None is dropped while INVOKE runs, which may
  // back up over it.
  if (!Received.Size || Offset <= Received.Size / 2 || E.Invoked)
    return;
  Received.Size = std::ranges::copy(Received.from(Offset), Received.Data).out -
                  Received.Data;
  Text = {Received.Data, Received.Size};
  Offset = Reached = 0;
}

void Channel::seek(std::size_t To) {
  Offset = To;
  if (this == &E.Input)
    E.Pos = Text.data() + To;
  if (To > Reached) {
    Reached = To;
    E.M.Limits.noteProgress();
  }
}

Object Channel::readForm() {
  dropWhatWasRead();
  if (!skipLayout())
    fail(Offset, "there is no more input");
  Raise = E.raises();
  Object Form = read(/*AnySymbol=*/true);
  seek(Offset);
  return Form;
}

std::string_view Channel::look(std::size_t Ahead) {
  const std::size_t Here = Offset;
  std::size_t Size = 0;
  do {
    E.M.tick(E.Pos);
    Offset += Size;
    Size = !has() ? 0 : E.M.job().Loaded.Bytes ? 1 : peekCharacter().Size;
  } while (Size && Ahead--);
  return Text.substr(std::exchange(Offset, Here), Size);
}

std::string_view Channel::take() {
  dropWhatWasRead();
  std::string_view Next = look();
  seek(Offset + Next.size());
  return Next;
}

SourceRange Channel::place() const {
  auto Here = static_cast<std::uint32_t>(Offset);
  return {File, Here, Here};
}

void Channel::noteList(Cell &First, std::size_t Begin) {
  if (File)
    First.Place =
        E.addPlace({File, static_cast<std::uint32_t>(Begin), place().End});
}

void Channel::fail(std::size_t At, std::string Message) {
  Error Made = E.makeError("READ: " + Message);
  auto Begin = static_cast<std::uint32_t>(At);
  Made.InFile = {File, Begin, Begin};
  throw Made;
}
