//===- Translator.cpp - One run of a grammar, and what it prints ----------===//

#include "Run/Translator.h"
#include "Inspect/TreePrinter.h"
#include "metajit/Json.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::cli;

void Tally::add(const Tally &Other) {
  Status = std::max(Status, Other.Status);
  NativeRuns += Other.NativeRuns;
  InterpretedRuns += Other.InterpretedRuns;
  Bytes += Other.Bytes;
  Matches += Other.Matches;
}

Translator::Translator(const Settings &Asked, const Grammar &G,
                       Observer *Watcher, const std::atomic<bool> *Cancel)
    : Asked(Asked), G(G) {
  How.BuildOutput = Asked.Emit == Product::Output;
  How.BuildTree = Asked.needsTree();
  How.Collapse = Asked.Collapse;
  How.Watcher = Watcher;
  How.Cancel = Cancel;
  How.Write = [this](std::string_view Text) {
    Out->write(Text);
    // What is written as it goes belongs among the lines of a trace.
    if (How.Watcher)
      Out->flush();
  };
  if (!Asked.readsStandardInput())
    How.Read = [this] {
      // A prompt must be seen before its answer is awaited.
      Out->flush();
      Progress::mute();
      return readStandardInputLine();
    };
}

void Translator::translateFile(const std::string &Path, Sink &To) {
  try {
    Input From(Path, Asked);
    Out = &To;
    How.Name = From.name();
    How.FirstLine = 1;
    How.SkipByteOrderMark = false;
    if (Asked.Streams)
      return streamFile(From);
    std::string_view Text = From.readAll();
    How.Progress = &From.progress().Done;
    run(Text);
    From.checkLength();
    print(Text, From.encoding());
  } catch (const InputFailure &Failed) {
    reportFailure(Failed, To);
  }
}

void Translator::translateLines(const LineBatch &Batch, Sink &To) {
  Out = &To;
  How.Name = Batch.Name;
  How.Progress = nullptr;
  if (Asked.Streams)
    return streamLines(Batch);
  Batch.forEachLine([&](std::string_view Line, std::size_t Number) {
    // After a line has been cancelled, the rest are dropped without a message.
    if (How.Cancel && Last.status() == Status::Cancelled)
      return;
    How.FirstLine = Number;
    // The decoder has already taken the byte order mark off the first line. A
    // later line has one where files were joined.
    How.SkipByteOrderMark = Number > 1;
    run(Line);
    print(Line, Batch.Encoding);
  });
}

void Translator::translateText(std::string_view Text, std::string_view Name,
                               Sink &To) {
  Out = &To;
  How.FirstLine = 1;
  How.Progress = nullptr;
  How.Name = Name;
  How.SkipByteOrderMark = true;
  run(Text);
  print(Text, {});
}

void Translator::reportFailure(const InputFailure &Failed, Sink &To) {
  To.report(Failed.Errors);
  Sum.Status = std::max(Sum.Status, Failed.Status);
}

void Translator::run(std::string_view Text) {
  if (Asked.Complete) {
    Offered = G.complete(Text, How);
    return;
  }
  G.run(Text, Last, How);
  Sum.Bytes += Text.size();
  ++(Last.engine() == Engine::Jit ? Sum.NativeRuns : Sum.InterpretedRuns);
}

/// Adds what only the reader of the file knows to the errors of a run.
static Diagnostics explainEncoding(Diagnostics Errors, std::string_view Text,
                                   const std::string &Encoding) {
  if (Errors.empty())
    return Errors;
  // Such a byte is refused before the grammar runs, so this is the only error.
  if (!Encoding.empty() &&
      Text.find(Decoder::Undecodable) != std::string_view::npos)
    Errors.front().Message = "the input is not valid " + Encoding;
  // Decoder does not guess from a short text, or from one with little ASCII.
  else if (Encoding.empty() && Text.size() % 2 == 0 &&
           Errors.front().Offset < 2 &&
           std::ranges::count(Text.substr(0, 2), '\0') == 1)
    Errors.push_back({Severity::Note,
                      std::string("if the input is UTF-16 with no byte order "
                                  "mark, pass --encoding=UTF-16") +
                          (Text[0] ? "LE" : "BE"),
                      Errors.front().File});
  return Errors;
}

void Translator::printTree(const Tree &Parsed) {
  if (Asked.Emit == Product::Tree)
    return printOutline(Parsed, *Out);
  (Asked.Emit == Product::Json ? writeJson : writeFields)(
      Parsed.root(), [this](std::string_view Part) { Out->write(Part); });
  Out->write("\n");
}

void Translator::printCompletion(std::string_view Text,
                                 const std::string &Encoding) {
  for (const ExpectedItem &Item : Offered.Items)
    Out->write(printable(Item.Spelling) + '\n');
  if (Offered.Errors.empty())
    return;
  Out->report(Asked.Load.Bytes
                  ? Offered.Errors
                  : explainEncoding(Offered.Errors, Text, Encoding));
  Sum.Status = std::max(Sum.Status, Offered.Errors[0].isLimit()
                                        ? ExitStatus::LimitReached
                                        : ExitStatus::Rejected);
}

void Translator::print(std::string_view Text, const std::string &Encoding) {
  if (Asked.Complete)
    return printCompletion(Text, Encoding);
  if (How.BuildOutput) {
    Out->write(Last.output());
  } else if (How.BuildTree && !Last.tree().empty()) {
    printTree(Last.tree());
  }
  if (How.Watcher)
    Out->flush();

  if (!Last.ok())
    reject(Last.status(), Asked.Load.Bytes ? Last.diagnostics()
                                           : explainEncoding(Last.diagnostics(),
                                                             Text, Encoding));
}

void Translator::reject(Status Verdict, const Diagnostics &Errors) {
  Out->report(Errors);
  Sum.Status = std::max(Sum.Status, Verdict == Status::LimitReached
                                        ? ExitStatus::LimitReached
                                        : ExitStatus::Rejected);
}
