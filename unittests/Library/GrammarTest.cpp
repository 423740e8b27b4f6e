//===- GrammarTest.cpp - Loading, running and inspecting a grammar --------===//

#include "Helpers.h"

using namespace metajit;
using namespace metajit::test;

TEST_CASE("A run gives a verdict, and output or diagnostics") {
  Options How = onEachEngine();
  Grammar G = load("S = $(.ID .OUT(*)) ';';", How);

  Result Good = G.run("a b;");
  CHECK(Good.status() == Status::Accepted);
  CHECK(Good.output() == "a\nb\n");
  CHECK(Good.consumed() == 4);
  CHECK(Good.diagnostics().empty());
  CHECK(Good.tree().empty());
  CHECK(Good.engine() == How.Use);
  CHECK(G.run("a b;", {.BuildOutput = false}).output().empty());

  Result Bad = G.run("a\nb ?", {.Name = "record", .FirstLine = 10});
  CHECK(Bad.status() == Status::Rejected);
  CHECK(Bad.output().empty());
  REQUIRE(Bad.diagnostics().size() == 1);
  const Diagnostic &D = Bad.diagnostics()[0];
  CHECK(D.Level == Severity::Error);
  CHECK(D.File == "record");
  CHECK(D.Line == 11);
  CHECK(D.Column == 3);
  CHECK(D.Offset == 4);
  CHECK(D.Excerpt == "b ?");
  CHECK(D.Caret == "  ^");
}

TEST_CASE("A reused result keeps nothing of the run before") {
  Options How = onEachEngine();
  Grammar Count = load("S = $(.ID .CGEN(N, N + 1)) .LGEN(L) .PUT(N L);", How);
  Grammar Other = load("S = .NUMBER .PUT(*);", How);
  Result R;
  CHECK(R.status() == Status::Rejected);
  Count.run("a b", R, {.BuildTree = true});
  CHECK(R.output() == "2L_1");
  Count.run("a ?", R);
  CHECK(!R.ok());
  CHECK(R.output().empty());
  CHECK(R.tree().empty());
  Other.run("7", R);
  CHECK(R.output() == "7");
  Count.run({}, R);
  CHECK(R.output() == "0L_1");
  CHECK(R.diagnostics().empty());

  Result Taken = std::move(R);
  Count.run("a", R); // NOLINT(bugprone-use-after-move)
  CHECK(R.output() == "1L_1");
  CHECK(Taken.output() == "0L_1");
}

TEST_CASE("A grammar that cannot load gives diagnostics") {
  Options How = onEachEngine();
  auto Misspelt =
      Grammar::fromText(metaS("S = Numbr; Number = .NUMBER;"), How, "n.ms");
  REQUIRE(!Misspelt);
  CHECK(mentions(Misspelt.error(), "n.ms:2:5: error: "));
  CHECK(mentions(Misspelt.error(), "did you mean 'Number'?"));
  CHECK_THROWS_AS(*Misspelt, std::bad_variant_access);

  Folder Empty;
  CHECK(
      mentions(Grammar::fromFile(Empty.Path + "/no.ms", How).error(), "no.ms"));
  CHECK(mentions(Grammar::fromFile(Empty.write("g.txt", ""), How).error(),
                 ".peg"));
}

TEST_CASE("Text may be in any notation") {
  Options How = onEachEngine();
  auto [Extension, Text] = GENERATE(table<std::string, std::string>(
      {{"ms", metaS("S = 'a';")},
       {"msm", " CALL S\n DIAG\n HALT\nS\n TEST 'a'\n RETURN\n"},
       {"lm", "(META 'S T) S: 'a ; FIN"},
       {"mic", "\"a"},
       {"sdt", "s ::= 'a' => t ::= 'b';"},
       {"peg", "S <- 'a'"}}));
  INFO(Extension);
  Folder Files;
  Grammar ByName =
      valueOf(Grammar::fromFile(Files.write("g." + Extension, Text), How));
  How.Syntax = notationFor(Extension);
  CHECK(ByName.options().Syntax == How.Syntax);
  for (const Grammar &G : {ByName, valueOf(Grammar::fromText(Text, How))}) {
    CHECK(G.run("a").ok());
    CHECK(G.run("b").status() == Status::Rejected);
  }
}

TEST_CASE("Options choose the start, the extent and the encoding") {
  Options How = onEachEngine();
  const std::string Rules = "S = .ANY Word; Word = .ID .PUT(*);";
  SECTION("Start") {
    How.Start = "Word";
    CHECK(translate(load(Rules, How), "abc") == "abc");
    How.Start = "Wort";
    CHECK(mentions(Grammar::fromText(metaS(Rules), How).error(), "'Word'"));
  }
  SECTION("Prefix") {
    How.Prefix = true;
    CHECK(load(Rules, How).run("abc;;").consumed() == 3);
  }
  SECTION("Bytes") {
    CHECK(!load(Rules, How).run("\xFFz").ok());
    How.Bytes = true;
    CHECK(translate(load(Rules, How), "\xFFz") == "z");
  }
}

