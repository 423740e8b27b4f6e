//===- Jit.cpp - Native code for a program --------------------------------===//
//
// The cache has up to two entries for a program, which are named after its
// sketch: the whole of it, and its units so far. Another program may have the
// same name, so the first is checked by its fingerprint and the second by its
// signatures. The programs that are
// made from one file for one purpose are a lineage, and a third kind of entry
// says which of them last wrote units. So a process that loads an edited file
// finds the code of the version before.
//
// A unit that has just been compiled is linked in the same way as one from the
// cache or from an earlier version: it is saved, and then passed to reuse().
//
//===----------------------------------------------------------------------===//

#include "JIT/Stages.h"
#include "Support/Bytes.h"

using namespace metajit;
using namespace metajit::jit;
using analysis::PartId;

static std::string describe(const Target &For) {
  return For.Cpu + ' ' + For.Features + (For.KeepsFrames ? " frames\n" : "\n");
}

struct Builder::Impl {
  /// The name of the program in the cache.
  const std::string &name() {
    if (Name.empty())
      Name = Cache::nameFor(analysis::sketchOf(P));
    return Name;
  }
  std::string fingerprint() const {
    return Cache::nameFor(analysis::fingerprintOf(P));
  }
  analysis::Catalog &catalog() { return Parts ? *Parts : Parts.emplace(P); }

  const analysis::Program &P;
  const Settings &With;
  const std::span<const PartLink> Links;
  const std::string Lineage;
  const Target For = targetFor(With);
  const Cache Stored{With.CacheDirectory, describe(For)};
  /// A unit fits only where this is the same.
  const std::string Setting = describe(For) + analysis::settingOf(P);
  /// By PartId. reuse() passes over these, so that old code never replaces new.
  std::vector<bool> HasCode = std::vector<bool>(Links.size());
  /// The lineage's entry has been made to name this program.
  bool HeadsLineage = false;
  std::string Name = {};
  std::set<std::string, std::less<>> Changed = {};
  std::optional<analysis::Catalog> Parts = {};
};

Builder::Builder(const analysis::Program &P, const Settings &With,
                 std::span<const PartLink> Links, std::string_view Lineage)
    : Held(new Impl{P, With, Links, "lineage " + std::string(Lineage)}) {}

Builder::~Builder() = default;

std::unique_ptr<Code> Builder::compile(const analysis::Unit *Wanted) {
  std::string Object =
      translate(Held->P, Wanted, Held->For,
                Wanted && Wanted->IsQuick ? Form::QuickObject : Form::Object);
  if (!Wanted) {
    if (Held->Stored.isUsable())
      Held->Stored.write("whole " + Held->name(),
                         {Object, Held->fingerprint()});
    return link(Object, nullptr, Held->With);
  }
  std::vector<analysis::Signature> Roots;
  for (PartId Id : Wanted->Roots) {
    Roots.push_back(Held->catalog()[Id]);
    Held->HasCode[Id] = false;
  }
  ByteWriter Out;
  Out(Held->Setting, Roots, Object, Wanted->IsQuick ? Wanted->Size : 0);
  return reuse(std::make_shared<const std::string>(std::move(Out.Bytes)));
}

std::unique_ptr<Code> Builder::reuse(const SavedUnit &Unit) {
  ByteReader In(*Unit);
  if (In.read<std::string_view>() != Held->Setting)
    return nullptr;
  const auto Roots = In.read<std::vector<analysis::Signature>>();
  Binding Here{Held->P, Held->Links, Held->catalog().match(Roots)};
  for (std::size_t I = 0; I < Roots.size(); ++I)
    if (Here.Numbers.Parts[I] == analysis::NoPart)
      Held->Changed.insert(Roots[I].Owner);
  if (std::ranges::all_of(Here.Numbers.Parts, [this](PartId Id) {
        return Id == analysis::NoPart || Held->HasCode[Id];
      }))
    return nullptr;
  std::unique_ptr<Code> Linked =
      link(In.read<std::string_view>(), &Here, Held->With);
  Linked->Saved = Unit;
  In(Linked->QuickSize);
  std::erase_if(Linked->Parts,
                [this](const auto &Each) { return Held->HasCode[Each.first]; });
  for (auto [Id, Body] : Linked->Parts)
    Held->HasCode[Id] = true;
  return Linked;
}

std::set<std::string, std::less<>> Builder::takeChangedRules() {
  return std::exchange(Held->Changed, {});
}

std::unique_ptr<Code> Builder::readWhole() {
  if (!Held->Stored.isUsable())
    return nullptr;
  std::vector<std::string> Found = Held->Stored.read("whole " + Held->name());
  if (Found.size() != 2 || Found[1] != Held->fingerprint())
    return nullptr;
  return link(Found[0], nullptr, Held->With);
}

std::vector<SavedUnit> Builder::readUnits() {
  const Cache &Stored = Held->Stored;
  if (!Stored.isUsable())
    return {};
  std::vector<std::string> Found = Stored.read("units " + Held->name());
  if (Found.empty())
    for (const std::string &Last : Stored.read(Held->Lineage))
      Found = Stored.read("units " + Last);
  std::vector<SavedUnit> Units;
  for (std::string &Each : Found)
    Units.push_back(std::make_shared<const std::string>(std::move(Each)));
  return Units;
}

void Builder::writeUnits(std::span<const SavedUnit> All) {
  if (!Held->Stored.isUsable())
    return;
  std::vector<std::string_view> Strings;
  for (const SavedUnit &Each : All)
    Strings.emplace_back(*Each);
  Held->Stored.write("units " + Held->name(), Strings);
  if (!std::exchange(Held->HeadsLineage, true))
    Held->Stored.write(Held->Lineage, {Held->name()});
}

std::string jit::listing(const analysis::Program &P, const Settings &With,
                         bool Assembly) {
  return translate(P, nullptr, targetFor(With),
                   Assembly ? Form::Assembly : Form::LLVM);
}
