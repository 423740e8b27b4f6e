//===- Emitter.h - The state of code generation -----------------*- C++ -*-===//
//
// Code is emitted in SSA form and already specialised, so LLVM has little to
// clean up and its pipeline can be short. Nearly every function here has the
// same shape:
//
//   Cursor emitX(ExprRef E, Cursor C, Block Fail);
//
// It emits code that matches E at the cursor C, leaves the builder in the block
// where that has succeeded, and returns the cursor there. A failure is a bare
// branch to Fail. Whoever goes on from it still has its own cursor, as an SSA
// value, so backing up in the input costs no instruction.
//
// A Cursor also says which bytes may come next, which is how the emitter drops
// tests. In the alternative `[0-9] => [0-9] [0-9]*` of a choice, the guard has
// read the byte and narrowed that set, so the first class is just `pos + 1`.
// The set may hold too much, which costs a test, but never too little.
//
// The code of a unit is used again after an edit, and that sets two rules. An
// index of a rule, slot, node or the like enters the code only through
// number(). And whatever else the emitter reads of a program must be in the
// signature of the part; see Analysis/Signature.cpp.
//
// A comment that starts with "Mirrors" marks code that repeats a function of
// the runtime by hand. Runtime/Abi.h lists those pairs, and their tests.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_CODEGEN_EMITTER_H
#define METAJIT_CODEGEN_EMITTER_H

#include "Analysis/Program.h"
#include "CodeGen/Imports.h"
#include "Runtime/State.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/IR/IRBuilder.h"

namespace metajit::codegen {

using Block = llvm::BasicBlock *;
using ir::ExprRef;

/// A position, and what is known of the input there.
struct Cursor {
  llvm::Value *Pos = nullptr;
  /// The next byte or EndOfInput, as a word; null if it has not been read.
  llvm::Value *Byte = nullptr;
  /// What that byte may be, whether or not it has been read.
  ByteSet Known = anything();
  /// The WordInfo here, as 32 bits; null if it has not been looked up.
  llvm::Value *Word = nullptr;
};

/// A Value, in the two words that Abi.h passes it in.
struct ValuePair {
  llvm::Value *Bits, *SizeAndKind;
  /// Its size, if it is known to be text of the input, and otherwise null.
  llvm::Value *InputSize = nullptr;
};

/// A set as a few comparisons.
struct RangeTest {
  std::vector<std::pair<unsigned, unsigned>> Ranges;
  /// The ranges hold what is outside the set.
  bool IsInverted = false;
  /// They are compared with the byte in lower case, as `Byte | 0x20`.
  bool Folds = false;
};
/// The cheapest way to tell \p In from \p Out; other bytes do not matter.
RangeTest planTest(const ByteSet &In, const ByteSet &Out);
/// Applies \p Test to a byte, or to each in a vector.
llvm::Value *compare(llvm::IRBuilder<> &B, const RangeTest &Test,
                     llvm::Value *Bytes);

/// The offset of a member of State.
#define METAJIT_FIELD(Member) __builtin_offsetof(State, Member)

class Emitter {
public:
  Emitter(const analysis::Program &P, const analysis::Unit *Wanted,
          unsigned VectorBytes, llvm::Module &Out);
  void emitModule();

private:
  /// Paths that come together, each with its own cursor.
  class Join {
  public:
    explicit Join(Emitter &Em) : Em(Em), Target(Em.block()) {}
    /// Branches here from the current block.
    void add(const Cursor &C);
    /// Moves the builder here, and merges the cursors with phi nodes.
    Cursor finish();

  private:
    Emitter &Em;
    Block Target;
    std::vector<std::pair<Block, Cursor>> Incoming;
  };
  /// Where to go for which next bytes.
  using Routes = std::vector<std::pair<ByteSet, Block>>;
  /// What an attempt has saved: fields of State by their offsets, and for a
  /// mark on the Store its count of open marks and the size of its trail.
  struct Saved {
    std::vector<std::pair<std::size_t, llvm::Value *>> Registers;
    llvm::Value *Open = nullptr, *Trail = nullptr;
  };
  /// The rule that a memo is for. Code that serves many rules is given the link
  /// of one as well, and then Id is only some rule that is called in that way.
  struct Callee {
    ir::RuleId Id;
    /// Program::lastCallOf().
    llvm::Value *LastCall = nullptr;
    llvm::Value *Link = nullptr;
  };
  /// Emits code that matches at a cursor, or goes to a block.
  using Matcher = llvm::function_ref<Cursor(Cursor, Block Fail)>;
  enum Odds { Even, Likely, Unlikely };

