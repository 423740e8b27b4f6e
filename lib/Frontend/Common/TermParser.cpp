//===- TermParser.cpp - What `.ms` and `.peg` write alike -----------------===//

#include "Frontend/Common/TermParser.h"
#include "Frontend/Common/Request.h"
#include "Support/Text.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::frontend;

static SourceRange spanning(Terms All) {
  return {All[0]->Range.File, All[0]->Range.Begin, All.back()->Range.End};
}

/// The term whose operands are those that have been read from \p First on.
const Term &TermParser::reduce(Term::KindType Kind, std::size_t First) {
  Terms Ops = std::span(Operands).subspan(First);
  Term &Made = Rules.make(Kind, Ops.empty() ? In.here() : spanning(Ops), Ops);
  Operands.resize(First);
  return Made;
}

/// choice := sequence ('/' sequence)*
const Term &TermParser::parseChoice() {
  NestingGuard Guard(Nesting, In.here());
  const Term &First = finishAlternative(parseSequence());
  if (!In.accept("/"))
    return First;
  const std::size_t Base = Operands.size();
  Operands.push_back(&First);
  do
    Operands.push_back(&finishAlternative(parseSequence(/*IsLater=*/true)));
  while (In.accept("/"));
  return reduce(Term::Choice, Base);
}

/// sequence := element*
const Term &TermParser::parseSequence(bool IsLater) {
  const std::size_t Base = Operands.size();
  while (const Term *Element = parseElement())
    Operands.push_back(Element);
  if (Operands.size() == Base && !allowsEmptySequence())
    In.failExpecting("an expression");
  // Long choices are mostly lists of names or keywords, which need no more.
  if (const Term *Only =
          Operands.size() == Base + 1 ? Operands.back() : nullptr;
      IsLater && !needsSequences() && Only &&
      (Only->Kind == Term::Name || Only->Kind == Term::Literal)) {
    Operands.pop_back();
    return *Only;
  }
  return reduce(Term::Sequence, Base);
}

/// repetition := '?' | '*' | '+' | '{' number? (',' number?)? '}'
const Term *TermParser::acceptRepetition(const Term &T, std::uint32_t Begin) {
  std::uint32_t Min = 0, Max = ir::Unbounded, Open = In.skipLayout();
  if (In.accept("?")) {
    Max = 1;
  } else if (In.accept("+")) {
    Min = 1;
  } else if (In.accept("{")) {
    auto Low = In.acceptNumber(ir::Unbounded - 1), High = Low;
    bool IsRange = In.accept(",");
    if (IsRange)
      High = In.acceptNumber(ir::Unbounded - 1);
    if (!Low && !High && IsRange)
      In.failExpecting("a count");
    if (!Low && !High) {
      In.seek(Open);
      return nullptr;
    }
    In.expect("}");
    Min = Low.value_or(0);
    Max = High.value_or(ir::Unbounded);
    if (Min > Max)
      throw LoadError(In.from(Open), "the least count is above the greatest");
  } else if (!In.accept("*")) {
    return nullptr;
  }
  Term &Loop = Rules.make(Term::Repeat, In.from(Begin), {&T});
  Loop.Min = Min;
  Loop.Max = Max;
  return &Loop;
}

/// arguments := choice (',' choice)* close
const Term &TermParser::parseUse(std::string_view Name,
                                 std::string_view Close) {
  SourceRange Where = In.from(0);
  Where.Begin = Name.data() - Where.File->Text.data();
  Where.End = Where.Begin + Name.size();
  TermList Arguments;
  if (!Close.empty()) {
    do
      Arguments.push_back(&parseChoice());
    while (In.accept(","));
    In.expect(Close);
  }
  auto Parameter = std::ranges::find(Parameters, Name);
  bool IsParameter = Parameter != Parameters.end();
  if (IsParameter && !Arguments.empty())
    throw LoadError(Where,
                    "the parameter " + quote(Name) + " takes no arguments");
  Term &Use =
      Rules.make(IsParameter ? Term::Parameter : Term::Name, Where, Arguments);
  Use.Text = Name;
  if (IsParameter)
    Use.Min = Parameter - Parameters.begin();
  return Use;
}

/// parameters := name (',' name)* close
void TermParser::parseParameters(std::string_view Close) {
  constexpr std::size_t MaxParameters = 100;
  do {
    std::uint32_t Begin = In.skipLayout();
    std::string_view Name = acceptName();
    if (Name.empty())
      In.failExpecting("the name of a parameter");
    if (std::ranges::count(Parameters, Name))
      throw LoadError(In.from(Begin),
                      "there is already a parameter named " + quote(Name));
    if (Parameters.size() == MaxParameters)
      throw LoadError(In.from(Begin), "a rule may have at most " +
                                          std::to_string(MaxParameters) +
                                          " parameters");
    Parameters.emplace_back(Name);
  } while (In.accept(","));
  In.expect(Close);
}

void TermParser::parseAlternativeOf(const std::string &Name) {
  Parameters = Rules.get(Name, In.here()).Parameters;
  const Term &Alternative = parseChoice();
  if (!In.atEnd())
    In.failExpecting("the end of the alternative");
  Rules.extend(Name, Alternative.Range, Alternative);
}
