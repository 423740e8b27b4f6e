//===- AheadOfTime.cpp - Grammars compiled ahead of time ------------------===//

#include "Compare.h"

#include <dlfcn.h>
#include <string>

using namespace bench;
using namespace metajit;

static Report measureProgram(const Setup &S) {
  Scratch Folder;
  const std::string Text = readFile(shipped("samples/queue.lua"));
  const std::vector<std::string> Command{BENCH_COMPILED_PROGRAM, Text};
  runProgram(Command, Folder / "cache", Folder / "count");
  Parser Reference(shipped("lua.ms"), Goal::Tree, Engine::Interpreter);
  if (std::stol(readFile(Folder / "count")) !=
      1 + std::ranges::distance(
              Reference.accept(Text).tree().root().descendants()))
    fail("the compiled grammar makes another tree than the interpreter");

  std::vector<double> Times =
      race({[&] { runProgram(Command, Folder / "cache"); },
            [&] { runProgram({"metajit-bench-empty"}, Folder / "cache"); }},
           5 * S.Rounds, Clock::Wall);
  Report R;
  const double Size =
      static_cast<double>(std::filesystem::file_size(BENCH_COMPILED_PROGRAM)) /
      1e6;
  const std::string Program = "A stripped program with lua.ms compiled in";
  R.add({Program, Size, " MB", atMost(2)});
  R.add({"That program making one tree, over an empty one in C++",
         (Times[0] - Times[1]) * 1e3, " ms", atMost(2),
         against(Times[0], Times[1])});
  R.addCost(Topic::Compiled, Program, figure(Size) + " MB");
  R.addCost(Topic::Compiled, "The whole process, making one small tree",
            duration(Times[0]), duration(Times[1]) + " for an empty program");
  return R;
}

static Report measureSpeed(const Setup &S, const Language &Lua) {
  void *Module = dlopen(BENCH_COMPILED_MODULE, RTLD_NOW);
  if (!Module)
    fail(dlerror());
  auto *Accepts =
      reinterpret_cast<bool (*)(std::string_view, bool, const RunOptions &)>(
          dlsym(Module, "acceptsLua"));

  Report R;
  for (Goal Wanted : {Goal::Check, Goal::Tree}) {
    auto Compiled = [&](const char *Name, bool IsBaseline) {
      return Entrant{Name,
                     [=, Asked = optionsFor(Wanted)](const std::string &Text) {
                       return Accepts(Text, IsBaseline, Asked);
                     },
                     true};
    };
    std::string Work = Wanted == Goal::Check ? "Checking Lua" : "Lua to a tree";
    Comparison Race =
        compare(S, Work,
                {ours(Lua.Grammar, Wanted), Compiled("for this CPU", false),
                 Compiled("for any CPU", true)},
                Lua.Text);
    Race.Rows[0].Name = "the JIT";
    R.add(ratio(Work + ", compiled for this CPU", Race.Rows[1], Race.Rows[0],
                atLeast(0.9)));
    R.add(
        ratio(Work + ", compiled for any CPU", Race.Rows[2], Race.Rows[0], {}));
    R.addCost(Topic::Compiled, Work + ", compiled for any CPU",
              figure(Race.Rows[2].mean()) + " MB/s",
              figure(Race.Rows[1].mean()) + " for this CPU, and " +
                  figure(Race.Rows[0].mean()) + " with the JIT");
  }
  return R;
}

Report bench::runCompiled(const Setup &S) {
  Report R = measureProgram(S);
  std::optional<Language> Lua = lua();
  R.append(
      Lua ? measureSpeed(S, *Lua)
          : leftOut("the speed of compiled Lua", "the package nmap-common"));
  return R;
}
