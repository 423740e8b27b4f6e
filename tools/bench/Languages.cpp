//===- Languages.cpp - Our speed on the grammars of real languages --------===//

#include "Compare.h"
#include "Generate.h"

using namespace bench;
using namespace metajit;

Report bench::parseDuckDb(const Setup &S) {
  std::optional<Language> Sql = S.Files.duckDb();
  if (!Sql)
    return leftOut("DuckDB's SQL", DuckDbFiles);
  auto Ours = std::make_shared<Parser>(Sql->Grammar, Goal::CollapsedTree);
  std::vector<Entrant> Field{ours(Sql->Grammar, Goal::Check, ", checking"),
                             ours(Ours, ", to a tree"),
                             {"libpg_query", [](const std::string &Text) {
                                return peers::countSqlStatementsInPieces(
                                           Text) >= 0;
                              }}};

  const std::string &Text = Sql->Text.Files[0].Text;
  // The last child is the end of the input.
  if (std::ranges::distance(Ours->accept(Text).tree().root().children()) - 1 !=
      peers::countSqlStatementsInPieces(Text))
    fail("our tree and libpg_query differ in the number of statements");

  Report R{{compare(S, "Parsing DuckDB's SQL", Field, Sql->Text)}};
  const auto &Rows = R.Comparisons[0].Rows;
  R.add(ratio("Checking with duckdb.peg", Rows[0], Rows[2], atLeast(2)));
  R.add(
      ratio("A collapsed tree with duckdb.peg", Rows[1], Rows[2], atLeast(1)));
  R.addHeadline("Checking SQL with DuckDB's grammar", {0, 2});
  R.addHeadline("That SQL to a collapsed tree", {1, 2});
  return R;
}

Report bench::parseJava(const Setup &S) {
  std::optional<Language> Java = S.Files.java();
  if (!Java)
    return leftOut("Java", JavaFiles);
  Path Library = fetched("tree-sitter-java/tree_sitter_java/_binding.abi3.so");
  if (!std::filesystem::exists(Library))
    return leftOut("Java", "tree-sitter's Java grammar");
  peers::TreeSitter Peer = peers::treeSitterJava(Library);

  auto Ours = std::make_shared<Parser>(Java->Grammar, Goal::CollapsedTree);
  for (const Input &In : Java->Text.Files) {
    const Tree &Parsed = Ours->accept(In.Text).tree();
    for (auto [Rule, Type] :
         {std::pair("ConstructorDeclaration", "constructor_declaration"),
          std::pair("CatchClause", "catch_clause")})
      if (countNodes(Parsed, Rule) != Peer.Count(In.Text, Type))
        fail("our tree of " + In.Name + " differs from tree-sitter's");
  }

  Report R{{compare(S, "Java to a tree",
                    {ours(Ours), {"tree-sitter", Peer.Accepts}}, Java->Text)}};
  const auto &Rows = R.Comparisons[0].Rows;
  R.add(ratio("A collapsed tree with java8.peg", Rows[0], Rows[1], atLeast(8)));
  R.addHeadline("Java to a collapsed tree", {0, 1});
  return R;
}

Report bench::parseLua(const Setup &S) {
  std::optional<Language> Lua = lua();
  if (!Lua)
    return leftOut("Lua", "the package nmap-common");
  Report R{{compare(S, "Lua to a tree",
                    {ours(Lua->Grammar, Goal::Tree),
                     {"luaL_loadbuffer", peers::luaCompiler()}},
                    Lua->Text)}};
  const auto &Rows = R.Comparisons[0].Rows;
  R.add(ratio("A syntax tree with lua.ms", Rows[0], Rows[1], atLeast(3)));
  R.addHeadline("Lua to its syntax tree", {0, 1});
  return R;
}

Report bench::recurseMutually(const Setup &S) {
  Path Recursive = ownFile("recursive.ms"), Loops = ownFile("loops.ms");
  Input In("generated statements", generate::assignments(GeneratedSize));
  auto First = std::make_shared<Parser>(Recursive, Goal::Tree),
       Second = std::make_shared<Parser>(Loops, Goal::Tree);
  const Tree &One = First->accept(In.Text).tree(),
             &Other = Second->accept(In.Text).tree();
  for (const char *Name : {"Statement", "Call", "Index", "Member", "Name"})
    if (countNodes(One, Name) != countNodes(Other, Name))
      fail(std::string("the two trees differ in their nodes of ") + Name);

  Report R{{compare(S, "Mutual left recursion",
                    {ours(Recursive, Goal::Check, ", checking"),
                     ours(Loops, Goal::Check, ", checking"),
                     ours(First, ", to a tree"), ours(Second, ", to a tree")},
                    {&In, 1})}};
  std::vector<Comparison::Row> Rows = R.Comparisons[0].Rows;
  Rows[1].Name = Rows[3].Name = "loops";
  R.add(ratio("Checking by mutual left recursion", Rows[0], Rows[1],
              atLeast(0.6)));
  R.add(ratio("A tree by mutual left recursion", Rows[2], Rows[3], {}));
  return R;
}
