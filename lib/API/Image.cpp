//===- Image.cpp - Reading a compiled grammar -----------------------------===//

#include "API/Image.h"
#include "API/Makers.h"
#include "IR/Serialize.h"
#include "Runtime/Series.h"
#include "Support/Text.h"

#include <algorithm>
#include <cstring>

using namespace metajit;
using namespace metajit::detail;

static void checkVersion(const metajit_compiled &Object) {
  std::string_view Theirs(Object.Version,
                          strnlen(Object.Version, sizeof(Object.Version)));
  if (Theirs != exactVersion())
    throw LoadError(
        {}, "this grammar was compiled by metajit " + printable(Theirs) +
                ", but the runtime is version " + std::string(exactVersion()) +
                "; compile it again with that");
}

static void checkCpu([[maybe_unused]] std::uint64_t Needed) {
#ifdef __x86_64__
  // A grammar may be loaded by the constructor of a static object.
  __builtin_cpu_init();
#define METAJIT_FEATURE(Name) {Name, __builtin_cpu_supports(Name)},
  const std::pair<const char *, bool> Features[] = {
      METAJIT_CPU_FEATURES(METAJIT_FEATURE)};
#undef METAJIT_FEATURE
  for (std::size_t I = 0; I < std::size(Features); ++I)
    if (auto [Name, IsHere] = Features[I]; (Needed >> I & 1) && !IsHere)
      throw LoadError({},
                      std::string("this grammar was compiled for a CPU with ") +
                          Name + ", which this one lacks");
#endif
}

Image::Image(const metajit_compiled &Object) {
  checkVersion(Object);
  checkCpu(Object.Features);
  Entries = Object.Entries;
  ByteReader In({Object.Image, Object.ImageSize});
  if (In.read<std::size_t>() != sizeof(State))
    throw LoadError({}, "this grammar was compiled for a runtime that lays out "
                        "its data in another way");
  Outline = ir::Outline::read(In);
  In(fixedPartsOf(Fixed), Shape, Writes, From.IsExpression);

  // The sources are the main one, the amendments, and then the imports.
  auto File = Outline.Sources.begin();
  From.Main = *File++;
  for (std::string &Rule : In.read<std::vector<std::string>>())
    From.Amendments.push_back({std::move(Rule), *File++});
  for (; File != Outline.Sources.end(); ++File)
    From.Imports[(*File)->Name] = *File;

  In(Recipes, Rules, Programs, Purposes);
  Operations.resize(Recipes.size());
}

Options Image::complete(Options Asked) const {
  auto Refuse = [this](bool Differs, const std::string &How) {
    if (Differs)
      throw LoadError({{Severity::Error, "this grammar was compiled " + How,
                        From.Main->Name}});
  };
  Refuse(Asked.Syntax && Asked.Syntax != Fixed.Syntax, "from another notation");
  Refuse(!Asked.Start.empty() && Asked.Start != Outline.StartName,
         "to start at " + quote(Outline.StartName) + ", and not at " +
             quote(Asked.Start));
  Refuse(Asked.Prefix && !Fixed.Prefix,
         "to match the whole input, and not a prefix");
  Refuse(Asked.Bytes && !Fixed.Bytes, "to read UTF-8, and not bytes");
  fixedPartsOf(Asked) = fixedPartsOf(Fixed);
  return Asked;
}

std::optional<std::size_t> Image::find(transforms::Purpose For) const {
  for (auto [Index, Place] : Purposes)
    if (Index == For.index())
      return Place;
  return std::nullopt;
}

const OperationRef &Image::operation(std::size_t Number, const Options &Host) {
  OperationRef &Made = Operations.at(Number);
  if (!Made) {
    ByteReader Arguments(Recipes[Number].second);
    Made = allMakers()[Recipes[Number].first](Arguments, Host);
  }
  return Made;
}

void Image::readRules(ir::Module &Into, const Options &Host) {
  ByteReader In(Rules);
  Exprs = ir::readRules(
      In, Into, [&](std::size_t Number) { return operation(Number, Host); });
}

template <typename T> static std::shared_ptr<T> readShared(ByteReader &In) {
  if (!In.read<bool>())
    return nullptr;
  return std::make_shared<T>(In.read<T>());
}

StoredProgram Image::readProgram(transforms::Purpose For, const Options &Host) {
  const std::size_t Place = find(For).value();
  ByteReader In(Programs[Place]);
  StoredProgram P{.Entry = Entries[Place]};
  In(P.Shell.Entry, plainPartsOfTables(P.Runtime));
  for (auto Left = In.read<std::size_t>(); Left; --Left)
    P.Runtime.Operations.push_back(
        {operation(In.read<std::size_t>(), Host).get(),
         In.read<std::size_t>()});

  P.Shell.Words = readShared<Lexicon>(In);
  if (std::shared_ptr<SeriesPlan> Plan = readShared<SeriesPlan>(In)) {
    // One program may have the loops of both a search and a stream.
    Plan->Searches = For.Search;
    P.Shell.Plan = std::move(Plan);
  }
  P.Runtime.Words = P.Shell.Words.get();
  P.Shell.Probes.resize(P.Runtime.NumProbes);
  if (hasProbes(For))
    for (ir::Expectation &Probe : P.Shell.Probes) {
      In(plainPartsOfProbe(Probe));
      Probe.Next = Exprs.at(In.read<std::size_t>());
      Probe.Opener = Exprs.at(In.read<std::size_t>());
    }
  return P;
}
