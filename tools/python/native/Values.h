//===- Values.h - From trees to plain Python values -------------*- C++ -*-===//
//
// None of these recurses, so a tree may have any depth.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_PYTHON_NATIVE_VALUES_H
#define METAJIT_PYTHON_NATIVE_VALUES_H

#include "Node.h"

namespace metajit::python {

/// What writeFields() would write for \p Top, as dicts, lists and strs.
nb::object makeRecord(Node Top, Schema &Types);

/// A dict of the fields of \p Parent, whose values are its children.
nb::object makeFields(const NodeView &Parent);

/// Calls the function that \p Actions has for each node, from the leaves up,
/// and gives the value of \p Top.
nb::object transformTree(const NodeView &Top, nb::handle Actions);

} // namespace metajit::python

#endif
