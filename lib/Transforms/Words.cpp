//===- Words.cpp - Keywords and names -------------------------------------===//
//
// A grammar with no lexer tests for each keyword in turn, and reads a name
// again for each. This pass turns those tests into tests of a symbol, which is
// looked up once for each word; see Runtime/Lexicon.h.
//
// It first guesses which bytes the grammar takes for letters. A poor guess only
// finds fewer keywords, as each rewrite is checked against it. A keyword is
// then any fixed text of letters after which a letter would make the sequence
// fail. With `L` for a letter, the `if` in each of these is one:
//
//   'if' !L     [iI] [fF] !L     'if' ' '+     ('if' / 'in') !L
//
// A name, `[a-z] L*`, takes the length that the lookup has found. Simplify.cpp
// then joins lists of keywords, and `!Keyword Name`, into single tests.
//
//===----------------------------------------------------------------------===//

#include "Support/Text.h"
#include "Transforms/Passes.h"

#include <set>

using namespace metajit;
using namespace metajit::transforms;
using namespace metajit::ir;

namespace {
/// The text that some elements of a sequence match.
struct Spelling {
  std::string Text;
  /// Some of its letters match in either case, and some in only one.
  bool Folds = false, IsExact = false;

  /// Returns false unless \p E is a literal, or a class of one character in one
  /// or both cases.
  bool append(ExprRef E);
};

/// A place that looks like a keyword, or like a choice of them.
struct Candidate {
  std::vector<Spelling> Words;
  std::size_t NumElements = 0;
};

class WordFinder {
public:
  WordFinder(Module &M, FactTable &Table) : B(M), Table(Table) {}
  void run();

private:
  using Elements = std::span<const ExprRef>;
  template <typename Function> void forEachCandidate(Function &&Visit);
  ByteSet sureBytes(ExprRef E) const;
  ByteSet excludedBy(ExprRef E) const;
  void chooseLetters();
  bool isWord(const Spelling &S) const;
  bool isBoundary(Elements Rest);
  ExprRef asKeywords(const Candidate &Found, ExprRef First);
  ExprRef asName(Elements Rest);
  ExprRef visit(ExprRef Sequence);

  Builder B;
  FactTable &Table;
  /// What excludedBy() was last asked, and its answer. Most keywords end alike.
  mutable std::pair<ExprRef, ByteSet> LastExcluded;
  ByteSet Letters;
};
} // namespace

bool Spelling::append(ExprRef E) {
  if (!E->is(Kind::Literal) && !E->is(Kind::Char))
    return false;
  std::string More(E->is(Kind::Literal) ? E->Text : "");
  bool Ignores = E->has(IgnoreCase);
  if (E->is(Kind::Char) && !E->chars().empty()) {
    char32_t Last = E->chars().ranges().back().High;
    CharSet One{{Last, Last}};
    Ignores = E->chars() != One;
    if (Last < 128 && (!Ignores || E->chars() == One.ignoringCase()))
      More = char(Last);
  }
  if (std::ranges::any_of(More, [](char C) { return isLetter(C); }))
    (Ignores ? Folds : IsExact) = true;
  Text += More;
  return !More.empty();
}

/// Spells as much of the start of \p Elements as it can, and says how much.
static std::size_t spell(std::span<const ExprRef> Elements, Spelling &Into) {
  std::size_t Count = 0;
  while (Count < Elements.size() && Count < Lexicon::Window &&
         Into.append(Elements[Count]))
    ++Count;
  return Count;
}

static bool wrapsText(ExprRef E) {
  return E->is(Kind::Node) || E->is(Kind::Capture);
}

/// The candidate that \p Elements start with. It has no elements if there is
/// none.
static Candidate candidateAt(std::span<const ExprRef> Elements) {
  Candidate Found;
  ExprRef Head = Elements[0];
  if (!wrapsText(Head) && !Head->is(Kind::Choice)) {
    Spelling Word;
    if ((Found.NumElements = spell(Elements, Word)))
      Found.Words.push_back(std::move(Word));
    return Found;
  }
  while (wrapsText(Head))
    Head = Head->operand();
  for (const ExprRef &Op :
       Head->is(Kind::Choice) ? std::span(Head->Ops) : std::span(&Head, 1))
    if (Op->isEmpty() || spell(elementsOf(Op), Found.Words.emplace_back()) !=
                             elementsOf(Op).size())
      return {};
  Found.NumElements = !Found.Words.empty();
  return Found;
}

