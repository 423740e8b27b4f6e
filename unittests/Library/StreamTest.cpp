//===- StreamTest.cpp - Searches and streams, from C++ and C --------------===//

#include "Helpers.h"
#include "metajit/metajit_c.h"

#include <atomic>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

using namespace metajit;
using namespace metajit::test;

static Grammar expression(std::string_view Text, const Options &How) {
  return valueOf(Grammar::fromExpression(Text, How));
}

/// A stream that adds what it writes to \p Written.
static Stream writingTo(std::string &Written, const Grammar &G,
                        StreamMode Mode = StreamMode::Records) {
  return valueOf(Stream::open(
      G, {.Mode = Mode,
          .Write = [&Written](std::string_view Text) { Written += Text; }}));
}

TEST_CASE("The matches of a search may be kept, and know their places") {
  Grammar G = expression("key:Word '=' value:Int", onEachEngine());
  std::string Input = "\xEF\xBB\xBF"
                      "a=1" +
                      std::string(200000, '\n') + "é b=2 c=3";
  std::vector<Match> Found;
  auto KeepTwo = [&](const Match &M) {
    Found.push_back(M);
    return Found.size() < 2;
  };
  REQUIRE(G.search(Input, KeepTwo, {.BuildTree = true}).ok());
  REQUIRE(Found.size() == 2);
  CHECK(Found[0].start() == 3);
  CHECK(Found[0].location().Column == 1);
  CHECK(Found[0].tree().root()["key"].text() == "a");
  CHECK(Found[1].text() == "b=2");
  Node Value = Found[1].tree().root()["value"];
  CHECK(Value.start() == 200011);
  CHECK(Value.location().Line == 200001);
  CHECK(Value.location().Column == 5);

  Rewriter Edits(Found[1].tree());
  Edits.replace(Value, "two");
  CHECK(valueOf(Edits.apply()) == "b=two");
}

TEST_CASE("A search finds each match, wherever it lies in a block") {
  // In turn: a rare pair of bytes, sets, and an anchor after a run.
  auto [Pattern, Planted] = GENERATE(table<std::string, std::string>(
      {{"'QZ' [0-9]", "QZ7"},
       {"[A-C] [0-9] [x-zé]", "B4é"},
       {"[a-z]+ '@' [0-9]", "abcdefghijklmnopq@1"}}));
  Grammar G = expression(Pattern, onEachEngine());
  // Near misses of all three.
  const std::string Filler = " QZ B4 @1 éQ ";
  for (std::size_t Gap = 0; Gap < 150; ++Gap) {
    std::string Input;
    std::vector<std::size_t> Wanted, Found;
    for (std::size_t Round = 0; Round < 4; ++Round) {
      Input += std::string(Gap, ' ') + (Round % 2 ? Filler : "");
      Wanted.push_back(Input.size());
      Input += Planted;
    }
    auto Add = [&](const Match &M) {
      Found.push_back(M.start());
      return true;
    };
    REQUIRE(G.search(Input, Add).ok());
    REQUIRE(Found == Wanted);
  }
}

TEST_CASE("A bad byte is found, wherever it lies in a long input") {
  Grammar G = expression(".ANY*", onEachEngine());
  const std::string Piece = GENERATE("a", "é", "ab東");
  const std::string Bad = GENERATE("\x80", "\xE6\x9D");
  std::string Good;
  while (Good.size() < 4300)
    Good += Piece;
  REQUIRE(G.run(Good).ok());
  for (std::size_t At = 0; At <= Good.size(); At += Piece.size()) {
    Result Refused = G.run(std::string(Good).insert(At, Bad));
    REQUIRE(Refused.diagnostics().size() == 1);
    REQUIRE(Refused.diagnostics()[0].Offset == At);
  }
}

TEST_CASE("A detached match outlives its stream and its input") {
  Grammar G = load(".SKIP ([\\s] / Note)*; .KEEP Note; Note : '{' [^}]* '}';"
                   "S = key:.ID '=' value:.NUMBER ';' .PUT(value key);",
                   onEachEngine());
  const bool WithTree = GENERATE(false, true);
  std::vector<Match> Kept;
  {
    Stream Open = valueOf(Stream::open(
        G, {.Run = {.BuildTree = WithTree}, .OnMatch = [&](const Match &M) {
              Kept.push_back(M.detached());
              return true;
            }}));
    for (char C : std::string_view("a = 1;\n{é} b =\n 22; c = 3;"))
      REQUIRE(Open.feed({&C, 1}));
    REQUIRE(Open.finish());
  }
  REQUIRE(Kept.size() == 3);
  CHECK(Kept[1].text() == "b =\n 22;");
  CHECK(Kept[1].output() == "22b");
  CHECK(Kept[1].start() == 12);
  CHECK(Kept[1].location().Line == 2);
  CHECK(Kept[1].location().Column == 5);
  const Tree Parsed = Kept[1].tree();
  Kept.clear();
  REQUIRE(Parsed.empty() != WithTree);
  if (!WithTree)
    return;

  Node Value = Parsed.root()["value"];
  CHECK(Value.text() == "22");
  CHECK(Value.start() == 17);
  CHECK(Value.location().Line == 3);
  CHECK(Value.location().Column == 2);
  CHECK(Parsed.root().commentsBefore().first().value().text() == "{é}");
  Rewriter Edits(Parsed);
  Edits.replace(Value, "x");
  CHECK(valueOf(Edits.apply()) == "b =\n x;");
}

