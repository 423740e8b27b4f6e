//===- Json.cpp - Trees and fields as JSON --------------------------------===//
//
// A tree's JSON is many times as long as its input, and is mostly keys and
// offsets. So the keys and the name of each type of node are joined once for
// the grammar, and an offset, which is near the one before it, reuses the
// digits of that one but for the last four.
//
//===----------------------------------------------------------------------===//

#include "metajit/Json.h"
#include "API/TreeData.h"
#include "Support/Text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <vector>

using namespace metajit;
using namespace metajit::detail;

namespace {
/// Gathers many small parts in a buffer of a fixed size.
class JsonWriter {
public:
  JsonWriter(const TextSink &Write, bool Bytes) : Write(Write), Bytes(Bytes) {}

  void put(std::string_view Text) {
    if (Text.size() > Buffer.size()) [[unlikely]] {
      flush();
      return Write(Text);
    }
    std::memcpy(room(Text.size()), Text.data(), Text.size());
    Used += Text.size();
  }
  void putOffset(std::size_t Offset);
  void putString(std::string_view Text);
  void flush() {
    Write({Buffer.data(), Used});
    Used = 0;
  }

private:
  char *room(std::size_t Size) {
    if (Buffer.size() - Used < Size) [[unlikely]]
      flush();
    return Buffer.data() + Used;
  }
  std::size_t putSpecial(std::string_view Text);

  const TextSink &Write;
  bool Bytes;
  std::size_t Used = 0;
  /// All but the last four digits of the latest offset, and their text.
  std::size_t High = 0, HighSize = 0;
  std::array<char, 16> HighDigits{};
  std::array<char, 16 << 10> Buffer;
};

/// A node whose object is being written.
struct OpenRecord {
  Node Record;
  /// How many of its fields have been begun.
  std::size_t Begun = 0;
  /// What is left of the last of those.
  Node::Iterator Next = {}, End = {};
};
} // namespace

static constexpr auto DigitPairs = [] {
  std::array<std::array<char, 2>, 100> Pairs{};
  for (int I = 0; I < 100; ++I)
    Pairs[I] = {static_cast<char>('0' + I / 10),
                static_cast<char>('0' + I % 10)};
  return Pairs;
}();

inline void JsonWriter::putOffset(std::size_t Offset) {
  char *At = room(HighDigits.size() + 4);
  if (Offset < 10000) {
    Used += std::to_chars(At, At + 4, Offset).ptr - At;
    return;
  }
  if (Offset / 10000 != High) {
    High = Offset / 10000;
    char *Digits = HighDigits.data();
    HighSize =
        std::to_chars(Digits, Digits + HighDigits.size(), High).ptr - Digits;
  }
  std::size_t Low = Offset % 10000, Size = HighSize;
  std::memcpy(At, HighDigits.data(), HighDigits.size());
  std::memcpy(At + Size, DigitPairs[Low / 100].data(), 2);
  std::memcpy(At + Size + 2, DigitPairs[Low % 100].data(), 2);
  Used += Size + 4;
}

/// The bytes that may need an escape: in UTF-8, and where each is a character.
/// In UTF-8, the controls U+0080 to U+009F are C2 and then their own number.
static constexpr auto MayNeedEscape = [] {
  std::array<std::array<bool, 256>, 2> Tables{};
  for (int C = 0; C < 256; ++C) {
    bool InBoth = needsJsonEscape(char(C)) || C == 0x7F || C == 0xC2;
    Tables[0][C] = InBoth;
    Tables[1][C] = InBoth || C > 0x7F;
  }
  return Tables;
}();

/// Writes the character that starts \p Text, and returns its size.
std::size_t JsonWriter::putSpecial(std::string_view Text) {
  bool IsWide = !Bytes && Text[0] == '\xC2';
  if (IsWide && (Text.size() == 1 || (Text[1] & 0xE0) != 0x80)) {
    put("\xC2");
    return 1;
  }
  put(JsonEscape(Text[IsWide], "\"\\\n\r\t").text());
  return 1 + IsWide;
}

inline void JsonWriter::putString(std::string_view Text) {
  constexpr std::size_t MaxRun = 1024;
  const std::array<bool, 256> &IsSpecial = MayNeedEscape[Bytes];
  put("\"");
  while (!Text.empty()) {
    std::size_t Size = std::min(Text.size(), MaxRun), Plain = 0;
    for (char *At = room(Size);
         Plain < Size && !IsSpecial[static_cast<unsigned char>(Text[Plain])];
         ++Plain)
      At[Plain] = Text[Plain];
    Used += Plain;
    Text.remove_prefix(Plain);
    if (Plain < Size)
      Text.remove_prefix(putSpecial(Text));
  }
  put("\"");
}

