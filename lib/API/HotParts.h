//===- HotParts.h - Which parts are worth compiling -------------*- C++ -*-===//

#ifndef METAJIT_API_HOTPARTS_H
#define METAJIT_API_HOTPARTS_H

#include "Analysis/Program.h"

namespace metajit::detail {

/// What to compile next.
struct Choice {
  analysis::Unit Parts;
  /// The roots, and the attempts that are compiled inside them.
  std::vector<analysis::PartId> Covered;
};

/// The next unit of about \p MaxSize expressions, which has no roots if none
/// would pay. Each part has had \p Ticks on the interpreter, and is expected to
/// get \p Outlook times as many again. Nothing is chosen unless the parts
/// that pay would together gain \p MinGain ticks.
Choice chooseHotParts(const analysis::Program &P,
                      std::span<const std::uint32_t> Ticks, double Outlook,
                      std::size_t MaxSize, double MinGain);

} // namespace metajit::detail

#endif
