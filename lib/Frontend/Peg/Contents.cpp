//===- Contents.cpp - What the body of a rule holds -----------------------===//

#include "Frontend/Peg/Contents.h"
#include "Frontend/Peg/Parser.h"

#include <map>
#include <set>

using namespace metajit::frontend;
using namespace metajit::frontend::peg;

/// With no \p Seen, it stays out of the bodies of other rules.
static void addContents(const Term &T, Contents &Found,
                        std::set<const Definition *> *Seen) {
  if (T.Kind == Term::And || T.Kind == Term::Not ||
      (!Seen && Found.Call && !T.IsUnusual))
    return;
  Found.Token |= is(T, Token);
  Found.Class |= T.Kind == Term::Class;
  if (const Definition *D = T.Rule) {
    Found.Call |= D->Parameters.empty();
    if (!D->Parameters.empty() && Seen && Seen->insert(D).second)
      addContents(*D->Body, Found, Seen);
  }
  for (const Term *Op : T.Ops)
    addContents(*Op, Found, Seen);
}

Contents peg::contentsOf(const Term &T) {
  Contents Found;
  std::set<const Definition *> Seen;
  addContents(T, Found, &Seen);
  return Found;
}

bool peg::isLeaf(const Term &T) {
  Contents Found;
  addContents(T, Found, nullptr);
  return Found.Token || !Found.Call;
}

bool peg::hasPhrases(const Term &T, bool IsLast) {
  if (is(T, Token) || is(T, Ignore) || T.Kind == Term::And ||
      T.Kind == Term::Not)
    return false;
  if (T.Kind == Term::Name && T.Ops.empty())
    return !IsLast && !T.Rule->IsHidden;
  // The arguments of a rule with parameters may well stand in a token.
  return T.Kind != Term::Name &&
         std::ranges::any_of(T.Ops, [&](const Term *Op) {
           bool Ends = T.Kind == Term::Sequence && T.Ops.size() > 1
                           ? Op == T.Ops.back()
                           : IsLast;
           return hasPhrases(*Op, Ends);
         });
}

// A rule that is met again while it is being worked out counts as nullable, and
// so does a parameter.
static bool isNullable(const Term &T,
                       std::map<const Definition *, bool> &Known) {
  auto IsNullable = [&](const Term *Op) { return isNullable(*Op, Known); };
  switch (T.Kind) {
  case Term::Literal:
    return T.Text.empty();
  case Term::Class:
    return false;
  case Term::Choice:
    return std::ranges::any_of(T.Ops, IsNullable);
  case Term::Repeat:
    return !T.Min || IsNullable(T.Ops[0]);
  case Term::Name: {
    auto [At, IsNew] = Known.try_emplace(T.Rule, true);
    if (IsNew)
      At->second = IsNullable(At->first->Body);
    return At->second;
  }
  case Term::Special:
    if (is(T, Dictionary) || is(T, Labelled))
      return std::ranges::any_of(T.Ops, IsNullable);
    // Of a precedence table, only the first atom is required.
    return T.Ops.empty() || IsNullable(T.Ops[0]);
  case Term::Sequence:
    return std::ranges::all_of(T.Ops, IsNullable);
  default:
    return true;
  }
}

bool peg::mayBeEmpty(const Term &T) {
  std::map<const Definition *, bool> Known;
  return isNullable(T, Known);
}
