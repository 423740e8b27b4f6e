//===- Words.cpp - Looking up keywords ------------------------------------===//
//
// Runtime/Lexicon.h explains words and their symbols. The lookup here has no
// loop and almost no branch, as one vector holds the word and the blanks after
// it, and the perfect hash gives the only keyword that it can be:
//
//   text   = the 32 bytes at pos;
//   length = the index of its first byte that is no letter;
//   next   = its first byte from there on that is not blank;
//   key    = its first `length` bytes, in up to three registers;
//   entry  = keywords[hash(key)];
//   symbol = key == entry.Spelling ? entry.Symbol : text[0];
//
// The result stays in State::Word, so backing up does not repeat the lookup,
// and in the Cursor, so the alternatives of one choice share it:
//
//   word = byte is no initial ? byte : pos == S->WordPos ? S->Word : lookup();
//   if (word.Symbol != SELECT) goto fail;                // 'select' ![a-z]
//   pos += word.Length;
//
// A test of more than one symbol, such as "any name but a keyword", is a bit in
// a table. In a whole program that has a row for each symbol, so all tests of
// one word read the same line of the cache. A unit imports its tables, as an
// edit may renumber the symbols.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/Emitter.h"

#include "llvm/IR/Module.h"

using namespace metajit;
using namespace metajit::codegen;
using namespace metajit::ir;

static constexpr unsigned NextShift = 8 * offsetof(WordInfo, Next),
                          LengthShift = 8 * offsetof(WordInfo, Length);

template <typename T> static std::string_view bytesOf(const T &V) {
  return {reinterpret_cast<const char *>(V.data()), V.size() * sizeof(V[0])};
}

llvm::Value *Emitter::constantTable(llvm::StringRef Name,
                                    std::string_view Bytes) {
  llvm::Constant *Data = llvm::ConstantDataArray::getString(
      B.getContext(), Bytes, /*AddNull=*/false);
  auto *Table =
      new llvm::GlobalVariable(Out, Data->getType(), true,
                               llvm::GlobalValue::PrivateLinkage, Data, Name);
  Table->setAlignment(llvm::Align(64));
  return Table;
}

/// The symbol of the word of \p Length bytes at \p Pos. Mirrors Lexicon::keyOf
/// and placeOf.
llvm::Value *Emitter::symbolAt(llvm::Value *Pos, llvm::Value *Length) {
  const Lexicon &Words = *P.M.Words;
  auto Element = [&](const auto &Table, const char *Name,
                     Import::KindType Address, Import::KindType Shift,
                     llvm::Value *Number) {
    llvm::Value *Index = B.CreateLShr(Number, number(Shift));
    return plus(Wanted ? loadImport(Ptr, {Address})
                       : constantTable(Name, bytesOf(Table)),
                B.CreateMul(Index, word(sizeof(Table[0]))));
  };
  llvm::Value *Masks =
      plus(constantTable("masks", bytesOf(Lexicon::PrefixMasks)),
           B.CreateSub(word(Lexicon::Window), Length));
  // A sole multiplier is folded into the factors. Only the parts of the key
  // that some keyword reaches are hashed, since the others are zero in all
  // keywords. A longer word may so pick another entry than in the runtime, but
  // it matches none: the comparison takes in the byte after the longest
  // keyword.
  const bool IsSmall = Words.Multipliers.size() == 1;
  std::size_t Longest = 0;
  for (const std::string &Keyword : Words.keywords())
    Longest = std::max(Longest, Keyword.size());
  llvm::SmallVector<llvm::Value *> Key;
  llvm::Value *Hash = word(0);
  for (std::size_t I = 0; I <= Longest / 8; ++I) {
    Key.push_back(
        B.CreateAnd(B.CreateOr(load(I64, plus(Pos, 8 * I)), Words.caseBits()),
                    load(I64, plus(Masks, 8 * I))));
    if (8 * I == Longest)
      continue;
    llvm::Value *Factor = word(Lexicon::Factors[I]);
    if (IsSmall)
      Factor = B.CreateMul(Factor, number(Import::Multiplier));
    Hash = B.CreateAdd(B.CreateMul(Key[I], Factor), Hash);
  }
  if (!IsSmall)
    Hash = B.CreateMul(Hash, load(I64, Element(Words.Multipliers, "multipliers",
                                               Import::Multipliers,
                                               Import::MultiplierShift, Hash)));
  llvm::Value *Entry = Element(Words.Entries, "keywords", Import::Keywords,
                               Import::KeywordShift, Hash);

  llvm::Value *Differs = word(0);
  for (std::size_t I = 0; I < Key.size(); ++I)
    Differs =
        B.CreateOr(B.CreateXor(Key[I], load(I64, plus(Entry, 8 * I))), Differs);
  llvm::Value *Symbol =
      B.CreateSelect(B.CreateIsNull(Differs),
                     load(I64, plus(Entry, offsetof(Lexicon::Entry, Symbol))),
                     B.CreateZExt(load(I8, Pos), I64));
  // Whether a word is a keyword is hard to guess, so this must not become a
  // branch.
  llvm::cast<llvm::Instruction>(Symbol)->setMetadata(
      llvm::LLVMContext::MD_unpredictable,
      llvm::MDNode::get(B.getContext(), {}));
  return Symbol;
}

