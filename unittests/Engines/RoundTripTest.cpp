//===- RoundTripTest.cpp - Compiled grammars give the same results --------===//
//
// A grammar is compared with what comes back from its object file, on all that
// can be done with an input. Many more are compared with what comes back from
// an image that has no programs, as that takes no LLVM.
//
//===----------------------------------------------------------------------===//

#include "API/Image.h"
#include "Linked.h"
#include "Sentences.h"
#include "Support/File.h"
#include "Support/LargeStack.h"
#include "Transcript.h"
#include "Tuning.h"
#include "metajit/metajit_c.h"

#include <optional>
#include <string>
#include <vector>

using namespace metajit;
using test::Transcript;

namespace {
/// A grammar's image with no programs, so that all of it is lowered anew.
struct BareImage {
  explicit BareImage(const Grammar &G) {
    runOnLargeStack([&] {
      Bytes = detail::writeImage(detail::GrammarImpl::of(G), {}).Image;
    });
    detail::exactVersion().copy(Object.Version, sizeof(Object.Version) - 1);
    Object.Image = Bytes.data();
    Object.ImageSize = Bytes.size();
    Object.LinkInterpreter = metajit_link_interpreter;
  }
  std::string Bytes;
  metajit_compiled Object{};
};
} // namespace

/// Returns how many runs were accepted.
static unsigned roundTrip(unsigned Seed, Notation Syntax,
                          RandomGrammar::Shape Shape, bool IsNative) {
  RandomGrammar Random(Seed, Shape);
  std::string Text = Syntax == Notation::Peg ? Random.peg() : Random.metaS();
  Transcript Wanted, Got;
  Options Asked = Wanted.bind({.Syntax = Syntax,
                               .Use = Engine::Interpreter,
                               .Prefix = !Random.below(3),
                               .Bytes = !Random.below(8),
                               .Limit = {.MaxDepth = 500, .MaxSteps = 100}});
  Options Loading = Got.bind({.Limit = Asked.Limit});
  // Some of these grammars take for ever.
  Asked.Limit.Timeout = std::chrono::milliseconds(20);
  Tuning With = someTuning(Random, /*ChangesTiers=*/false);
  // An image has the thresholds, but what is lowered anew gets all passes.
  if (!IsNative)
    With.Disabled.clear();
  With.apply();
  Expected<Grammar> Source = Grammar::fromText(Text, Asked);
  if (!Source)
    return 0;
  INFO("seed " << Seed << ", prefix " << Asked.Prefix << ", bytes "
               << Asked.Bytes << '\n'
               << With.str() << '\n'
               << Text);

  BareImage Bare(*Source);
  std::optional<Linked> Native;
  if (IsNative)
    Native.emplace(*Source);
  Grammar Back =
      *Grammar::fromCompiled(Native ? Native->object() : Bare.Object, Loading);
  Sentences Derived(Text, Asked, Seed);
  for (unsigned Round = 0; Round < (IsNative ? 12 : 4); ++Round) {
    std::string Input = Derived.next().substr(0, 200);
    if (Round % 2)
      Input = Random.mutate(Input);
    INFO("input: " << Input);
    std::string Reference = Wanted.of(*Source, Input);
    if (Reference.find("took too long") != Reference.npos)
      break;
    REQUIRE(Got.of(Back, Input) == Reference);
  }
  CHECK(Back.names() == Source->names());
  CHECK(BareImage(Back).Bytes == Bare.Bytes);
  if (IsNative)
    CHECK(Got.NumInterpreted == 0);
  return Got.NumAccepted;
}

TEST_CASE("Random grammars come back from an image", "[compiled]") {
  Notation Syntax = GENERATE(Notation::MetaS, Notation::Peg);
  bool IsNative = GENERATE(false, true);
  if (IsNative && !hasJit())
    return;
  unsigned First = setting("METAJIT_SEED", 1), Accepted = 0;
  unsigned Count =
      std::max(setting("METAJIT_ROUNDS", 1000) / (IsNative ? 60 : 10), 8U);
  // Most are small, as those compile quickly.
  constexpr RandomGrammar::Shape Shapes[] = {
      RandomGrammar::Language, RandomGrammar::Large, RandomGrammar::Wide};
  for (unsigned Seed = First; Seed < First + Count; ++Seed)
    Accepted += roundTrip(
        Seed, Syntax, Seed % 4 ? RandomGrammar::Small : Shapes[Seed / 4 % 3],
        IsNative);
  // Grammars that reject everything would agree for nothing.
  CHECK(Accepted >= Count);
}

TEST_CASE("The grammars that we ship come back from an object",
          "[compiled][long]") {
  if (!hasJit())
    return;
  auto [Name, Sample] = GENERATE(
      table<std::string, std::string>({{"access-log.ms", "access.log"},
                                       {"calculator.ms", "budget.calc"},
                                       {"csv-to-json.ms", "parts.csv"},
                                       {"infix.mic", "postfix.rules"},
                                       {"json.ms", "probe.json"},
                                       {"jsonc.ms", "settings.jsonc"},
                                       {"lpl-while.ms", "fibonacci.lpl"},
                                       {"lua.ms", "queue.lua"},
                                       {"metas-to-machine.ms", "triples.ms"},
                                       {"offside.ms", "collatz.offside"},
                                       {"toml.ms", "station.toml"}}));
  INFO(Name);
  Tuning().apply();
  const std::string Folder = METAJIT_SOURCE_DIR "/grammars/";
  std::string Cause;
  const std::string Good =
      readFile(Folder + "samples/" + Sample, 1 << 20, Cause).value();
  Grammar Source =
      *Grammar::fromFile(Folder + Name, {.Use = Engine::Interpreter});
  Linked Native(Source);
  Grammar Back = *Native.load();
  REQUIRE(Back.run(Good).ok());

  Transcript Wanted, Got;
  RandomGrammar Random(setting("METAJIT_SEED", 1), RandomGrammar::Small);
  for (unsigned Round = 0; Round < 12; ++Round) {
    std::string Input = Good;
    if (Round)
      Input.erase(Random.below(Good.size()), Round % 3 ? Round : Good.size());
    INFO("input: " << Input);
    REQUIRE(Got.of(Back, Input) == Wanted.of(Source, Input));
  }
  CHECK(Got.NumInterpreted == 0);
}

TEST_CASE("An image that is cut short is refused", "[compiled]") {
  Tuning().apply();
  BareImage Bare(*Grammar::fromText(".SYNTAX S; S = [a-z]+ .OUT('x'); .END;"));
  REQUIRE(Grammar::fromCompiled(Bare.Object));
  while (Bare.Object.ImageSize--)
    REQUIRE(Grammar::fromCompiled(Bare.Object).error().at(0).Message ==
            "the compiled grammar is damaged");
}