  // Emitter.cpp: functions, and what all of the others build on.
  llvm::Function *addFunction(const llvm::Twine &Name,
                              llvm::FunctionType *Type);
  /// Has \p EmitBody fill \p F, and then goes on in the current function.
  void define(llvm::Function *F, llvm::function_ref<void()> EmitBody);
  /// A rule takes and returns a position together with the byte there, which
  /// its caller or callee has mostly read already.
  llvm::Function *addRuleFunction(const llvm::Twine &Name);
  /// The body of such a function, where the next byte is among \p Known.
  void emitMatching(llvm::Function *F, const ByteSet &Known, Matcher Body,
                    Effects Does = 0);
  Cursor callRule(llvm::Function *F, Cursor C);
  void returnCursor(Cursor C);
  Cursor unpack(llvm::Value *Both);
  /// The rule as the runtime calls it; see RuleBody.
  llvm::Function *ruleBody(ir::RuleId Id);
  Block block();
  /// Goes on in a block that nothing leads to.
  Cursor unreachable();
  void branch(llvm::Value *If, Block Then, Block Else, Odds = Even);
  /// Goes on if \p If holds, and else to \p Else.
  void require(llvm::Value *If, Block Else, Odds = Even);
  /// Emits `if (If) { Then }`.
  void when(llvm::Value *If, llvm::function_ref<void()> Then, Odds = Unlikely);
  llvm::Value *word(std::uint64_t N) { return B.getInt64(N); }
  llvm::Value *plus(llvm::Value *Pointer, llvm::Value *Bytes);
  llvm::Value *plus(llvm::Value *Pointer, std::uint64_t Bytes);
  llvm::Value *distance(llvm::Value *From, llvm::Value *To);
  /// From the start of the input, in 32 bits.
  llvm::Value *offset(llvm::Value *Pos);
  llvm::Value *load(llvm::Type *Type, llvm::Value *Pointer);
  /// These take a METAJIT_FIELD.
  llvm::Value *get(std::size_t Field) { return load(I64, plus(S, Field)); }
  llvm::Value *getPointer(std::size_t Field) {
    return load(Ptr, plus(S, Field));
  }
  /// These are loaded at each use, which costs less than a register does.
  llvm::Value *inputBegin() { return getPointer(METAJIT_FIELD(Begin)); }
  llvm::Value *inputEnd() { return getPointer(METAJIT_FIELD(End)); }
  void set(std::size_t Field, llvm::Value *V) {
    B.CreateStore(V, plus(S, Field));
  }
  /// Calls the function \p Name of Abi.h, with the State before \p Operands.
  llvm::Value *callRuntime(llvm::StringRef Name, llvm::Type *Result,
                           llvm::ArrayRef<llvm::Value *> Operands);
  /// The same for a slow path, which so costs the fast path no registers.
  void callRarely(llvm::StringRef Name, llvm::ArrayRef<llvm::Value *> Operands);
  /// Runs \p Fast if \p If holds, and else calls \p Slow of the runtime.
  void fastOr(llvm::Value *If, llvm::function_ref<void()> Fast,
              llvm::StringRef Slow, llvm::ArrayRef<llvm::Value *> Operands);
  /// A function of the module that keeps its caller's registers. \p EmitBody
  /// runs the first time that \p Name is asked for.
  llvm::Value *callHelper(const std::string &Name, llvm::Type *Result,
                          llvm::ArrayRef<llvm::Value *> Operands,
                          llvm::function_ref<void(llvm::Function *)> EmitBody);
  llvm::Constant *constantText(std::string_view Text);

