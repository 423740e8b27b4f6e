//===- SeriesTest.cpp - Searches and streams on random grammars -----------===//
//
// The reference makes an ordinary run, with no optional pass, at each place
// where a match may start. A Stream must find the same matches on either
// engine, with any passes off, and however its input is cut.
//
//===----------------------------------------------------------------------===//

#include "API/GrammarImpl.h"
#include "EachEngine.h"
#include "Sentences.h"
#include "Support/Utf8.h"
#include "Tuning.h"
#include "metajit/Metajit.h"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

using namespace metajit;

namespace {
struct Findings {
  /// The output and the tree of each match.
  std::vector<std::string> Matches;
  Status Verdict = Status::Accepted;
  /// What only a Stream gives.
  std::string Written, Messages;
};
} // namespace

/// The offsets of \p Parsed count from \p Base in the input.
static std::string describeMatch(std::string_view Output, const Tree &Parsed,
                                 std::size_t Base) {
  std::string Text(Output);
  Parsed.walk(
      [&](Node N) {
        Text += std::string(N.field()) + '=' + std::string(N.name()) + '(';
        // An empty node after the last token lies beyond what was skipped
        // there, which may not have come yet.
        if (N.isLeaf() && !N.text().empty())
          Text +=
              std::to_string(Base + N.start()) + ':' + std::string(N.text());
      },
      [&](Node) { Text += ')'; });
  return Text;
}

static std::optional<Grammar> loadTuned(const std::string &Text, Options Asked,
                                        Engine Use, const Tuning &With) {
  Asked.Use = Use;
  With.apply();
  Expected<Grammar> Loaded = Grammar::fromText(Text, std::move(Asked));
  return Loaded ? std::optional(*Loaded) : std::nullopt;
}

/// By ordinary runs of \p Plain, which allows input to be left over. Nothing if
/// they cannot tell.
static std::optional<Findings>
findPlainly(const Grammar &Plain, std::string_view Input, bool Searches) {
  const CharSet &Letters = detail::GrammarImpl::of(Plain).Loaded.WordChars;
  const bool Bytes = Plain.options().Bytes;
  auto IsInWord = [&](std::size_t At) {
    return At && Letters.contains(lastCharacter(Input.substr(0, At), Bytes)) &&
           Letters.contains(decodeUtf8(Input.substr(At, Bytes ? 1 : 4)).Value);
  };
  Findings Found;
  for (std::size_t At = 0; At < Input.size();) {
    if (Searches && ((!Bytes && isContinuation(Input[At])) || IsInWord(At))) {
      ++At;
      continue;
    }
    Result Run = Plain.run(Input.substr(At), {.BuildTree = true});
    if (Run.status() == Status::LimitReached)
      return std::nullopt;
    // The root spans the match, without what is skipped around it.
    if (Run.ok() && !Run.tree().root().text().empty() &&
        !(Searches && Run.tree().root().start())) {
      Found.Matches.push_back(describeMatch(Run.output(), Run.tree(), At));
      At += Run.tree().root().end();
    } else if (Searches) {
      ++At;
    } else {
      break;
    }
  }
  return Found;
}

/// Feeds \p Input in pieces of up to \p MaxPiece bytes, or with 0 all at once.
static Findings findByStream(const Grammar &G, std::string_view Input,
                             StreamMode Mode, RandomGrammar &Random,
                             unsigned MaxPiece) {
  Findings Found;
  Stream Open = *Stream::open(
      G, {.Mode = Mode,
          .Run = {.BuildTree = true},
          .OnMatch =
              [&](const Match &M) {
                Found.Matches.push_back(describeMatch(M.output(), M.tree(), 0));
                Found.Written += '<' + std::to_string(M.start()) + ' ' +
                                 std::to_string(M.location().Line) + ':' +
                                 std::to_string(M.location().Column) + '>';
                CHECK(M.text() == Input.substr(M.start(), M.text().size()));
                return true;
              },
          .Write = [&](std::string_view Text) { Found.Written += Text; }});
  // Exactly as long as the input, so that a sanitizer sees a read past it.
  std::vector<char> Bare(Input.begin(), Input.end());
  std::string_view Rest(Bare.data(), Bare.size());
  while (MaxPiece && !Rest.empty()) {
    std::string_view Piece = Rest.substr(0, 1 + Random.below(MaxPiece));
    Rest.remove_prefix(Piece.size());
    Open.feed(Piece, /*MoreIsWaiting=*/Random.below(2));
    if (!Random.below(4))
      Open.flush();
  }
  Open.finish(Rest);
  Found.Verdict = Open.status();
  for (const Diagnostic &D : Open.diagnostics())
    Found.Messages += std::to_string(D.Offset) + ' ' + D.format();
  return Found;
}

