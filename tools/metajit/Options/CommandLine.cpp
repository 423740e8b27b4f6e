//===- CommandLine.cpp - From arguments to Settings -----------------------===//
//
// Each option is declared once, with its help and a function that stores its
// value. CLI11 matches the options. We take the operands ourselves, and then
// refuse the combinations that have no meaning. A new option also goes into
// metajit.1 and docs/command-line.md.
//
//===----------------------------------------------------------------------===//

#include "Options/CommandLine.h"
#include "IO/Console.h"
#include "IO/Failure.h"
#include "IO/Log.h"
#include "Options/OptionValues.h"
#include "metajit/Decoder.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <unistd.h>

using namespace metajit;
using namespace metajit::cli;

namespace {
class Parser {
public:
  Parser();
  Settings parse(std::span<char *const> Arguments);

private:
  using Value = const OptionValue &;

  void addResultOptions();
  void addInputOptions();
  void addSearchOptions();
  void addEngineOptions();
  void addObjectOptions();
  void addAuthorOptions();
  void addLimitOptions();
  CLI::Option *addOption(const char *Name, const char *Takes, const char *Help,
                         const std::function<void(Value)> &Take);
  void addFlag(const char *Name, bool &Flag, const char *Help);
  void startGroup(const char *Title) { App.option_defaults()->group(Title); }

  void checkValues(const std::vector<std::string> &Words) const;
  void takeOperands();
  void checkConflicts() const;
  void chooseStreamMode();
  std::string help();

  CLI::App App;
  Settings Asked;
  bool NoCache = false, Verbose = false, Help = false, Version = false;
  bool Search = false, Replace = false, Records = false;
};
} // namespace

static constexpr const char *ObjectGroup = "With --emit=object";

/// What a bare --trace gives. No rule has this name.
static constexpr std::string_view AllRules = "<all>";

/// By the XDG Base Directory Specification, which ignores a relative path.
static std::string cacheDirectory() {
  if (const char *Cache = std::getenv("XDG_CACHE_HOME"); Cache && *Cache == '/')
    return Cache + std::string("/metajit");
  if (const char *Home = std::getenv("HOME"); Home && *Home == '/')
    return Home + std::string("/.cache/metajit");
  return {};
}

CLI::Option *Parser::addOption(const char *Name, const char *Takes,
                               const char *Help,
                               const std::function<void(Value)> &Take) {
  CLI::callback_t TakeEach = [Name, Take](const CLI::results_t &Texts) {
    for (const std::string &Text : Texts)
      Take({Name, Text});
    return true;
  };
  return App.add_option(Name, std::move(TakeEach), Help)
      ->type_name(Takes)
      ->take_all();
}

void Parser::addFlag(const char *Name, bool &Flag, const char *Help) {
  App.add_flag_callback(Name, [&Flag] { Flag = true; }, Help);
}

void Parser::addResultOptions() {
  startGroup("Results");
  addOption("-o", "FILE", "Write there; replaced whole, and only on success",
            [this](Value V) { Asked.OutputPath = V.Text; });
  addOption("--emit", "KIND",
            "Of each input: output (default), none, tree, json, fields\n"
            "Of the grammar, with no input: ir, llvm, asm, object\n"
            "For paired grammars: table, reductions",
            [this](Value V) { Asked.setEmit(V.Text); });
  addFlag("--collapse", Asked.Collapse,
          "In a tree, let a node with one child give way to it");
  addFlag("--complete", Asked.Complete,
          "List the ways to go on from the end of the input");
  addOption("--diagnostics", "FORM", "Of messages: text (default) or json",
            [](Value V) { useJsonDiagnostics(V.asOneOf({"text", "json"})); });
  addOption("--z80", "FORMAT", "Assemble the translation: bin, hex or com",
            [this](Value V) {
              constexpr std::array Formats = {
                  Z80Format::Binary, Z80Format::IntelHex, Z80Format::Com};
              Asked.Z80.Format = Formats[V.asOneOf({"bin", "hex", "com"})];
              Asked.Assemble = true;
            });
  addOption("--z80-define", "NAME=VALUE", "Give a value to a name in it",
            [this](Value V) {
              Expected<Z80Symbol> Symbol = parseZ80Symbol(V.Text);
              if (!Symbol)
                throw Failure("--z80-define: " + Symbol.error()[0].Message);
              Asked.Z80.Symbols.push_back(*Symbol);
            });
}

