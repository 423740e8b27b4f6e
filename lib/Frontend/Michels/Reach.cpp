//===- Reach.cpp - The calls that no run can make -------------------------===//
//
// The paper's interpreter never looks at a rule that nothing calls, or behind
// an alternative that cannot fail, so whatever stands there is no fault. In
// `A|>x&>y:A` the first alternative only emits, and so always succeeds. The
// left recursion in the second is never reached.
//
// The notation has no lookahead. An expression therefore either needs a
// character, or succeeds on any input, or is left recursive, in which case we
// claim neither. We walk from the start rule, and leave each choice after its
// first alternative that surely succeeds.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Michels/Reach.h"

using namespace metajit::frontend;

namespace {
enum class Outcome { NeedsInput, Succeeds, Unknown };

class Outcomes {
public:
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
      return of(*T.Rule->Body);
    if (T.Kind == Term::Literal)
      return Outcome::NeedsInput;
    // A choice is decided by its first operand that does not need input, and a
    // sequence by its first that does not always succeed. An emit counts as an
    // empty sequence.
    Outcome Neutral =
        T.Kind == Term::Choice ? Outcome::NeedsInput : Outcome::Succeeds;
    for (const Term *Op : T.Ops)
      if (Outcome Next = of(*Op); Next != Neutral)
        return Next;
    return Neutral;
  }

  std::unordered_map<const Term *, Outcome> Known;
};
} // namespace

std::unordered_set<const Term *>
michels::findReachable(const Definition &Start) {
  Outcomes Outlook;
  std::unordered_set<const Term *> Reached;
  for (TermList Work{Start.Body}; !Work.empty();) {
    const Term &T = *Work.back();
    Work.pop_back();
    if (!Reached.insert(&T).second)
      continue;
    if (T.Kind == Term::Name)
      Work.push_back(T.Rule->Body);
    for (const Term *Op : T.Ops) {
      Work.push_back(Op);
      if (T.Kind == Term::Choice && Outlook.of(*Op) == Outcome::Succeeds)
        break;
    }
  }
  return Reached;
}
