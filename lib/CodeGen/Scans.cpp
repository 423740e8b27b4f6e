//===- Scans.cpp - Looking at the input -----------------------------------===//
//
// These are the tests of single bytes and of literals. The end of the input
// counts as a 257th byte, EndOfInput, that no class holds. So one check of the
// bounds, made when the byte is read, serves all the tests at a position.
// Nothing here reads at or past the end.
//
// A class need only be told from the other bytes that are still possible, and
// gets the cheapest test that does so:
//
//   [0-9]                          byte - '0' <= 9
//   [A-Za-z]                       (byte | 0x20) - 'a' <= 25
//   [A-Za-z], among [A-Za-z0-9]    byte - 'A' <= 'z' - 'A'
//   [A-Za-z0-9_]                   classes[byte] & its bit
//
// A literal is compared up to eight bytes at a time, after one check that it
// fits. 'return' is two loads of four bytes, which overlap: `retu` and `turn`.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/Emitter.h"
#include "Support/Text.h"

#include "llvm/IR/Module.h"

using namespace metajit;
using namespace metajit::codegen;
using namespace metajit::ir;

/// The fewest ranges that hold all of \p In and none of \p Out.
static auto cover(const ByteSet &In, const ByteSet &Out) {
  std::vector<std::pair<unsigned, unsigned>> Ranges;
  bool IsOpen = false;
  forEachByte(In | Out, [&](unsigned Byte) {
    if (In[Byte] && IsOpen)
      Ranges.back().second = Byte;
    else if (In[Byte])
      Ranges.emplace_back(Byte, Byte);
    IsOpen = In[Byte];
  });
  return Ranges;
}

/// A range takes a subtraction and a comparison, and a single byte only one.
static std::size_t
costOf(const std::vector<std::pair<unsigned, unsigned>> &Ranges) {
  return 3 * Ranges.size() - std::ranges::count_if(Ranges, [](auto Range) {
           return Range.first == Range.second;
         });
}

RangeTest codegen::planTest(const ByteSet &In, const ByteSet &Out) {
  RangeTest Best{cover(In, Out)};
  if (auto Outside = cover(Out, In); costOf(Outside) < costOf(Best.Ranges))
    Best = {Outside, true};
  // Setting bit 5 folds the two cases of a letter together. That is valid only
  // if it makes no byte of In equal to one of Out, and it costs one
  // instruction.
  auto Fold = [](const ByteSet &Set) {
    ByteSet Folded;
    forEachByte(
        Set, [&](unsigned Byte) { Folded.set(std::min(Byte | 0x20, 256U)); });
    return Folded;
  };
  if (Best.Ranges.size() == 1 || (Fold(In) & Fold(Out)).any())
    return Best;
  for (bool IsInverted : {false, true}) {
    const ByteSet &Held = IsInverted ? Out : In, &Rest = IsInverted ? In : Out;
    if (auto Folded = cover(Fold(Held), Fold(Rest));
        !Held[EndOfInput] && costOf(Folded) + 1 < costOf(Best.Ranges))
      Best = {Folded, IsInverted, true};
  }
  return Best;
}

llvm::Value *codegen::compare(llvm::IRBuilder<> &B, const RangeTest &Test,
                              llvm::Value *Bytes) {
  auto Number = [&](unsigned N) {
    return llvm::ConstantInt::get(Bytes->getType(), N);
  };
  if (Test.Folds)
    Bytes = B.CreateOr(Bytes, Number(0x20));
  llvm::Value *Any = nullptr;
  for (auto [Low, High] : Test.Ranges) {
    // x86 compares vectors only as signed bytes, so for those a range is moved
    // to start at -128.
    llvm::Value *Holds =
        Low == High ? B.CreateICmpEQ(Bytes, Number(Low))
        : Bytes->getType()->isVectorTy() && Low && High - Low < 255
            ? B.CreateICmpSLT(B.CreateAdd(Bytes, Number((128 - Low) % 256)),
                              Number((129 + High - Low) % 256))
            : B.CreateICmpULE(Low ? B.CreateSub(Bytes, Number(Low)) : Bytes,
                              Number(High - Low));
    Any = Any ? B.CreateOr(Any, Holds) : Holds;
  }
  return Test.IsInverted ? B.CreateNot(Any) : Any;
}

void Emitter::peek(Cursor &C) {
  if (C.Byte)
    return;
  auto Read = [&] { return B.CreateZExt(load(I8, C.Pos), I64); };
  if (!C.Known[EndOfInput]) {
    C.Byte = Read();
    return;
  }
  Block Before = B.GetInsertBlock(), Inside = nullptr;
  llvm::Value *Byte = nullptr;
  when(
      B.CreateICmpNE(C.Pos, inputEnd()),
      [&] {
        Byte = Read();
        Inside = B.GetInsertBlock();
      },
      Likely);
  llvm::PHINode *Phi = B.CreatePHI(I64, 2);
  Phi->addIncoming(word(EndOfInput), Before);
  Phi->addIncoming(Byte, Inside);
  C.Byte = Phi;
}

llvm::Value *Emitter::isInTable(const ByteSet &Set, llvm::Value *Byte) {
  unsigned Bit = TableBits.try_emplace(Set, TableBits.size()).first->second;
  if (Bit / 8 == Tables.size())
    Tables.push_back(new llvm::GlobalVariable(
        Out, llvm::ArrayType::get(I8, EndOfInput + 1), true,
        llvm::GlobalValue::PrivateLinkage, nullptr, "classes"));
  llvm::Value *Bits = load(I8, plus(Tables[Bit / 8], Byte));
  return B.CreateIsNotNull(B.CreateAnd(Bits, 1U << Bit % 8));
}

