//===- Printer.cpp - The IR as text ---------------------------------------===//
//
// This is what `--emit=ir` shows. It is for people and for tests, and nothing
// reads it back. Beside the usual notation of PEGs, it has:
//
//   [a-z] => e           e with its guard; a `$` after the class allows the end
//   {op a, b -> t}       an action, with its sources and targets
//   {text(e) -> t}       a capture
//   *0   *0(1)   x%2     a stack, a peek into it, and a slot
//   node:N#3(e)          a node, with the index of its name
//   @4   @@4             a probe, and a pinned one
//
//===----------------------------------------------------------------------===//

#include "IR/Module.h"
#include "Runtime/TreeBuilder.h"
#include "Support/Text.h"

using namespace metajit;
using namespace metajit::ir;

namespace {
class Printer {
public:
  explicit Printer(const Module &M) : M(M) {
    std::unordered_map<std::string_view, unsigned> Uses;
    for (const Rule &R : M.Rules) {
      unsigned Earlier = Uses[R.Name]++;
      Names.push_back(printable(R.Name) +
                      (Earlier ? '.' + std::to_string(Earlier) : ""));
    }
  }

  void printRule(RuleId Id);
  void printLexicon();

  std::string Out;

private:
  /// \p Tight asks for brackets around a sequence or choice.
  void print(ExprRef E, bool Tight = false);
  void printText(std::string_view Text);
  void printBytes(const ByteSet &Bytes);
  void printWord(ExprRef E);
  void printGuarded(ExprRef E, std::size_t I, bool Tight);
  void printCall(const std::string &Name, ExprRef E);
  void printOperands(const std::vector<Operand> &Operands);
  void printTargets(ExprRef E);
  void printFlow(ExprRef E);
  std::string nodeName(ExprRef E) const;

  const Module &M;
  std::vector<std::string> Names;
  unsigned Indent = 0;
};
} // namespace

void Printer::printText(std::string_view Text) {
  std::string Escaped;
  appendJsonEscaped(Escaped, Text);
  // printable() writes an invisible character in angle brackets, so text that
  // looks like that is escaped.
  for (std::size_t At = 0; (At = Escaped.find('<', At)) != Escaped.npos; ++At)
    if (At + 1 < Escaped.size() && isAlnum(Escaped[At + 1]))
      Escaped.replace(At, 1, "\\x3C");
  Out += '"' + printable(Escaped) + '"';
}

void Printer::printBytes(const ByteSet &Bytes) {
  CharSet Set = CharSet::of(Bytes);
  if (Bytes.count() > 128)
    Set.add(256, CharSet::all().ranges()[0].High);
  Out += Set.str() + (Bytes[EndOfInput] ? "$" : "");
}

/// As `word(if else [a-z] -end, then [(])`. Keywords with a minus sign are the
/// exceptions among the words that start with those bytes.
void Printer::printWord(ExprRef E) {
  const WordTest &Test = M.testOf(E);
  ByteSet Plain = Lexicon::plainBytes(Test.Symbols);
  SymbolSet Exceptions = M.Words->startingWith(Plain) ^ Test.Symbols;
  Out += E->has(Peeks) ? "&word(" : "word(";
  if (Plain.any())
    printBytes(Plain);
  for (unsigned Symbol = FirstKeyword; Symbol < M.Words->numSymbols(); ++Symbol)
    if (Exceptions[Symbol]) {
      Out += Out.back() == '(' ? "" : " ";
      Out += Test.Symbols[Symbol] ? "" : "-";
      Out += printable(M.Words->keywords()[Symbol - FirstKeyword]);
    }
  if (!Test.Next.all()) {
    Out += ", then ";
    printBytes(Test.Next & ~byteRange(0, Lexicon::LastBlank));
  }
  Out += ')';
}

