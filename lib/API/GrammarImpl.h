//===- GrammarImpl.h - What a Grammar holds ---------------------*- C++ -*-===//

#ifndef METAJIT_API_GRAMMARIMPL_H
#define METAJIT_API_GRAMMARIMPL_H

#include "API/Executable.h"
#include "API/TreeData.h"
#include "Analysis/Expectations.h"
#include "Analysis/TreeShape.h"
#include "Frontend/Common/Request.h"
#include "Support/Mutex.h"
#include "metajit/Grammar.h"

namespace metajit::detail {

/// All that a grammar was loaded from, so that it can be loaded again with one
/// more amendment, whatever has happened to its files since.
struct Origin {
  std::shared_ptr<const Source> Main;
  std::map<std::string, std::shared_ptr<const Source>> Imports;
  std::vector<frontend::Amendment> Amendments;
  /// See Grammar::fromExpression().
  bool IsExpression = false;
};

/// Throws LoadError if \p Bytes are too many, or are no text.
std::shared_ptr<const Source> makeSource(std::string Bytes, std::string Name);

class Image;

/// A loaded grammar. Loading.cpp makes it, and Programs.cpp makes its programs.
class GrammarImpl {
public:
  /// Loads what \p Find gives, which may throw LoadError too.
  static Expected<Grammar> load(Options Asked,
                                const std::function<Origin()> &Find);
  static Expected<Grammar> load(Options Asked, const metajit_compiled &Object);
  GrammarImpl(Options Asked, Origin From);
  GrammarImpl(Options Asked, std::unique_ptr<Image> Opened);
  static GrammarImpl &of(const Grammar &G) { return *G.Impl; }
  ~GrammarImpl();

  /// Whether an input may be run again: to explain it, to try a repair, or
  /// after an unoptimised run has been cut short. If not, its one run makes
  /// output and is diagnosed whatever was asked, and the output stays even if
  /// the input is rejected.
  bool canRerun() const { return Loaded.IsRepeatable; }
  /// What a run with these options is for.
  transforms::Purpose purposeOf(const RunOptions &Run);
  /// The purpose of the run that explains a rejected input.
  static constexpr transforms::Purpose Diagnosing{.Diagnose = true};

  /// These are made on first use. After that they take no lock.
  Executable &executable(transforms::Purpose For) {
    Executable *Ready =
        Executables[For.index()].load(std::memory_order_acquire);
    return Ready ? *Ready : makeExecutable(For);
  }
  const analysis::Expectations &expectations();
  /// Loaded, with its rules. A compiled grammar reads those on first use.
  const ir::Module &fullModule();
  const analysis::FactTable &facts();
  /// The program for a purpose, made afresh. It needs a large stack, and the
  /// rules.
  ir::Module lower(transforms::Purpose For) const;
  bool isCompiled() const { return Stored != nullptr; }
  /// Lets it make the executables that are not stored. Only this leads to the
  /// passes and the interpreter, so a program that never calls it does not link
  /// them.
  void enableLowering();
  /// Gets ready for the kinds of run that \p Older has had, with what still
  /// fits of its native code.
  void catchUpWith(GrammarImpl &Older);
  /// See Grammar::prepare() and Executable::prepare().
  void prepare(const RunOptions &Run, bool ForEdits);
  /// An unoptimised program, if a run on \p Size bytes should try that first;
  /// or null. The run must be cut short after about unoptimizedFuel(). If it
  /// reaches no limit, it hands the program back for the next run.
  std::shared_ptr<Executable> takeUnoptimized(transforms::Purpose For,
                                              std::size_t Size);
  void keepUnoptimized(std::shared_ptr<Executable> Taken);
  std::int64_t unoptimizedFuel() const {
    return 1 + std::int64_t(Loaded.Sizes.UnoptimizedFuel) * Loaded.numExprs();
  }

  const Options Asked;
  Origin From;
  /// It is empty for a compiled grammar.
  frontend::Extras Extra;
  /// That of a compiled grammar has no rules until fullModule() is called.
  ir::Module Loaded;
  /// It is found first, as finishLoading() then rewrites the rules of Loaded.
  const analysis::TreeShape Shape;
  /// Whether it can make any output.
  bool Writes = false;
  std::shared_ptr<const TreeSchema> Schema;
  const std::shared_ptr<JitContext> Native;
  std::chrono::nanoseconds LoadTime{0};

  /// Runs the front end alone. Throws LoadError.
  static ir::Module parse(const Options &Asked, Origin &From,
                          frontend::Extras &Extra);

private:
  static Expected<Grammar>
  make(const std::function<std::shared_ptr<GrammarImpl>()> &Make);
  Executable &makeExecutable(transforms::Purpose For);
  // The callers of these two hold Making, and are on a large stack.
  std::shared_ptr<Executable> readOrLower(transforms::Purpose For);
  void readRules();

  /// Null unless it was compiled ahead of time. Making guards it.
  const std::unique_ptr<Image> Stored;
  using Lowerer = std::shared_ptr<Executable> (*)(GrammarImpl &,
                                                  transforms::Purpose);
  /// Null until enableLowering() is called.
  std::atomic<Lowerer> Lower = nullptr;
  std::optional<analysis::FactTable> Facts;
  std::atomic<bool> HasRules = false;
  transforms::Schedule Passes;
  /// The input so far that counts against staying unoptimised.
  std::atomic<std::size_t> UnoptimizedBytes = 0;
  /// By Purpose::index(), a draft that no run has. Lending guards it.
  std::map<unsigned, std::shared_ptr<Executable>> Drafts;
  Mutex Making, Lending;
  /// By Purpose::index(). They point into Owned.
  std::atomic<Executable *> Executables[transforms::Purpose::Count]{};
  std::vector<std::shared_ptr<Executable>> Owned;
  std::once_flag HasExpecting;
  std::optional<analysis::Expectations> Expecting;
};

} // namespace metajit::detail

#endif
