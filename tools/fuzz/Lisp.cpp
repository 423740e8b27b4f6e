//===- Lisp.cpp - Fuzzing the reader and the printer of LISP --------------===//

#include "Fuzz.h"

using namespace metajit;

/// Reads one form from \p Text, and prints it.
static Result echo(std::string_view Text) {
  static const Grammar Echo = *Grammar::fromText(
      "(META 'S T) S: .(PRINT (READ)); FIN",
      {.Syntax = Notation::LittleMeta, .Use = Engine::Interpreter});
  // In small pieces, so that tokens lie across them.
  return Echo.run("", {.Read = [&Text] {
                    std::string_view Piece = Text.substr(0, 7);
                    Text.remove_prefix(Piece.size());
                    return std::string(Piece);
                  }});
}

void fuzz::readLisp(std::string_view Data) {
  Result First = echo(Data);
  if (!First.ok()) {
    checkErrors(First.diagnostics());
    return;
  }
  Result Second = echo(First.output());
  expect(Second.ok() && Second.output() == First.output(),
         "a printed form reads back the same", First.output());
}
