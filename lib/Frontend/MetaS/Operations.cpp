//===- Operations.cpp - What the functions of META S do -------------------===//

#include "Frontend/MetaS/Operations.h"
#include "Runtime/CoreOperations.h"
#include "Runtime/Deferred.h"
#include "Runtime/Machine.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::frontend;
using metas::Item;
using Operands = std::span<Value>;
using Position = const char *;

static std::string shown(Value V) {
  Value::Spelling Room;
  return quote(V.spell(Room));
}

//===--- Tests ------------------------------------------------------------===//

OperationRef metas::areNumbers() {
  return makeOperation(recipe<areNumbers>(), "cons", {.CanFail = true},
                       [](Machine &, Position Pos, Operands Args) {
                         return std::ranges::all_of(Args, &Value::isNumeral)
                                    ? Pos
                                    : nullptr;
                       });
}

OperationRef metas::isTemporary() {
  return makeOperation(recipe<isTemporary>(), "temp", {.CanFail = true},
                       [](Machine &, Position Pos, Operands Args) {
                         return Args[0].Kind == ValueKind::Temporary ? Pos
                                                                     : nullptr;
                       });
}

static void requireNumeral(Machine &M, Position Pos, Value V) {
  if (!V.isNumeral())
    M.fail(Pos, shown(V) + " is not a number");
}

/// Compares by digits, so that a grammar can refuse a number of any length.
static std::strong_ordering compareNumerals(Value A, Value B) {
  auto Split = [](std::string_view Text) {
    bool IsNegative = Text.starts_with('-');
    Text.remove_prefix(std::min(Text.find_first_not_of("-0"), Text.size()));
    return std::tuple(IsNegative && !Text.empty(), Text.size(), Text);
  };
  Value::Spelling RoomA, RoomB;
  auto X = Split(A.spell(RoomA)), Y = Split(B.spell(RoomB));
  return std::get<bool>(X) || std::get<bool>(Y) ? Y <=> X : X <=> Y;
}

// Mirrored for numbers of 64 bits by Emitter::compareNumbers.
OperationRef metas::isLess(bool OrEqual) {
  return makeOperation(
      recipe<isLess>(OrEqual), OrEqual ? "le" : "lt",
      {.Does = effect::Halts,
       .CanFail = true,
       .Compares = OrEqual ? Traits::LessOrEqual : Traits::Less},
      [OrEqual](Machine &M, Position Pos, Operands Args) {
        auto X = M.toInteger(Args[0]), Y = M.toInteger(Args[1]);
        std::strong_ordering Order = X <=> Y;
        if (!X || !Y) {
          requireNumeral(M, Pos, Args[0]);
          requireNumeral(M, Pos, Args[1]);
          Order = compareNumerals(Args[0], Args[1]);
        }
        return (OrEqual ? Order <= 0 : Order < 0) ? Pos : nullptr;
      });
}

OperationRef metas::matchValue(CharSet Word) {
  Recipe From = recipe<matchValue>(Word);
  return makeOperation(
      std::move(From), "match",
      {.CanFail = true, .Consumes = anything(), .MatchesOperand = true},
      [Word = std::move(Word)](Machine &M, Position Pos,
                               Operands Args) -> Position {
        Value::Spelling Room;
        std::string_view Text = Args[0].spell(Room);
        if (!M.rest(Pos).starts_with(Text))
          return nullptr;
        Pos += Text.size();
        bool Bytes = M.job().Loaded.Bytes;
        bool RunsOn =
            !Word.empty() && !Text.empty() && Pos != M.End &&
            Word.contains(lastCharacter(Text, Bytes)) &&
            Word.contains(
                decodeUtf8(M.rest(Pos).substr(0, Bytes ? 1 : 4)).Value);
        return RunsOn ? nullptr : Pos;
      });
}

//===--- Values -----------------------------------------------------------===//

OperationRef metas::nextName(ValueKind Kind) {
  return makeOperation(
      recipe<nextName>(Kind), Kind == ValueKind::Label ? "lgen" : "tgen",
      {.OnlyComputes = true}, [Kind](Machine &, Position Pos, Operands Args) {
        Args[0] = Value::number(Args[0].integer() + 1, Kind);
        return Pos;
      });
}

static std::int64_t integerOf(Machine &M, Position Pos, const Value &V) {
  std::optional<std::int64_t> N = M.toInteger(V);
  if (!N) {
    requireNumeral(M, Pos, V);
    M.fail(Pos, "overflow: " + shown(V) + " does not fit in 64 bits");
  }
  return *N;
}

