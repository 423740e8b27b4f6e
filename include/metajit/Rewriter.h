//===- Rewriter.h - Changing a text at its nodes ----------------*- C++ -*-===//

#ifndef METAJIT_REWRITER_H
#define METAJIT_REWRITER_H

#include "metajit/Diagnostic.h"
#include "metajit/Tree.h"

#include <memory>
#include <string>
#include <string_view>

namespace metajit {

/// Gathers edits at the nodes and comments of one tree, in any order, and makes
/// the input with those edits. All other text stays as it was, byte for byte.
class METAJIT_API Rewriter {
public:
  /// The input must outlive it. Throws std::logic_error if the tree is empty.
  explicit Rewriter(Tree Parsed);
  Rewriter(Rewriter &&) noexcept;
  Rewriter &operator=(Rewriter &&) noexcept;
  ~Rewriter();

  /// These throw std::invalid_argument for a node of another tree. Insertions
  /// at one offset nest as their nodes do, and those on one side of one node
  /// keep the order of the calls.
  void replace(Node, std::string_view Text);
  void remove(Node N) { replace(N, {}); }
  void insertBefore(Node, std::string_view Text);
  void insertAfter(Node, std::string_view Text);

  /// Fails if a node is replaced twice, or there is an edit inside one that is
  /// replaced. \p Name is what the diagnostics call the input.
  Expected<std::string> apply(std::string_view Name = "<input>") const;

private:
  struct METAJIT_HIDDEN State;
  std::unique_ptr<State> Impl;
};

} // namespace metajit

#endif
