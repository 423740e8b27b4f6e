//===- Expression.cpp - The arithmetic of operands ------------------------===//

#include "Classic/Z80/Expression.h"
#include "Support/Text.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::z80;
using Op = Expression::Op;

namespace {

struct Operator {
  std::string_view Spelling;
  Op Does;
  /// Higher levels bind tighter.
  unsigned Level;
};

constexpr unsigned PrefixLevel = 6;
constexpr Operator Operators[] = {
    {"|", Op::Or, 1},          {"OR", Op::Or, 1},
    {"^", Op::Xor, 1},         {"XOR", Op::Xor, 1},
    {"&", Op::And, 2},         {"AND", Op::And, 2},
    {"=", Op::Equal, 3},       {"==", Op::Equal, 3},
    {"<>", Op::Unequal, 3},    {"!=", Op::Unequal, 3},
    {"<", Op::Less, 3},        {"<=", Op::LessOrEqual, 3},
    {">", Op::Greater, 3},     {">=", Op::GreaterOrEqual, 3},
    {"+", Op::Add, 4},         {"-", Op::Subtract, 4},
    {"*", Op::Multiply, 5},    {"/", Op::Divide, 5},
    {"%", Op::Modulo, 5},      {"MOD", Op::Modulo, 5},
    {"<<", Op::ShiftLeft, 5},  {"SHL", Op::ShiftLeft, 5},
    {">>", Op::ShiftRight, 5}, {"SHR", Op::ShiftRight, 5},
    {"-", Op::Negate, 6},      {"~", Op::Not, 6},
    {"NOT", Op::Not, 6},       {"HIGH", Op::High, 6},
    {"LOW", Op::Low, 6}};

/// Keeps the parser within the stack of any thread.
constexpr unsigned MaxNesting = 100;
/// Values stay below this in size, so that no product of two overflows.
constexpr std::int64_t MaxValue = 0x7FFF'FFFF;

const Operator *findOperator(const Token &T, bool Prefix) {
  for (const Operator &O : Operators)
    if (T.is(O.Spelling) && (O.Level == PrefixLevel) == Prefix)
      return &O;
  return nullptr;
}

class Parser {
public:
  Parser(Cursor &Line, std::vector<Expression::Step> &Steps)
      : Line(Line), Steps(Steps) {}

  /// binary := unary (operator unary)*, with no operator below \p Level
  void parseBinary(unsigned Level, unsigned Depth) {
    parseUnary(Depth);
    for (const Operator *O;
         (O = findOperator(Line.peek(), false)) && O->Level >= Level;) {
      std::string_view Text = Line.take().Text;
      parseBinary(O->Level + 1, Depth);
      Steps.push_back({O->Does, Text});
    }
  }

private:
  /// unary := operator unary | '(' binary ')' | primary
  void parseUnary(unsigned Depth) {
    const Token &First = Line.peek();
    if (Depth > MaxNesting)
      throw Error{First.Text, "this expression nests more than " +
                                  std::to_string(MaxNesting) + " deep"};
    if (Line.accept("+")) {
      parseUnary(Depth + 1);
    } else if (Line.accept("(")) {
      parseBinary(1, Depth + 1);
      Line.expect(")");
    } else if (const Operator *O = findOperator(First, true);
               O && !isLabelHere()) {
      Line.take();
      parseUnary(Depth + 1);
      Steps.push_back({O->Does, First.Text});
    } else {
      Steps.push_back(parsePrimary());
    }
  }

  /// A compiler may well name a variable LOW: with nothing to work on, the
  /// word is a label.
  bool isLabelHere() const {
    const Token &Next = Line.peek(1);
    return Line.peek().Is == Token::Kind::Name &&
           (Next.Is == Token::Kind::End || Next.is(")") || Next.is(","));
  }

  /// primary := number | character | name | '$'
  Expression::Step parsePrimary() {
    const Token &First = Line.peek(), &Next = Line.peek(1);
    bool HasPrefix =
        (First.is("$") || First.is("#") || First.is("%") || First.is("&")) &&
        (Next.Is == Token::Kind::Name || Next.Is == Token::Kind::Number) &&
        First.Text.end() == Next.Text.begin();
    if (HasPrefix)
      Line.take();
    if (HasPrefix || First.Is == Token::Kind::Number) {
      Line.take();
      return {Op::Number, Line.from(First), readNumber(Line.from(First))};
    }
    if (First.Is == Token::Kind::String) {
      if (First.Spelling.size() != 1)
        throw Error{First.Text, "only a string of one byte is a value"};
      return {Op::Number, Line.take().Text, std::uint8_t(First.Spelling[0])};
    }
    if (First.Is != Token::Kind::Name && !First.is("$"))
      Line.failExpecting("a value");
    if (isRegister(First.Spelling))
      throw Error{First.Text,
                  "expected a value, found the register " + First.Spelling};
    return {Op::Name, Line.take().Text};
  }

