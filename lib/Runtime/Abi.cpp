//===- Abi.cpp - What the engines call ------------------------------------===//

#include "Runtime/Abi.h"
#include "Runtime/Machine.h"

using namespace metajit;
using metajit::abi::Word;

/// Runs \p Work, and turns an exception into a jump once it has been handled.
template <typename Function>
[[gnu::always_inline]] static inline auto shield(State *S, const char *Pos,
                                                 Function Work) {
  auto &M = static_cast<Machine &>(*S);
  try {
    return Work(M);
  } catch (...) {
    M.absorbException(Pos);
  }
  M.unwind();
}

static std::uint32_t narrow(Word W) { return static_cast<std::uint32_t>(W); }

namespace metajit::abi {

void poll(State *S, const char *Pos, Word Depth) {
  shield(S, Pos, [=](Machine &M) {
    if (!Depth)
      M.reachDepthLimit(Pos);
    M.poll(Pos);
  });
}

void idle(State *S, const char *Pos) {
  shield(S, Pos, [=](Machine &M) { M.countIdleRound(Pos); });
}

void push(State *S, const char *Pos, Word Stack, Value V) {
  shield(S, Pos, [=](Machine &M) { M.Data.push(narrow(Stack), V); });
}

Value pop(State *S, const char *Pos, Word Stack) {
  return shield(S, Pos, [=](Machine &M) { return M.pop(Pos, narrow(Stack)); });
}

Value peek(State *S, const char *Pos, Word Stack, Word Depth) {
  return shield(S, Pos,
                [=](Machine &M) { return M.peek(Pos, narrow(Stack), Depth); });
}

void set(State *S, const char *Pos, Word Slot, Value V) {
  shield(S, Pos, [=](Machine &M) { M.Data.set(narrow(Slot), V); });
}

void undo(State *S, Word Mark) {
  shield(S, S->Begin, [=](Machine &M) { M.Data.undo(Mark); });
}

void write(State *S, const char *Pos, Value V) {
  shield(S, Pos, [=](Machine &M) { M.Out.write(V); });
}

void reserveOutput(State *S, const char *Pos, Word Count) {
  shield(S, Pos, [=](Machine &M) { M.Out.Text.reserveMore(Count); });
}

void reserveNode(State *S, const char *Pos) {
  shield(S, Pos, [](Machine &M) {
    // Sizes of subtrees have 32 bits.
    if (M.Tree.Entries.Size > INT32_MAX)
      throw OverBudget();
    M.Tree.Entries.reserveMore(1);
  });
}

void narrowNode(State *S, Word Index) { S->Tree.narrow(Index); }

const char *operate(State *S, const char *Pos, Word Index) {
  const char *After = shield(S, Pos, [=](Machine &M) {
    const Tables::OperationCall &Call = M.Operations[Index];
    return Call.Op->run(M, Pos, {M.Args, Call.NumArgs});
  });
  if (auto &M = static_cast<Machine &>(*S); !After && M.isRaising())
    M.unwind();
  return After;
}

const char *recall(State *S, const char *Pos, Word Depth, Word Rule,
                   RuleBody Body) {
  return shield(S, Pos, [=](Machine &M) {
    return M.Memos.recall({Body, Pos, Depth, narrow(Rule)});
  });
}

const char *recallLast(State *S, const char *Pos, Word Depth, Word Rule,
                       RuleBody Body, Word Index) {
  LastCall &Last = S->LastCalls[Index];
  Buffer<TreeEntry> &Entries = S->Tree.Entries;
  std::size_t First = Entries.Size;
  // All of the nodes are copied, as that is quicker than counting.
  auto HasRoom = [&] {
    return Entries.Capacity - First >= std::size(Last.Nodes);
  };
  if (Last.Pos == Pos && (!Last.NumNodes || HasRoom())) {
    if (Last.NumNodes)
      std::memcpy(&Entries[First], Last.Nodes, sizeof Last.Nodes);
    Entries.Size += Last.NumNodes;
    if (Last.Skipped.To)
      S->Skipped = Last.Skipped;
    return Last.End;
  }

  std::uint32_t SkippedTo = S->Skipped.To;
  const char *End = Body(S, Pos, Depth, narrow(Rule));
  Last.End = End;
  Last.NumNodes = End ? Entries.Size - First : 0;
  Last.Skipped = End && S->Skipped.To != SkippedTo ? S->Skipped : SkippedText{};
  bool Fits = Last.NumNodes <= std::size(Last.Nodes) && HasRoom();
  if (Fits)
    std::memcpy(Last.Nodes, &Entries[First], sizeof Last.Nodes);
  Last.Pos = Fits || !Last.NumNodes ? Pos : nullptr;
  return End;
}

const char *guard(State *S, const char *Pos, Word Depth, Word Rule,
                  RuleBody Body) {
  return static_cast<Machine &>(*S).catchErrors(
      {Body, Pos, Depth, narrow(Rule)});
}

const char *grow(State *S, const char *Pos, Word Depth, Word Rule,
                 RuleBody Body, Word Of) {
  return shield(S, Pos, [=](Machine &M) {
    return M.Memos.grow({Body, Pos, Depth, narrow(Rule)},
                        std::bit_cast<Recursion>(Of));
  });
}

} // namespace metajit::abi
