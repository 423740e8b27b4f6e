//===- ObjectFile.cpp - What --emit=object writes -------------------------===//

#include "Run/ObjectFile.h"
#include "IO/Failure.h"
#include "IO/Output.h"

#include <cctype>
#include <filesystem>
#include <optional>

using namespace metajit;
using namespace metajit::cli;

/// The name of the grammar's file, made into an identifier as CMake does it.
static std::string defaultName(const Settings &Asked) {
  if (Asked.Expression)
    return "expression";
  std::string Name = std::filesystem::path(Asked.GrammarPath).stem();
  for (char &C : Name)
    if (C & 0x80 || !std::isalnum(C))
      C = '_';
  return Name.empty() || std::isdigit(Name[0]) ? '_' + Name : Name;
}

/// \p Path as one word of a depfile, escaped as GCC does it.
static std::string forMake(const std::string &Path) {
  if (Path.find_first_of("\t\n\r") != Path.npos || Path.ends_with('\\'))
    throw Failure("a depfile cannot name " + inQuotes(Path));
  std::string Word;
  std::size_t Backslashes = 0;
  for (char C : Path) {
    if (C == ' ')
      Word.append(Backslashes + 1, '\\');
    else if (C == '#' || C == '$')
      Word += C == '#' ? '\\' : '$';
    Word += C;
    Backslashes = C == '\\' ? Backslashes + 1 : 0;
  }
  return Word;
}

static std::string dependencies(const Settings &Asked, const Grammar &G) {
  std::vector<std::string> Files = G.files();
  std::string Rule = forMake(Asked.OutputPath) + ':';
  // An expression is in no file.
  for (std::size_t I = Asked.Expression ? 1 : 0; I < Files.size(); ++I)
    Rule += ' ' + forMake(Files[I]);
  return Rule + '\n';
}

void cli::writeObject(const Settings &Asked, const Grammar &G) {
  Output Out(Asked.OutputPath);
  if (Out.isTerminal())
    throw Failure(
        "an object file is not written to a terminal; name a file with -o");
  std::optional<Output> Depfile;
  if (!Asked.DepfilePath.empty())
    Depfile.emplace(Asked.DepfilePath).write(dependencies(Asked, G));

  ObjectOptions How = Asked.Object;
  if (How.Name.empty())
    How.Name = defaultName(Asked);
  Expected<std::string> Object = G.compile(How);
  if (!Object)
    throw Failure(Object.error());
  Out.write(*Object);
  // An object that looks up to date must never have a stale list.
  if (Depfile)
    Depfile->commit();
  Out.commit();
}
