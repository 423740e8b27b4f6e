//===- Metajit.h - Grammars, compiled while the program runs ----*- C++ -*-===//
//
// Load a grammar, then run it on any number of inputs and threads:
//
//   auto Json = metajit::Grammar::fromFile("json.ms");
//   if (!Json)
//     return report(Json.error());
//   metajit::Result Parsed = Json->run(Text);
//   if (!Parsed.ok())
//     return report(Parsed.diagnostics());
//   std::cout << Parsed.output();
//
// A run pays only for what it is asked to make, so ask for a tree to get one:
//
//   Parsed = Json->run(Text, {.BuildTree = true});
//   for (metajit::Node Child : Parsed.tree().root().children())
//     std::cout << Child.name() << ' ' << Child.text() << '\n';
//
// The library never prints or exits, and writes no file unless it is given a
// cache directory.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_METAJIT_H
#define METAJIT_METAJIT_H

#include "metajit/Completion.h"
#include "metajit/Decoder.h"
#include "metajit/Diagnostic.h"
#include "metajit/Grammar.h"
#include "metajit/Json.h"
#include "metajit/LiveGrammar.h"
#include "metajit/Observer.h"
#include "metajit/Options.h"
#include "metajit/Rewriter.h"
#include "metajit/Stream.h"
#include "metajit/System.h"
#include "metajit/Tree.h"
#include "metajit/Visitor.h"
#include "metajit/Z80.h"

#endif
