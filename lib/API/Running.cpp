//===- Running.cpp - One run of a Grammar ---------------------------------===//
//
// A run checks that its input is UTF-8, picks the program for what was asked,
// and executes that on the Machine that its thread keeps. The Machine writes
// straight into the buffers of the Result, so a caller who reuses a Result
// neither allocates nor copies.
//
// The program that makes results cannot say why it has failed. For a rejected
// input, Explaining.cpp is therefore given a way to run other programs on the
// same Machine. All of those runs share the one limit on time.
//
//===----------------------------------------------------------------------===//

#include "API/Running.h"
#include "API/Explaining.h"
#include "API/ResultImpl.h"
#include "Runtime/IdleMachine.h"
#include "Runtime/Machine.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::detail;

namespace {
/// A Machine for the length of a run. Each thread keeps one between runs; a run
/// inside a host function finds it taken, and makes another.
class MachineLease {
public:
  explicit MachineLease(std::uint64_t MaxMemory) : Held(takeIdleMachine()) {
    jit::resumeBackground();
    // What earlier runs left behind must not count against a tight limit.
    if (!Held || (MaxMemory && Held->footprint() > MaxMemory / 8))
      Held = std::make_unique<Machine>();
  }
  ~MachineLease() {
    constexpr std::size_t MaxKept = 64 << 20;
    if (Held->footprint() <= MaxKept)
      keepIdleMachine(std::move(Held));
  }
  Machine &operator*() const { return *Held; }

private:
  std::unique_ptr<Machine> Held;
};

/// Lends a Result's buffer, if there is one, to a Machine. One that has grown
/// large is freed first, so that it does not count against a tight limit.
template <typename T> class Loan {
public:
  Loan(Buffer<T> *Owner, Buffer<T> &Borrower, std::uint64_t MaxMemory)
      : Owner(Owner), Borrower(Borrower) {
    if (Owner && MaxMemory && Owner->Capacity * sizeof(T) > MaxMemory / 4)
      Owner->release();
    exchange();
  }
  ~Loan() { exchange(); }

private:
  void exchange() {
    if (Owner)
      Owner->swap(Borrower);
  }
  Buffer<T> *Owner, &Borrower;
};

class Run {
public:
  Run(GrammarImpl &G, std::string_view Input, const RunOptions &Asked,
      ResultImpl &Out)
      : G(G), Input(Input), Asked(Asked), Out(Out) {}
  /// If it \p IsRecord, the input is a bad record of a stream; see
  /// explainRecord().
  void perform(bool IsRecord = false);
  SeriesOutcome performSeries(transforms::Purpose For, Series &Scan);
  Completion complete();

private:
  bool checkInput();
  void prepareTree();
  void finishTree();
  Machine::Verdict execute(Machine &M, transforms::Purpose For, bool IsRepeat);
  Machine::Verdict execute(Machine &M, Executable &V, bool IsRepeat,
                           std::int64_t MaxFuel);
  DiagnosticContext context(Machine *M, bool IsRecord = false);

  GrammarImpl &G;
  std::string_view Input;
  /// The length of the byte order mark that was taken off Input.
  std::size_t Bias = 0;
  const RunOptions &Asked;
  ResultImpl &Out;
  /// Those of the program that ran last.
  std::span<const ir::Expectation> Probes;
  /// What is left of Limits::Timeout. Compiling does not count.
  std::chrono::nanoseconds TimeLeft = G.Asked.Limit.Timeout;
};
} // namespace

/// \p M may be null if nothing is to be run again.
DiagnosticContext Run::context(Machine *M, bool IsRecord) {
  auto Again = [this, M](std::string_view Text, transforms::Purpose For) {
    std::string_view Whole = std::exchange(Input, Text);
    Status Outcome = execute(*M, For, true).Outcome;
    Input = Whole;
    return Rerun{Outcome, std::move(M->problems()), Probes,
                 &M->Errors.Evidence};
  };
  return {G, Input, Bias, IsRecord, Asked, Again};
}