/// The body of a function that returns the WordInfo at an initial. Mirrors
/// Lexicon::read, which it calls near the end of the input and for long words.
void Emitter::emitLookup(llvm::Value *Pos) {
  const Lexicon &Words = *P.M.Words;
  llvm::Type *Vector = llvm::FixedVectorType::get(I8, Lexicon::Window);
  auto CountUntil = [&](llvm::Value *Mask) {
    return B.CreateBinaryIntrinsic(llvm::Intrinsic::cttz, Mask, B.getTrue());
  };
  auto ByteAt = [&](llvm::Value *Pointer) {
    return B.CreateZExt(load(I8, Pointer), I64);
  };

  Block Slow = block();
  static_assert(Lexicon::Window <= State::MaxVector);
  require(hasRoom(Pos), Slow, Likely);
  llvm::Value *Text = load(Vector, Pos);
  auto Outside = [&](const ByteSet &Set) {
    return compare(B, planTest(~Set & byteRange(0, 255), Set), Text);
  };
  // This bit stops both counts at the last byte of the vector.
  constexpr std::uint64_t Last = std::uint64_t(1) << Lexicon::MaxLength;
  llvm::Value *Length =
      CountUntil(B.CreateOr(maskOf(Outside(Words.Letters)), Last));
  require(B.CreateICmpNE(Length, word(Lexicon::MaxLength)), Slow, Likely);
  llvm::Value *NotBlank =
      B.CreateOr(maskOf(Outside(byteRange(0, Lexicon::LastBlank))), Last);
  llvm::Value *Next = ByteAt(
      plus(plus(Pos, Length), CountUntil(B.CreateLShr(NotBlank, Length))));

  llvm::Value *Symbol = symbolAt(Pos, Length);
  llvm::Value *Rest = B.CreateOr(B.CreateShl(Next, NextShift),
                                 B.CreateShl(Length, LengthShift));
  llvm::Value *Found = B.CreateTrunc(B.CreateOr(Symbol, Rest), I32);
  set(METAJIT_FIELD(WordPos), Pos);
  set(METAJIT_FIELD(Word), Found);
  B.CreateRet(Found);

  B.SetInsertPoint(Slow);
  callRarely("readWord", {Pos});
  B.CreateRet(load(I32, plus(S, METAJIT_FIELD(Word))));
}

