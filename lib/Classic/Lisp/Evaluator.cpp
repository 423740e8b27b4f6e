//===- Evaluator.cpp - Running code ---------------------------------------===//

#include "Classic/Lisp/Evaluator.h"
#include "Classic/Lisp/Compiler.h"

#include <tuple>

using namespace metajit;
using namespace metajit::lisp;

Evaluator::Evaluator(Machine &M, const Program &Loaded)
    : M(M), Memory(M.Memory, Loaded.Constants), Stack(M.Memory),
      Input(*this, M.input()), Console(*this), Expected(M.Memory),
      Loaded(Loaded), Frames(M.Memory), Bindings(M.Memory), Trail(M.Memory),
      Places(M.Memory) {}

Channel &Evaluator::text() {
  // The rules move Pos too.
  Input.Offset = M.offset(Pos);
  return Invoked ? *Invoked : Input;
}

Channel &Evaluator::stream() {
  return M.job().Asked.Read && !Invoked ? Console : text();
}

//===--- Calls ------------------------------------------------------------===//

void Evaluator::checkDepth(std::size_t Depth) {
  if (Depth <= M.job().Loaded.Limit.MaxDepth) [[likely]]
    return;
  // A slip at the prompt must not cost all that was typed before.
  if (TopLevel == &Console)
    throw Error{"calls nest deeper than the limit allows", Pos};
  M.Limits.reachDepthLimit(Pos);
}

Object Evaluator::compile(Object Source, bool IsFunction, const char *Owner) {
  CompileContext Context{[this](PlaceId, std::size_t Depth) {
                           checkDepth(Depth + 1);
                           M.tick(Pos);
                         },
                         [this](Object Form) {
                           Stack.push(Form);
                           ++NumCompiling;
                           Object Expansion = call(
                               Memory.Symbols[Form.car().id()].Function, 1);
                           --NumCompiling;
                           return Expansion;
                         }};
  try {
    Compiler R(Memory, Context,
               Owner ? Owner : "a form that was made for EVAL or APPLY");
    return IsFunction ? R.compileFunction(Source) : R.compileForm(Source);
  } catch (const BadForm &Bad) {
    Error Made = makeError(Bad.Message);
    if (Bad.Place)
      Made.Notes.insert(
          Made.Notes.begin(),
          placeOf(Bad.Place).diagnose("in this form", Severity::Note));
    throw Made;
  }
}

Object Evaluator::compile(Object Form, const char *Owner) {
  return compile(Form, false, Owner);
}

Object Evaluator::toFunction(Object Designator) {
  Object Found = Designator;
  if (Designator.isSymbol()) {
    // A variable may be called too, if it holds a function or the name of one.
    const Symbol &Named = Memory.Symbols[Designator.id()];
    Found = Named.Function.isAbsent() ? Named.Value : Designator;
    if (Found.isSymbol()) {
      if (Memory.Symbols[Found.id()].Kind != FunctionKind::Expr)
        failKind(Found);
      Found = Memory.Symbols[Found.id()].Function;
    }
  }
  if (Found.isFunction())
    return Found;
  if (Found.startsWith(sym::Lambda))
    return compile(Found.cdr(), true, nullptr);
  failUndefined(Designator, true);
}

/// Moves the top of the stack down to \p Height.
void Evaluator::dropTo(std::size_t Height) {
  Stack[Height] = Stack.back();
  Stack.Size = Height + 1;
}