void Parser::addInputOptions() {
  startGroup("Grammar and input");
  addOption("-e", "EXPRESSION",
            "Use this .ms expression as the grammar. It skips\n"
            "nothing, and has the tokens of metajit:common",
            [this](Value V) {
              if (std::exchange(Asked.Expression, V.Text))
                throw Failure("-e can be given only once; join alternatives "
                              "with '/'");
            });
  addOption(
      "--notation", "NAME",
      "ms, msm, lm, mic, sdt or peg, or else lisp;\ndefault: the extension",
      [this](Value V) {
        std::string Name(V.Text.substr(V.Text.starts_with('.')));
        Asked.Load.Syntax = Name == "lisp" ? Notation::Lisp : notationFor(Name);
        if (!Asked.Load.Syntax)
          V.refuse("ms, msm, lm, mic, sdt or peg, or else lisp");
      });
  addOption("--start", "RULE", "Start with this rule",
            [this](Value V) { Asked.Load.Start = V.Text; });
  addFlag("--prefix", Asked.Load.Prefix, "Allow input to be left over");
  addFlag("--reverse", Asked.Load.Reverse,
          "Run a paired grammar from target to source");
  addFlag("--lines", Asked.Lines, "Each line that is not blank is an input");
  addOption("--jobs", "N", "Parse N lines or files at once; order is kept",
            [this](Value V) {
              constexpr unsigned MaxJobs = 1024;
              Asked.Jobs = static_cast<unsigned>(V.asCount(1, MaxJobs));
            });
  addOption("--encoding", "NAME",
            "Of input that is neither UTF-8 nor marked UTF-16",
            [this](Value V) {
              if (Expected<Decoder> Known = Decoder::open(V.Text); !Known)
                throw Failure(Known.error());
              Asked.Encoding = V.Text;
            });
  addOption("--bad-bytes", "WHAT",
            "error (default), or replace: read them as U+FFFD",
            [this](Value V) {
              Asked.Undecodable = V.asOneOf({"error", "replace"})
                                      ? BadBytes::Replace
                                      : BadBytes::Error;
            });
  addFlag("--bytes", Asked.Load.Bytes, "The input is bytes, with no encoding");
}

void Parser::addSearchOptions() {
  startGroup("Many matches in one input");
  addFlag("--search", Search, "Find the matches of the start rule");
  addFlag("--replace", Replace, "Copy the input, with each match translated");
  addFlag("--stream", Records, "The input is one match after another");
}

void Parser::addEngineOptions() {
  startGroup("Engine");
  addOption("--engine", "NAME",
            "auto (default): native code wherever it pays\n"
            "jit: native code only; interp: the interpreter",
            [this](Value V) {
              constexpr std::array Engines = {Engine::Auto, Engine::Jit,
                                              Engine::Interpreter};
              Asked.Load.Use = Engines[V.asOneOf({"auto", "jit", "interp"})];
            });
  addFlag("--no-cache", NoCache, "Neither read nor write compiled grammars");
}

void Parser::addObjectOptions() {
  startGroup(ObjectGroup);
  addOption("--name", "NAME",
            "What C and C++ call it; default: the file's name",
            [this](Value V) { Asked.Object.Name = V.Text; });
  addOption("--target", "TRIPLE",
            "Such as aarch64-linux-gnu; default: this machine",
            [this](Value V) { Asked.Object.Target = V.Text; });
  addOption("--cpu", "NAME",
            "Such as x86-64-v3 or native; default: the baseline",
            [this](Value V) { Asked.Object.Cpu = V.Text; });
  addOption("--interpret", "WHAT",
            "Make no code for trees, streams or completion",
            [this](Value V) {
              ObjectOptions &How = Asked.Object;
              std::array Flags = {&How.Trees, &How.Streams, &How.Completion};
              *Flags[V.asOneOf({"trees", "streams", "completion"})] = false;
            })
      ->delimiter(',');
  addOption("--depfile", "FILE",
            "List the grammar's files there, for Make or Ninja",
            [this](Value V) { Asked.DepfilePath = V.Text; });
}

