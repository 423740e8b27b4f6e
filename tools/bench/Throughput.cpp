//===- Throughput.cpp - Our speed against that of the peers ---------------===//

#include "Benchmarks.h"
#include "Compare.h"
#include "Generate.h"

#include <algorithm>

using namespace bench;
using namespace metajit;

/// A peer that checked less than we do would have less work.
static void requireStrictJson(const std::vector<Entrant> &Field) {
  for (const Entrant &E : Field) {
    if (!E.Accepts(R"( {"é🙂\u00e9\n": [-0.5e+3, true, false, null, {}]} )"))
      fail(E.Name + " rejects good JSON");
    for (const char *Bad : {"[\"\xC0\x80\"]", "[\"\xED\xA0\x80\"]", "[\"\t\"]",
                            R"(["\x"])", "[01]", "[1.]", "[1,]", "{\"a\"}"})
      if (E.Accepts(Bad))
        fail(E.Name + " accepts bad JSON");
  }
}

Report bench::checkJson(const Setup &S) {
  std::vector<Path> Grammars = S.Files.jsonGrammars();
  std::vector<Entrant> Field;
  for (const Path &Grammar : Grammars)
    Field.push_back(ours(Grammar, Goal::Check));
  Field.insert(Field.end(), {{"PEGTL", peers::pegtl()},
                             {"simdjson", peers::simdjsonDom()},
                             {"RapidJSON", peers::rapidJsonReader()},
                             {"PCRE2's JIT", peers::pcre2()},
                             {"LPeg", peers::lpeg()},
                             {"peg(1)", peers::peg()}});
  requireStrictJson(Field);

  std::vector<Input> Inputs = S.Files.json();
  Inputs.emplace_back("short numbers", generate::shortNumbers(GeneratedSize));
  Inputs.emplace_back("short strings", generate::shortStrings(GeneratedSize));
  Report R{{compare(S, "Checking JSON", Field, Inputs)}};
  const auto &Rows = R.Comparisons[0].Rows;
  const auto &Pegtl = Rows[Grammars.size()], &Simd = Rows[Grammars.size() + 1];
  for (std::size_t I = 0; I < Grammars.size(); ++I) {
    std::string Work = "Checking with " + Grammars[I].filename().string();
    R.add(ratio(Work, Rows[I], Pegtl, atLeast(2)));
    std::vector<double> Ratios;
    for (std::size_t File = 0; File < Pegtl.Rates.size(); ++File)
      Ratios.push_back(Rows[I].Rates[File] / Pegtl.Rates[File]);
    auto Worst = std::ranges::min_element(Ratios);
    R.add({Work + ", against PEGTL, at worst", *Worst, "×", atLeast(1.5),
           R.Comparisons[0].Inputs[Worst - Ratios.begin()]});
    R.add(ratio(Work, Rows[I], Simd, std::nullopt));
  }
  // The last of our grammars is json.ms, and the peers follow it.
  const std::size_t Shipped = Grammars.size() - 1;
  R.addHeadline("Checking JSON", {Shipped, Shipped + 1, Shipped + 2});
  R.Details = R.Comparisons;
  return R;
}

Report bench::buildJsonTree(const Setup &S) {
  std::vector<Input> Inputs = S.Files.json();
  std::vector<Path> Grammars = S.Files.jsonGrammars();
  std::vector<Entrant> Field;
  for (const Path &Grammar : Grammars) {
    Parser Ours(Grammar, Goal::Tree);
    for (const Input &In : Inputs) {
      const Tree &Parsed = Ours.accept(In.Text).tree();
      if (peers::countJson(In.Text) != JsonCounts{countNodes(Parsed, "String"),
                                                  countNodes(Parsed, "Number"),
                                                  countNodes(Parsed, "Array")})
        fail("our tree of " + In.Name + " differs from RapidJSON's");
    }
    Field.push_back(ours(Grammar, Goal::Tree));
  }
  Field.insert(Field.end(), {{"RapidJSON", peers::rapidJsonDom()},
                             {"simdjson", peers::simdjsonDom()}});

  Report R{{compare(S, "JSON to a tree", Field, Inputs)}};
  const auto &Rows = R.Comparisons[0].Rows;
  for (std::size_t I = 0; I < Grammars.size(); ++I)
    R.add(ratio("A tree with " + Grammars[I].filename().string(), Rows[I],
                Rows[Grammars.size()], atLeast(1)));
  const std::size_t Shipped = Grammars.size() - 1;
  R.addHeadline("JSON to a tree", {Shipped, Shipped + 1, Shipped + 2});

  Parser Ours(shipped("json.ms"), Goal::Tree);
  std::string Large = workloads(S.Files).front().Tenfold(Inputs.back().Text);
  std::size_t Nodes = 0;
  double Before = residentBytes();
  double Peak = peakGrowth([&] { Nodes = Ours.accept(Large).tree().size(); });
  double Held = (residentBytes() - Before) / Nodes;
  R.add({"Memory held for each node", Held, " bytes", atMost(24),
         figure(Peak / Nodes) + " at the peak of a first run"});
  R.addCost(Topic::Library, "Memory for each node of a large tree",
            figure(Held) + " bytes");
  return R;
}

static std::vector<FlatNode> flatten(const Tree &Parsed) {
  std::vector<FlatNode> Nodes;
  Parsed.walk(
      [&](Node N) {
        Nodes.push_back({N.name(), N.text(), static_cast<unsigned>(N.start()),
                         static_cast<unsigned>(N.end()), 0, N.isLeaf()});
      },
      [&](Node) { ++Nodes.back().Ending; });
  return Nodes;
}

