//===- Trees.cpp - Nodes, fields and groups -------------------------------===//
//
// Runtime/TreeBuilder.h says how the entries lie. The code writes them in
// place, and calls the runtime only when the array is full. In preorder, a node
// takes its entry first and fills it in once its children are known:
//
//   at = S->Tree.Entries.Size++;
//   after = the operand, or else goto fail;      // Backing up drops the entry.
//   S->Tree.Entries[at] = {tag, pos, trim(after), S->Tree.Entries.Size - at};
//
// A leaf, and any node in postorder, adds its entry after the operand. A node
// that collapses, and a field, first test whether the operand has made just one
// node. They then change at most its tag, and add no entry. So in
//
//   Sum <- Term ('+' Term)*
//
// with a Sum that collapses, a lone Term costs three comparisons.
//
// A Group emits no code. Its first entry and its position are SSA values, which
// each Wrap in it uses, and which go through State only to another function.
//
//===----------------------------------------------------------------------===//

#include "CodeGen/Emitter.h"

using namespace metajit;
using namespace metajit::codegen;
using namespace metajit::ir;

llvm::Value *Emitter::tagOf(ExprRef E) {
  return B.CreateTrunc(number(Import::Tag, E->Index), I32);
}

llvm::Value *Emitter::addEntry(llvm::Value *Pos) {
  llvm::Value *Index = get(METAJIT_FIELD(Tree.Entries.Size));
  when(B.CreateICmpEQ(Index, get(METAJIT_FIELD(Tree.Entries.Capacity))),
       [&] { callRarely("reserveNode", {Pos}); });
  set(METAJIT_FIELD(Tree.Entries.Size), B.CreateAdd(Index, word(1)));
  return Index;
}

llvm::Value *Emitter::entryAt(llvm::Value *Index) {
  return plus(getPointer(METAJIT_FIELD(Tree.Entries.Data)),
              B.CreateMul(Index, word(sizeof(TreeEntry))));
}

// The CPU cannot forward several recent stores to one load that spans them, and
// stalls. So an entry is always written and copied as the same two halves.
void Emitter::copyEntry(llvm::Value *From, llvm::Value *To) {
  for (std::size_t Half : {0, 8})
    B.CreateAlignedStore(load(I64, plus(From, Half)), plus(To, Half),
                         llvm::Align(4));
}

void Emitter::storeEntry(llvm::Value *Index,
                         llvm::ArrayRef<llvm::Value *> Fields) {
  llvm::Value *Entry = entryAt(Index);
  for (std::size_t I : {0, 2}) {
    llvm::Value *High = B.CreateShl(B.CreateZExt(Fields[I + 1], I64), 32);
    B.CreateAlignedStore(B.CreateOr(High, B.CreateZExt(Fields[I], I64)),
                         plus(Entry, I * sizeof(std::uint32_t)),
                         llvm::Align(4));
  }
}

/// Mirrors TreeBuilder::holdsOneNode.
llvm::Value *Emitter::requireOneNode(llvm::Value *First, Block Else,
                                     std::uint32_t Unwanted) {
  llvm::Value *Size = get(METAJIT_FIELD(Tree.Entries.Size));
  require(B.CreateICmpNE(Size, First), Else);
  llvm::Value *Last = entryAt(B.CreateSub(Size, word(1)));
  require(B.CreateICmpEQ(load(I32, plus(Last, offsetof(TreeEntry, Size))),
                         B.CreateTrunc(B.CreateSub(Size, First), I32)),
          Else);
  require(
      B.CreateIsNull(B.CreateAnd(load(I32, Last), tag::Irregular | Unwanted)),
      Else, Likely);
  return Last;
}

void Emitter::enclose(ExprRef E, llvm::Value *First, llvm::Value *Start,
                      llvm::Value *Stop, llvm::Value *Pos) {
  llvm::Value *Index = addEntry(Pos), *Size = B.getInt32(1);
  if (First)
    Size = B.CreateAdd(B.CreateTrunc(B.CreateSub(Index, First), I32), Size);
  llvm::Value *Tag = tagOf(E);
  if (E->has(Collapses))
    Tag = B.CreateOr(Tag, tag::Collapsible);
  storeEntry(Index, {Tag, Start, Stop, Size});
}

