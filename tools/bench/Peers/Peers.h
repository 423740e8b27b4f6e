//===- Peers.h - The parsers that we are compared with ----------*- C++ -*-===//

#ifndef METAJIT_BENCH_PEERS_H
#define METAJIT_BENCH_PEERS_H

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bench {

/// Says whether it accepts a text. Like us, it keeps its memory between calls.
using Recognizer = std::function<bool(const std::string &)>;
/// Says whether it accepts a text, and replaces \p Output with its translation.
using Translator = bool (*)(const std::string &, std::string &Output);

/// What a JSON text holds. Keys count as strings.
struct JsonCounts {
  std::size_t Strings = 0, Numbers = 0, Arrays = 0;
  bool operator==(const JsonCounts &) const = default;
};

/// One node of a parse tree. A tree is a list of them, parents first.
struct FlatNode {
  std::string_view Name, Text;
  unsigned Start, End;
  /// How many nodes end here: itself if it has no children, and its ancestors.
  unsigned Ending;
  bool IsLeaf;
};
using TreeWriter = std::function<void(
    std::span<const FlatNode>, const std::function<void(std::string_view)> &)>;

/// What a search for a pattern with three captures came to.
struct Captures {
  std::size_t Matches = 0;
  /// A sum over the place and length of each capture.
  std::size_t Digest = 0;

  void add(std::size_t Start, std::size_t End) { Digest += Start * 31 + End; }
  bool operator==(const Captures &) const = default;
};
using Searcher = std::function<Captures(const std::string &)>;

namespace peers {

// These check JSON, and that it is UTF-8.
Recognizer pegtl();
Recognizer simdjsonDom();
Recognizer rapidJsonReader();
Recognizer pcre2();
Recognizer lpeg();
Recognizer peg();

/// As RapidJSON is by default: it does not check UTF-8.
Recognizer rapidJsonDom();
JsonCounts countJson(const std::string &);
/// Writes what --emit=json writes, in pieces.
TreeWriter rapidJsonWriter();

// These read bytes, which is their fastest way, and check no encoding.
Searcher pcre2Search(const std::string &Pattern);
Searcher re2Search(const std::string &Pattern);

/// By PostgreSQL's parser. Negative if that rejects the text.
int countSqlStatements(const std::string &);
/// The parts of a text that `-- piece` lines divide it into.
std::vector<std::string_view> sqlPieces(std::string_view);
/// As countSqlStatements(), a piece at a time: it slows down on one long text.
int countSqlStatementsInPieces(const std::string &);

/// Lua's own compiler.
Recognizer luaCompiler();

struct TreeSitter {
  Recognizer Accepts;
  /// How many nodes of a type the tree of a text has.
  std::function<std::size_t(const std::string &, std::string_view Type)> Count;
};
/// With the Java grammar in the shared library at this path.
TreeSitter treeSitterJava(const std::string &Library);

/// These write what lpl.ms and csv-to-json.ms write.
bool bisonLpl(const std::string &, std::string &Output);
bool bisonCsv(const std::string &, std::string &Output);

} // namespace peers
} // namespace bench

#endif
