//===- Contents.h - What the body of a rule holds ---------------*- C++ -*-===//
//
// Questions about the text of a rule, whose answers decide whether it is a
// leaf, what messages call it, and one warning.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_FRONTEND_PEG_CONTENTS_H
#define METAJIT_FRONTEND_PEG_CONTENTS_H

#include "Frontend/Common/Term.h"

namespace metajit::frontend::peg {

/// What a term holds, outside its lookaheads.
struct Contents {
  /// A `< >`, a use of a rule with no parameters, and a class.
  bool Token = false, Call = false, Class = false;
};

/// This looks into the rules with parameters that \p T uses.
Contents contentsOf(const Term &T);

/// Whether a rule with the body \p T is a leaf. As in cpp-peglib, only what is
/// written in that body counts, including the arguments of its calls.
bool isLeaf(const Term &T);

/// Whether \p T calls rules outside its tokens, other than for what looks like
/// spacing: an ignored rule, or one that follows all else.
bool hasPhrases(const Term &T, bool IsLast = false);

/// Whether \p T may match without consuming input. It errs towards yes.
bool mayBeEmpty(const Term &T);

} // namespace metajit::frontend::peg

#endif