/// Returns how many matches were found.
static std::size_t compareSeriesOn(unsigned Seed, Notation Syntax,
                                   RandomGrammar::Shape Shape, Engine Use) {
  RandomGrammar Random(Seed, Shape);
  std::string Text = Syntax == Notation::Peg ? Random.peg() : Random.metaS();
  // The root must span the match, and neither collapse nor be narrowed.
  if (Syntax == Notation::Peg)
    Text = "Top <- R0\n" + Text;
  else
    Text.replace(0, Text.find(';'), ".SYNTAX Top; Top = R0");
  Options Asked{.Syntax = Syntax,
                .Prefix = true,
                .Bytes = !Random.below(8),
                .Limit = {.MaxDepth = 2000, .MaxSteps = 100}};
  Asked.Tests["short"] = [](Arguments Items) { return Items[0].size() < 2; };
  Asked.Actions["note"] = [](Arguments) {};
  // Without memos some of these grammars take for ever.
  Options Hurried = Asked;
  Hurried.Limit.Timeout = std::chrono::milliseconds(20);
  std::optional<Grammar> Plain =
      loadTuned(Text, Hurried, Engine::Interpreter, {"all"});
  if (!Plain)
    return 0;
  Tuning With = someTuning(Random, /*ChangesTiers=*/Use == Engine::Auto);
  // Text that is cut short may be slow even where the whole of it is not.
  Grammar Tuned =
      *loadTuned(Text, With.hasMemos() ? Asked : Hurried, Use, With);
  auto Mode = static_cast<StreamMode>(Random.below(3));
  bool Searches = Mode != StreamMode::Records;
  auto Has = [&](const char *Part) { return Text.find(Part) != Text.npos; };
  INFO("seed " << Seed << ", mode " << int(Mode) << ", bytes " << Asked.Bytes
               << '\n'
               << With.str() << '\n'
               << Text);

  std::size_t Count = 0;
  Sentences Derived(Text, Asked, Seed);
  for (unsigned Round = 0; Round < 12; ++Round) {
    std::string Input;
    for (unsigned Parts = 1 + Random.below(8); Parts && Input.size() < 300;
         --Parts) {
      std::string Part = Derived.next();
      Input += Random.below(Searches ? 2 : 6) ? Part : Random.mutate(Part);
    }
    INFO("input: " << Input);
    std::optional<Findings> Wanted = findPlainly(*Plain, Input, Searches);
    if (!Wanted)
      break;
    Findings Whole = findByStream(Tuned, Input, Mode, Random, 0);
    if (Whole.Verdict == Status::LimitReached)
      break;
    Count += Whole.Matches.size();
    // A failed action ends a search, and looks like no match to the reference.
    if (Searches && Whole.Verdict == Status::Rejected)
      Wanted->Matches.resize(
          std::min(Wanted->Matches.size(), Whole.Matches.size()));
    // The reference starts each match in column 1.
    if (!Has(".COLUMN"))
      REQUIRE(Whole.Matches == Wanted->Matches);

    for (unsigned MaxPiece : {1, 7, 100}) {
      INFO("pieces of up to " << MaxPiece);
      Findings Cut = findByStream(Tuned, Input, Mode, Random, MaxPiece);
      if (Cut.Verdict == Status::LimitReached)
        continue;
      REQUIRE(Cut.Matches == Whole.Matches);
      REQUIRE(Cut.Messages == Whole.Messages);
      REQUIRE(Cut.Written == Whole.Written);
    }
  }
  return Count;
}

static void compareSeries(RandomGrammar::Shape Shape, unsigned Share) {
  Notation Syntax = GENERATE(Notation::MetaS, Notation::Peg);
  Engine Use = test::eachOf({Engine::Interpreter, Engine::Jit, Engine::Auto});
  unsigned First = setting("METAJIT_SEED", 1);
  unsigned Count = std::max(setting("METAJIT_ROUNDS", 1000) / Share /
                                (Use == Engine::Interpreter ? 1 : 30),
                            3U);
  std::size_t Found = 0;
  for (unsigned Seed = First; Seed < First + Count; ++Seed)
    Found += compareSeriesOn(Seed, Syntax, Shape, Use);
  // Grammars that match nothing would agree for nothing.
  if (isFairSample(First, Count))
    CHECK(Found >= Count);
}

TEST_CASE("Streams agree with plain runs on small grammars", "[series]") {
  compareSeries(RandomGrammar::Small, 2);
}

TEST_CASE("Streams agree with plain runs on large grammars", "[series]") {
  compareSeries(RandomGrammar::Large, 20);
}

TEST_CASE("Streams agree with plain runs on languages", "[series]") {
  compareSeries(RandomGrammar::Language, 20);
}

TEST_CASE("A match may have no nodes after one that a memo has replayed") {
  // The third call of L is replayed by reference. The tree that is kept takes
  // the buffer along, so the next match has none, which UBSan would notice.
  Grammar G =
      *loadTuned(".SYNTAX _S; _S = '-' / L '!' / L '?' / L ';';"
                 "L = '(' _S ')' / N N; N : [a-z]; .END;",
                 {.Syntax = Notation::MetaS},
                 test::eachOf({Engine::Interpreter, Engine::Jit}),
                 {"factor,unfold,inline", "MaxCopiedNodes=0,MaxLastNodes=0"});
  std::vector<Tree> Kept;
  auto Keep = [&](const Match &M) {
    Kept.push_back(M.tree());
    return true;
  };
  Stream Open = *Stream::open(G, {.Run = {.BuildTree = true}, .OnMatch = Keep});
  REQUIRE(Open.finish("(ab;); -"));
  REQUIRE(Kept.size() == 2);
  CHECK(Kept[0].size() == 5);
  CHECK(Kept[1].size() == 1);
}