bool Run::checkInput() {
  // Offsets have 32 bits, and one value is kept for failure.
  if (Input.size() >= UINT32_MAX) {
    Out.Outcome = Status::LimitReached;
    Out.Messages.push_back(
        {.Message = "the input is larger than 4 GB, which is the limit",
         .File = std::string(Asked.Name),
         .Kind = DiagnosticKind::SizeLimit});
    return false;
  }
  if (G.Asked.Bytes)
    return true;
  if (Asked.SkipByteOrderMark && Input.starts_with(ByteOrderMark))
    Input.remove_prefix(Bias = ByteOrderMark.size());
  std::size_t Bad = findInvalidUtf8(Input);
  if (Bad == Input.npos)
    return true;
  Out.Messages.push_back(context(nullptr).at(
      Bad, 0, "the input is not valid UTF-8 here", DiagnosticKind::Encoding));
  return false;
}

void Run::prepareTree() {
  if (!Out.Nodes || Out.Nodes.use_count() > 1)
    Out.Nodes = std::make_shared<TreeData>();
  // The last user of a copy of the tree may have been on another thread. Taking
  // the lock orders what it wrote to the indexes before what this run writes.
  std::lock_guard Lock(Out.Nodes->Indexing);
}

void Run::finishTree() {
  Out.Nodes->ensureRoot(G.Loaded);
  Out.Nodes->publish(G.Schema, Input, Bias);
  Out.Parsed = Tree(Out.Nodes);
}

Machine::Verdict Run::execute(Machine &M, transforms::Purpose For,
                              bool IsRepeat) {
  // With no memos the unoptimised program may take for ever, and with no
  // inlining it nests deeper. So if it reaches any limit, the real program
  // decides.
  if (std::shared_ptr<Executable> First =
          G.takeUnoptimized(For, Input.size())) {
    Machine::Verdict Verdict =
        execute(M, *First, IsRepeat, G.unoptimizedFuel());
    if (Verdict.Outcome != Status::LimitReached) {
      G.keepUnoptimized(std::move(First));
      return Verdict;
    }
  }
  return execute(M, G.executable(For), IsRepeat, 0);
}

Machine::Verdict Run::execute(Machine &M, Executable &V, bool IsRepeat,
                              std::int64_t MaxFuel) {
  Executable::Entry Code = V.choose(Input.size());
  Job Work{V.Lowered.Runtime,
           Code.Body,
           V.Lowered.M.Entry,
           Code.Engine,
           Input,
           G.Asked,
           Asked,
           {},
           IsRepeat,
           MaxFuel};
  Probes = V.Lowered.M.Probes;
  using Clock = std::chrono::steady_clock;
  // So that the longest timeout does not wrap around.
  constexpr std::chrono::nanoseconds Century = std::chrono::years(100);
  const bool IsTimed = G.Asked.Limit.Timeout.count();
  if (IsTimed)
    Work.Deadline = Clock::now() + std::min(TimeLeft, Century);
  Machine::Verdict Verdict = M.run(Work);
  if (IsTimed)
    TimeLeft = Work.Deadline - Clock::now();
  if (!IsRepeat)
    Out.Ran = V.engine();
  return Verdict;
}

