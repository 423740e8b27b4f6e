//===- AgreementTest.cpp - Engines and passes change no result ------------===//
//
// The reference is the interpreter with no optional pass. It is compared with
// the other engines and tiers, each with some passes off and some thresholds
// lowered, and with a grammar that has kept native code through some edits.
// METAJIT_SEED picks other grammars, and METAJIT_ROUNDS how many.
//
//===----------------------------------------------------------------------===//

#include "EachEngine.h"
#include "RandomGrammar.h"
#include "Sentences.h"
#include "Tuning.h"
#include "metajit/Metajit.h"

using namespace metajit;

namespace {
struct Outcome {
  Status Verdict;
  /// All that a caller can see of it.
  std::string Text;
  /// How far it got, to steer the choice of inputs.
  std::size_t Reach;
};

class Subject {
public:
  Subject(const std::string &Text, Options Asked, Engine Use,
          const Tuning &With) {
    Asked.Use = Use;
    Asked.Actions["note"] = [this](Arguments Items) { Done += Items[0]; };
    With.apply();
    if (Expected<Grammar> G = Grammar::fromText(Text, std::move(Asked)))
      Loaded = *G;
  }
  Outcome run(const std::string &Input, const RunOptions &How);

  std::optional<Grammar> Loaded;

private:
  std::string Done;
};
} // namespace

static std::string describeNode(Node N) {
  return std::string(N.field()) + '=' + std::string(N.name()) +
         (N.isLeaf() ? ':' : ' ') + std::to_string(N.start()) + '-' +
         std::to_string(N.end());
}

/// Whether the children of \p N have only the fields that its grammar was found
/// to give, and no two have one that is no list.
static bool keepsToItsFields(Node N) {
  std::ptrdiff_t Known = std::ranges::distance(N.children(""));
  for (FieldInfo Field : N.fields()) {
    std::ptrdiff_t Count = std::ranges::distance(N.children(Field.Name));
    if (Count > 1 && !Field.IsList)
      return false;
    Known += Count;
  }
  return Known == std::ranges::distance(N.children());
}

/// Also checks that every way to a node gives it the same span.
static std::string describeTree(const Tree &Parsed) {
  if (Parsed.empty())
    return {};
  std::string Text;
  Node::Iterator Below = Parsed.root().descendants().begin();
  Parsed.walk(
      [&](Node N) {
        Text += describeNode(N) + '(';
        if (!keepsToItsFields(N))
          FAIL("the fields are not those of the grammar: " << Text);
        if (N.parent() && describeNode(*Below++) != describeNode(N))
          FAIL("a descendant differs from a child: " << Text);
      },
      [&](Node) { Text += ')'; });
  for (Node Comment : Parsed.comments())
    Text += " +" + describeNode(Comment);
  return Text;
}

Outcome Subject::run(const std::string &Input, const RunOptions &How) {
  Done.clear();
  // Exactly as long as the input, so that a sanitizer sees a read past it.
  std::vector<char> Bare(Input.begin(), Input.end());
  Result R = Loaded->run({Bare.data(), Bare.size()}, How);
  Outcome Seen{R.status(), std::string(R.output()), R.consumed()};
  Seen.Text +=
      "\nconsumed " + std::to_string(R.consumed()) + ", did " + Done + '\n';
  Seen.Text += describeTree(R.tree());
  for (const Diagnostic &D : R.diagnostics()) {
    Seen.Text += '\n' + std::to_string(D.Offset) + ": " + D.Message;
    for (const ExpectedItem &Item : D.ExpectedItems)
      Seen.Text += ' ' + Item.Spelling;
    Seen.Reach = std::max(Seen.Reach, D.Offset);
  }
  return Seen;
}

/// How many grammars have changed tiers.
static unsigned NumMixed = 0;

static Options someOptions(RandomGrammar &Random, Notation Syntax) {
  Options Asked{.Syntax = Syntax,
                .Prefix = !Random.below(3),
                .Bytes = !Random.below(8),
                .Limit = {.MaxDepth = 500, .MaxSteps = 100}};
  Asked.Tests["short"] = [](Arguments Items) { return Items[0].size() < 2; };
  Asked.Actions["note"] = [](Arguments) {};
  return Asked;
}

/// Without memos some of these grammars take for ever.
static Options hurried(Options Asked) {
  Asked.Limit.Timeout = std::chrono::milliseconds(20);
  return Asked;
}

static RunOptions someRunOptions(RandomGrammar &Random) {
  return {.BuildOutput = Random.below(4) > 0,
          .BuildTree = Random.below(3) > 0,
          .Collapse = !Random.below(2)};
}

