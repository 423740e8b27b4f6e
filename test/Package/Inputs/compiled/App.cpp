// Runs three compiled grammars, one of them on its argument.

#include "jsonc.h"
#include "sums.h"

#include <iostream>

std::size_t lengthOfWord(std::string_view Text);

int main(int, char **Words) {
  metajit::Options How;
  How.Actions["total"] = [](metajit::Arguments Items) {
    std::cout << "total " << Items[0] << '\n';
  };
  metajit::Result Sum = load_sums(How)->run(Words[1]);
  for (const metajit::Diagnostic &Error : Sum.diagnostics())
    std::cout << Error.format();

  metajit::Result List =
      load_jsonc()->run("[1, /* two */ 2,]", {.BuildTree = true});
  for (metajit::Node Each : List.tree().root().descendants())
    std::cout << Each.name() << ' ';
  std::cout << lengthOfWord("three words here")
            << (List.engine() == metajit::Engine::Jit ? " native\n" : "\n");
}
