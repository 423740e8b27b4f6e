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
  return Spelt + Text;
}

void Definitions::define(Definition D) {
  auto At = Index.find(D.Name);
  const bool IsNew = At == Index.end();
  if (IsNew && Rules.size() == MaxGrammarRules)
    throw LoadError(D.Range, "the grammar has more than " +
                                 std::to_string(MaxGrammarRules) +
                                 " rules, which is the limit");
  if (IsNew) {
    auto *Name = static_cast<char *>(Arena.allocate(D.Name.size() + 1, 1));
    std::string_view Key(Name, D.Name.copy(Name, D.Name.size()));
    Index[Key] = &Rules.emplace_back(std::move(D));
    return;
  }
  Definition &Old = *At->second;
  if (Old.Range.File == D.Range.File)
    throw LoadError(
        {D.Range.diagnose("the rule " + quote(D.Name) + " is already defined"),
         Old.Range.diagnose("its first definition is here", Severity::Note)});
  Old = std::move(D);
}

void Definitions::extend(std::string_view Name, SourceRange Where,
                         const Term &Alternative) {
  Definition &D = *Index.at(get(Name, Where).Name);
  // The choice stays flat, however often it is extended.
  if (D.Body->Kind != Term::Choice)
    D.Body = &make(Term::Choice, D.Body->Range, {D.Body});
  auto &Choice = const_cast<Term &>(*D.Body);
  TermList Added = Alternative.Kind == Term::Choice ? Alternative.Ops
                                                    : TermList{&Alternative};
  // A new left-recursive alternative must not go last. In
  // `E = E '+' N / N / E '-' N`, N would match before it is ever tried. So it
  // goes after the last alternative that is left recursive too, or else first.
  auto Recurses = [&](const Term *T) {
    while ((T->Kind == Term::Sequence || T->Kind == Term::Special) &&
           !T->Ops.empty())
      T = T->Ops[0];
    return T->Kind == Term::Name && T->Text == Name;
  };
  for (const Term *T : Added)
    Choice.Ops.insert(Recurses(T) ? std::find_if(Choice.Ops.rbegin(),
                                                 Choice.Ops.rend(), Recurses)
                                        .base()
                                  : Choice.Ops.end(),
                      T);
  Choice.IsOpen |= Alternative.IsOpen;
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
    const Definition *D = T.Kind == Term::Name ? find(T.Text) : nullptr;
    if (T.Kind != Term::Name || (D && D->Parameters.size() == T.Ops.size()) ||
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
      const Definition *Used = T.Kind == Term::Name ? find(T.Text) : nullptr;
      if (Used && MayPass(*Used) && Seen.insert(Used).second)
        Work.push_back(Used->Body);
    });
  }
  return Seen.contains(&D);
}
