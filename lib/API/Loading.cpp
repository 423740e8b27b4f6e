//===- Loading.cpp - From text to a GrammarImpl ---------------------------===//
//
// Loading runs the front end, checks that the host has bound the functions that
// the grammar names, and works out the facts and the shape of trees. It makes
// no program yet, as that depends on what a run will ask for; see Programs.cpp.
// A compiled grammar takes all of this from the head of its image instead.
//
// Each step reports a bad grammar by throwing LoadError. GrammarImpl::make() is
// where that becomes the value that the caller sees.
//
//===----------------------------------------------------------------------===//

#include "API/GrammarImpl.h"
#include "API/Image.h"
#include "Frontend/Frontend.h"
#include "Runtime/Machine.h"
#include "Support/Encoding.h"
#include "Support/File.h"
#include "Support/LargeStack.h"
#include "Support/Text.h"
#include "metajit/System.h"

#include <cstdlib>

using namespace metajit;
using namespace metajit::detail;

std::shared_ptr<const Source> detail::makeSource(std::string Bytes,
                                                 std::string Name) {
  if (Bytes.size() > MaxGrammarBytes)
    throw LoadError(
        {{Severity::Error,
          "the grammar is larger than " +
              std::to_string(MaxGrammarBytes >> 20) + " MB, which is the limit",
          Name}});
  Expected<std::string> Text = decodeGrammar(std::move(Bytes), Name);
  if (!Text)
    throw LoadError(Text.error());
  return std::make_shared<Source>(Source{std::move(Name), *std::move(Text)});
}

static std::string readImport(const Options &Asked, const std::string &Path,
                              SourceRange Where) {
  if (frontend::isBuiltIn(Path))
    return frontend::builtInText(Asked.Bytes);
  std::string Cause = "there is no such grammar";
  std::optional<std::string> Bytes;
  if (Asked.Resolver)
    callHost([&] { Bytes = Asked.Resolver(Path); });
  else
    Bytes = readFile(Path, MaxGrammarBytes, Cause);
  if (!Bytes)
    throw LoadError(Where, "cannot import '" + Path + "': " + Cause);
  return std::move(*Bytes);
}

/// See frontend::Request::Recognize. \p M is run on the interpreter.
static frontend::Recognizer recognize(ir::Module M) {
  struct Prepared {
    explicit Prepared(ir::Module Lowered) : P(std::move(Lowered)), Code(P) {}
    analysis::Program P;
    interp::Code Code;
    Machine Runner;
    const Options Loaded = {};
    const RunOptions Asked = {};
  };
  // The texts are too short to repay any pass that only gains a constant
  // factor.
  auto Made = std::make_shared<Prepared>(
      transforms::lower(M, transforms::finishLoading(M), {},
                        transforms::Schedule::only("memoize")));
  return [Made](std::string_view Text) {
    return Made->Runner
        .run({Made->P.Runtime,
              interp::Code::runRule,
              Made->P.M.Entry,
              &Made->Code,
              Text,
              Made->Loaded,
              Made->Asked,
              {}})
        .Matched;
  };
}

static std::string_view environment(const char *Name) {
  const char *Value = std::getenv(Name);
  return Value ? Value : "";
}

static jit::Settings jitSettings(const Options &Asked) {
  return {std::string(environment("METAJIT_CPU")), Asked.CacheDirectory,
          !environment("METAJIT_PERF").empty(),
          !environment("METAJIT_GDB").empty()};
}

template <typename Function>
static void checkBound(const ir::HostUse &Use,
                       const std::map<std::string, Function> &Bound) {
  if (auto At = Bound.find(Use.Name); At != Bound.end() && At->second)
    return;
  std::vector<std::string> Known;
  for (const auto &Entry : Bound)
    if (Entry.second)
      Known.push_back(Entry.first);
  throw LoadError(Use.Range, std::string("the host program has bound no ") +
                                 (Use.IsTest ? "test" : "action") + " named " +
                                 quote(Use.Name) + didYouMean(Use.Name, Known));
}

static void checkHostUses(const ir::Module &M, const Options &Asked) {
  if (!Asked.AllowUnbound)
    for (const ir::HostUse &Use : M.HostUses)
      Use.IsTest ? checkBound(Use, Asked.Tests)
                 : checkBound(Use, Asked.Actions);
}