  // Units.cpp
  void emitPart(analysis::PartId Id);
  llvm::Function *anyRuleBody();
  void emitExports(std::span<const analysis::PartId> Roots);
  void emitImports();
  /// A constant in a whole program, and otherwise loaded from the imports.
  llvm::Value *number(Import::KindType Kind, std::uint32_t Index = 0);
  llvm::Value *loadImport(llvm::Type *Type, Import Wanted);
  llvm::CallInst *callLink(llvm::Value *Link, Cursor C);
  /// Directly if this unit has it, and otherwise through its PartLink.
  Cursor callPart(analysis::PartId Id, Cursor C);
  bool isQuick() const { return Wanted && Wanted->IsQuick; }
  /// The number of expressions, without the attempts that a unit leaves out.
  std::size_t sizeOf(std::span<const ExprRef> Ops) const;

  // Splitting.cpp
  /// Where each piece of \p Ops ends, or nothing if they fit in one function.
  std::vector<std::size_t> partition(std::span<const ExprRef> Ops) const;
  /// Emits \p Body, which stands for \p Ops, as a function of its own.
  Cursor emitApart(std::span<const ExprRef> Ops, Cursor C, Block Fail,
                   Matcher Body);

  // Control.cpp
  Cursor emit(ExprRef E, Cursor C, Block Fail);
  Cursor emitAll(std::span<const ExprRef> Elements, Cursor C, Block Fail);
  Saved save(Effects Which);
  void restore(const Saved &Before);
  void release(const Saved &Before);
  Cursor emitAttempt(const analysis::Attempt &A, Cursor C, Block Fail);
  /// The same for the operand \p Index of \p E, which a unit may leave out.
  Cursor emitAttempt(ExprRef E, std::size_t Index, const analysis::Attempt &A,
                     Cursor C, Block Fail);
  Cursor emitChoice(ExprRef E, Cursor C, Block Fail);
  /// The alternatives of \p E that \p Attempts belong to, from \p First on.
  Cursor emitAlternatives(ExprRef E, std::size_t First,
                          std::span<const analysis::Attempt> Attempts, Cursor C,
                          Block Fail);
  /// Has \p Leave run after \p Body, whether that matches or fails.
  Cursor emitBracketed(Cursor C, Block Fail, Matcher Body,
                       llvm::function_ref<void()> Leave);
  /// With \p Resumes, this and emitFlow make a Part::Loop.
  Cursor emitRepeat(ExprRef E, Cursor C, Block Fail, bool Resumes = false);
  Cursor emitLookahead(ExprRef E, Cursor C, Block Fail);
  Cursor emitFlow(ExprRef E, Cursor C, Block Fail, bool Resumes = false);
  /// Returns whether the fuel has run out.
  llvm::Value *burnFuel();

  // Calls.cpp
  Cursor emitCall(ExprRef E, Cursor C, Block Fail);
  void findTails(ExprRef E, bool IsTail);
  Cursor callThrough(llvm::StringRef Name, const Callee &Rule, llvm::Value *Pos,
                     llvm::Value *Extra = nullptr);
  Callee calleeOf(ir::RuleId Id);
  llvm::Value *lastCallOf(const Callee &Rule);
  Cursor call(const Callee &Rule, Cursor C);
  Cursor emitTabled(const Callee &Rule, Cursor C);
  void keepLast(const Callee &Rule, llvm::Value *Start, llvm::Value *First);
  void replayLast(const Callee &Rule, llvm::Value *Pos);
  Cursor emitMemoized(ExprRef Call, const Callee &Rule, Cursor C);
  Cursor callSharedMemo(ExprRef Call, Cursor C);
  Cursor callMemoized(ExprRef Call, Cursor C);

