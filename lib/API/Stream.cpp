//===- Stream.cpp - The public side of searches and streams ---------------===//

#include "API/ResultImpl.h"
#include "API/StreamImpl.h"
#include "Frontend/Frontend.h"

#include <algorithm>
#include <utility>

using namespace metajit;
using namespace metajit::detail;

Location Match::location() const {
  return Around ? Around->locate(Text.data()) : Location();
}

/// \p Text, widened to hold all of the nodes and comments of \p Data.
static std::string_view covering(std::string_view Text, const TreeData &Data) {
  const char *Begin = Text.data(), *End = Begin + Text.size();
  for (const Buffer<TreeEntry> *Entries : {&Data.Nodes, &Data.Comments})
    for (const TreeEntry &Entry : *Entries) {
      Begin = std::min(Begin, Data.Text.data() + Entry.Start);
      End = std::max(End, Data.Text.data() + Entry.End);
    }
  // Whether a CR ends a line depends on the byte after it.
  if (End != Data.Text.data() + Data.Text.size())
    ++End;
  return {Begin, End};
}

Match Match::detached() const {
  if (!Around)
    return *this;
  const TreeData *Old =
      Parsed.empty() ? nullptr : &NodeAccess::tree(Parsed.root());
  const std::string_view Needed = Old ? covering(Text, *Old) : Text;
  const std::size_t Before = Text.data() - Needed.data();

  struct Storage {
    std::string Text, Output;
    Excerpt Place;
  };
  auto Own = std::make_shared<Storage>();
  Own->Text = Needed;
  Own->Output = Output;
  Own->Place.show(Own->Text, Around->locate(Needed.data()),
                  Old && Old->Schema->Bytes);
  Match Copy;
  Copy.Text = std::string_view(Own->Text).substr(Before, Text.size());
  Copy.Output = Own->Output;
  Copy.Start = Start;
  Copy.Around = {Own, &Own->Place};
  if (!Old)
    return Copy;

  auto New = std::make_shared<TreeData>();
  const auto Shift =
      static_cast<std::uint32_t>(Needed.data() - Old->Text.data());
  for (auto Entries : {&TreeData::Nodes, &TreeData::Comments})
    for (TreeEntry Entry : Old->*Entries) {
      Entry.Start -= Shift;
      Entry.End -= Shift;
      (*New.*Entries).push(Entry);
    }
  New->publish(Old->Schema, Own->Text, Start - Before);
  New->MatchText = Copy.Text;
  New->Around = Copy.Around;
  Copy.Parsed = Tree(std::move(New));
  return Copy;
}

Expected<Stream> Stream::open(const Grammar &G, StreamOptions Asked) {
  auto Refuse = [&](std::string Message) {
    return Diagnostics{
        {Severity::Error, std::move(Message), G.files().front()}};
  };
  if (!frontend::has(*G.options().Syntax, frontend::CanStream))
    return Refuse("only a grammar in " +
                  frontend::listExtensions(frontend::CanStream) +
                  " can search, replace or read a stream");
  if (Asked.Lines && Asked.Mode == StreamMode::Records)
    return Refuse("Lines is only for a stream that searches or replaces");
  if (Asked.Mode == StreamMode::Replace && !Asked.Run.BuildOutput)
    return Refuse("a stream that replaces needs BuildOutput");
  return Stream(std::make_unique<StreamImpl>(G, std::move(Asked)));
}

Stream::Stream(std::unique_ptr<StreamImpl> Impl) : Impl(std::move(Impl)) {}
Stream::Stream(Stream &&) noexcept = default;
Stream &Stream::operator=(Stream &&) noexcept = default;
Stream::~Stream() = default;

bool Stream::feed(std::string_view Piece, bool MoreIsWaiting) {
  return Impl->take(Piece,
                    MoreIsWaiting ? StreamImpl::Lazy : StreamImpl::Eager);
}

bool Stream::flush() { return Impl->take({}, StreamImpl::Quiet); }

bool Stream::finish(std::string_view LastPiece) {
  Impl->take(LastPiece, StreamImpl::Last);
  return ok();
}

Status Stream::status() const { return Impl->Outcome; }
const Diagnostics &Stream::diagnostics() const { return Impl->Messages; }
std::size_t Stream::matches() const { return Impl->NumMatches; }
Engine Stream::engine() const { return Impl->Ran; }

static void streamWhole(const Grammar &G, StreamOptions Asked,
                        std::string_view Input, ResultImpl &Out) {
  Expected<Stream> Whole = Stream::open(G, std::move(Asked));
  if (!Whole) {
    Out.Messages = Whole.error();
    return;
  }
  if (!Whole->finish(Input))
    Out.Output.Size = 0;
  Out.Outcome = Whole->status();
  Out.Messages = Whole->diagnostics();
  Out.Ran = Whole->engine();
}

Result Grammar::search(std::string_view Input,
                       const std::function<bool(const Match &)> &Visit,
                       const RunOptions &Asked) const {
  Result Made;
  Made.Impl = std::make_unique<ResultImpl>();
  streamWhole(*this,
              {.Mode = StreamMode::Search, .Run = Asked, .OnMatch = Visit},
              Input, *Made.Impl);
  return Made;
}

Result Grammar::replace(std::string_view Input, const RunOptions &Asked) const {
  Result Made;
  Made.Impl = std::make_unique<ResultImpl>();
  Buffer<char> &Copy = Made.Impl->Output;
  StreamOptions How{
      .Mode = StreamMode::Replace,
      .Run = Asked,
      .Write = [&Copy](std::string_view Text) { Copy.append(Text); }};
  How.Run.BuildOutput = true;
  streamWhole(*this, std::move(How), Input, *Made.Impl);
  return Made;
}
