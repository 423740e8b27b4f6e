//===- Frontend.cpp - From text in any notation to the IR -----------------===//

#include "Frontend/Frontend.h"
#include "Frontend/Lisp/Lisp.h"
#include "Frontend/LittleMeta/LittleMeta.h"
#include "Frontend/Machine/Machine.h"
#include "Frontend/MetaS/Common.h"
#include "Frontend/MetaS/MetaS.h"
#include "Frontend/Michels/Michels.h"
#include "Frontend/Peg/Peg.h"
#include "Frontend/Vinar/Vinar.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::frontend;

namespace {
struct Entry {
  Notation Syntax;
  std::string_view Extension;
  unsigned Traits;
};
} // namespace

// A compiled grammar consults this table too. If it pointed to the front ends,
// every program that has such a grammar would link them all.
constexpr Entry Notations[] = {
    {Notation::MetaS, "ms", IsGrammar | CanCompile | CanStream},
    {Notation::Machine, "msm", IsGrammar | CanCompile},
    {Notation::LittleMeta, "lm", IsGrammar},
    {Notation::Michels, "mic", IsGrammar | CanCompile},
    {Notation::Vinar, "sdt", IsGrammar},
    {Notation::Peg, "peg", IsGrammar | CanCompile | CanStream},
    {Notation::Lisp, "lisp", 0},
};

void frontend::load(Notation Syntax, const Request &R, ir::Module &M) {
  switch (Syntax) {
  case Notation::MetaS:
    return loadMetaS(R, M);
  case Notation::Machine:
    return loadMachine(R, M);
  case Notation::LittleMeta:
    return loadLittleMeta(R, M);
  case Notation::Michels:
    return loadMichels(R, M);
  case Notation::Vinar:
    return loadVinar(R, M);
  case Notation::Peg:
    return loadPeg(R, M);
  case Notation::Lisp:
    return loadLisp(R, M);
  }
  throw LoadError({}, "there is no such notation");
}

bool frontend::has(Notation Syntax, Trait Wanted) {
  for (const Entry &E : Notations)
    if (E.Syntax == Syntax)
      return E.Traits & Wanted;
  return false;
}

std::optional<Notation> frontend::notationFor(std::string_view Extension) {
  for (const Entry &E : Notations)
    if (E.Extension == toLower(Extension))
      return E.Syntax;
  return std::nullopt;
}

std::string frontend::listExtensions(Trait Wanted) {
  std::vector<std::string> All;
  for (const Entry &E : Notations)
    if (E.Traits & Wanted)
      All.push_back('.' + std::string(E.Extension));
  return joinAlternatives(All);
}

bool frontend::isBuiltIn(std::string_view Path) {
  return Path == metas::CommonName;
}

std::string frontend::builtInText(bool Bytes) {
  return metas::commonText(Bytes);
}
