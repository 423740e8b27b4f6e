//===- SyntaxError.cpp - The message for one syntax error -----------------===//
//
// The probes tell what would have fitted at the farthest failure. That alone
// gives "expected X, found Y", but the mistake is often somewhere before. So
// the clues of the run are searched for a cause, in this order:
//
// 1. A comment that is never closed. The error is then put at its start.
// 2. A string that runs into the end of its line. A note shows its start.
// 3. A misspelt keyword, or a missing closer or separator. Repairs.h makes such
//    guesses, and tests each by a further run.
// 4. A bracket that is still open. In `f(a, b;` the error is at the `;`, and a
//    note says "to match this '('".
//
// These are heuristics. They choose the wording and the place of a message, and
// never change the verdict.
//
//===----------------------------------------------------------------------===//

#include "API/Explaining.h"
#include "API/Repairs.h"
#include "Analysis/Summary.h"
#include "Support/Standalone/LineEnds.h"
#include "Support/Text.h"

#include <algorithm>
#include <optional>
#include <tuple>

using namespace metajit;
using namespace metajit::detail;
using analysis::FixedText;
using analysis::Item;
using ir::Expectation;

namespace {
class SyntaxError {
public:
  SyntaxError(DiagnosticContext &Context, const Problem &P,
              std::span<const Expectation> Probes);
  std::optional<Rerun> report(Diagnostics &Out);

private:
  /// A bracket, or a comment, that is not closed.
  struct Opening {
    std::size_t Offset;
    const FixedText *Opener, *Closer;
  };

  analysis::Expectations::Sightings sightings() const;
  std::optional<Opening> findComment() const;
  std::optional<Opening> findBracket() const;
  std::optional<Opening> findString() const;
  Opening openingOf(const Clue &Closer) const;
  std::optional<Repair> closeEarlier(Repairs &Guesses,
                                     std::optional<Opening> &Bracket) const;
  const Item *findRunOn() const;
  std::string explainRunOn(const Item &Literal) const;
  Diagnostic error(std::string Message) const;
  Diagnostic note(std::size_t At, std::size_t Length,
                  std::string Message) const {
    return Context.at(At, Length, std::move(Message), DiagnosticKind::Syntax,
                      Severity::Note);
  }
  Diagnostic noteOf(const Opening &Bracket) const;
  std::optional<Rerun> reportMismatch(Diagnostics &Out);

  DiagnosticContext &Context;
  std::string_view Input;
  const Problem &P;
  std::span<const Expectation> Probes;
  const analysis::Vocabulary &Words;
  /// Where the error is, and where the token began that it is in or before.
  std::size_t Offset, TokenStart = 0;
  analysis::Fits Fitting;
};
} // namespace

SyntaxError::SyntaxError(DiagnosticContext &Context, const Problem &P,
                         std::span<const Expectation> Probes)
    : Context(Context), Input(Context.Input), P(P), Probes(Probes),
      Words(Context.G.expectations().vocabulary()), Offset(P.Offset) {
  for (Problem::Sighting Seen : P.Probes)
    if (Probes[Seen.Probe].Token.empty())
      TokenStart = std::max<std::size_t>(TokenStart, Seen.Offset);
  // A string such as e'...' gets one letter into `else`, but the word is what
  // does not fit.
  constexpr std::size_t MaxPrefix = 2;
  if (P.Kind == Problem::Expected && TokenStart < Offset &&
      Offset <= TokenStart + MaxPrefix && Offset < Input.size() &&
      std::ranges::all_of(Input.substr(TokenStart, Offset + 1 - TokenStart),
                          isLetter) &&
      std::ranges::none_of(
          P.Evidence,
          [&](const Clue &C) {
            return C.Offset == Offset &&
                   Probes[C.Probe].Role == Expectation::Reference;
          }))
    Offset = TokenStart;
  Fitting = Context.G.expectations().find(sightings(), /*WithWays=*/true);
}

/// The probes that ran at the error, and in the white space before it.
analysis::Expectations::Sightings SyntaxError::sightings() const {
  analysis::Expectations::Sightings Seen{Probes};
  std::size_t Space = startOfSpace(Input, Offset);
  for (auto [Probe, At] : P.Probes)
    if (At >= Space && At <= Offset)
      (At == Offset ? Seen.Here : Seen.Before).push_back(Probe);
  for (const Clue &Each : P.Evidence)
    if (Each.Offset == Offset &&
        Probes[Each.Probe].Role == Expectation::Reference)
      Seen.References.push_back(&Each);
  return Seen;
}

