//===- Term.cpp - Parsing expressions as they are written -----------------===//

#include "Frontend/Common/Term.h"
#include "Frontend/Common/Scanner.h"
#include "Support/Text.h"

#include <set>

using namespace metajit;
using namespace metajit::frontend;

std::string Term::signature() const {
  std::string Spelt;
  for (std::size_t Number : std::initializer_list<std::size_t>{
           Kind, Min, Max, IgnoreCase, Text.size(), Chars.ranges().size()})
    Spelt += std::to_string(Number) + ' ';
  for (CharSet::Range Each : Chars.ranges())
    Spelt += std::to_string(Each.Low) + '-' + std::to_string(Each.High) + ' ';
  return Spelt.append(Text);
}

void Definitions::define(Definition D) {
  D.Number = Index.insert(D.Name);
  if (D.Number == MaxGrammarRules)
    throw LoadError(D.Range, "the grammar has more than " +
                                 std::to_string(MaxGrammarRules) +
                                 " rules, which is the limit");
  if (D.Number == Rules.size()) {
    Rules.push_back(std::move(D));
    return;
  }
  Definition &Old = Rules[D.Number];
  if (Old.Range.File == D.Range.File)
    throw LoadError(
        {D.Range.diagnose("the rule " + quote(D.Name) + " is already defined"),
         Old.Range.diagnose("its first definition is here", Severity::Note)});
  Old = std::move(D);
}

void Definitions::extend(std::string_view Name, SourceRange Where,
                         const Term &Alternative) {
  Definition &D = Rules[get(Name, Where).Number];
  // The choice stays flat, however often it is extended.
  auto AlternativesOf = [](const Term &T) {
    return T.Kind == Term::Choice ? T.Ops.vec() : TermList{&T};
  };
  TermList All = AlternativesOf(*D.Body);
  // A new left-recursive alternative must not go last. In
  // `E = E '+' N / N / E '-' N`, N would match before it is ever tried. So it
  // goes after the last alternative that is left recursive too, or else first.
  auto Recurses = [&](const Term *T) {
    while ((T->Kind == Term::Sequence || T->Kind == Term::Special) &&
           !T->Ops.empty())
      T = T->Ops[0];
    return T->Kind == Term::Name && T->Text == Name;
  };
  for (const Term *T : AlternativesOf(Alternative))
    All.insert(Recurses(T)
                   ? std::find_if(All.rbegin(), All.rend(), Recurses).base()
                   : All.end(),
               T);
  D.Body = &make(Term::Choice, D.Body->Range, All);
}

const Definition *Definitions::find(std::string_view Name) const {
  std::optional<std::uint32_t> Number = Index.find(Name);
  return Number ? &Rules[*Number] : nullptr;
}

const Definition &Definitions::get(std::string_view Name,
                                   SourceRange Where) const {
  if (const Definition *Found = find(Name))
    return *Found;
  failUndefined(Where, Name, Index.names());
}

void Definitions::checkNames(const TermList &Others,
                             std::string (*Hint)(const Term &)) const {
  constexpr std::size_t MaxErrors = 100;
  Diagnostics Errors;
  std::set<std::string_view> Reported;
  auto Check = [&](const Term &T) {
    if (T.Kind != Term::Name)
      return;
    const Definition *D = T.Rule = find(T.Text);
    if ((D && D->Parameters.size() == T.Ops.size()) ||
        Errors.size() == MaxErrors || !Reported.insert(T.Text).second)
      return;
    if (D) {
      std::size_t Wanted = D->Parameters.size();
      Errors.push_back(
          T.Range.diagnose("the rule " + quote(T.Text) + " takes " +
                           (Wanted ? std::to_string(Wanted) : "no") +
                           (Wanted == 1 ? " argument" : " arguments") +
                           ", but is given " + std::to_string(T.Ops.size())));
      return;
    }
    std::string Addition = Hint ? Hint(T) : "";
    Errors.push_back(T.Range.diagnose(
        "no rule is named " + quote(T.Text) +
        (Addition.empty() ? didYouMean(T.Text, Index.names()) : Addition)));
  };
  for (const Term *T : Others)
    forEach(*T, Check);
  for (const Definition &D : Rules)
    forEach(*D.Body, Check);
  if (!Errors.empty())
    throw LoadError(std::move(Errors));
}

bool Definitions::isRecursive(const Definition &D,
                              bool (*MayPass)(const Definition &)) const {
  std::set<const Definition *> Seen;
  for (TermList Work{D.Body}; !Work.empty() && !Seen.contains(&D);) {
    const Term &Body = *Work.back();
    Work.pop_back();
    forEach(Body, [&](const Term &T) {
      if (T.Rule && MayPass(*T.Rule) && Seen.insert(T.Rule).second)
        Work.push_back(T.Rule->Body);
    });
  }
  return Seen.contains(&D);
}
