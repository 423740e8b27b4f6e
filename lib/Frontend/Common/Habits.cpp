//===- Habits.cpp - Habits from other notations ---------------------------===//

#include "Frontend/Common/Habits.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <charconv>

using namespace metajit;
using namespace metajit::frontend;

/// The offset in \p Line of a `//` or `/*` outside of literals and classes.
static std::size_t findForeignComment(std::string_view Line) {
  char Closer = 0;
  for (std::size_t At = 0; At < Line.size(); ++At) {
    char C = Line[At];
    if (Closer && C == '\\' &&
        !(Closer == '\'' && Line.substr(At + 1, 2) == "' "))
      ++At;
    else if (Closer)
      Closer = C == Closer ? '\0' : Closer;
    else if (C == '\'' || C == '"' || C == '[')
      Closer = C == '[' ? ']' : C;
    // In `.OUT(//)` and `.CGEN(A, 1/*)` these are items. After `#` they are
    // text.
    else if (C == '#' || (C == '(' && At && isLetter(Line[At - 1])))
      break;
    else if (Line.substr(At, 2) == "//" || Line.substr(At, 2) == "/*")
      return At;
  }
  return Line.npos;
}

/// Removes an escape such as `\uD83D` or `\u{D83D}` from the start of \p Text,
/// and gives its value; or else 0.
static char32_t takeUnit(std::string_view &Text) {
  bool HasBraces = Text.starts_with("\\u{");
  std::size_t Start = 2 + HasBraces, Size = 6 + 2 * HasBraces;
  std::uint32_t Unit = 0;
  if (!Text.starts_with("\\u") || Text.size() < Size)
    return 0;
  std::from_chars(&Text[Start], &Text[Start] + 4, Unit, 16);
  Text.remove_prefix(Size);
  return Unit;
}

/// What to say of the first surrogate pair in \p Class, if it has one.
static std::string describePair(std::string_view Class) {
  constexpr char32_t FirstLow = 0xDC00;
  for (std::size_t At = 0; (At = Class.find("\\u", At)) != Class.npos; ++At) {
    std::string_view Rest = Class.substr(At);
    bool HasBraces = Rest.starts_with("\\u{");
    char32_t High = takeUnit(Rest), Low = takeUnit(Rest);
    // In `\uD800-\uDBFF\uDC00-\uDFFF` two ranges merely touch.
    if (!isSurrogate(High) || !isSurrogate(Low) || High >= FirstLow ||
        Low < FirstLow || (At && Class[At - 1] == '-'))
      continue;
    std::string Digits =
        codePointName(0x10000 + ((High & 0x3FF) << 10 | (Low & 0x3FF)))
            .substr(2);
    return "a class holds code points, not surrogate pairs; write \\u" +
           (HasBraces ? '{' + Digits + '}' : Digits) + " for " +
           std::string(Class.substr(At, Class.size() - At - Rest.size()));
  }
  return {};
}

void frontend::blameHabits(LoadError &Failed, const ir::Module &M) {
  Diagnostics Errors;
  for (Diagnostic &D : Failed.Errors) {
    auto File = std::ranges::find(M.Sources, D.File, &Source::Name);
    if (File == M.Sources.end() || !D.Line || D.Level != Severity::Error) {
      Errors.push_back(std::move(D));
      continue;
    }
    std::string_view Text = (*File)->Text;
    std::size_t Start = Text.substr(0, D.Offset).find_last_of("\r\n") + 1;
    std::string_view Line = Text.substr(Start, D.Offset + 2 - Start);
    if (std::size_t Column = findForeignComment(Line); Column != Line.npos) {
      auto At = static_cast<std::uint32_t>(Start + Column);
      D = SourceRange{File->get(), At, At + 2}.diagnose(
          "a comment starts with '#' here, and runs to the end of its line");
    } else if (std::size_t Open = Line.rfind('[');
               Open != Line.npos && D.Message.ends_with("reversed")) {
      std::string Hint = describePair(
          Text.substr(Start + Open, D.Offset + D.Length - Start - Open));
      D.Message += Hint.empty() ? "" : ": " + Hint;
    }
    if (Errors.empty() || Errors.back().format() != D.format())
      Errors.push_back(std::move(D));
  }
  Failed.Errors = std::move(Errors);
}

void frontend::warnOfSurrogates(const Definitions &Rules, ir::Module &M) {
  constexpr std::size_t MaxWarnings = 100;
  for (const Definition &D : Rules.all())
    forEachUnusual(*D.Body, [&](const Term &T) {
      if (T.Kind != Term::Class || T.Chars.empty() ||
          M.Warnings.size() >= MaxWarnings)
        return;
      std::string Message = describePair(T.Range.text());
      if (Message.empty() && isSurrogate(T.Chars.ranges().front().Low) &&
          isSurrogate(T.Chars.ranges().back().High))
        Message = "this class holds only surrogates, which no input has; write "
                  "the code points that their pairs stand for";
      if (!Message.empty())
        M.Warnings.push_back(T.Range.diagnose(Message, Severity::Warning));
    });
}
