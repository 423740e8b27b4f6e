//===- Assembling.h - Passing a translation to the Z80 emitter --*- C++ -*-===//

#ifndef METAJIT_TOOLS_RUN_ASSEMBLING_H
#define METAJIT_TOOLS_RUN_ASSEMBLING_H

#include "IO/Failure.h"
#include "IO/Sink.h"
#include "metajit/Z80.h"

#include <string>

namespace metajit::cli {

/// Gathers the translations of all inputs, as one program.
class Assembling final : public Sink {
public:
  explicit Assembling(Sink &Out) : Out(Out) {}

  void write(std::string_view Bytes) override { Source += Bytes; }
  void report(const Diagnostics &Messages) override { Out.report(Messages); }

  /// Writes the code, or reports why there is none.
  ExitStatus finish(const Z80Options &How);

private:
  Sink &Out;
  std::string Source;
};

} // namespace metajit::cli

#endif
