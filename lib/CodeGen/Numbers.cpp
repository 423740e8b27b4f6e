//===- Numbers.cpp - Comparisons and arithmetic ---------------------------===//
//
// Where the Traits of an operation say what it does to numbers, that is done
// inline. For `.CGEN(A, A + B)`, whose Traits::Formula is `__+`:
//
//   x = A if that is a number or spells one, or else goto other;
//   y = B likewise;
//   result = x + y, or on overflow goto other;
//   ...
// other:
//   result = the operation, called on A and B as any other is;
//
// The inline code has no effects, so the operation can start from the
// beginning, and all errors are worded in one place.
//
// Mirrors metas::calculate, metas::isLess and ops::equal.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/Emitter.h"

using namespace metajit;
using namespace metajit::codegen;

llvm::Value *Emitter::requireNumber(ValuePair V, bool Parses, Block Else) {
  // The second word of a number is zero.
  llvm::Value *IsNumber = B.CreateIsNull(V.SizeAndKind);
  if (!Parses || llvm::isa<llvm::Constant>(IsNumber)) {
    require(IsNumber, Else, Likely);
    return V.Bits;
  }
  Block Before = B.GetInsertBlock(), After = nullptr;
  llvm::Value *Parsed = nullptr;
  when(
      B.CreateNot(IsNumber),
      [&] {
        llvm::Value *Both =
            callRuntime("asNumber", llvm::StructType::get(I64, I64),
                        {V.Bits, V.SizeAndKind});
        Parsed = B.CreateExtractValue(Both, 0);
        require(B.CreateIsNull(B.CreateExtractValue(Both, 1)), Else, Likely);
        After = B.GetInsertBlock();
      },
      Even);
  llvm::PHINode *Phi = B.CreatePHI(I64, 2);
  Phi->addIncoming(V.Bits, Before);
  Phi->addIncoming(Parsed, After);
  return Phi;
}

/// Returns the block that it goes to if the test holds, or null if \p E is no
/// such test. It leaves the builder where an operand is no number.
Block Emitter::compareNumbers(ExprRef E, llvm::ArrayRef<ValuePair> Operands,
                              Block Fail) {
  Traits::Comparison Test = E->op()->Is.Compares;
  if (!Test || Operands.size() != 2)
    return nullptr;
  using Is = llvm::CmpInst;
  constexpr Is::Predicate Predicates[] = {Is::BAD_ICMP_PREDICATE, Is::ICMP_EQ,
                                          Is::ICMP_NE, Is::ICMP_SLT,
                                          Is::ICMP_SLE};
  Block Passed = block(), Other = block();
  // Equality is that of texts, where 007 is not 7, so it must not parse them.
  bool Parses = Test >= Traits::Less;
  llvm::Value *X = requireNumber(Operands[0], Parses, Other);
  llvm::Value *Y = requireNumber(Operands[1], Parses, Other);
  branch(B.CreateICmp(Predicates[Test], X, Y), Passed, Fail);
  B.SetInsertPoint(Other);
  return Passed;
}

llvm::Value *Emitter::apply(char Operator, llvm::Value *X, llvm::Value *Y,
                            Block Else) {
  if (Operator == '/') {
    // Only the divisors 0 and -1 can go wrong, and Y + 1 > 1 rules out both.
    require(B.CreateICmpUGT(B.CreateAdd(Y, word(1)), word(1)), Else, Likely);
    return B.CreateSDiv(X, Y);
  }
  llvm::Value *Both = B.CreateBinaryIntrinsic(
      Operator == '+'   ? llvm::Intrinsic::sadd_with_overflow
      : Operator == '-' ? llvm::Intrinsic::ssub_with_overflow
                        : llvm::Intrinsic::smul_with_overflow,
      X, Y);
  llvm::Value *Result = B.CreateExtractValue(Both, 0);
  require(B.CreateNot(B.CreateExtractValue(Both, 1)), Else, Likely);
  return Result;
}

/// Returns the result and the block that has it, which is left open; or nulls
/// if there is no formula. It leaves the builder where the formula gave up.
std::pair<llvm::Value *, Block>
Emitter::compute(std::string_view Formula, llvm::ArrayRef<ValuePair> Operands) {
  if (Formula.empty() || Formula.size() > P.M.Sizes.MaxFormula)
    return {};
  Block Other = block();
  llvm::SmallVector<llvm::Value *> Stack;
  for (char Step : Formula) {
    if (Step == '_') {
      Stack.push_back(requireNumber(Operands.front(), true, Other));
      Operands = Operands.drop_front();
      continue;
    }
    llvm::Value *Right = Stack.pop_back_val();
    Stack.push_back(Step == '~'
                        ? apply('-', word(0), Right, Other)
                        : apply(Step, Stack.pop_back_val(), Right, Other));
  }
  Block Computed = B.GetInsertBlock();
  B.SetInsertPoint(Other);
  return {Stack.back(), Computed};
}
