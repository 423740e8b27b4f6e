//===- Writer.h - Random text that is the same everywhere -------*- C++ -*-===//

#ifndef METAJIT_BENCH_WRITER_H
#define METAJIT_BENCH_WRITER_H

#include <initializer_list>
#include <random>
#include <string>
#include <string_view>

namespace bench {

/// Writes random text. It is a stream because the operands of << are evaluated
/// in order, and those of + are not.
class Writer {
public:
  explicit Writer(unsigned Seed = 1) : Engine(Seed) {}

  Writer &operator<<(std::string_view More) {
    Text += More;
    return *this;
  }
  /// The standard distributions differ between libraries; this does not.
  unsigned below(unsigned Limit) { return Engine() % Limit; }
  bool oneIn(unsigned Count) { return below(Count) == 0; }
  std::string_view pick(std::initializer_list<std::string_view> Choices) {
    return Choices.begin()[below(Choices.size())];
  }
  std::string number(unsigned Limit) { return std::to_string(below(Limit)); }
  std::string digits(unsigned Count) { return run('0', 10, Count); }
  std::string word() { return run('a', 26, 2 + below(8)); }
  std::string words(unsigned Most) {
    std::string Words = word();
    for (unsigned Left = below(Most); Left; --Left)
      (Words += ' ') += oneIn(12) ? pick({"café", "東京", "привет", "🙂"})
                                  : std::string_view(word());
    return Words;
  }

  template <typename Function>
  void list(unsigned Most, std::string_view Separator, Function Item) {
    Item();
    for (unsigned Left = below(Most); Left; --Left) {
      *this << Separator;
      Item();
    }
  }
  template <typename Function>
  std::string fill(std::size_t Size, std::string_view Separator,
                   Function Item) {
    for (Item(); Text.size() < Size; Item())
      *this << Separator;
    return take();
  }
  std::string take() { return std::move(Text); }

private:
  std::string run(char First, unsigned Kinds, unsigned Count) {
    std::string Run;
    while (Run.size() < Count)
      Run += static_cast<char>(First + below(Kinds));
    return Run;
  }

  std::mt19937 Engine;
  std::string Text;
};

} // namespace bench

#endif
