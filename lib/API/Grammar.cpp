//===- Grammar.cpp - All of a Grammar but running it ----------------------===//

#include "API/GrammarImpl.h"
#include "Analysis/Lint.h"
#include "Frontend/Frontend.h"
#include "Support/File.h"
#include "Support/LargeStack.h"
#include "metajit/System.h"

#include <algorithm>
#include <set>

using namespace metajit;
using namespace metajit::detail;

std::optional<Notation> metajit::notationFor(std::string_view Extension) {
  std::optional<Notation> Found = frontend::notationFor(Extension);
  return Found && frontend::has(*Found, frontend::IsGrammar) ? Found
                                                             : std::nullopt;
}

static std::optional<Notation> notationOfPath(std::string_view Path) {
  std::size_t Dot = Path.find_last_of("./");
  if (Dot == Path.npos || Path[Dot] == '/')
    return std::nullopt;
  return frontend::notationFor(Path.substr(Dot + 1));
}

Expected<Grammar> Grammar::fromFile(const std::string &Path, Options Asked) {
  std::string Cause;
  std::optional<std::string> Bytes = readFile(Path, MaxGrammarBytes, Cause);
  if (!Bytes)
    return Diagnostics{
        {Severity::Error, "cannot read the grammar: " + Cause, Path}};
  if (!Asked.Syntax)
    Asked.Syntax = notationOfPath(Path);
  if (!Asked.Syntax)
    return Diagnostics{{Severity::Error,
                        "the name of a grammar must end in " +
                            frontend::listExtensions(frontend::IsGrammar) +
                            ", unless its notation is given",
                        Path}};
  return GrammarImpl::load(std::move(Asked), [&] {
    return Origin{makeSource(std::move(*Bytes), Path)};
  });
}

Expected<Grammar> Grammar::fromText(std::string_view Text, Options Asked,
                                    const std::string &Name) {
  if (!Asked.Syntax)
    Asked.Syntax = notationOfPath(Name);
  return GrammarImpl::load(std::move(Asked), [&] {
    return Origin{
        makeSource(std::string(Text.substr(0, MaxGrammarBytes + 1)), Name)};
  });
}

Expected<Grammar> Grammar::fromExpression(std::string_view Text, Options Asked,
                                          const std::string &Name) {
  if (Asked.Syntax.value_or(Notation::MetaS) != Notation::MetaS)
    return Diagnostics{
        {Severity::Error, "an expression is always in META S (.ms)", Name}};
  return GrammarImpl::load(std::move(Asked), [&] {
    return Origin{.Main = makeSource(
                      std::string(Text.substr(0, MaxGrammarBytes + 1)), Name),
                  .IsExpression = true};
  });
}

Expected<Grammar> Grammar::fromCompiled(const metajit_compiled &Object,
                                        Options Asked) {
  return GrammarImpl::load(std::move(Asked), Object);
}

/// Loads a variation of \p Old, which can use the native code that they share.
static Expected<Grammar> derive(const GrammarImpl &Old, Options Asked,
                                const std::function<Origin()> &Find) {
  Expected<Grammar> Made = GrammarImpl::load(std::move(Asked), Find);
  if (Made)
    GrammarImpl::of(*Made).Native->inherit(*Old.Native);
  return Made;
}

static Expected<Grammar> amend(const GrammarImpl &Old, std::string_view Rule,
                               std::string_view Text, const char *Name) {
  return derive(Old, Old.Asked, [&] {
    Origin From = Old.From;
    From.Amendments.push_back(
        {std::string(Rule), makeSource(std::string(Text), Name)});
    return From;
  });
}

Expected<Grammar> Grammar::withRules(std::string_view Definitions) const {
  return withRules(Definitions, "<rules>");
}

Expected<Grammar> Grammar::withRules(std::string_view Definitions,
                                     const std::string &Name) const {
  return amend(*Impl, {}, Definitions, Name.c_str());
}

Expected<Grammar> Grammar::withAlternative(std::string_view Rule,
                                           std::string_view Expression) const {
  if (Rule.empty())
    return Diagnostics{{Severity::Error, "the name of the rule is empty"}};
  return amend(*Impl, Rule, Expression, "<alternative>");
}

Expected<Grammar> Grammar::withStart(std::string_view Rule) const {
  Options Asked = Impl->Asked;
  Asked.Start = Rule;
  return derive(*Impl, std::move(Asked), [this] { return Impl->From; });
}

void Grammar::prepare(const RunOptions &Run) const {
  Impl->prepare(Run, /*ForEdits=*/false);
}

Diagnostics Grammar::warnings() const {
  Diagnostics All = loadWarnings();
  auto Add = [&All](const Diagnostics &Some) {
    All.insert(All.end(), Some.begin(), Some.end());
  };
  runOnLargeStack([&] {
    // Left recursion has been rewritten since, so the rules are read again.
    Origin From = Impl->From;
    frontend::Extras Extra;
    ir::Module Written = GrammarImpl::parse(Impl->Asked, From, Extra);
    if (Extra.Lint)
      Add(Extra.Lint());
    if (Written.IsGenerated)
      return;
    Add(analysis::lint(Written, Extra.KeywordAdvice));
    Add(transforms::warnOfRetries(Impl->fullModule(), Impl->facts()));
  });
  for (Diagnostic &D : All)
    D.Kind = DiagnosticKind::Grammar;
  return All;
}

const Diagnostics &Grammar::loadWarnings() const {
  return Impl->Loaded.Warnings;
}

Expected<std::string> Grammar::listing(Listing Form,
                                       const RunOptions &Run) const {
  if (Form == Listing::Table && !Impl->Extra.Table)
    return Diagnostics{{Severity::Error,
                        "only paired grammars (.sdt) have a table",
                        Impl->From.Main->Name}};
  if ((Form == Listing::LLVM || Form == Listing::Assembly) && !hasJit())
    return Diagnostics{{Severity::Error, "this build of metajit has no LLVM, "
                                         "so it cannot generate code"}};
  // The programs of a compiled grammar have no rules to show.
  if (Impl->isCompiled()) {
    Options Asked = Impl->Asked;
    Asked.Use = Engine::Auto;
    Expected<Grammar> Again =
        GrammarImpl::load(std::move(Asked), [this] { return Impl->From; });
    return Again ? Again->listing(Form, Run) : Again.error();
  }
  std::string Text;
  runOnLargeStack([&] {
    Impl->Loaded.reserveStack();
    Text = Form == Listing::Table
               ? Impl->Extra.Table()
               : Impl->executable(Impl->purposeOf(Run)).listing(Form);
  });
  return Text;
}

const Options &Grammar::options() const { return Impl->Asked; }

std::vector<std::string> Grammar::names() const {
  const std::vector<std::string> &Nodes = Impl->Loaded.nodeNames();
  std::set<std::string> Names(Nodes.begin(), Nodes.end());
  for (const ir::Rule &R : Impl->fullModule().Rules)
    if (R.IsSource)
      Names.emplace(R.Name);
  return {Names.begin(), Names.end()};
}

std::vector<std::string> Grammar::files() const {
  std::vector<std::string> Names{Impl->From.Main->Name};
  for (const auto &[Path, Text] : Impl->From.Imports)
    if (!frontend::isBuiltIn(Path))
      Names.push_back(Path);
  return Names;
}

Statistics Grammar::statistics() const {
  Statistics Costs = Impl->Native->statistics();
  Costs.LoadTime = Impl->LoadTime;
  return Costs;
}
