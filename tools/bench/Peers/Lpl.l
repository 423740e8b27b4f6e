/* The tokens of LPL. */

%option prefix="lpl" full 8bit batch never-interactive noyywrap noinput nounput
%option case-insensitive

%{
#include "Lpl.tab.h"

#include <charconv>
%}

%%

[ \t\r\n]+|%[^\r\n]*  ;
END                   return END;
GO                    return GO;
IF                    return IF;
INPUT                 return INPUT;
LET                   return LET;
OUTPUT                return OUTPUT;
THEN                  return THEN;
TO                    return TO;
":="                  return BECOMES;
[-+(),:;<=>]          return *yytext;
[A-Z][A-Z0-9]* {
  for (int I = 0; I < yyleng; ++I)
    yytext[I] -= yytext[I] >= 'a' ? 'a' - 'A' : 0;
  lpllval.Name = {yytext, size_t(yyleng)};
  return NAME;
}
[0-9]+ {
  auto Read = std::from_chars(yytext, yytext + yyleng, lpllval.Number);
  return Read.ec == std::errc() ? NUMBER : LPLUNDEF;
}
.                     return LPLUNDEF;

%%

int parseLpl(std::string &Padded) {
  YY_BUFFER_STATE Buffer = yy_scan_buffer(Padded.data(), Padded.size());
  int Status = lplparse();
  yy_delete_buffer(Buffer);
  return Status;
}
