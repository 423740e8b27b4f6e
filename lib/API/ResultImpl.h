//===- ResultImpl.h - What a Result and its Tree hold -----------*- C++ -*-===//

#ifndef METAJIT_API_RESULTIMPL_H
#define METAJIT_API_RESULTIMPL_H

#include "API/TreeData.h"
#include "metajit/Grammar.h"

namespace metajit::detail {

/// A run borrows the buffers of its Result, so nothing is copied out of it.
struct ResultImpl {
  Status Outcome = Status::Rejected;
  Engine Ran = Engine::Interpreter;
  std::size_t Consumed = 0;
  Budget Account;
  Buffer<char> Output{Account};
  /// Parsed shares Nodes, and so may the caller's copies of it.
  std::shared_ptr<TreeData> Nodes;
  Tree Parsed;
  Diagnostics Messages;
};

} // namespace metajit::detail

#endif
