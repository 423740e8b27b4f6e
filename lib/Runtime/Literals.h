//===- Literals.h - Literals that are too much for code ---------*- C++ -*-===//
//
// A literal is usually compiled to comparisons, and a choice of literals to a
// trie of branches. These operations take over where that code would take too
// long to compile.
//
// matchKeywords() may look like a second Lexicon, but it answers another
// question. A Lexicon reads one whole word and names it, with no loop, which
// needs words that are short, made of the grammar's letters, and fewer than
// about 1,800. The trie here is an ordered choice of any literals, of any
// length and number, which may be prefixes of each other or of the word in the
// input: in `'<=' / '<' / 'in' / 'int'` the first that fits wins. It gets the
// large choices that the `words` pass had to leave.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_LITERALS_H
#define METAJIT_LITERALS_H

#include "Runtime/Operation.h"

#include <string>
#include <vector>

namespace metajit::ops {

/// As a literal of the IR, for one that is too long to be code.
OperationRef matchText(std::string Text, bool IgnoreCase);
/// Matches the first of \p Words that stands in the input with no byte of
/// \p NotAfter after it, in time that does not depend on their number.
OperationRef matchKeywords(const std::vector<std::string> &Words,
                           bool IgnoreCase, const ByteSet &NotAfter);

} // namespace metajit::ops

#endif