/// Returns how many inputs were accepted.
static unsigned compareOn(unsigned Seed, Notation Syntax,
                          RandomGrammar::Shape Shape, bool WithJit) {
  RandomGrammar Random(Seed, Shape);
  std::string Text = Syntax == Notation::Peg ? Random.peg() : Random.metaS();
  Options Asked = someOptions(Random, Syntax);
  Subject Plain(Text, hurried(Asked), Engine::Interpreter, {"all"});
  if (!Plain.Loaded)
    return 0;
  Tuning First = someTuning(Random, WithJit);
  Tuning Second = WithJit ? First : someTuning(Random, false);
  Subject Tuned(Text, Asked, Engine::Interpreter, First);
  Subject Other(Text, Asked, WithJit ? Engine::Jit : Engine::Auto, Second);
  std::optional<Subject> Mixed;
  if (WithJit)
    Mixed.emplace(Text, Asked, Engine::Auto, First);
  // This one stays unoptimised until a run reaches some limit.
  std::optional<Subject> Draft;
  if (!WithJit)
    Draft.emplace(
        Text, Asked, Engine::Auto,
        Tuning{
            "",
            "MinUnoptimized=0,UnoptimizedBytes=100000,UnoptimizedFuel=1000"});
  RunOptions How = someRunOptions(Random);
  INFO("seed " << Seed << ", prefix " << Asked.Prefix << ", bytes "
               << Asked.Bytes << ", output " << How.BuildOutput << ", tree "
               << How.BuildTree << ", collapse " << How.Collapse << "\nfirst: "
               << First.str() << "\nsecond: " << Second.str() << '\n'
               << Text);

  unsigned Accepted = 0;
  Sentences Derived(Text, Asked, Seed);
  std::vector<std::string> Promising{""};
  for (unsigned Round = 0, Late = 0; Round < 120 && Late < 2; ++Round) {
    std::size_t Back = Random.below(std::min<std::size_t>(Promising.size(), 6));
    std::string Input = !Round      ? ""
                        : Round % 2 ? Derived.next()
                                    : Random.mutate(Promising.rbegin()[Back]);
    // Native code looks at a word with a vector only where that fits.
    if (Shape == RandomGrammar::Language && Round % 4 == 1)
      Input.append(32, ' ');
    INFO("input: " << Input);
    Outcome Wanted = Plain.run(Input, How);
    if (Wanted.Text.find("took too long") != std::string::npos) {
      ++Late;
      continue;
    }
    // Inlined rules nest less deeply, so a limit that has cut the plain run
    // short may let another go on, and only memos then bound its time.
    if (Wanted.Verdict == Status::LimitReached &&
        !(First.hasMemos() && Second.hasMemos()))
      continue;
    Outcome Got[] = {Tuned.run(Input, How), Other.run(Input, How)};
    // Passes change what counts against a limit; engines do not.
    if (WithJit)
      REQUIRE(Got[1].Text == Got[0].Text);
    if (Wanted.Verdict == Status::LimitReached)
      continue;
    if (Mixed)
      REQUIRE(Mixed->run(Input, How).Text == Wanted.Text);
    if (Draft)
      REQUIRE(Draft->run(Input, How).Text == Wanted.Text);
    for (const Outcome &Each : Got) {
      REQUIRE(Each.Text == Wanted.Text);
      REQUIRE(Each.Verdict == Wanted.Verdict);
    }
    Accepted += Wanted.Verdict == Status::Accepted;
    if (Wanted.Reach == Input.size() && Input.size() < 200)
      Promising.push_back(Input);
  }
  NumMixed += Mixed && Mixed->Loaded->statistics().Compiles;
  return Accepted;
}

/// A larger grammar takes longer, as native code does, so there are fewer.
static void compare(RandomGrammar::Shape Shape, unsigned Share) {
  Notation Syntax = GENERATE(Notation::MetaS, Notation::Peg);
  bool WithJit =
      test::eachOf({Engine::Interpreter, Engine::Jit}) == Engine::Jit;
  unsigned First = setting("METAJIT_SEED", 1), Accepted = 0;
  unsigned Count = std::max(
      setting("METAJIT_ROUNDS", 1000) / Share / (WithJit ? 12 : 1), 4U);
  NumMixed = 0;
  for (unsigned Seed = First; Seed < First + Count; ++Seed)
    Accepted += compareOn(Seed, Syntax, Shape, WithJit);
  if (!isFairSample(First, Count))
    return;
  // Grammars that reject everything would agree for nothing.
  CHECK(Accepted >= Count);
  CHECK(NumMixed >= (WithJit ? Count / 8 : 0));
}

TEST_CASE("Engines, passes and thresholds agree on small grammars", "[small]") {
  compare(RandomGrammar::Small, 1);
}

