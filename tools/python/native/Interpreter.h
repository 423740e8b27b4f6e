//===- Interpreter.h - Leaving Python, and calling back into it -*- C++ -*-===//
//
// The library works with the GIL released, and takes it again to call a host
// function or to run signal handlers. An exception from those stays set in the
// thread's Python state, while a C++ exception that holds no Python object
// unwinds the library.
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
#include <unistd.h>

namespace metajit::python {

namespace nb = nanobind;

/// The functions of the package that are written in Python and called from
/// here. They are set at import, and never released.
struct PythonHelpers {
  nb::handle ReadWhole, MakeExpected, MakeDiagnostic, MakeError, FindAction,
      DescribeNode, DrawTree;
};
inline PythonHelpers Helpers;

/// Does \p Work, which may run Python code. If Python ends the thread in there,
/// it never returns. Were it inlined into a noexcept function, the compiler
/// could call std::terminate() without destroying the trap.
template <typename Function>
[[gnu::noinline]] void parkingAtExit(Function &&Work) {
  struct Trap {
    ~Trap() {
      // The unwinding of pthread_exit() does not count as an exception.
      while (!HasReturned && std::uncaught_exceptions() == Exceptions)
        pause();
    }
    int Exceptions = std::uncaught_exceptions();
    bool HasReturned = false;
  } Here;
  Work();
  Here.HasReturned = true;
}

/// Takes over the result of a function of Python's C interface, or throws the
/// error that null stands for.
inline nb::object checked(PyObject *Result) {
  if (!Result)
    throw nb::python_error();
  return nb::steal(Result);
}

nb::object call(nb::handle Function, std::initializer_list<nb::handle> With);

/// Releases the GIL while it lives. Use it through withoutGil().
class Unlocked {
public:
  /// Unwinds the library when Python has an error set.
  struct Raised {};

  /// \p Hosts is the tuple of functions that the library may call meanwhile.
  explicit Unlocked(nb::handle Hosts);
  Unlocked(const Unlocked &) = delete;
  ~Unlocked();

  /// From within the library: takes the GIL, and gives the host function with
  /// that \p Index to \p Work.
  template <typename Function>
  static void withHost(std::size_t Index, Function Work) {
    Unlocked &Self = *Current;
    Self.withGil([&] { Work(nb::handle(Self.Hosts[Index])); });
  }

  /// For RunOptions::Poll: lets Python's signal handlers run now and then.
  static void pollSignals();

private:
  template <typename Function> void withGil(Function Work) {
    bool HasRaised = false;
    {
      acquire();
      struct Releasing {
        ~Releasing() { Self.release(); }
        Unlocked &Self;
      } OnReturn{*this};
      try {
        parkingAtExit(Work);
      } catch (nb::python_error &Error) {
        Error.restore();
        HasRaised = true;
      }
    }
    if (HasRaised)
      throw Raised();
  }
  void acquire();
  void release();

  /// The last to have released the GIL on this thread.
  static thread_local Unlocked *Current;
  nb::tuple Hosts;
  PyThreadState *Thread = nullptr;
  /// When signals are next looked at. It is zero until the first poll.
  std::chrono::nanoseconds NextLook{0};
};

/// Calls \p Work, which uses the library and touches no Python object.
template <typename Function> auto withoutGil(nb::handle Hosts, Function Work) {
  try {
    Unlocked Outside(Hosts);
    return Work();
  } catch (Unlocked::Raised) {
  }
  throw nb::python_error();
}

} // namespace metajit::python

#endif
