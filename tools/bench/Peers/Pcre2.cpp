//===- Pcre2.cpp - Patterns, compiled by PCRE2's JIT ----------------------===//

#include "../Measure.h"
#include "Peers.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <memory>
#include <pcre2.h>

// Only values recurse, since a call costs more than a pattern that is written
// out. Nothing keeps a place to back up to.
#define SPACE R"([ \t\r\n]*+)"
#define STRING R"("(?:[^"\\\x00-\x1f]++|\\(?:["\\/bfnrt]|u[0-9A-Fa-f]{4}))*+")"
#define NUMBER R"(-?+(?:0|[1-9][0-9]*+)(?:\.[0-9]++)?+(?:[Ee][-+]?+[0-9]++)?+)"
#define LIST(Item) SPACE "(?:" Item SPACE "(?:," SPACE Item SPACE ")*+)?+"

// clang-format off
constexpr char Pattern[] =
    "\\A" SPACE
    "((?>" STRING "|" NUMBER "|true|false|null"
         "|\\{" LIST(STRING SPACE ":" SPACE "(?1)") "\\}"
         "|\\[" LIST("(?1)") "\\]))"
    SPACE "\\z";
// clang-format on

static std::shared_ptr<pcre2_code> compile(const char *Text, uint32_t Options) {
  int Error = 0;
  PCRE2_SIZE Offset = 0;
  std::shared_ptr<pcre2_code> Code(
      pcre2_compile(reinterpret_cast<PCRE2_SPTR>(Text), PCRE2_ZERO_TERMINATED,
                    Options, &Error, &Offset, nullptr),
      pcre2_code_free);
  if (!Code || pcre2_jit_compile(Code.get(), PCRE2_JIT_COMPLETE) != 0)
    bench::fail("PCRE2 cannot compile the pattern to native code");
  return Code;
}

bench::Searcher bench::peers::pcre2Search(const std::string &Wanted) {
  std::shared_ptr<pcre2_code> Code = compile(Wanted.c_str(), 0);
  std::shared_ptr<pcre2_match_data> Match(pcre2_match_data_create(4, nullptr),
                                          pcre2_match_data_free);
  return [Code, Match](const std::string &Text) {
    Captures Found;
    const PCRE2_SIZE *Spans = pcre2_get_ovector_pointer(Match.get());
    for (std::size_t At = 0;
         pcre2_jit_match(Code.get(), reinterpret_cast<PCRE2_SPTR>(Text.data()),
                         Text.size(), At, 0, Match.get(), nullptr) > 0;
         At = Spans[1]) {
      ++Found.Matches;
      for (std::size_t I = 1; I <= 3; ++I)
        Found.add(Spans[2 * I], Spans[2 * I + 1]);
    }
    return Found;
  };
}

bench::Recognizer bench::peers::pcre2() {
  // With PCRE2_UTF, each match begins by checking the encoding.
  std::shared_ptr<pcre2_code> Code = compile(Pattern, PCRE2_UTF);
  std::shared_ptr<pcre2_jit_stack> Stack(
      pcre2_jit_stack_create(1 << 20, 1 << 28, nullptr), pcre2_jit_stack_free);
  std::shared_ptr<pcre2_match_context> Context(
      pcre2_match_context_create(nullptr), pcre2_match_context_free);
  std::shared_ptr<pcre2_match_data> Match(pcre2_match_data_create(2, nullptr),
                                          pcre2_match_data_free);
  pcre2_jit_stack_assign(Context.get(), nullptr, Stack.get());
  pcre2_set_match_limit(Context.get(), UINT32_MAX);
  return [Code, Stack, Context, Match](const std::string &Text) {
    return pcre2_match(Code.get(), reinterpret_cast<PCRE2_SPTR>(Text.data()),
                       Text.size(), 0, 0, Match.get(), Context.get()) > 0;
  };
}
