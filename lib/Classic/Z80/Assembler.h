//===- Assembler.h - Labels, addresses and the bytes in memory --*- C++ -*-===//
//
// Assembly takes three passes. Each notes all the errors that it can, and the
// next runs only if there are none.
//
// 1. parse() reads the statements, enters their labels, and chooses the form of
//    each instruction.
// 2. layOut() gives each statement and label its address. No instruction's size
//    depends on a value, so one pass is enough. Only ORG and DS need a value
//    here, and they must not depend on a label that comes later.
// 3. encode() evaluates the operands, and puts the bytes in the image.
//
// An EQU is evaluated when its value is first needed, so it may use names that
// are defined after it:
//
//   SIZE  EQU  LAST - FIRST
//   FIRST DB   1, 2, 3
//   LAST:
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_CLASSIC_Z80_ASSEMBLER_H
#define METAJIT_CLASSIC_Z80_ASSEMBLER_H

#include "Classic/Z80/Parser.h"

#include <map>
#include <unordered_map>

namespace metajit::z80 {

constexpr int MemorySize = 0x10000;
/// Where CP/M loads a program, and where code goes if no ORG says otherwise.
constexpr int DefaultOrigin = 0x100;

/// Runs of bytes by their addresses. They neither overlap nor touch.
using Image = std::map<int, std::string>;

/// The bytes of \p Code from \p Begin on, with zeros in the gaps.
std::string flatten(const Image &Code, int Begin);

class Assembler {
public:
  /// Gives \p Name a value from outside the assembly.
  void define(std::string_view Name, std::int64_t Value);
  /// \p Text must outlive this. These return false after an error.
  bool parse(std::string_view Text);
  bool layOut(int Origin, int Lowest = 0);
  /// Each HALT becomes \p Halt, if that is given.
  bool encode(std::optional<char> Halt = {});

  const std::vector<Error> &errors() const { return Errors; }
  /// After parse(): whether \p Name, in capitals, is known.
  bool defines(const std::string &Name) const { return Symbols.contains(Name); }
  /// After parse(): whether an instruction or a directive names \p Name.
  bool uses(std::string_view Name) const;
  /// After layOut(): the address of a label.
  int addressOf(const std::string &Label) const;
  /// After layOut(): the address past the highest byte, and the statement that
  /// it belongs to. With no bytes, 0 and nothing.
  int end() const { return End; }
  std::string_view lastStatement() const { return Last; }
  /// After encode(): what END names, or else where the first byte written is.
  std::optional<int> entry() const { return Entry; }
  const Image &image() const { return Code; }

private:
  struct Line : Statement {
    std::optional<int> Address;
    int Size = 0;
  };
  struct Symbol {
    /// The index of its line, or nothing if it comes from outside.
    std::optional<std::size_t> Definition;
    std::optional<std::int64_t> Value;
    /// Busy while its EQU is being evaluated, which shows a cycle. Broken once
    /// an error about it has been reported.
    enum { Idle, Busy, Broken } State = Idle;
  };

  template <typename Action> void attempt(Action Do);
  void add(Statement S);
  int sizeOf(const Line &L);
  std::string bytesOf(const Line &L);
  void place(int Address, const std::string &Bytes, std::string_view Where);

  Symbol &find(std::string_view Name);
  std::int64_t resolve(std::string_view Name);
  Expression::Lookup lookupAt(const Line &L);
  int valueWithin(const Line &L, int Max, std::string_view What);

  std::vector<Line> Lines;
  /// By their names in capitals.
  std::unordered_map<std::string, Symbol> Symbols;
  std::vector<Error> Errors;
  int End = 0;
  std::string_view Last;
  std::optional<int> Entry;
  Image Code;
};

} // namespace metajit::z80

#endif
