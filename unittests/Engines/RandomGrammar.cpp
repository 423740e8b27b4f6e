//===- RandomGrammar.cpp - Grammars and inputs from a seed ----------------===//

#include "RandomGrammar.h"

#include <vector>

using Pool = std::vector<std::string_view>;

/// What both notations write alike, with the shapes that the passes look for.
static const Pool CommonLeaves = {
    "'a'",     "'a'",     "'b'",  "'b'",   "'c'",  "'ab'",
    "'abc'",   "\"ab\"i", "'é'",  "','",   "[ab]", "[a-c]",
    "[^a]",    "[^,]*",   "[aé]", "[ab]+", "[ ]*", "[0-9]+",
    "[a]{2,}", "§",       "§",    "§",     "§",    "'(' § ')'"};
static const Pool CommonInner = {"@ @",
                                 "@ @",
                                 "@ @ @",
                                 "(@ / @)",
                                 "(@ / @ / @)",
                                 "(@)?",
                                 "('a' @)*",
                                 "(@ ',')+",
                                 "(@ [b])*",
                                 "(@){1,2}",
                                 "(@){2}",
                                 "&(@) @",
                                 "!(@) @",
                                 "(@ 'a' / ¢ @)",
                                 "(@ / ¢ 'b' / @)",
                                 "('a' @ / 'b' ¢)",
                                 "(!(@) [^c])*",
                                 "([ab] / 'c' @)*",
                                 "(([ ]* ',' @)*)? [ ]* 'c'",
                                 "('a' / 'b' @ / 'c' / ',' / '(' / '1' @)"};

/// A class for each way of lowering one, and case beyond ASCII. Under --bytes a
/// grammar that has them does not load, so only some grammars do.
static const Pool UnicodeLeaves = {
    R"([\p{L}])", R"([\p{Ll}\d]+)", R"([\P{L}])", R"([^\p{Lu},]*)", "[aа-я]+",
    "[é-𝒳]",      R"([\p{Greek}])", R"([\w\s])",  "\"éσ\"i",        "\"aЖ\"i"};

static Pool join(Pool All, const Pool &More) {
  All.insert(All.end(), More.begin(), More.end());
  return All;
}

static std::string nameOf(unsigned Rule) { return "R" + std::to_string(Rule); }

RandomGrammar::RandomGrammar(unsigned Seed, Shape Wanted)
    : Source(Seed), Wanted(Wanted), NumRules(Wanted == Large ? 8 + below(40)
                                             : Wanted == Language ? 6 + below(8)
                                                                  : 4) {}

std::string RandomGrammar::call() {
  if (Wanted == Small)
    return nameOf(below(NumRules));
  // Among so many calls, some would put an action before a left recursion, and
  // the grammar would not load. So a call goes forward, or follows a bracket.
  if (Current + 1 < NumRules && below(5))
    return nameOf(Current + 1 + below(std::min(NumRules - Current - 1, 6U)));
  return below(3) ? "[abc]" : "'(' " + nameOf(below(NumRules)) + " ')'";
}

std::string RandomGrammar::expand(Forms Leaves, Forms Inner, unsigned Depth) {
  Forms From = Depth && below(4) ? Inner : Leaves;
  std::string Text, Last;
  for (std::string_view Form = From[below(From.size())]; !Form.empty();) {
    std::size_t Size = Form.starts_with("§") || Form.starts_with("¢") ? 2 : 1;
    if (Form[0] == '@')
      Text += Last = expand(Leaves, Inner, Depth - 1);
    else if (Form.starts_with("§"))
      Text += call();
    else
      Text += Size == 2 ? Last : Form.substr(0, 1);
    Form.remove_prefix(Size);
  }
  return Text;
}

