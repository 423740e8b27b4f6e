/* The fields of CSV, as csv-to-json.ms reads them. */

%option prefix="csv" full 8bit batch never-interactive noyywrap noinput nounput

%{
#include "Csv.tab.h"
%}

%%

[\r\n]+                        return NEWLINES;
,                              return ',';
" "*\"([^"]|\"\")*\"" "*       { csvlval = {yytext, size_t(yyleng)}; return QUOTED; }
" "+|" "*[^ ",\r\n][^,\r\n]*   { csvlval = {yytext, size_t(yyleng)}; return PLAIN; }
.                              return CSVUNDEF;

%%

int parseCsv(std::string &Padded) {
  YY_BUFFER_STATE Buffer = yy_scan_buffer(Padded.data(), Padded.size());
  int Status = csvparse();
  yy_delete_buffer(Buffer);
  return Status;
}
