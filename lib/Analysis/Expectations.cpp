//===- Expectations.cpp - What a syntax error says would fit --------------===//

#include "Analysis/Expectations.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

bool analysis::startsNarrowedClass(std::span<const ExprRef> Elements) {
  constexpr std::size_t MaxLookaheads = 16;
  Elements = Elements.first(std::min(Elements.size(), MaxLookaheads));
  auto Next = std::ranges::find_if(Elements,
                                   [](ExprRef E) { return !E->is(Kind::Not); });
  return Next != Elements.begin() && Next != Elements.end() &&
         ((*Next)->is(Kind::Char) || (*Next)->is(Kind::Byte));
}

static std::string nameOfClass(const CharSet &Set, bool Bytes) {
  if (Set == CharSet::all() || (Bytes && Set.asBytes().count() == 256))
    return Bytes ? "any byte" : "any character";
  constexpr std::size_t MaxRanges = 16;
  if (Set.ranges().size() > MaxRanges) {
    CharSet Shown;
    for (std::size_t I = 0; I < MaxRanges; ++I)
      Shown.add(Set.ranges()[I].Low, Set.ranges()[I].High);
    std::string Name = Shown.str();
    return Name.insert(Name.size() - 1, "...");
  }
  if (Set.ranges().size() != 1 || Set.ranges()[0].Low != Set.ranges()[0].High ||
      (Bytes && Set.ranges()[0].Low > 127))
    return Set.str();
  std::string Only;
  appendUtf8(Only, Set.ranges()[0].Low);
  return quote(Only);
}

/// What messages call \p E, or nothing if they speak of its parts.
static std::string nameOf(ExprRef E, bool Bytes) {
  if (E->is(Kind::Literal))
    return quote(E->Text);
  if (!E->Text.empty())
    return E->Text;
  if (E->is(Kind::Char))
    return nameOfClass(E->Chars, Bytes);
  return E->is(Kind::Byte) ? nameOfClass(CharSet::of(E->Bytes), true) : "";
}

Expectations::Expectations(const Module &M, const FactTable &Table)
    : M(M), Table(Table) {
  for (const Rule &R : M.Rules)
    forEach(R.Body, [&](ExprRef E) {
      // A rule with a name for messages ranks by its first use, as tokens do.
      ExprRef Named = E->is(Kind::Call) ? M.Rules[E->Index].Body : E;
      if (Named != E && !Named->has(NamesStart))
        return;
      if (std::string Name = nameOf(Named, M.Bytes); !Name.empty()) {
        std::uint32_t Rank = E->Range.File ? E->Range.Begin : UINT32_MAX;
        auto At = Ranks.emplace(std::move(Name), Rank).first;
        At->second = std::min(At->second, Rank);
      }
    });
}

void Expectations::collect(ExprRef E, Starts &Found) const {
  auto &[Visited, Names, Tests, Summaries] = Found;
  // A chain of rules may be longer than the stack of the caller allows.
  for (ExprList Work{E}; !Work.empty();) {
    E = Work.back();
    Work.pop_back();
    switch (E->K) {
    case Kind::Label:
      if ((E->Ops.size() == 2 && E->Text.empty()) ||
          (E->has(NamesStart) && !Table.known(E).CanFail)) {
        Work.push_back(E->operand());
        break;
      }
      if (E->has(NamesStart))
        Summaries.push_back(E);
      [[fallthrough]];
    case Kind::Literal:
    case Kind::Byte:
    case Kind::Char:
      // A token that cannot fail, such as optional space, is never missing.
      if (std::string Name = nameOf(E, M.Bytes);
          !Name.empty() && Table.known(E).CanFail)
        Names.push_back(std::move(Name));
      break;
    case Kind::Sequence:
      for (std::span Rest(E->Ops); !Rest.empty(); Rest = Rest.subspan(1)) {
        Work.push_back(Rest[0]);
        if (!Table.known(Rest[0]).Passes && !startsNarrowedClass(Rest))
          break;
      }
      break;
    case Kind::Call:
      if (!Visited[E->Index])
        Work.push_back(M.Rules[E->Index].Body);
      Visited[E->Index] = true;
      break;
    case Kind::Choice:
    case Kind::Repeat:
    case Kind::Capture:
    case Kind::Scope:
    case Kind::Node:
    case Kind::Group:
    case Kind::Hide:
      Work.insert(Work.end(), E->Ops.begin(), E->Ops.end());
      break;
    case Kind::Action:
      if (E->Op && E->Op->Is.CanFail && E->Range.text().ends_with(')'))
        Tests.push_back(quote(E->Range.text()) + " to hold");
      break;
    default:
      // Lookaheads and flows hold notes of their own.
      break;
    }
  }
}

// In `Term "an operand" = '-'? Atom`, the note before Atom may be reached where
// Term starts, but the name of Term has already said that.
void Expectations::dropSummarized(Starts &Found) const {
  Starts Inside{std::vector<bool>(M.Rules.size())};
  for (ExprRef Summary : Found.Summaries)
    collect(Summary->operand(), Inside);
  for (std::size_t I = 0; I < Inside.Summaries.size(); ++I)
    collect(Inside.Summaries[I]->operand(), Inside);
  std::ranges::sort(Inside.Names);
  std::erase_if(Found.Names, [&](const std::string &Name) {
    return std::ranges::binary_search(Inside.Names, Name);
  });
  // Rules that are left recursive stand for themselves, or for each other.
  if (std::ranges::none_of(Found.Summaries, [&](ExprRef Summary) {
        return std::ranges::count(Found.Names, Summary->Text);
      }))
    for (ExprRef Summary : Found.Summaries)
      Found.Names.push_back(Summary->Text);
}

std::string
Expectations::describe(std::span<const Expectation> Notes,
                       std::span<const std::uint32_t> Reached) const {
  Starts Found{std::vector<bool>(M.Rules.size())};
  std::vector<std::string> &Names = Found.Names;
  // A token could often go on where it ends, which is seldom the mistake.
  bool OnlyTokens = std::ranges::all_of(
      Reached, [&](std::uint32_t I) { return !Notes[I].Token.empty(); });
  for (std::uint32_t I : Reached) {
    if (OnlyTokens)
      Names.push_back("the rest of " + Notes[I].Token);
    else if (Notes[I].Token.empty())
      collect(Notes[I].Next, Found);
  }
  if (!Found.Summaries.empty())
    dropSummarized(Found);
  // A test of state means little to the input's author, so it is a last resort.
  if (Names.empty())
    Names = std::move(Found.Tests);

  auto Key = [this](const std::string &Name) {
    auto At = Ranks.find(Name);
    return std::pair(At == Ranks.end() ? 0 : At->second,
                     std::string_view(Name));
  };
  std::ranges::sort(Names, {}, Key);
  Names.erase(std::ranges::unique(Names).begin(), Names.end());
  return joinExpected(std::move(Names));
}
