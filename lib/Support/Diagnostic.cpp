//===- Diagnostic.cpp - Printing a diagnostic -----------------------------===//

#include "metajit/Diagnostic.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

using namespace metajit;

std::string Diagnostic::format(bool Color) const {
  auto Paint = [Color](const char *Code, const std::string &Text) {
    return Color ? std::string("\033[") + Code + 'm' + Text + "\033[0m" : Text;
  };
  std::string Place = printable(File);
  if (Line)
    Place += ':' + std::to_string(Line) + ':' + std::to_string(Column);
  std::string Out = Place.empty() ? "" : Paint("1", Place + ": ");
  Out += Level == Severity::Error     ? Paint("1;31", "error: ")
         : Level == Severity::Warning ? Paint("1;35", "warning: ")
                                      : Paint("1;36", "note: ");
  Out += Paint("1", printable(Message)) + '\n';
  if (!Caret.empty())
    Out += printable(Excerpt) + '\n' + Paint("1;32", Caret) + '\n';
  return Out;
}

/// \p Text as a JSON string. A byte that is not UTF-8 becomes U+FFFD, and what
/// could steer a terminal is escaped.
static std::string jsonString(std::string_view Text) {
  std::string Out = "\"";
  while (!Text.empty()) {
    DecodedChar C = decodeUtf8(Text);
    if (!C.Valid)
      Out += "\\ufffd";
    else if (C.Value > '~' && C.Value <= 0xFFFF && isInvisible(C.Value))
      Out += "\\u" + codePointName(C.Value).substr(2);
    else
      appendJsonEscaped(Out, Text.substr(0, C.Size));
    Text.remove_prefix(C.Size);
  }
  return Out + '"';
}

std::string Diagnostic::json() const {
  static constexpr const char *Levels[] = {"error", "warning", "note"};
  static constexpr const char *Kinds[] = {
      "other",      "grammar",     "syntax",     "action",
      "encoding",   "depth-limit", "step-limit", "memory-limit",
      "time-limit", "size-limit",  "cancelled"};
  static_assert(std::size(Kinds) == std::size_t(DiagnosticKind::Cancelled) + 1);
  static constexpr const char *ItemKinds[] = {"literal", "token", "rule"};

  std::string Out = "{\"severity\":" + jsonString(Levels[int(Level)]);
  auto Add = [&Out](const char *Key, const std::string &Value) {
    Out += ',' + jsonString(Key) + ':' + Value;
  };
  Add("kind", jsonString(Kinds[int(Kind)]));
  Add("message", jsonString(Message));
  Add("file", jsonString(File));
  if (Line) {
    Add("line", std::to_string(Line));
    Add("column", std::to_string(Column));
    Add("offset", std::to_string(Offset));
    Add("length", std::to_string(Length));
  }
  if (Kind == DiagnosticKind::Syntax && Level == Severity::Error) {
    std::string Items;
    for (const ExpectedItem &Item : ExpectedItems)
      Items += (Items.empty() ? "{\"kind\":" : ",{\"kind\":") +
               jsonString(ItemKinds[Item.Kind]) +
               ",\"text\":" + jsonString(Item.Text) + '}';
    Add("found", jsonString(Found));
    Add("expected", '[' + Items + ']');
  }
  return Out + "}\n";
}
