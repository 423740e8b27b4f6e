//===- Correspondence.h - The paper's table construction --------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_CORRESPONDENCE_H
#define METAJIT_FRONTEND_VINAR_CORRESPONDENCE_H

#include "Frontend/Vinar/Parser.h"

namespace metajit::frontend::vinar {

/// Numbers the symbols of a grammar that has been paired up, brackets its
/// target rules and puts each rule in its group.
paired::Pair makeCorrespondence(const Syntax &Grammar);

/// The paper's table 1.
std::string printCorrespondence(const paired::Pair &P);

} // namespace metajit::frontend::vinar

#endif
