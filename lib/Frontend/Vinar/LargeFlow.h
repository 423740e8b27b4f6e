//===- LargeFlow.h - A Flow of any size, in parts ---------------*- C++ -*-===//

#ifndef METAJIT_FRONTEND_VINAR_LARGEFLOW_H
#define METAJIT_FRONTEND_VINAR_LARGEFLOW_H

#include "IR/Builder.h"

namespace metajit::frontend::vinar {

/// A Finite flow. LLVM's time grows faster than the size of a function, so a
/// large one becomes several rules and a flow that goes from one to the next.
/// States that fail must reject, and none may rely on a selector that another
/// has set.
ir::ExprRef makeLargeFlow(ir::Builder &B, const ir::ExprList &States,
                          const std::vector<ir::FlowEdges> &Edges);

} // namespace metajit::frontend::vinar

#endif