TEST_CASE("A replacement gives all of its text, or none") {
  Grammar G = expression("n:Int .PUT('<' n '>')", onEachEngine());
  CHECK(G.replace("a1 -2.").output() == "a<1> <-2>.");
  CHECK(G.replace("").ok());
  Result Bad = G.replace("1 \xFF");
  CHECK(Bad.status() == Status::Rejected);
  CHECK(Bad.output().empty());
  CHECK(mentions(Bad.diagnostics(), "<input>:1:3: error"));
}

TEST_CASE("A record is answered when more input cannot change it") {
  Grammar G =
      load("S = t:(.ID '+='? / 'é' / '<' q:.ID '>' .MATCH(q)) .PUT(t '|');",
           onEachEngine());
  std::string Written;
  Stream Open = writingTo(Written, G);
  auto Feed = [&](std::string_view Piece) {
    REQUIRE(Open.feed(Piece));
    return std::exchange(Written, {});
  };
  CHECK(Feed("a") == "");
  CHECK(Feed("b ") == "");
  CHECK(Feed("+") == "");
  CHECK(Feed("=") == "ab +=|");
  CHECK(Feed("c\xC3") == "");
  CHECK(Feed("\xA9") == "c|é|");
  CHECK(Feed("<xy>x") == "");
  CHECK(Feed("y") == "<xy>xy|");
  CHECK(Open.finish("d"));
  CHECK(Written == "d|");
  CHECK(Open.matches() == 5);
  CHECK(!Open.feed("e"));
}

TEST_CASE("An error lies after skipped text that comes in a later piece") {
  // No text can mend a record that has come to the test, or to the division.
  std::string Fault = GENERATE(".EQ(A, 1)", ".CGEN(A, 1 / A) .PUT(A)");
  auto [Input, Offset] = GENERATE(table<std::string, std::size_t>(
      {{"a  b\n", 3}, {"a \n\n b\n", 5}, {"a <x\ny> b\n", 8}, {"c\nb\n", 2}}));
  Grammar G = load(".SKIP ([ \\n] / '<' [^>]* '>')*; S = T " + Fault +
                       "; T : 'a' / [c] [\\n];",
                   onEachEngine());
  std::size_t PieceSize = GENERATE(1, 100);
  std::string Written;
  Stream Records = writingTo(Written, G);
  for (std::size_t At = 0; At < Input.size(); At += PieceSize)
    Records.feed(Input.substr(At, PieceSize));
  CHECK(Records.status() == Status::Rejected);
  CHECK(Records.diagnostics().at(0).Offset == Offset);
}

TEST_CASE("An error at the end of a stream is shown on its last line of text") {
  Grammar G =
      load(GENERATE("S = 'a' 'b';", "S = 'a' .EQ(A, 1);"), onEachEngine());
  std::string Written;
  Stream Records = writingTo(Written, G);
  for (std::string_view Piece : {"a", " \n", "\n"})
    CHECK(Records.feed(Piece));
  REQUIRE(!Records.finish());
  CHECK(Records.diagnostics().at(0).Offset == 1);
}

TEST_CASE("The work is linear when a long record comes a byte at a time") {
  Options How = onEachEngine();
  std::size_t Rounds = 0;
  How.Tests["count"] = [&](Arguments) { return ++Rounds > 0; };
  Grammar G = load("S = ('a' .ASK(count))* ';' .PUT('done');", How);
  std::string Written;
  Stream Open =
      writingTo(Written, G, GENERATE(StreamMode::Records, StreamMode::Search));
  constexpr std::size_t Size = 100000;
  for (std::size_t I = 0; I < Size; ++I)
    Open.feed("a");
  Open.feed(";");
  Open.flush();
  CHECK(Written == "done");
  CHECK(Rounds >= Size);
  CHECK(Rounds < 10 * Size);
}

TEST_CASE("Where an action fails does not depend on how a search is fed") {
  // In turn, the start of a match and its anchor rule out the first `b`. So the
  // stack, which is empty, is first read after the second.
  auto [Rest, Input] = GENERATE(table<std::string, std::string>(
      {{"'aa'", "bccccccccc;baa;"}, {"[a-z]* '@@'", "bccccccccc;baa@@;"}}));
  Grammar G = load(".SKIP; S = [a-b] .PUT(*1(0)) .EQ(A, 0) " + Rest + ";",
                   onEachEngine());
  std::size_t PieceSize = GENERATE(1, 100);
  std::string Written;
  Stream Open = writingTo(Written, G, StreamMode::Search);
  for (std::size_t At = 0; At < Input.size(); At += PieceSize) {
    Open.feed(Input.substr(At, PieceSize));
    Open.flush();
  }
  Open.finish();
  CHECK(Open.status() == Status::Rejected);
  CHECK(Open.diagnostics().at(0).Offset == 12);
}

