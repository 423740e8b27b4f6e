//===- TermParser.h - What `.ms` and `.peg` write alike ---------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_COMMON_TERMPARSER_H
#define METAJIT_FRONTEND_COMMON_TERMPARSER_H

#include "Frontend/Common/Scanner.h"
#include "Frontend/Common/Term.h"

namespace metajit::frontend {

/// Parses choices and sequences of whatever elements a notation has.
class TermParser {
public:
  TermParser(const Source &File, Definitions &Rules)
      : In(File, '#'), Rules(Rules) {}
  virtual ~TermParser() = default;

  /// Parses the whole file as a last alternative of the rule \p Name.
  void parseAlternativeOf(const std::string &Name);

protected:
  /// Null where the sequence ends.
  virtual const Term *parseElement() = 0;
  virtual bool allowsEmptySequence() const = 0;
  /// Whether an alternative must be a Sequence even if it has just one element.
  virtual bool needsSequences() const { return true; }
  /// Reads what may follow the alternative \p T, and returns the whole.
  virtual const Term &finishAlternative(const Term &T) { return T; }
  /// Empty if there is none here.
  virtual std::string_view acceptName() = 0;

  const Term &parseChoice();
  /// Applies one of `? * + {m,n}` to \p T, which began at \p Begin; or null.
  const Term *acceptRepetition(const Term &T, std::uint32_t Begin);
  /// A use of the rule or parameter \p Name, which was just read. If \p Close
  /// is not empty, arguments follow, up to that.
  const Term &parseUse(std::string_view Name, std::string_view Close);
  /// Sets Parameters to the names up to \p Close.
  void parseParameters(std::string_view Close);

  Scanner In;
  Definitions &Rules;
  /// Those of the rule being read.
  std::vector<std::string> Parameters;
  unsigned Nesting = 0;

private:
  const Term &parseSequence(bool IsLater = false);
  const Term &reduce(Term::KindType Kind, std::size_t First);

  /// Those of all the choices and sequences that are being read.
  TermList Operands;
};

} // namespace metajit::frontend

#endif
