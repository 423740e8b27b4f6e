//===- Z80.cpp - The public interface of the Z80 emitter ------------------===//

#include "metajit/Z80.h"
#include "Classic/Z80/Cpm.h"
#include "Support/LineIndex.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;
using namespace metajit::z80;

namespace {

void appendRecord(std::string &Out, int Type, int Address,
                  std::string_view Data) {
  std::string Record{char(Data.size()), char(Address >> 8), char(Address),
                     char(Type)};
  Record += Data;
  int Sum = 0;
  for (char Byte : Record)
    Sum += Byte;
  Record += char(-Sum);

  Out += ':';
  for (std::uint8_t Byte : Record)
    for (int Digit : {Byte >> 4, Byte & 15})
      Out += "0123456789ABCDEF"[Digit];
  Out += '\n';
}

std::string toIntelHex(const Image &Code) {
  constexpr int DataRecord = 0, EndRecord = 1, RecordSize = 16;
  std::string Out;
  for (const auto &[Address, Run] : Code)
    for (int At = 0; At < int(Run.size()); At += RecordSize)
      appendRecord(Out, DataRecord, Address + At, Run.substr(At, RecordSize));
  appendRecord(Out, EndRecord, 0, "");
  return Out;
}

std::optional<std::string> link(Assembler &Program, Z80Format Format) {
  if (Format == Z80Format::Com)
    return linkForCpm(Program);
  if (!Program.layOut(DefaultOrigin) || !Program.encode())
    return std::nullopt;
  const Image &Code = Program.image();
  if (Format == Z80Format::IntelHex)
    return toIntelHex(Code);
  return Code.empty() ? "" : flatten(Code, Code.begin()->first);
}

Diagnostics diagnose(std::string_view Text, std::string_view Name,
                     std::span<const Error> Errors) {
  Diagnostics All;
  LineIndex Index(Text);
  auto Add = [&](std::string_view Where, std::string Message, Severity Level) {
    All.push_back(Index.diagnose(Name, Where.data() - Text.data(), Where.size(),
                                 std::move(Message), Level));
  };
  for (const Error &E : Errors) {
    Add(E.Where, E.Message, Severity::Error);
    if (!E.Earlier.empty())
      Add(E.Earlier, "it was first defined here", Severity::Note);
  }
  return All;
}

} // namespace

Expected<Z80Symbol> metajit::parseZ80Symbol(std::string_view Definition) {
  try {
    Cursor Line(Definition);
    if (!Line.peek(1).is("="))
      throw Error{Definition,
                  "expected NAME=VALUE, found " + quote(Definition)};
    const Token &Name = Line.take();
    checkLabel(Name);
    Line.take();
    Expression Value = Expression::parse(Line);
    Line.expectEnd();
    std::int64_t Number =
        Value.evaluate([](std::string_view Used) -> std::int64_t {
          throw Error{Used, quote(Used) + " is not a number"};
        });
    return Z80Symbol{
        std::string(Name.Text),
        Value.within(Number, -MemorySize / 2, MemorySize - 1, "a word")};
  } catch (Error &E) {
    return Diagnostics{{Severity::Error, std::move(E.Message)}};
  }
}

Expected<std::string> metajit::assembleZ80(std::string_view Assembly,
                                           const Z80Options &Asked) {
  if (Assembly.starts_with(ByteOrderMark))
    Assembly.remove_prefix(ByteOrderMark.size());
  Assembler Program;
  for (const Z80Symbol &S : Asked.Symbols)
    Program.define(S.Name, S.Value);
  try {
    if (Program.parse(Assembly))
      if (std::optional<std::string> File = link(Program, Asked.Format))
        return std::move(*File);
  } catch (const Error &E) {
    return diagnose(Assembly, Asked.Name, {&E, 1});
  }
  return diagnose(Assembly, Asked.Name, Program.errors());
}
