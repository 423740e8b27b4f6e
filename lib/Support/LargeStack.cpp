//===- LargeStack.cpp - Deep recursion on any thread ----------------------===//
//
// Frames cannot move, so a stack can grow only into the addresses under it. To
// reserve those would count against `ulimit -v`. Instead each stack is put at
// the top of a slot of 16 GB, in a part of the address space that is a terabyte
// away from where the system puts mappings. The mapping at its top is all that
// marks a slot as taken. Only where no slot can be had is the whole range
// reserved.
//
//===----------------------------------------------------------------------===//

#include "Support/LargeStack.h"
#include "Support/Mutex.h"

#include <algorithm>
#include <atomic>
#include <new>
#include <sys/mman.h>
#include <utility>

#ifndef __has_feature
#define __has_feature(Name) 0 // NOLINT: the name is Clang's.
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#include <sanitizer/common_interface_defs.h>
#define METAJIT_ASAN
#endif

using namespace metajit;

//===--- Switching stacks -------------------------------------------------===//

namespace {
struct StackRange {
  /// Where the next frame goes.
  char *Top = nullptr;
  /// The whole stack, for AddressSanitizer.
  const void *Base = nullptr;
  std::size_t Size = 0;
};

struct StackCall {
  void (*Function)(void *);
  void *Argument;
  /// The stack that the call came from.
  StackRange From = {};
  std::exception_ptr Thrown = nullptr;
};
} // namespace

/// Where this thread left the host's stack, or null while it is on that.
static constinit thread_local const StackRange *HostStack = nullptr;

static void enter(void *Pending) {
  StackCall &C = *static_cast<StackCall *>(Pending);
#ifdef METAJIT_ASAN
  __sanitizer_finish_switch_fiber(nullptr, &C.From.Base, &C.From.Size);
  struct Leaving {
    ~Leaving() { __sanitizer_start_switch_fiber(nullptr, To.Base, To.Size); }
    const StackRange &To;
  } OnReturn{C.From};
#endif
  try {
    C.Function(C.Argument);
  } catch (...) {
    if (isThreadEnding())
      throw;
    C.Thrown = std::current_exception();
  }
}

#if (defined(__x86_64__) || defined(__aarch64__)) && defined(__ELF__)
// swapcontext makes a system call each way, which costs more than a small
// parse. This is an ordinary call with another stack pointer.
extern "C" void metajitCallOnStack(void *, void (*)(void *), char *Top,
                                   char **OldTop);
