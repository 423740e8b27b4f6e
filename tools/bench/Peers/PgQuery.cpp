//===- PgQuery.cpp - PostgreSQL's parser, through libpg_query -------------===//

#include "Peers.h"

#include <pg_query.h>

int bench::peers::countSqlStatements(const std::string &Text) {
  PgQuerySplitResult Split = pg_query_split_with_parser(Text.c_str());
  int Count = Split.error ? -1 : Split.n_stmts;
  pg_query_free_split_result(Split);
  return Count;
}
