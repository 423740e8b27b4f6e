//===- Linked.h - A grammar, compiled and linked ----------------*- C++ -*-===//

#ifndef METAJIT_UNITTESTS_ENGINES_LINKED_H
#define METAJIT_UNITTESTS_ENGINES_LINKED_H

#include "Catch.h"
#include "Runtime/Compiled.h"
#include "metajit/Metajit.h"

#include <cstdlib>
#include <dlfcn.h>
#include <filesystem>
#include <fstream>
#include <string>

/// Compiles a grammar ahead of time, links it with the system's linker, and
/// loads that library. It must outlive the grammars that it gives.
class Linked {
public:
  explicit Linked(const metajit::Grammar &G, metajit::ObjectOptions How = {}) {
    How.Name = "g";
    metajit::Expected<std::string> Object = G.compile(How);
    for (const metajit::Diagnostic &D : Object.error())
      FAIL(D.format());
    std::string Folder =
        std::filesystem::temp_directory_path() / "metajit-XXXXXX";
    REQUIRE(mkdtemp(Folder.data()));
    std::ofstream(Folder + "/g.o", std::ios::binary) << *Object;
    std::string Command = "cd '" + Folder +
                          "' && '" METAJIT_C_COMPILER
                          "' -shared -nostdlib -Wl,-z,text g.o -o g.so";
    if (!std::system(Command.c_str()))
      Library = dlopen((Folder + "/g.so").c_str(), RTLD_NOW);
    std::filesystem::remove_all(Folder);
    REQUIRE(Library);
  }
  Linked(const Linked &) = delete;
  Linked &operator=(const Linked &) = delete;
  ~Linked() { dlclose(Library); }

  const metajit_compiled &object() const {
    return *static_cast<const metajit_compiled *>(
        dlsym(Library, "metajit_compiled_g"));
  }
  metajit::Expected<metajit::Grammar> load(metajit::Options Asked = {}) const {
    return metajit::Grammar::fromCompiled(object(), std::move(Asked));
  }

private:
  void *Library = nullptr;
};

#endif
