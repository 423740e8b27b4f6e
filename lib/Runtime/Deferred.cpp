//===- Deferred.cpp - Calls that wait for acceptance ----------------------===//

#include "Runtime/Deferred.h"
#include "Runtime/Machine.h"

#include <algorithm>

using namespace metajit;

void deferred::add(Store &Data, const Operation &Later,
                   std::span<const Value> Operands) {
  Data.push(DeferredStack,
            Value::number(reinterpret_cast<std::intptr_t>(&Later)));
  Data.push(DeferredStack, Value::number(std::ssize(Operands)));
  for (Value V : Operands)
    Data.push(DeferredStack, V);
}

void deferred::runAll(Machine &M) {
  std::span<const Value> Calls = M.Data.contents(DeferredStack);
  while (!Calls.empty()) {
    std::span<Value> Operands(M.Args, Calls[1].Bits);
    std::ranges::copy(Calls.subspan(2, Operands.size()), M.Args);
    reinterpret_cast<const Operation *>(Calls[0].Bits)->run(M, M.End, Operands);
    Calls = Calls.subspan(2 + Operands.size());
  }
}
