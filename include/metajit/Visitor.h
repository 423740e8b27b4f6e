//===- Visitor.h - Functions for the nodes of a tree, by name ---*- C++ -*-===//

#ifndef METAJIT_VISITOR_H
#define METAJIT_VISITOR_H

#include "metajit/Grammar.h"

#include <functional>
#include <map>
#include <string>

namespace metajit {

/// Calls functions for the nodes that have certain names. It is immutable, and
/// works on the trees of any version of its grammar.
class METAJIT_API Visitor {
public:
  /// Either may be empty. They are as those of Tree::walk().
  struct Handler {
    /// Before a node's children; false passes over them.
    std::function<bool(Node)> Enter = {};
    /// After them.
    std::function<void(Node)> Leave = {};
  };
  using Handlers = std::map<std::string, Handler, std::less<>>;

  /// Fails for each name that is not among Grammar::names().
  static Expected<Visitor> create(const Grammar &, Handlers ByName);

  /// Walks a whole tree, at any depth. Exceptions pass through.
  void visit(const Tree &) const;

private:
  explicit Visitor(Handlers ByName) : ByName(std::move(ByName)) {}
  Handlers ByName;
};

} // namespace metajit

#endif
