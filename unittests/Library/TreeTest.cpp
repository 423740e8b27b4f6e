//===- TreeTest.cpp - Trees and visitors ----------------------------------===//

#include "Helpers.h"

using namespace metajit;
using namespace metajit::test;

static Grammar pairs() {
  return load("S = $Pair; Pair = .ID '=' (List / Int); List = '[' $Int ']';"
              "Int : [0-9]+;",
              onEachEngine());
}

TEST_CASE("A node has a name, a span, a place and children") {
  // The tree outlives both its result and its grammar.
  Tree T = pairs().run(" a = 1\r\nbc = [] ", {.BuildTree = true}).tree();
  REQUIRE(T.size() == 7);
  Node::Range Pairs = T.root().children();
  REQUIRE(std::ranges::distance(Pairs) == 2);
  Node Second = *std::ranges::next(Pairs.begin());
  CHECK(Second.name() == "Pair");
  CHECK(Second.text() == "bc = []");
  CHECK(Second.start() == 8);
  CHECK(Second.end() == 15);

  std::vector<Node> Parts(Second.children().begin(), Second.children().end());
  REQUIRE(Parts.size() == 2);
  CHECK(Parts[0].isLeaf());
  CHECK(!Parts[1].isLeaf());
  CHECK(Parts[1].children().empty());
  CHECK(Parts[1].location().Line == 2);
  CHECK(Parts[1].location().Column == 6);
  CHECK_THROWS_AS(Tree().root(), std::logic_error);
}

TEST_CASE("A tree that was copied is not changed by the next run") {
  Grammar G = pairs();
  Result R = G.run("a = 1", {.BuildTree = true});
  Tree Kept = R.tree();
  G.run("b = [2 3] c = 4", R, {.BuildTree = true});
  CHECK(Kept.size() == 4);
  CHECK(Kept.root().text() == "a = 1");
  CHECK(R.tree().size() == 9);
}

TEST_CASE("A visitor calls the functions for the names that it has") {
  Grammar G = pairs();
  std::string Seen;
  Visitor V = valueOf(Visitor::create(
      G, {{"Pair", {.Enter = [](Node N) { return N.text()[0] != 'x'; }}},
          {"List",
           {.Enter = [&](Node) { return Seen += '<', true; },
            .Leave = [&](Node) { Seen += '>'; }}},
          {"Int", {.Leave = [&](Node N) { Seen += N.text(); }}},
          {"ID", {.Leave = [&](Node N) {
             if (N.text() == "stop")
               throw std::range_error("from the visitor");
           }}}}));
  V.visit(G.run("a = 1 x = [9] b = [2 3]", {.BuildTree = true}).tree());
  V.visit(Tree());
  CHECK(Seen == "1<23>");

  Grammar Later = valueOf(G.withRules("S = Added; Added = List;"));
  V.visit(Later.run("[4]", {.BuildTree = true}).tree());
  CHECK(Seen == "1<23><4>");
  CHECK_THROWS_AS(V.visit(G.run("stop = 1", {.BuildTree = true}).tree()),
                  std::range_error);
}

TEST_CASE("A visitor refuses each name that the grammar lacks") {
  auto V = Visitor::create(pairs(), {{"Lisp", {}}, {"S", {}}, {"\x1B", {}}});
  REQUIRE(V.error().size() == 2);
  CHECK(V.error()[1].Message ==
        "there is no rule 'Lisp' to visit; did you mean 'List'?");
  CHECK(!mentions(V.error(), "\x1B"));
}

static Grammar calls(Options How = onEachEngine()) {
  return load(".SKIP ([ \\n] / Note)*; .KEEP Note; Note : '{' [^}]* '}';"
              "S = (calls:Call)*;"
              "Call = name:.ID '(' (args:_Arg (',' args:_Arg)*)? ')' Mark;"
              "_Arg = Call / .NUMBER; Mark = '!'?;",
              How);
}

static Tree treeOf(const Grammar &G, std::string_view Input) {
  Result R = G.run(Input, {.BuildTree = true});
  REQUIRE(format(R.diagnostics()).empty());
  return R.tree();
}

static Strings textsOf(Node::Range Nodes) {
  Strings Texts;
  for (Node N : Nodes)
    Texts.emplace_back(N.text());
  return Texts;
}

