/* CSV to JSON. It writes the same text as csv-to-json.ms. */

%define api.prefix {csv}
%define api.value.type {std::string_view}

%code requires {
#include <string>
}

%code provides {
/// Scans in place a text that ends in two NULs.
int parseCsv(std::string &Padded);
}

%code {
#include "Peers/Peers.h"

int csvlex();
static void csverror(const char *) {}

static std::string Out;
static bool HasRows;

static void beginRow() {
  Out += HasRows ? ",\n[\"" : "\n[\"";
  HasRows = true;
}

/// Copies runs that need no escape whole. In a quoted field, quotes are doubled.
static void writeField(std::string_view Text, bool IsQuoted) {
  const char *Run = Text.begin();
  for (const char *At = Run; At != Text.end(); ++At) {
    unsigned char C = *At;
    if (C >= ' ' && C != '"' && C != '\\')
      continue;
    Out.append(Run, At - Run);
    Out += '\\';
    if (size_t I = std::string_view("\"\\\b\f\n\r\t").find(C); I < 7)
      Out += "\"\\bfnrt"[I];
    else
      Out += {'u', '0', '0', "01"[C >> 4], "0123456789abcdef"[C & 15]};
    At += IsQuoted && C == '"';
    Run = At + 1;
  }
  Out.append(Run, Text.end() - Run);
}
}

%token NEWLINES PLAIN QUOTED

%%

table : line | table NEWLINES line ;
line  : %empty | { beginRow(); } row { Out += "\"]"; } ;
row   : field | comma | comma field | row comma | row comma field ;
comma : ',' { Out += "\",\""; } ;
field : PLAIN { writeField($1, false); }
      | QUOTED {
          size_t First = $1.find('"') + 1;
          writeField($1.substr(First, $1.rfind('"') - First), true);
        }
      ;

%%

bool bench::peers::bisonCsv(const std::string &Text, std::string &Output) {
  static std::string Padded;
  Padded.assign(Text).append(2, '\0');
  Out.swap(Output);
  Out = "[";
  HasRows = false;
  bool Accepted = parseCsv(Padded) == 0;
  Out += HasRows ? "\n]\n" : "]\n";
  Out.swap(Output);
  return Accepted;
}
