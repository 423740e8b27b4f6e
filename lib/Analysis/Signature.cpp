//===- Signature.cpp - Telling that code still fits -----------------------===//
//
// A shape must hold whatever the code generator reads of a part, or else an
// edit would leave wrong code in use. To hold more only costs a needless
// compile.
//
//===----------------------------------------------------------------------===//

#include "Analysis/Signature.h"
#include "Support/Bytes.h"

using namespace metajit;
using namespace metajit::analysis;
using namespace metajit::ir;

namespace {
class Signer {
public:
  explicit Signer(const Program &P) : P(P) {}
  void addPart(PartId Id);

  ByteWriter Shape;
  std::vector<Reference> References;

private:
  void add(ExprRef E);
  void addIndex(ExprRef E);
  void addWordTest(ExprRef Word);
  void addOperands(const std::vector<Operand> &Operands);
  void addAttempt(const Attempt &A);

  const Program &P;
};
} // namespace

void Signer::addWordTest(ExprRef Word) {
  const WordTest &Test = P.M.testOf(Word);
  // A new keyword joins every set that allows names, so the set is no part of
  // the shape. The bytes at which the test can fail are.
  SymbolSet Others = ~Test.Symbols;
  Shape(Test.Next, Test.Symbols.count() == 1, P.M.Words->firstBytes(Others));
  References.push_back({Reference::WordTest, Word->Index});
}

void Signer::addIndex(ExprRef E) {
  switch (E->K) {
  case Kind::Call: {
    const Rule &R = P.M.Rules[E->Index];
    // The name only tells apart instances of one rule with parameters.
    Shape(R.Name, R.Catches, R.Cycle != 0, P[R.Body].Does & effect::Wraps);
    return References.push_back({Reference::Part, E->Index});
  }
  case Kind::Word:
    return addWordTest(E);
  case Kind::Node:
  case Kind::Wrap:
    Shape(E->Index & ~(TreeEntry::NameMask | TreeEntry::FieldMask));
    return References.push_back({Reference::Tag, E->Index});
  case Kind::Scope:
    return References.push_back({Reference::Slot, E->Index});
  case Kind::Probe:
    return References.push_back({Reference::Probe, E->Index});
  default:
    return Shape(E->Index);
  }
}

void Signer::addOperands(const std::vector<Operand> &Operands) {
  Shape(Operands.size());
  for (Operand O : Operands) {
    if (O.Kind == Operand::Slot)
      References.push_back({Reference::Slot, std::exchange(O.Index, 0)});
    Shape(O);
  }
}

void Signer::addAttempt(const Attempt &A) {
  Shape(A.Saves, A.Peek != nullptr, A.Marked.size());
}

void Signer::add(ExprRef E) {
  const auto &[K, Flags, Index, Min, Max, Text, Bytes, Chars, Sources, Targets,
               Edges, Guards] = contentOf(*E);
  const Facts &F = P[E];
  Shape(K, Flags, Min, Max, Text, Edges, Guards, E->Ops.size(), F.Does,
        F.CanFail, F.Nullable, F.Persists, E->op() != nullptr);
  addIndex(E);
  addOperands(Sources);
  addOperands(Targets);
  if (E->is(Kind::Byte) || E->is(Kind::Word))
    Shape(Bytes);
  if (E->is(Kind::Repeat))
    Shape(P.burnsFuel(E));
  if (E->is(Kind::Skip))
    Shape(P[E->operand()].Consume);
  if (E->op()) {
    Shape(E->op()->Is);
    References.push_back({Reference::Operation, P.operationOf(E)});
  }
  if (Program::hasAttempts(E))
    for (const Attempt &A : P.attempts(E))
      addAttempt(A);
  for (std::uint32_t I = 0; I < E->Ops.size(); ++I) {
    PartId Id = P.parts().ofAttempt(E, I);
    Shape(Id != NoPart);
    if (Id != NoPart)
      References.push_back({Reference::Part, Id});
    add(E->Ops[I]);
  }
}

void Signer::addPart(PartId Id) {
  const Part &Signed = P.parts()[Id];
  Shape(Signed.Kind, P.polls(Signed.Owner));
  References.push_back({Reference::Part, Id});
  if (Signed.Kind == Part::Attempt)
    addAttempt(P.attempts(Signed.E)[Signed.Index]);
  add(Signed.body());
}

std::string analysis::settingOf(const Program &P) {
  ByteWriter Out;
  Out(P.M.Sizes, P.M.FieldNames.size() > 1, P.Runtime.IsPostorder,
      P.size() > P.M.Sizes.MaxUnshared);
  if (const Lexicon *Words = P.M.Words.get()) {
    std::size_t Longest = 0;
    for (const std::string &Keyword : Words->keywords())
      Longest = std::max(Longest, Keyword.size());
    // The code for a lookup depends on how many blocks of eight bytes the
    // longest keyword takes.
    Out(Words->Letters, Words->Folds, Words->Multipliers.size() == 1,
        Longest / 8, (Longest + 7) / 8);
  }
  return std::move(Out.Bytes);
}

