//===- LittleMetaTest.cpp - Little META inside a host program -------------===//

#include "Helpers.h"

#include <thread>

using namespace metajit;
using namespace metajit::test;

static Grammar loadBlock(const std::string &Rules) {
  Options How = onEachEngine();
  How.Syntax = Notation::LittleMeta;
  return valueOf(Grammar::fromText("(META 'S T) " + Rules + " FIN", How));
}

TEST_CASE("READ takes its text in pieces, after the prompt is written") {
  Grammar G = loadBlock(R"(S: =>("? ") .(PRINT (LIST (READ) (READ)));)");
  std::string_view Answer = "(AB . \"c\"\"d\") % two\n-12";
  std::string Written;
  Result R =
      G.run("", {.Write = [&](std::string_view Text) { Written += Text; },
                 .Read =
                     [&] {
                       CHECK(Written == "? ");
                       std::string Piece(Answer.substr(0, 1));
                       Answer.remove_prefix(Piece.size());
                       return Piece;
                     }});
  CHECK(R.ok());
  CHECK(Written == "? ((AB . \"c\"\"d\") -12)\n");
}

TEST_CASE("Threads share the constants of LISP, and none of its state",
          "[threads]") {
  Grammar G = loadBlock(R"(
    .(SETQ KEPT '(A "b"));
    S: ID .(SETQ KEPT (CONS #1 KEPT))
       .(PROG (N) (SETQ N 20000)
         AGAIN (REVERSE KEPT) (OR (ZEROP (SETQ N (SUB1 N))) (GO AGAIN)))
       =>(KEPT, $1);)");
  Strings Names{"W", "X", "Y", "Z"}, Outputs(Names.size());
  {
    std::vector<std::jthread> Threads;
    for (std::size_t I = 0; I < Names.size(); ++I)
      Threads.emplace_back([&, I] { Outputs[I] = translate(G, Names[I]); });
  }
  for (std::size_t I = 0; I < Names.size(); ++I)
    CHECK(Outputs[I] == '(' + Names[I] + " A b)G0001");
}
