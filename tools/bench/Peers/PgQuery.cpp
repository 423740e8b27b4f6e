//===- PgQuery.cpp - PostgreSQL's parser, through libpg_query -------------===//

#include "Peers.h"

#include <pg_query.h>

int bench::peers::countSqlStatements(const std::string &Text) {
  PgQuerySplitResult Split = pg_query_split_with_parser(Text.c_str());
  int Count = Split.error ? -1 : Split.n_stmts;
  pg_query_free_split_result(Split);
  return Count;
}

std::vector<std::string_view> bench::peers::sqlPieces(std::string_view Text) {
  std::vector<std::string_view> Pieces;
  while (!Text.empty()) {
    Pieces.push_back(Text.substr(0, Text.find("\n-- piece\n", 1)));
    Text.remove_prefix(Pieces.back().size());
  }
  return Pieces;
}

int bench::peers::countSqlStatementsInPieces(const std::string &Text) {
  int Total = 0;
  std::string Terminated;
  for (std::string_view Piece : sqlPieces(Text)) {
    int Count = countSqlStatements(Terminated.assign(Piece));
    if (Count < 0)
      return Count;
    Total += Count;
  }
  return Total;
}
