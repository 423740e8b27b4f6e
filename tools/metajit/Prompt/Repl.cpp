//===- Repl.cpp - The interactive prompt ----------------------------------===//

#include "Prompt/Repl.h"
#include "IO/Console.h"
#include "IO/Output.h"
#include "IO/Signals.h"
#include "Inspect/Debugger.h"
#include "Prompt/Completion.h"
#include "Prompt/LineEditor.h"
#include "Run/Driver.h"
#include "Run/Inputs.h"

#include <algorithm>
#include <span>
#include <sstream>

using namespace metajit;
using namespace metajit::cli;

namespace {
/// Standard output, with its last line ended before anything else is printed.
class Screen final : public Sink {
public:
  void write(std::string_view Bytes) override {
    if (Bytes.empty())
      return;
    Out.write(Bytes);
    Out.flush();
    IsBlank = false;
    InLine = Bytes.back() != '\n';
  }
  void report(const Diagnostics &Messages) override {
    endLine();
    Out.report(Messages);
  }
  void endLine() { write(InLine ? "\n" : ""); }
  void say(std::string_view Lines) {
    endLine();
    write(Lines);
  }

  bool IsBlank = true;

private:
  Output Out{"-"};
  bool InLine = false;
};

class Repl {
public:
  Repl(Settings Given, Grammar Loaded);
  void run();

private:
  using Text = const std::string &;
  struct Command {
    std::string_view Name, Takes, Help;
    void (*Run)(Repl &, Text Argument);
    enum { Always, AtPrompt, AtStop } When = Always;
  };
  /// Thrown through a stopped run to end it.
  struct Abandon {};

  static std::span<const Command> commands();
  static const Command &findCommand(Text Name);
  LineEditor::Offer complete(std::string_view Entry) const;
  void readCommands(const char *Prompt);
  void execute(Text Entry);

  void parse(const std::function<Tally()> &Run);
  void parseText(Text Input);
  void parseFiles(std::vector<std::string> Paths);
  void setEmit(Text Kind);

  const Grammar &grammar() const { return Versions.back(); }
  void adopt(const Expected<Grammar> &Changed);
  void addAlternative(Text Argument);
  void load(Text Path);
  void undo();

  void select(RuleSet &Set, Text Names, bool Wanted);
  void showState(bool Stacks, bool Variables, bool Symbols);
  void showHelp();

  Settings Asked;
  std::vector<Grammar> Versions;
  Screen Out;
  LineEditor Editor;
  Debugger Watcher;
  std::atomic<bool> *Interrupted = nullptr;
  /// A stopped run reads commands in a loop inside the main one. Resuming ends
  /// the inner loop, and Quitting ends both.
  bool Resuming = false, Quitting = false;
};
} // namespace

/// The first word of \p Text, and the rest with no blanks at either end.
static std::pair<std::string, std::string> splitWord(const std::string &Text) {
  constexpr const char *Blanks = " \t\n";
  std::size_t End = std::min(Text.find_first_of(Blanks), Text.size());
  std::string Rest = Text.substr(End);
  Rest.erase(0, Rest.find_first_not_of(Blanks));
  Rest.erase(Rest.find_last_not_of(Blanks) + 1);
  return {Text.substr(0, End), Rest};
}

