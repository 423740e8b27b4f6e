//===- WideClass.cpp - Matching a class beyond ASCII ----------------------===//
//
// A class such as \p{L} has hundreds of ranges. Nearly all text lies in the
// Basic Multilingual Plane, so that part is looked up in a bitmap of 8 kB, and
// the rest by binary search.
//
//===----------------------------------------------------------------------===//

#include "Runtime/WideClass.h"
#include "Runtime/Machine.h"
#include "Support/Utf8.h"

using namespace metajit;

namespace {
class WideClass final : public Operation {
public:
  WideClass(const CharSet &Set, bool IsLarge);

  const char *run(Machine &M, const char *Pos,
                  std::span<Value>) const override {
    if (Pos == M.End)
      return nullptr;
    DecodedChar C = decodeUtf8(M.rest(Pos));
    bool IsMember = C.Value / 64 < Bitmap.size()
                        ? (Bitmap[C.Value / 64] >> C.Value % 64) & 1
                        : Set.contains(C.Value);
    return IsMember ? Pos + C.Size : nullptr;
  }

private:
  CharSet Set;
  /// Empty where the ranges are so few that a search is as quick.
  std::vector<std::uint64_t> Bitmap;
};
} // namespace

/// The name is printed at each use in a listing, so that of a large set has
/// only what tells it from others.
static std::string nameOfWide(const CharSet &Set, bool IsLarge) {
  if (!IsLarge)
    return "wide " + Set.str();
  return "wide [" + std::to_string(Set.ranges().size()) + " ranges, hash " +
         std::to_string(Set.hash()) + ']';
}

WideClass::WideClass(const CharSet &Set, bool IsLarge)
    : Operation(
          recipe<ops::matchWide>(Set, IsLarge), nameOfWide(Set, IsLarge),
          {.CanFail = true, .Nullable = false, .Consumes = Set.leadBytes()}),
      Set(Set) {
  if (!IsLarge)
    return;
  constexpr char32_t PlaneSize = 0x10000;
  Bitmap.resize(PlaneSize / 64);
  for (CharSet::Range R : Set.ranges())
    for (char32_t Low = R.Low; Low <= R.High && Low < PlaneSize;
         Low = (Low | 63) + 1) {
      char32_t High = std::min<char32_t>(R.High, Low | 63);
      Bitmap[Low / 64] |= ~0ULL >> (63 - (High - Low)) << Low % 64;
    }
}

OperationRef ops::matchWide(const CharSet &Set, bool IsLarge) {
  return std::make_shared<WideClass>(Set, IsLarge);
}
