//===- Object.h - The data of LISP ------------------------------*- C++ -*-===//
//
// Pairs and strings never change once they are made. So the constants of a
// grammar can serve all threads, and no list has a cycle. Only symbols and
// vectors change, and a grammar has no vector until it runs.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_CLASSIC_LISP_OBJECT_H
#define METAJIT_CLASSIC_LISP_OBJECT_H

#include "Runtime/Value.h"

#include <string>
#include <vector>

namespace metajit::lisp {

struct Builtin;
struct Cell;
struct Code;
struct Vector;

enum class Type : std::uint8_t {
  Symbol,
  Integer,
  Pair,
  String,
  Code,
  Builtin,
  Vector,
  /// No object, as in a variable that has no value.
  Absent
};

/// An index in Heap::Symbols.
using SymbolId = std::uint32_t;

/// The symbols that have the same index in every heap.
namespace sym {
enum : SymbolId {
  Nil,
  T,
  // The special forms.
  Quote,
  Function,
  Lambda,
  De,
  Setq,
  Cond,
  And,
  Or,
  Prog,
  Progn,
  Go,
  Return,
  /// The variable that folds identifiers to capitals.
  Raise,
  /// These hold the message of the last error that ERRORSET caught, and what
  /// READCH gives at the end of a line and of the input.
  ErrorMessage,
  EndOfLine,
  EndOfFile,
  // These have no names. They hold state that backing up must restore.
  GensymCount,
  Blocks,
  NumFixed
};
constexpr bool isSpecialForm(SymbolId Id) {
  return Id >= Quote && Id <= Return;
}
} // namespace sym

/// An index in Program::Places, or 0 for a form that no grammar holds.
using PlaceId = std::uint32_t;

/// An object of varying size.
struct Box {
  virtual ~Box() = default;
  /// What the heap has charged for it.
  std::size_t Bytes = 0;
  bool IsMarked = false;
};

struct String final : Box {
  std::string Text;
};

/// By default it is NIL. Two objects are == where LISP calls them EQ.
struct Object {
  std::uint64_t Bits = 0;
  Type Is = Type::Symbol;

  static constexpr Object symbol(SymbolId Id) { return {Id, Type::Symbol}; }
  static constexpr Object truth(bool Holds) {
    return symbol(Holds ? sym::T : sym::Nil);
  }
  static constexpr Object integer(std::int64_t N) {
    return {static_cast<std::uint64_t>(N), Type::Integer};
  }
  static constexpr Object absent() { return {0, Type::Absent}; }
  static Object of(const Cell *Pair) { return at(Pair, Type::Pair); }
  static Object of(const String *Text) { return at(Text, Type::String); }
  static Object of(const Code *Body) { return at(Body, Type::Code); }
  static Object of(const Builtin *Native) { return at(Native, Type::Builtin); }
  static Object of(const Vector *Row) { return at(Row, Type::Vector); }

  /// As it lies on a stack of the Machine.
  static Object of(Value Held) { return {Held.Bits, Type(Held.Size)}; }
  Value toValue() const {
    return {Bits, static_cast<std::uint32_t>(Is), ValueKind::Foreign};
  }

  bool operator==(const Object &) const = default;
  bool isNil() const { return *this == Object(); }
  bool isSymbol() const { return Is == Type::Symbol; }
  bool isInteger() const { return Is == Type::Integer; }
  bool isPair() const { return Is == Type::Pair; }
  bool isString() const { return Is == Type::String; }
  bool isVector() const { return Is == Type::Vector; }
  bool isFunction() const { return Is == Type::Code || Is == Type::Builtin; }
  bool isAbsent() const { return Is == Type::Absent; }
  /// Whether it is a list that starts with the symbol \p Head.
  bool startsWith(SymbolId Head) const {
    return isPair() && car() == symbol(Head);
  }

  // Each of these needs an object of its type.
  SymbolId id() const { return static_cast<SymbolId>(Bits); }
  std::int64_t number() const { return static_cast<std::int64_t>(Bits); }
  template <typename T> T &as() const { return *reinterpret_cast<T *>(Bits); }
  std::string_view text() const { return as<String>().Text; }
  Object car() const;
  Object cdr() const;

private:
  static Object at(const void *Address, Type Is) {
    return {reinterpret_cast<std::uintptr_t>(Address), Is};
  }
};

struct Vector final : Box {
  std::vector<Object> Elements;
};

/// A pair. The bits and the types of its two objects are stored apart, so that
/// it takes 24 bytes and not 40.
struct Cell {
  std::uint64_t Car, Cdr;
  Type CarIs, CdrIs;
  bool IsMarked;
  /// Where the list that starts here was written.
  PlaceId Place;
};

inline Object Object::car() const { return {as<Cell>().Car, as<Cell>().CarIs}; }
inline Object Object::cdr() const { return {as<Cell>().Cdr, as<Cell>().CdrIs}; }

} // namespace metajit::lisp

#endif
