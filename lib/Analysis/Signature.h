//===- Signature.h - Telling that code still fits ---------------*- C++ -*-===//
//
// An edit of one rule leaves most parts of a program as they were, but shifts
// the numbers of rules, nodes, keywords and so on. So what the code of a part
// depends on is split in two. Its *shape* is the same wherever the part is
// written alike, and its *references* are the numbers that the shape leaves
// out:
//
//   Pair = Key ':' Value      shape: sequence(call Key, ":", call Value)
//                             references: part 7, part 12, part 3
//
// If a part of another program has that shape and the references 8, 13 and 3,
// then the same code serves for it, once 7 is read as 8 and 12 as 13.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_ANALYSIS_SIGNATURE_H
#define METAJIT_ANALYSIS_SIGNATURE_H

#include "Analysis/Program.h"
#include "Support/Members.h"

#include <map>
#include <optional>
#include <unordered_map>

namespace metajit::analysis {

struct Reference {
  enum KindType : std::uint8_t {
    /// A PartId, and so also a RuleId.
    Part,
    Operation,
    Slot,
    Probe,
    /// A TreeEntry::Tag.
    Tag,
    WordTest
  } Kind;
  std::uint32_t Index;

  std::uint64_t key() const { return std::uint64_t(Kind) << 32 | Index; }
  friend METAJIT_MEMBERS(Reference, Kind, Index)
};

struct Signature {
  /// The name of its rule, and its size, by which it is looked for.
  std::string Owner;
  std::uint32_t Size = 0;
  std::string Shape;
  /// How many parts before it have the same shape.
  std::uint32_t Twin = 0;
  /// The first is to the part itself.
  std::vector<Reference> References;

  friend METAJIT_MEMBERS(Signature, Owner, Size, Shape, Twin, References)
};

/// What the code of every part assumes of the program as a whole.
std::string settingOf(const Program &P);
/// All that the code of the whole program depends on, numbers included.
std::string fingerprintOf(const Program &P);
/// A short text that takes a small part of that time to make. It is the same
/// for programs that are lowered alike, and seldom the same for any others.
std::string sketchOf(const Program &P);

/// How the code for some parts of one program serves another.
struct Renumbering {
  /// For each of those parts, the one that it now is, or NoPart.
  std::vector<PartId> Parts;
  /// The new index for the key() of each of their references.
  std::unordered_map<std::uint64_t, std::uint32_t> Indices;
};

/// Finds the parts of a program by their signatures.
class Catalog {
public:
  /// \p P must outlive it.
  explicit Catalog(const Program &P);

  const Signature &operator[](PartId Id);
  /// \p Old are of one program, whose setting is the same. Their code is one
  /// piece, so a reference must mean the same in all of them that are kept.
  Renumbering match(std::span<const Signature> Old);

private:
  /// The parts that have this owner and size, all with their signatures made.
  std::span<const PartId> similarTo(std::string_view Owner, std::uint32_t Size);

  const Program &P;
  std::map<std::pair<std::string_view, std::uint32_t>, std::vector<PartId>>
      Groups;
  std::unordered_map<PartId, Signature> Known;
};

} // namespace metajit::analysis

#endif
