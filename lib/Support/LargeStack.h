//===- LargeStack.h - Deep recursion on any thread --------------*- C++ -*-===//
//
// The library recurses on stacks of its own, so that the size of the caller's
// does not matter. The host's functions are called back on the caller's stack,
// as language runtimes check that they are on the stack that they know.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_SUPPORT_LARGESTACK_H
#define METAJIT_SUPPORT_LARGESTACK_H

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>

namespace metajit {

/// Address space to call functions on, which can grow without moving.
class LargeStack {
public:
  /// Maps \p Size bytes, which may grow to \p MaxSize. Throws std::bad_alloc.
  LargeStack(std::size_t Size, std::size_t MaxSize);
  LargeStack(const LargeStack &) = delete;
  LargeStack &operator=(const LargeStack &) = delete;
  ~LargeStack();

  /// Calls \p Function on this stack. Its exceptions pass through.
  void call(void (*Function)(void *), void *Argument);
  /// Makes the stack at least \p Wanted bytes large, if the system allows it.
  bool grow(std::size_t Wanted) { return Wanted <= Size || extend(Wanted); }
  /// Shrinks to the first size, and gives back all but the first few pages.
  void trim();

  /// The bytes above \p Frame, or 0 if that is on another stack.
  std::size_t depthOf(const void *Frame) const {
    std::size_t Depth = reinterpret_cast<std::uintptr_t>(Top) -
                        reinterpret_cast<std::uintptr_t>(Frame);
    return Depth <= Size ? Depth : 0;
  }

private:
  bool extend(std::size_t Wanted);

  char *Top = nullptr;
  /// Below the part that can be used lies some that is mapped with no access.
  std::size_t Size = 0, Mapped = 0;
  std::size_t FirstSize, MaxSize;
  /// Whether all that it can grow into is mapped from the start.
  bool IsReserved = false;
};

/// Calls \p Work as a CriticalSection, on a stack with room for any nesting
/// that Source.h allows. Its exceptions pass through.
void runOnLargeStack(const std::function<void()> &Work);
/// Gives that stack room for \p Bytes besides, if this thread is on one. Such
/// work does not poll, and may recurse from rule to rule. So the stack grows
/// with what there is to recurse through: a grammar's text, and its
/// expressions. Throws std::bad_alloc.
void reserveStack(std::uint64_t Bytes);

void callHost(void (*Function)(void *), void *Argument);

/// Calls \p Work on the stack on which the host called the library, and outside
/// any CriticalSection. Every function of the host must be called so.
template <typename Function> void callHost(Function Work) {
  callHost([](void *Erased) { (*static_cast<Function *>(Erased))(); }, &Work);
}

/// Whether the exception being handled is not one of C++. pthread_exit() and
/// cancellation unwind with such a one, and abort if its handler ends in any
/// other way than by throwing it again.
inline bool isThreadEnding() { return !std::current_exception(); }

} // namespace metajit

#endif
