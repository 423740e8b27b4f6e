//===- RandomLanguage.cpp - Grammars that are written as real ones are ----===//
//
// These have the shapes that the passes for large grammars look for, and shapes
// that are almost those. The keywords are made of the same few letters as the
// names, so that many are prefixes of each other.
//
//===----------------------------------------------------------------------===//

#include "RandomGrammar.h"

#include <vector>

static constexpr unsigned NumKeywords = 12;

static std::string numbered(char Initial, unsigned Number) {
  return Initial + std::to_string(Number);
}

/// A test for one keyword or several. `L` is a letter.
std::string RandomGrammar::keyword(unsigned Style, bool IsPeg) {
  static constexpr std::string_view Rare[] = {"a1",
                                              "1a",
                                              "b_c",
                                              "aé",
                                              "Ab",
                                              "abcabcabcabcabcab",
                                              "abcabcabcabcabcac",
                                              "aaaaaaaaaaaaaaaaaaaaaaaaaaaaa",
                                              "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"};
  auto Word = [&] {
    std::string Text;
    for (unsigned Size = 1 + below(3); Size; --Size)
      Text += "abc"[below(3)];
    return below(8) ? Text : std::string(Rare[below(std::size(Rare))]);
  };
  auto Literal = [&] { return '"' + Word() + (Style % 2 ? "\"i" : "\""); };
  if (Style == 5) {
    std::string Classes;
    for (unsigned Size = 1 + below(3); Size; --Size)
      Classes += std::vector{"[aA] ", "[bB] ", "[cC] "}[below(3)];
    return Classes + "!L";
  }
  switch (below(10)) {
  case 0:
    return '(' + Literal() + " / " + Literal() + " / " + Literal() + ") !L";
  case 1:
    return Literal() + " !L / " + Literal() + " !L";
  case 2:
    return Literal() + (below(2) ? " [ ]+" : " ![a-c]");
  case 3:
    return IsPeg ? "< " + Literal() + " > !L" : Literal() + " !(L / [(])";
  case 4:
    return Literal() + " Boundary";
  default:
    return Literal() + " !L";
  }
}

/// The rule \p Index as a level of operators, whose operand is the next rule.
std::string RandomGrammar::level(Forms Leaves, unsigned Index, bool IsPeg) {
  static const std::vector<std::string_view> Plain = {
      "N (O N)*",  "N (O N)*", "N (O S)?",     "S O N / N",
      "N O S / N", "N O*",     "N (O N / O)?", "N",
      "O? N",      "O S / N",  "N (O N){0,2}", "N (O N)+"};
  static const std::vector<std::string_view> Labelled = {
      "x:S y:O z:N / N", "x:N (y:O z:N)*", "x:N (O z:S)?", "x:N O y:S / N",
      "S O N -> Op / N"};
  const auto &From = !IsPeg && below(2) ? Labelled : Plain;
  std::string Text;
  for (std::string_view Form = From[below(From.size())]; !Form.empty();) {
    std::size_t Size = Form.starts_with("Op") ? 2 : 1;
    if (Form[0] == 'N' || Form[0] == 'S')
      Text += numbered('R', Index + (Form[0] == 'N'));
    else if (Form[0] == 'O' && Size == 1)
      Text += '(' + expand(Leaves, {}, 0) + ')';
    else
      Text += Form.substr(0, Size);
    Form.remove_prefix(Size);
  }
  return Text;
}

