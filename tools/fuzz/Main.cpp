//===- Main.cpp - libFuzzer's way into the targets ------------------------===//
//
// usage: metajit-fuzz --target=NAME [LIBFUZZER-ARGUMENT...]
//
// One program holds all of the targets, since each would link all of LLVM.
//
//===----------------------------------------------------------------------===//

#include "Fuzz.h"

#include <algorithm>
#include <iostream>

using namespace metajit;
using namespace metajit::fuzz;

static std::function<void(std::string_view)> Target;

void fuzz::expect(bool Holds, std::string_view Promise,
                  std::string_view Detail) {
  if (Holds)
    return;
  std::cerr << "broken promise: " << Promise << '\n' << Detail << '\n';
  std::abort();
}

std::string fuzz::checkErrors(const Diagnostics &All) {
  std::string Text;
  for (const Diagnostic &D : All)
    Text += D.format();
  expect(std::ranges::count(All, Severity::Error, &Diagnostic::Level),
         "a failure has an error", Text);
  auto IsControl = [](unsigned char C) {
    return (C < ' ' && C != '\n' && C != '\t') || C == 0x7F;
  };
  expect(std::ranges::none_of(Text, IsControl),
         "a message holds no control character", Text);
  return Text;
}

static decltype(Target) findTarget(std::string_view Name) {
  if (std::optional<Notation> Syntax = notationFor(Name))
    return std::bind_front(loadAndRun, *Syntax);
  if (Name == "lisp-file")
    return std::bind_front(loadAndRun, Notation::Lisp);
  return Name == "engines" ? compareEngines
         : Name == "lisp"  ? readLisp
         : Name == "z80"   ? assemble
                           : nullptr;
}

extern "C" int LLVMFuzzerInitialize(int *Argc, char ***Argv) {
  // libFuzzer passes over the flags that have two dashes.
  constexpr std::string_view Flag = "--target=";
  for (std::string_view Argument : std::span(*Argv, *Argc))
    if (Argument.starts_with(Flag))
      Target = findTarget(Argument.substr(Flag.size()));
  if (!Target) {
    std::cerr << "give --target= a notation's extension, lisp, lisp-file, z80 "
                 "or engines\n";
    std::exit(2);
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char *Data, std::size_t Size) {
  Target({Data, Size});
  return 0;
}