void Parser::addAuthorOptions() {
  startGroup("Working on a grammar");
  addFlag("--check", Asked.Check,
          "Print its warnings; with no INPUT, read none");
  App.add_flag("--trace{" + std::string(AllRules) + '}')
      ->description("Show calls as they happen")
      ->delimiter(',')
      ->each([this](const std::string &Rule) {
        if (Rule == AllRules)
          Asked.Traced.All = true;
        else
          Asked.Traced.Names.insert(Rule);
      });
  addFlag("--profile", Asked.Profile, "Show calls, failures and time by rule");
  addFlag("--stats", Asked.Stats, "Show the engine, the cache and timings");
  addFlag("-v,--verbose", Verbose, "Log what the engine does");
  addFlag("--watch", Asked.Watch, "Run again when a file changes");
  addFlag("--repl", Asked.Repl, "Try inputs and change rules at a prompt");
  addFlag("--lisp", Asked.Lisp,
          "Load .lm and LISP files, then prompt for LISP");
}

void Parser::addLimitOptions() {
  startGroup("Limits on each run");
  Limits &Limit = Asked.Load.Limit;
  addOption("--max-depth", "N", "Nested calls (default: a million)",
            [&Limit](Value V) { Limit.MaxDepth = V.asCount(1); });
  addOption("--max-steps", "N",
            "Loop rounds with no progress (default: 10 million)",
            [&Limit](Value V) { Limit.MaxSteps = V.asCount(0); });
  addOption("--max-memory", "SIZE",
            "Such as 512M (default: half of what there is)",
            [&Limit](Value V) { Limit.MaxMemory = V.asSize(); });
  addOption("--timeout", "SECONDS", "Such as 0.5 (default: none)",
            [&Limit](Value V) { Limit.Timeout = V.asSeconds(); });
}

Parser::Parser() {
  App.set_help_flag();
  // CLI11 would read a file named "[a,b]" as a list, so we take the operands.
  App.allow_extras();
  addResultOptions();
  addInputOptions();
  addSearchOptions();
  addEngineOptions();
  addObjectOptions();
  addAuthorOptions();
  addLimitOptions();
  startGroup("About");
  addFlag("-h,--help", Help, "Print this text");
  addFlag("--version", Version, "Print the release");
}

/// CLI11's own help cannot spell an option as `--name=VALUE`.
std::string Parser::help() {
  constexpr std::size_t Margin = 27;
  std::string Text = "usage: metajit [options] GRAMMAR [INPUT...]\n"
                     "       metajit [options] -e EXPRESSION [INPUT...]\n\n"
                     "Runs GRAMMAR on each INPUT, or on standard input where "
                     "there is none, or for -.\n";
  std::string Group;
  for (const CLI::Option *Option : App.get_options()) {
    if (std::exchange(Group, Option->get_group()) != Option->get_group())
      Text += '\n' + Group + ":\n";
    std::string Usage;
    for (const std::string &Name : Option->get_snames())
      Usage += '-' + Name;
    for (const std::string &Name : Option->get_lnames())
      Usage += (Usage.empty() ? "--" : ", --") + Name;
    if (Usage == "--trace")
      Usage += "[=RULE,...]";
    else if (Option->get_expected_min())
      Usage += (Usage[1] == '-' ? '=' : ' ') + Option->get_type_name();
    Text += "  " + Usage + std::string(Margin - 2 - Usage.size(), ' ');
    for (char C : Option->get_description())
      (Text += C).append(C == '\n' ? Margin : 0, ' ');
    Text += '\n';
  }
  return Text + "\nExit status: 0 accepted; 1 rejected; 2 a bad grammar, "
                "option or file;\n3 a limit was reached. `man metajit` says "
                "more.\n";
}