TEST_CASE("The host acts once on each record, before it is asked of the next") {
  Options How = onEachEngine();
  std::string Known;
  How.Actions["learn"] = [&](Arguments Items) { Known += Items[0]; };
  How.Tests["knows"] = [&](Arguments Items) {
    return Known.find(Items[0]) != Known.npos;
  };
  Grammar G =
      load("S = '+' n:.ID .DO(learn, n) ';' / n:.ID .ASK(knows, n) ';';", How);
  Stream Open = valueOf(Stream::open(G, {}));
  CHECK(Open.feed("+a; a; +b"));
  CHECK(Known == "a");
  CHECK(Open.feed("c; bc; +d"));
  CHECK(!Open.finish());
  CHECK(Known == "abc");
  CHECK(Open.matches() == 4);
}

TEST_CASE("A stream ends when it is cancelled, or its callback throws") {
  Grammar G = expression("Int", onEachEngine());
  std::atomic<bool> Cancel = true;
  CHECK(G.search("1 2", {}, {.Cancel = &Cancel}).status() == Status::Cancelled);

  Stream Open = valueOf(Stream::open(
      G, {.Mode = StreamMode::Search, .OnMatch = [](const Match &) -> bool {
            throw std::range_error("");
          }}));
  CHECK_THROWS_AS(Open.feed("1 2"), std::range_error);
  CHECK(Open.status() == Status::Cancelled);
  CHECK(!Open.feed("3 "));
  CHECK(G.run("4").ok());
}

TEST_CASE("Lines may come in pieces") {
  Grammar G = expression("t:(Int ' '*) !.ANY .PUT('<' t '>')", onEachEngine());
  std::string Written, Errors;
  Stream Open = valueOf(
      Stream::open(G, {.Mode = StreamMode::Replace,
                       .Write = [&](std::string_view Text) { Written += Text; },
                       .Lines = true,
                       .OnBadLine =
                           [&](Status, const Diagnostics &All) {
                             Errors += std::to_string(All[0].Line) + ' ';
                           }}));
  for (char C : std::string_view("1 2 \r\n3\xFF 4\né5"))
    REQUIRE(Open.feed({&C, 1}));
  CHECK(Open.finish());
  CHECK(Written == "1 <2 >\r\n3\xFF 4\né<5>");
  CHECK(Errors == "2 ");
  CHECK(mentions(Stream::open(G, {.Lines = true}).error(), "Lines is only"));
}

TEST_CASE("C can search, replace and feed a stream") {
  metajit_options *How = metajit_options_new();
  metajit_options_set_engine(How, metajit_engine(onEachEngine().Use));
  metajit_grammar *G = metajit_grammar_from_expression(
      metajit_string("n:Int ';' .PUT(n n)"), How, nullptr, nullptr);
  REQUIRE(G);
  auto Collect = [](void *Data, const metajit_match *M) {
    metajit_text Output = metajit_match_output(M);
    size_t Line = 0, Column = 0;
    metajit_match_location(M, &Line, &Column);
    *static_cast<std::string *>(Data) +=
        std::string(Output.data, Output.size) + '@' +
        std::to_string(metajit_match_start(M)) + ',' + std::to_string(Line) +
        ' ';
    return metajit_match_text(M).data[0] == '9' ? METAJIT_ABORT : METAJIT_YES;
  };

  std::string Seen;
  metajit_result *R = metajit_result_new();
  CHECK(metajit_grammar_search(G, metajit_string("a1;\n2;"), Collect, &Seen, R,
                               nullptr) == METAJIT_ACCEPTED);
  CHECK(Seen == "11@1,1 22@4,2 ");
  metajit_grammar_replace(G, metajit_string("a1;b"), R, nullptr);
  metajit_text Output = metajit_result_output(R);
  CHECK(std::string_view(Output.data, Output.size) == "a11b");

  Seen.clear();
  metajit_stream_options Asked{.data = &Seen, .on_match = Collect};
  metajit_stream *S = metajit_stream_new(G, &Asked, nullptr);
  CHECK(metajit_stream_feed(S, metajit_string("1;2"), true));
  CHECK(metajit_stream_flush(S));
  CHECK(Seen == "11@0,1 ");
  CHECK(metajit_stream_finish(S, metajit_string(";9;")) == METAJIT_FAILED);
  CHECK(metajit_stream_matches(S) == 3);
  CHECK(metajit_diagnostics_count(metajit_stream_diagnostics(S)) == 1);

  metajit_stream_free(S);
  metajit_result_free(R);
  metajit_grammar_free(G);
  metajit_options_free(How);
}
