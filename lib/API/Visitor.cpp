//===- Visitor.cpp - Functions for the nodes of a tree, by name -----------===//

#include "metajit/Visitor.h"
#include "Support/Text.h"

#include <algorithm>

using namespace metajit;

Expected<Visitor> Visitor::create(const Grammar &G, Handlers ByName) {
  const std::vector<std::string> Known = G.names();
  Diagnostics Errors;
  for (const auto &[Name, Unused] : ByName)
    if (!std::binary_search(Known.begin(), Known.end(), Name))
      Errors.push_back({.Message = "there is no rule " + quote(Name) +
                                   " to visit" + didYouMean(Name, Known),
                        .File = G.files().front()});
  if (!Errors.empty())
    return Errors;
  return Visitor(std::move(ByName));
}

void Visitor::visit(const Tree &T) const {
  auto HandlerOf = [this](Node N) -> const Handler & {
    static const Handler &None = *new Handler;
    auto Found = ByName.find(N.name());
    return Found == ByName.end() ? None : Found->second;
  };
  T.walk(
      [&](Node N) {
        const auto &Enter = HandlerOf(N).Enter;
        return !Enter || Enter(N);
      },
      [&](Node N) {
        if (const auto &Leave = HandlerOf(N).Leave)
          Leave(N);
      });
}