/// Fills in the tables of isInTable(), once all classes have their bits.
void Emitter::emitTables() {
  std::vector<std::array<std::uint8_t, EndOfInput + 1>> Contents(Tables.size());
  for (const auto &Entry : TableBits)
    forEachByte(Entry.first, [&](unsigned Byte) {
      Contents[Entry.second / 8][Byte] |= 1U << Entry.second % 8;
    });
  for (std::size_t I = 0; I < Tables.size(); ++I)
    Tables[I]->setInitializer(
        llvm::ConstantDataArray::get(B.getContext(), Contents[I]));
}

llvm::Value *Emitter::isIn(const ByteSet &Set, const Cursor &C) {
  ByteSet In = C.Known & Set, Outside = C.Known & ~Set;
  if (In.none() || Outside.none())
    return B.getInt1(Outside.none());
  RangeTest Test = planTest(In, Outside);
  return Test.Ranges.size() == 1 ? compare(B, Test, C.Byte)
                                 : isInTable(Set, C.Byte);
}

void Emitter::test(const ByteSet &Set, Cursor &C, Block Else) {
  if (!isSubset(C.Known, Set) && (C.Known & Set).any())
    peek(C);
  require(isIn(Set, C), Else);
  C.Known &= Set;
}

void Emitter::route(Routes To, const Cursor &C) {
  constexpr std::size_t Large = 16;
  const std::size_t MaxTested = std::max(P.M.Sizes.MaxTested, 1U);
  auto Size = [](const auto &Route) { return Route.first.count(); };
  Cursor Left = C;
  auto Test = [&](Routes::iterator Route) {
    Block Next = block();
    branch(isIn(Route->first, Left), Route->second, Next);
    B.SetInsertPoint(Next);
    Left.Known &= ~Route->first;
    To.erase(Route);
  };
  // A few routes are tested one by one, and more take a switch. But a jump
  // through a table is slow. A large class, such as that of names, is likely to
  // be the common case, so it is tested first and need not wait for that jump.
  // The route that has the end of the input is mostly the failure.
  while (To.size() > MaxTested) {
    auto Largest = std::ranges::max_element(To, {}, [&](const auto &Route) {
      return Route.first[EndOfInput] ? 0 : Size(Route);
    });
    if (Size(*Largest) < Large || Largest->first[EndOfInput])
      break;
    Test(Largest);
  }
  if (To.size() <= MaxTested) {
    while (To.size() > 1)
      Test(To.begin());
    B.CreateBr(To[0].second);
    return;
  }
  auto Largest = std::ranges::max_element(To, {}, Size);
  llvm::SwitchInst *Switch = B.CreateSwitch(C.Byte, Largest->second);
  To.erase(Largest);
  for (const auto &Route : To)
    forEachByte(Route.first, [&](unsigned Byte) {
      Switch->addCase(B.getInt64(Byte), Route.second);
    });
}

Cursor Emitter::emitByte(const ByteSet &Set, Cursor C, Block Fail) {
  test(Set, C, Fail);
  return {plus(C.Pos, 1)};
}

/// Compares 1, 2, 4 or 8 bytes at once. If it \p Folds, \p Text is in lower
/// case, and the input gets bit 5 set where that has a letter.
llvm::Value *Emitter::differs(llvm::Value *Pos, std::string_view Text,
                              bool Folds) {
  std::uint64_t Expected = 0, Mask = 0;
  for (std::size_t I = 0; I < Text.size(); ++I) {
    std::size_t Shift =
        8 * (Out.getDataLayout().isLittleEndian() ? I : Text.size() - 1 - I);
    Expected |= std::uint64_t(static_cast<unsigned char>(Text[I])) << Shift;
    Mask |= std::uint64_t(Folds && isLetter(Text[I]) ? 0x20 : 0) << Shift;
  }
  llvm::Value *Found = load(B.getIntNTy(8 * Text.size()), Pos);
  return B.CreateICmpNE(Mask ? B.CreateOr(Found, Mask) : Found,
                        llvm::ConstantInt::get(Found->getType(), Expected));
}

Cursor Emitter::emitLiteral(ExprRef E, Cursor C, Block Fail) {
  std::string_view Text = E->Text;
  auto ClassOf = [E](char Byte) {
    char Other = E->has(IgnoreCase) ? toUpper(Byte) : Byte;
    return ByteSet()
        .set(static_cast<unsigned char>(Byte))
        .set(static_cast<unsigned char>(Other));
  };
  // A guard has mostly looked at the first byte already. That is then passed
  // over, if it leaves a power of two: 'false' becomes one load, of `alse`.
  if (ByteSet First = ClassOf(Text[0]);
      Text.size() == 1 || (C.Known & First).none() ||
      (isSubset(C.Known, First) && std::has_single_bit(Text.size() - 1))) {
    C = emitByte(First, C, Fail);
    Text.remove_prefix(1);
    if (Text.size() <= 1)
      return Text.empty() ? C : emitByte(ClassOf(Text[0]), C, Fail);
  }

  require(B.CreateICmpUGE(distance(C.Pos, inputEnd()), word(Text.size())), Fail,
          Likely);
  // The last word may overlap the one before it.
  std::size_t Width = std::min<std::size_t>(std::bit_floor(Text.size()), 8);
  for (std::size_t Done = 0; Done < Text.size(); Done += Width) {
    std::size_t At = std::min(Done, Text.size() - Width);
    Block Next = block();
    branch(differs(plus(C.Pos, At), Text.substr(At, Width), E->has(IgnoreCase)),
           Fail, Next);
    B.SetInsertPoint(Next);
  }
  return {plus(C.Pos, Text.size())};
}
