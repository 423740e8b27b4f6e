//===- TreePrinter.cpp - Parse trees as an outline or as JSON -------------===//

#include "TreePrinter.h"
#include "Console.h"

#include <array>
#include <charconv>
#include <cstring>

using namespace metajit;
using namespace metajit::cli;

namespace {
/// Gathers the many small parts of a tree's text, inline, for a Sink.
class Writer {
public:
  explicit Writer(Sink &Out) : Out(Out) {}

  void put(std::string_view Text) {
    if (Text.size() > Buffer.size() - Used) [[unlikely]] {
      finish();
      if (Text.size() > Buffer.size()) {
        Out.write(Text);
        return;
      }
    }
    std::memcpy(Buffer.data() + Used, Text.data(), Text.size());
    Used += Text.size();
  }

  void putNumber(std::size_t Number) {
    constexpr std::size_t MaxDigits = 20;
    if (Buffer.size() - Used < MaxDigits)
      finish();
    char *At = Buffer.data() + Used;
    Used += std::to_chars(At, At + MaxDigits, Number).ptr - At;
  }

  void finish() {
    Out.write({Buffer.data(), Used});
    Used = 0;
  }

private:
  Sink &Out;
  std::array<char, 16 << 10> Buffer;
  std::size_t Used = 0;
};
} // namespace

/// Gives \p Put the inside of a JSON string for \p Text, in parts. All control
/// characters are escaped, also those that JSON lets stand.
template <typename Function>
static void escape(std::string_view Text, bool Bytes, Function Put) {
  constexpr std::string_view Raw = "\"\\\n\r\t", Named = "\"\\nrt";
  constexpr std::string_view Hex = "0123456789abcdef";
  std::size_t Plain = 0;
  for (std::size_t I = 0; I < Text.size(); ++I) {
    auto C = static_cast<unsigned char>(Text[I]);
    if (C >= ' ' && C < 0x7F && C != '"' && C != '\\')
      continue;
    std::size_t Start = I;
    if (C >= 0x80 && !Bytes) {
      // In UTF-8, U+0080 to U+009F are C2 and then their own number.
      if (C != 0xC2 || I + 1 == Text.size() || (Text[I + 1] & 0xE0) != 0x80)
        continue;
      C = static_cast<unsigned char>(Text[++I]);
    }
    Put(Text.substr(Plain, Start - Plain));
    Plain = I + 1;
    std::size_t Name = Raw.find(static_cast<char>(C));
    std::array<char, 6> Escape{'\\', 'u', '0', '0', Hex[C >> 4], Hex[C & 15]};
    if (Name != std::string_view::npos)
      Escape[1] = Named[Name];
    Put({Escape.data(), Name == std::string_view::npos ? Escape.size() : 2});
  }
  Put(Text.substr(Plain));
}

static std::string showText(std::string_view Text) {
  std::string Escaped;
  escape(Text, /*Bytes=*/false,
         [&Escaped](std::string_view Part) { Escaped += Part; });
  return '"' + printable(Escaped) + '"';
}

std::string cli::excerpt(std::string_view Text) {
  constexpr std::size_t Longest = 32, LongestCharacter = 4;
  if (Text.size() < Longest + LongestCharacter)
    return showText(Text);
  std::size_t Cut = Longest;
  while (Cut > Longest - LongestCharacter && (Text[Cut] & 0xC0) == 0x80)
    --Cut;
  return showText(Text.substr(0, Cut)) + "...";
}

void cli::printOutline(const Tree &Parsed, Sink &Out) {
  Writer To(Out);
  std::size_t Depth = 0;
  Parsed.walk(
      [&](Node N) {
        To.put(indentation(Depth++));
        To.put(printable(N.name()));
        if (N.children().empty()) {
          To.put(" ");
          To.put(showText(N.text()));
        }
        To.put("\n");
        return true;
      },
      [&](Node) { --Depth; });
  To.finish();
}

void cli::printJson(const Tree &Parsed, bool Bytes, Sink &Out) {
  Writer To(Out);
  auto Put = [&To](std::string_view Part) { To.put(Part); };
  bool IsFirst = true;
  Parsed.walk(
      [&](Node N) {
        if (!IsFirst)
          To.put(",");
        IsFirst = true;
        To.put(R"({"rule":")");
        escape(N.name(), /*Bytes=*/false, Put);
        To.put(R"(","start":)");
        To.putNumber(N.start());
        To.put(R"(,"end":)");
        To.putNumber(N.end());
        if (N.isLeaf()) {
          To.put(R"(,"text":")");
          escape(N.text(), Bytes, Put);
        } else {
          To.put(R"(,"children":[)");
        }
        return true;
      },
      [&](Node N) {
        To.put({N.isLeaf() ? "\"}" : "]}", 2});
        IsFirst = false;
      });
  To.put("\n");
  To.finish();
}