/// Calls \p Visit with each candidate, and the rest of its sequence.
template <typename Function>
void WordFinder::forEachCandidate(Function &&Visit) {
  rewrite(B, [&](ExprRef E) {
    for (Elements Rest = E->Ops; E->is(Kind::Sequence) && Rest.size() > 1;) {
      Candidate Found = candidateAt(Rest);
      Rest = Rest.subspan(std::max<std::size_t>(Found.NumElements, 1));
      if (Found.NumElements && !Rest.empty())
        Visit(Found, Rest);
    }
    return E;
  });
}

/// If \p E is a class or a run of one, the bytes at which it surely matches.
ByteSet WordFinder::sureBytes(ExprRef E) const {
  if (E->is(Kind::Repeat) && E->Min == 1)
    E = E->operand();
  std::optional<CharSet> Chars = asCharacter(E, B.M.Bytes);
  if (!Chars || B.M.Bytes)
    return Chars ? Chars->asBytes() : ByteSet();
  ByteSet Ascii = Chars->asBytes() & byteRange(0, 127);
  return holdsAllWide(*Chars) ? Ascii | byteRange(128, 255) : Ascii;
}

/// The bytes that a lookahead at the start of \p E rules out. It may be in a
/// rule that all keywords end with.
ByteSet WordFinder::excludedBy(ExprRef E) const {
  for (unsigned Budget = 8; Budget && !E->is(Kind::Not); --Budget) {
    if (E->is(Kind::Call) && B.M.Rules[E->Index].isPlain())
      E = B.M.Rules[E->Index].Body;
    else if (wrapsText(E) || (E->is(Kind::Sequence) && !E->isEmpty()))
      E = E->operand();
  }
  if (!E->is(Kind::Not))
    return {};
  if (LastExcluded.first != E)
    LastExcluded = {E, sureBytes(E->operand())};
  return LastExcluded.second;
}

/// The letters are the class that most often may not follow a literal. If there
/// is none, they are the class that most often forms a run, as in a name.
void WordFinder::chooseLetters() {
  std::unordered_map<ByteSet, std::size_t> Votes;
  std::size_t Most = 0;
  auto Vote = [&](const ByteSet &Class, std::size_t Weight) {
    bool IsAlphabet = isSubset(byteRange('a', 'c'), Class) ||
                      isSubset(byteRange('A', 'C'), Class);
    if (IsAlphabet && (Class & byteRange(0, Lexicon::LastBlank)).none() &&
        (Votes[Class] += Weight) > Most)
      std::tie(Letters, Most) = std::pair(Class, Votes[Class]);
  };
  forEachCandidate([&](const Candidate &Found, Elements Rest) {
    Vote(excludedBy(Rest[0]), Found.Words.size());
  });
  if (Most)
    return;
  // Of two that are as common, the larger is more likely a name than a number.
  rewrite(B, [&](ExprRef E) {
    if (ByteSet Class = E->isLoop() ? sureBytes(E->operand()) : ByteSet();
        Class.any())
      Vote(Class, Class.count() * Class.count());
    return E;
  });
}

bool WordFinder::isWord(const Spelling &S) const {
  auto IsLetter = [&](char C) {
    return Letters[static_cast<unsigned char>(C)] &&
           (!S.Folds || Letters[static_cast<unsigned char>(toUpper(C))]);
  };
  return !(S.Folds && S.IsExact) && !isDigit(S.Text[0]) &&
         std::ranges::all_of(S.Text, IsLetter);
}

/// Whether \p Rest surely fails at a letter, and does nothing irreversible.
bool WordFinder::isBoundary(Elements Rest) {
  for (ExprRef E : Rest) {
    if (isSubset(Letters, excludedBy(E)))
      return true;
    const analysis::Facts &F = Table[E];
    if (F.Does & analysis::Irreversible || (F.Consume & Letters).any())
      return false;
    if ((F.EmptyAt & Letters).none())
      return true;
  }
  return false;
}

