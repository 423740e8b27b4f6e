//===- Diagnostic.cpp - Printing a diagnostic -----------------------------===//

#include "metajit/Diagnostic.h"
#include "Support/Text.h"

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