TEST_CASE("A resolver finds imports") {
  Options How = onEachEngine();
  How.Resolver = [](const std::string &Path) -> std::optional<std::string> {
    if (Path == "dir/base.ms")
      return ".SYNTAX B; B = .ID .PUT(*); .END;";
    if (Path == "dir/throws.ms")
      throw std::range_error("from the resolver");
    return std::nullopt;
  };
  auto Importing = [&](const std::string &File) {
    return Grammar::fromText(metaS(".IMPORT \"" + File + "\"; S = B;"), How,
                             "dir/top.ms");
  };
  Grammar G = valueOf(Importing("base.ms"));
  CHECK(translate(G, "x") == "x");
  CHECK(G.files() == Strings{"dir/top.ms", "dir/base.ms"});
  CHECK(mentions(Importing("lost.ms").error(), "dir/top.ms:2:"));
  CHECK_THROWS_AS(Importing("throws.ms"), std::range_error);
}

TEST_CASE("An edit makes a new grammar and leaves the old one") {
  Grammar Old = load("S = $W; W = 'a' .PUT(1);", onEachEngine());
  Grammar Wider = valueOf(Old.withAlternative("W", "'b' .PUT(2)"));
  Grammar Other = valueOf(Wider.withRules("W = C; C = 'c' .PUT(3);"));
  CHECK(!Old.run("ab").ok());
  CHECK(translate(Wider, "ab") == "12");
  CHECK(!Other.run("b").ok());
  CHECK(translate(Other, "c") == "3");
  CHECK(translate(valueOf(Other.withStart("C")), "c") == "3");
  CHECK(Other.names() == Strings{"C", "S", "W"});
  CHECK(mentions(Old.withAlternative("X", "'b'").error(), "'X'"));
  CHECK(mentions(Old.withRules("W = (;").error(), ":1:6: error"));
}

TEST_CASE("A grammar tells about itself") {
  Options How = onEachEngine();
  Strings Log;
  How.Log = [&](std::string_view Line) { Log.emplace_back(Line); };
  Grammar G = load("S = 'a'; Spare = 'b';", How);
  CHECK(mentions(G.warnings(), "Spare"));
  CHECK(valueOf(G.listing(Listing::IR)).find("\"a\"") != std::string::npos);
  for (auto [Form, Sign] :
       {std::pair(Listing::LLVM, "define "), {Listing::Assembly, "ret"}}) {
    if (hasJit())
      CHECK(valueOf(G.listing(Form)).find(Sign) != std::string::npos);
    else
      CHECK(mentions(G.listing(Form).error(), "has no LLVM"));
  }
  CHECK(!G.listing(Listing::Table));

  G.prepare();
  std::size_t Compiles = G.statistics().Compiles;
  CHECK((Compiles > 0) == (How.Use == Engine::Jit));
  CHECK(G.run("a").ok());
  CHECK(!G.run("b").ok());
  CHECK(G.statistics().Compiles == Compiles);
  CHECK(G.statistics().LoadTime.count() > 0);
  CHECK(!Log.empty());
}

TEST_CASE("Engine::Jit is refused just where there is no JIT") {
  Expected<Grammar> G = Grammar::fromExpression("Int", {.Use = Engine::Jit});
  CHECK(bool(G) == hasJit());
  CHECK(mentions(G.error(), "has no JIT") == !hasJit());

  Grammar Auto = valueOf(Grammar::fromExpression("Int"));
  Auto.prepare();
  CHECK((Auto.run("12").engine() == Engine::Jit) == hasJit());
}

TEST_CASE("Native code is cached only where the caller says") {
  if (!hasJit())
    return;
  Folder Cache;
  Options How{.Use = Engine::Jit, .CacheDirectory = Cache.Path};
  for (std::size_t Hits : {0, 1}) {
    Grammar G = load("S = .ID .PUT(*);", How);
    CHECK(translate(G, "x") == "x");
    CHECK(G.statistics().CacheHits == Hits);
  }
}

TEST_CASE("An observer sees each call, and the state") {
  struct Tracer : Observer {
    void enter(const RuleCall &Call) override {
      Text += std::string(Call.Rule) + std::to_string(Call.Depth) + '(';
    }
    void leave(const RuleCall &Call, bool Matched) override {
      Text += Matched ? ")" : "!)";
      Last = Call.snapshot();
    }
    std::string Text;
    Snapshot Last;
  } Trace;
  Grammar G = load("S = A / B; A = .NUMBER; B = .ID;", onEachEngine());
  CHECK(G.run("word", {.Watcher = &Trace}).ok());
  CHECK(Trace.Text == "S0(A1(!)B1())");
  REQUIRE(Trace.Last.Stacks.size() == 1);
  CHECK(Trace.Last.Stacks[0].Values == Strings{"word"});
}

TEST_CASE("Little META reads and writes through the caller") {
  Options How = onEachEngine();
  How.Syntax = Notation::LittleMeta;
  Grammar G = valueOf(
      Grammar::fromText("(META 'S T) S: .(PRINT (READ)) 'end ; FIN", How));
  std::string Written, Unread = "(A B) ";
  Result R = G.run("?", {.Write = [&](auto Text) { Written += Text; },
                         .Read = [&] { return std::exchange(Unread, ""); }});
  CHECK(!R.ok());
  CHECK(R.output().empty());
  CHECK(Written == "(A B)\n");
}

TEST_CASE("A character may lie across the pieces that READ is given") {
  Options How = onEachEngine();
  How.Syntax = Notation::LittleMeta;
  Grammar G =
      valueOf(Grammar::fromText("(META 'S T) S: .(PRIN2 (READ)); FIN", How));
  std::string_view Unread = "(voilà !ڀ) ";
  auto NextByte = [&] {
    std::string Piece(Unread.substr(0, 1));
    Unread.remove_prefix(Piece.size());
    return Piece;
  };
  CHECK(G.run("", {.Read = NextByte}).output() == "(voilà ڀ)");
}
