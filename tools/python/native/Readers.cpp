//===- Readers.cpp - Running a grammar on an input in pieces --------------===//
//
// A generator in Python feeds a reader, which adds what it finds to a list. An
// error is raised only after all that came before it is in that list.
//
//===----------------------------------------------------------------------===//

#include "Errors.h"
#include "Program.h"
#include "Values.h"
#include "metajit/Stream.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

using namespace metajit;
using namespace metajit::python;

namespace {
/// The part of an input that has arrived and has not been answered yet. It also
/// knows how many characters came before it.
class Window {
public:
  explicit Window(std::size_t FirstOffset = 0)
      : FirstByte(FirstOffset), FirstCharacter(FirstOffset) {}

  void append(const Input &Piece) {
    Text += Piece.bytes();
    IsWide |= Piece.isWide();
  }
  std::string_view text() const { return Text; }
  std::size_t firstByte() const { return FirstByte; }
  bool isWide() const { return IsWide; }
  /// For offsets in the whole input. It is valid until the text changes.
  Offsets offsets() const {
    return IsWide ? Offsets(Text, FirstByte, FirstCharacter) : Offsets();
  }
  void dropBefore(std::size_t Byte) {
    FirstCharacter = offsets()(Byte);
    Text.erase(0, Byte - FirstByte);
    FirstByte = Byte;
  }

private:
  std::string Text;
  std::size_t FirstByte, FirstCharacter;
  bool IsWide = false;
};

/// Finds the matches of a search or a stream.
class MatchReader {
public:
  MatchReader(const Program &P, nb::handle Called, bool Searches);
  MatchReader(const MatchReader &) = delete;

  /// With \p IsQuiet, no more input is waiting.
  void feed(nb::handle Piece, bool IsQuiet, nb::handle Hosts, nb::list Found);
  void finish(nb::handle Hosts, nb::list Found) {
    work(Hosts, Found, [this] { Open->finish(); });
  }

private:
  template <typename Function>
  void work(nb::handle Hosts, nb::list &Found, Function Step);
  nb::object describe(const Match &M, Offsets &Convert) const;

  std::shared_ptr<Schema> Types;
  std::string Name;
  std::optional<Stream> Open;
  std::vector<Match> Matches;
  /// The stream has a copy too. This one is for counting characters.
  Window Held;
  std::atomic<std::size_t> Answered = 0;
};

/// Makes a record of each line that is not blank.
class LineReader {
public:
  LineReader(const Program &P, nb::handle Called, bool ReturnsErrors,
             std::size_t FirstLine, std::size_t FirstOffset)
      : Loaded(P.Loaded), Types(P.Types), Name(encodeName(Called)),
        ReturnsErrors(ReturnsErrors), Held(FirstOffset), NextLine(FirstLine) {}
  LineReader(const LineReader &) = delete;

  void feed(nb::handle Piece, bool, nb::handle Hosts, nb::list Found);
  void finish(nb::handle Hosts, nb::list Found) {
    read(Held.text().size(), Hosts, Found);
  }

private:
  struct Line {
    Result Made;
    std::size_t Offset = 0;
  };

  void read(std::size_t End, nb::handle Hosts, nb::list &Found);
  void parseBatch(std::string_view &Text);
  bool isBlank(std::string_view Text) const;
  nb::object errorOf(const Line &Bad, Offsets &Convert) const;

  Grammar Loaded;
  std::shared_ptr<Schema> Types;
  std::string Name;
  bool ReturnsErrors;
  Window Held;
  std::size_t NextLine;
  /// The GIL is released once for all of these. The first NumParsed are new.
  std::vector<Line> Batch;
  std::size_t NumParsed = 0;
};
} // namespace

/// Does \p Work without the GIL, and then \p Deliver even if a host function
/// has raised an exception.
template <typename WorkFunction, typename DeliverFunction>
static void workThenDeliver(nb::handle Hosts, WorkFunction Work,
                            DeliverFunction Deliver) {
  std::exception_ptr Thrown;
  try {
    inLibrary(Hosts, Work);
  } catch (const nb::python_error &) {
    Thrown = std::current_exception();
  }
  parkingAtExit(Deliver);
  if (Thrown)
    std::rethrow_exception(Thrown);
}

//===--- Matches ----------------------------------------------------------===//

MatchReader::MatchReader(const Program &P, nb::handle Called, bool Searches)
    : Types(P.Types), Name(encodeName(Called)) {
  StreamOptions How{.Mode = Searches ? StreamMode::Search : StreamMode::Records,
                    .Run = {.BuildTree = true,
                            .Name = Name,
                            .Progress = &Answered,
                            .Poll = LibraryCall::poll},
                    .OnMatch = [this](const Match &M) {
                      Matches.push_back(M.detached());
                      return true;
                    }};
  Expected<Stream> Opened = Stream::open(P.Loaded, std::move(How));
  if (!Opened) {
    Offsets Same;
    raiseError(makeError(Opened.error(), Name, Same));
  }
  Open.emplace(*std::move(Opened));
}

