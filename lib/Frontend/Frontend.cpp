//===- Frontend.cpp - From text in any notation to the IR -----------------===//

#include "Frontend/Frontend.h"
#include "Frontend/Lisp/Lisp.h"
#include "Frontend/LittleMeta/LittleMeta.h"
#include "Frontend/Machine/Machine.h"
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
  void (*Load)(const Request &, ir::Module &);
};
} // namespace

// Were this filled in at start-up, every program with a compiled grammar would
// link all of the front ends.
constexpr Entry Frontends[] = {
    {Notation::MetaS, "ms", loadMetaS},
    {Notation::Machine, "msm", loadMachine},
    {Notation::LittleMeta, "lm", loadLittleMeta},
    {Notation::Michels, "mic", loadMichels},
    {Notation::Vinar, "sdt", loadVinar},
    {Notation::Peg, "peg", loadPeg},
    {Notation::Lisp, "lisp", loadLisp},
};

void frontend::load(Notation Syntax, const Request &R, ir::Module &M) {
  for (const Entry &E : Frontends)
    if (E.Syntax == Syntax)
      return E.Load(R, M);
  throw LoadError({}, "there is no such notation");
}

std::optional<Notation> frontend::notationFor(std::string_view Extension) {
  for (const Entry &E : Frontends)
    if (E.Extension == toLower(Extension))
      return E.Syntax;
  return std::nullopt;
}

std::string frontend::listExtensions() {
  std::vector<std::string> All;
  for (const Entry &E : Frontends)
    if (E.Syntax != Notation::Lisp)
      All.push_back('.' + std::string(E.Extension));
  return joinAlternatives(All);
}
