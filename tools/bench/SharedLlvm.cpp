//===- SharedLlvm.cpp - A program that only starts ------------------------===//

// It is linked to the shared LLVM, to show what metajit saves by not being so.
int main() {}
