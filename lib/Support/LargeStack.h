//===- LargeStack.h - Deep recursion on any thread --------------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_LARGESTACK_H
#define METAJIT_SUPPORT_LARGESTACK_H

#include <cstddef>
#include <functional>

namespace metajit {

/// Address space to call functions on. Only the pages that are touched cost
/// memory, so recursion need not depend on the size of the caller's stack.
class LargeStack {
public:
  /// Reserves \p Size bytes, or as much as the system allows. Throws
  /// std::bad_alloc if that is next to nothing.
  explicit LargeStack(std::size_t Size);
  LargeStack(const LargeStack &) = delete;
  LargeStack &operator=(const LargeStack &) = delete;
  ~LargeStack();

  /// Calls \p Function, which must not throw, on this stack.
  void call(void (*Function)(void *), void *Argument);
  /// Gives the system back all but the first few pages.
  void trim();

  const char *top() const { return Base + Size; }
  std::size_t size() const { return Size; }

private:
  char *Base;
  std::size_t Size;
};

/// Calls \p Work with room for any grammar that is within the caps of Source.h.
/// Its exceptions pass through.
void runOnLargeStack(const std::function<void()> &Work);

} // namespace metajit

#endif
