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
