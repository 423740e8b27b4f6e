//===- Scanner.h - Reading the text of a grammar ----------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_COMMON_SCANNER_H
#define METAJIT_FRONTEND_COMMON_SCANNER_H

#include "Support/Source.h"

#include <optional>
#include <span>

namespace metajit::frontend {

/// A cursor with what the parsers of all notations need. Functions whose names
/// hold "Raw" skip nothing; the others skip layout before they look.
class Scanner {
public:
  /// \p Comment starts a comment that ends with its line; 0 means none.
  Scanner(const Source &File, char Comment)
      : File(File), Input(File.Text), Comment(Comment) {}

  std::uint32_t offset() const { return Offset; }
  void seek(std::uint32_t To) { Offset = To; }
  std::string_view rest() const {
    return {Input.data() + Offset, Input.size() - Offset};
  }
  /// The byte \p Ahead from here, or 0 past the end.
  char peekRaw(std::size_t Ahead = 0) const {
    return Offset + Ahead < Input.size() ? Input[Offset + Ahead] : '\0';
  }
  /// Takes one character. At the end, that is an error that expects \p What.
  char32_t takeRaw(std::string_view What = "a character");
  /// Inline, this is one comparison for a short constant.
  [[gnu::always_inline]] bool acceptRaw(std::string_view Text) {
    // The parsers try many tokens at each place, and most differ at once.
    if (!Text.empty() && (peekRaw() != Text[0] ||
                          (Text.size() > 1 && !rest().starts_with(Text))))
      return false;
    Offset += Text.size();
    return true;
  }
  template <typename Predicate> std::string_view takeRawWhile(Predicate Holds) {
    std::string_view Rest = rest();
    std::size_t Count = 0;
    while (Count < Rest.size() && Holds(Rest[Count]))
      ++Count;
    Offset += Count;
    return {Rest.data(), Count};
  }

  /// Skips white space and comments, and returns the offset after them.
  std::uint32_t skipLayout() {
    return Offset == AfterLayout ? Offset : passLayout();
  }
  bool atEnd() { return skipLayout() == Input.size(); }
  char peek() { return skipLayout(), peekRaw(); }
  [[gnu::always_inline]] bool accept(std::string_view Text) {
    return skipLayout(), acceptRaw(Text);
  }
  void expect(std::string_view Text);
  /// Digits, as a number of at most \p Max.
  std::optional<std::uint64_t> acceptNumber(std::uint64_t Max);

  SourceRange from(std::uint32_t Begin) const { return {&File, Begin, Offset}; }
  /// The place of the next token.
  SourceRange here() { return from(skipLayout()); }
  /// Throws "expected \p What, found ...", at the next token.
  [[noreturn]] void failExpecting(std::string_view What);

private:
  std::uint32_t passLayout();

  const Source &File;
  std::string_view Input;
  char Comment;
  std::uint32_t Offset = 0;
  /// Where layout was last found to end.
  std::uint32_t AfterLayout = UINT32_MAX;
};

/// Throws "no rule is named ...", with the nearest of \p Known.
[[noreturn]] void failUndefined(SourceRange Where, std::string_view Name,
                                std::span<const std::string> Known);

} // namespace metajit::frontend

#endif
