//===- ActionParser.cpp - From actions and patterns to LISP ---------------===//
//
// The notation has a shorthand for building lists, for the semantic stack and
// for output. All of it is rewritten into LISP forms as it is read, so there is
// only one evaluator. For instance,
//
//   +(ADD #2 =(F $X))   becomes   (Push (LIST 'ADD (Take 2) (F $X)))
//
// where Push and Take are primitives from Actions.h. Plain LISP is left to
// lisp::Reader, which calls back for `#n`, `$x` and `&n`. The Reader and the
// Scanner each have an offset, and these are synchronised at each change from
// one to the other.
//
//===----------------------------------------------------------------------===//

#include "Frontend/LittleMeta/ActionParser.h"
#include "Frontend/Common/Request.h"
#include "Frontend/LittleMeta/Actions.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::littlemeta;
using lisp::Object;
namespace sym = lisp::sym;

static bool holds(const std::vector<Object> &Set, Object Wanted) {
  return std::ranges::find(Set, Wanted) != Set.end();
}

//===--- The reader of LISP -----------------------------------------------===//

void ActionParser::fail(std::size_t At, std::string Message) {
  In.seek(At);
  throw LoadError(In.from(At), std::move(Message));
}

void ActionParser::noteList(lisp::Cell &First, std::size_t Begin) {
  First.Place = Program.addPlace({&File, static_cast<std::uint32_t>(Begin),
                                  static_cast<std::uint32_t>(Offset)});
}

Object ActionParser::located(Object Form, std::uint32_t Begin) {
  Form.as<lisp::Cell>().Place = Program.addPlace(In.from(Begin));
  return Form;
}

Object ActionParser::builtin(std::string_view Name) {
  lisp::SymbolId Id = Memory.intern(Name).id();
  return Memory.Symbols[Id].Function;
}

Object ActionParser::readObject(bool AnySymbol) {
  NestingGuard Guard(Depth, In.here());
  Offset = In.offset();
  Object Read = read(AnySymbol);
  In.seek(Offset);
  return Read;
}

Object ActionParser::parseExpression() { return readObject(false); }

std::string ActionParser::parseString() {
  return std::string(readObject(false).text());
}

std::string ActionParser::acceptRawName() {
  Offset = In.offset();
  std::string_view Spelling = takeName();
  In.seek(Offset);
  return lisp::spellName(Spelling);
}

bool ActionParser::acceptWord(std::string_view Word) {
  std::uint32_t Begin = In.skipLayout();
  if (In.rest().starts_with(Word) && acceptRawName() == Word)
    return true;
  In.seek(Begin);
  return false;
}

//===--- #n, $x and &n ----------------------------------------------------===//

std::optional<Object> ActionParser::readSpecial() {
  In.seek(Offset);
  char Sign = In.peekRaw(), Next = In.peekRaw(1);
  std::optional<Object> Read;
  if (Sign == '#' && (isDigit(Next) || Next == '#'))
    Read = parseStackReference();
  else if (Sign == '$' && (isAlnum(Next) || Next == '!'))
    Read = parseLocal();
  else if (Sign == '&' && (isDigit(Next) || Next == '<'))
    Read = parsePiece();
  if (Read && IsInShape && Sign != '&')
    throw LoadError(In.from(Offset),
                    "a pattern cannot hold this; compare it in a predicate, "
                    "as in &<(EQUAL &1 ##1)>1");
  Offset = In.offset();
  return Read;
}

std::int64_t ActionParser::parseIndex(std::string_view After,
                                      std::uint64_t Max) {
  std::uint32_t Begin = In.skipLayout();
  std::optional<std::uint64_t> Index = In.acceptNumber(Max);
  if (!Index)
    In.failExpecting("a number after " + quote(After));
  if (!*Index)
    throw LoadError(In.from(Begin),
                    "the number after " + quote(After) + " counts from 1");
  return static_cast<std::int64_t>(*Index);
}

/// stack-reference := ('#' | '##') number
Object ActionParser::parseStackReference() {
  std::uint32_t Begin = In.offset();
  In.expect("#");
  const lisp::Builtin &Access =
      In.acceptRaw("#") ? primitive::Peek : primitive::Take;
  return form(Begin, {Object::of(&Access),
                      Object::integer(parseIndex(Access.Name, INT32_MAX))});
}

