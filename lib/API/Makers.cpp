//===- Makers.cpp - The operations of compiled grammars -------------------===//
//
// An operation is a closure, and cannot be stored. An image holds its recipe
// instead (Runtime/Recipe.h), which names a function of this list. So each
// operation of a notation that can be compiled ahead of time must be here. The
// order does not matter, as only the same build of the library reads an image.
//
//===----------------------------------------------------------------------===//

#include "API/Makers.h"
#include "Frontend/Common/Binding.h"
#include "Frontend/Machine/Machine.h"
#include "Frontend/MetaS/Operations.h"
#include "Frontend/Peg/Operations.h"
#include "Runtime/Clues.h"
#include "Runtime/CoreOperations.h"
#include "Runtime/Literals.h"
#include "Runtime/Series.h"
#include "Runtime/WideClass.h"

using namespace metajit;

std::span<const Recipe::Maker> detail::allMakers() {
  using namespace frontend;
  static constexpr Recipe::Maker All[] = {
      // All notations.
      remake<ops::tab>, remake<ops::equal>, remake<ops::raiseExpected>,
      remake<ops::raiseExplained>, remake<ops::recordError>,
      remake<ops::finishRecovery>, remake<ops::blame>, remake<ops::matchText>,
      remake<ops::matchKeywords>, remake<ops::observeEntry>,
      remake<ops::observeExit>, remake<ops::matchWide>,
      // Messages and completion.
      remake<ops::probeOpener>, remake<ops::probeText>, remake<ops::probeToken>,
      remake<ops::pointAtLastToken>, remake<ops::currentOffset>,
      remake<ops::beginAction>, remake<ops::enterRule>, remake<ops::reachEnd>,
      // Searches and streams.
      remake<Series::nextRecord>, remake<Series::nextCandidate>,
      remake<Series::isSearch>, remake<Series::atStart>,
      remake<Series::endMatch>, remake<Series::endSeries>,
      remake<Series::readProbes>, remake<Series::reachEnd>,
      remake<Series::reachEndIn>, remake<Series::reachEndInLiteral>,
      remake<Series::skipToEnd>, remake<Series::advanceLoop>,
      remake<Series::enterCall>, remake<Series::leaveCall>,
      // Rules with parameters.
      remake<Binder::pushOperation>, remake<Binder::popOperation>,
      remake<Binder::pickOperation>,
      // META S and its machine.
      remake<metas::areNumbers>, remake<metas::isTemporary>,
      remake<metas::isLess>, remake<metas::matchValue>, remake<metas::nextName>,
      remake<metas::calculate>, remake<metas::concatenate>,
      remake<metas::unquote>, remake<metas::upperCase>,
      remake<metas::escapeForJson>, remake<metas::locate>,
      remake<metas::getAttribute>, remake<metas::setAttribute>,
      remake<metas::enterBlock>, remake<metas::leaveBlock>,
      remake<metas::printSymbols>, remake<metas::reject>,
      remake<metas::askHost>, remake<metas::tellHost>,
      remake<metas::holdPosition>, remake<metas::resumePosition>,
      remake<frontend::listingFault>,
      // PEG.
      remake<peg::matchCapture>, remake<peg::firstText>,
      remake<peg::isOperator>, remake<peg::expandMessage>};
  return All;
}