/// Starts a call on the arguments above \p Base. For Code it pushes a frame,
/// and a Builtin is run to its end.
void Evaluator::enter(Object Function, std::size_t Base) {
  for (;;) {
    M.tick(Pos);
    if (!Function.isFunction())
      Function = toFunction(Function);
    if (Function.Is == Type::Code)
      break;
    const auto &Native = Function.as<const Builtin>();
    Objects Args = Stack.from(Base);
    if (Args.size() < Native.MinArguments || Args.size() > Native.MaxArguments)
      failCount(Native.Name, Native.MinArguments, Native.MaxArguments,
                Args.size());
    const Builtin *Outer = std::exchange(Running, &Native);
    Object Result = Native.Run(*this, Args);
    Running = Outer;
    if (!Native.Forwards) {
      Stack.Size = Base;
      Stack.push(Result);
      return collectIfDue();
    }
    Function = Result;
  }

  const auto &Body = Function.as<const Code>();
  if (Stack.Size - Base != Body.NumParameters)
    failCount(Body.Owner, Body.NumParameters, Body.NumParameters,
              Stack.Size - Base);
  // The first frame is the action of a rule, which does not count as a call.
  checkDepth(Frames.Size);
  Frames.push({&Body, Body.Body.Data, Base});
  collectIfDue();
}

Object Evaluator::call(Object Function, std::size_t Count) {
  std::size_t OuterFrames = Frames.Size;
  enter(Function, Stack.Size - Count);
  run(OuterFrames);
  return pop();
}

std::optional<Error> Evaluator::catchError(const std::function<void()> &Work) {
  const std::size_t NumFrames = Frames.Size, Height = Stack.Size,
                    NumBindings = Bindings.Size;
  const std::tuple Outer(Running, NumCompiling, TopLevel, Invoked);
  try {
    Work();
    return std::nullopt;
  } catch (Error &Caught) {
    Frames.Size = NumFrames;
    Stack.Size = Height;
    unbind(Bindings.Size - NumBindings);
    std::tie(Running, NumCompiling, TopLevel, Invoked) = Outer;
    return std::move(Caught);
  }
}

Object Evaluator::perform(Object Function) {
  try {
    return call(Function, 0);
  } catch (Error &Caught) {
    M.fail(Caught.Pos, Caught.describe(), std::move(Caught.Notes));
  }
}

void Evaluator::unbind(std::size_t Count) {
  // Making the binding has saved the symbol, if that was needed.
  while (Count--) {
    const Binding &Last = Bindings[--Bindings.Size];
    Memory.Symbols[Last.Variable].Value = Last.Outer;
  }
}

//===--- Instructions -----------------------------------------------------===//

/// The address of the first pattern from \p From on that \p Subject may fit,
/// or else \p End.
static std::uint32_t selectPattern(const Code &Sequence, Object Subject,
                                   std::uint32_t From, std::uint32_t End) {
  auto Consider = [&](const std::vector<std::uint32_t> &Addresses) {
    if (auto At = std::ranges::lower_bound(Addresses, From);
        At != Addresses.end())
      End = std::min(End, *At);
  };
  Consider(Sequence.OtherPatterns);
  if (Subject.isPair() && Subject.car().isSymbol())
    if (auto At = Sequence.PatternsByHead.find(Subject.car().id());
        At != Sequence.PatternsByHead.end())
      Consider(At->second);
  return End;
}

