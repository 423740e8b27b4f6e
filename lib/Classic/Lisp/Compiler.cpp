//===- Compiler.cpp - From forms to code ----------------------------------===//
//
// A form is compiled once, in one recursive pass, to code for the stack machine
// of Code.h. The code of each form leaves one object on the stack:
//
//   (COND (X (F X 1)))        Load X
//                             JumpIfNil next
//                             Load X, Constant 1, Call F on 2
//                             Jump end
//                       next: Constant NIL
//                       end:
//
// We track the height of the stack and the number of bindings at every
// instruction. So GO and RETURN can jump from anywhere in their PROG, even from
// among the arguments of a call, by first dropping what lies above the level of
// their target. Jumps hold the numbers of labels until finish() puts in their
// addresses.
//
// Macros.cpp has the calls of macros and FEXPRs, and Patterns.cpp has the
// pattern sequences of Little META.
//
//===----------------------------------------------------------------------===//

#include "Classic/Lisp/Compiler.h"
#include "Classic/Lisp/Printer.h"

#include <ranges>

using namespace metajit;
using namespace metajit::lisp;

Compiler::Compiler(Heap &Memory, CompileContext &Context, std::string Owner,
                   PlaceId Place)
    : Memory(Memory), Context(Context),
      Made(std::make_unique<Code>(Memory.Account)), Place(Place) {
  Made->Owner = std::move(Owner);
}

//===--- Instructions -----------------------------------------------------===//

void Compiler::emit(Opcode Op, int Growth, std::uint32_t A, std::uint32_t B) {
  if (Made->Body.Size == INT32_MAX)
    throw OverBudget();
  Made->Body.push({Op, A, B, Place});
  Now.Height += Growth;
}

void Compiler::emitConstant(Object Constant) {
  emit(Opcode::Constant, 1, Made->Constants.Size);
  Made->Constants.push(Constant);
}

void Compiler::emitOnSymbol(Opcode Op, int Growth, Object Name,
                            std::uint32_t B) {
  emit(Op, Growth, Name.id(), B);
  Made->Constants.push(Name);
}

void Compiler::emitBind(Object Variable) {
  emitOnSymbol(Opcode::Bind, -1, variable(Variable));
  ++Now.Bindings;
}

void Compiler::emitDefinition(Object Name, Object Function, FunctionKind Kind) {
  if (Name.id() <= sym::Return)
    fail(Name, "is a part of LISP that cannot be redefined");
  emitConstant(Function);
  emitOnSymbol(Opcode::Define, 0, Name, static_cast<std::uint32_t>(Kind));
  emit(Opcode::Pop, -1);
  emitConstant(Name);
}

/// Keeps the top, and otherwise goes down to \p To.
void Compiler::emitLeave(Level To) {
  emit(Opcode::Leave, 0, To.Height, Now.Bindings - To.Bindings);
}

Compiler::Label Compiler::newLabel() {
  Addresses.push_back(0);
  return Addresses.size() - 1;
}

void Compiler::placeLabel(Label Here) { Addresses[Here] = Made->Body.Size; }

Object Compiler::finish() {
  emit(Opcode::Return, 0, 0, Now.Bindings);
  for (std::size_t At = 0; At < Made->Body.Size; ++At) {
    Instruction &I = Made->Body[At];
    if (I.Op >= Opcode::Jump)
      I.A = Addresses[I.A];
    if (I.Op == Opcode::Jump && I.A <= At)
      I.Op = Opcode::Loop;
  }
  return Memory.adopt(std::move(Made));
}

//===--- Checks -----------------------------------------------------------===//

void Compiler::fail(Object Culprit, std::string_view Complaint) const {
  throw BadForm{Place, show(Memory, Culprit) + ' ' + std::string(Complaint)};
}

std::vector<Object> Compiler::elements(Object List) const {
  std::vector<Object> All;
  Object Rest = List;
  for (; Rest.isPair(); Rest = Rest.cdr())
    All.push_back(Rest.car());
  if (!Rest.isNil())
    fail(List, "is not a list");
  return All;
}

