//===- Program.cpp - A whole program with a compiled grammar --------------===//

#include "lua.h"

#include <cstdio>

/// Prints the number of nodes in the tree of its argument.
int main(int Count, char **Words) {
  metajit::Expected<metajit::Grammar> Lua = load_lua();
  if (!Lua || Count != 2)
    return 2;
  metajit::Result Parsed = Lua->run(Words[1], {.BuildTree = true});
  if (!Parsed.ok() || Parsed.engine() != metajit::Engine::Jit)
    return 1;
  std::printf("%td\n",
              1 + std::ranges::distance(Parsed.tree().root().descendants()));
}
