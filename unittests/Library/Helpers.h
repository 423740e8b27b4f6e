//===- Helpers.h - What the tests of the public interface share -*- C++ -*-===//

#ifndef METAJIT_UNITTESTS_LIBRARY_HELPERS_H
#define METAJIT_UNITTESTS_LIBRARY_HELPERS_H

#include "EachEngine.h"
#include "metajit/Metajit.h"

#include <filesystem>
#include <fstream>

namespace metajit::test {

using Strings = std::vector<std::string>;

/// Makes the test that calls it run once on each engine.
inline Options onEachEngine() {
  return {.Use = eachOf({Engine::Interpreter, Engine::Jit})};
}

inline std::string format(const Diagnostics &All) {
  std::string Text;
  for (const Diagnostic &D : All)
    Text += D.format();
  return Text;
}

inline bool mentions(const Diagnostics &All, std::string_view Words) {
  UNSCOPED_INFO(format(All));
  return format(All).find(Words) != std::string::npos;
}

template <typename T> T valueOf(Expected<T> Loaded) {
  INFO(format(Loaded.error()));
  REQUIRE(Loaded);
  return *std::move(Loaded);
}

/// A META S grammar of \p Rules that starts at S.
inline std::string metaS(const std::string &Rules) {
  return ".SYNTAX S;\n" + Rules + "\n.END;\n";
}

inline Grammar load(const std::string &Rules, const Options &How) {
  return valueOf(Grammar::fromText(metaS(Rules), How));
}

/// The translation, or the diagnostics.
template <typename Runner>
std::string translate(const Runner &G, std::string_view Input) {
  Result R = G.run(Input);
  return R.ok() ? std::string(R.output()) : format(R.diagnostics());
}

/// A folder that is removed with all that it holds.
class Folder {
public:
  Folder() {
    Path = std::filesystem::temp_directory_path() / "metajit-XXXXXX";
    REQUIRE(mkdtemp(Path.data()));
  }
  Folder(const Folder &) = delete;
  ~Folder() { std::filesystem::remove_all(Path); }

  /// Gives the file's path.
  std::string write(const std::string &Name, const std::string &Text) const {
    std::ofstream(Path + '/' + Name) << Text;
    return Path + '/' + Name;
  }

  std::string Path;
};

} // namespace metajit::test

#endif