[[gnu::always_inline]] static inline std::int64_t
apply(Machine &M, Position Pos, Item::KindType Operator, std::int64_t X,
      std::int64_t Y) {
  std::int64_t Result = 0;
  bool Overflows;
  if (Operator == Item::Add)
    Overflows = __builtin_add_overflow(X, Y, &Result);
  else if (Operator == Item::Subtract)
    Overflows = __builtin_sub_overflow(X, Y, &Result);
  else if (Operator == Item::Multiply)
    Overflows = __builtin_mul_overflow(X, Y, &Result);
  else if (!Y)
    M.fail(Pos, "division by zero");
  else if (Overflows = X == INT64_MIN && Y == -1; !Overflows)
    Result = X / Y;
  if (Overflows)
    M.fail(Pos, "overflow: the result does not fit in 64 bits");
  return Result;
}

// Mirrored, where nothing goes wrong, by Emitter::compute.
OperationRef metas::calculate(std::vector<Item::KindType> Steps) {
  Recipe From = recipe<calculate>(Steps);
  std::string Formula;
  for (Item::KindType Step : Steps)
    Formula += "_,/+-*/~"[Step];
  return makeOperation(
      std::move(From), "cgen:" + Formula,
      {.Does = effect::Halts, .Formula = Formula},
      [Steps = std::move(Steps)](Machine &M, Position Pos, Operands Args) {
        // The steps are in postfix order. Their stack is never higher than the
        // number of operands read, so it can reuse the start of Args.
        Value *Next = Args.data(), *End = Next;
        for (Item::KindType Step : Steps) {
          if (Step == Item::Value) {
            *End++ = Value::number(integerOf(M, Pos, *Next++));
          } else if (Step == Item::Negate) {
            End[-1].Bits = apply(M, Pos, Item::Subtract, 0, End[-1].integer());
          } else {
            --End;
            End[-1].Bits =
                apply(M, Pos, Step, End[-1].integer(), End->integer());
          }
        }
        return Pos;
      });
}

OperationRef metas::concatenate() {
  return makeOperation(recipe<concatenate>(), "concatenate",
                       {.OnlyComputes = true},
                       [](Machine &M, Position Pos, Operands Args) {
                         Args[0] = M.Texts.join(Args);
                         return Pos;
                       });
}

OperationRef metas::unquote() {
  return makeOperation(
      recipe<unquote>(), "unquote", {.OnlyComputes = true},
      [](Machine &M, Position Pos, Operands Args) {
        Value::Spelling Room;
        std::string_view Text = Args[0].spell(Room);
        bool Bytes = M.job().Loaded.Bytes;
        if (!Text.empty())
          Text.remove_prefix(Bytes ? 1 : decodeUtf8(Text).Size);
        for (bool IsInside = true; IsInside && !Text.empty();
             Text.remove_suffix(1))
          IsInside = !Bytes && isContinuation(Text.back());
        Args[0] = Args[0].Kind == ValueKind::Text ? Value::text(Text)
                                                  : M.Texts.keep(Text);
        return Pos;
      });
}

[[gnu::noinline]] static Value inUpperCase(Machine &M, Value V) {
  if (V.Kind != ValueKind::Text || std::ranges::none_of(V.view(), isLower))
    return V;
  std::span<char> Copy = M.Texts.allocate(V.Size);
  std::ranges::transform(V.view(), Copy.begin(),
                         [](char C) { return toUpper(C); });
  return Value::text({Copy.data(), Copy.size()});
}

static inline Value shortInUpperCase(Machine &M, Value V) {
  ShortText Upper = upperCaseOf(loadShort(V.view()));
  char *Copy = M.Texts.allocate(V.Size).data();
  std::memcpy(Copy, &Upper, sizeof(Upper));
  return Value::text({Copy, V.Size});
}

OperationRef metas::upperCase() {
  return makeOperation(recipe<upperCase>(), "upper", {.OnlyComputes = true},
                       [](Machine &M, Position Pos, Operands Args) {
                         Args[0] = Args[0].Size && M.isShort(Args[0])
                                       ? shortInUpperCase(M, Args[0])
                                       : inUpperCase(M, Args[0]);
                         return Pos;
                       });
}

