//===- ErrorsTest.cpp - Errors as data, and completion --------------------===//

#include "Helpers.h"

using namespace metajit;
using namespace metajit::test;

static const char Queries[] = R"(
  .WORD [a-z];
  S      = "select"i Column $(',' Column) From? ';' .DO(done);
  From   = "from"i Table;
  Column = Name / '(' Column ')' / Date;
  Date "a date" = 'today' / 'date' .STRING;
  Table  : [a-z]+;
  Name   : !('today' / 'date') [a-z]+;)";

static Grammar loadQueries(int &NumDone) {
  Options How = onEachEngine();
  How.Actions["done"] = [&NumDone](Arguments) { ++NumDone; };
  return load(Queries, How);
}

static Strings spellings(const std::vector<ExpectedItem> &Items) {
  Strings All;
  for (const ExpectedItem &Item : Items)
    All.push_back(Item.Spelling);
  return All;
}

TEST_CASE("A syntax error has its range, what was found and all that fits") {
  int NumDone = 0;
  Result R = loadQueries(NumDone).run("\xEF\xBB\xBFselect a, 12x;");
  REQUIRE(R.diagnostics().size() == 1);
  const Diagnostic &D = R.diagnostics()[0];
  CHECK(D.Kind == DiagnosticKind::Syntax);
  CHECK(std::tuple(D.Offset, D.Length, D.Column) == std::tuple(13U, 3U, 11U));
  CHECK(D.Found == "12x");
  CHECK(D.ExpectedItems ==
        std::vector<ExpectedItem>{{ExpectedItem::Token, "Name", "Name"},
                                  {ExpectedItem::Literal, "(", "'('"},
                                  {ExpectedItem::Rule, "a date", "a date"},
                                  {ExpectedItem::Literal, "today", "'today'"},
                                  {ExpectedItem::Literal, "date", "'date'"}});
}

TEST_CASE("A list that a message sums up is whole in its data") {
  std::string Words = "'w0'";
  for (int I = 1; I < 500; ++I)
    Words += " / 'w" + std::to_string(I) + "!'";
  Result R = load("S = Word; Word = " + Words + ';', onEachEngine()).run("?");
  CHECK(R.diagnostics().at(0).Message == "expected S, found '?'");
  CHECK(R.diagnostics().at(0).ExpectedItems.size() == 500);
}

TEST_CASE("Each error has its kind, and names no option") {
  auto KindOf = [](const Diagnostics &All) {
    CHECK(!mentions(All, " --"));
    return All.at(0).Kind;
  };
  Grammar G =
      load("S = .NUMBER .CGEN(A, 1 / *) / 'no' .ERROR('no');", onEachEngine());
  CHECK(KindOf(G.run("0").diagnostics()) == DiagnosticKind::Action);
  CHECK(KindOf(G.run("no").diagnostics()) == DiagnosticKind::Syntax);
  CHECK(KindOf(G.run("\xFF").diagnostics()) == DiagnosticKind::Encoding);
  CHECK(KindOf(Grammar::fromText("S").error()) == DiagnosticKind::Grammar);
  CHECK(KindOf(load("S = 'a'; T = 'b';", {}).warnings()) ==
        DiagnosticKind::Grammar);
  using namespace std::string_view_literals;
  CHECK(KindOf(Decoder::open("")
                   ->decode("s\0o\0m\0e\0 \0t\0e\0x\0t\0"sv, true)
                   .error()) == DiagnosticKind::Encoding);
}

TEST_CASE("Completion gives the range to replace, and the open rules") {
  int NumDone = 0;
  Grammar G = loadQueries(NumDone);
  using Rules = std::vector<Completion::OpenRule>;

  Completion Table = G.complete("select a FROM us");
  CHECK(std::pair(Table.Offset, Table.Length) ==
        std::pair<size_t, size_t>(14, 2));
  CHECK(spellings(Table.Items) == Strings{"Table"});
  CHECK(Table.Rules == Rules{{"S", 0}, {"From", 9}, {"Table", 14}});
  CHECK(!Table.isOpen("Column"));

  Completion Nested = G.complete("select a, ((b ");
  CHECK(std::pair(Nested.Offset, Nested.Length) ==
        std::pair<size_t, size_t>(14, 0));
  CHECK(spellings(Nested.Items) == Strings{"')'"});
  CHECK(Nested.Rules == Rules{{"S", 0}, {"Column", 10}, {"Column", 11}});

  CHECK(spellings(G.complete("SEL").Items) == Strings{"'select'"});
  CHECK(spellings(G.complete("select to").Items) ==
        Strings{"'today'", "Name", "a date"});

  // A finished input has nothing to offer, and is not acted on.
  Completion Whole = G.complete("select a;");
  CHECK((Whole.Items.empty() && Whole.Errors.empty()));
  CHECK(NumDone == 0);

  Completion Wrong = G.complete("select , a fr", {.Name = "query"});
  CHECK(Wrong.Items.empty());
  CHECK(mentions(Wrong.Errors, "query:1:8: error: expected"));
}

TEST_CASE("Completion keeps to the limits") {
  Options How = onEachEngine();
  How.Limit.MaxDepth = 50;
  Grammar G = load("S = '(' S ')' / 'x';", How);
  CHECK(G.complete(std::string(10, '(')).Rules.size() == 11);
  CHECK(G.complete(std::string(500, '(')).Errors.at(0).Kind ==
        DiagnosticKind::DepthLimit);
  CHECK(G.complete("(\xFF").Errors.at(0).Kind == DiagnosticKind::Encoding);
}
