//===- Worker.cpp - Times a check with any release of the library ---------===//
//
//   metajit-bench-worker LIBRARY jit|interp CACHE GRAMMAR FILE...
//
// It prints the seconds that checking all of the files takes. It goes through
// the C interface, which is the same in binary form from one release to the
// next.
//
//===----------------------------------------------------------------------===//

#include "metajit/metajit_c.h"

#include <algorithm>
#include <array>
#include <ctime>
#include <dlfcn.h>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

static void require(bool Holds, const std::string &Complaint) {
  if (!Holds)
    throw std::runtime_error(Complaint);
}

static void *lookUp(void *Library, const std::string &Name) {
  void *Function = dlsym(Library, Name.c_str());
  require(Function, "the library has no " + Name);
  return Function;
}
#define API(Name) reinterpret_cast<decltype(&(Name))>(lookUp(Library, #Name))

static std::string contents(const std::string &Name) {
  std::ifstream File(Name, std::ios::binary);
  require(File.is_open(), "cannot read " + Name);
  std::ostringstream Text;
  Text << File.rdbuf();
  return Text.str();
}

int main(int Count, char **Arguments) try {
  require(Count > 5, "expected LIBRARY jit|interp CACHE GRAMMAR FILE...");
  void *Library = dlopen(Arguments[1], RTLD_NOW);
  if (!Library)
    throw std::runtime_error(dlerror());
  metajit_engine Engine = Arguments[2] == std::string("jit")
                              ? METAJIT_ENGINE_JIT
                              : METAJIT_ENGINE_INTERPRETER;
  const std::string Name = Arguments[4];

  metajit_options *Options = API(metajit_options_new)();
  API(metajit_options_set_engine)(Options, Engine);
  API(metajit_options_set_cache)(Options, Arguments[3]);
  metajit_run_options *Checking = API(metajit_run_options_new)();
  API(metajit_run_options_set_build)(Checking, false, false);
  metajit_grammar *Grammar =
      API(metajit_grammar_from_file)(Name.c_str(), Options, nullptr);
  require(Grammar && API(metajit_grammar_prepare)(Grammar, Checking, nullptr),
          "cannot load " + Name);

  metajit_result *Result = API(metajit_result_new)();
  auto Accepts = [&, Run = API(metajit_grammar_run)](const std::string &Text) {
    return Run(Grammar, {Text.data(), Text.size()}, Result, Checking) ==
           METAJIT_ACCEPTED;
  };
  std::vector<std::string> Texts(Count - 5);
  std::transform(Arguments + 5, Arguments + Count, Texts.begin(), contents);
  require(!Accepts(Texts.back() + "\n\""), Name + " accepts a damaged input");

  // The median leaves out the first pass, which grows buffers.
  std::array<std::clock_t, 5> Times{};
  for (std::clock_t &Time : Times) {
    std::clock_t Start = std::clock();
    bool Accepted = std::ranges::all_of(Texts, Accepts);
    Time = std::clock() - Start;
    require(Accepted, Name + " rejects its input");
  }
  require(API(metajit_result_engine)(Result) == Engine, "another engine ran");
  std::ranges::sort(Times);
  std::cout << static_cast<double>(Times[Times.size() / 2]) / CLOCKS_PER_SEC
            << "\n";

  API(metajit_result_free)(Result);
  API(metajit_grammar_free)(Grammar);
  API(metajit_run_options_free)(Checking);
  API(metajit_options_free)(Options);
  return 0;
} catch (const std::exception &Error) {
  std::cerr << "metajit-bench-worker: error: " << Error.what() << "\n";
  return 1;
}
