//===- Sink.h - Where results and messages go -------------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_IO_SINK_H
#define METAJIT_TOOLS_IO_SINK_H

#include "metajit/Diagnostic.h"

#include <string_view>

namespace metajit::cli {

/// Takes results and the messages among them, and keeps the two in order.
class Sink {
public:
  virtual ~Sink() = default;
  virtual void write(std::string_view Bytes) = 0;
  virtual void report(const Diagnostics &Messages) = 0;
  /// Someone may be waiting for what has been written.
  virtual void flush() {}
};

} // namespace metajit::cli

#endif