Object Compiler::variable(Object Name) const {
  if (!Name.isSymbol() || Name.id() <= sym::T)
    fail(Name, "cannot be a variable");
  return Name;
}

//===--- Forms ------------------------------------------------------------===//

Object Compiler::compileForm(Object Form) {
  Context.Root = Form;
  compileOrDefer(Form);
  return finish();
}

Object Compiler::compileFunction(Object Definition) {
  if (!Definition.isPair())
    throw BadForm{Place, "a function needs a list of parameters"};
  std::vector<Object> Parameters = elements(Definition.car());
  Made->Definition = Definition;
  Made->NumParameters = Now.Height = Parameters.size();
  for (Object Parameter : std::views::reverse(Parameters))
    emitBind(Parameter);
  compileBody(elements(Definition.cdr()));
  return finish();
}

Object Compiler::nested(std::string Owner, Object Definition) {
  Compiler Inner(Memory, Context, std::move(Owner), Place);
  Inner.Depth = Depth;
  return Inner.compileFunction(Definition);
}

void Compiler::compile(Object Form) {
  if (Form.isPair())
    compileList(Form);
  else if (Form.isSymbol())
    emitOnSymbol(Opcode::Load, 1, Form);
  else
    emitConstant(Form);
}

void Compiler::compileList(Object Form) {
  PlaceId Outer = Place;
  if (PlaceId Own = Form.as<Cell>().Place)
    Place = Own;
  Context.Check(Place, Depth++);
  std::vector<Object> Parts = elements(Form);
  if (Parts[0].isSymbol() && sym::isSpecialForm(Parts[0].id()))
    compileSpecial(Form, std::span(Parts).subspan(1));
  else if (!compileUnevaluated(Form))
    compileCall(Parts[0], std::span(Parts).subspan(1));
  --Depth;
  Place = Outer;
}

void Compiler::compileBody(std::span<const Object> Forms) {
  if (Forms.empty())
    emitConstant({});
  for (const Object &Form : Forms) {
    compile(Form);
    if (&Form != &Forms.back())
      emit(Opcode::Pop, -1);
  }
}

void Compiler::compileCall(Object Function, std::span<const Object> Arguments) {
  for (Object Argument : Arguments)
    compile(Argument);
  int Growth = 1 - static_cast<int>(Arguments.size());
  if (Context.BindsBuiltins && Function.isSymbol())
    if (Object Native = Memory.Symbols[Function.id()].Function;
        Native.Is == Type::Builtin)
      Function = Native;
  if (Function.isSymbol())
    return emitOnSymbol(Opcode::Call, Growth, Function, Arguments.size());
  if (Function.startsWith(sym::Lambda))
    Function = nested(Made->Owner, Function.cdr());
  if (!Function.isFunction())
    fail(Function, "is not a function");
  emit(Opcode::CallConstant, Growth, Made->Constants.Size, Arguments.size());
  Made->Constants.push(Function);
}

void Compiler::compileSpecial(Object Form, std::span<const Object> Operands) {
  auto Require = [&](bool Holds, const char *Usage) {
    if (!Holds)
      fail(Form, std::string("does not have the form ") + Usage);
  };
  switch (Form.car().id()) {
  case sym::Quote:
    Require(Operands.size() == 1, "(QUOTE datum)");
    return emitConstant(Operands[0]);
  case sym::Function:
    Require(Operands.size() == 1 &&
                (Operands[0].isSymbol() || Operands[0].startsWith(sym::Lambda)),
            "(FUNCTION name) or (FUNCTION (LAMBDA ...))");
    return Operands[0].isPair() ? compile(Operands[0])
                                : emitConstant(Operands[0]);
  case sym::Lambda:
    return emitConstant(nested(Made->Owner, Form.cdr()));
  case sym::De:
    Require(Operands.size() > 1 && Operands[0].isSymbol(),
            "(DE name (parameter...) form...)");
    return compileDefinition(Form, FunctionKind::Expr);
  case sym::Setq:
    Require(Operands.size() == 2, "(SETQ variable form)");
    compile(Operands[1]);
    return emitOnSymbol(Opcode::Store, 0, variable(Operands[0]));
  case sym::Cond:
    return compileCond(Operands);
  case sym::And:
    return compileJunction(Opcode::And, Operands);
  case sym::Or:
    return compileJunction(Opcode::Or, Operands);
  case sym::Prog:
    Require(!Operands.empty(), "(PROG (variable...) statement...)");
    return compileOrDeferProg(Form, Operands);
  case sym::Go:
    Require(Operands.size() == 1, "(GO label)");
    return compileGo(Operands[0]);
  case sym::Return:
    Require(Operands.size() <= 1, "(RETURN form)");
    if (Progs.empty())
      fail(Form, "is not inside a PROG");
    return compileReturn(Operands.empty() ? Object() : Operands[0]);
  default:
    return compileBody(Operands);
  }
}

