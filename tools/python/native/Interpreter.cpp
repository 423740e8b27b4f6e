//===- Interpreter.cpp - Leaving Python, and calling back into it ---------===//

#include "Interpreter.h"

#include <utility>
#include <vector>

using namespace metajit::python;

nb::object metajit::python::call(nb::handle Function,
                                 std::initializer_list<nb::handle> With) {
  std::vector<PyObject *> Arguments;
  Arguments.reserve(With.size());
  for (nb::handle Argument : With)
    Arguments.push_back(Argument.ptr());
  return checked(parkingAtExit([&] {
    return PyObject_Vectorcall(Function.ptr(), Arguments.data(),
                               Arguments.size(), nullptr);
  }));
}

thread_local LibraryCall *LibraryCall::Current = nullptr;

LibraryCall::LibraryCall(nb::handle Hosts, bool IsBrief)
    : Hosts(nb::borrow<nb::tuple>(Hosts)) {
  Current = this;
  if (!IsBrief)
    release();
}

void LibraryCall::acquire() {
  if (PyThreadState *Thread = std::exchange(Released, nullptr))
    parkingAtExit([Thread] { PyEval_RestoreThread(Thread); });
}

void LibraryCall::release() {
  ReleaseTime.reset();
  Released = PyEval_SaveThread();
}

void LibraryCall::lookForSignals(Clock::time_point Now) {
  // Waiting for the GIL then takes at most a tenth of the time.
  constexpr std::chrono::milliseconds Interval(50);
  if (!std::exchange(SignalTime, Now + Interval))
    return;
  // Python runs handlers only on the main thread.
  if (gettid() != getpid()) {
    SignalTime = Clock::time_point::max();
    return;
  }
  withGil([] {
    if (PyErr_CheckSignals())
      throw nb::python_error();
  });
}

void LibraryCall::poll() {
  constexpr std::chrono::microseconds Moment(200);
  LibraryCall &Self = current();
  const Clock::time_point Now = Clock::now();
  if (!Self.SignalTime || Now >= *Self.SignalTime)
    Self.lookForSignals(Now);
  if (Self.Released)
    return;
  if (!Self.ReleaseTime)
    Self.ReleaseTime = Now + Moment;
  else if (Now >= *Self.ReleaseTime)
    Self.release();
}
