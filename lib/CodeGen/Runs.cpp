//===- Runs.cpp - Runs of a class -----------------------------------------===//
//
// A *run* is a loop over one class of bytes, such as `[a-z]*`. Most of the
// input is read by runs, so they get more care than any other loop.
//
// A vector finds the end of a run with no branch, but what comes next has to
// wait some twenty cycles for the answer. Single steps cost less than a cycle
// each, as long as the CPU can guess where they end. So each class starts with
// as many single steps as its runs are likely to repay:
//
//   Class           Inline                      In its scan function
//   [^"\\]          one vector                  vectors
//   [0-9]           two steps of 8 bytes        vectors of 16
//   [a-z_]          2 steps, one vector of 16   vectors of 16
//   [ \t\n]         2 steps                     spaces by 8, 8 steps, vectors
//   [A-Za-z0-9_$]   2 steps                     16 steps, vectors of 16
//
// The scan function is shared by all runs of the class. For `[^"\\]*`:
//
//   if (pos < S->Margin) {
//     stops = a bit for each '"' or '\\' among the 32 bytes at pos;
//     if (stops) { pos += countTrailingZeros(stops); goto done; }
//   }
//   pos = scan(S, pos);
//
// One comparison with State::Margin checks the bounds of a vector. Beyond the
// margin, the scan function goes a byte at a time.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/Emitter.h"

using namespace metajit;
using namespace metajit::codegen;

namespace {
struct Strategy {
  /// The bytes that are tested one at a time, before any vector.
  unsigned Steps;
  /// Of the first vector; 0 if the class takes too many comparisons for any.
  unsigned Width;
  /// The first sixteen bytes are tested eight at a time in ordinary registers,
  /// which is known as SWAR.
  bool StartsWithSwar = false;
};
} // namespace

static RangeTest planVectorTest(const ByteSet &Set) {
  return planTest(Set, ~Set & byteRange(0, 255));
}

constexpr unsigned MaxInlineSteps = 2;

static Strategy strategyFor(const ByteSet &Set, unsigned VectorBytes) {
  constexpr std::size_t MaxRanges = 5;
  std::size_t NumRanges = planVectorTest(Set).Ranges.size();
  unsigned Width = NumRanges <= MaxRanges ? VectorBytes : 0;
  // A class of nearly everything is the inside of a string or a comment, whose
  // length cannot be guessed.
  if (Set.count() > 128 && Width)
    return {0, Width};
  // White space is one byte or the indentation, and both are easy to guess.
  if (Set[' '])
    return {8, Width ? 16U : 0U};
  // The length of a number is hard to guess, and its digits are one range.
  if (RangeTest Test = planVectorTest(Set); NumRanges == 1 &&
                                            !Test.IsInverted && !Test.Folds &&
                                            Test.Ranges[0].second < 128)
    return {0, 16, /*StartsWithSwar=*/true};
  // For a name, a short vector is quick if it takes only a few comparisons.
  return {NumRanges <= 3 ? MaxInlineSteps : 16U, Width ? 16U : 0U};
}

Cursor Emitter::emitScalarRun(const ByteSet &Set, Cursor C) {
  Block Before = B.GetInsertBlock(), Head = block(), Done = block();
  B.CreateBr(Head);
  B.SetInsertPoint(Head);
  llvm::PHINode *Pos = B.CreatePHI(Ptr, 2);
  Pos->addIncoming(C.Pos, Before);
  Cursor Here{Pos};
  peek(Here);
  require(isIn(Set, Here), Done);
  Pos->addIncoming(plus(Pos, 1), B.GetInsertBlock());
  B.CreateBr(Head);
  B.SetInsertPoint(Done);
  return {Pos, Here.Byte, ~Set};
}

/// Goes on after \p Count bytes of \p Set, or to \p Done where there are fewer.
/// For more than a few, the caller has checked the bounds.
Cursor Emitter::emitSteps(const ByteSet &Set, Cursor C, unsigned Count,
                          Join &Done) {
  ByteSet Known = Count > MaxInlineSteps ? C.Known : anything();
  llvm::Value *Start = C.Pos;
  for (unsigned Step = 1; Step <= Count; ++Step) {
    peek(C);
    Block Stop = block(), Next = block();
    branch(isIn(Set, C), Next, Stop, Count > MaxInlineSteps ? Likely : Even);
    B.SetInsertPoint(Stop);
    Done.add({C.Pos, C.Byte, C.Known & ~Set});
    B.SetInsertPoint(Next);
    C = {plus(Start, Step), nullptr, Known};
  }
  return C;
}

/// Goes to \p Near at the margin of the input, to \p Full if \p Width bytes
/// are in \p Set, and otherwise to \p Done.
void Emitter::emitVectorStep(const ByteSet &Set, unsigned Width,
                             llvm::Value *Pos, Block Near, Block Full,
                             Join &Done) {
  require(hasRoom(Pos), Near, Likely);
  RangeTest Stops = planVectorTest(Set);
  Stops.IsInverted ^= true;
  llvm::Value *Bytes = load(llvm::FixedVectorType::get(I8, Width), Pos);
  llvm::Value *Length = firstFlag(compare(B, Stops, Bytes), Full);
  Cursor Stop{plus(Pos, Length), nullptr, ~Set & byteRange(0, 255)};
  peek(Stop);
  Done.add(Stop);
}

