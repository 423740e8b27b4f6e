//===- TopLevel.cpp - Reading and evaluating forms in turn ----------------===//

#include "Frontend/Lisp/TopLevel.h"

using namespace metajit;
using namespace metajit::frontend;
using lisp::Evaluator;
using lisp::Object;

bool lispfile::takesText(const lisp::Heap &Memory, Object Form) {
  if (!Form.isPair() || !Form.car().isSymbol())
    return false;
  std::string_view Name = Memory.name(Form.car());
  return Name == "INVOKE" || Name == "META";
}

std::string lispfile::showReport(const lisp::Heap &Memory, Object Message) {
  return "***** " + show(Memory, Message, lisp::Style::Plain, SIZE_MAX - 1);
}

static Object evaluateTopLevel(Evaluator &E, Object Form) {
  return E.call(E.compile(Form, "a form of the file"), 0);
}

void lispfile::evaluateFile(Evaluator &E, const Source &File) {
  lisp::Channel From(E, File);
  SourceRange Where;
  std::optional<lisp::Error> Caught = E.catchError([&] {
    for (E.TopLevel = &From; From.skipLayout();) {
      Where = From.place();
      evaluateTopLevel(E, From.readForm());
    }
    E.TopLevel = nullptr;
  });
  if (!Caught)
    return;

  // The error stands where the file was being read, or else at the innermost
  // form. With no message of its own, the run shows only these.
  Diagnostics &Shown = Caught->Notes;
  if (Caught->InFile.File || Shown.empty())
    Shown.insert(Shown.begin(),
                 (Caught->InFile.File ? Caught->InFile : Where).diagnose(""));
  Shown.front().Level = Severity::Error;
  Shown.front().Message = Caught->describe();
  E.M.fail(E.Pos, "", std::move(Shown));
}

static void printAtPrompt(Evaluator &E, const lisp::Error &Caught) {
  if (!Caught.IsSyntactic)
    return writeOwnLine(E, "***** " + printable(Caught.describe()));
  // The report's message comes first, and then what was expected.
  std::string Report = lispfile::showReport(E.Memory, Caught.Message);
  std::string Reason = Caught.Text.substr(0, Caught.Text.rfind(": " + Report));
  writeOwnLine(E, printable(Report));
  writeOwnLine(E, "      " + Reason);
}

static void dropRestOfLine(lisp::Channel &From) {
  for (std::string_view Next = " "; !Next.empty() && Next != "\n";)
    Next = From.take();
}

void lispfile::runPrompt(Evaluator &E) {
  lisp::Channel *Outer = std::exchange(E.TopLevel, &E.Console);
  while (E.Console.skipLayout()) {
    bool IsRead = false;
    std::optional<lisp::Error> Caught = E.catchError([&] {
      Object Form = E.Console.readForm();
      IsRead = true;
      // As in the report, these two print no value.
      bool IsQuiet = takesText(E.Memory, Form);
      Object Value = evaluateTopLevel(E, Form);
      if (IsQuiet)
        return;
      if (E.M.Out.column())
        E.M.Out.write("\n");
      E.Stack.push(Value);
      E.call(Object::of(&lisp::Print), 1);
    });
    if (!Caught)
      continue;
    printAtPrompt(E, *Caught);
    if (!IsRead || Caught->IsSyntactic)
      dropRestOfLine(E.Console);
  }
  E.TopLevel = Outer;
}
