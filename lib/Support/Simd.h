//===- Simd.h - Vectors of bytes, on AVX2 and NEON --------------*- C++ -*-===//
//
// The compiler's own vector type gives the operators. These are the few things
// that it cannot say. Code that uses them is written once, for any Width:
//
//   #ifdef METAJIT_SIMD
//   METAJIT_SIMD static const char *skipBlocks(...) { ... simd::load(Pos) ... }
//   #endif
//
// It may run only if isAvailable(), and a plain loop does the rest of the work.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_SUPPORT_SIMD_H
#define METAJIT_SUPPORT_SIMD_H

#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(__x86_64__)
#include <immintrin.h>
/// Goes on each function that uses vectors. It is not defined if none can.
#define METAJIT_SIMD [[gnu::target("avx2")]]
#elif defined(__AARCH64EL__) && defined(__ARM_NEON)
#include <arm_neon.h>
#define METAJIT_SIMD
#endif

#ifdef METAJIT_SIMD
namespace metajit::simd {

#ifdef __x86_64__
constexpr std::size_t Width = 32;
inline bool isAvailable() { return __builtin_cpu_supports("avx2"); }
#else
constexpr std::size_t Width = 16;
constexpr bool isAvailable() { return true; }
#endif

using Bytes = std::uint8_t __attribute__((vector_size(Width)));

METAJIT_SIMD inline Bytes load(const char *At) {
  Bytes Loaded;
  std::memcpy(&Loaded, At, Width);
  return Loaded;
}

METAJIT_SIMD inline Bytes splat(std::uint8_t Byte) { return Bytes{} + Byte; }

/// Sixteen bytes, to be indexed by each byte of a vector.
class Table {
public:
  Table() = default;
  METAJIT_SIMD explicit Table(const std::uint8_t *Sixteen);
  /// By the low four bits. A byte beyond ASCII gives 0.
  METAJIT_SIMD Bytes byLowNibble(Bytes Index) const;
  METAJIT_SIMD Bytes byHighNibble(Bytes Index) const;

private:
  Bytes Entries;
};

/// As many vectors as have a byte for each bit of a word.
using Block = Bytes[64 / Width];

/// Asks for the memory at \p Ahead bytes from \p Pos. That is only a hint, so
/// it may lie beyond the end.
inline void prefetch(const char *Pos, std::uintptr_t Ahead) {
  __builtin_prefetch(reinterpret_cast<const void *>(
      reinterpret_cast<std::uintptr_t>(Pos) + Ahead));
}

#ifdef __x86_64__

METAJIT_SIMD inline Table::Table(const std::uint8_t *Sixteen)
    : Entries(Bytes(_mm256_broadcastsi128_si256(
          _mm_loadu_si128(reinterpret_cast<const __m128i *>(Sixteen))))) {}

METAJIT_SIMD inline Bytes Table::byLowNibble(Bytes Index) const {
  return Bytes(_mm256_shuffle_epi8(__m256i(Entries), __m256i(Index)));
}

METAJIT_SIMD inline Bytes Table::byHighNibble(Bytes Index) const {
  return byLowNibble(Bytes(_mm256_srli_epi16(__m256i(Index), 4)) & 0x0F);
}

METAJIT_SIMD inline bool hasTopBit(Bytes All) {
  return _mm256_movemask_epi8(__m256i(All));
}

/// Bit n is the top bit of byte n.
METAJIT_SIMD inline std::uint64_t topBits(const Block &All) {
  return std::uint32_t(_mm256_movemask_epi8(__m256i(All[0]))) |
         std::uint64_t(_mm256_movemask_epi8(__m256i(All[1]))) << 32;
}

/// The difference, or 0 where that would be negative.
METAJIT_SIMD inline Bytes excess(Bytes Of, Bytes Over) {
  return Bytes(_mm256_subs_epu8(__m256i(Of), __m256i(Over)));
}

METAJIT_SIMD inline bool isZero(Bytes All) {
  return _mm256_testz_si256(__m256i(All), __m256i(All));
}

#else

inline Table::Table(const std::uint8_t *Sixteen) : Entries(vld1q_u8(Sixteen)) {}

inline Bytes Table::byLowNibble(Bytes Index) const {
  return vqtbl1q_u8(Entries, Index & 0x8F);
}

inline Bytes Table::byHighNibble(Bytes Index) const {
  return vqtbl1q_u8(Entries, Index >> 4);
}

inline bool hasTopBit(Bytes All) { return vmaxvq_u8(All) >= 0x80; }

// NEON cannot gather a bit from each byte. So each byte keeps the bit that it
// is to have in its byte of the word, and three rounds add up neighbours.
inline std::uint64_t topBits(const Block &All) {
  auto Bit = [&](int I) {
    return vcltzq_s8(vreinterpretq_s8_u8(All[I])) &
           vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
  };
  Bytes Sums = vpaddq_u8(vpaddq_u8(Bit(0), Bit(1)), vpaddq_u8(Bit(2), Bit(3)));
  return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(Sums, Sums)), 0);
}

inline Bytes excess(Bytes Of, Bytes Over) { return vqsubq_u8(Of, Over); }

inline bool isZero(Bytes All) {
  return !vgetq_lane_u64(vreinterpretq_u64_u8(vpmaxq_u8(All, All)), 0);
}

#endif

} // namespace metajit::simd
#endif

#endif