#ifdef __x86_64__
asm(R"(
  .pushsection .text
  .globl metajitCallOnStack
  .hidden metajitCallOnStack
  .type metajitCallOnStack, @function
metajitCallOnStack:
  .cfi_startproc
  pushq %rbp
  .cfi_def_cfa_offset 16
  .cfi_offset %rbp, -16
  movq %rsp, %rbp
  .cfi_def_cfa_register %rbp
  movq %rsp, (%rcx)
  movq %rdx, %rsp
  callq *%rsi
  leave
  .cfi_def_cfa %rsp, 8
  retq
  .cfi_endproc
  .size metajitCallOnStack, . - metajitCallOnStack
  .popsection
)");
#else
// `hint 34` is `bti c`, in a spelling that every assembler takes.
asm(R"(
  .pushsection .text
  .globl metajitCallOnStack
  .hidden metajitCallOnStack
  .type metajitCallOnStack, %function
  .p2align 2
metajitCallOnStack:
  .cfi_startproc
  hint 34
  stp x29, x30, [sp, #-16]!
  .cfi_def_cfa_offset 16
  .cfi_offset x29, -16
  .cfi_offset x30, -8
  mov x29, sp
  .cfi_def_cfa_register x29
  str x29, [x3]
  mov sp, x2
  blr x1
  mov sp, x29
  ldp x29, x30, [sp], #16
  .cfi_def_cfa sp, 0
  .cfi_restore x29
  .cfi_restore x30
  ret
  .cfi_endproc
  .size metajitCallOnStack, . - metajitCallOnStack
  .popsection
)");
#endif

static void switchAndCall(StackCall &C, char *Top) {
  metajitCallOnStack(&C, enter, Top, &C.From.Top);
}
#else
#include <ucontext.h>

[[gnu::noinline]] static void switchAndCall(StackCall &C, char *Top) {
  struct Switch {
    StackCall &Call;
    ucontext_t Caller = {}, Callee = {};
    bool IsEnding = false;
  } Here{C};
  // makecontext cannot pass a pointer portably.
  static thread_local Switch *Pending;
  Pending = &Here;
  // More than the rest of this frame and that of swapcontext.
  constexpr std::size_t Gap = 4096;
  C.From.Top = reinterpret_cast<char *>(&Here) - Gap;
  getcontext(&Here.Callee);
  Here.Callee.uc_stack.ss_sp = Top - Gap;
  Here.Callee.uc_stack.ss_size = Gap;
  Here.Callee.uc_link = &Here.Caller;
  void (*Start)() = [] {
    Switch &S = *Pending;
    try {
      enter(&S.Call);
    } catch (...) {
      // Nothing unwinds past a context, so leave with the handler still open.
      S.IsEnding = true;
      setcontext(&S.Caller);
    }
  };
  makecontext(&Here.Callee, Start, 0);
  swapcontext(&Here.Caller, &Here.Callee);
  if (Here.IsEnding)
    throw;
}
#endif

/// Makes the call \p C on \p Stack, with HostStack set to \p Host.
[[gnu::always_inline]] static inline void
callOn(const StackRange &Stack, StackCall &C, const StackRange *Host) {
  struct Returning {
    ~Returning() {
      HostStack = Outer;
#ifdef METAJIT_ASAN
      __sanitizer_finish_switch_fiber(FakeStack, nullptr, nullptr);
#endif
    }
    const StackRange *Outer;
    void *FakeStack = nullptr;
  };
  {
    Returning Back{std::exchange(HostStack, Host)};
#ifdef METAJIT_ASAN
    __sanitizer_start_switch_fiber(&Back.FakeStack, Stack.Base, Stack.Size);
#endif
    switchAndCall(C, Stack.Top);
  }
  if (C.Thrown)
    std::rethrow_exception(std::move(C.Thrown));
}

void LargeStack::call(void (*Function)(void *), void *Argument) {
  StackCall C{Function, Argument};
  callOn({Top, Top - MaxSize, MaxSize}, C, HostStack ? HostStack : &C.From);
}

void metajit::callHost(void (*Function)(void *), void *Argument) {
  CriticalSection::Pause Outside;
  if (!HostStack)
    return Function(Argument);
  StackCall C{Function, Argument};
  callOn(*HostStack, C, nullptr);
}

//===--- Address space ----------------------------------------------------===//

/// Every size here is a multiple of this, and so of the size of a page, which
/// on AArch64 may be 4, 16 or 64 kB.
constexpr std::size_t GuardSize = 64 << 10;

static std::size_t inGuards(std::size_t Size) {
  return (Size + GuardSize - 1) / GuardSize * GuardSize;
}

/// Maps \p Size bytes with no access, at \p Place unless that is null. Gives
/// null if it cannot.
static char *reserve(char *Place, std::size_t Size) {
  void *Got =
      mmap(Place, Size, PROT_NONE,
           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
  if (Got == MAP_FAILED)
    return nullptr;
  if (!Place || Got == Place)
    return static_cast<char *>(Got);
  munmap(Got, Size);
  return nullptr;
}

/// Reserves the top \p Size bytes of a free slot that holds \p MaxSize, and
/// gives its end; or null.
static char *takeSlot(std::size_t Size, std::size_t MaxSize) {
  constexpr std::uint64_t SlotSize = 16ULL << 30;
  // The slots start so many below the Anchor, which is the slot where the
  // system puts its own mappings.
  constexpr std::uint64_t Distance = 64, NumSlots = 1024, NumTries = 32;
  static std::atomic<std::uint64_t> Anchor, Next;
  if (MaxSize >= SlotSize)
    return nullptr;
  if (char *Usual = Anchor ? nullptr : reserve(nullptr, GuardSize)) {
    Anchor = reinterpret_cast<std::uintptr_t>(Usual) / SlotSize;
    munmap(Usual, GuardSize);
  }
  if (Anchor <= Distance + NumSlots)
    return nullptr;
  for (std::uint64_t Try = 0; Try < NumTries; ++Try) {
    // The first slots need no new page tables. After those, look anywhere.
    std::uint64_t Slot = Try < NumTries / 4 ? Try : Next++ % NumSlots;
    auto *End = reinterpret_cast<char *>((Anchor - Distance - Slot) * SlotSize);
    if (reserve(End - Size, Size))
      return End;
  }
  return nullptr;
}

LargeStack::LargeStack(std::size_t First, std::size_t Most)
    : FirstSize(inGuards(First)), MaxSize(std::max(FirstSize, inGuards(Most))) {
  Mapped = FirstSize + GuardSize;
  if (MaxSize > FirstSize)
    Top = takeSlot(Mapped, MaxSize);
  while (!Top) {
    IsReserved = true;
    Mapped = MaxSize + GuardSize;
    if (char *Base = reserve(nullptr, Mapped))
      Top = Base + Mapped;
    else if (MaxSize > FirstSize)
      MaxSize = std::max(FirstSize, inGuards(MaxSize / 2));
    else
      throw std::bad_alloc();
  }
  if (!extend(FirstSize)) {
    munmap(Top - Mapped, Mapped);
    throw std::bad_alloc();
  }
}

LargeStack::~LargeStack() { munmap(Top - Mapped, Mapped); }

bool LargeStack::extend(std::size_t Wanted) {
  if (Wanted > MaxSize)
    return false;
  // It grows by at least an eighth, to save system calls. If that fails there
  // is no second try with less, so that a run which succeeds under one `ulimit`
  // also does under any higher one.
  Wanted = std::min(MaxSize, inGuards(std::max(Wanted, Size + Size / 8)));
  if (std::size_t Needed = Wanted + GuardSize; Needed > Mapped) {
    if (!reserve(Top - Needed, Needed - Mapped))
      return false;
    Mapped = Needed;
  }
  if (mprotect(Top - Wanted, Wanted - Size, PROT_READ | PROT_WRITE))
    return false;
#ifdef MADV_NOHUGEPAGE
  // A shallow run should not pay for clearing a huge page.
  madvise(Top - Wanted, Wanted - Size, MADV_NOHUGEPAGE);
#endif
  Size = Wanted;
  return true;
}

void LargeStack::trim() {
  madvise(Top - Size, Size - GuardSize, MADV_DONTNEED);
  mprotect(Top - Size, Size - FirstSize, PROT_NONE);
  Size = FirstSize;
  if (std::size_t Kept = Size + GuardSize; !IsReserved && Mapped > Kept) {
    munmap(Top - Mapped, Mapped - Kept);
    Mapped = Kept;
  }
}

//===--- Loading and compiling --------------------------------------------===//

#ifdef METAJIT_ASAN
constexpr std::size_t FrameGrowth = 4;
#else
constexpr std::size_t FrameGrowth = 1;
#endif
constexpr std::size_t ForNesting = FrameGrowth * 8 << 20, ForWork = 1 << 30;

/// That of the innermost runOnLargeStack().
static constinit thread_local LargeStack *WorkStack = nullptr;

void metajit::runOnLargeStack(const std::function<void()> &Work) {
  CriticalSection Section;
  LargeStack Stack(ForNesting, ForWork);
  struct Returning {
    ~Returning() { WorkStack = Outer; }
    LargeStack *Outer;
  } Back{std::exchange(WorkStack, &Stack)};
  auto Call = [&] { Work(); };
  Stack.call([](void *Erased) { (*static_cast<decltype(Call) *>(Erased))(); },
             &Call);
}

void metajit::reserveStack(std::uint64_t Bytes) {
  // Growing takes system calls, so it goes in steps, and not for a little.
  constexpr std::uint64_t Step = 4 << 20, Little = 1 << 20;
  std::uint64_t Wanted =
      ForNesting + FrameGrowth * ((Bytes + Step - Little) / Step * Step);
  if (WorkStack && !WorkStack->grow(std::min<std::uint64_t>(Wanted, ForWork)))
    throw std::bad_alloc();
}