void Run::perform(bool IsRecord) {
  Out.Outcome = Status::Rejected;
  Out.Consumed = Out.Output.Size = 0;
  Out.Ran = G.Asked.Use == Engine::Jit ? Engine::Jit : Engine::Interpreter;
  Out.Parsed = {};
  Out.Messages.clear();
  if (!checkInput())
    return;
  if (Asked.BuildTree)
    prepareTree();

  std::uint64_t MaxMemory = G.Asked.Limit.MaxMemory;
  MachineLease Lease(MaxMemory);
  Machine &M = *Lease;
  Machine::Verdict Verdict;
  {
    Loan Text(&Out.Output, M.Out.Text, MaxMemory);
    Loan Nodes(Asked.BuildTree ? &Out.Nodes->Nodes : nullptr, M.Tree.Entries,
               MaxMemory);
    Loan Comments(Asked.BuildTree ? &Out.Nodes->Comments : nullptr,
                  M.Tree.Comments, MaxMemory);
    try {
      Verdict = execute(M, G.purposeOf(Asked), /*IsRepeat=*/IsRecord);
    } catch (...) {
      M.Out.Text.Size = 0;
      throw;
    }
    if (!G.canRerun() && Asked.BuildOutput && Asked.Write)
      M.Out.flush(Asked.Write);
  }

  Out.Outcome = Verdict.Outcome;
  bool IsAccepted = Verdict.Outcome == Status::Accepted;
  if (!Asked.BuildOutput || (!IsAccepted && G.canRerun()))
    Out.Output.Size = 0;
  if (Asked.BuildTree && Verdict.Matched)
    finishTree();
  if (IsAccepted) {
    Out.Consumed = Bias + Verdict.Consumed;
    return;
  }
  DiagnosticContext Context = context(&M, IsRecord);
  Out.Outcome = explain(Context, {Out.Outcome, std::move(M.problems()), Probes},
                        Verdict.IsSyntactic, Out.Messages);
}

Completion Run::complete() {
  if (!checkInput())
    return {.Errors = std::move(Out.Messages)};
  MachineLease Lease(G.Asked.Limit.MaxMemory);
  DiagnosticContext Context = context(&*Lease);
  return detail::complete(Context);
}

Completion Grammar::complete(std::string_view Text,
                             const RunOptions &Asked) const {
  // A grammar that cannot be rerun writes as it goes, and nobody is to see
  // that.
  RunOptions Silent{.Name = Asked.Name,
                    .FirstLine = Asked.FirstLine,
                    .Cancel = Asked.Cancel,
                    .Write = [](std::string_view) {},
                    .SkipByteOrderMark = Asked.SkipByteOrderMark,
                    .Poll = Asked.Poll};
  ResultImpl Unused;
  return Run(*Impl, Text, Silent, Unused).complete();
}

SeriesOutcome Run::performSeries(transforms::Purpose For, Series &Scan) {
  MachineLease Lease(G.Asked.Limit.MaxMemory);
  Machine &M = *Lease;
  std::unique_ptr<Machine,
                  decltype([](Machine *Lent) { Lent->Scan = nullptr; })>
      Detach(&M);
  M.Scan = &Scan;
  // This never tries the unoptimised program, as starting again would deliver
  // matches twice.
  Status Outcome = execute(M, G.executable(For), false, 0).Outcome;
  return {Outcome, Out.Ran, std::move(M.problems())};
}

Explanation detail::explainRecord(GrammarImpl &G, std::string_view Text,
                                  const RunOptions &Asked) {
  ResultImpl Out;
  Run(G, Text, Asked, Out).perform(/*IsRecord=*/true);
  return {Out.Outcome, std::move(Out.Messages)};
}

SeriesOutcome detail::runSeries(GrammarImpl &G, transforms::Purpose For,
                                std::string_view Window,
                                const RunOptions &Asked, Series &Scan) {
  ResultImpl Unused;
  return Run(G, Window, Asked, Unused).performSeries(For, Scan);
}

void Grammar::run(std::string_view Input, Result &Reused,
                  const RunOptions &Asked) const {
  if (!Reused.Impl)
    Reused.Impl = std::make_unique<ResultImpl>();
  if (Impl->canRerun() || Asked.BuildOutput)
    return Run(*Impl, Input, Asked, *Reused.Impl).perform();
  // Such a grammar writes in any case, as what it does may depend on that.
  RunOptions Silent = Asked;
  Silent.Write = [](std::string_view) {};
  Run(*Impl, Input, Silent, *Reused.Impl).perform();
}

Result Grammar::run(std::string_view Input, const RunOptions &Asked) const {
  Result Fresh;
  run(Input, Fresh, Asked);
  return Fresh;
}
