//===- Image.h - The data of a compiled grammar -----------------*- C++ -*-===//
//
// An object file holds native code for several programs, and an image: all else
// that loading and lowering have found out. So a compiled grammar needs neither
// step. The image has these sections, each of which is read when first needed:
//
//   head         the options, the module's outline, the shape of trees
//   operations   a recipe for each, which the other sections refer to by number
//   rules        for messages, and to interpret whatever has no native code
//   programs     for each entry of the code: its tables, keywords, probes and
//                the plan of its series
//
// Purposes whose programs come out the same share one. For instance, a grammar
// that writes nothing has the same code to check and to translate.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_API_IMAGE_H
#define METAJIT_API_IMAGE_H

#include "API/GrammarImpl.h"
#include "JIT/Jit.h"
#include "Runtime/Compiled.h"

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

namespace metajit::detail {

/// The release, and a digest of the library's sources. Only a library with the
/// same can read an image, or be called by the code.
std::string_view exactVersion();

/// The options that decide what a grammar matches, and so are compiled in.
template <typename OptionsType> auto fixedPartsOf(OptionsType &Asked) {
  return std::tie(Asked.Syntax, Asked.Start, Asked.Prefix, Asked.Bytes);
}

/// All of the tables of a program but their pointers. It names every member, so
/// that it stops compiling when one is added.
template <typename TablesType> auto plainPartsOfTables(TablesType &T) {
  auto &[Operations, SlotNames, IsInToken, MaxArgs, NumProbes, NumLastCalls,
         FrameSize, UsesStore, DefersTabs, IsPostorder, HasLeafRuns, Words,
         Sizes] = T;
  return std::tie(SlotNames, IsInToken, MaxArgs, NumProbes, NumLastCalls,
                  FrameSize, UsesStore, DefersTabs, IsPostorder, HasLeafRuns,
                  Sizes);
}

/// The same for a probe.
template <typename ProbeType> auto plainPartsOfProbe(ProbeType &Probe) {
  auto &[Role, Next, Token, IsInferred, Opener] = Probe;
  return std::tie(Role, Token, IsInferred);
}

/// Lowers \p G for each of \p Purposes, and writes its image. It needs a large
/// stack, and throws LoadError.
jit::ObjectContents writeImage(GrammarImpl &G,
                               std::span<const transforms::Purpose> Purposes);

/// Reads an image. Its functions throw LoadError. Only has() may be called
/// while another of them runs.
class Image {
public:
  /// Reads the head, once it is sure that \p Object can run here.
  explicit Image(const metajit_compiled &Object);

  /// Fills in what was compiled in. \p Asked must not ask for anything else.
  Options complete(Options Asked) const;

  bool has(transforms::Purpose For) const { return find(For).has_value(); }
  /// Whether readRules() must come first, as the program's probes point to the
  /// expressions of the rules.
  static bool hasProbes(transforms::Purpose For) {
    return For.Diagnose || For.Complete || For.TraceActions;
  }
  void readRules(ir::Module &Into, const Options &Host);
  /// The program points into the image, which must outlive it.
  StoredProgram readProgram(transforms::Purpose For, const Options &Host);

  /// These are for the GrammarImpl to take.
  Origin From;
  ir::Module Outline;
  analysis::TreeShape Shape;
  bool Writes = false;

private:
  std::optional<std::size_t> find(transforms::Purpose For) const;
  const OperationRef &operation(std::size_t Number, const Options &Host);

  const RuleBody *Entries;
  Options Fixed;
  /// A place in allMakers(), and the arguments.
  std::vector<std::pair<std::size_t, std::string_view>> Recipes;
  std::string_view Rules;
  std::vector<std::string_view> Programs;
  /// Purpose::index(), and a place in Programs.
  std::vector<std::pair<unsigned, std::size_t>> Purposes;

  /// One for each recipe, made on first use.
  std::vector<OperationRef> Operations;
  /// Those of the rules, by their numbers in the image.
  ir::ExprList Exprs;
};

} // namespace metajit::detail

#endif