void ActionParser::beginDefinition(std::vector<Object> &Own) {
  Locals = &Own;
  KnownLocals.clear();
  for (Object Known : Own)
    KnownLocals.insert(Known.id());
}

void ActionParser::useLocal(Object Variable) {
  if (!Locals || holds(LoopVariables, Variable))
    return;
  ++NumLocalUses;
  if (KnownLocals.insert(Variable.id()).second)
    Locals->push_back(Variable);
}

/// local := '$' (name | number)
///
/// `$1` is a label, which is generated on its first use in each call.
Object ActionParser::parseLocal() {
  std::uint32_t Begin = In.offset();
  In.expect("$");
  bool IsLabel = isDigit(In.peekRaw());
  Object Variable =
      Memory.intern('$' + (IsLabel ? std::to_string(*In.acceptNumber(INT32_MAX))
                                   : acceptRawName()));
  useLocal(Variable);
  if (!IsLabel)
    return Variable;
  if (!Locals)
    throw LoadError(In.from(Begin), "only a rule or a pattern sequence has "
                                    "labels; call (GENSYM) here");
  return form(Begin, {Object::symbol(sym::Or), Variable,
                      Memory.list({Object::symbol(sym::Setq), Variable,
                                   Memory.list({builtin("GENSYM")})})});
}

/// piece := '&' ('<' expression '>')? number
Object ActionParser::parsePiece() {
  constexpr std::uint64_t MaxPiece = 4095;
  std::uint32_t Begin = In.offset();
  In.expect("&");
  if (!Current)
    throw LoadError(In.from(Begin), "'&' stands for a piece of a pattern, and "
                                    "this is no pattern sequence");
  if (IsInShape && In.acceptRaw("<")) {
    IsInShape = false;
    Current->Predicates.push_back(parseExpression());
    IsInShape = true;
    In.expect(">");
  }
  Object Variable =
      Memory.intern('&' + std::to_string(parseIndex("&", MaxPiece)));
  useLocal(Variable);
  if (!IsInShape)
    PieceUses.emplace_back(Variable, In.from(Begin));
  else if (!holds(Current->Variables, Variable))
    Current->Variables.push_back(Variable);
  return Variable;
}

//===--- Constructors -----------------------------------------------------===//

/// A sign is a prefix only where its operand follows at once, so that a list
/// can also hold the symbols `-` and `=`.
static bool isPrefix(Scanner &In, char Sign) {
  return In.peek() == Sign && !isSpace(In.peekRaw(1)) && In.peekRaw(1) != ')';
}

bool ActionParser::acceptSplice() {
  return isPrefix(In, '-') && !isDigit(In.peekRaw(1)) && In.acceptRaw("-");
}

/// splice := '-' item
Object ActionParser::parseSplice(bool AnySymbol) {
  std::uint32_t Begin = In.offset() - 1;
  return form(Begin, {Object::of(&primitive::Splice), parseItem(AnySymbol)});
}

/// item := '=' expression | list | stack-reference | local | piece | datum
Object ActionParser::parseItem(bool AnySymbol) {
  NestingGuard Guard(Depth, In.here());
  if (In.peek() == '(')
    return parseList();
  if ((!AnySymbol || isPrefix(In, '=')) && In.accept("="))
    return readObject(AnySymbol);
  Offset = In.offset();
  if (std::optional<Object> Special = readSpecial())
    return *Special;
  bool IsQuoted = In.peek() == '\'';
  Object Read = readObject(AnySymbol);
  return IsQuoted ? Read : Memory.list({Object::symbol(sym::Quote), Read});
}

/// list := '(' (item | splice)* ('.' item)? ')'
Object ActionParser::parseList() {
  std::uint32_t Begin = In.offset();
  In.expect("(");
  // The lists to be joined, and the elements of the one that is not complete.
  std::vector<Object> Parts, Run;
  auto EndRun = [&] {
    if (!Run.empty())
      Parts.push_back(Memory.cons(builtin("LIST"), Memory.list(Run)));
    Run.clear();
  };
  while (!In.accept(")")) {
    if (In.atEnd() || In.peek() == ';')
      fail(Begin, "this list has no closing ')'");
    if (acceptSplice()) {
      EndRun();
      Parts.push_back(parseSplice(true));
    } else if (!(Parts.empty() && Run.empty()) && In.accept(".")) {
      EndRun();
      Parts.push_back(parseItem(true));
      In.expect(")");
      break;
    } else {
      Run.push_back(parseItem(true));
    }
  }
  EndRun();
  return located(Parts.size() == 1
                     ? Parts[0]
                     : Memory.cons(builtin("APPEND"), Memory.list(Parts)),
                 Begin);
}

