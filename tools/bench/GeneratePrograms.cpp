//===- GeneratePrograms.cpp - Random programs from tables of phrases ------===//
//
// A language is a table with a list of forms for each kind of phrase. In a
// form, {kind} stands for a phrase of that kind, and {kind*} for one to four of
// them. A form is as likely as it is frequent in its list. Deep in a program
// only the first form is taken, so the first forms must not lead to a cycle.
//
//===----------------------------------------------------------------------===//

#include "Generate.h"
#include "Writer.h"

#include <map>
#include <vector>

using namespace bench;

using Phrases = std::map<std::string_view, std::vector<std::string_view>>;

static void writePhrase(Writer &W, const Phrases &Table, std::string_view Kind,
                        unsigned Depth) {
  if (Kind == "word" || Kind == "words" || Kind == "number") {
    W << (Kind == "word"    ? W.word()
          : Kind == "words" ? W.words(8)
                            : W.number(300));
    return;
  }
  const std::vector<std::string_view> &Forms = Table.at(Kind);
  std::string_view Rest = Forms[Depth ? W.below(Forms.size()) : 0];
  for (std::size_t Open = 0; (Open = Rest.find('{')) != Rest.npos;) {
    std::size_t Close = Rest.find('}', Open);
    std::string_view Part = Rest.substr(Open + 1, Close - Open - 1);
    bool Repeats = Part.ends_with('*');
    Part.remove_suffix(Repeats);
    W << Rest.substr(0, Open);
    W.list(Repeats ? 4 : 1, "",
           [&] { writePhrase(W, Table, Part, Depth ? Depth - 1 : 0); });
    Rest.remove_prefix(Close + 1);
  }
  W << Rest;
}

static std::string writeUnits(const Phrases &Table, unsigned Depth,
                              std::size_t Size) {
  Writer W;
  return W.fill(Size, "\n", [&] { writePhrase(W, Table, "unit", Depth); });
}

std::string generate::ada(std::size_t Size) {
  // Many of the names start as a keyword does.
  static const Phrases Table = {
      {"unit",
       {"--  {words}\n{context*}\npackage {name} is\n{type*}{heading*}end;\n",
        "{context*}\npackage body {name} is\n{object*}{body*}end;\n",
        "{context*}\npackage body {name} is\n{type*}{body*}end;\n"}},
      {"context", {"with {name}.{name};\n", "with {name}; use {name};\n"}},
      {"name",
       {"Count", "Index", "Buffer", "I", "Result", "Next_Item", "Length",
        "Node", "Format", "Ending", "Is_Open", "Table", "Order", "Input",
        "Case_{word}", "Get_{word}", "Max_{word}", "{word}_Id"}},
      {"mark",
       {"Integer", "Natural", "Boolean", "String", "{name}_Type",
        "{name}.{name}"}},
      {"type",
       {"   type {name} is range 0 .. {number};\n",
        "   type {name} is ({name}, {name}, {name});\n",
        "   type {name} is array (Positive range <>) of {mark};\n",
        "   type {name} is tagged record\n{field*}   end record;\n",
        "   type {name} is access all {mark};\n",
        "   type {name} is new {mark} with private;\n",
        "   subtype {name} is {mark} range 1 .. {value};\n",
        "   package {name} is new {name} ({mark}, {name} => {value});\n"}},
      {"field",
       {"      {name} : {mark};\n", "      {name} : {mark} := {value};\n"}},
      {"object",
       {"   {field}", "   {name}, {name} : {mark} (1 .. {number});\n",
        "   {name} : constant {mark} := {value};\n",
        "   {name} : constant := 16#FF_{number}#;\n",
        "   {name} : {mark} renames {variable};\n",
        "   {name} : exception;\n"}},
      {"formal",
       {"{name} : {mark}", "{name} : in out {mark}",
        "{name} : in {mark}; {formal}"}},
      {"profile",
       {"procedure {name} ({formal})",
        "function {name} ({formal}) return {mark}"}},
      {"heading", {"   {profile};\n   --  {words}\n"}},
      {"body",
       {"\n   {profile} is\n{object*}   begin\n{line*}{line*}   end {name};\n",
        "\n   --  {words}\n   {profile} is\n   begin\n{line*}   exception\n    "
        "  when others =>\n{line}   end {name};\n"}},
      {"line",
       {"      {variable} := {value};\n", "      {variable} := {value};\n",
        "      {variable} := {value};  --  {words}\n",
        "      {name} ({value}, {value});\n",
        "      {name}.{name} ({name} => {value});\n", "      {jump};\n",
        "      {compound};\n", "      {compound};\n"}},
      {"jump", {"return {value}", "exit when {test}", "raise {name}", "null"}},
      {"compound",
       {"if {test} then\n{line*}      end if",
        "if {test} then\n{line}      elsif {test} then\n{line}      "
        "else\n{line}      end if",
        "for {name} in {name}'Range loop\n{line*}      end loop",
        "WHILE {test} LOOP\n{line*}      END LOOP",
        "case {variable} is\n{arm*}      end case",
        "declare\n{object*}      begin\n{line*}      end"}},
      {"arm",
       {"         when {name} | {name} =>\n{line}",
        "         when 'a' .. 'z' =>\n{line}"}},
      {"test",
       {"{value} = {value}", "{value} /= null", "{value} <= {value}",
        "not {variable}", "{value} in 1 .. {number}",
        "{value} > {value} and then {test}", "{variable} or else {test}"}},
      {"value",
       {"{operand}", "{operand}", "{operand}", "{operand} {operator} {value}"}},
      {"operator", {"+", "+", "-", "*", "/", "&", "mod", "**"}},
      {"operand",
       {"{variable}", "{variable}", "{variable}", "{variable}", "{number}",
        "{number}", "{number}.5E-3", "\"{words}\"", "({value})",
        "{name}'Length", "{name} ({value}, {value})",
        "({name} => {value}, others => 0)"}},
      {"variable",
       {"{name}", "{name}", "{name}", "{name}.{variable}", "{name} ({value})",
        "{name}.all"}}};
  return writeUnits(Table, 10, Size);
}

std::string generate::assignments(std::size_t Size) {
  static const Phrases Table = {
      {"unit", {"{variable} = {value};", "{variable} = {value};", "{call};"}},
      {"variable",
       {"{word}", "{word}", "{word}", "{variable}.{word}",
        "{variable}[{value}]", "{call}.{word}"}},
      {"call", {"{word}()", "{variable}({value})", "{word}({value}, {value})"}},
      {"value",
       {"{variable}", "{operand}", "{operand}",
        "{operand} {operator} {value}"}},
      {"operand",
       {"{variable}", "{variable}", "{variable}", "{number}", "{number}",
        "{call}", "({value})", "-{operand}", "!{variable}"}},
      {"operator",
       {"+", "+", "-", "*", "/", "%", "<<", "<", ">=", "==", "!=", "&&",
        "||"}}};
  return writeUnits(Table, 8, Size);
}
