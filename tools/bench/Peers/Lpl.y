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
  /// A sum is just the number 0.
  bool IsZero;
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
bool IsLoaded, IsNegative, FlagsAreSet;
// The left side of the condition being read, before it was completed in HL.
struct {
  std::size_t OutSize;
  std::uint16_t Constant;
  bool IsLoaded, FlagsAreSet;
} Left;
// The flags that say that the last condition holds, and that it does not.
std::string_view Holds, Fails;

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
  FlagsAreSet = IsNegative;
}

void loadSide(char Relation) {
  Constant += Relation == '=' ? 0 : 32768;
  load();
}

void compareSides(char Relation) {
  loadSide(Relation);
  line(Relation == '<' ? "        SCF" : "        OR      A", "\n        SBC     HL,DE");
  Holds = Relation == '=' ? "Z" : Relation == '>' ? "C" : "NC";
  Fails = Relation == '=' ? "NZ" : Relation == '>' ? "NC" : "C";
}

void compareWithZero(char Relation) {
  bool NeedsTest = !IsLoaded || !FlagsAreSet || Constant;
  load();
  if (Relation == '>')
    line("        LD      A,H\n        DEC     HL\n        OR      H");
  else if (NeedsTest)
    line("        LD      A,H\n        OR      ", Relation == '=' ? "L" : "A");
  Holds = Relation == '=' ? "Z" : Relation == '>' ? "P" : "M";
  Fails = Relation == '=' ? "NZ" : Relation == '>' ? "M" : "P";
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
%type <Name> variable target
%type <Number> relation
%type <Label> unless
%type <IsZero> sum term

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

action     : other | target { line("        JP      L_", $1); } ;

target     : GO TO NAME {
               Symbol &S = Symbols[$$ = $3];
               Undefined += !S.IsDefined && !S.IsTarget;
               S.IsTarget = true;
             } ;

unless     : %empty { line("        JP      ", Fails, ",L_", $$ = ++Labels); } ;

other      : LET variable BECOMES sum {
               load();
               line("        LD      (V_", $2, "),HL");
             }
           | IF condition THEN target { line("        JP      ", Holds, ",L_", $4); }
           | IF condition THEN unless other { line("L_", $4, ":"); }
           | INPUT inputs
           | OUTPUT outputs ;

inputs     : input | inputs ',' input ;
input      : variable { line("        CALL    READ\n        LD      (V_", $1, "),HL"); } ;
outputs    : output | outputs ',' output ;
output     : variable { line("        LD      HL,(V_", $1, ")\n        CALL    PRINT"); } ;

condition  : sum relation {
               Left = {Out.size(), Constant, IsLoaded, FlagsAreSet};
               if (!$1) {
                 loadSide($2);
                 line("        EX      DE,HL");
               }
             } sum {
               if ($1) {
                 compareWithZero($2 == '<' ? '>' : $2 == '>' ? '<' : '=');
               } else if ($4) {
                 Out.resize(Left.OutSize);
                 Constant = Left.Constant;
                 IsLoaded = Left.IsLoaded;
                 FlagsAreSet = Left.FlagsAreSet;
                 compareWithZero($2);
               } else {
                 compareSides($2);
               }
             } ;
relation   : '=' { $$ = '='; } | '<' { $$ = '<'; } | '>' { $$ = '>'; } ;

sum        : term
           | sum '+' term { $$ = false; }
           | sum '-' { IsNegative = !IsNegative; } term {
               IsNegative = !IsNegative;
               $$ = false;
             } ;
term       : variable { addVariable($1); $$ = false; }
           | NUMBER { Constant += IsNegative ? -$1 : $1; $$ = !$1; }
           | '(' sum ')' { $$ = false; } ;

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
