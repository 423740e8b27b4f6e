//===- Failure.cpp - Exit statuses, and errors that end a job -------------===//

#include "IO/Failure.h"

std::string metajit::cli::adviceFor(const Diagnostic &D) {
  switch (D.Level == Severity::Error ? D.Kind : DiagnosticKind::Other) {
  case DiagnosticKind::DepthLimit:
    return "; --max-depth sets this limit";
  case DiagnosticKind::StepLimit:
    return "; --max-steps sets this limit";
  case DiagnosticKind::MemoryLimit:
    return D.Message.ends_with("the system allows")
               ? ""
               : "; --max-memory sets this limit";
  case DiagnosticKind::TimeLimit:
    return "; --timeout sets this limit";
  case DiagnosticKind::SizeLimit:
    return "; --lines and --stream read records from a file of any size";
  case DiagnosticKind::Encoding:
    return D.Found.empty()
               ? "; name its encoding with --encoding, or read it with --bytes"
               : "; pass --encoding=" + D.Found +
                     ", or --encoding=UTF-8 if its NUL bytes are meant";
  default:
    return {};
  }
}
