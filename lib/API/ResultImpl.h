//===- ResultImpl.h - What a Result and its Tree hold -----------*- C++ -*-===//

#ifndef METAJIT_API_RESULTIMPL_H
#define METAJIT_API_RESULTIMPL_H

#include "Runtime/TreeBuilder.h"
#include "Support/LineIndex.h"
#include "metajit/Grammar.h"

#include <mutex>

namespace metajit::detail {

struct TreeData {
  Budget Account;
  Buffer<TreeEntry> Entries{Account};
  /// The leaves that `.KEEP` asks for, in the order of the input.
  Buffer<TreeEntry> Comments{Account};
  /// What the offsets of the entries count from, and the length of the byte
  /// order mark before that.
  std::string_view Input;
  std::size_t Bias = 0;
  std::shared_ptr<const std::vector<std::string>> Names, FieldNames;

  /// The index grows as it is asked, from any thread.
  mutable std::mutex Locating;
  mutable LineIndex Lines;
};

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
