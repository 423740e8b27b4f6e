//===- HostTest.cpp - Functions of the host program -----------------------===//

#include "Helpers.h"

using namespace metajit;
using namespace metajit::test;

TEST_CASE(".ASK decides, and .DO acts once the input is accepted") {
  Options How = onEachEngine();
  Strings Done;
  How.Tests["isType"] = [&](Arguments Items) {
    CHECK(Done.empty());
    return Items[0] == "int";
  };
  How.Actions["note"] = [&](Arguments Items) {
    Done.push_back(std::string(Items[0]) + ' ' + std::string(Items[1]));
  };
  Grammar G = load("S = $(.ID .DO(note, 'type', *0(0)) .ASK(isType, *)"
                   "    / .ID .DO(note, 'name', *)) ';';",
                   How);
  CHECK(!G.run("int x").ok());
  CHECK(Done.empty());
  CHECK(G.run("int x;", {.BuildOutput = GENERATE(true, false)}).ok());
  CHECK(Done == Strings{"type int", "name x"});
}

TEST_CASE("A host function that is not bound is a load error") {
  Options How = onEachEngine();
  How.Tests["isType"] = [](Arguments) { return true; };
  How.Actions["declare"] = [](Arguments) {};
  How.Actions["empty"] = nullptr;
  auto Errors = [&](const std::string &Rules) {
    return Grammar::fromText(metaS(Rules), How).error();
  };
  CHECK(mentions(Errors("S = .ASK(isTipe);"), "did you mean 'isType'?"));
  CHECK(mentions(Errors("S = .DO(declar);"), "did you mean 'declare'?"));
  CHECK(mentions(Errors("S = .ASK(declare);"), ":2:"));
  CHECK(mentions(Errors("S = .DO(empty);"), ":2:"));
  CHECK(!load("S = 'a';", How).withRules("S = .DO(other);"));
}

TEST_CASE("An exception from a callback reaches the caller") {
  // It owns memory, so that a sanitizer would see it leak.
  struct Thrown {
    std::vector<int> Payload = {1, 2, 3};
  };
  Options How = onEachEngine();
  How.Tests["test"] = [](Arguments Items) {
    return Items[0] == "ask" ? throw Thrown() : true;
  };
  How.Actions["act"] = [](Arguments Items) {
    if (Items[0] == "do")
      throw Thrown();
  };
  Grammar G = load("S = '(' S ')' / .ID .ASK(test, *0(0)) .DO(act, *0(0))"
                   " .PUT(*) / 'never';",
                   How);
  struct : Observer {
    void leave(const RuleCall &, bool) override { throw Thrown(); }
  } Thrower;

  Result R;
  CHECK_THROWS_AS(G.run("(((ask)))", R), Thrown);
  CHECK(!R.ok());
  CHECK_THROWS_AS(G.run("(((do)))", R), Thrown);
  CHECK(!R.ok());
  CHECK_THROWS_AS(G.run("((x))", R, {.Watcher = &Thrower}), Thrown);
  G.run("((fine))", R);
  CHECK(R.output() == "fine");
}

TEST_CASE("A callback may load and run grammars, its own among them") {
  Options How = onEachEngine();
  const Options Plain = How;
  std::optional<Grammar> Self;
  Strings Inner;
  How.Tests["nested"] = [&](Arguments Items) {
    return Self->run(Items[0]).ok();
  };
  How.Actions["other"] = [&](Arguments Items) {
    Inner.push_back(
        translate(load("S = .ID .PUT('<' * '>');", Plain), Items[0]));
  };
  Self = load("S = '-' .TEXT(.ANY*) .ASK(nested, *0(0)) .PUT(*)"
              "  / .ID .DO(other, *);",
              How);
  CHECK(translate(*Self, "---x") == "--x");
  CHECK(Inner == Strings{"<x>"});
  CHECK(!Self->run("---1").ok());
}

TEST_CASE("A grammar keeps its functions until its last user is gone") {
  auto Captured = std::make_shared<int>();
  std::weak_ptr<int> Alive = Captured;
  Options How = onEachEngine();
  How.Actions["act"] = [Held = std::move(Captured)](Arguments) { ++*Held; };
  std::optional<Grammar> G = load("S = .DO(act);", How);
  How.Actions.clear();
  CHECK(G->run("").ok());
  CHECK(*Alive.lock() == 1);
  G.reset();
  CHECK(Alive.expired());
}
