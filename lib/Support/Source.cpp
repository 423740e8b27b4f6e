//===- Source.cpp - Grammar text, and places in it ------------------------===//

#include "Support/Source.h"
#include "Support/LineIndex.h"

using namespace metajit;

std::string_view SourceRange::text() const {
  return File ? std::string_view(File->Text).substr(Begin, End - Begin) : "";
}

Diagnostic SourceRange::diagnose(std::string Message, Severity Level) const {
  Diagnostic D = File ? LineIndex(File->Text)
                            .diagnose(File->Name, Begin, End - Begin,
                                      std::move(Message), Level)
                      : Diagnostic{Level, std::move(Message)};
  D.Kind = DiagnosticKind::Grammar;
  return D;
}
