//===- TreeData.cpp - What a Tree holds -----------------------------------===//

#include "API/TreeData.h"
#include "Analysis/TreeShape.h"
#include "Support/Text.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::detail;

TreeSchema::TreeSchema(const ir::Module &M, const analysis::TreeShape &Shape,
                       const std::vector<std::string> &Kinds)
    : Nodes(M.shareNodeNames()), FieldNames(M.FieldNames),
      FieldViews(FieldNames.begin(), FieldNames.end()), Bytes(M.Bytes),
      HasComments(Shape.HasComments), Fields(Shape.Fields.size()) {
  Types.reserve(Nodes->names().size());
  for (const std::string &Name : Nodes->names())
    Types.push_back({Name, static_cast<int>(Kinds.size() + Types.size())});
  numberKinds(Kinds, M.Sources.front()->Name);
  for (std::size_t I = 0; I < Fields.size(); ++I) {
    for (auto [Field, AtMost] : Shape.Fields[I])
      Fields[I].push_back(
          {FieldNames[Field], AtMost == analysis::FieldCount::Many});
    Types[I].Fields = Fields[I].data();
    Types[I].NumFields = Fields[I].size();
  }
}

void TreeSchema::numberKinds(const std::vector<std::string> &Kinds,
                             const std::string &File) {
  Diagnostics Errors;
  int Next = 0;
  for (const std::string &Name : Kinds) {
    auto Type = std::ranges::find(Types, Name, &NodeType::Name);
    if (Type == Types.end())
      Errors.push_back({Severity::Error,
                        "the kinds include " + quote(Name) +
                            ", but no node has that name" +
                            didYouMean(Name, Nodes->names()),
                        File});
    else if (Type->Kind < Next)
      Errors.push_back({Severity::Error,
                        "the kinds include " + quote(Name) + " twice", File});
    else
      Type->Kind = Next;
    ++Next;
  }
  if (!Errors.empty())
    throw LoadError(std::move(Errors));
}

void Excerpt::show(std::string_view Text, Location From, bool Bytes) {
  Lines = LineIndex(Text, Bytes);
  Begin = Text.data();
  Start = From;
}

Location Excerpt::inWhole(Location At) const {
  return {Start.Line + At.Line - 1,
          At.Line == 1 ? Start.Column + At.Column - 1 : At.Column};
}

Location Excerpt::locate(const char *Pos) {
  std::lock_guard Lock(Indexing);
  return inWhole(Lines.locate(Pos - Begin));
}

void Excerpt::place(Diagnostic &D, const char *Pos) {
  std::lock_guard Lock(Indexing);
  Diagnostic Here = Lines.diagnose("", Pos - Begin, D.Length, "");
  Location At = inWhole({Here.Line, Here.Column});
  D.Line = At.Line;
  D.Column = At.Column;
  D.Excerpt = std::move(Here.Excerpt);
  D.Caret = std::move(Here.Caret);
}

void TreeData::addRoot(const ir::Module &M) {
  std::size_t Count = Nodes.Size;
  auto Name = std::ranges::find(M.nodeNames(), M.StartName);
  TreeEntry Root{static_cast<std::uint32_t>(Name - M.nodeNames().begin()),
                 Count ? Nodes[0].Start : 0, 0,
                 static_cast<std::uint32_t>(Count + 1)};
  for (std::size_t At = 0; At < Count; At += Nodes[At].Size)
    Root.End = Nodes[At].End;
  Nodes.push(Root);
  std::ranges::rotate(Nodes, Nodes.end() - 1);
}

void TreeData::publish(const std::shared_ptr<const TreeSchema> &Of,
                       std::string_view Parsed, std::size_t MarkSize) {
  // Copying it on every run would make threads contend for its count.
  if (Schema != Of)
    Schema = Of;
  Text = Parsed;
  Lines = LineIndex(Text, Schema->Bytes);
  for (TreeView *View : {static_cast<TreeView *>(this), &CommentView}) {
    View->Input = Text.data();
    View->Bias = MarkSize;
    View->Types = Schema->Types.data();
    View->FieldNames = Schema->FieldViews.data();
    View->Owner = this;
  }
  showEntries();
}
