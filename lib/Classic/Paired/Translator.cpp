//===- Translator.cpp - From reductions to all that a run makes -----------===//
//
// Each paired symbol on the parser's stack has a Phrase, which holds its
// translation. A reduction joins the phrases of its parts and the literals of
// the target rule, in the order of that rule.
//
// The paper keeps one output string and rearranges its end at each reduction,
// which can take quadratic time, as for a rule that reverses a list. We keep
// each translation as a rope, so the whole is linear however the rules permute.
// Trace follows the paper's own procedure, for those who want to see it.
//
//===----------------------------------------------------------------------===//

#include "Classic/Paired/Translator.h"

using namespace metajit;
using namespace metajit::paired;

Translator::Translator(Machine &M, const Pair &P)
    : M(M), P(P),
      MakesText(M.job().Asked.BuildOutput && !M.job().Loaded.Reductions),
      ListsReductions(M.job().Asked.BuildOutput && M.job().Loaded.Reductions),
      MakesTree(M.job().Asked.BuildTree),
      MaxDepth(M.job().Loaded.Limit.MaxDepth),
      Symbols(M.Data.Stacks[SymbolStack]), Phrases(M.Memory), Texts(M.Memory),
      Nodes(M.Memory) {
  bool WantsSteps = false;
  if (Observer *Watcher = M.job().Asked.Watcher)
    callHost([&] { WantsSteps = Watcher->wantsSteps(); });
  if (WantsSteps)
    Steps.emplace(M, P);
}

void Translator::copyToken(SymbolId Token) {
  Rope Text = MakesText ? Texts.append({}, Symbols.back().view()) : Rope();
  Phrases.push({Text, 0, static_cast<std::uint32_t>(Nodes.Size)});
  if (MakesTree)
    addNode(P.Symbols[Token].Node | TreeEntry::Leaf, Symbols.back());
}

void Translator::combinePhrases(const Rule &R, const char *Pos) {
  const Phrase *Parts = Phrases.end() - R.NumPaired;
  std::uint32_t Depth = 0;
  for (std::size_t I = 0; I < R.NumPaired; ++I)
    Depth = std::max(Depth, Parts[I].Depth);
  for (std::uint32_t I : R.Enclosed)
    Depth = std::max(Depth, Parts[I].Depth + 1);
  if (Depth > MaxDepth)
    M.Limits.reachDepthLimit(Pos);

  Rope Text;
  if (MakesText)
    for (const Part &Next : R.Target)
      Text = Next.isBracket() ? Texts.join(Text, Parts[Next.Ordinal].Text)
                              : Texts.append(Text, Next.Text);

  // The result takes the place of the first part, where its subtree starts too.
  Phrases.Size -= R.NumPaired;
  Phrase &Made = *Phrases.extend(1);
  Made.Text = Text;
  Made.Depth = Depth;
  if (!R.NumPaired)
    Made.FirstNode = Nodes.Size;
}

void Translator::reduce(RuleId Id, const char *Pos) {
  const Rule &R = P.Rules[Id];
  // Only empty rules can reduce very often with no input consumed, so only they
  // count towards the limit on steps.
  if (R.Source.empty())
    M.Limits.countEmptyRound(Pos);
  else
    M.tick(Pos);
  if (!R.OnlyRenames)
    combinePhrases(R, Pos);

  std::size_t Position = Symbols.Size - R.Source.size();
  if (ListsReductions)
    listReduction(Id, Position);
  if (Steps)
    Steps->record(Id, Position, Symbols.from(Position));
  // Only a tree asks where a nonterminal lies.
  Value Span = MakesTree ? spanFrom(Position) : Value();
  if (MakesTree)
    addNode(P.Symbols[R.Left].Node, Span);
  Symbols.Size = Position;
  Symbols.push(Span);
}

void Translator::listReduction(RuleId Id, std::size_t Position) {
  for (std::size_t Number : {std::size_t(Id), Position + 1}) {
    M.Out.write(Value::number(static_cast<std::int64_t>(Number)));
    M.Out.write(" ");
  }
  M.Out.write(P.Rules[Id].Group);
  M.Out.write("\n");
}

/// From the first token of the symbols at and after \p Position to their last.
/// With no token, it is empty and lies after the token before.
Value Translator::spanFrom(std::size_t Position) const {
  const char *End = Symbols.Size ? Symbols.back().view().end() : M.Begin;
  for (Value Part : Symbols.from(Position))
    if (Part.Size)
      return Value::text({Part.view().data(), End});
  return Value::text({End, End});
}

/// For the phrase on top.
void Translator::addNode(std::uint32_t Tag, Value Span) {
  // Sizes of subtrees have 32 bits.
  if (Nodes.Size > INT32_MAX)
    throw OverBudget();
  std::uint32_t Start = M.offset(Span.view().data());
  Nodes.push(
      {Tag, Start, Start + Span.Size,
       static_cast<std::uint32_t>(Nodes.Size - Phrases.back().FirstNode + 1)});
}

/// The nodes are in postorder, which is what the machine's TreeBuilder takes.
void Translator::finishTree() {
  TreeEntry *Entries = M.Tree.Entries.extend(Nodes.Size);
  struct Ancestor {
    std::size_t FirstNode;
    std::uint32_t Start;
  };
  Buffer<Ancestor> Path(M.Memory);
  for (std::size_t I = Nodes.Size; I--;) {
    while (Path.Size && Path.back().FirstNode > I)
      --Path.Size;
    TreeEntry Node = Nodes[I];
    // An empty node lies just after the token before it. If it is a first
    // child, its parent starts later, after the white space, so it moves there
    // too.
    if (Path.Size && Node.Start < Path.back().Start)
      Node.Start = Node.End = Path.back().Start;
    if (M.job().Asked.Collapse)
      Node.Tag |= tag::Collapsible;
    Entries[I] = Node;
    Path.push({I + 1 - Node.Size, Node.Start});
  }
}

void Translator::finish() {
  if (Steps)
    Steps->show(*M.job().Asked.Watcher);
  if (MakesTree)
    finishTree();
  if (!MakesText)
    return;
  Texts.copy(Phrases.back().Text, M.Out.Text);
  if (!M.Out.Text.Size || M.Out.Text.back() != '\n')
    M.Out.write("\n");
}
