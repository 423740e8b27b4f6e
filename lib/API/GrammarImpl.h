//===- GrammarImpl.h - What a Grammar holds ---------------------*- C++ -*-===//

#ifndef METAJIT_API_GRAMMARIMPL_H
#define METAJIT_API_GRAMMARIMPL_H

#include "API/TreeData.h"
#include "API/Variant.h"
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

class GrammarImpl {
public:
  /// Loads what \p Find gives, which may throw LoadError too.
  static Expected<Grammar> load(Options Asked,
                                const std::function<Origin()> &Find);
  GrammarImpl(Options Asked, Origin From);
  static GrammarImpl &of(const Grammar &G) { return *G.Impl; }
  ~GrammarImpl() { Native->stopLogging(); }

  /// What a run with these options is for.
  transforms::Purpose purposeOf(const RunOptions &Run) const;
  /// The purpose of the run that explains a rejected input.
  static constexpr transforms::Purpose Diagnosing{.Diagnose = true};

  /// These are made on first use. After that they take no lock.
  Variant &variant(transforms::Purpose For) {
    Variant *Ready = Variants[For.index()].load(std::memory_order_acquire);
    return Ready ? *Ready : makeVariant(For);
  }
  const analysis::Expectations &expectations();
  /// A variant that is not optimised, if a run on \p Size bytes should try that
  /// first; or null. Such a run must be cut short after about draftFuel().
  Variant *draft(transforms::Purpose For, std::size_t Size);
  std::int64_t draftFuel() const {
    return 1 + std::int64_t(Loaded.Sizes.DraftFuel) * Loaded.numExprs();
  }

  const Options Asked;
  Origin From;
  ir::Module Loaded;
  /// Found before Facts, for which Loaded is rewritten.
  const analysis::TreeShape Shape;
  const analysis::FactTable Facts;
  const std::shared_ptr<const TreeSchema> Schema;
  const std::shared_ptr<Compiler> Native;
  std::chrono::nanoseconds LoadTime{0};

  /// Runs the front end alone. Throws LoadError.
  static ir::Module parse(const Options &Asked, Origin &From);

private:
  Variant &makeVariant(transforms::Purpose For);

  transforms::Schedule Passes;
  std::atomic<std::size_t> Drafted = 0;
  Mutex Making;
  std::atomic<Variant *> Variants[transforms::Purpose::Count]{};
  std::vector<std::shared_ptr<Variant>> Owned;
  std::once_flag HasExpecting;
  std::optional<analysis::Expectations> Expecting;
};

} // namespace metajit::detail

#endif
