//===- Repairs.h - Guessing what the author meant ---------------*- C++ -*-===//
//
// A guess is cheap to make and bad to get wrong. So each is tried: the input is
// mended and parsed again, and the guess stands only if the parser then gets
// through the line of the error. Only a few are tried, so the time stays
// linear.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_API_REPAIRS_H
#define METAJIT_API_REPAIRS_H

#include "API/Explaining.h"

#include <list>
#include <optional>

namespace metajit::detail {

/// Text to put in place of some bytes of the input.
struct Repair {
  std::size_t Offset, Length;
  const analysis::Item *Text;
};

/// Each function tries one kind of mistake, and gives the repair that has held.
class Repairs {
public:
  /// For a syntax error at \p Offset, where \p Fitting would fit.
  Repairs(DiagnosticContext &Context, std::size_t Offset,
          const analysis::Fits &Fitting);

  /// A keyword that fits, in place of the word that was found.
  std::optional<Repair> respellFound();
  /// Whether a space mends the input, after \p Literal at the error.
  bool needsSpaceAfter(const analysis::Item &Literal);
  /// A keyword in place of an earlier word, which was taken for a name.
  std::optional<Repair> respellEarlier();
  /// A closer or separator at the end of the line before.
  std::optional<Repair> finishPreviousLine();

  /// The bracket \p Closer at \p At, where the parser looked for it in vain and
  /// then got a little farther in another way.
  std::optional<Repair> closeEarlier(std::size_t At, const std::string &Closer);

  /// The run that was out of time or cancelled, if one was.
  std::optional<Rerun> Interrupted;

private:
  analysis::Items keywordsNear(std::string_view Word,
                               const analysis::Items &Among) const;
  std::size_t startOfLine(std::size_t At) const;
  std::size_t endOfCode(std::size_t At) const;
  bool mends(const Repair &Guess);

  DiagnosticContext &Context;
  std::string_view Input;
  std::size_t Offset;
  const analysis::Fits &Fitting;
  /// Whether guesses can be tested by further runs.
  bool CanTry;
  /// The texts of guesses that are not among what fits.
  std::list<analysis::Item> Made;
};

} // namespace metajit::detail

#endif
