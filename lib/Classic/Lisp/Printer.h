//===- Printer.h - From objects to text -------------------------*- C++ -*-===//

#ifndef METAJIT_CLASSIC_LISP_PRINTER_H
#define METAJIT_CLASSIC_LISP_PRINTER_H

#include "Classic/Lisp/Heap.h"

#include <functional>

namespace metajit::lisp {

enum class Style {
  /// As PRIN1: with the quotes and escapes that let READ take it back.
  Readable,
  /// As PRIN2: with neither.
  Plain
};

/// Gives the text of \p What to \p Sink in pieces, until that returns false.
void print(const Heap &Memory, Object What, Style How,
           const std::function<bool(std::string_view)> &Sink);

/// The text of \p What for a message, cut short after \p MaxBytes.
std::string show(const Heap &Memory, Object What, Style How = Style::Readable,
                 std::size_t MaxBytes = 200);

/// The text of the message of an error. A list loses its brackets.
std::string showMessage(const Heap &Memory, Object Message);

} // namespace metajit::lisp

#endif
