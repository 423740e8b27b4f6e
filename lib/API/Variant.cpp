//===- Variant.cpp - A grammar for one purpose, in tiers ------------------===//
//
// Engine::Auto weighs the time that native code would save against the time
// that it takes to get. The first grows with the input and the second with the
// program, so both are counted in bytes of input.
//
//===----------------------------------------------------------------------===//

#include "API/Variant.h"
#include "Support/LargeStack.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::detail;

std::unique_ptr<jit::Code> Compiler::compile(const analysis::Program &P,
                                             bool OnlyCached) {
  auto Start = std::chrono::steady_clock::now();
  std::unique_ptr<jit::Code> Code;
  bool IsCached = false;
  runOnLargeStack([&] {
    Code = jit::loadCached(P, Target);
    IsCached = Code != nullptr;
    if (!Code && !OnlyCached)
      Code = jit::compile(P, Target);
    if (Code && !IsCached)
      if (std::string Why = jit::cacheProblem(Target); !Why.empty())
        log("passing over the cache in " + printable(Target.CacheDirectory) +
            ": " + Why);
  });
  auto Time = std::chrono::steady_clock::now() - Start;
  if (!Code)
    return nullptr;
  {
    std::lock_guard Lock(Counting);
    Costs.CompileTime += Time;
    ++(IsCached ? Costs.CacheHits : Costs.Compiles);
  }
  log((IsCached ? "read from the cache: " : "compiled: ") +
      std::to_string(P.M.Rules.size()) + " functions in " +
      std::to_string(Time / std::chrono::microseconds(1)) + " us");
  return Code;
}

Statistics Compiler::statistics() {
  std::lock_guard Lock(Counting);
  return Costs;
}

void Compiler::log(const std::string &Line) {
  std::shared_lock Lock(Logging);
  if (Log)
    jit::tellHost([&] { Log(Line); });
}

void Compiler::stopLogging() {
  std::unique_lock Lock(Logging);
  Log = nullptr;
}

Variant::Variant(ir::Module M, std::shared_ptr<Compiler> Shared)
    : Lowered(std::move(M)), Native(std::move(Shared)) {
  if (Native->Use != Engine::Jit)
    Interpreted.emplace(Lowered);
}

void Variant::compile(bool OnlyCached) {
  std::lock_guard Lock(Compiling);
  if (!Compiled)
    Compiled = Native->compile(Lowered, OnlyCached);
  if (Compiled)
    NativeEntry.store(Compiled->entry(), std::memory_order_release);
}

void Variant::compileIfPossible(bool OnlyCached) {
  if (NativeEntry)
    return;
  if (!jit::canAfford(OnlyCached ? 0 : Lowered.size()))
    return Native->log("staying on the interpreter: too little memory is left");
  try {
    compile(OnlyCached);
  } catch (const jit::Failure &Error) {
    Native->log(std::string("staying on the interpreter: ") + Error.what());
  }
}

void Variant::prepare() {
  if (Native->Use == Engine::Jit)
    compile(false);
  else if (Native->Use == Engine::Auto)
    compileIfPossible(false);
}

Variant::Entry Variant::chooseTier(std::size_t Size) {
  // The bytes on which native code saves as much as LLVM's start, its work on
  // one expression, and a read of the cache cost; and what a run costs at all.
  constexpr std::size_t Start = 8'000'000, PerExpression = 30'000;
  constexpr std::size_t Cached = 1'000'000, PerRun = 16;
  if (Native->Use == Engine::Jit) {
    compile(false);
  } else if (Native->Use == Engine::Auto && !IsRequested) {
    std::size_t Cost = Start + PerExpression * Lowered.size();
    std::size_t Before =
        Work.fetch_add(Size + PerRun, std::memory_order_relaxed);
    if (Size >= Cost && !IsRequested.exchange(true))
      compileIfPossible(false);
    else if (Before < Cached && Before + Size + PerRun >= Cached)
      compileIfPossible(true);
    // The grammar stays in use. In the background a compile delays nobody, so
    // it need not pay at once.
    if (!NativeEntry && Before >= Cost / 16 && !IsRequested.exchange(true))
      jit::inBackground([Self = weak_from_this()] {
        if (std::shared_ptr<Variant> Alive = Self.lock())
          Alive->compileIfPossible(false);
      });
  }
  if (RuleBody Ready = NativeEntry.load(std::memory_order_acquire))
    return {Ready, nullptr, Engine::Jit};
  return {interp::Code::runRule, &*Interpreted, Engine::Interpreter};
}

std::string Variant::listing(Listing Form) const {
  if (Form == Listing::IR)
    return ir::print(Lowered.M);
  return jit::listing(Lowered, Native->Target, Form == Listing::Assembly);
}
