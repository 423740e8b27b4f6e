//===- Sentences.cpp - Inputs that a grammar is likely to take ------------===//

#include "Sentences.h"
#include "API/GrammarImpl.h"
#include "IR/Graph.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using ir::ExprRef;
using ir::Kind;

constexpr unsigned Endless = 1000;

Sentences::Sentences(const std::string &Text, const Options &Asked,
                     unsigned Seed)
    : Source(Seed) {
  detail::Origin From{detail::makeSource(Text, "<grammar>")};
  frontend::Extras Unused;
  M = detail::GrammarImpl::parse(Asked, From, Unused);
  Heights.assign(M.Rules.size(), Endless);
  ir::solve(M, [this](ir::RuleId Id, ir::ExprRef Body) {
    unsigned Height = std::min(heightOf(Body) + 1, Endless);
    return std::exchange(Heights[Id], Height) != Height;
  });
}

static bool derivesNothing(ExprRef E) {
  return E->is(Kind::And) || E->is(Kind::Not);
}

unsigned Sentences::heightOf(ExprRef E) const {
  if (E->is(Kind::Call))
    return Heights[E->Index];
  if (!E->HasCalls || derivesNothing(E) || (E->is(Kind::Repeat) && !E->Min))
    return 0;
  bool TakesOne = E->is(Kind::Choice) || E->is(Kind::Flow);
  unsigned Height = TakesOne ? Endless : 0;
  for (ExprRef Op : E->Ops)
    Height = TakesOne ? std::min(Height, heightOf(Op))
                      : std::max(Height, heightOf(Op));
  return Height;
}

void Sentences::addCharacter(const CharSet &Chars) {
  // These are the characters that the random grammars tell apart.
  constexpr std::u32string_view Usual = U"aaabbcc  ,()1Aé*Жσ";
  for (unsigned Try = 0; Try < 8; ++Try)
    if (char32_t C = Usual[below(Usual.size())]; Chars.contains(C))
      return appendUtf8(Made, C);
  if (!Chars.empty())
    appendUtf8(Made, Chars.ranges()[below(Chars.ranges().size())].Low);
}

void Sentences::derive(ExprRef E, unsigned Depth) {
  constexpr unsigned MaxDepth = 60;
  constexpr int MaxExcess = 2000;
  if (--Budget < -MaxExcess || Depth > MaxDepth || derivesNothing(E))
    return;
  bool Hurries = Budget < 0 || Depth > MaxDepth / 2;
  if (E->is(Kind::Literal)) {
    Made += E->has(ir::IgnoreCase) && below(2) ? toUpper(E->Text) : E->Text;
  } else if (E->is(Kind::Char)) {
    addCharacter(E->chars());
  } else if (E->is(Kind::Call)) {
    derive(M.Rules[E->Index].Body, Depth + 1);
  } else if (E->is(Kind::Skip)) {
    // Words mostly need a space between them, and seldom have more.
    if (!below(8))
      derive(E->operand(), Depth);
    else if (!Made.empty() && isAlnum(Made.back()) ? below(8) : !below(4))
      Made += ' ';
  } else if (E->is(Kind::Repeat)) {
    unsigned Count = std::min(E->Min + (Hurries ? 0 : below(4)), E->Max);
    for (; Count && Budget > -MaxExcess; --Count)
      derive(E->operand(), Depth);
  } else if (!E->is(Kind::Choice) && !E->is(Kind::Flow)) {
    for (ExprRef Op : E->Ops)
      derive(Op, Depth);
  } else if (!E->Ops.empty()) {
    derive(Hurries
               ? std::ranges::min(E->Ops, {},
                                  [this](ExprRef Op) { return heightOf(Op); })
               : E->Ops[below(E->Ops.size())],
           Depth);
  }
}

std::string Sentences::next() {
  Made.clear();
  Budget = 10 << below(7);
  derive(M.Rules[M.Entry].Body, 0);
  return Made;
}
