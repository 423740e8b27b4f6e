//===- Re2.cpp - A search by RE2 ------------------------------------------===//

#include "../Measure.h"
#include "Peers.h"

#include <memory>
#include <re2/re2.h>

bench::Searcher bench::peers::re2Search(const std::string &Pattern) {
  auto Compiled = std::make_shared<RE2>(Pattern, RE2::Latin1);
  if (!Compiled->ok())
    fail("RE2 cannot compile the pattern: " + Compiled->error());
  return [Compiled](const std::string &Text) {
    Captures Found;
    re2::StringPiece Spans[4];
    auto EndOf = [&](re2::StringPiece Span) -> std::size_t {
      return Span.data() + Span.size() - Text.data();
    };
    for (std::size_t At = 0;
         Compiled->Match(Text, At, Text.size(), RE2::UNANCHORED, Spans, 4);
         At = EndOf(Spans[0])) {
      ++Found.Matches;
      for (std::size_t I = 1; I <= 3; ++I)
        Found.add(Spans[I].data() - Text.data(), EndOf(Spans[I]));
    }
    return Found;
  };
}
