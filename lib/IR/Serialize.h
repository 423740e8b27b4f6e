//===- Serialize.h - A module as bytes --------------------------*- C++ -*-===//
//
// A module is written in two parts. Its outline is what any run needs, such as
// the names of nodes, and is quick to read. Its rules are needed only to
// explain an input, or to lower it anew.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_IR_SERIALIZE_H
#define METAJIT_IR_SERIALIZE_H

#include "IR/Module.h"
#include "Support/Bytes.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace metajit::ir {

/// All of a loaded module but its rules.
struct Outline {
  static void write(ByteWriter &Out, const Module &M);
  static Module read(ByteReader &In);

private:
  template <typename ModuleType> static auto plainPartsOf(ModuleType &M);
};

/// Writes the rules of \p M, whose operations \p NumberOf knows. Returns by
/// Expr::Id the numbers that their expressions got, which start at 1. Equal
/// modules give equal bytes, in whatever order their expressions were made.
std::vector<std::uint32_t>
writeRules(ByteWriter &Out, const Module &M,
           const std::function<std::size_t(const Operation &)> &NumberOf);

/// Adds the rules to \p M, which is their outline. Returns the expressions by
/// those numbers, with null for 0.
ExprList readRules(ByteReader &In, Module &M,
                   const std::function<OperationRef(std::size_t)> &OperationAt);

} // namespace metajit::ir

#endif