/// CLI11 words these mistakes for programmers, and after `--start=` it would
/// take the next word, often the grammar, for the missing value.
void Parser::checkValues(const std::vector<std::string> &Words) const {
  for (const std::string &Word : Words) {
    if (Word == "--")
      return;
    std::string Name = Word.substr(0, Word.find('='));
    const CLI::Option *Option =
        Name.starts_with('-') ? App.get_option_no_throw(Name) : nullptr;
    if (!Option)
      continue;
    bool NeedsValue = Option->get_expected_min() > 0;
    if (Word != Name && !NeedsValue && Name != "--trace")
      throw Failure(Name + " takes no value");
    if (Word == Name + '=' ||
        (Word == Name && NeedsValue && &Word == &Words.back()))
      throw Failure(Name + " needs a value");
  }
}

/// A program in LISP should start at once, and READ a terminal as it goes.
static bool isInteractiveLisp(const Settings &Asked) {
  return isatty(STDIN_FILENO) &&
         (Asked.Load.Syntax ? Asked.Load.Syntax == Notation::Lisp
                            : Asked.GrammarPath.ends_with(".lisp"));
}

void Parser::takeOperands() {
  bool OptionsEnded = false;
  for (const std::string &Word : App.remaining()) {
    if (OptionsEnded || Word == "-" || !Word.starts_with('-'))
      Asked.Inputs.push_back(Word);
    else if (Word == "--")
      OptionsEnded = true;
    else
      throw Failure("unknown option " + inQuotes(Word) +
                    "; 'metajit --help' lists the options");
  }
  if (Asked.Lisp)
    return;
  if (Asked.Inputs.empty() && !Asked.Expression)
    throw Failure(Diagnostics{{Severity::Error, "no grammar was given"},
                              {Severity::Note,
                               "usage: metajit [options] GRAMMAR [INPUT...]; "
                               "'metajit --help' lists the options"}});
  if (!Asked.Expression) {
    Asked.GrammarPath = Asked.Inputs.front();
    Asked.Inputs.erase(Asked.Inputs.begin());
  }
  if (Asked.Inputs.empty() && !Asked.Check && !Asked.emitsGrammar() &&
      !Asked.Repl)
    Asked.Inputs.emplace_back(isInteractiveLisp(Asked) ? "/dev/null" : "-");
}

