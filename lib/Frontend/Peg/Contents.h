//===- Contents.h - What makes a rule of a PEG a leaf -----------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_PEG_CONTENTS_H
#define METAJIT_FRONTEND_PEG_CONTENTS_H

#include "Frontend/Common/Term.h"

namespace metajit::frontend::peg {

/// What a rule holds, looking into rules with parameters but not lookaheads.
struct Contents {
  bool Token = false, Call = false, Class = false;
  bool isLeaf() const { return Token || !Call; }
};

Contents contentsOf(const Definitions &Rules, const Term &T);

/// Whether \p T calls rules outside its tokens, other than for what looks like
/// spacing: an ignored rule, or one that follows all else.
bool hasPhrases(const Definitions &Rules, const Term &T, bool IsLast = false);

} // namespace metajit::frontend::peg

#endif
