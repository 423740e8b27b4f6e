//===- Driver.cpp - From a command line to its results --------------------===//

#include "Run/Driver.h"
#include "IO/Console.h"
#include "IO/Format.h"
#include "IO/Output.h"
#include "Inspect/Profiler.h"
#include "Run/Assembling.h"
#include "Run/Inputs.h"
#include "Run/ObjectFile.h"

#include <algorithm>
#include <filesystem>

using namespace metajit;
using namespace metajit::cli;

static bool isNamedAsGrammar(const std::string &Path) {
  std::string Extension = std::filesystem::path(Path).extension();
  return !Extension.empty() && notationFor(Extension.substr(1));
}

Grammar cli::loadGrammar(const Settings &Asked) {
  Expected<Grammar> Loaded =
      Asked.Expression ? Grammar::fromExpression(*Asked.Expression, Asked.Load)
                       : Grammar::fromFile(Asked.GrammarPath, Asked.Load);
  if (!Loaded) {
    Diagnostics Errors = Loaded.error();
    if (Errors[0].Message.ends_with("its notation is given"))
      Errors[0].Message += " with --notation";
    auto Likely = std::ranges::find_if(Asked.Inputs, isNamedAsGrammar);
    if (Likely != Asked.Inputs.end() && !Asked.Expression &&
        !isNamedAsGrammar(Asked.GrammarPath))
      Errors.push_back(
          {Severity::Note, "the grammar and the input seem to be in the wrong "
                           "order; the grammar comes first: metajit " +
                               *Likely + ' ' + Asked.GrammarPath});
    throw Failure(std::move(Errors));
  }
  if ((Asked.Load.Reverse || Asked.Load.Reductions) &&
      Loaded->options().Syntax != Notation::Vinar)
    throw Failure(
        std::string(Asked.Load.Reverse ? "--reverse" : "--emit=reductions") +
        " is only for paired grammars (.sdt)");
  if (Asked.Streams && !Stream::open(*Loaded, {}))
    throw Failure("--search, --replace and --stream are only for grammars in "
                  "META S (.ms) and PEG (.peg)");
  Asked.Traced.checkAgainst(*Loaded);
  printDiagnostics(Asked.Check ? Loaded->warnings() : Loaded->loadWarnings());
  return *std::move(Loaded);
}

void cli::printListing(const Settings &Asked, const Grammar &G, Sink &Out) {
  // With --collapse, it lists the program that builds such a tree.
  RunOptions For{.BuildOutput = !Asked.Collapse,
                 .BuildTree = Asked.Collapse,
                 .Collapse = Asked.Collapse};
  Expected<std::string> Text = G.listing(Asked.List.value_or(Listing::IR), For);
  if (!Text)
    throw Failure(Text.error());
  Out.write(*Text);
}

static void printStatistics(const Settings &Asked, const Grammar &G,
                            const Tally &Sum, std::chrono::nanoseconds Time) {
  Statistics Costs = G.statistics();
  std::size_t Runs = Sum.NativeRuns + Sum.InterpretedRuns;
  const char *Used = !Runs                  ? "none"
                     : !Sum.InterpretedRuns ? "jit"
                     : !Sum.NativeRuns      ? "interp"
                                            : "interp, then jit";
  const char *Cache = Asked.Load.CacheDirectory.empty() ? "off"
                      : Costs.Compiles                  ? "miss"
                      : Costs.CacheHits                 ? "hit"
                                                        : "not used";
  // With this engine a run waits for each compile, which has its own line.
  if (Asked.Load.Use == Engine::Jit && Costs.CompileTime < Time)
    Time -= Costs.CompileTime;
  auto Bytes = static_cast<double>(Sum.Bytes);
  double Seconds = std::chrono::duration<double>(Time).count();
  std::string Text;
  auto AddLine = [&Text](const char *Label, const std::string &Value) {
    Text += Label + Value + '\n';
  };
  AddLine("engine:  ", Used);
  AddLine("cache:   ", Cache);
  AddLine("load:    ", formatTime(Costs.LoadTime));
  AddLine("compile: ", formatTime(Costs.CompileTime));
  if (Runs) {
    AddLine("input:   ", formatSize(Bytes) + " in " + std::to_string(Runs) +
                             (Runs == 1 ? " run" : " runs"));
    AddLine("run:     ",
            formatTime(Time) + ", " + formatSize(Bytes / Seconds) + "/s");
  }
  printMessage(Text);
}

ExitStatus cli::runGrammar(const Settings &Asked, const Grammar &G) {
  Tracer Trace(Asked.Traced);
  Observer *Watcher = Asked.Traced.empty() ? nullptr : &Trace;
  Profiler Profile(Watcher);
  if (Asked.Profile)
    Watcher = &Profile;
  Progress::mute(!Asked.Traced.empty() || Asked.Load.Log);

  Tally Sum;
  std::chrono::nanoseconds Time{0};
  if (Asked.Compiles) {
    writeObject(Asked, G);
  } else if (Asked.List) {
    Output Out(Asked.OutputPath);
    printListing(Asked, G, Out);
    Out.commit();
  } else if (!Asked.Inputs.empty()) {
    Output Out(Asked.OutputPath);
    if (Asked.Assemble && Asked.Z80.Format != Z80Format::IntelHex &&
        Out.isTerminal())
      throw Failure("machine code is not written to a terminal; name a file "
                    "with -o, or use --z80=hex");
    Assembling Program(Out);
    auto Began = std::chrono::steady_clock::now();
    Sum = translateInputs(
        Asked, G, Asked.Assemble ? static_cast<Sink &>(Program) : Out, Watcher);
    if (Asked.Assemble && Sum.Status == ExitStatus::Accepted)
      Sum.Status = Program.finish(Asked.Z80);
    Time = std::chrono::steady_clock::now() - Began;
    if (Sum.Status == ExitStatus::Accepted)
      Out.commit();
    if (Asked.Profile)
      printMessage(Profile.report());
  }
  if (Asked.Stats)
    printStatistics(Asked, G, Sum, Time);
  return Sum.Status;
}
