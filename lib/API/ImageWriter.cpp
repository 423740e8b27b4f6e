//===- ImageWriter.cpp - Writing a compiled grammar -----------------------===//
//
// Each purpose is lowered, and the program is written out in full, rules and
// all. If those bytes are the same as for an earlier purpose, the two share one
// program. Otherwise its tables become a section of the image, and its rules
// are left for the code generator. Image.h lists the sections.
//
//===----------------------------------------------------------------------===//

#include "API/Image.h"
#include "API/Makers.h"
#include "IR/Serialize.h"
#include "Runtime/Series.h"
#include "Support/Text.h"

#include <algorithm>
#include <map>
#include <memory>
#include <stdexcept>

using namespace metajit;
using namespace metajit::detail;

namespace {
class ImageWriter {
public:
  explicit ImageWriter(GrammarImpl &G);
  void add(transforms::Purpose For);
  jit::ObjectContents finish();

private:
  using StoredRecipe = std::pair<std::size_t, std::string>;
  StoredRecipe recipeOf(const Operation &Op) const;
  std::size_t numberOf(const Operation &Op);
  transforms::Purpose widen(transforms::Purpose For) const;
  std::string describe(const analysis::Program &P, transforms::Purpose For);

  GrammarImpl &G;
  jit::ObjectContents Made;
  /// The sections, as Image has them.
  std::vector<StoredRecipe> Recipes;
  ByteWriter Rules;
  std::vector<std::string> Programs;
  std::vector<std::pair<unsigned, std::size_t>> Purposes;

  /// Operations with the same recipe do the same, and so are stored once.
  std::map<StoredRecipe, std::size_t> RecipeNumbers;
  /// The numbers of the loaded expressions, by Expr::Id.
  std::vector<std::uint32_t> ExprNumbers;
  /// From all the bytes of a program, its rules too, to its place.
  std::map<std::string, std::size_t> Places;
};
} // namespace

ImageWriter::ImageWriter(GrammarImpl &G) : G(G) {
  ExprNumbers =
      ir::writeRules(Rules, G.fullModule(),
                     [this](const Operation &Op) { return numberOf(Op); });
}

ImageWriter::StoredRecipe ImageWriter::recipeOf(const Operation &Op) const {
  std::span<const Recipe::Maker> All = allMakers();
  auto At = std::ranges::find(All, Op.From.Make);
  if (At == All.end())
    throw std::logic_error("the operation " + quote(Op.Name) +
                           " is missing from allMakers()");
  return {At - All.begin(), Op.From.Arguments};
}

std::size_t ImageWriter::numberOf(const Operation &Op) {
  auto [At, IsNew] = RecipeNumbers.try_emplace(recipeOf(Op), Recipes.size());
  if (IsNew)
    Recipes.push_back(At->first);
  return At->second;
}

template <typename T>
static void writeShared(ByteWriter &Out,
                        const std::shared_ptr<const T> &Value) {
  Out(Value != nullptr);
  if (Value)
    Out(*Value);
}

/// What Image::readProgram() reads.
std::string ImageWriter::describe(const analysis::Program &P,
                                  transforms::Purpose For) {
  ByteWriter Out;
  Out(P.M.Entry, plainPartsOfTables(P.Runtime), P.Runtime.Operations.size());
  for (auto [Op, NumArgs] : P.Runtime.Operations)
    Out(numberOf(*Op), NumArgs);
  writeShared(Out, P.M.Words);
  writeShared(Out, P.M.Plan);
  auto NumberOf = [this](ir::ExprRef E) {
    return E ? ExprNumbers.at(E->Id) : 0;
  };
  if (Image::hasProbes(For))
    for (const ir::Expectation &Probe : P.M.Probes)
      Out(plainPartsOfProbe(Probe), NumberOf(Probe.Next),
          NumberOf(Probe.Opener));
  return std::move(Out.Bytes);
}

/// The name of a program in the symbols of the object, such as `search.tree`.
static std::string labelOf(transforms::Purpose For) {
  std::string Loop = For.Search && For.Records ? "series."
                     : For.Search              ? "search."
                     : For.Records             ? "stream."
                                               : "";
  for (auto [Holds, Word] : {std::pair(For.Exact, "exact"),
                             {For.Diagnose, "diagnose"},
                             {For.Complete, "complete"},
                             {For.TraceActions, "trace"},
                             {For.Collapse, "collapsed"},
                             {For.Tree, "tree"},
                             {For.Output, "translate"}})
    if (Holds)
      return Loop + Word + (For.Tree && For.Output ? ".translate" : "");
  return Loop + "check";
}

/// A purpose whose program can stand for that of \p For, and of others too.
transforms::Purpose ImageWriter::widen(transforms::Purpose For) const {
  // A search and a stream differ only in their loops, so a large grammar gets
  // one program with both. A small one keeps two, as there the speed of the
  // loop matters more than the size of the code.
  std::size_t Size = 0;
  for (const ir::Rule &R : G.Loaded.Rules)
    Size += R.Body->Size;
  if ((For.Search || For.Records) && !For.Exact &&
      Size > G.Loaded.Sizes.MaxFunction)
    For.Search = For.Records = true;
  return For;
}

void ImageWriter::add(transforms::Purpose For) {
  auto P = std::make_unique<analysis::Program>(G.lower(widen(For)));
  // With no action to trace, the program that checks will do, and is shared.
  if (For.TraceActions && P->M.Probes.empty())
    P = std::make_unique<analysis::Program>(G.lower({}));
  std::string Section = describe(*P, For);
  ByteWriter Whole;
  Whole(Section, std::vector(P->M.WordTests.begin(), P->M.WordTests.end()));
  ir::writeRules(Whole, P->M,
                 [this](const Operation &Op) { return numberOf(Op); });
  auto [At, IsNew] =
      Places.try_emplace(std::move(Whole.Bytes), Programs.size());
  Purposes.emplace_back(For.index(), At->second);
  if (!IsNew)
    return;
  Programs.push_back(std::move(Section));
  Made.Programs.emplace_back(labelOf(widen(For)), std::move(P));
}

jit::ObjectContents ImageWriter::finish() {
  std::vector<std::string> Amended;
  for (const frontend::Amendment &Each : G.From.Amendments)
    Amended.push_back(Each.Rule);
  ByteWriter Out;
  Out(sizeof(State));
  ir::Outline::write(Out, G.Loaded);
  Out(fixedPartsOf(G.Asked), G.Shape, G.Writes, G.From.IsExpression, Amended);
  Out(Recipes, Rules.Bytes, Programs, Purposes);
  Made.Image = std::move(Out.Bytes);
  Made.Version = exactVersion();
  return std::move(Made);
}

jit::ObjectContents
detail::writeImage(GrammarImpl &G,
                   std::span<const transforms::Purpose> Purposes) {
  ImageWriter Writer(G);
  for (transforms::Purpose For : Purposes)
    Writer.add(For);
  return Writer.finish();
}
