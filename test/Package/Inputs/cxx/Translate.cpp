// usage: client GRAMMAR < INPUT

#include <metajit/Metajit.h>

#include <iostream>
#include <iterator>

static int report(const metajit::Diagnostics &Errors) {
  for (const metajit::Diagnostic &Error : Errors)
    std::cerr << Error.format();
  return 1;
}

int main(int, char **Argv) {
  metajit::Options Native;
  Native.Use = metajit::Engine::Jit;
  auto Loaded = metajit::Grammar::fromFile(Argv[1], Native);
  if (!Loaded)
    return report(Loaded.error());
  std::string Input(std::istreambuf_iterator<char>(std::cin), {});
  metajit::Result Done = metajit::LiveGrammar(*Loaded).run(Input);
  std::cout << Done.output();
  return Done.ok() ? 0 : report(Done.diagnostics());
}
