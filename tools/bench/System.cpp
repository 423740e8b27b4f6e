//===- System.cpp - Files and child processes -----------------------------===//

#include "System.h"
#include "Measure.h"

#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <spawn.h>
#include <sstream>
#include <sys/wait.h>
#include <unistd.h>

using namespace bench;
namespace fs = std::filesystem;

std::string bench::readFile(const Path &Name) {
  std::ifstream File(Name, std::ios::binary);
  if (!File)
    fail("cannot read " + Name.string());
  std::ostringstream Text;
  Text << File.rdbuf();
  return std::move(Text).str();
}

void bench::writeFile(const Path &Name, std::string_view Text) {
  Path Partial = Name.string() + ".partial";
  if (!(std::ofstream(Partial, std::ios::binary) << Text << std::flush)) {
    fs::remove(Partial);
    fail("cannot write " + Name.string());
  }
  fs::rename(Partial, Name);
}

Scratch::Scratch() {
  std::string Name = fs::temp_directory_path() / "metajit-bench-XXXXXX";
  if (!mkdtemp(Name.data()))
    fail("cannot make " + Name + ": " + std::strerror(errno));
  Folder = Name;
}

Scratch::~Scratch() {
  std::error_code Ignored;
  fs::remove_all(Folder, Ignored);
}

Path Scratch::add(const std::string &Name, std::string_view Text) const {
  writeFile(Folder / Name, Text);
  return Folder / Name;
}

void bench::runProgram(std::vector<std::string> Command, const Path &CacheHome,
                       const Path &Output) {
  static const Path Programs = fs::read_symlink("/proc/self/exe").parent_path();
  if (fs::exists(Programs / Command[0]))
    Command[0] = Programs / Command[0];
  std::vector<char *> Arguments;
  for (std::string &Word : Command)
    Arguments.push_back(Word.data());
  Arguments.push_back(nullptr);
  setenv("XDG_CACHE_HOME", CacheHome.c_str(), /*replace=*/1);

  posix_spawn_file_actions_t Files;
  posix_spawn_file_actions_init(&Files);
  posix_spawn_file_actions_addopen(&Files, STDOUT_FILENO, Output.c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
  pid_t Child = 0;
  int Error = posix_spawnp(&Child, Arguments[0], &Files, nullptr,
                           Arguments.data(), environ);
  posix_spawn_file_actions_destroy(&Files);
  if (Error)
    fail("cannot run " + Command[0] + ": " + std::strerror(Error));
  if (int Status = 0; waitpid(Child, &Status, 0) != Child || Status != 0)
    fail(Command[0] + " failed on " + Command.back());
}
