//===- Actions.cpp - What actions do at run time --------------------------===//

#include "Frontend/LittleMeta/Actions.h"
#include "Classic/Lisp/Evaluator.h"

using namespace metajit;
using namespace metajit::frontend::littlemeta;
using lisp::Builtin;
using lisp::Evaluator;
using lisp::Object;

//===--- The semantic stack -----------------------------------------------===//

/// A repetition pushes a mark under its items, so that it can find them at its
/// end. It is an absent Object, which no action can make.
static bool isMark(Value Item) {
  return Item.Kind == ValueKind::Foreign && Object::of(Item).isAbsent();
}

static Object toObject(Evaluator &E, Value Item) {
  if (Item.Kind == ValueKind::Foreign)
    return Object::of(Item);
  std::optional<Object> Atom = parseAtom(E.Memory, Item.view(), E.raises());
  if (!Atom)
    E.M.fail(Item.view().data(), lisp::describeOverflow(Item.view()));
  return *Atom;
}

/// How far below the top the item \p Number lies, not counting marks as items.
static std::size_t findItem(Evaluator &E, Object Number) {
  std::int64_t NumItems = 0;
  for (std::size_t Depth = 0; const Value *Item = E.M.Data.peek(0, Depth);
       ++Depth) {
    E.M.tick(E.Pos);
    if (!isMark(*Item) && ++NumItems == Number.number())
      return Depth;
  }
  E.fail(std::string(E.builtinName()) + std::to_string(Number.number()) +
         ": the semantic stack " +
         (NumItems ? "holds only " + std::to_string(NumItems) : "is empty"));
}

/// Takes out the value at \p Depth, which Store::peek has found.
static Value removeAt(Machine &M, std::size_t Depth) {
  // The Store can undo only pops and pushes, so we dig down to it with those.
  std::vector<Value> Above;
  while (Above.size() < Depth)
    Above.push_back(M.Data.pop(0));
  Value Removed = M.Data.pop(0);
  for (; !Above.empty(); Above.pop_back())
    M.Data.push(0, Above.back());
  return Removed;
}

/// How far below the top the last mark lies, if there is one.
static std::optional<std::size_t> findMark(Machine &M) {
  for (std::size_t Depth = 0; const Value *Item = M.Data.peek(0, Depth);
       ++Depth)
    if (isMark(*Item))
      return Depth;
  return std::nullopt;
}

static Object take(Evaluator &E, lisp::Objects Args) {
  return toObject(E, removeAt(E.M, findItem(E, Args[0])));
}

static Object peek(Evaluator &E, lisp::Objects Args) {
  return toObject(E, *E.M.Data.peek(0, findItem(E, Args[0])));
}

static Object push(Evaluator &E, lisp::Objects Args) {
  E.M.Data.push(0, Args[0].toValue());
  return Args[0];
}

static Object splice(Evaluator &E, lisp::Objects Args) {
  E.hasMore(Args[0]);
  return Args[0];
}

//===--- Formatted output -------------------------------------------------===//

static std::size_t count(Evaluator &E, Object Number) {
  if (E.integer(Number) < 0)
    E.reject(Number, "is negative");
  return Number.number();
}

static Object column(Evaluator &E, lisp::Objects Args) {
  std::size_t Wanted = count(E, Args[0]), Next = E.M.Out.column() + 1;
  E.M.Out.writeSpaces(Next > Wanted ? 1 : Wanted - Next);
  return {};
}

static Object space(Evaluator &E, lisp::Objects Args) {
  E.M.Out.writeSpaces(count(E, Args[0]));
  return {};
}

const Builtin primitive::Take{"#", 1, 1, take};
const Builtin primitive::Peek{"##", 1, 1, peek};
const Builtin primitive::Push{"+", 1, 1, push};
const Builtin primitive::Splice{"splicing with -", 1, 1, splice};
const Builtin primitive::ForEach{"FOR EACH", 2, 2, lisp::forEachElement};
const Builtin primitive::Column{"COL", 1, 1, column};
const Builtin primitive::Space{"SPACE", 1, 1, space};

