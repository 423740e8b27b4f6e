//===- Reach.cpp - The calls that no run can make -------------------------===//
//
// The paper's interpreter does not mind what stands where it never looks: in a
// rule that nothing calls, or behind an alternative that cannot fail. The
// second operand of `A|>x&>y:A` is such a place, so its left recursion is no
// fault.
//
// The notation has no lookahead. So an expression either needs a character, or
// succeeds on any input, or is left recursive, and then we claim neither.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Michels/Reach.h"

using namespace metajit::frontend;

namespace {
enum class Outcome { NeedsInput, Succeeds, Unknown };

class Outcomes {
public:
  explicit Outcomes(const Definitions &Rules) : Rules(Rules) {}

  Outcome of(const Term &T) {
    // A term that is met again while it is being worked out is left recursive.
    auto [At, IsNew] = Known.try_emplace(&T, Outcome::Unknown);
    Outcome &Found = At->second;
    if (IsNew)
      Found = compute(T);
    return Found;
  }

private:
  Outcome compute(const Term &T) {
    if (T.Kind == Term::Name)
      return of(*Rules.find(T.Text)->Body);
    if (T.Kind == Term::Literal)
      return Outcome::NeedsInput;
    // An emit is as a sequence with no operands.
    Outcome Neutral =
        T.Kind == Term::Choice ? Outcome::NeedsInput : Outcome::Succeeds;
    for (const Term *Op : T.Ops)
      if (Outcome Next = of(*Op); Next != Neutral)
        return Next;
    return Neutral;
  }

  const Definitions &Rules;
  std::unordered_map<const Term *, Outcome> Known;
};
} // namespace

std::unordered_set<const Term *>
michels::findReachable(const Definitions &Rules, const Definition &Start) {
  Outcomes Outlook(Rules);
  std::unordered_set<const Term *> Reached;
  for (TermList Work{Start.Body}; !Work.empty();) {
    const Term &T = *Work.back();
    Work.pop_back();
    if (!Reached.insert(&T).second)
      continue;
    if (T.Kind == Term::Name)
      Work.push_back(Rules.find(T.Text)->Body);
    for (const Term *Op : T.Ops) {
      Work.push_back(Op);
      if (T.Kind == Term::Choice && Outlook.of(*Op) == Outcome::Succeeds)
        break;
    }
  }
  return Reached;
}