OperationRef metas::escapeForJson() {
  return makeOperation(
      recipe<escapeForJson>(), "escape", {.OnlyComputes = true},
      [](Machine &M, Position Pos, Operands Args) {
        if (Args[0].Kind == ValueKind::Text &&
            std::ranges::any_of(Args[0].view(), needsJsonEscape)) {
          std::string &Escaped = M.Texts.scratch();
          appendJsonEscaped(Escaped, Args[0].view());
          Args[0] = M.Texts.keep(Escaped);
        }
        return Pos;
      });
}

OperationRef metas::locate(bool Column) {
  return makeOperation(recipe<locate>(Column), Column ? "column" : "line",
                       {.OnlyComputes = true, .Locates = true},
                       [Column](Machine &M, Position Pos, Operands Args) {
                         Location At = M.locate(Pos);
                         Args[0] = Value::number(static_cast<std::int64_t>(
                             Column ? At.Column : At.Line));
                         return Pos;
                       });
}

//===--- The symbol table -------------------------------------------------===//

[[gnu::noinline]] static unsigned attributeOf(Machine &M, Position Pos,
                                              Value Which) {
  std::optional<std::int64_t> N = Which.toInteger();
  if (!N || *N < 1 || *N > SymbolTable::NumAttributes)
    M.fail(Pos,
           "a symbol has the attributes 1, 2 and 3, and no " + shown(Which));
  return static_cast<unsigned>(*N - 1);
}

[[gnu::noinline]] static Position getAnyAttribute(Machine &M, Position Pos,
                                                  Operands Args) {
  unsigned Attribute = attributeOf(M, Pos, Args[1]);
  Value::Spelling Room;
  Args[0] = M.attribute(M.Symbols.find(Args[0].spell(Room)), Attribute);
  return Pos;
}

OperationRef metas::getAttribute() {
  return makeOperation(
      recipe<getAttribute>(), "aget",
      {.Does = effect::Halts | effect::Stateful},
      [](Machine &M, Position Pos, Operands Args) {
        std::uint64_t Attribute = Args[1].Bits - 1;
        if (Args[1].Kind != ValueKind::Number ||
            Attribute >= SymbolTable::NumAttributes || !M.isShort(Args[0]))
          return getAnyAttribute(M, Pos, Args);
        Args[0] = M.attribute(M.Symbols.findShort(Args[0].view()),
                              unsigned(Attribute));
        return Pos;
      });
}

// `.ENTER` pushes BlockStart on ScopeStack. While a block is open, `.ASET`
// pushes the old value of an attribute and then its slot, and `.LEAVE` restores
// those pairs down to BlockStart.
constexpr std::int64_t BlockStart = -1;

OperationRef metas::setAttribute() {
  return makeOperation(
      recipe<setAttribute>(), "aset",
      {.Does = effect::Store | effect::Halts | effect::Stateful},
      [](Machine &M, Position Pos, Operands Args) {
        unsigned Attribute = attributeOf(M, Pos, Args[1]);
        Value::Spelling Room;
        std::uint32_t Slot =
            M.attributeSlot(M.Symbols.intern(Args[0].spell(Room)), Attribute);
        if (M.Data.Stacks[ScopeStack].Size) {
          M.Data.push(ScopeStack, M.Data.Slots[Slot]);
          M.Data.push(ScopeStack, Value::number(Slot));
        }
        M.Data.set(Slot, Args[2]);
        return Pos;
      });
}

OperationRef metas::enterBlock() {
  return makeOperation(recipe<enterBlock>(), "enter", {.Does = effect::Store},
                       [](Machine &M, Position Pos, Operands) {
                         M.Data.push(ScopeStack, Value::number(BlockStart));
                         return Pos;
                       });
}

OperationRef metas::leaveBlock() {
  return makeOperation(
      recipe<leaveBlock>(), "leave",
      {.Does = effect::Store | effect::Halts | effect::Stateful},
      [](Machine &M, Position Pos, Operands) {
        if (!M.Data.Stacks[ScopeStack].Size)
          M.fail(Pos, ".LEAVE found no block that .ENTER had opened");
        for (Value Slot;
             (Slot = M.pop(Pos, ScopeStack)).integer() != BlockStart;)
          M.Data.set(Slot.Bits, M.pop(Pos, ScopeStack));
        return Pos;
      });
}