std::string RandomGrammar::wide(Forms Leaves, Forms Inner, bool Nests) {
  unsigned Count = 4 + below(!Nests || below(4) ? 20 : 250), Style = below(5);
  // Long rules in real grammars are much alike from end to end.
  static const Pool Plain = {"[ab]", "'c'"};
  static const Pool Copying = {".TEXT(@) .PUT(*)", "@ .PUT('q')"};
  bool Copies = Open == "<" && !below(3);
  Forms From = Copies ? Plain : Leaves, Around = Copies ? Copying : Inner;
  if (!Copies && below(2)) {
    From = From.subspan(below(From.size() - 2), 3);
    Around = Around.subspan(below(Around.size() - 2), 3);
  }
  std::string Text;
  for (unsigned I = 0; I < Count; ++I) {
    std::string Word = "'";
    for (unsigned Size = 1 + below(5); Size; --Size)
      Word += "abc"[below(3)];
    Word += "' ";
    std::string Part = Nests && !below(Count)
                           ? '(' + wide(Leaves, Inner, false) + ')'
                           : expand(From, Around, 1);
    if (Style == 0)
      Text += "(" + Part + ")? ";
    else if (Style == 1)
      Text += (I ? " / " : "") + Word;
    else if (Style == 2 && Nests)
      Text += nameOf(Current) + ' ' + Word + Part + " / ";
    else
      Text += (I ? " / " : "") + Word + Part;
  }
  if (Style == 2 && Nests)
    return Text + expand(From, Around, 1);
  // What is around it must find its state intact afterwards.
  if (Copies)
    return "[ab] .TEXT([a-c]) (" + Text + ") .PUT(*)";
  return below(2) ? Text
                  : expand(From, Around, 1) + " (" + Text + ") " +
                        expand(From, Around, 1);
}

std::string RandomGrammar::rule(Forms Leaves, Forms Inner, unsigned Index) {
  Current = Index;
  if (Wanted == Wide && Index && below(3))
    return wide(Leaves, Inner, true);
  if (Wanted != Small && Index + 1 < NumRules && !below(Index ? 6 : 2)) {
    // The same call in each alternative, where factoring cannot see it.
    std::string Next = nameOf(Index + 1);
    return Next + " '!' / !'z' " + Next + " '?' / !'y' " + Next + ' ' +
           expand(Leaves, Inner, 1);
  }
  std::string Head = nameOf(Index);
  if (Wanted == Large && Index && !below(3))
    Head = nameOf(Index - below(std::min(Index, 3U)));
  if (!below(4))
    Head = "P" + std::string(Open) + Head + std::string(Close);
  if (HasLabels && !below(2))
    Head = "x:" + Head;
  auto Name = [&] { return HasLabels && !below(4) ? " -> N" : ""; };
  std::string Body;
  while (!below(5))
    Body += Head + (below(2) ? " ',' " : " [bc] ") + expand(Leaves, Inner, 1) +
            Name() + " / ";
  Body += expand(Leaves, Inner, 1 + below(3)) + Name();
  return below(2) ? Body : Body + " / " + expand(Leaves, Inner, 1);
}