void Printer::printGuarded(ExprRef E, std::size_t I, bool Tight) {
  bool Guarded = !E->guards().empty() && !E->guards()[I].all();
  if (Guarded) {
    Out += Tight ? "(" : "";
    printBytes(E->guards()[I]);
    Out += " => ";
  }
  print(E->Ops[I], (Tight && !Guarded) || E->Ops[I]->is(Kind::Choice));
  Out += Guarded && Tight ? ")" : "";
}

void Printer::printCall(const std::string &Name, ExprRef E) {
  Out += Name + '(';
  for (std::size_t I = 0; I < E->Ops.size(); ++I) {
    Out += I ? ", " : "";
    print(E->Ops[I]);
  }
  Out += ')';
}

void Printer::printOperands(const std::vector<Operand> &Operands) {
  for (const Operand &O : Operands) {
    Out += &O == Operands.data() ? "" : ", ";
    std::string Index = std::to_string(O.Index);
    switch (O.Kind) {
    case Operand::Constant:
      printText(O.Text);
      break;
    case Operand::Slot:
      Out += printable(M.SlotNames[O.Index]) + '%' + Index;
      break;
    case Operand::Stack:
      Out += '*' + Index;
      break;
    case Operand::Peek:
      Out += '*' + Index + '(' + std::to_string(O.Depth) + ')';
      break;
    case Operand::Local:
      Out += "local" + Index;
      break;
    case Operand::Output:
      Out += "out";
      break;
    case Operand::Selector:
      Out += "selector";
      break;
    }
  }
}

void Printer::printTargets(ExprRef E) {
  Out += E->targets().empty() ? "" : " -> ";
  printOperands(E->targets());
  Out += '}';
}

void Printer::printFlow(ExprRef E) {
  auto Target = [](std::uint32_t State) {
    return State == FlowEdges::Accept   ? "accept"
           : State == FlowEdges::Reject ? "reject"
                                        : std::to_string(State);
  };
  Out += E->has(Finite) ? "finite flow {" : "flow {";
  for (std::size_t I = 0; I < E->Ops.size(); ++I) {
    Out += "\n  " + std::to_string(I) + ": ";
    print(E->Ops[I]);
    Out += " goto";
    for (std::uint32_t Next : E->edges()[I].Next)
      Out += ' ' + Target(Next);
    Out += " else " + Target(E->edges()[I].Else);
  }
  Out += "\n}";
}

std::string Printer::nodeName(ExprRef E) const {
  auto Numbered = [](const std::vector<std::string> &All, std::uint32_t Index) {
    return printable(All[Index]) + '#' + std::to_string(Index);
  };
  std::string Text = E->is(Kind::Wrap) ? "wrap " : "";
  Text += E->has(Narrow) ? "narrow " : "";
  if (std::uint32_t Field = E->Index & TreeEntry::FieldMask)
    Text += "field:" + Numbered(M.FieldNames, Field >> TreeEntry::FieldShift);
  if (E->isField())
    return Text;
  Text += E->Index & TreeEntry::FieldMask ? " " : "";
  Text += E->Index & tag::Comment      ? "comment:"
          : E->isLeafRun()             ? "leaves:"
          : E->Index & TreeEntry::Leaf ? "leaf:"
          : E->has(Collapses)          ? "node?:"
                                       : "node:";
  return Text + Numbered(M.nodeNames(), E->Index & TreeEntry::NameMask);
}