ir::Module GrammarImpl::parse(const Options &Asked, Origin &From,
                              frontend::Extras &Extra) {
  ir::Module M;
  M.Bytes = Asked.Bytes;
  M.Sizes = Thresholds::parse(environment("METAJIT_THRESHOLDS"));
  M.Sources = {From.Main};
  for (const frontend::Amendment &A : From.Amendments)
    M.Sources.push_back(A.Text);
  // A front end may recurse from rule to rule before it has made an expression,
  // so the stack has to be sized by the text.
  constexpr std::uint64_t StackPerByte = 128;
  std::uint64_t NumBytes = 0;
  for (const std::shared_ptr<const Source> &Each : M.Sources)
    reserveStack(StackPerByte * (NumBytes += Each->Text.size()));
  auto Import = [&](const std::string &Path,
                    SourceRange Where) -> const Source & {
    if (!From.Imports.contains(Path))
      From.Imports[Path] = makeSource(readImport(Asked, Path, Where), Path);
    reserveStack(StackPerByte * (NumBytes += From.Imports[Path]->Text.size()));
    return *M.Sources.emplace_back(From.Imports[Path]);
  };
  frontend::load(*Asked.Syntax,
                 {*From.Main, From.Amendments, Asked, Import, recognize, Extra,
                  From.IsExpression},
                 M);
  checkHostUses(M, Asked);
  // This names the root of a tree whose start rule makes no node.
  M.nodeName(M.StartName);
  return M;
}

GrammarImpl::GrammarImpl(Options Given, Origin Found)
    : Asked(std::move(Given)), From(std::move(Found)),
      Loaded(parse(Asked, From, Extra)), Shape(Loaded),
      Native(std::make_shared<JitContext>(Asked, jitSettings(Asked),
                                          From.Main->Name)),
      Passes{.Verifies = !environment("METAJIT_VERIFY").empty()} {
  if (Passes.Verifies)
    ir::verify(Loaded);
  Facts.emplace(transforms::finishLoading(Loaded));
  HasRules = true;
  enableLowering();
  Writes = Facts->ofRule(Loaded.Entry).Does & effect::Output;
  Schema = std::make_shared<TreeSchema>(Loaded, Shape, Asked.Kinds);
  Passes.disable(environment("METAJIT_DISABLE"));
}

// A purpose with no stored program is interpreted, even where there is a JIT.
GrammarImpl::GrammarImpl(Options Given, std::unique_ptr<Image> Opened)
    : Asked(Opened->complete(std::move(Given))), From(std::move(Opened->From)),
      Loaded(std::move(Opened->Outline)), Shape(std::move(Opened->Shape)),
      Writes(Opened->Writes),
      Schema(std::make_shared<TreeSchema>(Loaded, Shape, Asked.Kinds)),
      Native(std::make_shared<JitContext>(
          Options{.Use = Engine::Interpreter, .Log = Asked.Log},
          jit::Settings(), From.Main->Name)),
      Stored(std::move(Opened)) {
  checkHostUses(Loaded, Asked);
}

GrammarImpl::~GrammarImpl() { Native->stopLogging(); }

Expected<Grammar> GrammarImpl::load(Options Asked,
                                    const std::function<Origin()> &Find) {
  if (Asked.Use == Engine::Jit && !hasJit())
    return Diagnostics{{Severity::Error,
                        "this build of metajit has no JIT; choose the engine "
                        "'auto' or the interpreter"}};
  return make([&] {
    Origin From = Find();
    if (!Asked.Syntax)
      Asked.Syntax = Notation::MetaS;
    return std::make_shared<GrammarImpl>(std::move(Asked), std::move(From));
  });
}

Expected<Grammar> GrammarImpl::load(Options Asked,
                                    const metajit_compiled &Object) {
  return make([&] {
    auto Impl = std::make_shared<GrammarImpl>(std::move(Asked),
                                              std::make_unique<Image>(Object));
    if (Object.LinkInterpreter)
      Object.LinkInterpreter(Impl.get());
    return Impl;
  });
}

Expected<Grammar>
GrammarImpl::make(const std::function<std::shared_ptr<GrammarImpl>()> &Make) {
  auto Start = std::chrono::steady_clock::now();
  std::shared_ptr<GrammarImpl> Impl;
  try {
    runOnLargeStack([&] { Impl = Make(); });
  } catch (LoadError &Error) {
    for (Diagnostic &D : Error.Errors)
      D.Kind = DiagnosticKind::Grammar;
    return std::move(Error.Errors);
  }
  Impl->LoadTime = std::chrono::steady_clock::now() - Start;
  if (Impl->Asked.Log)
    Impl->Native->log(
        "loaded " + printable(Impl->From.Main->Name) + ": " +
        (Impl->isCompiled()
             ? "compiled ahead of time"
             : std::to_string(Impl->Loaded.Rules.size()) + " rules"));
  return Grammar(std::move(Impl));
}
