//===- Warnings.h - Mistakes that META S invites ----------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_METAS_WARNINGS_H
#define METAJIT_FRONTEND_METAS_WARNINGS_H

#include "Frontend/MetaS/Parser.h"

namespace metajit::frontend::metas {

/// Gives \p M, which was lowered from \p Grammar, its Warnings, and \p Extra
/// its Lint.
void addWarnings(std::shared_ptr<const Syntax> Grammar, ir::Module &M,
                 Extras &Extra);

/// Where a grammar in the paper's notation would act otherwise in one pass.
Diagnostics warnOfBackingUp(const Syntax &Grammar);

} // namespace metajit::frontend::metas

#endif
