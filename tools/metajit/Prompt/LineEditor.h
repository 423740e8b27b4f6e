//===- LineEditor.h - Reading what is typed at a prompt ---------*- C++ -*-===//

#ifndef METAJIT_TOOLS_PROMPT_LINEEDITOR_H
#define METAJIT_TOOLS_PROMPT_LINEEDITOR_H

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

struct editline;
struct history;

namespace metajit::cli {

/// Reads entries from standard input. On a terminal it prompts, and has line
/// editing, history and completion.
class LineEditor {
public:
  /// What Tab has to offer at the end of some text.
  struct Offer {
    /// How many bytes of each word have been typed.
    std::size_t Typed = 0;
    /// Whole words, each with the space that may follow it.
    std::vector<std::string> Words;
    /// What else could stand there. These are only shown.
    std::vector<std::string> Others;
  };
  /// It is given the entry up to the cursor.
  using Completer = std::function<Offer(std::string_view)>;

  explicit LineEditor(Completer Complete);
  LineEditor(const LineEditor &) = delete;
  LineEditor &operator=(const LineEditor &) = delete;
  ~LineEditor();

  /// An entry goes on while its lines end in a backslash. It is empty after
  /// Ctrl-C, and there is none at the end of the input.
  std::optional<std::string> read(const char *Prompt);
  bool isInteractive() const { return Editor; }

private:
  static LineEditor &of(editline *Editor);
  std::optional<std::string> readLine();
  unsigned char completeWord();

  Completer Complete;
  editline *Editor = nullptr;
  history *Past = nullptr;
  const char *Prompt = "";
  /// The lines of this entry before the one being typed.
  std::string Entry;
};

} // namespace metajit::cli

#endif