// A command may be cut short, and then means the first that fits.
std::span<const Repl::Command> Repl::commands() {
  static const std::vector<Command> All = {
      {"input", "[TEXT]", "parse this, even if it is empty or starts with ':'",
       [](Repl &R, Text Input) { R.parseText(Input); }, Command::AtPrompt},
      {"file", "PATH", "parse a file",
       [](Repl &R, Text Path) { R.parseFiles({Path}); }, Command::AtPrompt},
      {"emit", "KIND", "as --emit: output, tree, json, ir and so on",
       [](Repl &R, Text Kind) { R.setEmit(Kind); }, Command::AtPrompt},
      {"define", "RULES", "add or replace rules, in the grammar's notation",
       [](Repl &R, Text Rules) { R.adopt(R.grammar().withRules(Rules)); },
       Command::AtPrompt},
      {"add", "RULE EXPR", "give a rule a last alternative",
       [](Repl &R, Text Argument) { R.addAlternative(Argument); },
       Command::AtPrompt},
      {"undo", "", "take back the last change to the grammar",
       [](Repl &R, Text) { R.undo(); }, Command::AtPrompt},
      {"load", "[PATH]", "read the grammar's file again, or another",
       [](Repl &R, Text Path) { R.load(Path); }, Command::AtPrompt},
      {"rules", "", "list the rules",
       [](Repl &R, Text) {
         for (Text Name : R.grammar().names())
           R.Out.say(printable(Name) + '\n');
       }},
      {"trace", "[RULE...]", "show the calls of these rules, or of all",
       [](Repl &R, Text Names) { R.select(R.Watcher.Traced, Names, true); }},
      {"untrace", "[RULE...]", "show them no longer",
       [](Repl &R, Text Names) { R.select(R.Watcher.Traced, Names, false); }},
      {"break", "[RULE...]", "stop when these rules are called, or any",
       [](Repl &R, Text Names) {
         R.select(R.Watcher.Breakpoints, Names, true);
       }},
      {"unbreak", "[RULE...]", "stop there no longer",
       [](Repl &R, Text Names) {
         R.select(R.Watcher.Breakpoints, Names, false);
       }},
      {"continue", "", "go on from a stop",
       [](Repl &R, Text) { R.Resuming = true; }, Command::AtStop},
      {"step", "", "go on until a rule is called or returns",
       [](Repl &R, Text) {
         R.Watcher.stopAtNextEvent();
         R.Resuming = true;
       },
       Command::AtStop},
      {"finish", "", "go on until this rule returns",
       [](Repl &R, Text) {
         R.Watcher.stopAtExit();
         R.Resuming = true;
       },
       Command::AtStop},
      {"abort", "", "end the stopped run",
       [](Repl &, Text) { throw Abandon(); }, Command::AtStop},
      {"where", "", "show the calls under way",
       [](Repl &R, Text) { R.Out.say(R.Watcher.describeCalls()); },
       Command::AtStop},
      {"start", "RULE", "parse with this rule from now on",
       [](Repl &R, Text Rule) { R.adopt(R.grammar().withStart(Rule)); },
       Command::AtPrompt},
      {"state", "", "show these three, at a stop or after a run:",
       [](Repl &R, Text) { R.showState(true, true, true); }},
      {"stacks", "", "the stacks, each from its top down",
       [](Repl &R, Text) { R.showState(true, false, false); }},
      {"variables", "", "the variables that are set",
       [](Repl &R, Text) { R.showState(false, true, false); }},
      {"symbols", "", "the symbols, with their attributes",
       [](Repl &R, Text) { R.showState(false, false, true); }},
      {"check", "", "print the grammar's warnings",
       [](Repl &R, Text) { R.Out.report(R.grammar().warnings()); }},
      {"help", "", "print this text", [](Repl &R, Text) { R.showHelp(); }},
      {"quit", "", "leave, as Ctrl-D does",
       [](Repl &R, Text) { R.Quitting = true; }}};
  return All;
}

const Repl::Command &Repl::findCommand(Text Name) {
  for (const Command &C : commands())
    if (!Name.empty() && C.Name.starts_with(Name))
      return C;
  throw Failure("there is no command " + inQuotes(':' + Name) +
                "; :help lists them");
}

LineEditor::Offer Repl::complete(std::string_view Entry) const {
  if (!Entry.starts_with(':'))
    return completeInput(grammar(), Entry, Interrupted);
  std::size_t Space = Entry.find(' ');
  if (Space != Entry.npos && Space > 1 &&
      std::string_view(":input").starts_with(Entry.substr(0, Space)))
    return completeInput(grammar(), Entry.substr(Space + 1), Interrupted);

  std::vector<std::string> Names;
  if (Space != Entry.npos)
    Names = grammar().names();
  else
    for (const Command &C : commands())
      Names.push_back(':' + std::string(C.Name));
  std::string_view Begun = Entry.substr(Entry.rfind(' ') + 1);
  LineEditor::Offer Offer{Begun.size()};
  for (Text Name : Names)
    if (Name.starts_with(Begun))
      Offer.Words.push_back(Name + ' ');
  return Offer;
}

void Repl::showHelp() {
  constexpr std::size_t Margin = 22;
  Out.say("A line is parsed as an input, unless it is one of these commands.\n"
          "One that ends in \\ goes on. Tab completes a command, a rule or an "
          "input.\n");
  for (const Command &C : commands()) {
    std::string Usage = "  :" + std::string(C.Name) + ' ';
    (Usage += C.Takes).resize(Margin, ' ');
    Out.say(Usage + std::string(C.Help) + '\n');
  }
}

Repl::Repl(Settings Given, Grammar Loaded)
    : Asked(std::move(Given)), Versions{std::move(Loaded)},
      Editor([this](std::string_view Before) { return complete(Before); }),
      Watcher(Asked.Traced, [this] {
        readCommands("(stopped) ");
        if (Quitting)
          throw Abandon();
      }) {
  // A script is ended by Ctrl-C, as any other run is.
  if (Editor.isInteractive())
    Interrupted = &catchInterrupts();
  Progress::mute();
}

void Repl::run() {
  if (Editor.isInteractive())
    printMessage("Type an input for " + printable(Asked.GrammarPath) +
                 ", or :help.\n");
  if (!Asked.Inputs.empty())
    parseFiles(Asked.Inputs);
  readCommands("> ");
}

