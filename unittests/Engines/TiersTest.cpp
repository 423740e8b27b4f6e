//===- TiersTest.cpp - What is lowered and compiled, and when -------------===//
//
// AgreementTest.cpp shows that no tier changes a result. These show that each
// does no more work than it should.
//
//===----------------------------------------------------------------------===//

#include "API/GrammarImpl.h"
#include "Catch.h"
#include "IR/Graph.h"
#include "Runtime/Machine.h"
#include "Tuning.h"
#include "metajit/Metajit.h"

using namespace metajit;

static Grammar loadTuned(const std::string &Rules, const Tuning &With,
                         Options Asked = {}) {
  With.apply();
  Expected<Grammar> Loaded =
      Grammar::fromText(".SYNTAX S;" + Rules + ".END;", std::move(Asked));
  REQUIRE(Loaded);
  return *Loaded;
}

static std::string copiesOf(std::string_view Text, int Count) {
  std::string All;
  while (Count--)
    All += Text;
  return All;
}

/// The expressions that the draft for translating has lowered so far, or
/// nothing if runs no longer try one.
static std::optional<std::size_t> sizeOfDraft(const Grammar &G) {
  detail::GrammarImpl &Impl = detail::GrammarImpl::of(G);
  std::shared_ptr<detail::Executable> Draft =
      Impl.takeUnoptimized(Impl.purposeOf({}), 0);
  if (!Draft)
    return std::nullopt;
  std::size_t Size = Draft->Lowered.size();
  Impl.keepUnoptimized(std::move(Draft));
  return Size;
}

constexpr const char *AlwaysDrafts = "MinUnoptimized=0,UnoptimizedBytes=1000";

TEST_CASE("A draft lowers only the rules that can start where they are tried") {
  Grammar G = loadTuned("S = Long / Short; Short = 's' .PUT('short');"
                        "Long = 'l'" +
                            copiesOf(" 'x'", 500) + " .PUT('long');",
                        {"", AlwaysDrafts});
  CHECK(sizeOfDraft(G) == 0);
  CHECK(G.run("s").output() == "short");
  const std::size_t First = sizeOfDraft(G).value_or(0);
  CHECK((First > 0 && First < 100));
  CHECK(G.run("s").output() == "short");
  CHECK(sizeOfDraft(G) == First);
  CHECK(G.run('l' + std::string(500, 'x')).output() == "long");
  CHECK(sizeOfDraft(G) > 500);
}

TEST_CASE("A draft gives up at a rule that nests too deeply") {
  Grammar G =
      loadTuned("S = 's' / Deep; Deep = " + copiesOf("'d' (", 20) +
                    ".PUT('deep')" + copiesOf(")?", 20) + ";",
                {"", std::string(AlwaysDrafts) + ",MaxDraftNesting=20"});
  CHECK(G.run("s").ok());
  CHECK(sizeOfDraft(G).has_value());
  CHECK(G.run(std::string(20, 'd')).output() == "deep");
  CHECK(!sizeOfDraft(G).has_value());
}

TEST_CASE("A draft reaches the limit on depth in rules that cannot start") {
  // With no inlining, each of these calls counts, though all fail at once.
  const std::string Rules = "S = A / 's'; A = B; B = C; C = D; D = E; E = F;"
                            "F = '(' A ')';";
  for (Engine Use : {Engine::Interpreter, Engine::Auto})
    CHECK(loadTuned(Rules, {"all", AlwaysDrafts},
                    {.Use = Use, .Limit = {.MaxDepth = 4}})
              .run("s")
              .status() == Status::LimitReached);
}

TEST_CASE("A run inside a run of a draft gets a draft of its own") {
  std::optional<Grammar> G;
  Options Asked;
  Asked.Tests["inner"] = [&](Arguments) {
    return G->run("b 1").output() == "1b";
  };
  G = loadTuned("S = A / B; A = 'a' .ASK(inner) .NUMBER .PUT(* 'a');"
                "B = 'b' .NUMBER .PUT(* 'b');",
                {"", AlwaysDrafts}, Asked);
  CHECK(G->run("a 5").output() == "5a");
  CHECK(sizeOfDraft(*G) > 0);
}

TEST_CASE("An alternative whose keyword never comes has no ticks") {
  struct Counting final : interp::Tiers {
    using Tiers::Tiers;
    void noteTicks(const State &, const char *) noexcept override {}
  };
  // Both keywords pass the guard of the first alternative.
  Grammar G =
      loadTuned(".WORD [a-z]; S = $('set' '(' S ')' / 'say' '[' S ']');",
                {"factor,predict", "MinKeywords=1"});
  const analysis::Program P(detail::GrammarImpl::of(G).lower({}));
  Counting Counts(P.parts().size(), /*TickBatch=*/1024);
  const interp::Code Steps(P, &Counts);
  const std::string Input = copiesOf("say [] ", 10);
  REQUIRE(Machine()
              .run({P.Runtime,
                    interp::Code::runRule,
                    P.M.Entry,
                    &Steps,
                    Input,
                    Options(),
                    RunOptions(),
                    {}})
              .Matched);

  std::vector<std::uint32_t> Ticks;
  for (analysis::PartId Id = 0; Id < P.parts().size(); ++Id)
    if (const analysis::Part &Each = P.parts()[Id];
        Each.Kind == analysis::Part::Attempt && Each.E->is(ir::Kind::Choice) &&
        ir::elementsOf(Each.E->Ops[Each.Index])[0]->is(ir::Kind::Word))
      Ticks.push_back(Counts.Ticks[Id]);
  CHECK(Ticks == std::vector<std::uint32_t>{0, 10});
}

/// A part is worth compiling only after some thousands of ticks.
static Tuning waitsForUnits() {
  return {"inline", "InBackground=0,TicksPerExpr=20000,TicksPerUnit=1,"
                    "TickBatch=4,TicksPerCachedExpr=0"};
}

constexpr const char *Lists = "S = $(Round / Square);"
                              "Round = '(' $Round ')' .PUT('r');"
                              "Square = '[' $Square ']' .PUT('s');";

TEST_CASE("A rule that an edit has changed is compiled again at once") {
  if (!hasJit())
    return;
  LiveGrammar Live(loadTuned(Lists, waitsForUnits()));
  REQUIRE(Live.run(copiesOf("(()) [[]]", 500'000)).engine() == Engine::Jit);
  Expected<Grammar> Next =
      Live.replaceRules("Round = '(' $Round ')' .PUT('!');");
  REQUIRE(Next);
  CHECK(Live.run(copiesOf("()", 100)).output() == std::string(100, '!'));
  CHECK(Next->statistics().Compiles == 1);
}

TEST_CASE("A unit that is finished during an edit is linked by that edit") {
  if (!hasJit())
    return;
  Grammar Old = loadTuned(Lists, waitsForUnits());
  Expected<Grammar> Next = Old.withRules("Square = '[' ']';");
  REQUIRE(Next);
  REQUIRE(Old.run(copiesOf("(())", 500'000)).engine() == Engine::Jit);
  Result First = Next->run("()");
  CHECK(First.output() == "r");
  CHECK(First.engine() == Engine::Jit);
  CHECK(Next->statistics().Compiles == 0);
}

TEST_CASE("A graph keeps the edges of each vertex in order") {
  ir::Graph G(3);
  std::vector<std::uint32_t> Even, Odd;
  for (std::uint32_t To = 0; To < 100; ++To) {
    G.addEdge(To % 2, To);
    (To % 2 ? Odd : Even).push_back(To);
  }
  CHECK(G[0].vec() == Even);
  CHECK(G[1].vec() == Odd);
  CHECK(G[2].empty());
}