std::string RandomGrammar::language(bool IsPeg) {
  // PEG has no kinds of rule, and skips wherever the grammar says.
  const bool SkipsItself = IsPeg && below(2);
  std::string Text = IsPeg ? "" : ".SYNTAX R0;\n";
  auto Define = [&](const std::string &Name, const std::string &Body) {
    Text += Name + (IsPeg ? " <- " : " = ") + Body + (IsPeg ? "\n" : ";\n");
  };
  auto DefineToken = [&](const std::string &Name, const std::string &Body) {
    Text += Name + (!IsPeg        ? " : " + Body + ";\n"
                    : SkipsItself ? " <- (" + Body + ") Space\n"
                                  : " <- < " + Body + " >\n");
  };
  auto Pick = [this](std::initializer_list<const char *> All) -> std::string {
    return All.begin()[below(All.size())];
  };

  std::vector<std::string> Owned = {"Comma", "Comma", "Name", "Name"};
  for (unsigned I = 0; I < NumKeywords; ++I)
    Owned.push_back(numbered('K', I));
  if (!SkipsItself)
    Owned.insert(Owned.end(), {"'ab'", "'c'", "'*'", "\"ba\"i", "[1]"});
  const std::vector<std::string_view> Tokens(Owned.begin(), Owned.end());
  std::vector<std::string_view> Leaves = Tokens;
  Leaves.insert(Leaves.end(),
                {"Name", "Name", "Name", "§", "§", "§", "§", "Open § Close",
                 "Name Open R0? Close", "(Name Comma)* Name", "Name Name",
                 "!Reserved Word", "(&K0 / &K1 / !K2 !Reserved) Word"});
  std::vector<std::string_view> Inner = {"@ @",
                                         "@ @",
                                         "(@ / @)",
                                         "(@ / @ / @)",
                                         "(@)? @",
                                         "(@ Comma)* @",
                                         "!(@) @",
                                         "&(@) @",
                                         "(@ Comma / ¢ @ / ¢)",
                                         "(Name @ / Name @)"};
  if (!IsPeg && below(2))
    Inner.insert(Inner.end(), {"x:(@)", "@ .PUT('p')", "Name .PUT(*) @"});
  if (!below(6))
    Inner.emplace_back(IsPeg ? "(@ ↑ @ / @)" : "(K3 .COMMIT @)");

  for (Current = 0; Current < NumRules; ++Current) {
    std::string Body, Next = numbered('R', Current + 1);
    std::string Name = (IsPeg || !below(4) ? "" : "?") + numbered('R', Current);
    if (Current + 1 < NumRules && below(5) < 3) {
      Define(Name, level(Tokens, Current, IsPeg));
    } else if (Current + 1 < NumRules && !below(3)) {
      // Alternatives that start alike, but only inside the rules they call.
      std::string First = numbered('F', Current),
                  Second = numbered('G', Current);
      std::string Head = Pick({"", "", "K4 "}) + Next + ' ';
      Define(Name, First + " / " + Second + Pick({"", " Comma", " / Name"}));
      Define(First, Head + expand(Leaves, Inner, 1));
      Define((IsPeg ? "" : "?") + Second,
             (IsPeg ? "" : Pick({"", "x:"})) + Head + Pick({"", "K5?"}));
    } else {
      for (unsigned Count = 1 + below(4); Count; --Count)
        Body += expand(Leaves, Inner, below(3)) + " / ";
      Define(Name, Body + Pick({"Open R0 Close / Name", "Name", "Word"}));
    }
  }

  unsigned Style = below(6);
  std::string Reserved = "K0";
  for (unsigned I = 0; I < NumKeywords; ++I) {
    DefineToken(numbered('K', I), keyword(below(12) ? Style : below(6), IsPeg));
    Reserved += I && below(2) ? " / " + numbered('K', I) : "";
  }
  Text += "Reserved" +
          (IsPeg ? " <- " + Reserved + '\n' : " : " + Reserved + ";\n");
  std::string Letters = Pick({"[a-cA-C]", "[a-cA-C1_]", "[a-cA-C1_]", "[a-c]",
                              "[a-cA-C_é]", "[^\\x00-/]"});
  Text += IsPeg ? "L <- " + Letters + "\n" : "L : " + Letters + ";\n";
  std::string Word =
      Pick({"[a-cA-C] L*", "[a-c] L*", "L+", "L L*", "[a-cA-C_] (L / [1*])*",
            "[ab] [ab]*", "[a-c] ([_*]? L)*"});
  Text += IsPeg ? "Boundary <- !L [ ]? [*]? [ ]?\n" : "Boundary : !L [*]?;\n";
  DefineToken("Word", Word);
  DefineToken("Name", Pick({"!Reserved ", "!Reserved ", "", "![c] "}) + Word);
  DefineToken("Comma", Pick({"[,]", "[,] ![,]"}));
  DefineToken("Open", "[(]");
  DefineToken("Close", "[)]");

  std::string Comment = Pick({"[1] [*] (Any !'*1')* Any [*] [1]",
                              "[*] [*] (![,] Any)* [,]", "[*] [*] [^,]*"});
  std::string Space = Pick({"[ ]*", "[ \\n]*", "(Blank+ / Comment)*",
                            "([ \\n]+ / Comment)*", "(Comment / Blank)*"});
  std::string Any =
      Pick({"[\\x00-\\x7F]", "[^\\n]", IsPeg ? "[\\0-\\u07FF]" : "[a-é*]"});
  if (!IsPeg)
    return Text + "Comment : " + Comment + "; Blank : [ \\n]; Any : " + Any +
           ";\n.SKIP " + Space + ';' +
           (below(2) ? " .WORD " + Letters + ';' : "") +
           (Space.size() > 8 && below(2) ? " .KEEP Comment;" : "") + "\n.END;";
  Define("Comment", Comment);
  Define("Blank", "[ \\n]");
  Define("Any", Any);
  Define(SkipsItself ? "Space" : "%whitespace", Space);
  if (!SkipsItself && below(2))
    Define("%word", Letters + '+');
  return Text;
}
