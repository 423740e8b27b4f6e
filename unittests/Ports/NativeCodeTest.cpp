//===- NativeCodeTest.cpp - Compiled grammars on the target ---------------===//
//
// The program has only metajit::runtime, and objects that the build has
// compiled for its target. So it also runs where there is no LLVM, and under an
// emulator.
//
//===----------------------------------------------------------------------===//

#include "Catch.h"
#include "Transcript.h"

#include "csv_to_json.h"
#include "json.h"
#include "keywords.h"
#include "lpl.h"
#include "lua.h"
#include "runs.h"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <random>
#include <sys/mman.h>

using namespace metajit;
using namespace metajit::test;

namespace {
/// Puts texts just before memory that cannot be read.
class Brink {
public:
  Brink() {
    REQUIRE(Base != MAP_FAILED);
    REQUIRE(!mprotect(Base, Size, PROT_READ | PROT_WRITE));
  }
  Brink(const Brink &) = delete;
  ~Brink() { munmap(Base, 2 * Size); }

  std::string_view place(std::string_view Text) const {
    char *Start = static_cast<char *>(Base) + Size - Text.size();
    std::ranges::copy(Text, Start);
    return {Start, Text.size()};
  }

private:
  /// A multiple of any size of page.
  static constexpr std::size_t Size = 64 << 10;
  void *Base =
      mmap(nullptr, 2 * Size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
};
} // namespace

TEST_CASE("Native code agrees with the interpreter") {
  using Loader = Expected<Grammar> (*)(Options);
  auto [Load, Name, Sample] = GENERATE(table<Loader, std::string, std::string>(
      {{Loader(load_csv_to_json), "csv-to-json.ms", "parts.csv"},
       {Loader(load_json), "json.ms", "probe.json"},
       {Loader(load_lpl), "lpl.ms", "gcd.lpl"},
       {Loader(load_lua), "lua.ms", "queue.lua"}}));
  INFO(Name);
  const std::string Folder = METAJIT_SOURCE_DIR "/grammars/";
  std::ifstream File(Folder + "samples/" + Sample);
  const std::string Good(std::istreambuf_iterator<char>(File), {});
  Grammar Plain =
      *Grammar::fromFile(Folder + Name, {.Use = Engine::Interpreter});
  Grammar Native = *Load({});
  REQUIRE(Native.run(Good).ok());

  Brink Edge;
  Transcript Wanted, Got;
  std::mt19937 Random;
  for (unsigned Round = 0; Round < 12; ++Round) {
    std::string Input = Good;
    std::size_t At = Random() % Good.size();
    if (Round % 3 == 1)
      Input.erase(At, Round);
    else if (Round % 3 == 2)
      Input.resize(At);
    else if (Round)
      Input.insert(At, "é");
    INFO("input: " << Input);
    REQUIRE(Got.of(Native, Edge.place(Input)) == Wanted.of(Plain, Input));
  }
  CHECK(Got.NumInterpreted == 0);
}

TEST_CASE("A run ends at every place in a vector") {
  using Texts = std::vector<std::string>;
  auto [Kind, Members, Stops] = GENERATE(table<std::string, Texts, Texts>(
      {{"q", {"a", " ", "é", "€"}, {"\"", "\\"}},
       {"d", {"0", "9"}, {"/", ":", "é"}},
       {"w", {"A", "Z", "a", "z", "0", "9", "_"}, {"@", "[", "`", "{", "é"}},
       {"s", {" ", "\t"}, {"!", "\b"}},
       {"s", {" "}, {"!"}},
       {"p", {"!", "#", "&", "?", "~"}, {"\"", "$", "}", "é"}},
       {"g", {"α", "ω"}, {"a", "Ω"}}}));
  Grammar Native = *load_runs();
  Brink Edge;
  std::string Run;
  for (std::size_t Length = 0; Length < 80; ++Length) {
    auto Check = [&, &Kind = Kind](const std::string &Rest) {
      INFO("input: " << Kind << Run << Rest);
      Result R = Native.run(Edge.place(Kind + Run + Rest));
      REQUIRE(R.engine() == Engine::Jit);
      REQUIRE(R.output() == Run);
    };
    Check("");
    for (const std::string &Stop : Stops) {
      Check(Stop);
      Check(Stop + Run + std::string(32, ' '));
    }
    Run += Members[Length % Members.size()];
  }
}

TEST_CASE("A word and the blanks after it end at every place in a vector") {
  Grammar Native = *load_keywords();
  Brink Edge;
  const std::string Letters = "abcdefghijklmnopqrstuvwxyzabcdefghij";
  const std::size_t Keywords[] = {1, 3, 7, 8, 9, 15, 16, 17, 23};
  for (std::size_t Length = 1; Length <= Letters.size(); ++Length)
    for (std::size_t Blanks = 0; Blanks < 36; ++Blanks)
      for (std::string_view Next : {"(", ";", "é"}) {
        std::string Input = Letters.substr(0, Length);
        Input.append(Blanks, ' ').append(Next).append(Blanks % 2 * 32, '\n');
        INFO("input: " << Input);
        Result R = Native.run(Edge.place(Input), {.BuildTree = true});
        REQUIRE(R.ok());
        REQUIRE(R.engine() == Engine::Jit);
        REQUIRE((*R.tree().root().children().begin()).name() ==
                (!std::ranges::count(Keywords, Length) ? "Name"
                 : Next == "("                         ? "Call"
                                                       : "Keyword"));
      }
}

TEST_CASE("Native code grows its stack, and leaves it at a limit") {
  constexpr std::size_t Depth = 900'000;
  const std::string Deep = std::string(Depth, '[') + std::string(Depth, ']');
  CHECK(load_json({.Limit = {.MaxDepth = 4 * Depth}})->run(Deep).ok());

  Grammar Shallow = *load_json({.Limit = {.MaxDepth = 1000}});
  CHECK(Shallow.run(Deep).status() == Status::LimitReached);
  CHECK(Shallow.run("[[]]").ok());
}