/// As emitVectorStep, for eight bytes and one range of ASCII, but it goes on if
/// all are in the range. The answer comes in half the time that a vector takes.
/// The caller has checked the bounds.
Cursor Emitter::emitSwarStep(const ByteSet &Set, llvm::Value *Pos, Join &Done) {
  auto [Low, High] = planVectorTest(Set).Ranges[0];
  auto InEachByte = [&](unsigned Byte) {
    return word(Byte * 0x0101010101010101ULL);
  };
  llvm::Value *Bytes = load(I64, Pos);
  // These set the top bit of a byte that is too low or too high. For digits,
  // '/' - '0' wraps around to 0xFF, and ':' + (127 - '9') is 0x80. A borrow or
  // a carry can spoil only the bytes after such a one, and only the first
  // counts.
  llvm::Value *Below = B.CreateSub(Bytes, InEachByte(Low));
  llvm::Value *Above = B.CreateAdd(Bytes, InEachByte(127 - High));
  llvm::Value *Stops = B.CreateAnd(B.CreateOr(Below, Above), InEachByte(128));
  Block Full = block();
  require(B.CreateIsNotNull(Stops), Full);
  llvm::Value *Bit =
      B.CreateBinaryIntrinsic(llvm::Intrinsic::cttz, Stops, B.getTrue());
  Cursor Stop{plus(Pos, B.CreateLShr(Bit, 3)), nullptr,
              ~Set & byteRange(0, 255)};
  peek(Stop);
  Done.add(Stop);
  B.SetInsertPoint(Full);
  return {plus(Pos, 8)};
}

/// The body of a function that returns the end of a run, and the byte there.
void Emitter::emitScan(const ByteSet &Set, llvm::Value *Start) {
  Strategy Plan = strategyFor(Set, VectorBytes);
  Join Done(*this), Rest(*this);
  auto Leave = [&](llvm::Value *Pos) {
    llvm::IRBuilderBase::InsertPointGuard Back(B);
    Block Way = block();
    B.SetInsertPoint(Way);
    Rest.add({Pos});
    return Way;
  };
  Cursor C{Start};
  if (Plan.Steps > MaxInlineSteps && Set[' ']) {
    // Deep indentation is passed eight spaces at a time.
    Block Before = B.GetInsertBlock(), Head = block(), Other = block();
    B.CreateBr(Head);
    B.SetInsertPoint(Head);
    llvm::PHINode *Pos = B.CreatePHI(Ptr, 2);
    Pos->addIncoming(Start, Before);
    require(hasRoom(Pos), Leave(Pos), Likely);
    require(B.CreateNot(differs(Pos, "        ", false)), Other);
    Pos->addIncoming(plus(Pos, 8), B.GetInsertBlock());
    B.CreateBr(Head);
    B.SetInsertPoint(Other);
    C = {Pos, nullptr, byteRange(0, 255)};
  } else if (Plan.Steps > MaxInlineSteps) {
    // One check of the bounds for all of the steps.
    require(hasRoom(Start), Leave(Start), Likely);
    C.Known = byteRange(0, 255);
  }
  if (Plan.Steps > MaxInlineSteps)
    C = emitSteps(Set, C, Plan.Steps, Done);

  if (Plan.Width) {
    Block Before = B.GetInsertBlock(), Head = block(), Full = block();
    B.CreateBr(Head);
    B.SetInsertPoint(Head);
    llvm::PHINode *Pos = B.CreatePHI(Ptr, 2);
    Pos->addIncoming(C.Pos, Before);
    emitVectorStep(Set, Plan.Width, Pos, Leave(Pos), Full, Done);
    B.SetInsertPoint(Full);
    Pos->addIncoming(plus(Pos, Plan.Width), Full);
    B.CreateBr(Head);
  } else {
    Rest.add(C);
  }
  Done.add(emitScalarRun(Set, Rest.finish()));
  returnCursor(Done.finish());
}

Cursor Emitter::callScan(const ByteSet &Set, llvm::Value *Start) {
  unsigned Number = Scans.try_emplace(Set, Scans.size()).first->second;
  Cursor After = unpack(callHelper(
      "scan." + std::to_string(Number), llvm::StructType::get(Ptr, I64),
      {Start}, [&](llvm::Function *F) { emitScan(Set, F->getArg(1)); }));
  After.Known = ~Set;
  return After;
}

Cursor Emitter::emitRun(ExprRef E, Cursor C, Block Fail) {
  const ByteSet &Set = E->operand()->bytes();
  llvm::Value *Start = C.Pos;
  if (E->Min)
    C = emitByte(Set, C, Fail);
  else if ((C.Known & Set).none())
    return C;

  if (Set.count() == 256) {
    C = {inputEnd(), word(EndOfInput), ~Set};
  } else if (isSubset(Set, byteRange(0x80, 0xBF))) {
    // These are the rest of one character of UTF-8, so at most three bytes.
    C = emitScalarRun(Set, C);
  } else if (IsCompact) {
    Join Done(*this);
    Done.add(callScan(Set, emitSteps(Set, C, !E->Min, Done).Pos));
    C = Done.finish();
  } else {
    Strategy Plan = strategyFor(Set, VectorBytes);
    Join Done(*this);
    C = emitSteps(Set, C, std::min(Plan.Steps, MaxInlineSteps), Done);
    if (Plan.Steps <= MaxInlineSteps) {
      Block Long = block();
      if (Plan.StartsWithSwar) {
        require(hasRoom(C.Pos), Long, Likely);
        emitSwarStep(Set, emitSwarStep(Set, C.Pos, Done).Pos, Done);
        B.CreateBr(Long);
      } else {
        emitVectorStep(Set, Plan.Width, C.Pos, Long, Long, Done);
      }
      B.SetInsertPoint(Long);
    }
    Done.add(callScan(Set, C.Pos));
    C = Done.finish();
  }
  if (E->Min > 1)
    require(B.CreateICmpUGE(distance(Start, C.Pos), word(E->Min)), Fail);
  return C;
}