void Compiler::compileDefinition(Object Form, FunctionKind Kind) {
  Object Name = Form.cdr().car();
  if (Kind != Memory.Symbols[Name.id()].Kind || Kind == FunctionKind::Macro)
    Context.Redefined.insert(Name.id());
  emitDefinition(Name,
                 nested("the function " + show(Memory, Name), Form.cdr().cdr()),
                 Kind);
}

void Compiler::compileJunction(Opcode Op, std::span<const Object> Operands) {
  if (Operands.empty())
    return emitConstant(Object::truth(Op == Opcode::And));
  Label End = newLabel();
  for (Object Operand : Operands.first(Operands.size() - 1)) {
    compile(Operand);
    emit(Op, -1, End);
  }
  compile(Operands.back());
  placeLabel(End);
}

void Compiler::compileCond(std::span<const Object> Clauses) {
  Label End = newLabel();
  for (Object Clause : Clauses) {
    if (!Clause.isPair())
      fail(Clause, "is not a clause of COND");
    compile(Clause.car());
    if (Clause.cdr().isNil()) {
      emit(Opcode::Or, -1, End);
      continue;
    }
    Label Next = newLabel();
    emit(Opcode::JumpIfNil, -1, Next);
    compileBody(elements(Clause.cdr()));
    emit(Opcode::Jump, -1, End);
    placeLabel(Next);
  }
  emitConstant({});
  placeLabel(End);
}

void Compiler::compileProg(Object Variables,
                           std::span<const Object> Statements) {
  Level Outside = Now;
  for (Object Variable : elements(Variables)) {
    emitConstant({});
    emitBind(Variable);
  }
  Progs.push_back({{}, Outside, Now, newLabel()});
  for (Object Atom : Statements)
    if (!Atom.isPair() && !Atom.isNil() &&
        !Progs.back()
             .Labels.try_emplace({Atom.Is, Atom.Bits}, newLabel())
             .second)
      fail(Atom, "is a label twice in one PROG");

  for (Object Statement : Statements) {
    if (Statement.isPair()) {
      compile(Statement);
      emit(Opcode::Pop, -1);
    } else if (!Statement.isNil()) {
      placeLabel(Progs.back().Labels.at({Statement.Is, Statement.Bits}));
    }
  }
  emitConstant({});
  emitLeave(Outside);
  placeLabel(Progs.back().Exit);
  Now.Bindings = Outside.Bindings;
  Progs.pop_back();
}

void Compiler::compileGo(Object Target) {
  for (const Prog &Outer : std::views::reverse(Progs)) {
    auto Found = Outer.Labels.find({Target.Is, Target.Bits});
    if (Found == Outer.Labels.end())
      continue;
    if (Now.Height != Outer.Inside.Height ||
        Now.Bindings != Outer.Inside.Bindings) {
      emitConstant({});
      emitLeave(Outer.Inside);
      emit(Opcode::Pop, -1);
    }
    // The code after a GO never runs, but it is compiled as if the GO had left
    // a value, as any other form does.
    return emit(Opcode::Jump, 1, Found->second);
  }
  fail(Target, "is not a label of a PROG around this GO");
}

void Compiler::compileReturn(Object Result) {
  compile(Result);
  emitLeave(Progs.back().Outside);
  emit(Opcode::Jump, 0, Progs.back().Exit);
}
