// The part of the program that is a shared library.

#include "words.h"

std::size_t lengthOfWord(std::string_view Text) {
  static const metajit::Grammar Word = *load_words();
  return Word.run(Text).consumed();
}
