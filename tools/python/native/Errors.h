//===- Errors.h - Diagnostics as Python objects -----------------*- C++ -*-===//

#ifndef METAJIT_PYTHON_NATIVE_ERRORS_H
#define METAJIT_PYTHON_NATIVE_ERRORS_H

#include "Text.h"
#include "metajit/Diagnostic.h"

#include <string_view>
#include <vector>

namespace metajit::python {

nb::list toPython(const std::vector<ExpectedItem> &Items);

/// The offsets of those that are about the input \p Name go through \p Convert.
nb::list toPython(const Diagnostics &All, std::string_view Name,
                  Offsets &Convert);

/// The exception that stands for these diagnostics. \p Recovered is the root of
/// the tree that a rejected input has all the same.
nb::object makeError(const Diagnostics &All, std::string_view Name,
                     Offsets &Convert, nb::handle Recovered = nb::none());

[[noreturn]] void raiseError(nb::handle Error);

} // namespace metajit::python

#endif
