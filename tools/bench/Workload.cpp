//===- Workload.cpp - Grammars and the inputs they are timed on -----------===//

#include "Workload.h"
#include "Generate.h"

#include <algorithm>

using namespace bench;
using namespace metajit;

Input::Input(std::string Name, std::string Text)
    : Name(std::move(Name)), Text(std::move(Text)) {
  // simdjson copies an input that has no room after it.
  this->Text.reserve(this->Text.size() + 128);
}

double bench::megabytes(std::span<const Input> Files) {
  double Bytes = 0;
  for (const Input &In : Files)
    Bytes += In.Text.size();
  return Bytes / 1e6;
}

std::optional<Path> Data::find(const Path &Name) const {
  if (Folder.empty() || !std::filesystem::exists(Folder / Name))
    return std::nullopt;
  return Folder / Name;
}

Input Data::readOr(const std::string &Name, const std::string &Substitute,
                   std::string (*Generate)(std::size_t)) const {
  if (std::optional<Path> File = find(Name))
    return {Name, readFile(*File)};
  return {"generated " + Substitute, Generate(GeneratedSize)};
}

std::vector<Input> Data::json() const {
  std::vector<Input> Files;
  Files.push_back(readOr("twitter.json", "messages", generate::messages));
  Files.push_back(
      readOr("citm_catalog.json", "catalogue", generate::catalogue));
  Files.push_back(readOr("canada.json", "outlines", generate::outlines));
  return Files;
}

Input Data::sql() const {
  if (find("sql.peg"))
    return readOr("big.sql", "SQL", generate::sql);
  return {"generated SQL", generate::sql(GeneratedSize)};
}

Input Data::csv() const { return readOr("navaids.csv", "CSV", generate::csv); }

Input Data::lpl() const {
  return {"generated LPL", generate::lpl(GeneratedSize)};
}

std::vector<Path> Data::jsonGrammars() const {
  for (const char *Name : {"json.peg", "../conformance/files/json.peg"})
    if (std::optional<Path> File = find(Name))
      return {*File, shipped("json.ms")};
  return {shipped("json.ms")};
}

Path Data::sqlGrammar() const {
  return find("sql.peg").value_or(ownFile("select.peg"));
}

Path Data::largestSqlGrammar() const {
  return find("duckdb.peg").value_or(sqlGrammar());
}

std::optional<Language> Data::duckDb() const {
  std::optional<Path> Grammar = find("duckdb.peg"),
                      Text = find("duckdb-tests.sql");
  if (!Grammar || !Text)
    return std::nullopt;
  std::string Name = Text->filename();
  return Language{*Grammar, {Name, {{Name, readFile(*Text)}}}};
}

/// \p Grammar with the files under \p Folder that have one of the extensions,
/// or nothing if there are none.
static std::optional<Language>
withSources(const Path &Grammar, const std::string &Name, const Path &Folder,
            const std::vector<Path> &Extensions) {
  if (!std::filesystem::is_directory(Folder))
    return std::nullopt;
  std::vector<Input> Files;
  for (const Path &File : std::filesystem::recursive_directory_iterator(Folder))
    if (std::ranges::count(Extensions, File.extension()))
      Files.emplace_back(File, readFile(File));
  if (Files.empty())
    return std::nullopt;
  std::ranges::sort(Files, {}, &Input::Name);
  return Language{Grammar, {Name, std::move(Files)}};
}

std::optional<Language> Data::java() const {
  std::optional<Path> Grammar = find("java8.peg");
  if (!Grammar)
    return std::nullopt;
  return withSources(*Grammar, "commons-lang3", fetched("commons-lang3"),
                     {".java"});
}

std::optional<Language> bench::lua() {
  return withSources(shipped("lua.ms"), "Nmap's scripts", "/usr/share/nmap",
                     {".lua", ".nse"});
}

Language bench::ada() {
  const std::string Name = "generated Ada";
  return {ownFile("ada.peg"), {Name, {{Name, generate::ada(GeneratedSize)}}}};
}

Path bench::ownFile(const std::string &Name) {
  return BENCH_PROJECT "/tools/bench/" + Name;
}

Path bench::fetched(const std::string &Name) {
  return BENCH_BUILD "/bench-data/" + Name;
}

Path bench::shipped(const std::string &Name) {
  return BENCH_PROJECT "/grammars/" + Name;
}

RunOptions bench::optionsFor(Goal Wanted) {
  return {.BuildOutput = Wanted == Goal::Translate,
          .BuildTree = Wanted == Goal::Tree || Wanted == Goal::CollapsedTree,
          .Collapse = Wanted == Goal::CollapsedTree};
}

Grammar bench::loaded(Expected<Grammar> Attempt) {
  if (!Attempt)
    fail(Attempt.error().front().format());
  return *Attempt;
}

Parser::Parser(const Path &File, Goal Wanted, Engine Use)
    : Loaded(loaded(Grammar::fromFile(File, {.Use = Use}))),
      Asked(optionsFor(Wanted)) {
  Loaded.prepare(Asked);
}

const Result &Parser::run(std::string_view Text) {
  Loaded.run(Text, Last, Asked);
  return Last;
}

const Result &Parser::accept(std::string_view Text) {
  if (!run(Text).ok())
    fail(Loaded.files().front() + " rejects its input:\n" +
         Last.diagnostics().at(0).format());
  return Last;
}

Task Parser::accepting(std::string_view Text) {
  return [this, Text] { accept(Text); };
}

std::string Workload::name() const {
  return Grammar.filename().string() + (Wanted == Goal::Check ? ", checking"
                                        : Wanted == Goal::Translate
                                            ? ", translating"
                                            : ", to a tree");
}

static std::string tenCopies(const std::string &Text, const char *Separator) {
  std::string All = Text;
  for (int I = 1; I < 10; ++I)
    (All += Separator) += Text;
  return All;
}

std::vector<Workload> bench::workloads(const Data &Files) {
  auto InArray = [](const std::string &Text) {
    return '[' + tenCopies(Text, ",") + ']';
  };
  auto InTurn = [](const std::string &Text) { return tenCopies(Text, "\n"); };
  // Copies of a program would repeat its labels.
  auto Longer = [](const std::string &Text) {
    return generate::lpl(10 * Text.size());
  };
  Input Json = Files.json().front(), Sql = Files.sql();
  return {{shipped("json.ms"), Goal::Check, Json, InArray},
          {shipped("json.ms"), Goal::Tree, Json, InArray},
          {Files.sqlGrammar(), Goal::Check, Sql, InTurn},
          {Files.sqlGrammar(), Goal::Tree, Sql, InTurn},
          {shipped("lpl.ms"), Goal::Translate, Files.lpl(), Longer},
          {shipped("csv-to-json.ms"), Goal::Translate, Files.csv(), InTurn}};
}
