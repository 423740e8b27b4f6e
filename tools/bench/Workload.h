//===- Workload.h - Grammars and the inputs they are timed on ---*- C++ -*-===//

#ifndef METAJIT_BENCH_WORKLOAD_H
#define METAJIT_BENCH_WORKLOAD_H

#include "Measure.h"
#include "System.h"
#include "metajit/Metajit.h"

#include <optional>

namespace bench {

struct Input {
  Input(std::string Name, std::string Text);
  std::string Name, Text;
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

private:
  std::optional<Path> find(const Path &Name) const;
  Input readOr(const std::string &Name, const std::string &Substitute,
               std::string (*Generate)(std::size_t)) const;
  Path Folder;
};

/// A file in grammars/.
Path shipped(const std::string &Name);

enum class Goal { Check, Translate, Tree };
metajit::RunOptions optionsFor(Goal);

/// The value, or a failure with the first diagnostic.
metajit::Grammar loaded(metajit::Expected<metajit::Grammar>);

/// metajit as a program would use it: compiled beforehand, its Result reused.
class Parser {
public:
  Parser(const Path &Grammar, Goal, metajit::Engine = metajit::Engine::Jit);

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