Cursor Emitter::emitNode(ExprRef E, Cursor C, Block Fail) {
  Effects Inside = P[E->operand()].Does;
  bool HasChildren = Inside & effect::Nodes;
  bool IsParent = HasChildren && !P.Runtime.IsPostorder && !E->has(Narrow);
  llvm::Value *First = IsParent      ? addEntry(C.Pos)
                       : HasChildren ? get(METAJIT_FIELD(Tree.Entries.Size))
                                     : nullptr;
  Cursor After = emit(E->operand(), C, Fail);

  Block Done = block();
  bool IsField = E->isField();
  if (HasChildren && (IsField || E->has(Collapses) || E->has(Narrow))) {
    Block Otherwise = block();
    llvm::Value *Only =
        requireOneNode(First, Otherwise, IsField ? TreeEntry::FieldMask : 0U);
    // The only child stands for this node. It takes the tag of a narrow leaf,
    // which mirrors TreeBuilder::narrow; or gets the field; or loses its field,
    // as that was one of the node that has collapsed.
    if (E->has(Narrow))
      B.CreateStore(tagOf(E), Only);
    else if (IsField)
      B.CreateStore(
          B.CreateOr(load(I32, Only), B.CreateAnd(tagOf(E), ~tag::Siblings)),
          Only);
    else if (P.M.FieldNames.size() > 1)
      B.CreateStore(B.CreateAnd(load(I32, Only), ~TreeEntry::FieldMask), Only);
    B.CreateBr(Done);
    B.SetInsertPoint(Otherwise);
  }

  llvm::Value *Start = offset(C.Pos), *Stop = offset(After.Pos);
  if (Inside & effect::Skipped)
    Stop = trimmedEnd(Start, Stop);
  if (IsParent) {
    llvm::Value *Size =
        B.CreateSub(get(METAJIT_FIELD(Tree.Entries.Size)), First);
    storeEntry(First, {tagOf(E), Start, Stop, B.CreateTrunc(Size, I32)});
  } else {
    enclose(E, First, Start, Stop, After.Pos);
  }
  if (HasChildren && E->has(Narrow))
    callRarely("narrowNode", {First});
  B.CreateBr(Done);
  B.SetInsertPoint(Done);
  return After;
}

/// Writes one entry for the whole run: a tag::LeafRun, or for one byte a leaf.
Cursor Emitter::emitLeaves(ExprRef E, Cursor C, Block Fail) {
  Cursor After = emit(E->operand(), C, Fail);
  llvm::Value *Start = offset(C.Pos), *Stop = offset(After.Pos);
  auto Write = [&] {
    llvm::Value *IsOne =
        B.CreateICmpEQ(B.CreateSub(Stop, Start), B.getInt32(1));
    llvm::Value *Run = tagOf(E);
    llvm::Value *Tag = B.CreateSelect(
        IsOne, B.CreateAnd(Run, ~tag::LeafRun | TreeEntry::Leaf), Run);
    storeEntry(addEntry(After.Pos), {Tag, Start, Stop, B.getInt32(1)});
  };
  when(P[E].Nullable ? B.CreateICmpNE(Start, Stop) : B.getTrue(), Write, Even);
  return After;
}

void Emitter::passGroup() {
  set(METAJIT_FIELD(Group.First), B.CreateTrunc(GroupFirst, I32));
  set(METAJIT_FIELD(Group.Start), offset(GroupStart));
}

Cursor Emitter::emitGroup(ExprRef E, Cursor C, Block Fail) {
  auto Outer = std::pair(GroupFirst, GroupStart);
  GroupFirst = get(METAJIT_FIELD(Tree.Entries.Size));
  GroupStart = C.Pos;
  C = emit(E->operand(), C, Fail);
  std::tie(GroupFirst, GroupStart) = Outer;
  return C;
}

// Backing up may undo a wrap and leave the entries before it, so it must not
// change their tags. Where the only child has a field to lose, the wrap is
// therefore written, and collapses when the tree is finished.
void Emitter::emitWrap(ExprRef E, llvm::Value *Pos) {
  llvm::Value *First = GroupFirst;
  Block Done = block();
  if (E->has(Collapses)) {
    Block Otherwise = block();
    requireOneNode(First, Otherwise, TreeEntry::FieldMask);
    B.CreateBr(Done);
    B.SetInsertPoint(Otherwise);
  }
  llvm::Value *Start = offset(GroupStart);
  enclose(E, First, Start, trimmedEnd(Start, offset(Pos)), Pos);
  B.CreateBr(Done);
  B.SetInsertPoint(Done);
}
