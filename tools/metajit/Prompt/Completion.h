//===- Completion.h - What Tab offers in an input ---------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_PROMPT_COMPLETION_H
#define METAJIT_TOOLS_PROMPT_COMPLETION_H

#include "Prompt/LineEditor.h"
#include "metajit/Grammar.h"

#include <atomic>

namespace metajit::cli {

/// What \p G allows at the end of \p Input. \p Cancel is as in RunOptions.
LineEditor::Offer completeInput(const Grammar &G, std::string_view Input,
                                const std::atomic<bool> *Cancel);

} // namespace metajit::cli

#endif
