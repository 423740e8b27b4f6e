//===- LargeStack.cpp - Deep recursion on any thread ----------------------===//

#include "Support/LargeStack.h"

#include <exception>
#include <new>
#include <sys/mman.h>

#ifndef __has_feature
#define __has_feature(Name) 0 // NOLINT: the name is Clang's.
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#include <sanitizer/common_interface_defs.h>
#define METAJIT_ASAN
#endif

using namespace metajit;

namespace {
struct Call {
  void (*Function)(void *);
  void *Argument;
};
constexpr std::size_t GuardSize = 64 << 10;
} // namespace

static void enter(void *Pending) {
  const Call &C = *static_cast<Call *>(Pending);
#ifdef METAJIT_ASAN
  const void *OldBase;
  std::size_t OldSize;
  __sanitizer_finish_switch_fiber(nullptr, &OldBase, &OldSize);
  C.Function(C.Argument);
  __sanitizer_start_switch_fiber(nullptr, OldBase, OldSize);
#else
  C.Function(C.Argument);
#endif
}

#if defined(__x86_64__) && defined(__ELF__)
// swapcontext makes a system call each way, which costs more than a small
// parse. This is an ordinary call with another stack pointer.
extern "C" void metajitCallOnStack(void *, void (*)(void *), char *Top);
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
  movq %rdx, %rsp
  callq *%rsi
  leave
  .cfi_def_cfa %rsp, 8
  retq
  .cfi_endproc
  .size metajitCallOnStack, . - metajitCallOnStack
  .popsection
)");

static void switchAndCall(Call &C, char *Base, std::size_t Size) {
  metajitCallOnStack(&C, enter, Base + Size);
}
#else
#include <ucontext.h>

static void switchAndCall(Call &C, char *Base, std::size_t Size) {
  // makecontext cannot pass a pointer portably.
  static thread_local Call *Pending;
  Pending = &C;
  ucontext_t Caller, Callee;
  getcontext(&Callee);
  Callee.uc_stack.ss_sp = Base;
  Callee.uc_stack.ss_size = Size;
  Callee.uc_link = &Caller;
  makecontext(&Callee, [] { enter(Pending); }, 0);
  swapcontext(&Caller, &Callee);
}
#endif

LargeStack::LargeStack(std::size_t Wanted) {
  constexpr std::size_t Least = 8 << 20;
  for (Size = Wanted; Size >= Least; Size /= 2) {
    Size -= Size % GuardSize;
    void *Mapped =
        mmap(nullptr, Size, PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (Mapped == MAP_FAILED)
      continue;
    Base = static_cast<char *>(Mapped);
    mprotect(Base, GuardSize, PROT_NONE);
#ifdef MADV_NOHUGEPAGE
    // A shallow run should not pay for clearing a huge page.
    madvise(Base, Size, MADV_NOHUGEPAGE);
#endif
    return;
  }
  throw std::bad_alloc();
}

LargeStack::~LargeStack() { munmap(Base, Size); }

void LargeStack::call(void (*Function)(void *), void *Argument) {
  Call C{Function, Argument};
#ifdef METAJIT_ASAN
  void *FakeStack;
  __sanitizer_start_switch_fiber(&FakeStack, Base, Size);
  switchAndCall(C, Base, Size);
  __sanitizer_finish_switch_fiber(FakeStack, nullptr, nullptr);
#else
  switchAndCall(C, Base, Size);
#endif
}

void LargeStack::trim() { madvise(Base, Size - GuardSize, MADV_DONTNEED); }

void metajit::runOnLargeStack(const std::function<void()> &Work) {
  struct Job {
    const std::function<void()> &Work;
    std::exception_ptr Thrown;
  } Pending{Work, nullptr};
  LargeStack(std::size_t(1) << 30)
      .call(
          [](void *Argument) {
            Job &J = *static_cast<Job *>(Argument);
            try {
              J.Work();
            } catch (...) {
              J.Thrown = std::current_exception();
            }
          },
          &Pending);
  if (Pending.Thrown)
    std::rethrow_exception(Pending.Thrown);
}