/// Mirrors Lexicon::read where no word starts.
void Emitter::peekWord(Cursor &C) {
  if (C.Word)
    return;
  llvm::SmallVector<std::pair<llvm::Value *, Block>> Ways;
  Block Done = block();
  auto Arrive = [&](llvm::Value *Found, Block Next) {
    Ways.emplace_back(Found, B.GetInsertBlock());
    B.CreateBr(Done);
    B.SetInsertPoint(Next);
  };
  if (!isSubset(C.Known, P.M.Words->Initials)) {
    peek(C);
    Block Initial = block(), Other = block();
    branch(isIn(P.M.Words->Initials, C), Initial, Other);
    B.SetInsertPoint(Other);
    Arrive(
        B.CreateOr(B.CreateTrunc(C.Byte, I32), Lexicon::LastBlank << NextShift),
        Initial);
  }
  Block Fresh = block();
  require(B.CreateICmpEQ(getPointer(METAJIT_FIELD(WordPos)), C.Pos), Fresh);
  Arrive(load(I32, plus(S, METAJIT_FIELD(Word))), Fresh);
  Arrive(callHelper("word", I32, {C.Pos},
                    [&](llvm::Function *F) { emitLookup(F->getArg(1)); }),
         Done);
  llvm::PHINode *Phi = B.CreatePHI(I32, Ways.size());
  for (auto [Found, From] : Ways)
    Phi->addIncoming(Found, From);
  C.Word = Phi;
}

llvm::Value *Emitter::hasSymbol(ExprRef E, const Cursor &C) {
  const SymbolSet &Symbols = P.M.testOf(E).Symbols;
  llvm::Value *Symbol = B.CreateAnd(C.Word, 0xFFFF);
  if (Symbols.count() == 1)
    return B.CreateICmpEQ(Symbol,
                          B.CreateTrunc(number(Import::Symbol, E->Index), I32));
  if (Wanted) {
    unsigned Bit =
        ImportedTests.try_emplace(E->Index, ImportedTests.size()).first->second;
    llvm::Value *Table = loadImport(Ptr, {Import::SymbolTable, E->Index});
    llvm::Value *Bits = load(I8, plus(Table, B.CreateZExt(Symbol, I64)));
    return B.CreateIsNotNull(B.CreateAnd(Bits, 1U << Bit % 8));
  }
  // The first such test makes the table for all those of the program.
  if (SymbolBits.empty()) {
    for (std::uint32_t Index : P.wordTests())
      if (const SymbolSet &Set = P.M.WordTests[Index].Symbols; Set.count() > 1)
        SymbolBits.try_emplace(Set, SymbolBits.size());
    SymbolRowSize = std::bit_ceil((SymbolBits.size() + 7) / 8);
    std::string Rows(P.M.Words->numSymbols() * SymbolRowSize, 0);
    for (const auto &[Set, Bit] : SymbolBits)
      for (std::size_t Row = 0; Row < P.M.Words->numSymbols(); ++Row)
        Rows[Row * SymbolRowSize + Bit / 8] |= char(Set[Row] << Bit % 8);
    constantTable("symbols", Rows);
  }
  unsigned Bit = SymbolBits.at(Symbols);
  llvm::Value *Row =
      plus(Out.getNamedGlobal("symbols"),
           B.CreateMul(B.CreateZExt(Symbol, I64), word(SymbolRowSize)));
  return B.CreateIsNotNull(
      B.CreateAnd(load(I8, plus(Row, Bit / 8)), 1U << Bit % 8));
}

/// Mirrors WordTest::passes, without the half that is known to hold.
void Emitter::testWord(ExprRef E, Cursor &C, Block Fail) {
  const WordTest &Test = P.M.testOf(E);
  // A test of the first byte is cheaper than asking whether it is an initial.
  if (!C.Word && isSubset(E->bytes(), P.M.Words->Initials))
    test(E->bytes(), C, Fail);
  peekWord(C);
  if ((P.M.Words->startingWith(C.Known) & ~Test.Symbols).any())
    require(hasSymbol(E, C), Fail);
  if (!Test.Next.all()) {
    llvm::Value *Next = B.CreateAnd(B.CreateLShr(C.Word, NextShift), 0xFF);
    require(
        isIn(Test.Next, {nullptr, B.CreateZExt(Next, I64), byteRange(0, 255)}),
        Fail);
  }
  C.Known &= E->bytes();
}

Cursor Emitter::emitWord(ExprRef E, Cursor C, Block Fail) {
  testWord(E, C, Fail);
  if (E->has(Peeks))
    return C;
  return {plus(C.Pos, B.CreateZExt(B.CreateLShr(C.Word, LengthShift), I64))};
}