  Cursor &Line;
  std::vector<Expression::Step> &Steps;
};

/// The result of one step; \p B is the only operand of a prefix operator.
std::int64_t apply(const Expression::Step &S, std::int64_t A, std::int64_t B) {
  if ((S.Does == Op::Divide || S.Does == Op::Modulo) && B == 0)
    throw Error{S.Text, "division by zero"};
  if ((S.Does == Op::ShiftLeft || S.Does == Op::ShiftRight) &&
      (B < 0 || B > 31))
    throw Error{S.Text, "a shift by " + std::to_string(B) + " is out of range"};
  // Truth is all ones, so that AND, OR and NOT work on it.
  switch (S.Does) {
  case Op::Number:
  case Op::Name:
    return B;
  case Op::Negate:
    return -B;
  case Op::Not:
    return ~B;
  case Op::High:
    return B >> 8 & 0xFF;
  case Op::Low:
    return B & 0xFF;
  case Op::Multiply:
    return A * B;
  case Op::Divide:
    return A / B;
  case Op::Modulo:
    return A % B;
  case Op::ShiftLeft:
    return A << B;
  case Op::ShiftRight:
    return A >> B;
  case Op::Add:
    return A + B;
  case Op::Subtract:
    return A - B;
  case Op::Equal:
    return -(A == B);
  case Op::Unequal:
    return -(A != B);
  case Op::Less:
    return -(A < B);
  case Op::LessOrEqual:
    return -(A <= B);
  case Op::Greater:
    return -(A > B);
  case Op::GreaterOrEqual:
    return -(A >= B);
  case Op::And:
    return A & B;
  case Op::Or:
    return A | B;
  case Op::Xor:
    return A ^ B;
  }
  return B;
}

} // namespace

Expression Expression::parse(Cursor &Line) {
  Expression Parsed;
  const Token &First = Line.peek();
  Parser(Line, Parsed.Steps).parseBinary(1, 0);
  Parsed.Text = Line.from(First);
  return Parsed;
}

std::int64_t Expression::evaluate(const Lookup &ValueOf) const {
  std::vector<std::int64_t> Stack;
  auto Pop = [&] {
    std::int64_t Top = Stack.back();
    Stack.pop_back();
    return Top;
  };
  for (const Step &S : Steps) {
    std::int64_t B = S.Does == Op::Number ? S.Number
                     : S.Does == Op::Name ? ValueOf(S.Text)
                                          : Pop();
    std::int64_t Value = apply(S, S.Does >= Op::Multiply ? Pop() : 0, B);
    if (Value > MaxValue || Value < -MaxValue - 1)
      throw Error{S.Text, std::to_string(Value) +
                              " is out of range for 32-bit arithmetic"};
    Stack.push_back(Value);
  }
  return Stack.empty() ? 0 : Stack.back();
}

int Expression::within(std::int64_t Value, int Min, int Max,
                       std::string_view What) const {
  if (Value < Min || Value > Max)
    throw Error{Text, std::to_string(Value) + " is out of range for " +
                          std::string(What) + " (" + std::to_string(Min) +
                          " to " + std::to_string(Max) + ")"};
  return int(Value);
}

void Expression::append(std::string &Code, std::int64_t Value,
                        unsigned Size) const {
  int Count = 1 << 8 * Size;
  // The complement of whatever fits also fits, as in AND NOT 80H.
  int Min = Steps.back().Does == Op::Not ? -Count : -Count / 2;
  within(Value, Min, Count - 1, Size == 1 ? "a byte" : "a word");
  for (unsigned I = 0; I < Size; ++I)
    Code += char(Value >> 8 * I);
}

bool z80::isRegister(std::string_view Name) {
  constexpr std::string_view Registers[] = {"A",  "B",  "C",  "D",  "E",   "H",
                                            "L",  "I",  "R",  "AF", "AF'", "BC",
                                            "DE", "HL", "SP", "IX", "IY"};
  return std::ranges::find(Registers, Name) != std::end(Registers);
}

void z80::checkLabel(const Token &Name) {
  if (Name.Is != Token::Kind::Name)
    throw Error{Name.Text, quote(Name.Text) + " is not a name"};
  if (isRegister(Name.Spelling))
    throw Error{Name.Text,
                quote(Name.Text) + " is a register, so it cannot be a label"};
}
