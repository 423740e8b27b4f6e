//===- Machine.cpp - The course of one run --------------------------------===//

#include "Runtime/Machine.h"
#include "Runtime/Abi.h"
#include "Runtime/CoreOperations.h"
#include "Runtime/Series.h"

#include <pthread.h>

using namespace metajit;

Machine::Machine()
    : State(Memory), Memos(*this, Memory), Symbols(Memory), Observed(Memory),
      ArgStorage(Memory), StampStorage(Memory), LastCallStorage(Memory),
      Texts(Memory) {
  Data.Texts = &Texts;
  Functions = abi::functions();
}

Machine::~Machine() = default;

namespace {
/// This has no destructor, which would run before the atexit handlers and other
/// destructors that may yet run a grammar. That of a key frees the machine, and
/// is called again if the key is set again while the thread ends.
struct IdleSlot {
  Machine *Held = nullptr;
  bool WillBeFreed = false;
};
} // namespace

static constinit thread_local IdleSlot ThreadSlot;

static bool freeWithThread(IdleSlot &Slot) {
  static pthread_key_t Key;
  static bool HasKey = false;
  // Unlike the guard of a static variable, this is safe across fork().
  static pthread_once_t Once = PTHREAD_ONCE_INIT;
  pthread_once(&Once, [] {
    HasKey = !pthread_key_create(
        &Key, [](void *) { delete std::exchange(ThreadSlot, {}).Held; });
  });
  return Slot.WillBeFreed = HasKey && !pthread_setspecific(Key, &Slot);
}

std::unique_ptr<Machine> Machine::takeIdle() {
  return std::unique_ptr<Machine>(std::exchange(ThreadSlot.Held, nullptr));
}

void Machine::keepIdle(std::unique_ptr<Machine> Idle) {
  IdleSlot &Slot = ThreadSlot;
  if (!Slot.Held && (Slot.WillBeFreed || freeWithThread(Slot)))
    Slot.Held = Idle.release();
}

template <typename T> static T *refill(Buffer<T> &B, std::size_t Count) {
  B.Size = 0;
  B.appendZeros(Count);
  return B.Data;
}

void Machine::reset(const Job &J) {
  const Tables &Program = J.Program;
  // An empty view may have no address, and null means failure.
  Begin = J.Input.data() ? J.Input.data() : "";
  End = Begin + J.Input.size();
  Margin = End - std::min(J.Input.size(), MaxVector - 1);
  IdlePos = Begin;
  IdleRounds = Cut = Observed.Size = 0;
  Skipped = {};
  WordPos = nullptr;
  Result = {Status::Rejected, false, false, 0};
  Catcher = nullptr;
  Raising = false;
  Pending.reset();
  Blamed.reset();
  Evidence.reset();
  Culprit.reset();
  Lines.reset();
  Problems.clear();

  Memory.Limit = SIZE_MAX;
  Out.reset(Program.DefersTabs);
  Tree.reset();
  NumVariables = Program.SlotNames.size();
  Data.reset(Program.UsesStore ? NumVariables : 0);
  Memos.reset(Program);
  Symbols.reset();
  Texts.reset(Program.Sizes.MinGarbage);
  Operations = Program.Operations.data();
  Args = refill(ArgStorage, Program.MaxArgs);
  Stamps = refill(StampStorage, Program.NumProbes);
  LastCalls = refill(LastCallStorage, Program.NumLastCalls);
}

Machine::Verdict Machine::run(const Job &J) {
  Current = &J;
  reset(J);
  applyLimits();
  struct Cleaner {
    ~Cleaner() { M.cleanUp(); }
    Machine &M;
  } AtEnd{*this};
  Stack->call([](void *Self) { static_cast<Machine *>(Self)->runOnStack(); },
              this);
  if (std::exchange(EndsThread, false))
    throw;
  if (Result.Outcome == Status::Accepted && Data.Stacks[DeferredStack].Size &&
      !J.IsRepeat)
    runDeferred();
  if (Thrown)
    std::rethrow_exception(std::exchange(Thrown, nullptr));
  return Result;
}

void Machine::cleanUp() {
  Foreign.reset();
  Errors.clear();
  if (StackCharged)
    Stack->trim();
  Memory.refund(std::exchange(StackCharged, 0) +
                std::exchange(ErrorsCharged, 0));
}

void Machine::endThread() {
  EndsThread = true;
  Raising = false;
  unwind();
}

void Machine::runOnStack() {
  std::jmp_buf Landing;
  Exit = &Landing;
  if (!_setjmp(Landing)) {
    // The entry rule is not one of the grammar's calls.
    std::uint64_t Depth =
        std::min<std::uint64_t>(job().Loaded.Limit.MaxDepth, INT64_MAX - 2) + 2;
    finish(job().Entry(this, Begin, Depth, job().EntryRule));
  } else if (Raising) {
    finish(nullptr);
  }
}

void Machine::finishTree() {
  if (job().Program.IsPostorder)
    Tree.finishPostorder(job().Program.HasLeafRuns);
  else
    Tree.finishPreorder();
}

void Machine::finish(const char *Pos) {
  try {
    Result.Matched = Pos;
    if (!Pos || Data.Stacks[ErrorStack].Size ||
        std::ranges::any_of(Errors, &Recovered::IsPermanent)) {
      Result.IsSyntactic = true;
      collectProblems();
    } else {
      Result.Outcome = Status::Accepted;
      Result.Consumed = offset(Pos);
      Out.finish();
    }
    if (Pos)
      finishTree();
  } catch (...) {
    absorbException(Pos ? Pos : Begin);
  }
}

