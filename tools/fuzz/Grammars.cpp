//===- Grammars.cpp - Fuzzing the front ends and the engines --------------===//

#include "Fuzz.h"

using namespace metajit;
using namespace metajit::fuzz;

namespace {
/// The byte of options. Its low bits pick the notation, where that is open.
enum OptionBit {
  NotationBits = 7,
  PrefixBit = 8,
  BytesBit = 16,
  ReverseBit = 32,
  NoOutputBit = 64,
  TreeBit = 128
};

struct Case {
  Case(std::string_view Data, std::optional<Notation> Syntax);
  Case(const Case &) = delete;

  /// All that a caller can see of a run, or nothing if it reached a limit: the
  /// engines spend time and memory differently.
  std::optional<std::string> run(const Grammar &G);

  std::string_view Text, Input;
  Options How;
  RunOptions Run;
  std::string Actions;
};
} // namespace

Case::Case(std::string_view Data, std::optional<Notation> Syntax) {
  unsigned char Bits = Data.empty() ? 0 : Data[0];
  Data.remove_prefix(!Data.empty());
  // The input comes last, so that the sanitizer guards its end.
  constexpr std::string_view Separator = "\n---\n";
  Text = Data.substr(0, Data.find(Separator));
  Input = Data.substr(std::min(Text.size() + Separator.size(), Data.size()));

  constexpr int Notations = int(Notation::Peg) + 1;
  How.Syntax = Syntax.value_or(Notation((Bits & NotationBits) % Notations));
  How.Use = Engine::Interpreter;
  How.Prefix = Bits & PrefixBit;
  How.Bytes = Bits & BytesBit;
  How.Reverse = Bits & ReverseBit && How.Syntax == Notation::Vinar;
  How.Limit = {.MaxDepth = 300,
               .MaxSteps = 1000,
               .MaxMemory = 32 << 20,
               .Timeout = std::chrono::milliseconds(200)};
  How.Tests["test"] = [](Arguments Items) {
    return Items.empty() || Items[0].size() % 2;
  };
  How.Actions["act"] = [this](Arguments Items) {
    for (std::string_view Item : Items)
      (Actions += Item) += ';';
  };
  How.Resolver = [this](const std::string &) { return std::string(Input); };
  Run.BuildOutput = !(Bits & NoOutputBit);
  Run.BuildTree = Bits & TreeBit;
}

static std::string checkTree(const Tree &T, std::size_t InputSize) {
  std::string Sketch;
  std::vector<std::pair<std::size_t, std::size_t>> Open = {{0, InputSize}};
  T.walk(
      [&](Node N) {
        Sketch += std::string(N.name()) + (N.isLeaf() ? ':' : '@') +
                  std::to_string(N.start()) + '-' + std::to_string(N.end()) +
                  '(';
        auto [Start, End] = Open.back();
        expect(Start <= N.start() && N.start() <= N.end() && N.end() <= End,
               "a node lies inside its parent", Sketch);
        Open.emplace_back(N.start(), N.end());
        return true;
      },
      [&](Node) {
        Sketch += ')';
        Open.pop_back();
      });
  return Sketch;
}

std::optional<std::string> Case::run(const Grammar &G) {
  Actions.clear();
  Result R = G.run(Input, Run);
  std::string Verdict = R.ok() ? "accepted " + std::to_string(R.consumed())
                               : checkErrors(R.diagnostics());
  if (R.status() == Status::LimitReached)
    return std::nullopt;
  expect(R.ok() || Actions.empty(), "a rejected input has no actions");
  return Verdict + "\noutput: " + std::string(R.output()) +
         "\ntree: " + checkTree(R.tree(), Input.size()) +
         "\nactions: " + Actions;
}

static bool checkLoad(const Expected<Grammar> &G) {
  if (!G)
    expect(G.error().front().Line, "a load error has a place",
           checkErrors(G.error()));
  return bool(G);
}

void fuzz::loadAndRun(Notation Syntax, std::string_view Data) {
  Case C(Data, Syntax);
  Expected<Grammar> G = Grammar::fromText(C.Text, C.How);
  if (!checkLoad(G))
    return;
  G->warnings();
  expect(bool(G->listing(Listing::IR, C.Run)), "a grammar can be listed");
  C.run(*G);
  // Edits are the other way into a front end.
  std::vector<std::string> Names = G->names();
  auto Edited = Names.empty() || C.Input.size() % 2
                    ? G->withRules(C.Input)
                    : G->withAlternative(Names.back(), C.Input);
  if (Edited)
    C.run(*Edited);
  else
    checkErrors(Edited.error());
}

void fuzz::compareEngines(std::string_view Data) {
  Case C(Data, std::nullopt);
  Expected<Grammar> Plain = Grammar::fromText(C.Text, C.How);
  if (!Plain)
    return;
  C.How.Use = Engine::Jit;
  Expected<Grammar> Native = Grammar::fromText(C.Text, C.How);
  expect(bool(Native), "a grammar loads on both engines or on neither");

  // A compile costs as much as many runs, so try prefixes of the input too.
  const std::string_view Whole = C.Input;
  for (std::size_t Cut = 0; Cut <= Whole.size(); Cut += 1 + Cut / 2) {
    C.Input = Whole.substr(0, Whole.size() - Cut);
    std::optional<std::string> Wanted = C.run(*Plain), Got = C.run(*Native);
    if (!Wanted || !Got)
      return;
    expect(Wanted == Got, "the engines agree",
           "input: " + std::string(C.Input) + "\n== interpreter\n" + *Wanted +
               "\n== jit\n" + *Got);
  }
}
