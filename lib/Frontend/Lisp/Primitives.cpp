//===- Primitives.cpp - What the support package is built on --------------===//
//
// grammars/meta-support.lisp is what translators that are written in LISP run
// on, and it does all that LISP itself can. These functions are the rest: going
// back in the input, undoing, and recording the farthest failure, which must
// survive undoing.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Lisp/Package.h"
#include "Frontend/Lisp/TopLevel.h"

using namespace metajit;
using namespace metajit::frontend;
using lisp::Evaluator;
using lisp::Object;
using lisp::Objects;

static Object seekTo(Evaluator &E, Objects Args) {
  E.text().seek(toPosition(E, Args[0]));
  return {};
}

//===--- Syntax errors ----------------------------------------------------===//

static void forgetFailures(Evaluator &E) { E.Farthest = E.Expected.Size = 0; }

/// (META-EXPECTING x) notes that x has failed here, and gives NIL.
static Object noteExpected(Evaluator &E, Objects Args) {
  std::size_t Here = E.text().Offset;
  if (Here > E.Farthest) {
    forgetFailures(E);
    E.Farthest = Here;
  }
  if (Here == E.Farthest && !std::ranges::count(E.Expected, Args[0]))
    E.Expected.push(Args[0]);
  return {};
}

static Object listExpected(Evaluator &E, Objects) {
  return E.Memory.list(E.Expected.from(0));
}

/// \p Wanted lists the text of a terminal, the name of a token, or the text of
/// a test in a list of its own.
static std::string describeWanted(Evaluator &E, Object Wanted) {
  std::vector<std::string> Names, Tests;
  for (; E.hasMore(Wanted); Wanted = Wanted.cdr()) {
    Object Next = Wanted.car();
    std::string Text =
        show(E.Memory, Next.isPair() ? Next.car() : Next, lisp::Style::Plain);
    if (!Next.isPair())
      Names.push_back(Next.isString() ? quote(Text) : Text);
    else if (Text.ends_with(')'))
      Tests.push_back(quote(Text) + " to hold");
  }
  std::ranges::sort(Tests);
  Tests.erase(std::ranges::unique(Tests).begin(), Tests.end());
  return joinExpected(Names.empty() ? Tests : Names);
}

/// (META-REJECT why report) raises a syntax error at the farthest failure. The
/// reason is a string, or a list of what was expected.
static Object rejectInput(Evaluator &E, Objects Args) {
  lisp::Channel &From = E.text();
  From.seek(std::max(From.Offset, std::min(E.Farthest, From.held().size())));
  std::string Text(Args[0].isString() ? Args[0].text() : "");
  if (!Args[0].isString()) {
    std::string Wanted = describeWanted(E, Args[0]);
    From.look();
    Text =
        (Wanted.empty() ? "unexpected " : "expected " + Wanted + ", found ") +
        describeFound(From.held().substr(From.Offset));
  }
  if (!Args[1].isNil())
    Text += ": " + lispfile::showReport(E.Memory, Args[1]);
  throw lisp::Error{.Text = std::move(Text),
                    .Pos = E.Pos,
                    .InFile = From.place(),
                    .Message = Args[1],
                    .IsSyntactic = true};
}

//===--- Undoing ----------------------------------------------------------===//

namespace {
/// A call under a mark of the Machine, which is what can undo it.
class MarkedCall {
public:
  MarkedCall(Evaluator &E, Object Function) : E(E), Before(E.M) {
    E.beginAttempt();
    Caught = E.catchError([&] { Value = E.call(Function, 0); });
  }
  MarkedCall(const MarkedCall &) = delete;
  MarkedCall &operator=(const MarkedCall &) = delete;
  ~MarkedCall() { Mark::close(E.M); }

  void undo() { Before.undo(E.M); }

  Object Value;
  std::optional<lisp::Error> Caught;

private:
  Evaluator &E;
  Mark Before;
};
} // namespace

/// (META-ATTEMPT function) runs the alternative before a `//`. If that gives
/// NIL or has a syntax error, all that it did is undone, and the result is NIL.
static Object attempt(Evaluator &E, Objects Args) {
  std::size_t Start = E.text().Offset;
  MarkedCall Tried(E, Args[0]);
  if (Tried.Caught && !Tried.Caught->IsSyntactic)
    throw std::move(*Tried.Caught);
  if (Tried.Value.isNil()) {
    Tried.undo();
    E.text().seek(Start);
  }
  return Tried.Value;
}

/// (META-TRIAL function) calls the function and gives its value. All that it
/// did is undone, except that the text that it read stays read.
static Object trial(Evaluator &E, Objects Args) {
  // Nothing is flushed under a mark, and the function may wait for input.
  E.M.flushOutput();
  MarkedCall Tried(E, Args[0]);
  Tried.undo();
  if (Tried.Caught)
    throw std::move(*Tried.Caught);
  return Tried.Value;
}

//===--- The text that follows --------------------------------------------===//

/// The text that follows the running form: the rest of its prompt or file. If
/// the file has ended, that is the input of the run, or the host's stream if
/// the input is empty.
static lisp::Channel &findFollowing(Evaluator &E) {
  if (E.Invoked)
    return *E.Invoked;
  if (E.TopLevel == &E.Console)
    return E.Console;
  if (lisp::Channel *File = E.TopLevel) {
    std::size_t Here = File->Offset;
    bool HasMore = File->skipLayout();
    File->Offset = Here;
    if (HasMore)
      return *File;
  }
  return E.M.input().empty() ? E.stream() : E.text();
}

/// (META-FOLLOW function) calls the function, with the text that follows the
/// running form as what it reads.
static Object follow(Evaluator &E, Objects Args) {
  lisp::Channel *Outer = std::exchange(E.Invoked, &findFollowing(E));
  forgetFailures(E);
  Object Value = E.call(Args[0], 0);
  forgetFailures(E);
  E.Invoked = Outer;
  return Value;
}

static Object prompt(Evaluator &E, Objects) {
  lispfile::runPrompt(E);
  return {};
}

std::span<const lisp::Builtin> lispfile::primitives() {
  static constexpr lisp::Builtin All[] = {
      {"META-SEEK", 1, 1, seekTo},
      {"META-EXPECTING", 1, 1, noteExpected},
      {"META-EXPECTED", 0, 0, listExpected},
      {"META-REJECT", 2, 2, rejectInput},
      {"META-ATTEMPT", 1, 1, attempt},
      {"META-TRIAL", 1, 1, trial},
      {"META-FOLLOW", 1, 1, follow},
      {"META-PROMPT", 0, 0, prompt},
  };
  return All;
}
