//===- Bridge.h - Between the C types and the C++ ones ----------*- C++ -*-===//

#ifndef METAJIT_API_C_BRIDGE_H
#define METAJIT_API_C_BRIDGE_H

#include "metajit/Metajit.h"
#include "metajit/metajit_c.h"

#include <optional>
#include <stdexcept>

struct metajit_result {
  metajit::Result Outcome;
  /// Set where the run ended in an exception. Outcome is then empty.
  std::optional<metajit::Diagnostics> Failed;
};

namespace metajit::c {

/// A handle is a pointer to the C++ object, under another type.
#define METAJIT_HANDLE(Handle, Class)                                          \
  inline Class *unwrap(Handle *H) { return reinterpret_cast<Class *>(H); }     \
  inline const Class *unwrap(const Handle *H) {                                \
    return reinterpret_cast<const Class *>(H);                                 \
  }                                                                            \
  inline Handle *wrap(Class *C) { return reinterpret_cast<Handle *>(C); }      \
  inline const Handle *wrap(const Class *C) {                                  \
    return reinterpret_cast<const Handle *>(C);                                \
  }

METAJIT_HANDLE(metajit_buffer, std::string)
METAJIT_HANDLE(metajit_call, RuleCall)
METAJIT_HANDLE(metajit_completion, Completion)
METAJIT_HANDLE(metajit_decoder, Decoder)
METAJIT_HANDLE(metajit_diagnostics, Diagnostics)
METAJIT_HANDLE(metajit_grammar, Grammar)
METAJIT_HANDLE(metajit_items, std::vector<ExpectedItem>)
METAJIT_HANDLE(metajit_live, LiveGrammar)
METAJIT_HANDLE(metajit_match, Match)
METAJIT_HANDLE(metajit_names, std::vector<std::string>)
METAJIT_HANDLE(metajit_options, Options)
METAJIT_HANDLE(metajit_rewriter, Rewriter)
METAJIT_HANDLE(metajit_tree, Tree)
METAJIT_HANDLE(metajit_visitor, Visitor)

inline std::string_view unwrap(metajit_text T) { return {T.data, T.size}; }
/// Never null, so that C can pass it to memcpy or printf.
inline metajit_text text(std::string_view T) {
  return {T.empty() ? "" : T.data(), T.size()};
}
const RunOptions &runOptions(const metajit_run_options *OrNull);

/// Moves \p Value into a handle that the caller owns.
template <typename T> auto *own(T Value) {
  return wrap(new T(std::move(Value)));
}

/// Thrown inside the C interface, and turned into `errors` at its edge.
struct Failure {
  Diagnostics Errors;
};
[[noreturn]] void fail(std::string Message);

template <typename T> T require(Expected<T> Value) {
  if (!Value)
    throw Failure{Value.error()};
  return *std::move(Value);
}

/// Checks what a callback returned.
void proceed(bool Succeeded);
bool isYes(metajit_answer Answer);

/// Describes the exception that is being handled; empty if even that fails. The
/// end of a thread is no error, and is thrown again.
Diagnostics describeException();
void reportException(metajit_diagnostics **Errors);

/// The edge: gives what \p Work returns, or true if it returns nothing; and if
/// it throws, null or false.
template <typename Function>
auto catchAll(metajit_diagnostics **Errors, Function Work) {
  constexpr bool IsVoid = std::is_void_v<decltype(Work())>;
  using Returned = std::conditional_t<IsVoid, bool, decltype(Work())>;
  if (Errors)
    *Errors = nullptr;
  try {
    if constexpr (IsVoid)
      return Work(), true;
    else
      return Work();
  } catch (...) {
    reportException(Errors);
    return Returned();
  }
}

template <typename Function> auto catchAll(Function Work) {
  return catchAll(nullptr, Work);
}

/// The edge for \p Work that runs into the Result that it is given.
template <typename Function>
metajit_status catchIntoResult(metajit_result *R, Function Work) {
  try {
    R->Failed.reset();
    Work(R->Outcome);
  } catch (...) {
    R->Failed = describeException();
    catchAll([&] { R->Outcome = Result(); });
  }
  return metajit_result_status(R);
}

bool locate(const auto &NodeOrCall, size_t *Line, size_t *Column) noexcept {
  return catchAll([&] {
    Location Place = NodeOrCall.location();
    *Line = Place.Line;
    *Column = Place.Column;
  });
}

} // namespace metajit::c

#endif