void Printer::print(ExprRef E, bool Tight) {
  switch (E->K) {
  case Kind::Literal:
    printText(E->Text);
    Out += E->has(IgnoreCase) ? "i" : "";
    return;
  case Kind::Byte:
    return printBytes(E->bytes());
  case Kind::Char:
    Out += "char" + E->chars().str();
    return;
  case Kind::Word:
    return printWord(E);
  case Kind::Sequence:
  case Kind::Choice: {
    bool IsChoice = E->is(Kind::Choice);
    if (E->Ops.empty()) {
      Out += IsChoice ? "fail" : "()";
      return;
    }
    Tight |= E->Flags || E->Ops.size() == 1;
    Out += E->has(KeepsEffects) ? "keep" : "";
    Out += E->has(CutScope) ? "cuttable" : "";
    Out += Tight ? "(" : "";
    // A long choice has a line for each alternative.
    constexpr unsigned MaxOnLine = 16, MaxIndent = 16;
    bool Breaks = IsChoice && E->Size > MaxOnLine;
    Indent += Breaks;
    for (std::size_t I = 0; I < E->Ops.size(); ++I) {
      if (Breaks)
        Out += '\n' + std::string(2 * std::min(Indent, MaxIndent), ' ') +
               (I ? "/ " : "  ");
      else
        Out += !I ? "" : IsChoice ? " / " : " ";
      printGuarded(E, I, false);
    }
    Indent -= Breaks;
    Out += Tight ? ")" : "";
    return;
  }
  case Kind::Repeat:
    printGuarded(E, 0, true);
    if (E->isLoop() && E->Min <= 1)
      Out += E->Min ? '+' : '*';
    else
      Out += '{' + std::to_string(E->Min) + ',' +
             (E->isLoop() ? "" : std::to_string(E->Max)) + '}';
    Out += E->has(KeepsEffects) ? ":keep" : "";
    Out += E->has(Commits) ? ":firm" : "";
    Out += E->has(EndsIfEmpty) ? ":until-empty" : "";
    return;
  case Kind::And:
    return printCall("&", E);
  case Kind::Not:
    return printCall("!", E);
  case Kind::Call:
    Out += E->has(ReusesLast) ? "reuse:" : "";
    Out += E->has(KeepsLast) ? "keep:" : "";
    Out += (E->has(AsksTable) ? "memo:" : "") + Names[E->Index];
    return;
  case Kind::Flow:
    return printFlow(E);
  case Kind::Cut:
    Out += "<cut>";
    return;
  case Kind::Action:
    Out += '{';
    if (E->op())
      Out += printable(E->op()->Name) + (E->sources().empty() ? "" : " ");
    printOperands(E->sources());
    return printTargets(E);
  case Kind::Capture:
    printCall("{text", E);
    return printTargets(E);
  case Kind::Skip:
    return printCall("skip", E);
  case Kind::Scope:
    Out += "scope:";
    printOperands({Operand::slot(E->Index)});
    Out += E->sources().empty() ? "" : "=";
    printOperands(E->sources());
    return printCall("", E);
  case Kind::Node:
    return printCall(nodeName(E), E);
  case Kind::Group:
    return printCall("group", E);
  case Kind::Wrap:
    Out += '<' + nodeName(E) + '>';
    return;
  case Kind::Hide:
    return printCall("hide", E);
  case Kind::Label:
    return printCall(E->Text.empty() ? "quiet" : "label:" + quote(E->Text), E);
  case Kind::Probe:
    Out += (E->has(Pinned) ? "@@" : "@") + std::to_string(E->Index);
    return;
  }
}

void Printer::printRule(RuleId Id) {
  const Rule &R = M.Rules[Id];
  Out += Names[Id];
  Out += R.Catches ? " [catches]" : "";
  Out += R.Memo & AsksTable ? " [memo]" : "";
  Out += R.Cycle ? " [left recursive " + std::to_string(R.Cycle) + '.' +
                       std::to_string(R.Seed) + ']'
                 : "";
  Out += " = ";
  print(R.Body);
  Out += ";\n";
}

void Printer::printLexicon() {
  Out += "keywords of ";
  printBytes(M.Words->Letters);
  Out += M.Words->Folds ? ", in any case:" : ":";
  for (const std::string &Keyword : M.Words->keywords()) {
    Out += ' ';
    printText(Keyword);
  }
  Out += ";\n";
}

std::string ir::print(const Module &M) {
  Printer P(M);
  for (RuleId Id = 0; Id < M.Rules.size(); ++Id)
    P.printRule(Id);
  if (M.Words)
    P.printLexicon();
  return std::move(P.Out);
}
