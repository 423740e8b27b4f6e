//===- Lisp.cpp - The front end for files of LISP -------------------------===//
//
// A file of LISP is a grammar with one action. That evaluates the support
// package, then the file and its amendments, and then runs the translator that
// they have defined, if any.
//
// The files are read form by form during the run. They cannot be read
// beforehand, as a form such as (INVOKE 'ROOT) takes the text after it, which
// is no LISP.
//
//===----------------------------------------------------------------------===//

#include "Frontend/Lisp/Lisp.h"
#include "Classic/Lisp/Compiler.h"
#include "Frontend/Lisp/Package.h"
#include "Frontend/Lisp/TopLevel.h"
#include "IR/Builder.h"

using namespace metajit;
using namespace metajit::frontend;
using namespace metajit::frontend::lispfile;
using lisp::Object;

namespace {
/// Reads forms while a grammar loads.
class EarlyReader final : public lisp::Reader {
public:
  EarlyReader(lisp::Heap &Memory, const Source &File)
      : Reader(Memory, File.Text), File(File) {}

  /// The forms up to the end, or to the first that takes the text after it.
  Object readForms() {
    lisp::ListBuilder Forms(Memory);
    while (skipLayout()) {
      Object Form = read(/*AnySymbol=*/true);
      Forms.add(Form);
      if (mayTakeText(Form))
        break;
    }
    return Forms.finish();
  }

private:
  bool mayTakeText(Object Form) {
    for (std::vector<Object> Work{Form}; !Work.empty();) {
      Object Part = Work.back();
      Work.pop_back();
      if (takesText(Memory, Part))
        return true;
      if (Part.isPair())
        Work.insert(Work.end(), {Part.cdr(), Part.car()});
    }
    return false;
  }
  [[noreturn]] void fail(std::size_t At, std::string Message) override {
    auto Begin = static_cast<std::uint32_t>(At);
    throw LoadError({&File, Begin, Begin}, std::move(Message));
  }

  const Source &File;
};
} // namespace

/// Gives a PROGN of the forms in \p Text.
static Object readBuiltIn(lisp::Heap &Memory, const char *Text) {
  const Source File{"the support package", Text};
  EarlyReader In(Memory, File);
  lisp::ListBuilder Forms(Memory);
  while (In.skipLayout())
    Forms.add(In.read(/*AnySymbol=*/true));
  return Memory.cons(Object::symbol(lisp::sym::Progn), Forms.finish());
}

/// Compiles a form of the support package. Such forms have no source places, so
/// the notes of an error point into the user's own code.
static Object compileOwn(lisp::Heap &Memory, Object Form) {
  lisp::CompileContext Context{.Check = [](lisp::PlaceId, std::size_t) {},
                               .BindsBuiltins = true};
  return lisp::Compiler(Memory, Context, "the support package")
      .compileForm(Form);
}

void frontend::loadLisp(const Request &R, ir::Module &M) {
  std::vector<const Source *> Files{&R.Main};
  for (const Amendment &A : R.Amendments) {
    if (!A.Rule.empty())
      throw LoadError({}, "a file of LISP has no rules to add alternatives to");
    Files.push_back(A.Text.get());
  }

  auto Program = std::make_shared<lisp::Program>();
  lisp::Heap &Memory = Program->Constants;
  Program->define(primitives());
  Object Translator = readBuiltIn(Memory, MetaInMeta);
  lisp::SymbolId Holder = Memory.intern("META-IN-META").id();
  Memory.Symbols[Holder].Value = Translator;
  Object Begin = compileOwn(Memory, readBuiltIn(Memory, SupportPackage));
  Object Start =
      R.Asked.Start.empty() ? Object() : Memory.intern(R.Asked.Start);
  Object End = compileOwn(
      Memory,
      Memory.list({Memory.intern("META-MAIN"),
                   Memory.list({Object::symbol(lisp::sym::Quote), Start}),
                   Object::truth(R.Asked.Prefix)}));
  // This also finds a missing bracket before anything has run.
  for (const Source *File : Files)
    noteSpecialDefinitions(Memory, EarlyReader(Memory, *File).readForms());
  Memory.freeze();

  OperationRef Run =
      makeOperation("evaluate " + R.Main.Name,
                    {.Does = effect::Store | effect::Stateful | effect::Halts |
                             effect::Output | effect::Observable,
                     .Consumes = anything()},
                    [Program, Files, Begin,
                     End](Machine &Runner, const char *Pos, std::span<Value>) {
                      auto &E = Runner.extension<lisp::Evaluator>(*Program);
                      E.Pos = Pos;
                      E.perform(Begin);
                      for (const Source *File : Files)
                        evaluateFile(E, *File);
                      E.perform(End);
                      return E.Pos;
                    });
  M.KeepsFailedEffects = true;
  M.IsRepeatable = false;
  ir::Builder B(M);
  // It is the support package that asks a translator to take all of the input.
  B.setEntry("LISP", B.action(Run), /*Prefix=*/true);
}
