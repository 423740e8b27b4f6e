//===- PropertyTest.cpp - Paired grammars against brute force -------------===//

#include "../Library/Helpers.h"
#include "Enumeration.h"
#include "Frontend/Vinar/Analysis.h"
#include "Frontend/Vinar/Correspondence.h"
#include "Frontend/Vinar/LrBuilder.h"
#include "Frontend/Vinar/Pairing.h"

#include <sstream>

using namespace metajit;
using namespace metajit::test;

static Strings allInputs() {
  Strings All{""};
  for (std::size_t I = 0; All[I].size() < Enumeration::MaxLength; ++I)
    for (char Terminal : {'a', 'b', 'c'})
      All.push_back(All[I] + Terminal);
  return All;
}

static std::string describe(const Derivation &D) {
  std::string Text = D.Translation + '\n' + D.Tree;
  for (auto [By, Position] : D.Reductions)
    Text += ' ' + std::to_string(By) + '@' + std::to_string(Position);
  return Text;
}

/// What enumeration says of \p Input.
static std::string predict(const Enumeration &Truth, const std::string &Input,
                           bool Prefix) {
  for (std::size_t Cut = 0; Cut <= (Prefix ? Input.size() : 0); ++Cut) {
    auto Found = Truth.Sentences.find(Input.substr(0, Input.size() - Cut));
    if (Found != Truth.Sentences.end())
      return Found->second.size() > 1
                 ? "ambiguous"
                 : std::to_string(Found->first.size()) +
                       " tokens: " + describe(*Found->second.begin());
  }
  std::string Good = Input;
  while (!Truth.Prefixes.contains(Good))
    Good.pop_back();
  std::string Verdict = "error at " + std::to_string(Good.size()) + ": ";
  for (char Terminal : {'a', 'b', 'c'})
    if (Truth.Prefixes.contains(Good + Terminal))
      Verdict += Terminal;
  return Verdict + (Truth.Sentences.contains(Good) ? "$" : "");
}

static std::string describe(const Diagnostic &Error) {
  if (Error.Message.starts_with("the input is ambiguous"))
    return "ambiguous";
  std::string Wanted = Error.Message.substr(0, Error.Message.find(", found"));
  std::string Verdict = "error at " + std::to_string(Error.Offset) + ": ";
  for (char Terminal : {'a', 'b', 'c'})
    if (Wanted.find({'\'', Terminal, '\''}) != Wanted.npos)
      Verdict += Terminal;
  return Verdict + (Wanted.ends_with("end of input") ? "$" : "");
}

/// The same from a grammar, and from its twin that lists reductions.
static std::string observe(const Grammar &Translating, const Grammar &Listing,
                           const std::string &Input) {
  Result R = Translating.run(Input, {.BuildTree = true});
  if (!R.ok())
    return describe(R.diagnostics().front());
  Derivation Seen{std::string(R.output().substr(0, R.output().size() - 1))};
  R.tree().walk(
      [&](Node N) {
        Seen.Tree += std::string(N.name()) + '(';
        return true;
      },
      [&](Node) { Seen.Tree += ')'; });
  std::istringstream Lines(translate(Listing, Input));
  std::string Group;
  for (std::size_t By, Position; Lines >> By >> Position >> Group;)
    Seen.Reductions.emplace_back(By, Position);
  return std::to_string(R.consumed()) + " tokens: " + describe(Seen);
}

TEST_CASE("Paired grammars agree with the enumeration of derivations") {
  Engine Use = onEachEngine().Use;
  const Strings Inputs = allInputs();
  std::map<std::string, unsigned> Seen;
  // Each grammar costs a compile.
  for (unsigned Seed = 0; Seed < (Use == Engine::Jit ? 60U : 1500U); ++Seed) {
    RandomPair Pair(Seed);
    Enumeration Truth(Pair);
    Options How{.Syntax = Notation::Vinar,
                .Use = Use,
                .Prefix = Seed % 5 == 0,
                .Reverse = Seed % 3 == 0};
    std::string Text = Pair.text(How.Reverse);
    INFO("seed " << Seed << '\n' << Text);
    Expected<Grammar> Loaded = Grammar::fromText(Text, How);
    if (Truth.IsCyclic || Truth.Prefixes.empty()) {
      const char *Why = Truth.IsCyclic ? "is cyclic" : "derives no sentence";
      REQUIRE(mentions(Loaded.error(), Why));
      ++Seen[Why];
      continue;
    }
    Grammar Translating = valueOf(Loaded);
    How.Reductions = true;
    Grammar Listing = valueOf(Grammar::fromText(Text, How));
    std::string Method =
        format(Translating.warnings()).find("conflict") == Text.npos
            ? "LR(1) "
            : "general ";
    for (const std::string &Input : Inputs) {
      std::string Wanted = predict(Truth, Input, How.Prefix);
      if (std::string Got = observe(Translating, Listing, Input); Got != Wanted)
        FAIL("on '" << Input << "' expected\n" << Wanted << "\ngot\n" << Got);
      ++Seen[Method + (std::isdigit(Wanted[0]) ? "ok" : Wanted.substr(0, 5))];
    }
  }
  for (const char *Outcome :
       {"is cyclic", "derives no sentence", "LR(1) ok", "LR(1) error",
        "general ok", "general error", "general ambig"}) {
    INFO(Outcome);
    CHECK(Seen[Outcome] > 0);
  }
  CHECK(Seen["LR(1) ambig"] == 0);
}

TEST_CASE("Merging states brings no conflict that Knuth's automaton lacks") {
  using namespace frontend::vinar;
  unsigned NumDeterministic = 0;
  for (unsigned Seed = 0; Seed < 20'000; ++Seed) {
    Source File{"pair.sdt", RandomPair(Seed).text(false)};
    Options How;
    frontend::Extras Extra;
    Syntax Written = parse({.Main = File, .Asked = How, .Extra = Extra});
    pairUp(Written);
    paired::Pair P = makeCorrespondence(Written);
    try {
      analyze(P);
    } catch (const LoadError &) {
      continue;
    }
    bool IsDeterministic = findConflicts(P).empty();
    if (buildAutomaton(P).States.empty() == IsDeterministic)
      FAIL(File.Text);
    NumDeterministic += IsDeterministic;
  }
  CHECK(NumDeterministic > 1000);
}

TEST_CASE("A pair of grammars can be amended") {
  Grammar G = valueOf(Grammar::fromText("s ::= s x => S ::= X S;\n"
                                        "s ::= => S ::= ;\n"
                                        "x ::= 'a' => X ::= '1';\n"
                                        "x ::= 'b' => X ::= '2';\n",
                                        onEachEngine(), "pair.sdt"));
  CHECK(translate(valueOf(G.withAlternative("x", "'c' => X ::= '3'")), "abc") ==
        "321\n");
  Grammar Replaced = valueOf(G.withRules("x ::= .ID => X ::= '<' .ID '>';"));
  CHECK(translate(Replaced, "a b") == "<b><a>\n");
  CHECK(translate(valueOf(G.withRules("s ::= x x => S ::= X X;")), "ab") ==
        "12\n");
  CHECK(mentions(G.withAlternative("x", "'c' => Y ::= '3'").error(),
                 "<alternative>:1:8: error: the grammars are not well-"));
  CHECK(mentions(G.withAlternative("y", "'c' => Y ::= '3'").error(),
                 "no rule is named 'y'"));
}
