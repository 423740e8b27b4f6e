//===- Empty.cpp - A program in C++ that does nothing ---------------------===//

int main() {}
