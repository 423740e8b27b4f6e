//===- SymbolBuiltins.cpp - Variables, properties and blocks --------------===//

#include "Classic/Lisp/Evaluator.h"

using namespace metajit;
using namespace metajit::lisp;

static const Symbol &lookAt(Evaluator &E, Object Name) {
  return E.Memory.Symbols[E.identifier(Name)];
}

//===--- Variables --------------------------------------------------------===//

static Symbol &variable(Evaluator &E, Object Name) {
  if (E.identifier(Name) <= sym::T)
    E.reject(Name, "cannot be a variable");
  return E.change(Name.id());
}

static Object set(Evaluator &E, Objects Args) {
  return variable(E, Args[0]).Value = Args[1];
}

template <Symbol::ScopeType Scope>
static Object declare(Evaluator &E, Objects Args) {
  for (Object Rest = Args[0]; E.hasMore(Rest); Rest = Rest.cdr()) {
    Symbol &Declared = variable(E, Rest.car());
    Declared.Scope = Scope;
    if (Declared.Value.isAbsent())
      Declared.Value = {};
  }
  return {};
}

template <Symbol::ScopeType Scope>
static Object isDeclared(Evaluator &E, Objects Args) {
  return Object::truth(Args[0].isSymbol() && lookAt(E, Args[0]).Scope == Scope);
}

static Object gensym(Evaluator &E, Objects) {
  constexpr std::size_t Width = 4;
  Object &Count = E.change(sym::GensymCount).Value;
  Count = Object::integer(Count.number() + 1);
  std::string Digits = std::to_string(Count.number());
  return E.Memory.uninterned(
      'G' + std::string(Width - std::min(Width, Digits.size()), '0') + Digits);
}

static Object intern(Evaluator &E, Objects Args) {
  return E.Memory.intern(Args[0].isString() ? Args[0].text()
                                            : lookAt(E, Args[0]).Name->Text);
}

//===--- Properties -------------------------------------------------------===//

/// The tail of \p Facts that starts with the property or flag \p Key, or NIL.
static Object find(Evaluator &E, Object Facts, Object Key, bool IsFlag) {
  for (; E.hasMore(Facts); Facts = Facts.cdr())
    if (Object Fact = Facts.car();
        IsFlag ? Fact == Key : Fact.isPair() && E.equal(Fact.car(), Key))
      break;
  return Facts;
}

static Object without(Evaluator &E, Object Facts, Object Key, bool IsFlag) {
  Object Found = find(E, Facts, Key, IsFlag);
  if (Found.isNil())
    return Facts;
  ListBuilder Before(E.Memory);
  for (; Facts != Found; Facts = Facts.cdr())
    Before.add(Facts.car());
  return Before.finish(Found.cdr());
}

static Object with(Evaluator &E, Object Facts, Object Key, Object Value) {
  return E.Memory.cons(E.Memory.cons(Key, Value),
                       without(E, Facts, Key, false));
}

static Object put(Evaluator &E, Objects Args) {
  Object &Facts = E.change(E.identifier(Args[0])).Properties;
  Facts = with(E, Facts, Args[1], Args[2]);
  return Args[2];
}

/// (DEFLIST ((name value)...) key) gives the names.
static Object putEach(Evaluator &E, Objects Args) {
  ListBuilder Names(E.Memory);
  for (Object Rest = Args[0]; E.hasMore(Rest); Rest = Rest.cdr()) {
    Object Name = E.pair(Rest.car()).car();
    put(E, std::array{Name, Args[1], E.pair(Rest.car().cdr()).car()});
    Names.add(Name);
  }
  return Names.finish();
}

static Object get(Evaluator &E, Objects Args) {
  if (!Args[0].isSymbol())
    return {};
  Object Found = find(E, lookAt(E, Args[0]).Properties, Args[1], false);
  return Found.isNil() ? Found : Found.car().cdr();
}

static Object removeProperty(Evaluator &E, Objects Args) {
  Object Old = get(E, Args);
  Object &Facts = E.change(E.identifier(Args[0])).Properties;
  Facts = without(E, Facts, Args[1], false);
  return Old;
}

template <bool On> static Object setFlag(Evaluator &E, Objects Args) {
  Object Flag = Object::symbol(E.identifier(Args[1]));
  for (Object Rest = Args[0]; E.hasMore(Rest); Rest = Rest.cdr()) {
    Object &Facts = E.change(E.identifier(Rest.car())).Properties;
    Facts = without(E, Facts, Flag, true);
    if (On)
      Facts = E.Memory.cons(Flag, Facts);
  }
  return {};
}