//===--- Actions ----------------------------------------------------------===//

/// output := '(' (step (',' step)*)? ')'
/// step := '/' | ('COL:' | 'SPACE:')? '='? expression
Object ActionParser::parseOutput() {
  In.expect("(");
  lisp::ListBuilder Steps(Memory);
  while (!In.accept(")")) {
    if (!Steps.empty() && !In.accept(","))
      In.failExpecting("',' or ')'");
    std::uint32_t Begin = In.skipLayout();
    if (In.accept("/")) {
      Steps.add(form(Begin, {builtin("TERPRI")}));
      continue;
    }
    Object Function = builtin("PRIN2");
    for (const lisp::Builtin *Move : {&primitive::Column, &primitive::Space}) {
      if (acceptWord(Move->Name) && In.accept(":")) {
        Function = Object::of(Move);
        break;
      }
      In.seek(Begin);
    }
    In.accept("=");
    Steps.add(form(Begin, {Function, parseExpression()}));
  }
  Steps.add(Object::truth(true));
  return Memory.cons(Object::symbol(sym::Progn), Steps.finish());
}

/// for-each := '$' name 'IN' '='? expression ('DO' | 'COLLECT')
///             (action | '=' expression)
Object ActionParser::parseForEach() {
  std::string Name = In.accept("$") ? acceptRawName() : "";
  if (Name.empty())
    In.failExpecting("a variable such as $X");
  Object Variable = Memory.intern('$' + Name);
  if (!acceptWord("IN"))
    In.failExpecting("'IN'");
  In.accept("=");
  Object List = parseExpression();
  if (!acceptWord("DO") && !acceptWord("COLLECT"))
    In.failExpecting("'DO' or 'COLLECT'");

  LoopVariables.push_back(Variable);
  std::optional<Object> Body = acceptAction();
  if (!Body && !In.accept("="))
    In.failExpecting("an action");
  Object Function =
      Memory.list({Object::symbol(sym::Lambda), Memory.list({Variable}),
                   Body ? *Body : parseExpression()});
  LoopVariables.pop_back();
  return Memory.list({Object::of(&primitive::ForEach), List, Function});
}

/// action := '.' expression | '=>' output | '+' (item | splice)
///         | 'FOR' 'EACH' for-each
std::optional<Object> ActionParser::acceptAction() {
  NestingGuard Guard(Depth, In.here());
  std::uint32_t Begin = In.offset();
  if (In.accept("."))
    return parseExpression();
  if (In.accept("=>"))
    return located(parseOutput(), Begin);
  if (In.accept("+")) {
    Object Push = Object::of(&primitive::Push);
    return acceptSplice() ? form(Begin, {Object::of(&primitive::ForEach),
                                         parseSplice(false), Push})
                          : form(Begin, {Push, parseItem(false)});
  }
  if (acceptWord("FOR") && acceptWord("EACH"))
    return located(parseForEach(), Begin);
  In.seek(Begin);
  return std::nullopt;
}

/// pattern := expression '->' (action | item)+
lisp::Pattern ActionParser::parsePattern() {
  lisp::Pattern Made;
  std::uint32_t Begin = In.skipLayout();
  Current = &Made;
  IsInShape = true;
  Made.Shape = readObject(false);
  IsInShape = false;
  Made.Place = Program.addPlace(In.from(Begin));
  In.expect("->");

  lisp::ListBuilder Steps(Memory);
  while (!In.atEnd() && In.peek() != ',' && In.peek() != ';') {
    if (In.rest().starts_with("->") || In.peek() == ':')
      In.failExpecting("',' or ';' before this pattern or rule");
    std::optional<Object> Action = acceptAction();
    Steps.add(Action ? *Action : parseItem(false));
  }
  if (Steps.empty())
    In.failExpecting("an action");
  Made.Action = Memory.cons(Object::symbol(sym::Progn), Steps.finish());

  for (const auto &[Variable, Where] : std::exchange(PieceUses, {}))
    if (!holds(Made.Variables, Variable))
      throw LoadError(Where,
                      "this pattern has no " + std::string(Where.text()));
  Current = nullptr;
  return Made;
}