  // Scans.cpp
  /// Reads the next byte into \p C, unless that has it.
  void peek(Cursor &C);
  /// Whether State::MaxVector bytes can be read at \p Pos.
  llvm::Value *hasRoom(llvm::Value *Pos) {
    return B.CreateICmpULT(Pos, getPointer(METAJIT_FIELD(Margin)));
  }
  /// A constant if Cursor::Known decides it. Otherwise the byte must be read.
  llvm::Value *isIn(const ByteSet &Set, const Cursor &C);
  llvm::Value *isInTable(const ByteSet &Set, llvm::Value *Byte);
  /// Goes on if the next byte is in \p Set, and else to \p Else.
  void test(const ByteSet &Set, Cursor &C, Block Else);
  /// Ends the block. The sets of \p To must partition Cursor::Known.
  void route(Routes To, const Cursor &C);
  Cursor emitByte(const ByteSet &Set, Cursor C, Block Fail);
  Cursor emitLiteral(ExprRef E, Cursor C, Block Fail);
  llvm::Value *differs(llvm::Value *Pos, std::string_view Text, bool Folds);
  void emitTables();

  // Masks.cpp: \p Flags is a vector of 16, 32 or 64 results of a comparison.
  /// A word with a bit for each.
  llvm::Value *maskOf(llvm::Value *Flags);
  /// The index of the first that is set. Goes to \p None if none is.
  llvm::Value *firstFlag(llvm::Value *Flags, Block None);

  // Words.cpp
  /// Looks up the word into \p C, unless that has it.
  void peekWord(Cursor &C);
  void emitLookup(llvm::Value *Pos);
  llvm::Value *symbolAt(llvm::Value *Pos, llvm::Value *Length);
  llvm::Value *constantTable(llvm::StringRef Name, std::string_view Bytes);
  llvm::Value *hasSymbol(ExprRef E, const Cursor &C);
  void testWord(ExprRef E, Cursor &C, Block Fail);
  Cursor emitWord(ExprRef E, Cursor C, Block Fail);

  // Runs.cpp
  Cursor emitRun(ExprRef E, Cursor C, Block Fail);
  Cursor emitScalarRun(const ByteSet &Set, Cursor C);
  Cursor emitSteps(const ByteSet &Set, Cursor C, unsigned Count, Join &Done);
  void emitVectorStep(const ByteSet &Set, unsigned Width, llvm::Value *Pos,
                      Block Near, Block Full, Join &Done);
  Cursor emitSwarStep(const ByteSet &Set, llvm::Value *Pos, Join &Done);
  void emitScan(const ByteSet &Set, llvm::Value *Start);
  Cursor callScan(const ByteSet &Set, llvm::Value *Start);

  // Actions.cpp
  Cursor emitAction(ExprRef E, Cursor C, Block Fail);
  ValuePair read(const ir::Operand &Source, llvm::Value *Pos);
  llvm::Value *slotAt(llvm::Value *Index);
  ValuePair loadValue(llvm::Value *Pointer);
  void storeValue(ValuePair V, llvm::Value *Pointer);
  /// Puts \p V in each of the targets of \p E.
  void deliver(ExprRef E, ValuePair V, llvm::Value *Pos);
  void assignInline(llvm::Value *Index, ValuePair V, llvm::Value *Pos);
  void assign(std::uint32_t Slot, ValuePair V, llvm::Value *Pos);
  void copyOut(llvm::Value *Text, llvm::Value *Size, llvm::Value *IsPadded,
               llvm::Value *Pos);
  void write(ValuePair V, llvm::Value *Pos);
  void writeConstant(std::string_view Text, llvm::Value *Pos);
  llvm::Value *trimmedEnd(llvm::Value *Start, llvm::Value *End);
  Cursor emitCapture(ExprRef E, Cursor C, Block Fail);
  Cursor emitSkip(ExprRef E, Cursor C, Block Fail);
  Cursor emitScope(ExprRef E, Cursor C, Block Fail);
  void emitProbe(ExprRef E, llvm::Value *Pos);

  // Numbers.cpp
  /// Goes to \p Else unless \p V is a number, or with \p Parses spells one.
  llvm::Value *requireNumber(ValuePair V, bool Parses, Block Else);
  Block compareNumbers(ExprRef E, llvm::ArrayRef<ValuePair> Operands,
                       Block Fail);
  llvm::Value *apply(char Operator, llvm::Value *X, llvm::Value *Y, Block Else);
  std::pair<llvm::Value *, Block> compute(std::string_view Formula,
                                          llvm::ArrayRef<ValuePair> Operands);

