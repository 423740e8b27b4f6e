//===- Completion.h - What could come next in an input ----------*- C++ -*-===//

#ifndef METAJIT_COMPLETION_H
#define METAJIT_COMPLETION_H

#include "metajit/Diagnostic.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace metajit {

/// What Grammar::complete() found. It owns its text.
struct Completion {
  /// A call of a rule that the next token would be part of.
  struct OpenRule {
    std::string Name = {};
    /// Where the call began.
    std::size_t Offset = 0;

    bool operator==(const OpenRule &) const = default;
  };

  /// The bytes that an item replaces, which reach to the end of the text: its
  /// unfinished last word, or none.
  std::size_t Offset = 0, Length = 0;
  /// What could stand there, sorted by the bytes of their spellings.
  std::vector<ExpectedItem> Items = {};
  /// The rules that are open at Offset or could begin there, over all the ways
  /// to read the text. They are sorted by where they began.
  std::vector<OpenRule> Rules = {};
  /// Why there is nothing to offer: an error earlier in the text, or a limit.
  Diagnostics Errors = {};

  /// Whether \p Rule is among Rules.
  bool isOpen(std::string_view Rule) const {
    return std::ranges::find(Rules, Rule, &OpenRule::Name) != Rules.end();
  }
};

} // namespace metajit

#endif