/// Where \p Text stands at or soon after \p From, or npos.
static std::size_t findNear(std::string_view Input, std::size_t From,
                            const FixedText &Text) {
  constexpr std::size_t MaxLayout = 1024;
  std::string Near(Input.substr(From, MaxLayout));
  std::size_t At = Text.IgnoreCase ? toLower(Near).find(toLower(Text.Text))
                                   : Near.find(Text.Text);
  return At == Near.npos ? At : From + At;
}

/// The first comment that was opened before the error, and never closed.
std::optional<SyntaxError::Opening> SyntaxError::findComment() const {
  std::optional<Opening> First;
  for (const Clue &Each : P.Evidence) {
    const Expectation &Probe = Probes[Each.Probe];
    if (Probe.Role != Expectation::Comment)
      continue;
    const FixedText *Opener = Words.fixedText(Probe.Opener),
                    *Closer = Words.closerOf(Probe.Next);
    std::size_t Start = Input.rfind(
        Opener->Text,
        Each.Offset - std::min<std::size_t>(Each.Offset, Opener->Text.size()));
    // The parser may take the opener for operators, and go on for a while.
    bool IsCause = Offset <= Each.Offset || !Closer ||
                   Input.find(Closer->Text, Start + 1) == Input.npos;
    if (Start <= Offset && IsCause && (!First || Start < First->Offset))
      First = {Start, Opener, Closer};
  }
  return First;
}

/// The bracket for which \p Closer was looked for.
SyntaxError::Opening SyntaxError::openingOf(const Clue &Closer) const {
  const Expectation &Probe = Probes[Closer.Probe];
  Opening Found{Closer.Start, Words.fixedText(Probe.Opener),
                Words.fixedText(Probe.Next)};
  // An opener may start with its own white space.
  if (Found.Opener)
    if (std::size_t At = findNear(Input, Found.Offset, *Found.Opener);
        At < Offset)
      Found.Offset = At;
  return Found;
}

/// Tries the last closer that was looked for in vain before the error, and sets
/// \p Bracket if that mends the input. In `port (a : in bit; end`, the parser
/// takes the `;` for a separator and fails one token later, where no `)` would
/// fit.
std::optional<Repair>
SyntaxError::closeEarlier(Repairs &Guesses,
                          std::optional<Opening> &Bracket) const {
  const Clue *Last = nullptr;
  for (const Clue &Each : P.Evidence) {
    if (Probes[Each.Probe].Role != Expectation::Closer ||
        Each.Offset >= startOfSpace(Input, Offset))
      continue;
    const FixedText &Closer = *Words.fixedText(Probes[Each.Probe].Next);
    std::size_t Next = Input.find_first_not_of(" \t\r\n", Each.Offset);
    if (!Closer.isWord() && Closer.Text != ">" &&
        !Input.substr(Next).starts_with(Closer.Text) &&
        (!Last || std::pair(Each.Offset, Each.Start) >
                      std::pair(Last->Offset, Last->Start)))
      Last = &Each;
  }
  if (!Last)
    return std::nullopt;
  Opening Open = openingOf(*Last);
  std::optional<Repair> Guess =
      Guesses.closeEarlier(Last->Offset, Open.Closer->Text);
  if (Guess)
    Bracket = Open;
  return Guess;
}

/// The innermost bracket whose closer would fit here. At the end of the input,
/// also one whose closer never came.
std::optional<SyntaxError::Opening> SyntaxError::findBracket() const {
  std::optional<Opening> Best;
  std::tuple<bool, bool, std::size_t> BestRank;
  std::size_t Space = startOfSpace(Input, Offset);
  for (const Clue &Each : P.Evidence) {
    const Expectation &Probe = Probes[Each.Probe];
    if (Probe.Role != Expectation::Closer || Each.Offset > Offset)
      continue;
    Opening Found = openingOf(Each);
    const std::string &Closer = Found.Closer->Text;
    // A `<` is often tried as a bracket where it is an operator.
    bool IsAngle = Closer == ">";
    bool IsHere = Each.Offset >= Space &&
                  std::ranges::count(Fitting.Listed, Closer, &Item::Text);
    bool NeverComes = Offset == Input.size() && !IsAngle &&
                      !Found.Closer->isWord() &&
                      Input.find(Closer, Each.Offset) == Input.npos;
    std::tuple Rank(IsHere, !IsAngle, Found.Offset);
    if ((IsHere || NeverComes) && (!Best || Rank > BestRank)) {
      Best = Found;
      BestRank = Rank;
    }
  }
  return Best;
}

