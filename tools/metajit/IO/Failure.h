//===- Failure.h - Exit statuses, and errors that end a job -----*- C++ -*-===//

#ifndef METAJIT_TOOLS_IO_FAILURE_H
#define METAJIT_TOOLS_IO_FAILURE_H

#include "metajit/Diagnostic.h"

#include <string>
#include <string_view>

namespace metajit::cli {

/// Where several things go wrong, the program ends with the highest.
enum class ExitStatus {
  Accepted = 0,
  Rejected = 1,
  /// A bad grammar or option, or a file that cannot be read or written.
  Unusable = 2,
  LimitReached = 3
};

/// Thrown when there is no point in going on.
struct Failure {
  explicit Failure(Diagnostics Errors, ExitStatus Status = ExitStatus::Unusable)
      : Errors(std::move(Errors)), Status(Status) {}
  explicit Failure(std::string Message,
                   ExitStatus Status = ExitStatus::Unusable)
      : Errors{{Severity::Error, std::move(Message)}}, Status(Status) {}

  Diagnostics Errors;
  ExitStatus Status;
};

/// Ends one input. The others go on.
struct InputFailure : Failure {
  using Failure::Failure;
};

/// Words to append to \p D that name the option that would help, or nothing.
/// The library's own messages know of no options.
std::string adviceFor(const Diagnostic &D);

inline std::string inQuotes(std::string_view Text) {
  return '\'' + std::string(Text) + '\'';
}

} // namespace metajit::cli

#endif
