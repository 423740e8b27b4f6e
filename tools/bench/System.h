//===- System.h - Files and child processes ---------------------*- C++ -*-===//

#ifndef METAJIT_BENCH_SYSTEM_H
#define METAJIT_BENCH_SYSTEM_H

#include <filesystem>
#include <string>
#include <vector>

namespace bench {

using Path = std::filesystem::path;

std::string readFile(const Path &);
/// Replaces the file whole, or leaves it as it was.
void writeFile(const Path &, std::string_view Text);

/// A new folder, which is removed with all that is in it.
class Scratch {
public:
  Scratch();
  Scratch(const Scratch &) = delete;
  Scratch &operator=(const Scratch &) = delete;
  ~Scratch();

  Path operator/(const std::string &Name) const { return Folder / Name; }
  /// Writes a file in it.
  Path add(const std::string &Name, std::string_view Text) const;

private:
  Path Folder;
};

/// Runs a program that was built beside this one, or else is on the path. It
/// must succeed, and finds its cache under \p CacheHome, never in the user's.
void runProgram(std::vector<std::string> Command, const Path &CacheHome,
                const Path &Output = "/dev/null");

} // namespace bench

#endif
