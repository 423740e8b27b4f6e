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
  auto At = Index.find(D.Name);
  const bool IsNew = At == Index.end();
  if (IsNew && Rules.size() == MaxGrammarRules)
    throw LoadError(D.Range, "the grammar has more than " +
                                 std::to_string(MaxGrammarRules) +
                                 " rules, which is the limit");
  if (IsNew) {
    D.Number = Rules.size();
    Definition &Added = Rules.emplace_back(std::move(D));
    Index.emplace(keep(Added.Name), &Added);
    return;
  }
  Definition &Old = *At->second;
  if (Old.Range.File == D.Range.File)
    throw LoadError(
        {D.Range.diagnose("the rule " + quote(D.Name) + " is already defined"),
         Old.Range.diagnose("its first definition is here", Severity::Note)});
  D.Number = Old.Number;
  Old = std::move(D);
}

void Definitions::extend(std::string_view Name, SourceRange Where,
                         const Term &Alternative) {
  Definition &D = *Index.at(get(Name, Where).Name);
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
  auto At = Index.find(Name);
  return At == Index.end() ? nullptr : At->second;
}

const Definition &Definitions::get(std::string_view Name,
                                   SourceRange Where) const {
  if (const Definition *Found = find(Name))
    return *Found;
  std::vector<std::string> Known;
  for (const Definition &D : Rules)
    Known.push_back(D.Name);
  failUndefined(Where, Name, Known);
}

void Definitions::checkNames(const TermList &Others,
                             std::string (*Hint)(const Term &)) const {
  constexpr std::size_t MaxErrors = 100;
  Diagnostics Errors;
  std::set<std::string_view> Reported;
  std::vector<std::string> Known;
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
    while (Known.size() < Rules.size())
      Known.push_back(Rules[Known.size()].Name);
    std::string Addition = Hint ? Hint(T) : "";
    Errors.push_back(T.Range.diagnose(
        "no rule is named " + quote(T.Text) +
        (Addition.empty() ? didYouMean(T.Text, Known) : Addition)));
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
