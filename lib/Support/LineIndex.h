//===- LineIndex.h - From offsets to lines and columns ----------*- C++ -*-===//
//
// Nothing counts lines while a grammar runs, as few positions are ever asked
// about. An index is built when one is, and only as far as that. It holds the
// location of every 1024th byte, so an answer counts over no more than that
// many, even in a file that is one long line.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_SUPPORT_LINEINDEX_H
#define METAJIT_SUPPORT_LINEINDEX_H

#include "metajit/Diagnostic.h"
#include "metajit/Tree.h"

#include <string_view>
#include <vector>

namespace metajit {

class LineIndex {
public:
  LineIndex() = default;
  /// With \p Bytes, columns count bytes.
  explicit LineIndex(std::string_view Text, bool Bytes = false)
      : Text(Text), Bytes(Bytes) {}

  Location locate(std::size_t Offset);

  /// A diagnostic about \p Length bytes at \p Offset, with its excerpt.
  Diagnostic diagnose(std::string_view File, std::size_t Offset,
                      std::size_t Length, std::string Message,
                      Severity Level = Severity::Error);

private:
  static constexpr std::size_t Stride = 1024;

  /// The location of \p To, given that \p From is \p At.
  Location advance(Location At, std::size_t From, std::size_t To) const;

  std::string_view Text;
  bool Bytes = false;
  /// The location of every Stride'th byte, from the first such after 0.
  std::vector<Location> Checkpoints;
  /// The last answer: questions tend to come in order.
  std::size_t LastOffset = 0;
  Location Last;
};

} // namespace metajit

#endif
