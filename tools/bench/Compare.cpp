//===- Compare.cpp - Races between parsers --------------------------------===//

#include "Compare.h"

using namespace bench;
using namespace metajit;

Entrant bench::ours(const std::shared_ptr<Parser> &Shared, const char *Remark) {
  return {"metajit, " + Shared->name() + Remark,
          [Shared](const std::string &Text) { return Shared->run(Text).ok(); },
          true};
}

Entrant bench::ours(const Path &Grammar, Goal Wanted, const char *Remark,
                    Engine Use) {
  return ours(std::make_shared<Parser>(Grammar, Wanted, Use), Remark);
}

static Comparison lineUp(std::string Title, const std::vector<Entrant> &Field) {
  Comparison C{std::move(Title)};
  for (const Entrant &E : Field)
    C.Rows.push_back({E.Name, E.IsOurs});
  return C;
}

/// Adds the speeds of the field on \p Files to \p C, as one more input.
static void addColumn(Comparison &C, const std::string &Name,
                      const std::vector<Entrant> &Field,
                      std::span<const Input> Files, unsigned Rounds,
                      double ShortestBatch) {
  std::vector<Task> Tasks;
  for (const Entrant &E : Field) {
    for (const Input &In : Files)
      if (E.Accepts(In.Text + "\n\""))
        fail(E.Name + " accepts a damaged " + In.Name);
    Tasks.emplace_back([&] {
      for (const Input &In : Files)
        if (!E.Accepts(In.Text))
          fail(E.Name + " rejects " + In.Name);
    });
  }
  std::vector<double> Times =
      race(Tasks, Rounds, Clock::Process, ShortestBatch);
  C.Inputs.push_back(Name);
  for (std::size_t I = 0; I < Field.size(); ++I)
    C.Rows[I].Rates.push_back(megabytes(Files) / Times[I]);
}

Comparison bench::compare(const Setup &S, std::string Title,
                          const std::vector<Entrant> &Field,
                          std::span<const Input> Inputs, double ShortestBatch) {
  Comparison C = lineUp(std::move(Title), Field);
  for (const Input &In : Inputs)
    addColumn(C, In.Name, Field, {&In, 1}, S.Rounds, ShortestBatch);
  return C;
}

Comparison bench::compare(const Setup &S, std::string Title,
                          const std::vector<Entrant> &Field,
                          const Corpus &Text) {
  Comparison C = lineUp(std::move(Title), Field);
  addColumn(C, Text.Name, Field, Text.Files, S.Rounds, UsualBatch);
  return C;
}

Finding bench::ratio(const std::string &Work, const Comparison::Row &Ours,
                     const Comparison::Row &Peer,
                     std::optional<Target> Wanted) {
  return {Work + ", against " + Peer.Name, Ours.mean() / Peer.mean(), "×",
          Wanted,
          figure(Ours.mean()) + " against " + figure(Peer.mean()) + " MB/s"};
}

std::size_t bench::countNodes(const Tree &Parsed, std::string_view Name) {
  std::size_t Count = 0;
  Parsed.walk([&](Node N) {
    Count += N.name() == Name;
    return true;
  });
  return Count;
}