/// The arguments for a metajit.Match.
nb::object MatchReader::describe(const Match &M, Offsets &Convert) const {
  Offsets InTree;
  if (Held.isWide()) {
    // Comments may stand before the match, and the tree keeps their text too.
    std::string_view Text = M.text();
    if (std::optional<Node> First = M.tree().comments().first())
      Text = {std::min(First->text().data(), Text.data()),
              Text.data() + Text.size()};
    const std::size_t FirstByte = M.end() - Text.size();
    InTree = Offsets(Text, FirstByte, Convert(FirstByte));
  }
  const Location Place = M.location();
  return nb::make_tuple(wrapRoot({M.tree(), Types, {}, std::move(InTree)}),
                        decode(M.text(), Types->Texts), Convert(M.start()),
                        Convert(M.end()), Place.Line, Place.Column,
                        decode(M.output(), Types->Texts));
}

template <typename Function>
void MatchReader::work(nb::handle Hosts, nb::list &Found, Function Step) {
  Offsets Convert = Held.offsets();
  workThenDeliver(Hosts, Step, [&] {
    for (const Match &M : Matches)
      Found.append(describe(M, Convert));
    Matches.clear();
  });
  if (!Open->ok())
    raiseError(makeError(Open->diagnostics(), Name, Convert));
  Held.dropBefore(Answered);
}

void MatchReader::feed(nb::handle Piece, bool IsQuiet, nb::handle Hosts,
                       nb::list Found) {
  const Input Source(Piece, Types->Texts);
  Held.append(Source);
  work(Hosts, Found, [&] {
    if (Open->feed(Source.bytes(), /*MoreIsWaiting=*/!IsQuiet) && IsQuiet)
      Open->flush();
  });
}

//===--- Lines ------------------------------------------------------------===//

bool LineReader::isBlank(std::string_view Text) const {
  constexpr std::string_view ByteOrderMark = "\xEF\xBB\xBF";
  if (Types->Texts == Charset::Utf8 && Text.starts_with(ByteOrderMark))
    Text.remove_prefix(ByteOrderMark.size());
  return Text.find_first_not_of(" \t\v\f") == Text.npos;
}

/// Takes lines off the front of \p Text, and parses them.
void LineReader::parseBatch(std::string_view &Text) {
  constexpr std::size_t MaxBatch = 1024;
  RunOptions How{.BuildOutput = false,
                 .BuildTree = true,
                 .Name = Name,
                 .Poll = LibraryCall::poll};
  // What is left before the next LF. Each CR in it ends a line too.
  std::string_view UpToFeed;
  while (!Text.empty() && NumParsed < MaxBatch) {
    if (UpToFeed.empty())
      UpToFeed = Text.substr(0, Text.find('\n'));
    const std::string_view Record = UpToFeed.substr(0, UpToFeed.find('\r'));
    Text.remove_prefix(Record.size());
    const std::size_t Ending = Text.starts_with("\r\n") ? 2 : !Text.empty();
    Text.remove_prefix(Ending);
    UpToFeed.remove_prefix(std::min(Record.size() + Ending, UpToFeed.size()));
    How.FirstLine = NextLine++;
    if (isBlank(Record))
      continue;

    if (NumParsed == Batch.size())
      Batch.emplace_back();
    Line &Next = Batch[NumParsed];
    Next.Offset = Held.firstByte() + (Record.data() - Held.text().data());
    Loaded.run(Record, Next.Made, How);
    ++NumParsed;
    if (!Next.Made.ok() && !ReturnsErrors)
      return;
  }
}

nb::object LineReader::errorOf(const Line &Bad, Offsets &Convert) const {
  Diagnostics All = Bad.Made.diagnostics();
  for (Diagnostic &D : All)
    if (D.Line && D.File == Name)
      D.Offset += Bad.Offset;
  return makeError(All, Name, Convert);
}

/// Reads the first \p End bytes of what is held, which are whole lines.
void LineReader::read(std::size_t End, nb::handle Hosts, nb::list &Found) {
  Offsets Convert = Held.offsets();
  auto Deliver = [&] {
    for (const Line &Each : std::span(Batch).first(NumParsed)) {
      if (Each.Made.ok())
        Found.append(makeRecord(Each.Made.tree().root(), *Types));
      else if (ReturnsErrors)
        Found.append(errorOf(Each, Convert));
      else
        raiseError(errorOf(Each, Convert));
    }
  };
  for (std::string_view Text = Held.text().substr(0, End); !Text.empty();) {
    NumParsed = 0;
    workThenDeliver(Hosts, [&] { parseBatch(Text); }, Deliver);
  }
  Held.dropBefore(Held.firstByte() + End);
}

void LineReader::feed(nb::handle Piece, bool, nb::handle Hosts,
                      nb::list Found) {
  // Of what was held, only the last byte can end a line. It does so if it is a
  // CR, which has had to wait for a possible LF.
  const std::size_t Old = std::max<std::size_t>(Held.text().size(), 1) - 1;
  Held.append(Input(Piece, Types->Texts));
  std::string_view New = Held.text().substr(Old);
  New.remove_suffix(New.ends_with('\r'));
  if (std::size_t Last = New.find_last_of("\r\n"); Last != New.npos)
    read(Old + Last + 1, Hosts, Found);
}

void python::bindReaders(nb::module_ &Module) {
  nb::class_<MatchReader>(Module, "MatchReader")
      .def(nb::init<const Program &, nb::handle, bool>())
      .def("feed", &MatchReader::feed)
      .def("finish", &MatchReader::finish);
  nb::class_<LineReader>(Module, "LineReader")
      .def(nb::init<const Program &, nb::handle, bool, std::size_t,
                    std::size_t>())
      .def("feed", &LineReader::feed)
      .def("finish", &LineReader::finish);
}
