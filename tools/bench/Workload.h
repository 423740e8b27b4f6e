//===- Workload.h - Grammars and the inputs they are timed on ---*- C++ -*-===//

#ifndef METAJIT_BENCH_WORKLOAD_H
#define METAJIT_BENCH_WORKLOAD_H

#include "Measure.h"
#include "System.h"
#include "metajit/Metajit.h"

#include <optional>
#include <span>

namespace bench {

constexpr std::size_t GeneratedSize = 1'000'000;

struct Input {
  Input(std::string Name, std::string Text);
  std::string Name, Text;
};

double megabytes(std::span<const Input>);

/// Files of one language, each of which is parsed on its own.
struct Corpus {
  std::string Name;
  std::vector<Input> Files;
};

/// A large grammar, and text for it.
struct Language {
  Path Grammar;
  Corpus Text;
};

/// The real files of a data folder. What it lacks is generated.
class Data {
public:
  explicit Data(Path Folder) : Folder(std::move(Folder)) {}

  std::vector<Input> json() const;
  Input sql() const;
  Input csv() const;
  Input lpl() const;
  /// json.ms, after a json.peg if there is one.
  std::vector<Path> jsonGrammars() const;
  /// The grammar that goes with sql().
  Path sqlGrammar() const;
  /// duckdb.peg, or else sqlGrammar().
  Path largestSqlGrammar() const;

  // Nothing is generated in place of these. Their rows are left out instead.
  std::optional<Language> duckDb() const;
  std::optional<Language> java() const;

private:
  std::optional<Path> find(const Path &Name) const;
  Input readOr(const std::string &Name, const std::string &Substitute,
               std::string (*Generate)(std::size_t)) const;
  Path Folder;
};

/// What Data::duckDb() and Data::java() need, for the rows that are left out.
constexpr char DuckDbFiles[] = "duckdb.peg and duckdb-tests.sql";
constexpr char JavaFiles[] = "java8.peg and the Java sources";

/// lua.ms, with the scripts of Nmap if that is installed.
std::optional<Language> lua();
/// ada.peg, with generated programs.
Language ada();

/// A file in tools/bench/.
Path ownFile(const std::string &Name);
/// A file that `tools/dev bench` fetches. It may be missing.
Path fetched(const std::string &Name);
/// A file in grammars/.
Path shipped(const std::string &Name);

enum class Goal { Check, Translate, Tree, CollapsedTree };
metajit::RunOptions optionsFor(Goal);

/// The value, or a failure with the first diagnostic.
metajit::Grammar loaded(metajit::Expected<metajit::Grammar>);

/// metajit as a program would use it: compiled beforehand, its Result reused.
class Parser {
public:
  Parser(const Path &Grammar, Goal, metajit::Engine = metajit::Engine::Jit);

  /// That of the grammar's file.
  std::string name() const { return Path(Loaded.files().front()).filename(); }
  const metajit::Result &run(std::string_view Text);
  /// As run(), but a rejection is a failure.
  const metajit::Result &accept(std::string_view Text);
  /// Calls accept(). The parser and the text must outlive the task.
  Task accepting(std::string_view Text);
  /// Frees the memory that runs have kept.
  void forget() { Last = {}; }

private:
  metajit::Grammar Loaded;
  metajit::RunOptions Asked;
  metajit::Result Last;
};

/// One of the jobs on which the rows about cost and growth are all measured.
struct Workload {
  Path Grammar;
  Goal Wanted;
  Input Sample;
  /// An input like Sample, about ten times as long.
  std::string (*Tenfold)(const std::string &Sample);

  /// Such as "json.ms, checking".
  std::string name() const;
};
std::vector<Workload> workloads(const Data &);

} // namespace bench

#endif
