//===- Settings.cpp - What the command line asks for ----------------------===//

#include "Options/Settings.h"
#include "Options/OptionValues.h"

#include <algorithm>
#include <array>

using namespace metajit;
using namespace metajit::cli;

bool Settings::readsStandardInput() const {
  return std::ranges::find(Inputs, "-") != Inputs.end();
}

void Settings::setEmit(const std::string &Kind) {
  constexpr std::array Products = {Product::Output, Product::None,
                                   Product::Tree, Product::Json,
                                   Product::Fields};
  constexpr std::array Listings = {Listing::IR, Listing::LLVM,
                                   Listing::Assembly, Listing::Table};
  std::size_t Index = OptionValue{"--emit", Kind}.asOneOf(
      {"output", "none", "tree", "json", "fields", "ir", "llvm", "asm", "table",
       "object", "reductions"});
  Emit = Index < Products.size() ? Products[Index] : Product::Output;
  Load.Reductions = Kind == "reductions";
  // The program that loads the object binds the functions of the host.
  Load.AllowUnbound = Compiles = Kind == "object";
  List.reset();
  if (Index >= Products.size() && !Load.Reductions && !Compiles)
    List = Listings[Index - Products.size()];
}