void Repl::readCommands(const char *Prompt) {
  while (!Quitting && !std::exchange(Resuming, false)) {
    Out.endLine();
    std::optional<std::string> Entry = Editor.read(Prompt);
    Quitting = !Entry;
    if (Interrupted)
      *Interrupted = false;
    try {
      if (Entry && !Entry->empty())
        execute(*Entry);
    } catch (const Failure &Failed) {
      Out.report(Failed.Errors);
    }
  }
}

void Repl::execute(Text Entry) {
  bool IsCommand = Entry.starts_with(':');
  auto [Name, Argument] =
      IsCommand ? splitWord(Entry.substr(1))
                : std::pair<std::string, std::string>("input", Entry);
  const Command &C = findCommand(Name);
  std::string Full = ':' + std::string(C.Name);
  if (C.When == Command::AtPrompt && Watcher.isStopped())
    throw Failure("a run is stopped; :continue or :abort it first");
  if (C.When == Command::AtStop && !Watcher.isStopped())
    throw Failure(Full + " needs a run that is stopped; see :break");
  if (Argument.empty() ? !C.Takes.empty() && C.Takes[0] != '['
                       : C.Takes.empty())
    throw Failure(Full + " takes " +
                  std::string(C.Takes.empty() ? "nothing" : C.Takes));
  C.Run(*this, Argument);
}

void Repl::parse(const std::function<Tally()> &Run) {
  Watcher.reset();
  Out.IsBlank = true;
  try {
    if (Run().Status == ExitStatus::Accepted && Out.IsBlank)
      Out.say("accepted\n");
  } catch (const Abandon &) {
    Out.say("abandoned\n");
  }
}

void Repl::parseText(Text Input) {
  parse([&] {
    Translator Once(Asked, grammar(), &Watcher, Interrupted);
    Once.translateText(Input, "<input>", Out);
    return Once.tally();
  });
}

void Repl::parseFiles(std::vector<std::string> Paths) {
  Settings Once = Asked;
  Once.Inputs = std::move(Paths);
  if (Once.readsStandardInput())
    throw Failure("standard input is in use for the commands");
  parse([&] {
    return translateInputs(Once, grammar(), Out, &Watcher, Interrupted);
  });
}

void Repl::setEmit(Text Kind) {
  Settings Wanted = Asked;
  Wanted.setEmit(Kind);
  if (Wanted.Load.Reductions && !Asked.Load.Reductions)
    throw Failure("reductions need --emit=reductions on the command line");
  if (Wanted.Compiles)
    throw Failure("an object file needs --emit=object on the command line");
  if (Wanted.List)
    printListing(Wanted, grammar(), Out);
  else
    Asked.Emit = Wanted.Emit;
}

void Repl::adopt(const Expected<Grammar> &Changed) {
  if (!Changed)
    throw Failure(Changed.error());
  // A change to the grammar need not repeat what its file was warned of.
  Diagnostics Fresh = Changed->loadWarnings();
  std::erase_if(Fresh, [this](const Diagnostic &D) {
    return std::ranges::count(
        grammar().loadWarnings(), D.format(),
        [](const Diagnostic &Old) { return Old.format(); });
  });
  Out.report(Fresh);
  Versions.push_back(*Changed);
}

void Repl::addAlternative(Text Argument) {
  auto [Rule, Expression] = splitWord(Argument);
  if (Expression.empty())
    throw Failure(":add takes RULE EXPR");
  adopt(grammar().withAlternative(Rule, Expression));
}

void Repl::load(Text Path) {
  adopt(Grammar::fromFile(Path.empty() ? grammar().files().front() : Path,
                          Asked.Load));
}

void Repl::undo() {
  if (Versions.size() == 1)
    throw Failure("there is no change to take back");
  Versions.pop_back();
}

void Repl::select(RuleSet &Set, Text Names, bool Wanted) {
  RuleSet Named;
  std::istringstream Words(Names);
  for (std::string Name; Words >> Name;)
    Named.Names.insert(Name);
  Named.checkAgainst(grammar());
  if (Named.empty()) {
    Set = {.All = Wanted};
  } else if (Wanted) {
    Set.Names.merge(Named.Names);
  } else {
    if (std::exchange(Set.All, false))
      for (Text Name : grammar().names())
        Set.Names.insert(Name);
    std::erase_if(Set.Names, [&](Text Name) { return Named.contains(Name); });
  }
}

void Repl::showState(bool Stacks, bool Variables, bool Symbols) {
  std::optional<Snapshot> State = Watcher.snapshot();
  if (!State)
    throw Failure("no run is stopped or has come to its end; :break stops one");
  if (Stacks)
    Out.say(describeEntries("stacks", State->Stacks));
  if (Variables)
    Out.say(describeEntries("variables", State->Variables));
  if (Symbols)
    Out.say(describeEntries("symbols", State->Symbols));
}

void cli::runRepl(Settings Asked, Grammar Loaded) {
  Repl(std::move(Asked), std::move(Loaded)).run();
}
