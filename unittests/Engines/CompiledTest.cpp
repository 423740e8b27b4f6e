//===- CompiledTest.cpp - What a compiled grammar promises ----------------===//

#include "API/GrammarImpl.h"
#include "Linked.h"
#include "Tuning.h"

#include <atomic>
#include <cstring>
#include <string>
#include <thread>
#include <vector>

using namespace metajit;

static Grammar sourceOf(std::string_view Text, Options Asked = {}) {
  Tuning().apply();
  Asked.AllowUnbound = true;
  return *Grammar::fromText(Text, std::move(Asked), "some/where/sums.ms");
}

static std::string whyNot(const Expected<Grammar> &Loaded) {
  return Loaded ? "it loads" : Loaded.error()[0].Message;
}

static constexpr std::string_view Sums = R"(.SYNTAX Sum;
Sum = Term ('+' Term .CGEN(*, * + *))* .OUT(*);
Term = .NUMBER / '(' Term ')';
.END;)";

TEST_CASE("A compiled grammar is native, and reads its rules only to explain",
          "[compiled]") {
  Linked Object(sourceOf(Sums));
  Grammar G =
      *Object.load({.Use = GENERATE(Engine::Auto, Engine::Interpreter)});
  detail::GrammarImpl &Inside = detail::GrammarImpl::of(G);
  Result Sum = G.run("1 + (20)");
  CHECK(Sum.output() == "21\n");
  CHECK(Sum.engine() == Engine::Jit);
  CHECK(G.replace("a 1+2 b").output() == "a 3\n b");
  CHECK(Inside.Loaded.Rules.empty());

  CHECK(G.run("1 + )").diagnostics().at(0).Message ==
        "expected NUMBER or '(', found ')'");
  Diagnostics Overflow = G.run("9223372036854775807 + 1").diagnostics();
  REQUIRE(Overflow.size() == 2);
  CHECK(Overflow[1].File == "sums.ms");
  CHECK(Overflow[1].Line == 2);
  for (transforms::Purpose For : {detail::GrammarImpl::Diagnosing,
                                  {.Complete = true},
                                  {.TraceActions = true},
                                  {.Search = true, .Exact = true},
                                  {.Records = true, .Exact = true}})
    CHECK(Inside.executable(For).engine() == Engine::Jit);
  CHECK(G.statistics().Compiles == 0);
}

TEST_CASE("What has no native code in a compiled grammar is interpreted",
          "[compiled]") {
  Linked Object(sourceOf(Sums),
                {.Trees = false, .Streams = false, .Completion = false});
  Grammar G = *Object.load({.Use = Engine::Jit});
  CHECK(G.run("1").engine() == Engine::Jit);
  Result Parsed = G.run("1+2", {.BuildTree = true});
  CHECK(Parsed.engine() == Engine::Interpreter);
  CHECK(Parsed.tree().root().name() == "Sum");
  CHECK(G.replace("=1+2").output() == "=3\n");
  CHECK(G.complete("1+").Items.size() == 2);
  CHECK(G.statistics().Compiles == 0);
}

TEST_CASE("A compiled grammar can be observed", "[compiled]") {
  Linked Object(sourceOf(Sums));
  Grammar G = *Object.load();
  struct Recorder : Observer {
    void enter(const RuleCall &Call) override { Calls += Call.Rule; }
    std::string Calls;
  } Watcher;
  CHECK(G.run("(1)", {.Watcher = &Watcher}).ok());
  CHECK(Watcher.Calls == "SumTermTerm");
  CHECK(Object.load()->replace("=1+2", {.Watcher = &Watcher}).output() ==
        "=3\n");
  CHECK(G.statistics().Compiles == 0);
}

TEST_CASE("A compiled grammar can be listed and changed", "[compiled]") {
  Options Asked{.Resolver = [](const std::string &Path) {
    return Path == "some/sums.ms" ? std::optional(std::string(Sums))
                                  : std::nullopt;
  }};
  Grammar Source = *sourceOf(".SYNTAX Sum; .IMPORT '../sums.ms'; .END;", Asked)
                        .withAlternative("Term", "'#' .NUMBER");
  Linked Object(Source);
  Grammar G = *Object.load();
  CHECK(G.files() == std::vector<std::string>{"sums.ms", "../sums.ms"});
  CHECK(*G.listing(Listing::IR) == *Source.listing(Listing::IR));
  CHECK(G.warnings().size() == Source.warnings().size());
  CHECK(G.withStart("Term")->run("(#2)").ok());
  CHECK(*G.compile({.Name = "g"}) == *Source.compile({.Name = "g"}));

  LiveGrammar Live(G);
  CHECK(Live.run("#1 + 2").output() == "3\n");
  REQUIRE(Live.addAlternative("Term", "'$' .NUMBER"));
  CHECK(Live.run("#1 + $2").output() == "3\n");
  Live.replace(*Object.load());
  CHECK(!Live.run("$2").ok());
}