OperationRef metas::printSymbols() {
  return makeOperation(
      recipe<printSymbols>(), "stprnt",
      {.Does = ops::tab()->Is.Does | effect::Store | effect::Stateful,
       .ReadsStacks = 1U << EnteredStack,
       .OnlyWrites = true},
      [](Machine &M, Position Pos, Operands) {
        std::vector<bool> IsPrinted;
        for (Value Entered : M.Data.contents(EnteredStack)) {
          M.tick(Pos);
          Value::Spelling Room;
          std::uint32_t Symbol = M.Symbols.intern(Entered.spell(Room));
          IsPrinted.resize(M.Symbols.size());
          if (IsPrinted[Symbol])
            continue;
          IsPrinted[Symbol] = true;
          M.Out.write(Entered);
          for (unsigned I = 0; I < SymbolTable::NumAttributes; ++I) {
            std::uint32_t Slot = M.attributeSlot(Symbol, I);
            M.Out.tab();
            M.Out.write(M.Data.Slots[Slot]);
          }
          M.Out.write("\n");
        }
        return Pos;
      });
}

//===--- Errors, the host, and one pass -----------------------------------===//

OperationRef metas::reject(std::vector<Item::KindType> Layout) {
  Recipe From = recipe<reject>(Layout);
  return makeOperation(
      std::move(From), "error",
      {.Does = effect::Halts, .CanSucceed = false, .BlamesLastToken = true},
      [Layout = std::move(Layout)](Machine &M, Position Pos, Operands Args) {
        Output Message(M.Memory);
        const Value *Next = Args.data();
        for (Item::KindType Kind : Layout) {
          if (Kind == Item::Tab)
            Message.tab();
          else
            Message.write(Kind == Item::Value ? *Next++ : Value::text("\n"));
        }
        std::string Text(Message.Text.begin(), Message.Text.end());
        return M.Errors.raise(
            Pos, Problem::Here,
            Text.empty() ? "the grammar rejects the input here" : Text);
      });
}

/// Calls \p Host with the text of each of \p Args.
template <typename Function>
static auto callWithTexts(const Function &Host, Operands Args) {
  constexpr std::size_t Usual = 8;
  auto Call = [&](auto &&Rooms, auto &&Texts) {
    for (std::size_t I = 0; I < Args.size(); ++I)
      Texts[I] = Args[I].spell(Rooms[I]);
    return Host(Arguments(Texts.data(), Args.size()));
  };
  if (Args.size() <= Usual)
    return Call(std::array<Value::Spelling, Usual>(),
                std::array<std::string_view, Usual>());
  return Call(std::vector<Value::Spelling>(Args.size()),
              std::vector<std::string_view>(Args.size()));
}

/// Empty if there is none; see Options::AllowUnbound.
template <typename Function>
static Function boundTo(const std::string &Name,
                        const std::map<std::string, Function> &Bound) {
  auto At = Bound.find(Name);
  return At == Bound.end() ? Function() : At->second;
}

[[noreturn]] static void failUnbound(Machine &M, Position Pos,
                                     const std::string &Name) {
  M.fail(Pos, "the host program has bound no function named " + quote(Name));
}

OperationRef metas::askHost(const Options &Asked, const std::string &Name) {
  return makeOperation(recipe<askHost>(Name), "ask " + Name, {.CanFail = true},
                       [Name, Host = boundTo(Name, Asked.Tests)](
                           Machine &M, Position Pos, Operands Args) {
                         if (!Host)
                           failUnbound(M, Pos, Name);
                         bool Holds = false;
                         callHost([&] { Holds = callWithTexts(Host, Args); });
                         return Holds ? Pos : nullptr;
                       });
}

OperationRef metas::tellHost(const Options &Asked, const std::string &Name) {
  OperationRef Later =
      makeOperation(Name, {},
                    [Name, Host = boundTo(Name, Asked.Actions)](
                        Machine &M, Position Pos, Operands Args) {
                      if (!Host)
                        failUnbound(M, Pos, Name);
                      callHost([&] { callWithTexts(Host, Args); });
                      return Pos;
                    });
  return makeOperation(recipe<tellHost>(Name), "do " + Name,
                       {.Does = effect::Store},
                       [Later](Machine &M, Position Pos, Operands Args) {
                         deferred::add(M.Data, *Later, Args);
                         return Pos;
                       });
}

OperationRef metas::holdPosition() {
  return makeOperation(recipe<holdPosition>(), "hold", {.IsInternal = true},
                       [](Machine &M, Position Pos, Operands Args) {
                         Args[0] = Value::number(M.offset(Pos));
                         return Pos;
                       });
}

OperationRef metas::resumePosition() {
  return makeOperation(recipe<resumePosition>(), "resume",
                       {.Consumes = anything()},
                       [](Machine &M, Position Pos, Operands Args) {
                         return std::max(Pos, M.Begin + Args[0].Bits);
                       });
}