Report bench::writeJsonTree(const Setup &S) {
  Comparison C{"Writing a tree as JSON"};
  C.Rows = {{"metajit", true}, {"RapidJSON", false}};
  Parser Json(shipped("json.ms"), Goal::Tree);
  TreeWriter Peer = peers::rapidJsonWriter();
  TextSink Drop = [](std::string_view) {};
  for (const Input &In : S.Files.json()) {
    const Tree &Parsed = Json.accept(In.Text).tree();
    std::vector<FlatNode> Nodes = flatten(Parsed);
    std::string Ours, Theirs;
    writeJson(Parsed.root(), [&](std::string_view Part) { Ours += Part; });
    Peer(Nodes, [&](std::string_view Part) { Theirs += Part; });
    if (Ours != Theirs)
      fail("RapidJSON writes another text for the tree of " + In.Name);
    std::vector<double> Times = race(
        {[&] { writeJson(Parsed.root(), Drop); }, [&] { Peer(Nodes, Drop); }},
        S.Rounds);
    C.Inputs.push_back(In.Name);
    for (std::size_t I = 0; I < Times.size(); ++I)
      C.Rows[I].Rates.push_back(Ours.size() / Times[I] / 1e6);
  }
  Report R{{C}};
  R.add(ratio(C.Title, C.Rows[0], C.Rows[1], atLeast(1)));
  R.addCost(Topic::Library, "Writing a tree as JSON, in output",
            figure(C.Rows[0].mean()) + " MB/s",
            figure(C.Rows[1].mean()) + " MB/s for RapidJSON's `Writer`");
  return R;
}

Report bench::parseSql(const Setup &S) {
  Path Grammar = S.Files.sqlGrammar();
  Input Sql = S.Files.sql();
  Parser Ours(Grammar, Goal::Tree);
  if (std::ranges::distance(Ours.accept(Sql.Text).tree().root().children()) !=
      peers::countSqlStatements(Sql.Text))
    fail("our tree and libpg_query differ in the number of statements");

  std::vector<Entrant> Field{ours(Grammar, Goal::Check, ", checking"),
                             ours(Grammar, Goal::Tree, ", to a tree"),
                             {"libpg_query", [](const std::string &Text) {
                                return peers::countSqlStatements(Text) >= 0;
                              }}};
  Report R{{compare(S, "Parsing SQL", Field, {&Sql, 1})}};
  const auto &Rows = R.Comparisons[0].Rows;
  R.add(ratio("Checking SQL", Rows[0], Rows[2], atLeast(10)));
  R.add(ratio("SQL to a tree", Rows[1], Rows[2], atLeast(4)));

  // One pass of ours is so short that it may be over before the CPU has learnt
  // its branches again after the peer's turn. So this times longer turns too.
  constexpr double LongBatch = 20e-3;
  Comparison Long = compare(S, "", Field, {&Sql, 1}, LongBatch);
  R.add(
      ratio("Checking SQL in turns of 20 ms", Long.Rows[0], Long.Rows[2], {}));
  R.add(
      ratio("SQL to a tree in turns of 20 ms", Long.Rows[1], Long.Rows[2], {}));
  return R;
}

static Report translate(const Setup &S, const std::string &Title,
                        const Path &Grammar, const Input &In, Translator Peer,
                        Target Wanted) {
  std::string Output;
  if (!Peer(In.Text, Output) ||
      Output != Parser(Grammar, Goal::Translate).accept(In.Text).output())
    fail("flex and bison translate " + In.Name + " to another text");
  Entrant Theirs{"flex and bison",
                 [&](const std::string &Text) { return Peer(Text, Output); }};
  Report R{
      {compare(S, Title, {ours(Grammar, Goal::Translate), Theirs}, {&In, 1})}};
  const auto &Rows = R.Comparisons[0].Rows;
  R.add(ratio(Title, Rows[0], Rows[1], Wanted));
  R.addHeadline("Translating " + Title, {0, 1});
  return R;
}

Report bench::compileLpl(const Setup &S) {
  return translate(S, "LPL to Z80", shipped("lpl.ms"), S.Files.lpl(),
                   peers::bisonLpl, atLeast(2));
}

Report bench::translateCsv(const Setup &S) {
  return translate(S, "CSV to JSON", shipped("csv-to-json.ms"), S.Files.csv(),
                   peers::bisonCsv, atLeast(1));
}

Report bench::interpretJson(const Setup &S) {
  std::vector<Path> Grammars = S.Files.jsonGrammars();
  std::vector<Entrant> Field;
  for (const Path &Grammar : Grammars)
    Field.push_back(ours(Grammar, Goal::Check, "", Engine::Interpreter));
  Field.push_back({"LPeg", peers::lpeg()});
  requireStrictJson(Field);

  Report R{{compare(S, "Interpreters checking JSON", Field, S.Files.json())}};
  const auto &Rows = R.Comparisons[0].Rows;
  for (std::size_t I = 0; I < Grammars.size(); ++I)
    R.add(ratio("Interpreting " + Grammars[I].filename().string(), Rows[I],
                Rows.back(), atLeast(0.5)));
  R.addHeadline("Checking JSON with no native code",
                {Rows.size() - 2, Rows.size() - 1});
  return R;
}