std::string metajit::toJsonString(std::string_view Text) {
  std::string Quoted;
  TextSink Append = [&Quoted](std::string_view Part) { Quoted += Part; };
  JsonWriter To(Append, /*Bytes=*/false);
  To.putString(Text);
  To.flush();
  return Quoted;
}

static const std::vector<std::string> &jsonHeads(const TreeSchema &Schema) {
  std::call_once(Schema.HasJsonHeads, [&Schema] {
    std::vector<std::string> Heads;
    for (const std::string &Name : Schema.Nodes->names())
      Heads.push_back(R"(,{"rule":)" + toJsonString(Name));
    Schema.JsonHeads = std::move(Heads);
  });
  return Schema.JsonHeads;
}

/// Writes the object of \p Top, all but its closing brace.
static void putNodes(JsonWriter &To, Node Top,
                     const std::vector<std::string> &Heads) {
  bool IsFirst = true;
  Top.walk(
      [&](Node N) {
        std::uint32_t Tag = NodeAccess::entry(N).Tag;
        std::string_view Head = Heads[Tag & TreeEntry::NameMask];
        Head.remove_prefix(IsFirst);
        To.put(Head);
        if (Tag & TreeEntry::FieldMask) {
          To.put(R"(,"field":)");
          To.putString(N.field());
        }
        To.put(R"(,"start":)");
        To.putOffset(N.start());
        To.put(R"(,"end":)");
        To.putOffset(N.end());
        IsFirst = true;
        if (!N.isLeaf())
          return To.put(R"(,"children":[)");
        To.put(R"(,"text":)");
        To.putString(N.text());
      },
      [&](Node N) {
        if (!N.isLeaf())
          To.put("]");
        if (N != Top)
          To.put("}");
        IsFirst = false;
      });
}

void metajit::writeJson(Node Top, const TextSink &Write) {
  const TreeData &Data = NodeAccess::tree(Top);
  const std::vector<std::string> &Heads = jsonHeads(*Data.Schema);
  JsonWriter To(Write, Data.Schema->Bytes);
  putNodes(To, Top, Heads);
  bool IsRoot = !NodeAccess::index(Top) && !NodeAccess::isComment(Top);
  if (IsRoot && Data.Schema->HasComments) {
    To.put(R"(,"comments":[)");
    for (std::uint32_t I = 0; I < Data.CommentView.Size; ++I) {
      putNodes(To, NodeAccess::comment(Data, I), Heads);
      To.put(I + 1 < Data.CommentView.Size ? "}," : "}");
    }
    To.put("]");
  }
  To.put("}");
  To.flush();
}

/// Writes what comes before the next value of \p Open, and returns the node of
/// that value. If there is none, it writes the rest of the object.
static std::optional<Node> putUpToValue(JsonWriter &To, OpenRecord &Open) {
  if (Open.Next != Open.End) {
    To.put(",");
    return *Open.Next++;
  }
  std::span<const FieldInfo> Fields = Open.Record.fields();
  for (;;) {
    if (Open.Begun && Fields[Open.Begun - 1].IsList)
      To.put("]");
    if (Open.Begun == Fields.size()) {
      To.put("}");
      return std::nullopt;
    }
    To.put(Open.Begun ? "," : "{");
    const FieldInfo &Field = Fields[Open.Begun++];
    To.putString(Field.Name);
    Node::Range Children = Open.Record.children(Field.Name);
    To.put(Field.IsList ? ":[" : Children.empty() ? ":null" : ":");
    Open.Next = Children.begin();
    Open.End = Children.end();
    if (!Children.empty())
      return *Open.Next++;
  }
}

void metajit::writeFields(Node Top, const TextSink &Write) {
  JsonWriter To(Write, NodeAccess::tree(Top).Schema->Bytes);
  std::vector<OpenRecord> Open;
  for (std::optional<Node> Next = Top;;) {
    if (!Next)
      Open.pop_back();
    else if (Next->fields().empty())
      To.putString(Next->text());
    else
      Open.push_back({*Next});
    if (Open.empty())
      break;
    Next = putUpToValue(To, Open.back());
  }
  To.flush();
}