static Object isFlagged(Evaluator &E, Objects Args) {
  return Object::truth(
      Args[0].isSymbol() &&
      find(E, lookAt(E, Args[0]).Properties, Args[1], true).isPair());
}

//===--- The symbol table -------------------------------------------------===//
//
// sym::Blocks holds a list of the open blocks, the innermost first. Each is its
// level, and then the symbols that have an entry in it. The outermost block has
// the level 0, and is not listed.

static Object currentLevel(Evaluator &E) {
  Object Blocks = E.Memory.Symbols[sym::Blocks].Value;
  return Blocks.isNil() ? Object::integer(0) : Blocks.car().car();
}

static bool isLocal(Evaluator &E, Object Name) {
  Object Entries = lookAt(E, Name).Entries;
  return Entries.isPair() && Entries.car().car() == currentLevel(E);
}

static Object enterBlock(Evaluator &E, Objects) {
  Object Block = E.Memory.list({Object::integer(currentLevel(E).number() + 1)});
  Object &Blocks = E.change(sym::Blocks).Value;
  Blocks = E.Memory.cons(Block, Blocks);
  return Object::truth(true);
}

static Object leaveBlock(Evaluator &E, Objects) {
  Object &Blocks = E.change(sym::Blocks).Value;
  if (Blocks.isNil())
    E.fail("LEAVEBLOCK: no block is open");
  for (Object Rest = Blocks.car().cdr(); E.hasMore(Rest); Rest = Rest.cdr()) {
    Object &Entries = E.change(Rest.car().id()).Entries;
    Entries = Entries.cdr();
  }
  Blocks = Blocks.cdr();
  return Object::truth(true);
}

static Object putEntry(Evaluator &E, Objects Args) {
  Heap &Memory = E.Memory;
  Object Level = currentLevel(E), Facts;
  Object &Entries = E.change(E.identifier(Args[0])).Entries;
  if (isLocal(E, Args[0])) {
    Facts = Entries.car().cdr();
    Entries = Entries.cdr();
  } else if (Level.number()) {
    Object &Blocks = E.change(sym::Blocks).Value;
    Object Names = Memory.cons(Args[0], Blocks.car().cdr());
    Blocks = Memory.cons(Memory.cons(Level, Names), Blocks.cdr());
  }
  Entries = Memory.cons(Memory.cons(Level, with(E, Facts, Args[1], Args[2])),
                        Entries);
  return Args[2];
}

static Object getEntry(Evaluator &E, Objects Args) {
  if (!Args[0].isSymbol())
    return {};
  for (Object Rest = lookAt(E, Args[0]).Entries; Rest.isPair();
       Rest = Rest.cdr())
    if (Object Found = find(E, Rest.car().cdr(), Args[1], false);
        Found.isPair())
      return Found.car().cdr();
  return {};
}

static Object hasLocalEntry(Evaluator &E, Objects Args) {
  return Object::truth(Args[0].isSymbol() && isLocal(E, Args[0]));
}

std::span<const Builtin> lisp::symbolBuiltins() {
  static constexpr Builtin All[] = {
      {"SET", 2, 2, set},
      {"GLOBAL", 1, 1, declare<Symbol::Global>},
      {"FLUID", 1, 1, declare<Symbol::Fluid>},
      {"GLOBALP", 1, 1, isDeclared<Symbol::Global>},
      {"FLUIDP", 1, 1, isDeclared<Symbol::Fluid>},
      {"GENSYM", 0, 0, gensym},
      {"INTERN", 1, 1, intern},
      {"PUT", 3, 3, put},
      {"DEFLIST", 2, 2, putEach},
      {"GET", 2, 2, get},
      {"REMPROP", 2, 2, removeProperty},
      {"FLAG", 2, 2, setFlag<true>},
      {"REMFLAG", 2, 2, setFlag<false>},
      {"FLAGP", 2, 2, isFlagged},
      {"ENTERBLOCK", 0, 0, enterBlock},
      {"LEAVEBLOCK", 0, 0, leaveBlock},
      {"SYMPUT", 3, 3, putEntry},
      {"SYMGET", 2, 2, getEntry},
      {"SYMLOCALP", 1, 1, hasLocalEntry},
  };
  return All;
}
