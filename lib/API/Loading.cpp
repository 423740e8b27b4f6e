//===- Loading.cpp - From text to a GrammarImpl ---------------------------===//

#include "API/GrammarImpl.h"
#include "API/Image.h"
#include "Frontend/Frontend.h"
#include "Frontend/MetaS/Common.h"
#include "Runtime/Machine.h"
#include "Support/Encoding.h"
#include "Support/File.h"
#include "Support/LargeStack.h"
#include "Support/Text.h"
#include "metajit/Observer.h"
#include "metajit/System.h"
#include "metajit/metajit_c.h"

#include <stdexcept>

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
  if (Path == frontend::metas::CommonName)
    return frontend::metas::commonText(Asked.Bytes);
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

static frontend::Recognizer recognize(ir::Module M) {
  struct Prepared {
    explicit Prepared(ir::Module Lowered) : P(std::move(Lowered)), Code(P) {}
    analysis::Program P;
    interp::Code Code;
    Machine Runner;
  };
  auto Made = std::make_shared<Prepared>(
      transforms::lower(M, transforms::finishLoading(M), {}));
  return [Made](std::string_view Text) {
    return Made->Runner
        .run({Made->P.Runtime,
              interp::Code::runRule,
              Made->P.M.Entry,
              &Made->Code,
              Text,
              Options(),
              RunOptions(),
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
  // A front end may follow one rule to the next before it makes any expression.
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
  // For the root of a tree that has none of its own.
  M.nodeName(M.StartName);
  return M;
}

GrammarImpl::GrammarImpl(Options Given, Origin Found)
    : Asked(std::move(Given)), From(std::move(Found)),
      Loaded(parse(Asked, From, Extra)), Shape(Loaded),
      Native(std::make_shared<JitContext>(Asked, jitSettings(Asked),
                                          From.Main->Name)),
      Passes{.Verifies = !environment("METAJIT_VERIFY").empty()} {
  Facts.emplace(transforms::finishLoading(Loaded));
  HasRules = true;
  enableLowering();
  Writes = Facts->ofRule(Loaded.Entry).Does & effect::Output;
  Schema = std::make_shared<TreeSchema>(Loaded, Shape, Asked.Kinds);
  Passes.disable(environment("METAJIT_DISABLE"));
}

// What has no stored program is interpreted, even where there is a JIT.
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

transforms::Purpose GrammarImpl::purposeOf(const RunOptions &Run) {
  if (Run.Watcher && !Lower)
    Run.Watcher->linkInterpreter(*this);
  return {.Output = Run.BuildOutput || !canRerun(),
          .Tree = Run.BuildTree,
          .Diagnose = !canRerun(),
          .Observe = Run.Watcher != nullptr,
          .Collapse = Run.BuildTree && Run.Collapse};
}

void GrammarImpl::readRules() {
  if (HasRules)
    return;
  Stored->readRules(Loaded, Asked);
  Facts.emplace(Loaded);
  HasRules = true;
}

const ir::Module &GrammarImpl::fullModule() {
  if (!HasRules) {
    std::lock_guard Lock(Making);
    runOnLargeStack([this] { readRules(); });
  }
  return Loaded;
}

const analysis::FactTable &GrammarImpl::facts() {
  fullModule();
  return *Facts;
}

ir::Module GrammarImpl::lower(transforms::Purpose For) const {
  Loaded.reserveStack();
  return transforms::lower(Loaded, *Facts, For, Passes);
}

void GrammarImpl::enableLowering() {
  Lower = [](GrammarImpl &G, transforms::Purpose For) {
    return std::make_shared<Executable>(G.lower(For), For, G.Native);
  };
}

void Observer::linkInterpreter(GrammarImpl &G) const { G.enableLowering(); }

void metajit_link_interpreter(void *G) {
  static_cast<GrammarImpl *>(G)->enableLowering();
}

std::shared_ptr<Executable> GrammarImpl::readOrLower(transforms::Purpose For) {
  bool IsStored = Stored && Stored->has(For);
  if (!IsStored || Image::hasProbes(For))
    readRules();
  if (IsStored)
    return std::make_shared<Executable>(Stored->readProgram(For, Asked), For,
                                        Native);
  if (!Lower)
    throw std::logic_error("the compiled grammar has no program for this run");
  return Lower.load()(*this, For);
}

Executable &GrammarImpl::makeExecutable(transforms::Purpose For) {
  std::unique_lock Lock(Making);
  if (Executable *Ready = Executables[For.index()].load())
    return *Ready;
  runOnLargeStack([&] { Owned.push_back(readOrLower(For)); });
  Executable &Made = *Owned.back();
  Executables[For.index()].store(&Made);
  Lock.unlock();
  Made.takeInheritance();
  return Made;
}

void GrammarImpl::catchUpWith(GrammarImpl &Older) {
  Native->inherit(*Older.Native);
  if (isCompiled() || Older.Asked.Syntax != Asked.Syntax)
    return;
  for (std::atomic<Executable *> &Each : Older.Executables) {
    const Executable *Used = Each.load();
    // The programs for messages and completion wait until they are needed.
    if (Used && !Used->For.Unoptimized && !Used->For.Complete &&
        !Used->For.TraceActions && Used->For.Diagnose != canRerun())
      executable(Used->For);
  }
}

Executable *GrammarImpl::unoptimized(transforms::Purpose For,
                                     std::size_t Size) {
  // A small grammar is optimised in no time. A large one stays on its draft for
  // an amount of input in proportion to what optimising it would cost.
  constexpr std::size_t BytesPerExpr = 4, PerRun = 64;
  if (Native->Use != Engine::Auto ||
      Loaded.numExprs() < Loaded.Sizes.MinUnoptimized ||
      Executables[For.index()].load())
    return nullptr;
  // A draft that is cut short is run again, which these would show.
  if (!canRerun() || For.Observe || For.Complete || Asked.Limit.MaxMemory ||
      (UnoptimizedBytes += Size + PerRun) > BytesPerExpr * Loaded.numExprs())
    return nullptr;
  For.Unoptimized = true;
  return &executable(For);
}

const analysis::Expectations &GrammarImpl::expectations() {
  std::call_once(HasExpecting, [this] {
    const analysis::FactTable &Table = facts();
    runOnLargeStack([&] {
      Loaded.reserveStack();
      Expecting.emplace(Loaded, Table);
    });
  });
  return *Expecting;
}
