//===- LineEditor.cpp - Reading what is typed at a prompt -----------------===//

#include "LineEditor.h"
#include "Console.h"
#include "Input.h"

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <histedit.h>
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
      Editor, EL_ADDFN, "complete", "Complete a command or a rule's name",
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
  if (!Line.starts_with(':')) {
    // A tab in an input is part of it.
    el_insertstr(Editor, "\t");
    return CC_REFRESH;
  }
  std::string_view Word = Line.substr(Line.rfind(' ') + 1);
  std::vector<std::string> Fits =
      Complete(Line.substr(0, Line.size() - Word.size()));
  std::erase_if(Fits,
                [Word](const std::string &F) { return !F.starts_with(Word); });
  if (Fits.empty())
    return CC_REFRESH_BEEP;

  std::string Common = Fits.front() + ' ', All;
  for (const std::string &Fit : Fits) {
    std::string Whole = Fit + ' ';
    Common.erase(std::ranges::mismatch(Common, Whole).in1, Common.end());
    All += printable(Fit) + "  ";
  }
  if (Common.size() > Word.size()) {
    el_insertstr(Editor, Common.c_str() + Word.size());
    return CC_REFRESH;
  }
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
  std::string Entry;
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
