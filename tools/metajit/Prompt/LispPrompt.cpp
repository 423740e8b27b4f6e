//===- LispPrompt.cpp - The LISP prompt -----------------------------------===//
//
// A session is one run of a grammar in LISP. The files are its amendments, and
// the last of those starts the loop that reads, evaluates and prints.
//
//===----------------------------------------------------------------------===//

#include "Prompt/LispPrompt.h"
#include "IO/Input.h"
#include "IO/Output.h"
#include "Prompt/LineEditor.h"

#include <filesystem>

using namespace metajit;
using namespace metajit::cli;

static Grammar loadedOrFailure(Expected<Grammar> Loaded) {
  if (!Loaded)
    throw Failure(Loaded.error());
  return *std::move(Loaded);
}

static Grammar loadSession(const Settings &Asked) {
  Options How = Asked.Load;
  How.Syntax = Notation::Lisp;
  Grammar Session = loadedOrFailure(Grammar::fromText("", How));
  for (const std::string &Path : Asked.Inputs) {
    Input File(Path, Asked);
    std::string_view Text = File.readAll();
    // Loading a .lm file as a grammar first finds mistakes, such as an
    // undefined rule, that in LISP would show only during a run.
    if (std::filesystem::path(Path).extension() == ".lm")
      loadedOrFailure(Grammar::fromText(Text, {}, Path));
    Session = loadedOrFailure(Session.withRules(Text, Path));
  }
  return loadedOrFailure(Session.withRules("(META-SESSION)", "<prompt>"));
}

void cli::runLispPrompt(const Settings &Asked) {
  Grammar Session = loadSession(Asked);
  Output Out(Asked.OutputPath);
  LineEditor Editor([](std::string_view) { return LineEditor::Offer(); });
  RunOptions How{.Name = "<prompt>"};
  How.Write = [&](std::string_view Text) { Out.write(Text); };
  How.Read = [&] {
    Out.flush();
    if (!Editor.isInteractive())
      return readStandardInputLine();
    std::optional<std::string> Line = Editor.read("*");
    return Line ? *Line + '\n' : "";
  };
  Result Ended = Session.run("", How);
  Out.flush();
  if (!Ended.ok())
    throw Failure(Ended.diagnostics(), Ended.status() == Status::LimitReached
                                           ? ExitStatus::LimitReached
                                           : ExitStatus::Rejected);
  Out.commit();
}