TEST_CASE("A child is found by field, by name or by index") {
  static_assert(std::ranges::forward_range<Node::Range> && sizeof(Node) <= 16);
  Tree T = treeOf(calls(), "f(1, g(),\n 23)!");
  Node F = T.root()[0];
  CHECK(F.field() == "calls");
  CHECK(F.childCount() == 5);
  CHECK(F["name"].text() == "f");
  CHECK(F.child("args")->text() == "1");
  CHECK(F.childNamed("Call") == F.child(2));
  CHECK(F[4].field().empty());
  CHECK(textsOf(F.children("args")) == Strings{"1", "g()", "23"});
  CHECK(F[2].children("args").empty());
  CHECK(!F.child("Call"));
  CHECK(!F.childNamed("args"));
  CHECK(!F.child(5));
  CHECK_THROWS_WITH(F["nane"], "the node 'Call' at 1:1 has no child with the "
                               "field 'nane'; did you mean 'name'?");
  CHECK_THROWS_AS(F[5], std::out_of_range);
  CHECK(F.endLocation().Line == 2);
  CHECK(F.endLocation().Column == 6);

  REQUIRE(F.fields().size() == 2);
  CHECK(F.fields()[0].Name == "name");
  CHECK(!F.fields()[0].IsList);
  CHECK(F.fields()[1].IsList);
}

TEST_CASE("Descendants and parents have the spans that children have") {
  Grammar G = calls();
  Result R = G.run("a(b(c(1), 2)) d()", {.BuildTree = true});
  Node Root = R.tree().root();
  CHECK(textsOf(Root.descendants("Call")) ==
        Strings{"a(b(c(1), 2))", "b(c(1), 2)", "c(1)", "d()"});
  CHECK(textsOf(Root[0].descendants("ID")) == Strings{"a", "b", "c"});
  CHECK(Root[1].descendants("Call").empty());
  CHECK(std::ranges::distance(Root.descendants()) + 1 ==
        static_cast<std::ptrdiff_t>(R.tree().size()));
  CHECK(Root.descendants("NUMBER").first()->parent()->text() == "c(1)");
  CHECK(!Root.parent());

  // The index of parents is made anew, and the empty Mark stays in its Call.
  G.run("e()   f()", R, {.BuildTree = true});
  Root = R.tree().root();
  Node Mark = *Root.descendants("Mark").begin();
  CHECK(Mark.start() == 3);
  CHECK(Mark.parent() == Root[0]);
  CHECK(Root[1]["name"].parent() == Root[1]);
}

TEST_CASE("Kinds are numbered as the options list them") {
  enum : std::uint8_t { Number, Call };
  Options How = onEachEngine();
  How.Kinds = {"NUMBER", "Call"};
  Tree T = treeOf(valueOf(calls(How).withRules("Added = Mark;")), "f(1)");
  CHECK(T.root()[0].kind() == Call);
  CHECK(T.root()[0]["args"].kind() == Number);
  CHECK(T.root().kind() > Call);
  CHECK(T.root().kind() != T.root()[0]["name"].kind());

  How.Kinds = {"Iten", "S", "S"};
  auto Refused = Grammar::fromText(metaS("S = Item; Item = 'a';"), How);
  CHECK(
      mentions(Refused.error(), "no node has that name; did you mean 'Item'"));
  CHECK(mentions(Refused.error(), "'S' twice"));
}

TEST_CASE("The comments before a node reach back to the last token") {
  Tree T = treeOf(calls(), "{a} {b}\nf( {c} ) {d} g({e}1) h() {f}");
  CHECK(textsOf(T.comments()) ==
        Strings{"{a}", "{b}", "{c}", "{d}", "{e}", "{f}"});
  CHECK(textsOf(T.root()[0].commentsBefore()) == Strings{"{a}", "{b}"});
  CHECK(textsOf(T.root()[1].commentsBefore()) == Strings{"{d}"});
  CHECK(T.root()[2].commentsBefore().empty());
  CHECK(T.comments().first()->name() == "Note");
  CHECK(!T.comments().first()->parent());
  CHECK(Tree().comments().empty());
}

TEST_CASE("A walk takes any function, and stays below where it starts") {
  Tree T = treeOf(calls(), "a(b(1), 2) c(3)");
  std::string Seen;
  T.root()[0].walk([](Node N) { return N.text() != "b(1)"; },
                   [&](Node N) { Seen += N.name().front(); });
  CHECK(Seen == "ICNMC");

  std::size_t Count = 0;
  auto Tally = [&](Node) { ++Count; };
  std::function<bool(Node)> Empty;
  T.walk(Tally);
  T.walk(Empty, Tally);
  T.walk(nullptr, Tally);
  CHECK(Count == 3 * T.size());
}

