//===- Instructions.cpp - The instruction set and its encoding ------------===//
//
// An instruction is matched against the forms in Instructions.def, in order.
// Registers and conditions go into the opcode at once. Each value becomes a
// Field, which is evaluated only when all labels are known.
//
// So `LD B,(IX+N)` fits the form "r,m" with the opcode 46H. B has the code 0,
// IX adds the prefix DD, and N is left as a displacement: DD 46 N.
//
//===----------------------------------------------------------------------===//

#include "Classic/Z80/Instructions.h"
#include "Support/Text.h"

#include <algorithm>
#include <array>

using namespace metajit;
using namespace metajit::z80;

namespace {

struct Form {
  std::string_view Mnemonic, Operands;
  std::uint8_t Prefix, Opcode;
  unsigned FirstShift = 0, SecondShift = 0;
};

constexpr Form Forms[] = {
#define FORM(...) {__VA_ARGS__},
#include "Classic/Z80/Instructions.def"
};

/// A letter of the table that stands for one of several words.
struct WordClass {
  char Letter;
  /// Each at the place of its code.
  std::array<std::string_view, 8> Words;
};

constexpr WordClass WordClasses[] = {
    {'r', {"B", "C", "D", "E", "H", "L", "", "A"}},
    {'p', {"BC", "DE", "x", "SP"}},
    {'q', {"BC", "DE", "x", "AF"}},
    {'s', {"BC", "DE", "HL", "SP"}},
    {'c', {"NZ", "Z", "NC", "C", "PO", "PE", "P", "M"}},
    {'j', {"NZ", "Z", "NC", "C"}}};

/// The class of the displacement in an m.
constexpr char Displacement = 'd';

} // namespace

/// Tries one form on the operands of an instruction.
struct Instruction::Matcher {
  std::uint8_t Opcode;
  /// The register that x stands for, once one has been met.
  std::string_view Index;
  std::vector<std::pair<char, Operand *>> Values;

  bool match(const Form &F, std::span<Operand> Operands) {
    std::string_view Patterns = F.Operands;
    unsigned Shift = F.FirstShift;
    for (Operand &O : Operands) {
      std::string_view Pattern = Patterns.substr(0, Patterns.find(','));
      if (Pattern.empty() || !match(Pattern, O, Shift))
        return false;
      Patterns.remove_prefix(std::min(Pattern.size() + 1, Patterns.size()));
      Shift = F.SecondShift;
    }
    return Patterns.empty();
  }

  bool match(std::string_view Pattern, Operand &O, unsigned Shift) {
    if (Pattern == "m") {
      if (!O.IsIndirect || !matchWord("x", O.Word))
        return false;
      if (Index != "HL")
        Values.emplace_back(Displacement, &O);
      return true;
    }
    if (O.IsIndirect != Pattern.starts_with('('))
      return false;
    if (O.IsIndirect)
      Pattern = Pattern.substr(1, Pattern.size() - 2);

    bool HasRegister = isRegister(O.Word);
    if (std::string_view("nwebit").find(Pattern[0]) != Pattern.npos) {
      Values.emplace_back(Pattern[0], &O);
      return !HasRegister;
    }
    if (O.Word.empty() || (HasRegister && !O.Value.Steps.empty()))
      return false;
    const auto *Class =
        std::ranges::find(WordClasses, Pattern[0], &WordClass::Letter);
    if (Class == std::end(WordClasses))
      return matchWord(Pattern, O.Word);
    for (unsigned Code = 0; Code < Class->Words.size(); ++Code)
      if (matchWord(Class->Words[Code], O.Word)) {
        Opcode |= Code << Shift;
        return true;
      }
    return false;
  }

  bool matchWord(std::string_view Pattern, std::string_view Word) {
    if (Pattern != "x")
      return Pattern == Word;
    if (Index.empty() && (Word == "HL" || Word == "IX" || Word == "IY"))
      Index = Word;
    return !Index.empty() && Index == Word;
  }
};

Instruction::Instruction(std::string_view Mnemonic,
                         std::vector<Operand> Operands, std::string_view Text) {
  for (const Form &F : Forms) {
    Matcher M{F.Opcode};
    if (F.Mnemonic != Mnemonic || !M.match(F, Operands))
      continue;
    IndexPrefix = M.Index == "IX" ? 0xDD : M.Index == "IY" ? 0xFD : 0;
    Prefix = F.Prefix;
    Opcode = M.Opcode;
    for (auto [Class, From] : M.Values)
      Fields.push_back({Class, std::move(From->Value)});
    return;
  }
  throw Error{Text,
              std::string(Mnemonic) +
                  (Operands.empty() ? " needs an operand"
                                    : " has no form with these operands")};
}

unsigned Instruction::size() const {
  unsigned Size = (IndexPrefix != 0) + (Prefix != 0) + 1;
  for (const Field &F : Fields)
    Size += F.Class == 'w'
                ? 2
                : F.Class == 'n' || F.Class == 'e' || F.Class == Displacement;
  return Size;
}

bool Instruction::halts() const { return !Prefix && Opcode == 0x76; }

std::string Instruction::encode(int Address,
                                const Expression::Lookup &ValueOf) const {
  int Last = Opcode;
  std::string Tail;
  for (const auto &[Class, E] : Fields) {
    std::int64_t Value = E.evaluate(ValueOf);
    switch (Class) {
    case 'n':
    case 'w':
      E.append(Tail, Value, Class == 'n' ? 1 : 2);
      break;
    case Displacement:
      Tail += char(E.within(Value, -128, 127, "a displacement"));
      break;
    case 'e':
      Tail += char(E.within(Value - Address - size(), -128, 127,
                            "the distance of a relative jump"));
      break;
    case 'b':
      Last |= E.within(Value, 0, 7, "a bit number") << 3;
      break;
    case 'i':
      Last |= std::array{0x00, 0x10,
                         0x18}[E.within(Value, 0, 2, "an interrupt mode")];
      break;
    case 't':
      Last |= E.within(Value, 0, 0x38, "a restart address");
      if (Value % 8)
        throw Error{E.Text, "a restart address is a multiple of 8, and " +
                                std::to_string(Value) + " is not"};
      break;
    }
  }
  std::string Code;
  for (std::uint8_t Byte : {IndexPrefix, Prefix})
    if (Byte)
      Code += char(Byte);
  // After CB, a displacement comes before the opcode.
  return Prefix == 0xCB ? Code + Tail + char(Last) : Code + char(Last) + Tail;
}

std::span<const std::string> z80::mnemonics() {
  static const auto &Sorted = *[] {
    std::vector<std::string> Names;
    for (const Form &F : Forms)
      Names.emplace_back(F.Mnemonic);
    std::ranges::sort(Names);
    Names.erase(std::unique(Names.begin(), Names.end()), Names.end());
    return new auto(std::move(Names));
  }();
  return Sorted;
}