//===--- Operations -------------------------------------------------------===//

/// Symbols are restored from the Store's trail, so they count as a part of it.
static constexpr Effects ChangesState =
    effect::Store | effect::Stateful | effect::Halts;

template <typename Function>
OperationRef Actions::make(std::string Name, const Traits &Is,
                           Function Run) const {
  return makeOperation(std::move(Name), Is,
                       [Loaded = Loaded, Run = std::move(Run)](
                           Machine &M, const char *Pos, std::span<Value>) {
                         auto &E = M.extension<Evaluator>(*Loaded);
                         E.Pos = Pos;
                         return Run(E) ? E.Pos : nullptr;
                       });
}

OperationRef Actions::evaluate(std::string Name, Object Function,
                               bool IsTest) const {
  return make(std::move(Name),
              {.Does = ChangesState | effect::Output | effect::Observable,
               .CanFail = IsTest,
               .Consumes = anything(),
               .ReadsStacks = 1},
              [Function, IsTest](Evaluator &E) {
                Object Result = E.perform(Function);
                E.M.flushOutput();
                return !IsTest || !Result.isNil();
              });
}

OperationRef Actions::bind(std::vector<Object> Locals) const {
  return make("bind-locals", {.Does = ChangesState, .IsInternal = true},
              [Locals = std::move(Locals)](Evaluator &E) {
                for (Object Local : Locals)
                  E.bind(Local.id(), {});
                return true;
              });
}

OperationRef Actions::unbind(std::size_t Count) const {
  return make("unbind-locals", {.Does = ChangesState, .IsInternal = true},
              [Count](Evaluator &E) {
                E.unbind(Count);
                return true;
              });
}

OperationRef Actions::beginAttempt() const {
  return make("attempt", {.Does = ChangesState, .IsInternal = true},
              [](Evaluator &E) {
                E.beginAttempt();
                return true;
              });
}

OperationRef Actions::backUp() {
  return makeOperation(
      "back-up", {.CanFail = true, .CanSucceed = false, .IsInternal = true},
      [](Machine &, const char *, std::span<Value>) -> const char * {
        return nullptr;
      });
}

// The next three use the stack only to rearrange it, so their traits do not say
// that they read it. If no action of the grammar reads it either, the pass
// `drop` can then remove every push.

OperationRef Actions::openList() {
  return makeOperation("open-list", {.OnlyComputes = true, .IsInternal = true},
                       [](Machine &, const char *Pos, std::span<Value> Args) {
                         *Args.data() = Object::absent().toValue();
                         return Pos;
                       });
}

OperationRef Actions::closeList() const {
  return make("close-list",
              {.Does = ChangesState, .OnlyComputes = true, .IsInternal = true},
              [](Evaluator &E) {
                Object List;
                for (Value Item; !isMark(Item = E.M.pop(E.Pos, 0));)
                  List = E.Memory.cons(toObject(E, Item), List);
                E.M.Args[0] = List.toValue();
                return true;
              });
}

OperationRef Actions::abandonList() {
  return makeOperation(
      "abandon-list",
      {.Does = effect::Store | effect::Stateful,
       .CanFail = true,
       .CanSucceed = false,
       .IsInternal = true},
      [](Machine &M, const char *, std::span<Value>) -> const char * {
        if (std::optional<std::size_t> Depth = findMark(M))
          removeAt(M, *Depth);
        return nullptr;
      });
}

OperationRef Actions::convertToken() const {
  return make("convert-token",
              {.Does = ChangesState, .ReadsStacks = 1, .IsInternal = true},
              [](Evaluator &E) {
                E.M.Data.push(0, toObject(E, E.M.pop(E.Pos, 0)).toValue());
                return true;
              });
}

OperationRef Actions::isRaising() const {
  return make("is-raising",
              {.Does = effect::Stateful, .CanFail = true, .IsInternal = true},
              [](Evaluator &E) { return E.raises(); });
}
