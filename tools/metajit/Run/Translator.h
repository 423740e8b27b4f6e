//===- Translator.h - One run of a grammar, and what it prints --*- C++ -*-===//

#ifndef METAJIT_TOOLS_RUN_TRANSLATOR_H
#define METAJIT_TOOLS_RUN_TRANSLATOR_H

#include "IO/Failure.h"
#include "IO/Input.h"
#include "IO/Lines.h"
#include "IO/Sink.h"
#include "Options/Settings.h"

namespace metajit::cli {

/// What some runs came to.
struct Tally {
  ExitStatus Status = ExitStatus::Accepted;
  std::size_t NativeRuns = 0, InterpretedRuns = 0, Bytes = 0, Matches = 0;

  void add(const Tally &Other);
};

/// Runs a grammar on one text after another, for one thread, and prints what
/// was asked of each. Its alignment keeps jobs out of each other's cache lines.
class alignas(128) Translator {
public:
  /// \p Watcher and \p Cancel are as in RunOptions.
  Translator(const Settings &Asked, const Grammar &G, Observer *Watcher,
             const std::atomic<bool> *Cancel);
  Translator(const Translator &) = delete;
  Translator &operator=(const Translator &) = delete;

  void translateFile(const std::string &Path, Sink &To);
  void translateLines(const LineBatch &Batch, Sink &To);
  void translateText(std::string_view Text, std::string_view Name, Sink &To);
  void reportFailure(const InputFailure &Failed, Sink &To);

  const Tally &tally() const { return Sum; }

private:
  void run(std::string_view Text);
  void printCompletion(std::string_view Text, const std::string &Encoding);
  void print(std::string_view Text, const std::string &Encoding);
  void printTree(const Tree &Parsed);
  void reject(Status Verdict, const Diagnostics &Errors);

  // For --search, --replace and --stream. These are in Streaming.cpp.
  void streamFile(Input &From);
  void streamLines(const LineBatch &Batch);
  StreamOptions streamOptions();
  void finishStream(const Stream &Done, const std::string &Encoding);

  const Settings &Asked;
  const Grammar &G;
  RunOptions How;
  Result Last;
  Completion Offered;
  Sink *Out = nullptr;
  Tally Sum;
};

} // namespace metajit::cli

#endif
