//===- LiveGrammar.cpp - A grammar that changes while in use --------------===//
//
// Each version is an immutable Grammar. A run copies the current one under a
// short lock, and keeps it to its end. An edit loads the next version and
// prepares it for the kinds of run that have been made, all without that lock,
// and only then makes it current. So a run never waits for an edit, and an edit
// that fails changes nothing.
//
//===----------------------------------------------------------------------===//

#include "metajit/LiveGrammar.h"
#include "API/GrammarImpl.h"
#include "Support/Mutex.h"
#include "metajit/Observer.h"

#include <bit>

using namespace metajit;
using detail::GrammarImpl;

namespace {
/// The parts of RunOptions that decide which native code a run needs.
enum RunKind : unsigned {
  WithOutput = 1,
  WithTree = 2,
  WithWatcher = 4,
  WithCollapse = 8
};
/// A bit for each combination of those.
using RunKinds = unsigned;
} // namespace

static RunKinds kindOf(const RunOptions &Run) {
  return 1U << (Run.BuildOutput * WithOutput | Run.BuildTree * WithTree |
                (Run.Watcher != nullptr) * WithWatcher |
                Run.Collapse * WithCollapse);
}

static void prepareFor(const Grammar &G, RunKinds Kinds) {
  Observer Nobody;
  for (; Kinds; Kinds &= Kinds - 1) {
    unsigned Kind = std::countr_zero(Kinds);
    GrammarImpl::of(G).prepare(
        {.BuildOutput = bool(Kind & WithOutput),
         .BuildTree = bool(Kind & WithTree),
         .Watcher = Kind & WithWatcher ? &Nobody : nullptr,
         .Collapse = bool(Kind & WithCollapse)},
        /*ForEdits=*/true);
  }
}

class LiveGrammar::Versions {
public:
  explicit Versions(Grammar First) : Current(std::move(First)) {}

  /// The current version, for runs of \p Kinds. If those are \p Announced,
  /// every later version is prepared for them under any engine.
  Grammar take(RunKinds Kinds = 0, bool Announced = false) {
    std::lock_guard Lock(Serving);
    Seen |= Kinds;
    Promised |= Announced ? Kinds : 0;
    return Current;
  }

  std::uint64_t number() {
    std::lock_guard Lock(Serving);
    return Number;
  }

  Expected<Grammar>
  edit(const std::function<Expected<Grammar>(const Grammar &)> &Derive) {
    std::lock_guard Lock(Editing);
    // Holding the old version keeps it from being freed under Serving.
    Grammar Old = take();
    Expected<Grammar> Next = Derive(Old);
    if (Next)
      publish(*Next, Old);
    return Next;
  }

private:
  void publish(const Grammar &Next, const Grammar &Old) {
    GrammarImpl::of(Next).catchUpWith(GrammarImpl::of(Old));
    // Engine::Auto needs no native code to serve, and adds it as runs go on.
    const RunKinds &Due = Next.options().Use == Engine::Auto ? Promised : Seen;
    // A run of a new kind may turn up while the others compile.
    RunKinds Ready = 0;
    std::unique_lock Lock(Serving);
    while (RunKinds Missing = Due & ~Ready) {
      Lock.unlock();
      prepareFor(Next, Missing);
      Ready |= Missing;
      Lock.lock();
    }
    Current = Next;
    ++Number;
  }

  /// Held for a whole edit, so that none is lost. Runs never take it.
  Mutex Editing;
  /// Guards the rest. It is held only to copy them.
  Mutex Serving;
  Grammar Current;
  std::uint64_t Number = 1;
  /// The kinds of run that were made or announced, and the latter alone.
  RunKinds Seen = 0, Promised = 0;
};

LiveGrammar::LiveGrammar(Grammar First)
    : Impl(std::make_unique<Versions>(std::move(First))) {}

LiveGrammar::~LiveGrammar() = default;

Grammar LiveGrammar::current() const { return Impl->take(); }

std::uint64_t LiveGrammar::version() const { return Impl->number(); }

Result LiveGrammar::run(std::string_view Input, const RunOptions &Run) const {
  return Impl->take(kindOf(Run)).run(Input, Run);
}

void LiveGrammar::run(std::string_view Input, Result &Reused,
                      const RunOptions &Run) const {
  Impl->take(kindOf(Run)).run(Input, Reused, Run);
}

void LiveGrammar::prepare(const RunOptions &Run) const {
  prepareFor(Impl->take(kindOf(Run), /*Announced=*/true), kindOf(Run));
}

Expected<Grammar> LiveGrammar::reload() {
  return Impl->edit([](const Grammar &Old) {
    return Grammar::fromFile(Old.files().front(), Old.options());
  });
}

Expected<Grammar> LiveGrammar::replaceText(std::string_view Text) {
  return Impl->edit([&](const Grammar &Old) {
    return Grammar::fromText(Text, Old.options(), Old.files().front());
  });
}

Expected<Grammar> LiveGrammar::replaceRules(std::string_view Definitions) {
  return Impl->edit(
      [&](const Grammar &Old) { return Old.withRules(Definitions); });
}

Expected<Grammar> LiveGrammar::addAlternative(std::string_view Rule,
                                              std::string_view Expression) {
  return Impl->edit([&](const Grammar &Old) {
    return Old.withAlternative(Rule, Expression);
  });
}

void LiveGrammar::replace(Grammar Next) {
  (void)Impl->edit([&](const Grammar &) { return Next; });
}
