//===- Interpreter.cpp - Leaving Python, and calling back into it ---------===//

#include "Interpreter.h"

#include <ctime>
#include <vector>

using namespace metajit::python;

nb::object metajit::python::call(nb::handle Function,
                                 std::initializer_list<nb::handle> With) {
  std::vector<PyObject *> Arguments;
  Arguments.reserve(With.size());
  for (nb::handle Argument : With)
    Arguments.push_back(Argument.ptr());
  PyObject *Result = nullptr;
  parkingAtExit([&] {
    Result = PyObject_Vectorcall(Function.ptr(), Arguments.data(),
                                 Arguments.size(), nullptr);
  });
  return checked(Result);
}

thread_local Unlocked *Unlocked::Current = nullptr;

Unlocked::Unlocked(nb::handle Hosts) : Hosts(nb::borrow<nb::tuple>(Hosts)) {
  release();
}

Unlocked::~Unlocked() { acquire(); }

void Unlocked::acquire() {
  parkingAtExit([this] { PyEval_RestoreThread(Thread); });
}

void Unlocked::release() {
  // A host function may have run other grammars meanwhile.
  Current = this;
  Thread = PyEval_SaveThread();
}

/// The time to within some milliseconds, which is quicker to read than the
/// steady clock.
static std::chrono::nanoseconds coarseTime() {
  timespec Now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &Now);
  return std::chrono::seconds(Now.tv_sec) +
         std::chrono::nanoseconds(Now.tv_nsec);
}

void Unlocked::pollSignals() {
  // A busy thread gives up the GIL only after 5 ms, which is a tenth of this.
  constexpr std::chrono::milliseconds Interval(50);
  Unlocked &Self = *Current;
  if (coarseTime() < Self.NextLook)
    return;
  if (Self.NextLook.count()) {
    // Python runs handlers only on the main thread.
    if (gettid() != getpid()) {
      Self.NextLook = std::chrono::nanoseconds::max();
      return;
    }
    Self.withGil([] {
      if (PyErr_CheckSignals())
        throw nb::python_error();
    });
  }
  Self.NextLook = coarseTime() + Interval;
}
