//===- Module.cpp - The extension module metajit._native ------------------===//
//
// A client of the library's public headers, and of nothing else in it. What
// need not be quick is written in Python, in ../metajit.
//
//===----------------------------------------------------------------------===//

#include "Program.h"

using namespace metajit;
using namespace metajit::python;

static nb::handle importHelper(const char *Module, const char *Name) {
  return nb::object(nb::module_::import_(Module).attr(Name)).release();
}

// NOLINTNEXTLINE(readability-identifier-naming)
NB_MODULE(_native, Module) {
  // Daemon threads still hold objects at exit, which is no leak.
  nb::set_leak_warnings(false);
  Helpers = {.ReadWhole = importHelper("metajit._sources", "read_whole"),
             .MakeExpected = importHelper("metajit._errors", "make_expected"),
             .MakeDiagnostic =
                 importHelper("metajit._errors", "make_diagnostic"),
             .MakeError = importHelper("metajit._errors", "make_error"),
             .FindAction = importHelper("metajit._trees", "find_action"),
             .DescribeNode = importHelper("metajit._trees", "describe_node"),
             .DrawTree = importHelper("metajit._trees", "draw_tree")};
  Module.attr("version") = decode(version());
  Module.def("printable", [](nb::handle Text) {
    return decode(printable(encodeName(Text)));
  });
  bindNode(Module);
  bindProgram(Module);
  bindReaders(Module);
}
