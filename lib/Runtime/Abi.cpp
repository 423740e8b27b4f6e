//===- Abi.cpp - What the engines call ------------------------------------===//

#include "Runtime/Abi.h"
#include "Runtime/Machine.h"

using namespace metajit;
using metajit::abi::Word;

/// Runs \p Work, and turns an exception into a jump once it has been handled.
template <typename Function>
[[gnu::always_inline]] static inline auto jumpOnThrow(State *S, const char *Pos,
                                                      Function Work) {
  auto &M = static_cast<Machine &>(*S);
  try {
    return Work(M);
  } catch (...) {
    if (isThreadEnding())
      M.Jumps.endThread();
    M.absorbException(Pos);
  }
  M.Jumps.leaveRun();
}

static std::uint32_t narrow(Word W) { return static_cast<std::uint32_t>(W); }

namespace metajit::abi {

void poll(State *S, const char *Pos, Word Depth) {
  jumpOnThrow(S, Pos, [=](Machine &M) {
    if (!Depth)
      M.Limits.reachDepthLimit(Pos);
    M.Limits.poll(Pos);
  });
}

void emptyRound(State *S, const char *Pos) {
  jumpOnThrow(S, Pos, [=](Machine &M) { M.Limits.countEmptyRound(Pos); });
}

void readWord(State *S, const char *Pos) {
  S->Word = static_cast<Machine *>(S)->job().Program.Words->read(Pos, S->End);
  S->WordPos = Pos;
}

void push(State *S, const char *Pos, Word Stack, Value V) {
  jumpOnThrow(S, Pos, [=](Machine &M) { M.Data.push(narrow(Stack), V); });
}

Value pop(State *S, const char *Pos, Word Stack) {
  return jumpOnThrow(S, Pos,
                     [=](Machine &M) { return M.pop(Pos, narrow(Stack)); });
}

Value peek(State *S, const char *Pos, Word Stack, Word Depth) {
  return jumpOnThrow(
      S, Pos, [=](Machine &M) { return M.peek(Pos, narrow(Stack), Depth); });
}

void set(State *S, const char *Pos, Word Slot, Value V) {
  jumpOnThrow(S, Pos, [=](Machine &M) {
    M.Data.set(narrow(Slot), V);
    // Native code assigns inline only if the trail has room, even where no mark
    // is open. Without this it might come here every time.
    M.Data.Trail.reserveMore(1);
  });
}

void restore(State *S, const char *Pos, Word Slot, Value Old, Word Mark) {
  jumpOnThrow(S, Pos,
              [=](Machine &M) { M.Data.restore(narrow(Slot), Old, Mark); });
}

void undo(State *S, Word Mark) {
  jumpOnThrow(S, S->Begin, [=](Machine &M) { M.Data.undo(Mark); });
}

Value asNumber(State *S, Value V) {
  std::optional<std::int64_t> N = static_cast<Machine *>(S)->toInteger(V);
  return N ? Value::number(*N) : V;
}

[[gnu::noinline]] static void writeAny(State *S, const char *Pos, Value V) {
  jumpOnThrow(S, Pos, [=](Machine &M) { M.Out.write(V); });
}

[[gnu::noinline]] static void writeNumber(Buffer<char> &Text, Value V) {
  Text.Size += V.spellNumber(Text.end());
}

// Mirrors Output::write for numbers and short texts. Each call here is a tail
// call, so this needs no frame.
void write(State *S, const char *Pos, Value V) {
  Buffer<char> &Text = S->Out.Text;
  static_assert(sizeof(Value::Spelling) >= sizeof(ShortText));
  if (Text.Capacity - Text.Size < sizeof(Value::Spelling))
    return writeAny(S, Pos, V);
  if (V.Kind != ValueKind::Text)
    return writeNumber(Text, V);
  if (!static_cast<Machine *>(S)->isShort(V))
    return writeAny(S, Pos, V);
  std::memcpy(Text.end(), V.view().data(), sizeof(ShortText));
  Text.Size += V.Size;
}

void reserveNode(State *S, const char *Pos) {
  jumpOnThrow(S, Pos, [](Machine &M) {
    // Sizes of subtrees have 32 bits.
    if (M.Tree.Entries.Size > INT32_MAX)
      throw OverBudget();
    M.Tree.Entries.reserveMore(1);
  });
}

void narrowNode(State *S, Word First) { S->Tree.narrow(First); }

const char *operate(State *S, const char *Pos, Word Index) {
  const char *After = jumpOnThrow(S, Pos, [=](Machine &M) {
    const Tables::OperationCall &Call = M.Operations[Index];
    return Call.Op->run(M, Pos, {M.Args, Call.NumArgs});
  });
  if (auto &M = static_cast<Machine &>(*S); !After && M.Errors.isRaising())
    M.Jumps.leaveForCatcher();
  return After;
}

const char *recall(State *S, const char *Pos, Word Depth, Word Rule,
                   RuleBody Body) {
  return jumpOnThrow(S, Pos, [=](Machine &M) {
    return M.Memos.recall({Body, Pos, Depth, narrow(Rule)});
  });
}

void keepLast(State *S, const char *Pos, Word Index, Word First) {
  jumpOnThrow(S, Pos, [=](Machine &M) { M.Memos.keepLast(Index, First); });
}

void replayLast(State *S, const char *Pos, Word Index) {
  jumpOnThrow(S, Pos, [=](Machine &M) { M.Memos.replayLast(Index); });
}

const char *callCatching(State *S, const char *Pos, Word Depth, Word Rule,
                         RuleBody Body) {
  auto &M = static_cast<Machine &>(*S);
  return M.Jumps.callCatching(M, {Body, Pos, Depth, narrow(Rule)});
}

const char *grow(State *S, const char *Pos, Word Depth, Word Rule,
                 RuleBody Body, Word Of) {
  return jumpOnThrow(S, Pos, [=](Machine &M) {
    return M.Memos.grow({Body, Pos, Depth, narrow(Rule)},
                        std::bit_cast<Recursion>(Of));
  });
}

Functions functions() {
#define METAJIT_ADDRESS(Name) reinterpret_cast<const void *>(&(Name)),
  return {METAJIT_ABI_FUNCTIONS(METAJIT_ADDRESS)};
#undef METAJIT_ADDRESS
}

} // namespace metajit::abi
