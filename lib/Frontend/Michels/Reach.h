//===- Reach.h - The calls that no run can make -----------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_MICHELS_REACH_H
#define METAJIT_FRONTEND_MICHELS_REACH_H

#include "Frontend/Common/Term.h"

#include <unordered_set>

namespace metajit::frontend::michels {

/// The terms that a run from \p Start may come to. It errs only by holding too
/// many.
std::unordered_set<const Term *> findReachable(const Definition &Start);

} // namespace metajit::frontend::michels

#endif
