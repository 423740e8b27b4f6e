//===- Compiling.cpp - A Grammar as an object file ------------------------===//
//
// The host that loads the object may ask for any kind of run, and may have no
// LLVM. So every purpose that it could ask for is lowered here. ImageWriter.cpp
// stores what the programs need as data, and JIT/Object.cpp compiles them.
//
//===----------------------------------------------------------------------===//

#include "API/Image.h"
#include "Frontend/Frontend.h"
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
  if (!How.Streams || !frontend::has(*G.Asked.Syntax, frontend::CanStream))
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

/// \p Old as if it had been loaded from within \p Folder, by the path \p Name.
static Expected<Grammar> loadWithin(const GrammarImpl &Old,
                                    const std::filesystem::path &Folder,
                                    const std::filesystem::path &Name) {
  Options Asked{.Use = Engine::Interpreter, .AllowUnbound = true};
  fixedPartsOf(Asked) = fixedPartsOf(Old.Asked);
  Asked.Resolver =
      [&](const std::string &Import) -> std::optional<std::string> {
    auto At = Old.From.Imports.find((Folder / Import).lexically_normal());
    if (At == Old.From.Imports.end())
      return std::nullopt;
    return At->second->Text;
  };
  return GrammarImpl::load(std::move(Asked), [&] {
    return Origin{
        .Main = std::make_shared<Source>(Source{Name, Old.From.Main->Text}),
        .Amendments = Old.From.Amendments,
        .IsExpression = Old.From.IsExpression};
  });
}

/// \p Old with as few folders in its path as will do, so that an object does
/// not depend on where it was built.
///
/// That is usually none. But a file is known by its path. If `g/main.ms`
/// imports `item.ms`, and something else imports it as `../g/item.ms`, then the
/// two are the same only as long as the name has its `g/`. Without that the
/// file would be read twice, and would undo what was added to its rules in
/// between.
static Expected<Grammar> withoutFolder(const GrammarImpl &Old) {
  const std::filesystem::path Path =
      std::filesystem::path(Old.From.Main->Name).lexically_normal();
  for (std::filesystem::path Folder = Path.parent_path(); !Folder.empty();
       Folder = Folder.parent_path()) {
    Expected<Grammar> Moved =
        loadWithin(Old, Folder, Path.lexically_relative(Folder));
    if (Moved &&
        GrammarImpl::of(*Moved).From.Imports.size() == Old.From.Imports.size())
      return Moved;
    if (!Folder.has_relative_path())
      break;
  }
  return loadWithin(Old, {}, Path);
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
  if (!frontend::has(*Impl->Asked.Syntax, frontend::CanCompile))
    return Refuse("only a grammar in " +
                      frontend::listExtensions(frontend::CanCompile) +
                      " can be compiled ahead of time",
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
