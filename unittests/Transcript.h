//===- Transcript.h - All that a grammar does with an input -----*- C++ -*-===//

#ifndef METAJIT_UNITTESTS_TRANSCRIPT_H
#define METAJIT_UNITTESTS_TRANSCRIPT_H

#include "metajit/Metajit.h"

#include <filesystem>
#include <string>

namespace metajit::test {

/// All that one grammar has said and done.
class Transcript {
public:
  /// Binds the functions that random grammars call.
  Options bind(Options Asked) {
    Asked.Tests["short"] = [](Arguments Items) { return Items[0].size() < 2; };
    Asked.Actions["note"] = [this](Arguments Items) { Text += Items[0]; };
    return Asked;
  }
  /// Runs \p G on \p Input in every way.
  std::string of(const Grammar &G, std::string_view Input);

  unsigned NumAccepted = 0, NumInterpreted = 0;

private:
  void add(const Tree &Parsed);
  void add(const Diagnostics &All);
  void addRun(const Grammar &G, std::string_view Input, const RunOptions &How);
  void addStream(const Grammar &G, std::string_view Input, StreamMode Mode,
                 const RunOptions &How);

  std::string Text;
};

inline void Transcript::add(const Tree &Parsed) {
  if (Parsed.empty())
    return;
  auto Enter = [this](Node N) {
    Text += std::string(N.field()) + '=' + std::string(N.name()) + ' ' +
            std::to_string(N.start()) + '-' + std::to_string(N.end());
    for (FieldInfo Field : N.fields())
      Text += std::string(Field.Name) + (Field.IsList ? '*' : ',');
    Text += '(';
  };
  Parsed.walk(Enter, [this](Node) { Text += ')'; });
  for (Node Comment : Parsed.comments())
    Enter(Comment);
}

inline void Transcript::add(const Diagnostics &All) {
  for (Diagnostic D : All) {
    // A compiled grammar does not know its folder.
    D.File = std::filesystem::path(D.File).filename();
    Text += D.json();
  }
}

inline void Transcript::addRun(const Grammar &G, std::string_view Input,
                               const RunOptions &How) {
  Result R = G.run(Input, How);
  Text += "\nrun " + std::to_string(int(R.status())) + ' ' +
          std::to_string(R.consumed()) + ' ' + std::string(R.output());
  add(R.tree());
  add(R.diagnostics());
  NumAccepted += R.ok();
  NumInterpreted += R.ok() && R.engine() != Engine::Jit;
}

inline void Transcript::addStream(const Grammar &G, std::string_view Input,
                                  StreamMode Mode, const RunOptions &How) {
  Text += "\nstream ";
  auto OnMatch = [this](const Match &M) {
    Text += '<' + std::string(M.text()) + '>';
    add(M.tree());
    return true;
  };
  Expected<Stream> Open = Stream::open(
      G, {.Mode = Mode,
          .Run = How,
          .OnMatch = OnMatch,
          .Write = [this](std::string_view Part) { Text += Part; }});
  if (!Open)
    return add(Open.error());
  // To flush in the middle takes the exact program.
  Open->feed(Input.substr(0, Input.size() / 2));
  Open->flush();
  Open->finish(Input.substr(Input.size() / 2));
  add(Open->diagnostics());
  NumInterpreted += Open->matches() && Open->engine() != Engine::Jit;
}

inline std::string Transcript::of(const Grammar &G, std::string_view Input) {
  Text.clear();
  for (unsigned Kind = 0; Kind < 6; ++Kind) {
    RunOptions How{.BuildOutput = Kind % 2 == 1,
                   .BuildTree = Kind >= 2,
                   .Collapse = Kind >= 4};
    addRun(G, Input, How);
    for (StreamMode Mode :
         {StreamMode::Records, StreamMode::Search, StreamMode::Replace})
      addStream(G, Input, Mode, How);
  }
  Completion Next = G.complete(Input);
  Text += "\ncomplete " + std::to_string(Next.Offset);
  for (const ExpectedItem &Item : Next.Items)
    Text += ' ' + Item.Spelling;
  for (const Completion::OpenRule &Rule : Next.Rules)
    Text += ' ' + Rule.Name + '@' + std::to_string(Rule.Offset);
  add(Next.Errors);
  return Text;
}

} // namespace metajit::test

#endif