/// Each deferred call lies on its stack as an Operation, a count and operands.
void Machine::runDeferred() {
  try {
    std::span<const Value> Calls = Data.contents(DeferredStack);
    while (!Calls.empty()) {
      std::span<Value> Operands(Args, Calls[1].Bits);
      std::ranges::copy(Calls.subspan(2, Operands.size()), Args);
      reinterpret_cast<const Operation *>(Calls[0].Bits)
          ->run(*this, End, Operands);
      Calls = Calls.subspan(2 + Operands.size());
    }
  } catch (...) {
    if (isThreadEnding())
      throw;
    absorbException(End);
  }
}

void Machine::defer(const Operation &Later, std::span<const Value> Operands) {
  Data.push(DeferredStack,
            Value::number(reinterpret_cast<std::intptr_t>(&Later)));
  Data.push(DeferredStack, Value::number(std::ssize(Operands)));
  for (Value V : Operands)
    Data.push(DeferredStack, V);
}

Location Machine::locate(const char *Pos) {
  if (Scan)
    return Scan->locate(Pos);
  if (!Lines)
    Lines.emplace(input(), job().Loaded.Bytes);
  Location At = Lines->locate(offset(Pos));
  At.Line += job().Asked.FirstLine - 1;
  return At;
}

void Machine::collectTexts() {
  std::size_t NumRoots = Data.Slots.Size + Data.Trail.Size +
                         Data.Segments.Size + Memos.numValues();
  for (const Buffer<Value> &Held : Data.Stacks)
    NumRoots += Held.Size;
  if (Texts.wantsCollection(NumRoots))
    Texts.collect([this](const std::function<void(Value)> &Visit) {
      for (const Buffer<Value> &Held : Data.Stacks)
        std::ranges::for_each(Held, Visit);
      for (const Buffer<Value> *Held :
           {&Data.Slots, &Data.Segments, &ArgStorage})
        std::ranges::for_each(*Held, Visit);
      std::ranges::for_each(Data.Trail, Visit, &Change::Held);
      Memos.forEachValue(Visit);
    });
}

Value Machine::keep(std::string_view Text) {
  if (Text.empty())
    return Value::text("");
  std::span<char> Copy = allocateText(Text.size());
  copyBytes(Copy.data(), Text);
  return Value::text({Copy.data(), Copy.size()});
}

Value Machine::join(std::span<const Value> Parts) {
  // Refuse before making what could not be kept.
  std::size_t Size = 0;
  for (Value V : Parts)
    Size += V.Kind == ValueKind::Text ? V.Size : sizeof(Value::Spelling);
  auto Longest = std::ranges::max_element(Parts, {}, &Value::Size);
  if (Size - Longest->Size > Memory.available() || Size >= UINT32_MAX)
    throw OverBudget();
  if (Longest->Size < std::max(job().Program.Sizes.MinGrowingText, 1U))
    return keep(ops::appendText(scratch(), Parts));

  collectTexts();
  std::size_t Split =
      ops::appendText(scratch(), {Parts.begin(), Longest}).size();
  std::string_view Ends = ops::appendText(Scratch, {Longest + 1, Parts.end()});
  auto [Joined, InUse] =
      Texts.extend(Ends.substr(0, Split), Longest->view(), Ends.substr(Split));
  if (InUse.Size)
    Data.logExtension(InUse);
  return Joined;
}

std::uint32_t Machine::attributeSlot(std::uint32_t Symbol, unsigned Attribute) {
  std::uint64_t Slot = placeOf(Symbol, Attribute);
  if (Slot > UINT32_MAX)
    throw OverBudget();
  if (Slot >= Data.Slots.Size)
    Data.Slots.appendZeros(Slot + 1 - Data.Slots.Size);
  return static_cast<std::uint32_t>(Slot);
}

void Machine::flushOutput() {
  if (job().Asked.Write && !Data.Open)
    Out.flush(job().Asked.Write);
}

Snapshot Machine::snapshot() {
  auto Show = [this](Value V) {
    Value::Spelling Room;
    return V.Kind == ValueKind::Foreign && Foreign ? Foreign->show(V)
                                                   : std::string(V.spell(Room));
  };
  auto IsSet = [](Value V) { return V.Kind != ValueKind::Number || V.Bits; };
  Snapshot Shot;
  for (unsigned I = 0; I < NumUserStacks; ++I) {
    // Looking must leave no trace in a memo that is being made.
    Mark Before(*this);
    std::span<const Value> Held = Data.contents(I);
    if (!Held.empty())
      Shot.Stacks.push_back({'*' + std::to_string(I), {}});
    for (auto V = Held.rbegin(); V != Held.rend(); ++V)
      Shot.Stacks.back().Values.push_back(Show(*V));
    Before.undo(*this);
    Mark::close(*this);
  }
  const std::vector<std::string> &Names = job().Program.SlotNames;
  for (std::size_t I = 0; I < std::min(Names.size(), Data.Slots.Size); ++I)
    if (!Names[I].empty() && IsSet(Data.Slots[I]))
      Shot.Variables.push_back({Names[I], {Show(Data.Slots[I])}});
  for (std::uint32_t Symbol = 0; Symbol < Symbols.size(); ++Symbol) {
    Snapshot::Entry Entry{std::string(Symbols.name(Symbol)), {}};
    bool Any = false;
    for (unsigned I = 0; I < SymbolTable::NumAttributes; ++I) {
      std::uint32_t Slot = attributeSlot(Symbol, I);
      Any |= IsSet(Data.Slots[Slot]);
      Entry.Values.push_back(Show(Data.Slots[Slot]));
    }
    if (Any)
      Shot.Symbols.push_back(std::move(Entry));
  }
  if (Foreign)
    Foreign->describe(Shot);
  return Shot;
}