/// One test in place of \p Found, which starts with \p First; or null.
ExprRef WordFinder::asKeywords(const Candidate &Found, ExprRef First) {
  if (wrapsText(First)) {
    ExprRef Inner = asKeywords(Found, First->operand());
    return Inner ? B.withOps(First, {Inner}) : nullptr;
  }
  const Lexicon &Words = *B.M.Words;
  WordTest Test;
  SymbolSet Listed;
  for (const Spelling &S : Found.Words) {
    std::optional<unsigned> Symbol = Words.symbolOf(S.Text);
    if (!Symbol || !isWord(S) || (Words.Folds ? S.IsExact : S.Folds))
      return nullptr;
    // In `('do' / 'double') !L`, the choice never gets as far as 'double'.
    bool IsHidden = false;
    for (std::size_t Size = 1; Size < S.Text.size() && &S != &Found.Words[0];
         ++Size)
      if (auto Prefix =
              Words.symbolOf(std::string_view(S.Text).substr(0, Size)))
        IsHidden |= Listed[*Prefix];
    Listed.set(*Symbol);
    if (!IsHidden)
      Test.Symbols.set(*Symbol);
  }
  return B.word(Test);
}

/// What can stand for the first of \p Rest, if a name starts there; or null.
ExprRef WordFinder::asName(Elements Rest) {
  const Lexicon &Words = *B.M.Words;
  ExprRef Head = Rest[0];
  if (!Head->is(Kind::Char) || Rest.size() < 2 || !Rest[1]->isLoop() ||
      Rest[1]->Min || !Rest[1]->operand()->is(Kind::Char) ||
      !isSubset(Letters, sureBytes(Rest[1]->operand())))
    return nullptr;
  ByteSet First = Table[Head].Consume;
  if (!isSubset(First, sureBytes(Head) & Words.Initials))
    return nullptr;
  ExprRef Name = B.word({Words.startingWith(First)});
  // A keyword stands for both of its cases, and the name may want only one.
  return Name->bytes() == First
             ? Name
             : B.sequence({B.followedBy(B.byte(First)), Name});
}

ExprRef WordFinder::visit(ExprRef Sequence) {
  ExprList Ops;
  Ops.reserve(Sequence->Ops.size());
  for (Elements Rest = Sequence->Ops; !Rest.empty();) {
    Candidate Found = candidateAt(Rest);
    Elements After = Rest.subspan(Found.NumElements);
    ExprRef Keywords = Found.NumElements && isBoundary(After)
                           ? asKeywords(Found, Rest[0])
                           : nullptr;
    if (!Keywords) {
      ExprRef Name = asName(Rest);
      Ops.push_back(Name ? Name : Rest[0]);
      Rest = Rest.subspan(1);
      continue;
    }
    Ops.push_back(Keywords);
    // A keyword is a whole word, so a `!L` after it has nothing left to test.
    bool IsImplied = After[0]->is(Kind::Not) && excludedBy(After[0]).any() &&
                     isSubset(Table[After[0]->operand()].first(), Letters);
    Rest = After.subspan(IsImplied);
  }
  return B.withOps(Sequence, Ops);
}

void WordFinder::run() {
  chooseLetters();
  if (Letters.none())
    return;
  // A lexicon has one way with case. The keywords with the other stay literals.
  std::set<std::string> Exact, Folded;
  forEachCandidate([&](const Candidate &Found, Elements Rest) {
    if (isBoundary(Rest))
      for (const Spelling &S : Found.Words)
        if (isWord(S))
          (S.Folds ? Folded : Exact).insert(S.Text);
  });
  bool Folds = Folded.size() > Exact.size();
  const std::set<std::string> &Keywords = Folds ? Folded : Exact;
  if (Keywords.empty() || Keywords.size() < B.M.Sizes.MinKeywords)
    return;
  ByteSet Lower = Letters & byteRange('a', 'z');
  if (Folds && Lower != (Letters & byteRange('A', 'Z')) << ('a' - 'A'))
    return;
  B.M.Words = std::make_shared<Lexicon>(
      Letters, Folds, std::vector(Keywords.begin(), Keywords.end()),
      B.M.Sizes.MaxInOneBucket);
  rewrite(B, [&](ExprRef E) { return E->is(Kind::Sequence) ? visit(E) : E; });
}

void transforms::findWords(Module &M, FactTable &Table) {
  WordFinder(M, Table).run();
}