/// The token that has run into the end of its line, or of the input, before
/// the text that ends it.
std::optional<SyntaxError::Opening> SyntaxError::findString() const {
  if (!Fitting.IsInToken ||
      (Offset < Input.size() && !isLineEnd(Input[Offset])))
    return std::nullopt;
  const analysis::FactTable &Facts = Context.G.facts();
  bool TakesAnyText = false;
  std::vector<const FixedText *> Closers;
  for (auto [Index, At] : P.Probes) {
    const Expectation &Probe = Probes[Index];
    if (At != Offset)
      continue;
    // In `'<' ([^,]* ',')+`, a guard may skip the probe of the inner loop, so
    // the one before the outer loop must count too. What is irreversible has
    // every byte in its set, whatever it reads, and so is never skipped.
    const analysis::Facts &Next = Facts.known(Probe.Next);
    TakesAnyText |= analysis::isAnyText(Next.Consume) &&
                    (Probe.Role == Expectation::Round ||
                     !(Next.Does & analysis::Irreversible));
    if (Probe.Role == Expectation::Inner && !Next.AlwaysNullable)
      Closers.push_back(Words.fixedText(Probe.Next));
  }
  if (!TakesAnyText || Closers.empty())
    return std::nullopt;
  // Of `"""` and `"`, the longer.
  std::ranges::sort(Closers, std::greater(), [](const FixedText *Closer) {
    return Closer ? Closer->Text.size() : 0;
  });
  // Only the quote that it began with is sure to be all of the closer.
  std::string_view Token = Input.substr(TokenStart);
  while (!Token.empty() && isAlnum(Token[0]))
    Token.remove_prefix(1);
  auto Quote = std::ranges::find_if(Closers, [Token](const FixedText *Closer) {
    return Closer && Token.starts_with(Closer->Text) &&
           analysis::areBrackets(Closer->Text, Closer->Text);
  });
  return Opening{TokenStart, nullptr,
                 Quote != Closers.end() ? *Quote : nullptr};
}

/// The longest literal that stands here, and failed only on its boundary.
const Item *SyntaxError::findRunOn() const {
  const Item *Longest = nullptr;
  for (const analysis::Items *Some : {&Fitting.Listed, &Fitting.Within})
    for (const Item *Each : *Some)
      if (std::size_t Size = Each->Text.size();
          Each->HasBoundary && Offset + Size < Input.size() &&
          Each->startsWith(Input.substr(Offset, Size)) &&
          (!Longest || Size > Longest->Text.size()))
        Longest = Each;
  return Longest;
}

std::string SyntaxError::explainRunOn(const Item &Literal) const {
  std::string_view Next = Input.substr(Offset + Literal.Text.size());
  return Literal.Spelling +
         (isWordByte(Next[0])
              ? " must end at a word boundary, but " + describeFound(Next) +
                    " follows it"
              : " must not be followed by " + describeFound(Next));
}

Diagnostic SyntaxError::error(std::string Message) const {
  std::string_view Found = firstWord(Input.substr(Offset));
  bool EndsLine = Found == "\n" || Found == "\r";
  Diagnostic D = Context.at(Offset, EndsLine ? 0 : Found.size(),
                            std::move(Message), DiagnosticKind::Syntax);
  D.Found = Found;
  D.ExpectedItems.reserve(Fitting.Listed.size() + Fitting.Within.size());
  for (const analysis::Items *Some : {&Fitting.Listed, &Fitting.Within})
    for (const Item *Each : *Some)
      D.ExpectedItems.push_back(*Each);
  return D;
}