std::string RandomGrammar::metaS() {
  if (Wanted == Language)
    return language(/*IsPeg=*/false);
  Open = "<";
  Close = ">";
  Pool Leaves =
      join(CommonLeaves, {"T", "T", ".ID", ".NUMBER", ".LETTER", ".ANY", "_H",
                          "'a' .PUT('x')", "'b' .OUT(, 'y')",
                          "T .PUT('<' * '>')", ".LETTER .OUT(*, 'z')"});
  Pool Inner =
      join(CommonInner, {"@ .PUT('p')", "L<@, ','>", ".TEXT(@) .PUT(*)"});
  // Most grammars have only some of these, as each hides what others would
  // show.
  if (below(2)) {
    Leaves =
        join(Leaves, {".EQ(A, 0)", ".NE(A, B)", ".LETTER .POP(*, B)",
                      ".MATCH(B)", "T .PUSH(*, *1)", ".LT(C, 2)", ".TRUE",
                      "T .UPPER(A, *) .PUT(A)", "T T .POP(*, A, B) .PUT(B A)",
                      "T .ESCAPE(A, *) .PUT(A)", ".ASK(short, B)"});
    Inner = join(
        Inner,
        {"@ .CGEN(C, C + 1) .PUT(C)", "@ .PUT(A B)", "@ .PUT(*)",
         "@ .PUT(*1(0))", "@ .LGEN(A)", "@ .TGEN(*) @ .TCLR", ".COLUMN(A) @",
         "@ .ASET(B, 1, C)", "@ .AGET(B, 1, A)", ".ENTER @ .LEAVE", "@ .STPRNT",
         "@ .INSERT(A, B, 'x')", "@ .INSERT(A, A, 'y') .PUT(A)",
         "T .INSERT(B, '(', B, *) @ .PUT(B)", "@ .DO(note, A)",
         ".TEXT(@) @ .POP(*, A)",
         "T (.EQ(*(0), 'a') .PUT(*(0)) / .NE(*(0), 'b') @ / .TRUE) .POP(*, A)",
         "T T (.NE(*(0), 'ab') .PUT(*(0)))? .PUT(*) (.NE(*(0), 'c') / "
         ".ERROR(*)) .PUT(*)"});
  }
  if (!below(3))
    Leaves = join(Leaves, UnicodeLeaves);
  HasLabels = below(2);
  if (HasLabels) {
    Leaves = join(Leaves, {"x:T", "y:§", "x:'a'", "z:_H", "y:[ab]?", "Twice"});
    Inner = join(Inner, {"x:(@)", "y:(@) @", "z:(@ ',')*", "v:(@) @ .PUT(v)",
                         "w:[ab]* @ .MATCH(w)", "(v:(@) 'a' / @) .PUT(v)",
                         "L<w:(@) .PUT(w), ','>"});
  }
  if (!below(3))
    Inner = join(Inner, {"('a' .COMMIT @)", ".EXPECT(@, 'wanted')", "G<'a'>",
                         "(@ / 'c' .ERROR('no ' A))", ".RECOVER(@, [^,]* ',')",
                         "&(@ .PUT('w') .COMMIT @)"});

  static const Pool Directives = {"",
                                  "",
                                  ".SKIP;",
                                  ".WORD [a-z];",
                                  ".NOBACKUP;",
                                  ".SKIP ([ ] / '1' [^ ]*)*;",
                                  ".SKIP ([ ] / C)*; .KEEP C; C : '1' [^ ]*;",
                                  ".SKIP ([ ] / '1' Twice)*; .KEEP Twice;",
                                  ".SKIP ([ ] / '1' G<'b'>)*;"};
  std::string Text = ".SYNTAX R0; ";
  Text += Directives[below(Directives.size())];
  for (unsigned I = 0; I < NumRules; ++I)
    Text += (HasLabels && below(2) ? "\n?" : "\n") + nameOf(I) +
            (below(6) ? "" : " \"thing " + std::to_string(I) + '"') + " = " +
            rule(Leaves, Inner, I) + ';';
  Pool Lexical = CommonLeaves;
  std::erase_if(Lexical, [](auto Form) { return Form.find("§") != Form.npos; });
  Text += "\n_H = " + expand(CommonLeaves, Inner, 1) + ';';
  Text += "\nT : " + expand(Lexical, CommonInner, 2) + ';';
  Text += "\nTwice : q:[ab]* ',' (!.MATCH(q) [abc])* .MATCH(q);";
  return Text + "\nL<x, s> = x $(s x); G<x> = x G<x x> / x; P<x> = x;\n.END;";
}

