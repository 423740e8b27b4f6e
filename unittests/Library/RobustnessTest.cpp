//===- RobustnessTest.cpp - Inputs and grammars that are cut short --------===//

#include "Helpers.h"

#include <sys/mman.h>
#include <unistd.h>

using namespace metajit;
using namespace metajit::test;

namespace {
/// One page between two that cannot be read. Sanitizers do not see into
/// generated code, but the processor does.
class GuardedPage {
public:
  GuardedPage() {
    void *All =
        mmap(nullptr, 3 * Size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(All != MAP_FAILED);
    Page = static_cast<char *>(All) + Size;
    REQUIRE(mprotect(Page, Size, PROT_READ | PROT_WRITE) == 0);
  }
  GuardedPage(const GuardedPage &) = delete;
  ~GuardedPage() { munmap(Page - Size, 3 * Size); }

  std::string_view place(std::string_view Text, bool AtEnd) {
    char *Start = AtEnd ? Page + Size - Text.size() : Page;
    return {Start, Text.copy(Start, Text.size())};
  }

private:
  const std::size_t Size = sysconf(_SC_PAGESIZE);
  char *Page;
};
} // namespace

static const std::filesystem::path Shipped = METAJIT_SOURCE_DIR "/grammars";

static std::string contentsOf(const std::filesystem::path &Path) {
  std::ifstream File(Path, std::ios::binary);
  REQUIRE(File);
  return {std::istreambuf_iterator<char>(File), {}};
}

/// Runs \p Lead and then \p Filler, over and over, cut to each length.
static void checkAtEveryLength(const Grammar &G, std::string Lead,
                               std::string_view Filler) {
  constexpr std::size_t Longest = 200;
  while (Lead.size() < Longest)
    Lead += Filler;
  GuardedPage Guarded;
  Result R;
  for (RunOptions Run : {RunOptions{.BuildOutput = false}, {.BuildTree = true}})
    for (std::size_t Length = 0; Length <= Longest; ++Length) {
      auto Outcome = [&](std::string_view Input) {
        G.run(Input, R, Run);
        return std::tuple(std::string(R.output()), R.tree().size(),
                          format(R.diagnostics()));
      };
      // Here the bytes after the input would go on matching.
      std::string_view Input(Lead.data(), Length);
      auto Wanted = Outcome(Input);
      if (Outcome(Guarded.place(Input, true)) != Wanted ||
          Outcome(Guarded.place(Input, false)) != Wanted)
        FAIL("the bytes around this input change the result: " << Input);
    }
}

TEST_CASE("No way of scanning reads outside the input") {
  Options How = onEachEngine();
  // The input's first letter picks the scan.
  const std::pair<const char *, const char *> Scans[] = {
      {"[a-z]*", "abc"},
      {"[acegik02468_$]+", "a8_k$"},
      {"[^\"\\\\]* '\"'", "text "},
      {"[^x]*", "aé€😀"},
      {"[α-ω😀]*", "αβ😀"},
      {"([^\\\\] / '\\' .ANY)*", "long run\\n"},
      {"(!'*/' .ANY)* '*/'", "a * / "},
      {"[0-9]{40,150}", "7"},
      {"('abc' / 'abcdefg' / 'abcdefghijklmnopq')*", "abc"},
      {"'a literal of more than thirty-two bytes, '*",
       "a literal of more than thirty-two bytes, "},
      {"(\"select\"i / \"selection\"i / \"from\"i)*", "SeLeCtFROM"},
      {"(.ANY .ANY .ANY)*", "éa€"}};
  const std::pair<const char *, const char *> Tokens[] = {
      {"$.ID", "name"},
      {"$.NUMBER", "12345"},
      {".STRING", "'"},
      {"$.STRING", "'a long string, with spaces'"},
      {"'end'", " \t\r\n"},
      {"$('if' / 'iffy')", "if iffy "},
      {".ID ',' $.MATCH(*0(0))", "again,again again again again again"}};

  std::string Rules = ".WORD [a-z]; S = '.'", Definitions;
  char Key = 'A';
  for (auto [Body, Filler] : Scans) {
    Rules += std::string(" / T") + Key;
    Definitions += std::string("T") + Key + " : '" + Key + "' " + Body + ";\n";
    ++Key;
  }
  for (auto [Body, Filler] : Tokens)
    Rules += std::string(" / '") + Key++ + "' " + Body;
  Grammar G = load(Rules + ";\n" + Definitions, How);

  Key = 'A';
  for (std::span Group : {std::span(Scans).subspan(0), {Tokens}})
    for (auto [Body, Filler] : Group)
      checkAtEveryLength(G, {Key++}, Filler);
}

TEST_CASE("No notation reads outside the input") {
  Options How = onEachEngine();
  auto [Syntax, Text, Filler] =
      GENERATE(table<Notation, std::string, std::string>(
          {{Notation::MetaS, contentsOf(Shipped / "json.ms"),
            R"([{"key é\u00e9": -12.5e+3, "t": true},   null, )"},
           {Notation::Machine, "L\n EXEC ID\n BT L\n HALT\n", "name  other "},
           {Notation::LittleMeta,
            "(META 'S T) S: W-,- ; W: ID / NUM / STR / ':= ; FIN",
            "na!me, 12, \"a\"\"b\", :=, % note\n"},
           {Notation::Michels, "|&\"a&\"é.\"x", "aé"},
           {Notation::Vinar,
            "s ::= s .ID => t ::= .ID t; s ::= '::' => t ::= ;",
            ":: name other "},
           {Notation::Peg,
            "S <- ('ab' | 'abcdefghi' / $n< [0-9]+ > ',' $n / 'select'i)*\n"
            "%whitespace <- [ ]*\n%word <- [a-z]+",
            "abcdefghi ab 123,123   SELECT "}}));
  How.Syntax = Syntax;
  INFO(Text);
  checkAtEveryLength(valueOf(Grammar::fromText(Text, How)), "", Filler);
}

TEST_CASE("Every prefix of every shipped grammar loads or has a located error",
          "[long]") {
  std::size_t Grammars = 0;
  for (const auto &Entry :
       std::filesystem::recursive_directory_iterator(Shipped)) {
    const std::string Path = Entry.path();
    Options How{.Syntax = notationFor(Path.substr(Path.rfind('.') + 1))};
    if (!How.Syntax)
      continue;
    ++Grammars;
    const std::string Text = contentsOf(Path);
    valueOf(Grammar::fromText(Text, How, Path));
    for (std::size_t Length = 0; Length < Text.size(); ++Length) {
      auto G = Grammar::fromText({Text.data(), Length}, How, Path);
      if (!G && (G.error().empty() || G.error()[0].Line == 0))
        FAIL(Path << " cut to " << Length << " bytes: " << format(G.error()));
    }
  }
  CHECK(Grammars > 0);
}
