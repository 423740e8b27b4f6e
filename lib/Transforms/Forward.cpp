#include "Transforms/Passes.h"
void metajit::transforms::forwardValues(ir::Module &, FactTable &) {}