TEST_CASE("A fold makes values from the leaves up, at any depth") {
  Grammar G = load("?S = left:S '-' right:_A / _A; _A = .NUMBER / '(' S ')';",
                   onEachEngine());
  using Boxed = std::unique_ptr<int>;
  auto Evaluate = [](Node N, Node::Values<Boxed> Of) {
    if (Of.empty())
      return std::make_unique<int>(std::stoi(std::string(N.text())));
    *Of["left"] -= *Of[1];
    return std::move(Of["left"]);
  };
  Tree T = treeOf(G, "20 - (5 - 1) - 2");
  CHECK(*T.root().fold<Boxed>(Evaluate) == 14);
  CHECK(*T.root()["left"].fold<Boxed>(Evaluate) == 16);
  CHECK(T.root().fold<bool>([](Node N, Node::Values<bool> Of) {
    return N.text() == "5" || std::ranges::count(Of, true) > 0;
  }));
  CHECK_THROWS_AS(T.root().fold<int>([](Node, auto Of) { return Of["left"]; }),
                  std::out_of_range);

  std::string Long = "0";
  for (int I = 0; I < 200'000; ++I)
    Long += "-1";
  CHECK(*treeOf(G, Long).root().fold<Boxed>(Evaluate) == -200'000);
}

TEST_CASE("A rewriter changes its nodes and nothing else") {
  Tree T = treeOf(calls(), "\xEF\xBB\xBF f( 1 ,\n{old}g())h() ");
  Node F = T.root()[0], G = F[2];
  Rewriter Edits(T);
  CHECK(*Edits.apply() == "\xEF\xBB\xBF f( 1 ,\n{old}g())h() ");

  // Insertions at one offset nest, whatever the order of the calls.
  Edits.insertBefore(T.root()[1], "+");
  Edits.insertAfter(F, ">");
  Edits.insertAfter(F, "?");
  Edits.insertAfter(F[3], ")");
  Edits.replace(F[3], "!");
  Edits.replace(F["name"], "first");
  Edits.insertBefore(F["name"], "(");
  Edits.insertBefore(F, "<");
  Edits.remove(F["args"]);
  Edits.insertBefore(G, "-");
  Edits.replace(*G.commentsBefore().first(), "{new}");
  CHECK(*Edits.apply() == "\xEF\xBB\xBF <(first(  ,\n{new}-g())!)>?+h() ");
}

TEST_CASE("A rewriter refuses edits that overlap") {
  Grammar G = calls();
  Tree T = treeOf(G, "e()\nf({c} 1)");
  Node F = T.root()[1];
  auto Beside = [&](auto Edit) {
    Rewriter Edits(T);
    Edit(Edits);
    Edits.replace(F, "x");
    return format(Edits.apply("in").error());
  };
  CHECK(Beside([&](Rewriter &R) { R.remove(F["args"]); }) ==
        "in:2:7: error: this edit overlaps another\nf({c} 1)\n      ^\n"
        "in:2:1: note: the other replaces this text\nf({c} 1)\n^~~~~~~~\n");
  CHECK(!Beside([&](Rewriter &R) { R.remove(F); }).empty());
  CHECK(!Beside([&](Rewriter &R) { R.insertBefore(F[0], "y"); }).empty());
  CHECK(!Beside([&](Rewriter &R) { R.insertAfter(F[2], "y"); }).empty());
  CHECK(!Beside([&](Rewriter &R) { R.remove(*T.comments().begin()); }).empty());
  CHECK(Beside([&](Rewriter &R) { R.insertAfter(F, "y"); }).empty());

  CHECK_THROWS_AS(Rewriter(treeOf(G, "g()")).remove(F), std::invalid_argument);
  CHECK_THROWS_AS(Rewriter(Tree()), std::logic_error);
}

TEST_CASE("JSON is written in pieces, for any node") {
  std::string Input;
  for (int I = 0; I < 10'000; ++I)
    Input += "f(1){c}";
  Tree T = treeOf(calls(), Input);
  std::string Text;
  std::size_t Largest = 0;
  TextSink Append = [&](std::string_view Part) {
    Text += Part;
    Largest = std::max(Largest, Part.size());
  };
  writeFields(T.root()[1], Append);
  writeJson(T.root()[1]["name"], Append);
  CHECK(Text == R"({"name":"f","args":["1"]})"
                R"({"rule":"ID","field":"name","start":7,"end":8,"text":"f"})");
  writeJson(T.root(), Append);
  CHECK(Text.ends_with(R"("start":69997,"end":70000,"text":"{c}"}]})"));
  CHECK(Largest * 20 < Text.size());
}

TEST_CASE("A byte order mark is skipped unless the run says not to") {
  Grammar G = load("S = All; All : .ANY*;", onEachEngine());
  RunOptions How{.BuildTree = true};
  CHECK(G.run("\uFEFFa", How).tree().root().text() == "a");
  How.SkipByteOrderMark = false;
  CHECK(G.run("\uFEFFa", How).tree().root().text() == "\uFEFFa");
}