std::string analysis::fingerprintOf(const Program &P) {
  Signer All(P);
  All.Shape(settingOf(P), P.M.Entry, P.M.Rules.size());
  for (RuleId Id = 0; Id < P.M.Rules.size(); ++Id) {
    All.addPart(Id);
    All.Shape(P.M.Rules[Id].Name, P.lastCallOf(Id), P.recursionOf(Id));
  }
  All.Shape(All.References);
  if (P.M.Words)
    All.Shape(*P.M.Words);
  for (std::uint32_t Index : P.wordTests())
    All.Shape(P.M.WordTests[Index]);
  return std::move(All.Shape.Bytes);
}

static void mix(std::uint64_t &Hash, std::uint64_t Number) {
  Hash = std::rotl(Hash ^ Number, 23) * 0x9E3779B97F4A7C15;
}

static void mix(std::uint64_t &Hash, std::string_view Text) {
  for (unsigned char Byte : Text)
    mix(Hash, Byte);
}

static void mix(std::uint64_t &Hash, ExprRef E) {
  mix(Hash, std::uint64_t(E->Index) << 32 | E->Flags << 8 | std::uint8_t(E->K));
  mix(Hash,
      std::uint64_t(E->Size) << 32 ^ std::uint64_t(E->Min) << 16 ^ E->Max);
  mix(Hash, E->Text);
  if (E->is(Kind::Byte))
    for (std::uint64_t Word : std::bit_cast<ByteSetWords>(E->bytes()))
      mix(Hash, Word);
  for (const Operand &Source : E->sources())
    mix(Hash, Source.Text);
  for (ExprRef Op : E->Ops)
    mix(Hash, Op);
}

std::string analysis::sketchOf(const Program &P) {
  std::uint64_t Hash = 0;
  for (const Rule &R : P.M.Rules) {
    mix(Hash, R.Name);
    mix(Hash, R.Body);
  }
  if (P.M.Words)
    for (const std::string &Keyword : P.M.Words->keywords())
      mix(Hash, Keyword);
  return settingOf(P) + std::to_string(Hash);
}

Catalog::Catalog(const Program &P) : P(P) {
  for (PartId Id = 0; Id < P.parts().size(); ++Id) {
    const Part &Each = P.parts()[Id];
    Groups[{P.M.Rules[Each.Owner].Name, Each.body()->Size}].push_back(Id);
  }
}

std::span<const PartId> Catalog::similarTo(std::string_view Owner,
                                           std::uint32_t Size) {
  auto Group = Groups.find({Owner, Size});
  if (Group == Groups.end())
    return {};
  if (Known.contains(Group->second[0]))
    return Group->second;
  std::unordered_map<std::string_view, std::uint32_t> NumTwins;
  for (PartId Id : Group->second) {
    Signer Made(P);
    Made.addPart(Id);
    Signature &New = Known[Id];
    New = {std::string(Owner), Size, std::move(Made.Shape.Bytes), 0,
           std::move(Made.References)};
    New.Twin = NumTwins[New.Shape]++;
  }
  return Group->second;
}

const Signature &Catalog::operator[](PartId Id) {
  const Part &Wanted = P.parts()[Id];
  similarTo(P.M.Rules[Wanted.Owner].Name, Wanted.body()->Size);
  return Known.at(Id);
}

Renumbering Catalog::match(std::span<const Signature> Old) {
  Renumbering Made;
  // Where an edit makes one part refer to something else, the others that
  // referred to the same are to be kept. So this is a vote, by the algorithm of
  // Boyer and Moore.
  std::unordered_map<std::uint64_t, std::size_t> Leads;
  for (const Signature &Was : Old) {
    std::span<const PartId> Similar = similarTo(Was.Owner, Was.Size);
    auto Found = std::ranges::find_if(Similar, [&](PartId Id) {
      return Known[Id].Twin == Was.Twin && Known[Id].Shape == Was.Shape;
    });
    Made.Parts.push_back(Found == Similar.end() ? NoPart : *Found);
    if (Found == Similar.end())
      continue;
    for (std::size_t I = 0; Reference Now : Known[*Found].References) {
      std::uint64_t Key = Was.References[I++].key();
      std::uint32_t &Winner = Made.Indices[Key];
      std::size_t &Lead = Leads[Key];
      if (!Lead)
        Winner = Now.Index;
      Winner == Now.Index ? ++Lead : --Lead;
    }
  }

  auto Agree = [&](Reference Was, Reference Now) {
    return Made.Indices[Was.key()] == Now.Index;
  };
  for (std::size_t I = 0; I < Old.size(); ++I)
    if (PartId &Id = Made.Parts[I];
        Id != NoPart &&
        !std::ranges::equal(Old[I].References, Known[Id].References, Agree))
      Id = NoPart;
  return Made;
}
