/* LPL to Z80. It writes the same text as lpl.ms, which explains the code. */

%define api.prefix {lpl}
%define api.value.type {LplValue}

%code requires {
#include <cstdint>
#include <string>

struct LplValue {
  std::string_view Name;
  std::uint16_t Number;
  unsigned Label;
};
}

%code provides {
/// Scans in place a text that ends in two NULs.
int parseLpl(std::string &Padded);
}

%code {
#include "Peers/Peers.h"

#include <charconv>
#include <unordered_map>
#include <vector>

int lpllex();
static void lplerror(const char *) {}

namespace {
struct Symbol {
  bool IsVariable, IsDefined, IsTarget;
};

std::string Out;
std::unordered_map<std::string_view, Symbol> Symbols;
std::vector<std::string_view> Variables;
unsigned Labels, Undefined;
// The sum being read.
std::uint16_t Constant;
bool IsLoaded, IsNegative;

void put(std::string_view Text) { Out += Text; }
void put(unsigned Number) {
  char Digits[10];
  Out.append(Digits, std::to_chars(Digits, Digits + 10, Number).ptr - Digits);
}
template <typename... Parts> void line(const Parts &...All) {
  (put(All), ...);
  Out += '\n';
}

void load() {
  if (!IsLoaded)
    line("        LD      HL,", Constant);
  else if (Constant == 1)
    line("        INC     HL");
  else if (Constant == 65535)
    line("        DEC     HL");
  else if (Constant != 0)
    line("        LD      BC,", Constant, "\n        ADD     HL,BC");
  Constant = 0;
  IsLoaded = false;
}

void addVariable(std::string_view Name) {
  if (IsNegative && !IsLoaded)
    load();
  if (IsNegative)
    line("        LD      BC,(V_", Name, ")\n        OR      A\n        SBC     HL,BC");
  else if (IsLoaded)
    line("        LD      BC,(V_", Name, ")\n        ADD     HL,BC");
  else
    line("        LD      HL,(V_", Name, ")");
  IsLoaded = true;
}

void loadSide(char Relation) {
  Constant += Relation == '=' ? 0 : 32768;
  load();
}

void writeStorage() {
  for (; !Variables.empty(); Variables.pop_back()) {
    std::string_view Name = Variables.back();
    line("V_", Name, ":", std::string_view("        ", 8 - (Name.size() + 3) % 8),
         "DW      0");
  }
}
} // namespace
}

%token END GO IF INPUT LET OUTPUT THEN TO BECOMES
%token <Name> NAME
%token <Number> NUMBER
%type <Name> variable
%type <Number> relation
%type <Label> condition

%%

program    : body END semicolon {
               if (Undefined)
                 YYABORT;
               line("        HALT");
               writeStorage();
             } ;
body       : %empty | statements semicolon ;
semicolon  : %empty | ';' ;
statements : statement | statements ';' statement ;
statement  : action | label action ;

label      : NAME ':' {
               Symbol &S = Symbols[$1];
               if (S.IsDefined)
                 YYABORT;
               S.IsDefined = true;
               Undefined -= S.IsTarget;
               line("L_", $1, ":");
             } ;

action     : LET variable BECOMES sum {
               load();
               line("        LD      (V_", $2, "),HL");
             }
           | IF condition THEN action { line("L_", $2, ":"); }
           | GO TO NAME {
               Symbol &S = Symbols[$3];
               Undefined += !S.IsDefined && !S.IsTarget;
               S.IsTarget = true;
               line("        JP      L_", $3);
             }
           | INPUT inputs
           | OUTPUT outputs ;

inputs     : input | inputs ',' input ;
input      : variable { line("        CALL    READ\n        LD      (V_", $1, "),HL"); } ;
outputs    : output | outputs ',' output ;
output     : variable { line("        LD      HL,(V_", $1, ")\n        CALL    PRINT"); } ;

condition  : sum relation {
               loadSide($2);
               line("        EX      DE,HL");
             } sum {
               loadSide($2);
               line($2 == '<' ? "        SCF" : "        OR      A");
               line("        SBC     HL,DE\n        JP      ",
                    $2 == '=' ? "NZ" : $2 == '>' ? "NC" : "C", ",L_", $$ = ++Labels);
             } ;
relation   : '=' { $$ = '='; } | '<' { $$ = '<'; } | '>' { $$ = '>'; } ;

sum        : term
           | sum '+' term
           | sum '-' { IsNegative = !IsNegative; } term { IsNegative = !IsNegative; } ;
term       : variable { addVariable($1); }
           | NUMBER { Constant += IsNegative ? -$1 : $1; }
           | '(' sum ')' ;

variable   : NAME {
               if (Symbol &S = Symbols[$$ = $1]; !S.IsVariable) {
                 S.IsVariable = true;
                 Variables.push_back($1);
               }
             } ;

%%

bool bench::peers::bisonLpl(const std::string &Text, std::string &Output) {
  static std::string Padded;
  Symbols.clear();
  Variables.clear();
  Labels = Undefined = Constant = 0;
  IsLoaded = IsNegative = false;
  Padded.assign(Text).append(2, '\0');
  Out.swap(Output);
  Out.clear();
  bool Accepted = parseLpl(Padded) == 0;
  Out.swap(Output);
  return Accepted;
}
