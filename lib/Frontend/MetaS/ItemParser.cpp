//===- ItemParser.cpp - The items of a test or an action ------------------===//

#include "Frontend/MetaS/ItemParser.h"
#include "Frontend/Common/Request.h"
#include "Frontend/MetaS/Lexical.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::metas;
using ir::Operand;

namespace {
struct ItemParser {
  void parseItem();
  Operand parseStack();
  void parseLoneItem();
  void parseList();
  void parseLayout();
  void parseHostName();
  void parseSum();
  void parseProduct();
  void parseFactor();
  /// Adds an item for the character just accepted. An operator first parses its
  /// right \p Operand, so that the items come out in postfix order.
  void add(Item::KindType Kind, void (ItemParser::*Operand)() = nullptr);

  Scanner &In;
  bool Bytes;
  std::vector<Item> Items;
  unsigned Nesting = 0;
};
} // namespace

void ItemParser::add(Item::KindType Kind, void (ItemParser::*Operand)()) {
  SourceRange Where = In.from(In.offset() - 1);
  if (Operand)
    (this->*Operand)();
  Items.push_back({Kind, {}, Where});
}

/// stack := '*' digit? ('(' number ')')?
Operand ItemParser::parseStack() {
  std::uint32_t End = In.offset();
  unsigned Stack = 0;
  if (isDigit(In.peek())) {
    Stack = In.takeRaw() - '0';
    End = In.offset();
  }
  if (!In.accept("(")) {
    In.seek(End);
    return Operand::stack(Stack);
  }
  std::optional<std::uint64_t> Depth = In.acceptNumber(INT64_MAX);
  if (!Depth)
    In.failExpecting("a depth in the stack");
  In.expect(")");
  return Operand::peek(Stack, *Depth);
}

/// item := literal | '-'? number | word | stack
void ItemParser::parseItem() {
  std::uint32_t Begin = In.skipLayout();
  if (isLetter(In.peek()) || In.peek() == '_') {
    In.takeRawWhile([](char C) { return isAlnum(C) || C == '_'; });
    Items.push_back({Item::Word, {}, In.from(Begin)});
    return;
  }
  Operand Place;
  if (std::optional<Literal> Read = readLiteral(In, Bytes))
    Place = Operand::constant(std::move(Read->Text));
  else if (isDigit(In.peek()))
    Place = Operand::constant(std::string(In.takeRawWhile(isDigit)));
  else if (isDigit(In.peekRaw(1)) && In.acceptRaw("-"))
    Place = Operand::constant('-' + std::string(In.takeRawWhile(isDigit)));
  else if (In.accept("*"))
    Place = parseStack();
  else
    In.failExpecting("a literal, a number, a variable or a stack");
  Items.push_back({Item::Value, std::move(Place), In.from(Begin)});
}

/// An item outside a layout. In a layout `*12` is the stack 1 and the number 2,
/// but here it can only be a mistake.
void ItemParser::parseLoneItem() {
  parseItem();
  const Item &Last = Items.back();
  if (Last.Place.Kind == Operand::Stack && !In.takeRawWhile(isDigit).empty())
    throw LoadError(In.from(Last.Range.Begin), "the stacks are *0 to *9");
}

/// list := item (',' item)*
void ItemParser::parseList() {
  do
    parseLoneItem();
  while (In.accept(","));
}

/// layout := (item | ',' | '/')*
void ItemParser::parseLayout() {
  while (In.peek() != ')') {
    if (In.accept(","))
      add(Item::Tab);
    else if (In.accept("/"))
      add(Item::LineEnd);
    else
      parseItem();
  }
}

/// host-name := literal | word
void ItemParser::parseHostName() {
  std::uint32_t Begin = In.skipLayout();
  std::optional<Literal> Quoted = readLiteral(In, false);
  std::string Name(Quoted ? Quoted->Text : In.takeRawWhile([](char C) {
    return isAlnum(C) || C == '_';
  }));
  if (Name.empty())
    In.failExpecting("the name of a function of the host program");
  Items.push_back({Item::Value, Operand::constant(Name), In.from(Begin)});
}

/// sum := product (('+' | '-') product)*
void ItemParser::parseSum() {
  parseProduct();
  while (In.peek() == '+' || In.peek() == '-')
    add(In.takeRaw() == '+' ? Item::Add : Item::Subtract,
        &ItemParser::parseProduct);
}

/// product := factor (('*' | '/') factor)*
void ItemParser::parseProduct() {
  parseFactor();
  while (In.peek() == '*' || In.peek() == '/')
    add(In.takeRaw() == '*' ? Item::Multiply : Item::Divide,
        &ItemParser::parseFactor);
}

/// factor := '-' factor | '(' sum ')' | item
void ItemParser::parseFactor() {
  NestingGuard Guard(Nesting, In.here());
  if (In.accept("-")) {
    add(Item::Negate, &ItemParser::parseFactor);
  } else if (In.accept("(")) {
    parseSum();
    In.expect(")");
  } else {
    parseLoneItem();
  }
}

/// items := '(' (layout | list | host-name (',' list)? | item ',' sum) ')'
///
/// The form of \p Called says which, or that there are no items at all.
std::vector<Item> metas::parseItems(Scanner &In, const Signature &Called,
                                    bool Bytes) {
  if (Called.Form == Signature::Bare)
    return {};
  ItemParser P{In, Bytes};
  In.expect("(");
  if (Called.Form == Signature::Layout) {
    P.parseLayout();
  } else if (Called.Form == Signature::List) {
    P.parseList();
  } else if (Called.Form == Signature::Host) {
    P.parseHostName();
    if (In.accept(","))
      P.parseList();
  } else {
    P.parseLoneItem();
    In.expect(",");
    P.parseSum();
  }
  In.expect(")");
  return std::move(P.Items);
}
