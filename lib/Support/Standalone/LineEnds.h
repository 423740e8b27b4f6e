//===- LineEnds.h - Where lines end -----------------------------*- C++ -*-===//
//
// A line ends with LF, with CR LF, or with a CR alone.
//
// The headers of this folder need nothing else of the library. The command line
// includes them too, and so shares their code with no public interface for it.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_SUPPORT_STANDALONE_LINEENDS_H
#define METAJIT_SUPPORT_STANDALONE_LINEENDS_H

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace metajit {

/// Whether \p C is a line end, or a part of one.
constexpr bool isLineEnd(char C) { return C == '\n' || C == '\r'; }

/// Whether the byte at \p At is the last of a line end.
constexpr bool endsLine(std::string_view Text, std::size_t At) {
  return Text[At] == '\n' ||
         (Text[At] == '\r' && (At + 1 == Text.size() || Text[At + 1] != '\n'));
}

/// The number of offsets from \p From up to \p To at which endsLine() holds.
inline std::size_t countLineEnds(std::string_view Text, std::size_t From,
                                 std::size_t To) {
  using Vector = std::int8_t __attribute__((vector_size(16)));
  // A vector's last byte needs the one after it, so that must be in the text.
  const std::size_t Stop = std::min(To + 1, Text.size());
  std::size_t Count = 0;
  while (From + sizeof(Vector) < Stop) {
    // Each lane counts for itself, and is read before it can overflow.
    const std::size_t Pause = std::min(Stop, From + INT8_MAX * sizeof(Vector));
    Vector Counts{};
    for (; From + sizeof(Vector) < Pause; From += sizeof(Vector)) {
      Vector Here, After;
      std::memcpy(&Here, Text.data() + From, sizeof(Vector));
      std::memcpy(&After, Text.data() + From + 1, sizeof(Vector));
      Counts -= (Here == '\n') | ((Here == '\r') & (After != '\n'));
    }
    for (std::size_t Lane = 0; Lane < sizeof(Vector); ++Lane)
      Count += Counts[Lane];
  }
  for (; From < To; ++From)
    Count += endsLine(Text, From);
  return Count;
}

} // namespace metajit

#endif
