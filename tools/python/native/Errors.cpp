//===- Errors.cpp - Diagnostics as Python objects -------------------------===//

#include "Errors.h"

using namespace metajit;
using namespace metajit::python;

nb::list python::toPython(const std::vector<ExpectedItem> &Items) {
  nb::list Made;
  for (const ExpectedItem &Item : Items)
    Made.append(call(
        Helpers.MakeExpected,
        {decode(Item.Spelling), nb::int_(int(Item.Kind)), decode(Item.Text)}));
  return Made;
}

nb::list python::toPython(const Diagnostics &All, std::string_view Name,
                          Offsets &Convert) {
  nb::list Made;
  for (const Diagnostic &D : All) {
    std::size_t Start = D.Offset, End = D.Offset + D.Length;
    if (D.Line && D.File == Name) {
      Start = Convert(Start);
      End = Convert(End);
    }
    Made.append(
        call(Helpers.MakeDiagnostic,
             {nb::int_(int(D.Level)), nb::int_(int(D.Kind)), decode(D.Message),
              decode(D.File), nb::int_(D.Line), nb::int_(D.Column),
              nb::int_(Start), nb::int_(End - Start), decode(D.Found),
              nb::tuple(toPython(D.ExpectedItems)), decode(D.Excerpt),
              decode(D.Caret)}));
  }
  return Made;
}

nb::object python::makeError(const Diagnostics &All, std::string_view Name,
                             Offsets &Convert, nb::handle Recovered) {
  nb::list Each = parkingAtExit([&] { return toPython(All, Name, Convert); });
  return call(Helpers.MakeError, {Each, Recovered});
}

void python::raiseError(nb::handle Error) {
  PyErr_SetObject(Error.type().ptr(), Error.ptr());
  throw nb::python_error();
}
