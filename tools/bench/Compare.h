//===- Compare.h - Races between parsers ------------------------*- C++ -*-===//

#ifndef METAJIT_BENCH_COMPARE_H
#define METAJIT_BENCH_COMPARE_H

#include "Benchmarks.h"
#include "Peers/Peers.h"

#include <memory>
#include <span>

namespace bench {

struct Entrant {
  std::string Name;
  Recognizer Accepts;
  bool IsOurs = false;
};

Entrant ours(const std::shared_ptr<Parser> &, const char *Remark = "");
Entrant ours(const Path &Grammar, Goal, const char *Remark = "",
             metajit::Engine = metajit::Engine::Jit);

/// Times the field on each input. Every entrant must accept it every time, and
/// reject it with a stray quote at its end, which shows that it reads all of
/// it.
Comparison compare(const Setup &, std::string Title,
                   const std::vector<Entrant> &Field, std::span<const Input>,
                   double ShortestBatch = UsualBatch);
/// The same on the files of \p Text, which are timed as one input.
Comparison compare(const Setup &, std::string Title,
                   const std::vector<Entrant> &Field, const Corpus &Text);

Finding ratio(const std::string &Work, const Comparison::Row &Ours,
              const Comparison::Row &Peer, std::optional<Target> Wanted);

std::size_t countNodes(const metajit::Tree &, std::string_view Name);

} // namespace bench

#endif
