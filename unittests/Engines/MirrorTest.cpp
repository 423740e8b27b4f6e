//===- MirrorTest.cpp - Runtime functions that native code repeats --------===//
//
// Runtime/Abi.h lists the functions of the runtime that CodeGen writes out by
// hand. The interpreter calls the functions themselves. So each test here runs
// a few expressions on both engines, with no pass to change them, looks at the
// State in between, and wants the same of both. That also shows a difference
// which changes no result yet, such as a trail that is kept for too long.
//
//===----------------------------------------------------------------------===//

#include "Catch.h"
#include "IR/Builder.h"
#include "Interp/Interpreter.h"
#include "JIT/Jit.h"
#include "Runtime/Machine.h"

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace metajit::ir {
namespace {

using std::to_string;

/// Builds a program, and runs the test that holds it once for each engine.
class Mirror : Module, public Builder {
public:
  Mirror() : Builder(static_cast<Module &>(*this)) {}

  using Viewer = std::function<std::string(Machine &, const char *Pos)>;
  /// Adds what \p View gives to the log, with a `|` after it.
  ExprRef look(Viewer View) {
    return act(effect::Observable,
               [this, View = std::move(View)](Machine &Run, const char *Pos) {
                 Log += View(Run, Pos) + '|';
               });
  }
  ExprRef act(Effects Does, std::function<void(Machine &, const char *)> Work,
              std::vector<Operand> Sources = {}) {
    auto Call = [Work = std::move(Work)](Machine &Run, const char *Pos, auto) {
      Work(Run, Pos);
      return Pos;
    };
    return action(makeOperation("test", {.Does = Does}, Call),
                  std::move(Sources));
  }
  ExprRef anyByte() { return byte(byteRange(0, 255)); }
  ExprRef skipSpaces() { return skip(repeat(literal(" "), 1)); }
  ExprRef token(std::string_view Text, std::uint32_t Tag = 0) {
    return node("token", literal(Text), TreeEntry::Leaf | Tag);
  }

  /// Returns the log of \p Body, which must match.
  std::string run(ExprRef Body, std::string_view Input) {
    const bool IsNative = GENERATE(false, true);
    UNSCOPED_INFO((IsNative ? "in native code" : "on the interpreter"));
    M.Entry = M.addRule({.Name = "entry", .Body = Body});
    const analysis::Program P(M);
    const interp::Code Steps(P);
    const jit::Settings Target;
    std::unique_ptr<jit::Builder> Compiler;
    std::unique_ptr<jit::Code> Native;
    if (IsNative)
      runOnLargeStack([&] {
        Compiler = std::make_unique<jit::Builder>(
            P, Target, std::span<const PartLink>(), "");
        Native = Compiler->compile(nullptr);
      });
    RuleBody Start = IsNative ? Native->Entry : interp::Code::runRule;
    bool Matched = Machine()
                       .run({P.Runtime,
                             Start,
                             M.Entry,
                             &Steps,
                             Input,
                             Options(),
                             RunOptions(),
                             {}})
                       .Matched;
    return Matched ? Log : Log + "no match";
  }

private:
  std::string Log;
};

std::string show(SkippedText Text) {
  return to_string(Text.From) + '-' + to_string(Text.To);
}

TEST_CASE("Native code mirrors Store::open, close and set", "[mirror]") {
  Mirror T;
  T.M.addSlot();
  const Operand Slot = Operand::slot(T.M.addSlot());
  auto Set = [&](int N) {
    return T.move(Operand::constant(to_string(N)), Slot);
  };
  // The open marks, the value of the slot, and its old values on the trail.
  ExprRef Look = T.look([&](Machine &Run, const char *) {
    std::string Seen = to_string(Run.Data.Open) + ' ' +
                       to_string(Run.Data.Slots[Slot.Index].Bits) + ' ';
    for (const Change &C : Run.Data.Trail)
      Seen += C.Kind == Change::Set && C.Index == Slot.Index
                  ? to_string(C.Held.Bits)
                  : "?";
    return Seen;
  });
  ExprRef Undone = T.choice({T.sequence({Set(2), Look, T.literal("x")}), Look});
  ExprRef Kept = T.optional(T.sequence({Set(3), T.literal("a")}));
  ExprRef Outer = T.optional(
      T.sequence({Set(1), Look, Undone, Kept, Look, T.literal("b")}));
  CHECK(T.run(T.sequence({Outer, Look, Set(4), Look}), "ab") ==
        "1 1 0|2 2 01|1 1 0|1 3 01|0 3 |0 4 |");
}

TEST_CASE("Native code mirrors Registers", "[mirror]") {
  Mirror T;
  ExprRef Bump = T.act(effect::Registers, [](Machine &Run, const char *) {
    Run.Out.write("abc");
    Run.Out.Splices.push({Run.Out.Text.Size, {}});
    Run.Out.TabStop += 2;
    Run.Tree.Entries.push({TreeEntry::Leaf, 0, 0, 1});
    Run.Skipped = {Run.Skipped.From + 4, Run.Skipped.To + 5};
  });
  // Splices are saved only in a program whose memos replay output.
  T.M.addRule({.Name = "memo", .Body = Bump, .Memo = AsksTable});
  ExprRef Look = T.look([](Machine &Run, const char *) {
    const Registers Now(Run);
    return to_string(Now.Text) + ' ' + to_string(Now.Splices) + ' ' +
           to_string(Now.TabStop) + ' ' + to_string(Now.Nodes) + ' ' +
           show(Now.Skipped);
  });
  ExprRef Try = T.choice({T.sequence({Bump, Look, T.literal("x")}), Look});
  CHECK(T.run(T.sequence({Bump, Try}), "") == "6 2 4 2 8-10|3 1 2 1 4-5|");
}

TEST_CASE("Native code mirrors State::trim and Value::text", "[mirror]") {
  Mirror T;
  const Operand Slot = Operand::slot(T.M.addSlot());
  ExprRef Look = T.look([](Machine &Run, const char *) {
    Value V = Run.Data.Slots[0];
    return (V.Kind == ValueKind::Text ? std::string(V.view()) : "?") + ' ' +
           show(Run.Skipped);
  });
  auto Capture = [&](std::initializer_list<ExprRef> Elements) {
    return T.sequence({T.capture(T.sequence(Elements), {Slot}), Look});
  };
  ExprRef Skip = T.skipSpaces();
  // The second capture starts after the skipped text, and the last skip goes on
  // from where another has ended.
  CHECK(T.run(T.sequence(
                  {Capture({T.literal("a"), Skip}), Capture({Skip}),
                   Capture({Skip, T.literal("b")}),
                   Capture({T.literal("c"), Skip, T.skip(T.literal("#"))})}),
              "a  bc #") == "a 1-3| 1-3|b 1-3|c 5-7|");
}

TEST_CASE("Native code and abi::write mirror Output::write", "[mirror]") {
  Mirror T;
  // Texts of every length around that of a vector, up to the end of the input
  // and across the places where the output has to grow.
  std::string Input, Wanted;
  for (int Size = 40; Size >= 0; --Size) {
    std::string Text(Size, char('A' + Size));
    Input += Text + ';';
    Wanted += Text + "<=>";
  }
  ExprRef Text = T.repeat(T.byte(byteRange('A', 255)), 0);
  ExprRef Write =
      T.act(effect::Output,
            [](Machine &Run, const char *) { Run.Out.write(Run.Args[0]); },
            {Operand::local(0)});
  ExprRef Copy =
      GENERATE(false, true)
          ? T.capture(Text, {Operand::output()})
          : T.sequence({T.capture(Text, {Operand::local(0)}), Write});
  ExprRef Look = T.look([](Machine &Run, const char *) {
    return std::string(Run.Out.Text.begin(), Run.Out.Text.end());
  });
  ExprRef Item = T.sequence({Copy, T.literal(";"), T.write("<=>")});
  CHECK(T.run(T.sequence({T.repeat(Item, 0), Look}), Input) == Wanted + '|');
}

TEST_CASE("Native code mirrors TreeBuilder::holdsOneNode", "[mirror]") {
  Mirror T;
  ExprRef Look = T.look([](Machine &Run, const char *) {
    return to_string(std::exchange(Run.Tree.Entries.Size, 0));
  });
  // The node adds an entry unless it holds plainly one node.
  auto Around = [&](ExprRef Inside) {
    return T.sequence({T.node("outer", Inside, 0, Collapses), Look});
  };
  ExprRef A = T.token("a");
  CHECK(
      T.run(T.sequence({Around(T.optional(T.token("x"))), Around(A),
                        Around(T.sequence({A, A})), Around(T.node("inner", A)),
                        Around(T.token("a", tag::Comment))}),
            "aaaaa") == "1|1|3|2|2|");
}

TEST_CASE("Native code mirrors TreeBuilder::narrow", "[mirror]") {
  Mirror T;
  ExprRef Inside =
      T.sequence({T.literal("("), T.repeat(T.token("a"), 1), T.literal(")")});
  ExprRef Leaf = T.node("leaf", Inside, TreeEntry::Leaf, Narrow);
  ExprRef Look = T.look([Leaf](Machine &Run, const char *) {
    const TreeEntry &Last = Run.Tree.Entries.back();
    return to_string(Run.Tree.Entries.Size) +
           (Last.Tag == Leaf->Index && Last.Size == 1 ? " leaf " : " other ") +
           show({Last.Start, Last.End});
  });
  CHECK(T.run(T.repeat(T.sequence({Leaf, Look}), 0), "(a)(aa)") ==
        "1 leaf 1-2|2 leaf 4-5|");
}

TEST_CASE("Native code mirrors Memo::keepLast and replayLast", "[mirror]") {
  // It does one or two nodes itself.
  const std::uint32_t Count = GENERATE(1, 2, 3);
  const bool Skips = GENERATE(false, true);
  Mirror T;
  ExprRef Ran = T.look([](Machine &, const char *) { return "ran"; });
  RuleId Id = T.M.addRule(
      {.Name = "items",
       .Body = T.sequence({Ran, T.repeat(T.token("a"), 1), T.skipSpaces()}),
       .Memo = KeepsLast | ReusesLast});
  auto Call = [&](FlagSet Flags) {
    return T.make({.K = Kind::Call, .Flags = Flags, .Index = Id});
  };
  // Nothing must be left of the first call for the second to find by chance.
  ExprRef Spoil = T.act(effect::Nodes, [](Machine &Run, const char *) {
    std::ranges::fill(Run.Tree.Entries, TreeEntry());
  });
  ExprRef Look = T.look([](Machine &Run, const char *) {
    std::string Seen;
    for (const TreeEntry &E : Run.Tree.Entries)
      Seen += to_string(E.Start) + to_string(E.End) + ' ';
    return Seen + show(Run.LastCalls[0].Skipped) + ' ' + show(Run.Skipped);
  });
  ExprRef Twice =
      T.choice({T.sequence({Call(KeepsLast), Spoil, T.literal("x")}),
                T.sequence({Call(ReusesLast), Look})});

  std::string Nodes =
      std::string("12 23 34 ").substr(0, 3 * std::size_t(Count));
  std::string Last = show({1 + Count, 2 + Count});
  CHECK(T.run(T.sequence({T.skipSpaces(), Twice}),
              ' ' + std::string(Count, 'a') + (Skips ? " " : "")) ==
        "ran|" + Nodes + (Skips ? Last + ' ' + Last : "0-0 0-1") + '|');
}

TEST_CASE("Native code mirrors Lexicon::read and WordTest", "[mirror]") {
  const bool Folds = GENERATE(false, true);
  const std::size_t MaxInOneBucket = GENERATE(0, 60);
  const std::string Longest(23, 'k');
  const ByteSet Letters =
      byteRange('a', 'z') | byteRange('A', 'Z') | byteRange('0', '9');
  const auto Words = std::make_shared<const Lexicon>(
      Letters, Folds,
      std::vector<std::string>{"if", "in", "int", "continue", "procedure",
                               "sixteencharacter", Longest},
      MaxInOneBucket);
  WordTest Test;
  Test.Symbols.set('(').set('n');
  for (const char *Keyword : {"int", "continue", "sixteencharacter"})
    Test.Symbols.set(Words->symbolOf(Keyword).value());
  Test.Next.reset('=');

  // Each position is looked up, and so is each suffix of these words.
  const std::string Input =
      "if(int = INT\n\t x) continue continues procedure " + Longest +
      "k sixteencharacter; in9 int" + std::string(40, ' ') + "= " +
      std::string(40, 'n') + " int (int";
  auto Show = [&](WordInfo Found, const char *Pos, bool Holds) {
    // Native code stores what it has found only at the start of a word.
    return (Holds ? "yes " : "no ") +
           (Words->Initials[*Pos]
                ? to_string(Found.Symbol) + ' ' + to_string(Found.Next) + ' ' +
                      to_string(Found.Length)
                : "");
  };
  std::string Wanted;
  for (const char &Byte : Input) {
    WordInfo Found = Words->read(&Byte, Input.data() + Input.size());
    Wanted += Show(Found, &Byte, Test.passes(Found)) + '|';
  }

  Mirror T;
  T.M.Words = Words;
  auto Look = [&](bool Holds) {
    return T.look([&, Holds](Machine &Run, const char *Pos) {
      return Show(Run.Word, Pos, Holds);
    });
  };
  ExprRef Round = T.sequence(
      {T.followedBy(T.anyByte()),
       T.choice({T.sequence({T.word(Test, Peeks), Look(true)}), Look(false)}),
       T.anyByte()});
  CHECK(T.run(T.repeat(Round, 0), Input) == Wanted);
}

TEST_CASE("Both engines mirror Machine::tick", "[mirror]") {
  // A run starts with 1024 units, and is refilled when it has less than none.
  constexpr int Rounds = 1100;
  std::string Wanted;
  for (int I = 0; I < Rounds; ++I)
    Wanted += to_string(1024 - I % 1025) + '|';

  Mirror T;
  ExprRef Loop =
      T.repeat(T.sequence({T.anyByte(), T.look([](Machine &Run, const char *) {
                             return to_string(Run.Fuel);
                           })}),
               0);
  ExprRef Ticks = T.look([](Machine &Run, const char *Pos) {
    std::string Seen;
    for (int I = 0; I < Rounds; ++I, Run.tick(Pos))
      Seen += (I ? "|" : "") + to_string(Run.Fuel);
    return Seen;
  });
  const bool IsLoop = GENERATE(false, true);
  CHECK(T.run(IsLoop ? Loop : Ticks, std::string(Rounds, 'a')) == Wanted);
}

} // namespace
} // namespace metajit::ir
