//===- LineEditor.cpp - Reading what is typed at a prompt -----------------===//

#include "Prompt/LineEditor.h"
#include "IO/Console.h"
#include "IO/Input.h"

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <histedit.h>
#include <sys/ioctl.h>
#include <unistd.h>

using namespace metajit;
using namespace metajit::cli;

LineEditor::LineEditor(Completer Complete) : Complete(std::move(Complete)) {
  if (!isatty(STDIN_FILENO) || !isatty(STDERR_FILENO))
    return;
  // libedit drops what the locale cannot spell, and our inputs are UTF-8.
  if (!std::setlocale(LC_CTYPE, "C.UTF-8"))
    std::setlocale(LC_CTYPE, "");
  constexpr int HistorySize = 1000;
  HistEvent Event;
  Past = history_init();
  ::history(Past, &Event, H_SETSIZE, HistorySize);
  ::history(Past, &Event, H_SETUNIQUE, 1);

  Editor = el_init("metajit", stdin, stderr, stderr);
  el_set(Editor, EL_CLIENTDATA, this);
  el_set(Editor, EL_EDITOR, "emacs");
  el_set(Editor, EL_SIGNAL, 1);
  el_set(Editor, EL_HIST, ::history, Past);
  el_set(Editor, EL_PROMPT, +[](EditLine *E) { return of(E).Prompt; });
  el_set(
      Editor, EL_ADDFN, "complete", "Complete a command or an input",
      +[](EditLine *E, int) { return of(E).completeWord(); });
  el_set(Editor, EL_BIND, "^I", "complete", nullptr);
  el_source(Editor, nullptr);
}

LineEditor::~LineEditor() {
  if (Editor) {
    el_end(Editor);
    history_end(Past);
  }
}

LineEditor &LineEditor::of(EditLine *Editor) {
  void *Self = nullptr;
  el_get(Editor, EL_CLIENTDATA, &Self);
  return *static_cast<LineEditor *>(Self);
}

unsigned char LineEditor::completeWord() {
  const LineInfo *Info = el_line(Editor);
  std::string_view Line(Info->buffer, Info->cursor);
  std::string Text = Entry + std::string(Line);
  // A tab with more input right behind it was pasted, and is part of the input.
  if (int Waiting = 0; !Text.starts_with(':') &&
                       ioctl(STDIN_FILENO, FIONREAD, &Waiting) == 0 &&
                       Waiting) {
    el_insertstr(Editor, "\t");
    return CC_REFRESH;
  }
  auto [Typed, Words, Others] = Complete(Text);
  if (Words.empty() && Others.empty())
    return CC_REFRESH_BEEP;

  std::string Common = Words.empty() ? "" : Words.front(), All;
  for (const std::string &Word : Words) {
    auto Differs = std::ranges::mismatch(Common, Word).in1;
    // Two words may part in the middle of a character.
    while (Differs != Common.begin() && Differs != Common.end() &&
           (*Differs & 0xC0) == 0x80)
      --Differs;
    Common.erase(Differs, Common.end());
    All += printable(Word.substr(0, Word.find_last_not_of(' ') + 1)) + "  ";
  }
  // We insert what all the words have in common. But if nothing of a word has
  // been typed and something else could stand here too, we only list them.
  if (Common.size() > Typed && (Typed || Others.empty()) &&
      printable(Common) == Common) {
    el_insertstr(Editor, Common.c_str() + Typed);
    return CC_REFRESH;
  }
  for (const std::string &Other : Others)
    All += '<' + printable(Other) + ">  ";
  printMessage('\n' + All + '\n');
  return CC_REDISPLAY;
}

/// A line with its line end, which is empty after Ctrl-C.
std::optional<std::string> LineEditor::readLine() {
  if (!Editor) {
    std::string Line = readStandardInputLine();
    for (std::string More = Line; !More.empty() && !More.ends_with('\n');)
      Line += More = readStandardInputLine();
    return Line.empty() ? std::nullopt : std::optional(Line);
  }
  int Size = 0;
  const char *Line = el_gets(Editor, &Size);
  if (!Line) {
    bool Interrupted = Size < 0 && errno == EINTR;
    printMessage("\n");
    return Interrupted ? std::optional<std::string>("") : std::nullopt;
  }
  std::string Typed = Line;
  if (std::string Bare = Typed.substr(0, Typed.find('\n')); !Bare.empty()) {
    HistEvent Event;
    ::history(Past, &Event, H_ENTER, Bare.c_str());
  }
  return Typed;
}

std::optional<std::string> LineEditor::read(const char *FirstPrompt) {
  Entry.clear();
  for (Prompt = FirstPrompt;; Prompt = "... ") {
    std::optional<std::string> Line = readLine();
    if (!Line)
      return Entry.empty() ? Line : Entry;
    if (Line->empty())
      return Line;
    Line->erase(Line->find_last_not_of("\r\n") + 1);
    Entry += *Line;
    if (!Line->ends_with('\\'))
      return Entry;
    Entry.back() = '\n';
  }
}