std::string RandomGrammar::peg() {
  if (Wanted == Language)
    return language(/*IsPeg=*/true);
  Open = "(";
  Close = ")";
  Pool Leaves = join(CommonLeaves, {".", "!.", "''", "('a' | 'ab' | 'b')", "~§",
                                    "< [a-c]+ >", "E", "[^\\d,]i"});
  Pool Inner = join(CommonInner, {"< @ >", "L(@, ',')"});
  if (!below(3))
    Leaves = join(Leaves, UnicodeLeaves);
  if (!below(3)) {
    Leaves.push_back("$x");
    Inner =
        join(Inner, {"$x< @ > @", "$( @ )", "(@ ↑ @ / @)", "@ ↑", "G('a')"});
  }
  if (!below(3))
    Inner = join(
        Inner, {"(@)^Bad", "(![)] ('a' @)^Bad)*", "(@ / %recover([^,]* ','))"});

  static const Pool Instructions = {"",
                                    "",
                                    "",
                                    "",
                                    " { no_ast_opt }",
                                    " { no_whitespace }",
                                    " { error_message 'at %t' }"};
  std::string Text;
  for (unsigned I = 0; I < NumRules; ++I) {
    Text += nameOf(I) + " <- " + rule(Leaves, Inner, I);
    Text += std::string(Instructions[below(Instructions.size())]) + '\n';
  }
  Text += below(2) ? "%whitespace <- [ ]*\n" : "";
  Text += below(4) ? "" : "%word <- [a-z]+\n";
  return Text + "E <- Atom (Op Atom)* { precedence L , R b L c }\n"
                "Atom <- 'a' / '(' R1 ')'\nOp <- < [,bc1] >\n"
                "Bad <- [^,]* { error_message 'bad %c' }\nX <- $x< . >\n"
                "L(x, s) <- x (s x)*\nG(x) <- x G(x x) / x\nP(x) <- x\n";
}

std::string RandomGrammar::mutate(std::string Base) {
  static const Pool Pieces = {"a",  "a",  "b", "b", "c", "ab", ",",
                              " ",  "(",  ")", "1", "é", "AB", "\n",
                              "()", "Éς", "ж", "𝒳", "€"};
  std::size_t At = below(2) ? Base.size() : below(Base.size() + 1);
  while (At < Base.size() && (Base[At] & 0xC0) == 0x80)
    ++At;
  std::string_view Piece = Pieces[below(Pieces.size())];
  // Now and then a run that is longer than a vector.
  for (unsigned Count = below(40) ? 1 : 30 + below(10); Count; --Count)
    Base.insert(At, Piece);
  return Base;
}

std::string RandomGrammar::edit(std::string Text, std::string_view Donor) {
  if (!below(3)) {
    // Each rule is on a line that starts with its name.
    std::size_t At = Text.rfind('\n', below(Text.size()));
    if (At == Text.npos)
      return Text;
    std::size_t From = Donor.find(Text.substr(At, Text.find(' ', At) - At + 1));
    if (From == Donor.npos)
      return Text;
    return Text.replace(At, Text.find('\n', At + 1) - At,
                        Donor.substr(From, Donor.find('\n', From + 1) - From));
  }
  // The least changes are those that stale code would most likely miss.
  static const Pool Swaps[] = {{"'a", "'b", "'c", "'ab", "'cab"},
                               {"a'", "b'", "ac'"},
                               {"[a", "[b", "[^a"},
                               {" R1", " R2", " R3"},
                               {" K0", " K1", " K2", " Name"},
                               {")*", ")+", ")?", ")"},
                               {" !", " &", " "},
                               {"(A", "(B", "(C"},
                               {" x:", " y:", " z:", " "},
                               {"\nR", "\n?R"},
                               {".EQ(", ".NE(", ".LT("},
                               {" / ", " ", " / 'c' / ", " / 'cc' R1 / "}};
  const Pool &Kind = Swaps[below(std::size(Swaps))];
  std::string_view Old = Kind[below(Kind.size())];
  std::size_t At = Text.find(Old, below(Text.size()));
  return At == Text.npos
             ? Text
             : Text.replace(At, Old.size(), Kind[below(Kind.size())]);
}
