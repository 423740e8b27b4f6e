//===- Compiling.cpp - A Grammar as an object file ------------------------===//

#include "API/Image.h"
#include "Support/LargeStack.h"
#include "Support/Text.h"
#include "metajit/System.h"

#include <algorithm>
#include <filesystem>

using namespace metajit;
using namespace metajit::detail;

/// All that runs, messages, completion and streams can ask for, apart from runs
/// that are observed.
static std::vector<transforms::Purpose> purposesOf(const GrammarImpl &G,
                                                   const ObjectOptions &How) {
  std::vector<transforms::Purpose> Runs;
  for (bool Output : {false, true}) {
    Runs.push_back({.Output = Output});
    if (How.Trees)
      for (bool Collapse : {false, true})
        Runs.push_back({.Output = Output, .Tree = true, .Collapse = Collapse});
  }

  std::vector<transforms::Purpose> All = Runs;
  All.push_back(GrammarImpl::Diagnosing);
  All.push_back({.TraceActions = true});
  if (How.Completion)
    All.push_back({.Complete = true});
  if (!How.Streams ||
      (G.Asked.Syntax != Notation::MetaS && G.Asked.Syntax != Notation::Peg))
    return All;
  Runs.push_back({.Exact = true});
  for (bool Search : {true, false})
    for (transforms::Purpose For : Runs) {
      For.Search = Search;
      For.Records = !Search;
      All.push_back(For);
    }
  return All;
}

/// \p Old as if it had been loaded in its own folder, so that an object holds
/// no path of the machine that has built it.
static Expected<Grammar> withoutFolder(const GrammarImpl &Old) {
  const std::filesystem::path Path = Old.From.Main->Name;
  Options Asked{.Use = Engine::Interpreter, .AllowUnbound = true};
  fixedPartsOf(Asked) = fixedPartsOf(Old.Asked);
  Asked.Resolver =
      [&](const std::string &Import) -> std::optional<std::string> {
    auto At =
        Old.From.Imports.find((Path.parent_path() / Import).lexically_normal());
    if (At == Old.From.Imports.end())
      return std::nullopt;
    return At->second->Text;
  };
  return GrammarImpl::load(std::move(Asked), [&] {
    return Origin{.Main = std::make_shared<Source>(
                      Source{Path.filename(), Old.From.Main->Text}),
                  .Amendments = Old.From.Amendments,
                  .IsExpression = Old.From.IsExpression};
  });
}

static bool isIdentifier(std::string_view Name) {
  return !Name.empty() && !isDigit(Name[0]) &&
         std::ranges::all_of(Name,
                             [](char C) { return isAlnum(C) || C == '_'; });
}

Expected<std::string> Grammar::compile(const ObjectOptions &How) const {
  auto Refuse = [](std::string Message, std::string File = {}) {
    return Diagnostics{{Severity::Error, std::move(Message), std::move(File)}};
  };
  if (!hasJit())
    return Refuse(
        "this build of metajit has no LLVM, so it cannot generate code");
  if (!isIdentifier(How.Name))
    return Refuse(
        "the name of a compiled grammar must be an identifier of C, and " +
        quote(How.Name) + " is not");
  // Their operations hold a LISP heap or parsing tables, and so have no
  // recipes.
  if (Impl->Asked.Syntax == Notation::LittleMeta ||
      Impl->Asked.Syntax == Notation::Lisp ||
      Impl->Asked.Syntax == Notation::Vinar)
    return Refuse(
        "a grammar in this notation cannot be compiled ahead of time; "
        "only .ms, .peg, .msm and .mic can",
        Impl->From.Main->Name);

  Expected<Grammar> Moved = withoutFolder(*Impl);
  if (!Moved)
    return Moved.error();
  std::string Object;
  try {
    runOnLargeStack([&] {
      GrammarImpl &G = *Moved->Impl;
      G.Loaded.reserveStack();
      Object = jit::makeObject(writeImage(G, purposesOf(G, How)), How);
    });
  } catch (const jit::Failure &Error) {
    return Refuse(Error.what());
  } catch (LoadError &Error) {
    return std::move(Error.Errors);
  }
  return Object;
}
