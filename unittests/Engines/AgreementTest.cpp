//===- AgreementTest.cpp - Engines and passes change no result ------------===//
//
// The reference is the interpreter with no optional pass. METAJIT_SEED picks
// other grammars, and METAJIT_ROUNDS how many.
//
//===----------------------------------------------------------------------===//

#include "Catch.h"
#include "RandomGrammar.h"
#include "metajit/Metajit.h"

#include <cstdlib>

using namespace metajit;

namespace {
struct Outcome {
  Status Verdict;
  /// All that a caller can see of it.
  std::string Text;
  /// How far it got, to steer the choice of inputs.
  std::size_t Reach;
};

class Subject {
public:
  Subject(const std::string &Text, Options Asked, Engine Use,
          const std::string &Disabled) {
    Asked.Use = Use;
    Asked.Tests["short"] = [](Arguments Items) { return Items[0].size() < 2; };
    Asked.Actions["note"] = [this](Arguments Items) { Done += Items[0]; };
    setenv("METAJIT_DISABLE", Disabled.c_str(), 1);
    if (Expected<Grammar> G = Grammar::fromText(Text, std::move(Asked)))
      Loaded = *G;
    unsetenv("METAJIT_DISABLE");
  }
  Outcome run(const std::string &Input, const RunOptions &How);

  std::optional<Grammar> Loaded;

private:
  std::string Done;
};
} // namespace

Outcome Subject::run(const std::string &Input, const RunOptions &How) {
  Done.clear();
  // Exactly as long as the input, so that a sanitizer sees a read past it.
  std::vector<char> Bare(Input.begin(), Input.end());
  Result R = Loaded->run({Bare.data(), Bare.size()}, How);
  Outcome Seen{R.status(), std::string(R.output()), R.consumed()};
  Seen.Text +=
      "\nconsumed " + std::to_string(R.consumed()) + ", did " + Done + '\n';
  R.tree().walk(
      [&](Node N) {
        Seen.Text += std::string(N.name()) + (N.isLeaf() ? ':' : ' ') +
                     std::to_string(N.start()) + '-' + std::to_string(N.end()) +
                     '(';
        return true;
      },
      [&](Node) { Seen.Text += ')'; });
  for (const Diagnostic &D : R.diagnostics()) {
    Seen.Text += '\n' + std::to_string(D.Offset) + ": " + D.Message;
    Seen.Reach = std::max(Seen.Reach, D.Offset);
  }
  return Seen;
}

static unsigned setting(const char *Name, unsigned Default) {
  const char *Value = std::getenv(Name);
  return Value ? std::atoi(Value) : Default;
}

static std::string somePasses(RandomGrammar &Random) {
  std::string List;
  for (const char *Pass :
       {"drop", "inline", "tabs", "simplify", "loops", "factor", "forward",
        "outline", "memoize", "dispatch"})
    if (!Random.below(3))
      List += (List.empty() ? "" : ",") + std::string(Pass);
  return List;
}

/// Returns how many inputs were accepted.
static unsigned compareOn(unsigned Seed, Notation Syntax, bool WithJit) {
  RandomGrammar Random(Seed);
  std::string Text = Syntax == Notation::Peg ? Random.peg() : Random.metaS();
  Options Asked{.Syntax = Syntax,
                .Prefix = !Random.below(3),
                .Bytes = !Random.below(8),
                .Limit = {.MaxDepth = 500, .MaxSteps = 100}};
  // Without memos some of these grammars take for ever.
  Options Hurried = Asked;
  Hurried.Limit.Timeout = std::chrono::milliseconds(20);
  Subject Plain(Text, Hurried, Engine::Interpreter, "all");
  if (!Plain.Loaded)
    return 0;
  std::string Disabled = Random.below(2) ? "" : somePasses(Random);
  Subject Tuned(Text, Asked, Engine::Interpreter, Disabled);
  Subject Native(Text, Asked, WithJit ? Engine::Jit : Engine::Interpreter,
                 WithJit ? Disabled : somePasses(Random));
  RunOptions How{.BuildOutput = Random.below(4) > 0,
                 .BuildTree = !Random.below(2)};
  INFO("seed " << Seed << ", disabled: " << Disabled << ", prefix "
               << Asked.Prefix << ", bytes " << Asked.Bytes << '\n'
               << Text);

  unsigned Accepted = 0;
  std::vector<std::string> Promising{""};
  for (unsigned Round = 0, Late = 0; Round < 120 && Late < 2; ++Round) {
    std::size_t Back = Random.below(std::min<std::size_t>(Promising.size(), 6));
    std::string Input = Round ? Random.mutate(Promising.rbegin()[Back]) : "";
    INFO("input: " << Input);
    Outcome Wanted = Plain.run(Input, How);
    if (Wanted.Text.find("--timeout") != std::string::npos) {
      ++Late;
      continue;
    }
    Outcome First = Tuned.run(Input, How), Second = Native.run(Input, How);
    // Passes change what counts against a limit; engines do not.
    if (WithJit)
      REQUIRE(Second.Text == First.Text);
    if (Wanted.Verdict == Status::LimitReached)
      continue;
    for (const Outcome &Got : {First, Second}) {
      REQUIRE(Got.Text == Wanted.Text);
      REQUIRE(Got.Verdict == Wanted.Verdict);
    }
    Accepted += Wanted.Verdict == Status::Accepted;
    if (Wanted.Reach == Input.size() && Input.size() < 80)
      Promising.push_back(Input);
  }
  return Accepted;
}

static void compare(Notation Syntax, bool WithJit, unsigned Share) {
  unsigned First = setting("METAJIT_SEED", 1), Accepted = 0;
  unsigned Count = setting("METAJIT_ROUNDS", 1000) / Share;
  for (unsigned Seed = First; Seed < First + Count; ++Seed)
    Accepted += compareOn(Seed, Syntax, WithJit);
  // Grammars that reject everything would agree for nothing.
  CHECK(Accepted >= Count);
}

TEST_CASE("No pass changes the result of a META S grammar") {
  compare(Notation::MetaS, false, 1);
}

TEST_CASE("No pass changes the result of a PEG") {
  compare(Notation::Peg, false, 1);
}

TEST_CASE("Native code agrees with the interpreter on META S grammars") {
  compare(Notation::MetaS, true, 8);
}

TEST_CASE("Native code agrees with the interpreter on PEGs") {
  compare(Notation::Peg, true, 8);
}
