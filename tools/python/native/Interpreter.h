//===- Interpreter.h - Leaving Python, and calling back into it -*- C++ -*-===//
//
// The library works with the GIL released, and takes it again to call a host
// function or to run signal handlers. An exception from those stays set in the
// thread's Python state, while a C++ exception that holds no Python object
// unwinds the library.
//
// To get the GIL back from a busy thread takes 5 ms, which is the time of
// thousands of short runs or host calls. So a run that has the GIL, being short
// or having called the host, keeps it for a moment in case it needs it again.
//
// Once Python has begun to exit, versions before 3.14 call pthread_exit() in a
// daemon thread that asks for the GIL. Unwinding from there would abort in the
// first noexcept function, or drop references without the GIL. So the thread
// is parked before it unwinds any frame of ours, as later versions do
// themselves.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_PYTHON_NATIVE_INTERPRETER_H
#define METAJIT_PYTHON_NATIVE_INTERPRETER_H

#include <nanobind/nanobind.h>

#include <chrono>
#include <cstddef>
#include <exception>
#include <initializer_list>
#include <optional>
#include <type_traits>
#include <unistd.h>
#include <utility>

namespace metajit::python {

namespace nb = nanobind;

/// The functions of the package that are written in Python and called from
/// here. They are set at import, and never released.
struct PythonHelpers {
  nb::handle ReadWhole, MakeExpected, MakeDiagnostic, MakeError, FindAction,
      DescribeNode, DrawTree;
};
inline PythonHelpers Helpers;

/// Does \p Work, which may run Python code. Even making a list may, as before
/// Python 3.12 that can start the garbage collector. If Python ends the thread
/// in there, the unwinding stops at the Trap, which sleeps for ever. This must
/// not be inlined: in a noexcept function, the compiler could call
/// std::terminate() without destroying the Trap.
template <typename Function>
[[gnu::noinline]] auto parkingAtExit(Function &&Work) {
  struct Trap {
    ~Trap() {
      // The unwinding of pthread_exit() does not count as an exception.
      while (!HasReturned && std::uncaught_exceptions() == Exceptions)
        pause();
    }
    int Exceptions = std::uncaught_exceptions();
    bool HasReturned = false;
  } Here;
  if constexpr (std::is_void_v<decltype(Work())>) {
    Work();
    Here.HasReturned = true;
  } else {
    auto Value = Work();
    Here.HasReturned = true;
    return Value;
  }
}

/// A reference to an object that the user has made. To drop it may run Python
/// code, which the destructor of a plain nb::object cannot survive at exit.
class UserObject {
public:
  UserObject() = default;
  UserObject(nb::object Object) : Object(std::move(Object)) {}
  UserObject(const UserObject &) = default;
  UserObject(UserObject &&) = default;
  UserObject &operator=(UserObject Other) {
    std::swap(Object, Other.Object);
    return *this;
  }
  ~UserObject() {
    if (PyObject *Dropped = Object.release().ptr())
      parkingAtExit([Dropped] { Py_DECREF(Dropped); });
  }

  PyObject *ptr() const { return Object.ptr(); }

private:
  nb::object Object;
};

/// Takes over the result of a function of Python's C interface, or throws the
/// error that null stands for.
inline nb::object checked(PyObject *Result) {
  if (!Result)
    throw nb::python_error();
  return nb::steal(Result);
}

nb::object call(nb::handle Function, std::initializer_list<nb::handle> With);

/// The time that a thread spends in the library. It has the GIL again at the
/// end. Use it through inLibrary().
class LibraryCall {
public:
  /// Unwinds the library when Python has an error set.
  struct Raised {};

  /// \p Hosts is the tuple of functions that the library may call. Unless the
  /// work \p IsBrief, the GIL is released at once.
  LibraryCall(nb::handle Hosts, bool IsBrief);
  LibraryCall(const LibraryCall &) = delete;
  ~LibraryCall() { acquire(); }

  /// The innermost call on this thread. A function that the library calls back
  /// uses it to reach the members below.
  static LibraryCall &current() { return *Current; }

  /// Takes the GIL, and gives the host function with that \p Index to \p Work.
  template <typename Function> void withHost(std::size_t Index, Function Work) {
    withGil([&] { Work(nb::handle(Hosts[Index])); });
  }
  void release();

  /// For RunOptions::Poll. It releases the GIL once the run has held that for
  /// a moment, and lets Python's signal handlers run now and then.
  static void poll();

private:
  using Clock = std::chrono::steady_clock;

  template <typename Function> void withGil(Function Work) {
    acquire();
    bool HasRaised = false;
    try {
      parkingAtExit(Work);
    } catch (nb::python_error &Error) {
      Error.restore();
      HasRaised = true;
    }
    // The work may have run other grammars.
    Current = this;
    if (HasRaised)
      throw Raised();
  }
  void acquire();
  void lookForSignals(Clock::time_point Now);

  static thread_local LibraryCall *Current;
  nb::tuple Hosts;
  /// Null while this thread has the GIL.
  PyThreadState *Released = nullptr;
  /// When the GIL is to be released, and when signals are next looked at. The
  /// first poll that finds one of them empty sets it.
  std::optional<Clock::time_point> ReleaseTime, SignalTime;
};

/// Calls \p Work, which uses the library and touches no Python object. Work
/// that \p IsBrief starts with the GIL held. It must pass LibraryCall::poll()
/// to its runs, which releases the GIL if it takes long after all.
template <typename Function>
auto inLibrary(nb::handle Hosts, Function Work, bool IsBrief = false) {
  try {
    LibraryCall Call(Hosts, IsBrief);
    return Work();
  } catch (LibraryCall::Raised) {
  }
  throw nb::python_error();
}

} // namespace metajit::python

#endif
