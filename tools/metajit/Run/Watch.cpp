//===- Watch.cpp - Running again when a file changes ----------------------===//
//
// Paths are polled. For a handful of files that costs next to nothing, and it
// sees what notifications miss: a save by renaming, a link that is pointed
// elsewhere, a folder made later, a network or container mount.
//
//===----------------------------------------------------------------------===//

#include "Run/Watch.h"
#include "IO/Console.h"
#include "IO/Input.h"
#include "Run/Driver.h"
#include "SystemErrors.h"

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <map>
#include <sys/stat.h>
#include <thread>
#include <unistd.h>
#include <utility>

using namespace metajit;
using namespace metajit::cli;
using namespace std::chrono_literals;
namespace fs = std::filesystem;

namespace {
/// Differs after any change to a file. All zeros where there is no file.
struct Stamp {
  ino_t Inode = 0;
  off_t Size = 0;
  time_t Changed = 0;
  fs::file_time_type Written;

  bool operator==(const Stamp &) const = default;
};
using Stamps = std::map<std::string, Stamp>;
} // namespace

static Stamp stampOf(const std::string &Path) {
  struct stat Status{};
  if (stat(Path.c_str(), &Status) != 0)
    return {};
  std::error_code Ignored;
  return {Status.st_ino, Status.st_size, Status.st_ctime,
          fs::last_write_time(Path, Ignored)};
}

/// Returns a path that has changed, once its writer seems to have finished.
static std::string awaitChange(Stamps Seen) {
  for (std::string Changed;;) {
    std::this_thread::sleep_for(50ms);
    bool Quiet = true;
    for (auto &[Path, Old] : Seen)
      if (Stamp Now = stampOf(Path); std::exchange(Old, Now) != Now) {
        Changed = Path;
        Quiet = false;
      }
    if (Quiet && !Changed.empty())
      return Changed;
  }
}

static std::string readBytes(const std::string &Path, Settings Asked) {
  Asked.Load.Bytes = true;
  return std::string(Input(Path, Asked).readAll());
}

/// Puts what standard input holds into a file, so that each run can read it.
static void keepStandardInput(const Settings &Asked) {
  std::string Bytes = readBytes("-", Asked);
  std::FILE *Copy = std::tmpfile();
  int Code = Copy ? writeAll(fileno(Copy), Bytes) : errno;
  if (Code)
    throw Failure("cannot keep a copy of standard input: " +
                  describeErrno(Code));
  dup2(fileno(Copy), STDIN_FILENO);
  std::fclose(Copy);
}

void cli::watch(Settings Asked) {
  std::vector<std::string> Named = Asked.Inputs;
  if (!Asked.Expression)
    Named.push_back(Asked.GrammarPath);
  std::erase(Named, "-");
  for (const std::string &Path : Named)
    if (std::error_code Ignored;
        fs::equivalent(Path, Asked.OutputPath, Ignored))
      throw Failure("--watch would never rest, as -o names " + inQuotes(Path) +
                    ", which it watches");
  if (Asked.readsStandardInput())
    keepStandardInput(Asked);

  // Each file is stamped before it is read, so no change can fall in between.
  // Only the resolver hears of an import that is missing or does not load.
  Stamps Seen;
  Asked.Load.Resolver =
      [&](const std::string &Path) -> std::optional<std::string> {
    Seen.emplace(Path, stampOf(Path));
    try {
      if (std::error_code Ignored; fs::is_regular_file(Path, Ignored))
        return readBytes(Path, Asked);
    } catch (const InputFailure &Failed) {
      printDiagnostics(Failed.Errors);
    }
    return std::nullopt;
  };

  while (true) {
    for (const std::string &Path : Named)
      Seen[Path] = stampOf(Path);
    if (Asked.readsStandardInput())
      lseek(STDIN_FILENO, 0, SEEK_SET);
    // It lives through the wait, in which a background compile can finish.
    std::optional<Grammar> Loaded;
    ExitStatus Status = ExitStatus::Unusable;
    try {
      Status = runGrammar(Asked, Loaded.emplace(loadGrammar(Asked)));
    } catch (const Failure &Failed) {
      printDiagnostics(Failed.Errors);
    }
    printMessage(Status == ExitStatus::Accepted
                     ? "[done; watching for changes]\n"
                     : "[failed; watching for changes]\n");
    printMessage('[' + printable(awaitChange(std::exchange(Seen, {}))) +
                 " changed]\n");
  }
}