/// The note that points to where \p Bracket was opened.
Diagnostic SyntaxError::noteOf(const Opening &Bracket) const {
  const FixedText *Opener = Bracket.Opener;
  if (Opener && (Opener->isWord() ||
                 analysis::areBrackets(Opener->Text, Bracket.Closer->Text)))
    return note(Bracket.Offset, Opener->Text.size(),
                "to match this " +
                    quote(Input.substr(Bracket.Offset, Opener->Text.size())));
  return note(Bracket.Offset, 0,
              quote(Bracket.Closer->Text) + " would close what starts here");
}

/// Reports "expected X, found Y", with the best guess at the mistake.
std::optional<Rerun> SyntaxError::reportMismatch(Diagnostics &Out) {
  std::string Wanted = analysis::summarize(Fitting);
  std::string Message =
      (Wanted.empty() ? "unexpected " : "expected " + Wanted + ", found ") +
      describeFound(Input.substr(Offset)) +
      (P.Message.empty() ? "" : ": " + P.Message);
  auto DidYouMean = [](const Repair &Guess) {
    return "did you mean " + Guess.Text->Spelling + '?';
  };

  Repairs Guesses(Context, Offset, Fitting);
  std::optional<Repair> Guess = Guesses.respellFound();
  // In a long list some keyword often starts the word by chance, as IN does
  // INTO.
  const Item *RunOn = findRunOn();
  if (RunOn && (!Guess || Guess->Text == RunOn) &&
      (Wanted.find(RunOn->Spelling) != Wanted.npos ||
       (!Guess && Guesses.needsSpaceAfter(*RunOn))))
    Message += "; " + explainRunOn(*RunOn);
  else if (Guess)
    Message += "; " + DidYouMean(*Guess);
  Out.push_back(error(std::move(Message)));
  if (Guess)
    return std::move(Guesses.Interrupted);

  std::optional<Opening> Bracket = findBracket();
  Guess = Guesses.finishPreviousLine();
  if (!Guess)
    Guess = closeEarlier(Guesses, Bracket);
  if (Guess && Wanted.find(Guess->Text->Spelling) == Wanted.npos)
    Out.back().Message +=
        "; is a " + Guess->Text->Spelling + " missing earlier?";
  if (Guess)
    Out.push_back(
        note(Guess->Offset, 0, Guess->Text->Spelling + " may be missing here"));
  else if ((Guess = Guesses.respellEarlier()))
    Out.push_back(note(Guess->Offset, Guess->Length, DidYouMean(*Guess)));
  // Where something else mends the input, the bracket is not to blame.
  if (Bracket && (!Guess || Guess->Text->Text == Bracket->Closer->Text))
    Out.push_back(noteOf(*Bracket));
  return std::move(Guesses.Interrupted);
}

std::optional<Rerun> SyntaxError::report(Diagnostics &Out) {
  if (P.Kind == Problem::Explained) {
    Out.push_back(error(P.Message));
    if (std::optional<Opening> Bracket = findBracket())
      Out.push_back(noteOf(*Bracket));
    return std::nullopt;
  }
  if (std::optional<Opening> Comment = findComment()) {
    Diagnostic &D = Out.emplace_back(
        Context.at(Comment->Offset, Comment->Opener->Text.size(),
                   "this comment is never closed", DiagnosticKind::Syntax));
    if (const FixedText *Closer = Comment->Closer) {
      D.ExpectedItems = {{Item::Literal, Closer->Text, quote(Closer->Text)}};
      D.Message += "; expected " + quote(Closer->Text);
    }
    return std::nullopt;
  }
  std::optional<Opening> String = findString();
  if (!String)
    return reportMismatch(Out);
  std::string Wanted = String->Closer
                           ? "a closing " + quote(String->Closer->Text)
                           : analysis::summarize(Fitting);
  Diagnostic &D = Out.emplace_back(error("expected " + Wanted + ", found " +
                                         describeFound(Input.substr(Offset))));
  if (const FixedText *Closer = String->Closer;
      Closer &&
      !std::ranges::count(D.ExpectedItems, Closer->Text, &ExpectedItem::Text))
    D.ExpectedItems.push_back(
        {Item::Literal, Closer->Text, quote(Closer->Text)});
  Out.push_back(
      note(String->Offset, 0, "this is opened here, and never closed"));
  return std::nullopt;
}

std::optional<Rerun>
detail::reportSyntaxError(DiagnosticContext &Context, const Problem &P,
                          std::span<const Expectation> Probes,
                          Diagnostics &Out) {
  return SyntaxError(Context, P, Probes).report(Out);
}
