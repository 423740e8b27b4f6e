//===- StreamImpl.h - What a Stream holds -----------------------*- C++ -*-===//
//
// The text at hand is run a window at a time, from the first byte that is not
// settled. Text is settled once no further input can change its matches, and
// they have been delivered. Runtime/Series.h says what one such run does.
//
//   Held   | context | settled ... | window ...        | not looked at yet |
//                                  From                Checked
//
// A window that ends in an unfinished record is run again when more has come.
// Each such window is at least twice as long as the last, so the time stays
// linear.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_API_STREAMIMPL_H
#define METAJIT_API_STREAMIMPL_H

#include "API/GrammarImpl.h"
#include "API/Running.h"
#include "Runtime/Machine.h"
#include "Runtime/Series.h"
#include "metajit/Stream.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace metajit::detail {

class StreamImpl {
public:
  /// What is known of the input that follows a piece.
  enum Urgency {
    /// More is waiting.
    Lazy,
    /// Nothing is known, so answer what costs little.
    Eager,
    /// None is coming for now.
    Quiet,
    /// The input ends with this piece.
    Last
  };

  StreamImpl(const Grammar &G, StreamOptions Asked);
  /// Returns whether it wants more.
  bool take(std::string_view Piece, Urgency When);

  Status Outcome = Status::Accepted;
  Diagnostics Messages;
  std::size_t NumMatches = 0;
  Engine Ran = Engine::Interpreter;

private:
  class Pass;

  /// How much is kept on each side of a place: more than a message shows.
  static constexpr std::size_t Context = 80;

  /// How a Pass has failed. These are indexes in Held; see Series.
  struct Fault {
    const SeriesOutcome &Ended;
    std::size_t Origin, Start, FlawedEnd;
  };

  /// An error that is sure, and may be waiting for the rest of its line. The
  /// offsets of its messages are in Held.
  struct Failure {
    Status Outcome;
    Diagnostics Messages;
    /// Where the record began, if its messages may tell of the text after it.
    std::optional<std::size_t> Record = {};
  };

  // The text at hand.
  void hold(std::string_view Text);
  void release();
  bool passMark(Urgency When);
  bool check(std::size_t Stop, bool IsFinal);
  std::size_t indexOf(const char *Pos) const { return Pos - Held.data(); }
  std::string_view between(std::size_t Begin, std::size_t End) const {
    return Held.substr(Begin, End - Begin);
  }

  // Running it.
  void work(Urgency When);
  void workOnWindows(Urgency When);
  void workOnLines(Urgency When);
  void scan(std::size_t End, bool IsFinal, bool MustSettle);
  bool deliver(Machine &M, std::string_view Text);
  void showTree(Machine &M, std::string_view Text);
  void settle(std::size_t To);
  void write(std::string_view Text);
  void send();

  // Errors. These are in StreamErrors.cpp.
  Diagnostic errorAt(std::size_t Index, std::string Message,
                     DiagnosticKind Kind) const;
  Failure diagnose(std::size_t Begin, std::size_t End) const;
  void fail(const Fault &Failed, std::size_t End);
  void failEncoding();
  void failLength(std::size_t Index);
  Diagnostics placed(Diagnostics All) const;
  bool completeMessages(Urgency When);
  void report(Urgency When);

  const Grammar Owner;
  GrammarImpl &G;
  StreamOptions Asked;
  const std::string Name;
  /// The two programs of Runtime/Series.h, and the options for a run of either.
  transforms::Purpose Fast, Exact;
  RunOptions EachRun;
  /// The grammar writes nothing, so a search prints each match on a line.
  bool EchoesMatches;
  /// The most text that one match may need.
  std::size_t MaxHeld;

  /// Held is all of Copy, or else the caller's whole input.
  std::string Copy;
  std::string_view Held;
  /// Where Held starts in the whole input.
  std::size_t HeldOffset;
  Location HeldStart;
  /// These are indexes in Held. All before Checked is valid UTF-8, and all of
  /// the lines that end before Seen have been run.
  std::size_t From = 0, Checked = 0, Seen = 0;
  /// How much was left unsettled by the last window.
  std::size_t Tried = 0;
  /// Where the match starts that the exact program last had to leave open.
  std::size_t Unfinished = 0;
  bool MayHaveMark, HasEnded = false, IsBusy = false;
  /// The error that will end the stream, once its messages are complete.
  std::optional<Failure> Pending;

  /// Output waits here, as a call of the host costs more than most matches. It
  /// is sent before any other call of the host that could tell.
  Budget Account;
  Buffer<char> Outgoing{Account};
  Match Current;
  std::shared_ptr<TreeData> Nodes;
};

} // namespace metajit::detail

#endif