void Parser::checkConflicts() const {
  auto Refuse = [](bool Conflict, const char *Message) {
    if (Conflict)
      throw Failure(Message);
  };
  Refuse(Asked.Load.Bytes && !Asked.Encoding.empty(),
         "--bytes and --encoding cannot be used together");
  Refuse(Asked.Load.Bytes && Asked.Undecodable == BadBytes::Replace,
         "--bytes and --bad-bytes cannot be used together");
  Refuse(Asked.Expression && Asked.Repl,
         "-e and --repl cannot be used together");
  Refuse(Asked.Expression && Asked.Lisp,
         "-e and --lisp cannot be used together");
  Refuse(Asked.Expression &&
             Asked.Load.Syntax.value_or(Notation::MetaS) != Notation::MetaS,
         "-e takes a .ms expression, so it cannot be used with another "
         "--notation");
  Refuse(Asked.Assemble &&
             (Asked.Emit != Product::Output || Asked.emitsGrammar() ||
              Asked.Load.Reductions || Asked.Repl),
         "--z80 takes the translation, so it cannot be used with another "
         "--emit, or with --repl");
  Refuse(Asked.Complete &&
             (Asked.Emit != Product::Output || Asked.emitsGrammar() ||
              Asked.Assemble || Asked.Repl || Asked.Profile ||
              !Asked.Traced.empty()),
         "--complete cannot be used with --emit, --z80, --repl, --trace or "
         "--profile");
  for (const CLI::Option *Option : App.get_options())
    if (!Asked.Compiles && Option->count() &&
        Option->get_group() == ObjectGroup)
      throw Failure(Option->get_name() + " needs --emit=object");
  Refuse(Asked.Compiles && !Asked.Inputs.empty(),
         "--emit=object takes one grammar, and no input");
  Refuse(!Asked.DepfilePath.empty() && Asked.OutputPath == "-",
         "--depfile needs -o");
  Refuse(!Asked.Assemble && !Asked.Z80.Symbols.empty(),
         "--z80-define needs --z80");
  Refuse(Asked.Repl && (Asked.Watch || Asked.emitsGrammar() || Asked.Profile ||
                        Asked.Stats || Asked.OutputPath != "-"),
         "--repl cannot be used with -o, --watch, --profile, --stats, or an "
         "--emit that reads no input");
  Refuse(Asked.Lisp &&
             (Asked.Repl || Asked.Watch || Asked.Check ||
              Asked.emitsGrammar() || Asked.Assemble || Asked.Lines ||
              Asked.Profile || Asked.Stats || Asked.Emit != Product::Output ||
              !Asked.Traced.empty() || !Asked.Load.Start.empty() ||
              Asked.readsStandardInput()),
         "--lisp reads forms from standard input and runs no grammar, so it "
         "takes only files, -o, --bytes, and the options for the engine and "
         "the limits");
  Refuse(Asked.Repl && Asked.readsStandardInput(),
         "--repl reads its commands from standard input, so '-' cannot be an "
         "input");
}

void Parser::chooseStreamMode() {
  if (!Search && !Replace && !Records)
    return;
  // A search reads a stream in any case, so --stream adds nothing to it.
  Asked.Streams = Replace  ? StreamMode::Replace
                  : Search ? StreamMode::Search
                           : StreamMode::Records;
  std::string Mode = Replace ? "--replace" : Search ? "--search" : "--stream";
  auto Refuse = [&Mode](bool Conflict, const std::string &Other) {
    if (Conflict)
      throw Failure(Mode + " and " + Other + " cannot be used together");
  };
  Refuse(Replace && Search, "--search");
  Refuse(!Replace && !Search && Asked.Lines, "--lines");
  Refuse(Asked.Load.Prefix, "--prefix");
  Refuse(Asked.Assemble, "--z80");
  Refuse(Asked.Complete, "--complete");
  Refuse(Asked.Repl, "--repl");
  Refuse(Asked.Lisp, "--lisp");
  Refuse(Asked.emitsGrammar(), "an --emit that reads no input");
  Refuse(Replace && Asked.Emit != Product::Output,
         "another --emit than output");

  if (!Replace || Asked.Inputs.size() < 2)
    return;
  for (const std::string &Path : Asked.Inputs)
    if (std::error_code Ignored;
        std::filesystem::equivalent(Path, Asked.OutputPath, Ignored))
      throw Failure("--replace with -o would put all of the inputs into " +
                    inQuotes(Path) + "; edit one file at a time");
}

Settings Parser::parse(std::span<char *const> Arguments) {
  std::vector<std::string> Words(Arguments.begin(), Arguments.end());
  checkValues(Words);
  // CLI11 takes its words from the back.
  std::ranges::reverse(Words);
  try {
    App.parse(Words);
  } catch (const CLI::ParseError &Error) {
    throw Failure(Error.what());
  }
  if (Help || Version) {
    Asked.Answer = Help ? help() : "metajit " + std::string(version()) + '\n';
    return Asked;
  }

  takeOperands();
  chooseStreamMode();
  checkConflicts();
  if (!NoCache)
    Asked.Load.CacheDirectory = cacheDirectory();
  if (Verbose)
    Asked.Load.Log = openLog();
  return Asked;
}

Settings cli::parseCommandLine(std::span<char *const> Arguments) {
  return Parser().parse(Arguments);
}