  // Trees.cpp
  /// The TreeEntry::Tag of a Node or Wrap, as 32 bits.
  llvm::Value *tagOf(ExprRef E);
  /// Adds an entry with no contents yet, and returns its index.
  llvm::Value *addEntry(llvm::Value *Pos);
  llvm::Value *entryAt(llvm::Value *Index);
  void copyEntry(llvm::Value *From, llvm::Value *To);
  void storeEntry(llvm::Value *Index, llvm::ArrayRef<llvm::Value *> Fields);
  /// Goes to \p Else unless TreeBuilder::holdsOneNode, or if that node has any
  /// of the bits \p Unwanted. Returns the address of its tag.
  llvm::Value *requireOneNode(llvm::Value *First, Block Else,
                              std::uint32_t Unwanted = 0);
  /// Writes the entry of a Node or Wrap after those from \p First on.
  void enclose(ExprRef E, llvm::Value *First, llvm::Value *Start,
               llvm::Value *Stop, llvm::Value *Pos);
  Cursor emitNode(ExprRef E, Cursor C, Block Fail);
  Cursor emitLeaves(ExprRef E, Cursor C, Block Fail);
  /// Lets the function that is called next find the group of its wraps.
  void passGroup();
  Cursor emitGroup(ExprRef E, Cursor C, Block Fail);
  void emitWrap(ExprRef E, llvm::Value *Pos);

  const analysis::Program &P;
  /// Null for the whole program.
  const analysis::Unit *const Wanted;
  /// The bodies of the attempts that this unit calls and does not compile.
  llvm::DenseSet<ExprRef> LeftOut;
  const unsigned VectorBytes;
  llvm::Module &Out;
  llvm::IRBuilder<> B;
  llvm::Type *const Void, *const I8, *const I32, *const I64;
  llvm::PointerType *const Ptr;
  /// For each part, or null where this unit has none.
  std::vector<llvm::Function *> Functions;
  /// What ruleBody() and callMemoized() have made.
  std::map<ir::RuleId, llvm::Function *> Bodies;
  std::map<std::pair<ir::RuleId, ir::FlagSet>, llvm::Function *> Memos;
  /// Each class has one bit in a table of all bytes, eight classes to a table.
  std::unordered_map<ByteSet, unsigned> TableBits;
  std::vector<llvm::GlobalVariable *> Tables;
  /// The number in the name of the function that scans each class.
  std::unordered_map<ByteSet, unsigned> Scans;
  llvm::StringMap<llvm::Constant *> Texts;
  /// Each test of words has one bit in the row of each symbol.
  std::unordered_map<SymbolSet, unsigned> SymbolBits;
  std::size_t SymbolRowSize = 0;
  /// In a unit: the place of each Import, by its bits; and of each
  /// Import::SymbolTable among those of its kind.
  llvm::MapVector<std::uint64_t, unsigned> Imports;
  llvm::DenseMap<std::uint32_t, unsigned> ImportedTests;
  /// A placeholder for the table of imports, until its size is known.
  llvm::GlobalVariable *ImportTable = nullptr;

  // The function that is being emitted.
  llvm::Value *S = nullptr, *Depth = nullptr;
  std::size_t NumEmitted = 0;
  /// The innermost running group: its first entry, and the position where it
  /// began. State::Group holds it only for a call.
  llvm::Value *GroupFirst = nullptr, *GroupStart = nullptr;

  // The rule that is being emitted.
  /// Whether each of its calls is a tail call.
  llvm::DenseMap<ExprRef, bool> Tails;
  /// It may be split into several functions, so its locals are kept in State.
  bool IsSplit = false;
  /// Its runs, actions and memos are calls of shared code. That is so in a
  /// large program, for all but the small rules that read its tokens. A call
  /// costs a few cycles, and is many times quicker to compile.
  bool IsCompact = false;
  ValuePair Locals[ir::Operand::NumLocals];
};

} // namespace metajit::codegen

#endif
