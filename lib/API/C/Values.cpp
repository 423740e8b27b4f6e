//===- Values.cpp - Text, lists and errors for C --------------------------===//

#include "API/C/Bridge.h"
#include "Support/LargeStack.h"
#include "metajit/System.h"

using namespace metajit;
using namespace metajit::c;

void c::fail(std::string Message) {
  throw Failure{{{.Message = std::move(Message)}}};
}

void c::proceed(bool Succeeded) {
  if (!Succeeded)
    fail("a callback reported a failure");
}

bool c::isYes(metajit_answer Answer) {
  proceed(Answer != METAJIT_ABORT);
  return Answer != METAJIT_NO;
}

static Diagnostics describeCaught() noexcept try {
  try {
    throw;
  } catch (Failure &Known) {
    return std::move(Known.Errors);
  } catch (const std::bad_alloc &) {
    return {{.Message = "out of memory"}};
  } catch (const std::exception &Other) {
    return {{.Message = Other.what()}};
  } catch (...) {
    return {{.Message = "a callback threw an exception"}};
  }
} catch (...) {
  return {};
}

Diagnostics c::describeException() {
  if (isThreadEnding())
    throw;
  return describeCaught();
}

void c::reportException(metajit_diagnostics **Errors) {
  Diagnostics Described = describeException();
  if (Errors)
    *Errors = wrap(new (std::nothrow) Diagnostics(std::move(Described)));
}

// The view is of a string literal, so a NUL follows it.
const char *metajit_version() { return version().data(); }

bool metajit_has_jit() { return hasJit(); }

metajit_text metajit_string(const char *String) {
  return text(String ? String : "");
}

metajit_text metajit_buffer_text(const metajit_buffer *Buffer) {
  return text(*unwrap(Buffer));
}

bool metajit_buffer_append(metajit_buffer *Buffer, metajit_text Text) {
  return catchAll([&] { *unwrap(Buffer) += unwrap(Text); });
}

void metajit_buffer_free(metajit_buffer *Buffer) { delete unwrap(Buffer); }

metajit_buffer *metajit_printable(metajit_text Text) {
  return catchAll([&] { return own(printable(unwrap(Text))); });
}

size_t metajit_names_count(const metajit_names *Names) {
  return unwrap(Names)->size();
}

const char *metajit_names_at(const metajit_names *Names, size_t Index) {
  const auto &All = *unwrap(Names);
  return Index < All.size() ? All[Index].c_str() : nullptr;
}

void metajit_names_free(metajit_names *Names) { delete unwrap(Names); }

size_t metajit_diagnostics_count(const metajit_diagnostics *List) {
  return List ? unwrap(List)->size() : 0;
}

bool metajit_diagnostics_at(const metajit_diagnostics *List, size_t Index,
                            metajit_diagnostic *Out) {
  static_assert(METAJIT_NOTE == int(Severity::Note));
  if (Index >= metajit_diagnostics_count(List))
    return false;
  const Diagnostic &D = (*unwrap(List))[Index];
  *Out = {.severity = metajit_severity(D.Level),
          .message = D.Message.c_str(),
          .file = D.File.c_str(),
          .line = D.Line,
          .column = D.Column,
          .offset = D.Offset,
          .length = D.Length,
          .excerpt = D.Excerpt.c_str(),
          .caret = D.Caret.c_str()};
  return true;
}

metajit_buffer *metajit_diagnostics_format(const metajit_diagnostics *List,
                                           bool Color) {
  return catchAll([&] {
    std::string All;
    if (List)
      for (const Diagnostic &D : *unwrap(List))
        All += D.format(Color);
    return own(std::move(All));
  });
}

void metajit_diagnostics_free(metajit_diagnostics *List) {
  delete unwrap(List);
}