/// Returns false if another frame may now be on top.
[[gnu::always_inline]] inline bool Evaluator::execute(const Instruction &I,
                                                      Frame &F) {
  const Code &Function = *F.Function;
  bool Jumps = false;
  switch (I.Op) {
  case Opcode::Constant:
    Stack.push(Function.Constants[I.A]);
    break;
  case Opcode::Load:
    if (Memory.Symbols[I.A].Value.isAbsent())
      failUndefined(Object::symbol(I.A), false);
    Stack.push(Memory.Symbols[I.A].Value);
    break;
  case Opcode::Store:
    change(I.A).Value = Stack.back();
    break;
  case Opcode::Define:
    change(I.A).Function = Stack.back();
    Memory.Symbols[I.A].Kind = FunctionKind(I.B);
    break;
  case Opcode::Bind:
    bind(I.A, pop());
    break;
  case Opcode::Pop:
    pop();
    break;
  case Opcode::Leave:
    unbind(I.B);
    dropTo(F.Base + I.A);
    break;
  case Opcode::Call: {
    const Symbol &Callee = Memory.Symbols[I.A];
    bool IsPlain =
        !Callee.Function.isAbsent() && Callee.Kind == FunctionKind::Expr;
    enter(IsPlain ? Callee.Function : Object::symbol(I.A), Stack.Size - I.B);
    return false;
  }
  case Opcode::CallFexpr:
    if (Memory.Symbols[I.A].Kind != FunctionKind::Fexpr)
      failKind(Object::symbol(I.A));
    enter(Memory.Symbols[I.A].Function, Stack.Size - 1);
    return false;
  case Opcode::CallConstant:
    enter(Function.Constants[I.A], Stack.Size - I.B);
    return false;
  case Opcode::Return:
    unbind(I.B);
    dropTo(F.Base);
    --Frames.Size;
    return false;
  case Opcode::Subject:
    Stack.Size = F.Base + 1;
    Stack.push(Stack.back());
    break;
  case Opcode::Loop:
    M.Limits.countEmptyRound(Pos);
    [[fallthrough]];
  case Opcode::Jump:
    Jumps = true;
    break;
  case Opcode::JumpIfNil:
    Jumps = pop().isNil();
    break;
  case Opcode::And:
  case Opcode::Or:
    Jumps = Stack.back().isNil() == (I.Op == Opcode::And);
    Stack.Size -= !Jumps;
    break;
  case Opcode::Split: {
    Object Whole = pop();
    Jumps = !Whole.isPair();
    if (!Jumps)
      Stack.append(std::array{Whole.cdr(), Whole.car()});
    break;
  }
  case Opcode::Compare: {
    Object Wanted = pop();
    Jumps = !equal(pop(), Wanted);
    break;
  }
  case Opcode::Select:
    F.Next = &Function.Body[selectPattern(Function, Stack[F.Base],
                                          F.Next - Function.Body.Data, I.A)];
    break;
  }
  if (Jumps)
    F.Next = &Function.Body[I.A];
  return true;
}

void Evaluator::run(std::size_t OuterFrames) {
  while (Frames.Size > OuterFrames)
    for (Frame &F = Frames.back(); execute(*F.Next++, F);)
      ;
}

bool Evaluator::equal(Object A, Object B, std::size_t NumVectors) {
  for (; A != B && A.isPair() && B.isPair(); A = A.cdr(), B = B.cdr()) {
    M.tick(Pos);
    if (!equal(A.car(), B.car(), NumVectors))
      return false;
  }
  if (A != B && A.isVector() && B.isVector()) {
    // Vectors that hold themselves nest without end.
    checkDepth(NumVectors);
    return std::ranges::equal(A.as<Vector>().Elements, B.as<Vector>().Elements,
                              [&](Object OfA, Object OfB) {
                                M.tick(Pos);
                                return equal(OfA, OfB, NumVectors + 1);
                              });
  }
  return A == B || (A.isString() && B.isString() && A.text() == B.text());
}

//===--- Collecting garbage -----------------------------------------------===//

void Evaluator::collect() {
  if (!M.Data.Open)
    Trail.Size = 0;
  for (const Buffer<Object> *Roots : {&Stack, &Expected})
    for (Object Held : *Roots)
      Memory.mark(Held);
  for (const Frame &F : Frames)
    Memory.mark(Object::of(F.Function));
  for (const Binding &Made : Bindings) {
    Memory.mark(Object::symbol(Made.Variable));
    Memory.mark(Made.Outer);
  }
  for (const Saved &Entry : Trail) {
    Memory.mark(Object::symbol(Entry.Id));
    Memory.mark(Entry.Row);
    if (Entry.Row.isVector())
      Memory.mark(Entry.Before.Value);
    else
      Memory.mark(Entry.Before);
  }
  // Memos need no marking. An action that pushes an object reads state, so no
  // rule that runs one is memoized.
  auto MarkValue = [this](Value Held) {
    Memory.mark(Held.Kind == ValueKind::Foreign ? Object::of(Held) : Object());
  };
  for (const Buffer<Value> &Values : M.Data.Stacks)
    std::ranges::for_each(Values, MarkValue);
  for (const Change &Logged : M.Data.Trail)
    if (Logged.Kind != Change::Foreign)
      MarkValue(Logged.Held);
  Memory.sweep();
  M.Limits.poll(Pos);
}