TEST_CASE("A file that is imported by two paths is compiled once",
          "[compiled]") {
  Options Asked{.Resolver = [](const std::string &Path) -> std::string {
    return Path == "some/more.ms"
               ? ".SYNTAX I; .IMPORT 'where/item.ms'; I /= 'b'; .END;"
               : ".SYNTAX I; I = 'a'; .END;";
  }};
  Grammar Source = sourceOf(
      ".SYNTAX I; .IMPORT '../more.ms'; .IMPORT 'item.ms'; .END;", Asked);
  REQUIRE(Source.run("b").ok());
  Linked Object(Source);
  Grammar G = *Object.load();
  CHECK(G.run("b").ok());
  CHECK(G.files() ==
        std::vector<std::string>{"where/sums.ms", "more.ms", "where/item.ms"});
  CHECK(G.withStart("I")->run("b").ok());
}

TEST_CASE("The host binds its functions when it loads a compiled grammar",
          "[compiled]") {
  Grammar Source =
      sourceOf(".SYNTAX S;\nS = $(.ID .ASK(known, *0(0)) .DO(say, *)); .END;");
  CHECK(Source.run("a").diagnostics().at(0).Message ==
        "the host program has bound no function named 'known'");
  Linked Object(Source);
  std::string Said;
  Options Asked;
  Asked.Tests["known"] = [](Arguments Items) { return Items[0] != "x"; };
  Asked.Actions["sat"] = [&](Arguments Items) { Said += Items[0]; };
  Diagnostic Missing = Object.load(Asked).error().at(0);
  CHECK(
      Missing.Message ==
      "the host program has bound no action named 'say'; did you mean 'sat'?");
  CHECK(Missing.Line == 2);
  CHECK(Missing.Column == 34);

  Asked.Actions["say"] = Asked.Actions["sat"];
  Grammar G = *Object.load(Asked);
  CHECK(G.run("a b").ok());
  CHECK(!G.run("c x").ok());
  CHECK(Said == "ab");
}

TEST_CASE("A compiled grammar keeps what decides its language", "[compiled]") {
  Linked Object(sourceOf(Sums, {.Start = "Term", .Prefix = true}));
  Grammar G = *Object.load({.Limit = {.MaxDepth = 10}, .Kinds = {"Term"}});
  CHECK(G.options().Syntax == Notation::MetaS);
  CHECK(G.run("(1)+2").consumed() == 3);
  CHECK(G.run("1", {.BuildTree = true}).tree().root().kind() == 0);
  CHECK(G.run(std::string(50, '(')).status() == Status::LimitReached);
  CHECK(Object.load(G.options()));
  CHECK(whyNot(Object.load({.Start = "Sum"})) ==
        "this grammar was compiled to start at 'Term', and not at 'Sum'");
  CHECK(whyNot(Object.load({.Bytes = true})) ==
        "this grammar was compiled to read UTF-8, and not bytes");
  CHECK(whyNot(Object.load({.Syntax = Notation::Peg})) ==
        "this grammar was compiled from another notation");
}

TEST_CASE("An object for another version or CPU is refused", "[compiled]") {
  // Nothing but the version may be looked at.
  metajit_compiled Old{"0.1.9+\x1b", ~0ULL, nullptr, 100, nullptr};
  CHECK(whyNot(Grammar::fromCompiled(Old))
            .starts_with("this grammar was compiled by metajit 0.1.9+<U+001B>, "
                         "but the runtime is version " +
                         std::string(version())));

  Linked Object(sourceOf(Sums));
  metajit_compiled Edited = Object.object();
  CHECK(Edited.Features == 0);
  Edited.Version[std::strlen(Edited.Version) - 1] ^= 1;
  CHECK(whyNot(Grammar::fromCompiled(Edited))
            .ends_with("compile it again with that"));

#ifdef __x86_64__
  // No CPU has both the XOP of the first and the AVX-512 of the second.
  Linked First(sourceOf(Sums), {.Cpu = "bdver1"}),
      Second(sourceOf(Sums), {.Cpu = "x86-64-v4"});
  CHECK((whyNot(First.load()) + whyNot(Second.load()))
            .find(", which this one lacks") != std::string::npos);
#endif
  CHECK(Linked(sourceOf(Sums), {.Cpu = "native"}).load()->run("1").ok());
}

TEST_CASE("Threads may race to read a compiled grammar", "[compiled]") {
  Linked Object(sourceOf(Sums));
  std::atomic<unsigned> Right = 0;
  for (unsigned Round = 0; Round < 10; ++Round) {
    Grammar G = *Object.load();
    std::jthread Threads[] = {
        std::jthread([&] { Right += G.run("1+2").output() == "3\n"; }),
        std::jthread([&] { Right += G.run("1+").diagnostics().size() == 1; }),
        std::jthread([&] { Right += G.complete("1+").Items.size() == 2; }),
        std::jthread([&] { Right += !G.names().empty(); })};
  }
  CHECK(Right == 40);
}