TEST_CASE("Engines, passes and thresholds agree on large grammars", "[large]") {
  compare(RandomGrammar::Large, 6);
}

TEST_CASE("Engines, passes and thresholds agree on wide grammars", "[wide]") {
  compare(RandomGrammar::Wide, 6);
}

TEST_CASE("Engines, passes and thresholds agree on languages", "[language]") {
  compare(RandomGrammar::Language, 3);
}

/// Returns how many versions have kept native code of the one before.
static unsigned compareEditsOn(unsigned Seed, Notation Syntax,
                               RandomGrammar::Shape Shape) {
  RandomGrammar Random(Seed, Shape), Donor(~Seed, Shape);
  const bool IsPeg = Syntax == Notation::Peg;
  std::string Text = IsPeg ? Random.peg() : Random.metaS();
  const std::string Grafts = IsPeg ? Donor.peg() : Donor.metaS();
  const Options Asked = someOptions(Random, Syntax);
  const RunOptions How = someRunOptions(Random);
  const Tuning With = someTuning(Random, /*ChangesTiers=*/true);

  unsigned NumKept = 0;
  bool HasKept = false;
  Options Logged = Asked;
  Logged.Log = [&](std::string_view Line) {
    HasKept |= Line.starts_with("kept from the last version");
  };
  Subject Edited(Text, Logged, Engine::Auto, With);
  if (!Edited.Loaded)
    return 0;
  LiveGrammar Live(*Edited.Loaded);
  if (!Random.below(4))
    Live.prepare(How);

  std::string History = Text;
  for (unsigned Version = 0; Version < 5; ++Version) {
    INFO("seed " << Seed << ", " << With.str() << '\n' << History);
    Edited.Loaded = Live.current();
    Subject Plain(Text, hurried(Asked), Engine::Interpreter, {"all"});
    Sentences Derived(Text, Asked, Seed);
    With.apply();
    for (unsigned Round = 0; Round < 40; ++Round) {
      std::string Input = Derived.next();
      if (Round % 4 == 3)
        Input = Random.mutate(Input);
      if (Shape == RandomGrammar::Language && Round % 2)
        Input.append(32, ' ');
      INFO("input: " << Input);
      Outcome Wanted = Plain.run(Input, How);
      if (Wanted.Verdict == Status::LimitReached)
        break;
      REQUIRE(Edited.run(Input, How).Text == Wanted.Text);
    }
    NumKept += std::exchange(HasKept, false);
    for (unsigned Try = 0; Try < 20; ++Try)
      if (std::string Next = Random.edit(Text, Grafts);
          Next != Text && Live.replaceText(Next)) {
        History += "\nand then\n" + (Text = Next);
        break;
      }
  }
  return NumKept;
}

TEST_CASE("A unit that is finished after an edit serves the new version") {
  if (!hasJit())
    return;
  Tuning{"inline", "InBackground=0,TicksPerExpr=1,TicksPerUnit=1,TickBatch=4,"
                   "TicksPerCachedExpr=0"}
      .apply();
  unsigned NumKept = 0;
  Options Asked{.Syntax = Notation::MetaS};
  Asked.Log = [&](std::string_view Line) {
    NumKept += Line.starts_with("kept from the last version");
  };
  Grammar Old = *Grammar::fromText(".SYNTAX S; S = List End; End = '.';"
                                   "List = '(' $(List / 'a' .PUT('x')) ')';"
                                   ".END;",
                                   Asked);
  LiveGrammar Live(Old);
  REQUIRE(Live.replaceRules("End = '!';"));
  std::string List = "(";
  for (int I = 0; I < 1000; ++I)
    List += "(a)";
  REQUIRE(Old.run(List + ").").ok());
  REQUIRE(Old.statistics().Compiles > 0);
  CHECK(Live.run(List + ")!").output() == std::string(1000, 'x'));
  CHECK(NumKept == 1);
}

TEST_CASE("Native code that outlives an edit changes no result", "[edits]") {
  Notation Syntax = GENERATE(Notation::MetaS, Notation::Peg);
  const unsigned First = setting("METAJIT_SEED", 1);
  const unsigned Count = std::max(setting("METAJIT_ROUNDS", 1000) / 20, 12U);
  constexpr RandomGrammar::Shape Shapes[] = {
      RandomGrammar::Small, RandomGrammar::Language, RandomGrammar::Large,
      RandomGrammar::Small, RandomGrammar::Language};
  unsigned NumKept = 0;
  for (unsigned Seed = First; Seed < First + Count; ++Seed)
    NumKept += compareEditsOn(Seed, Syntax, Shapes[Seed % std::size(Shapes)]);
  // Where nothing was kept, they would agree for nothing.
  CHECK(NumKept >= (hasJit() ? Count / 4 : 0));
}
