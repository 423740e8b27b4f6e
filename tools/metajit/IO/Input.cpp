//===- Input.cpp - One input file, whole or in pieces ---------------------===//

#include "IO/Input.h"
#include "IO/Console.h"
#include "SystemErrors.h"
#include "metajit/System.h"

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

using namespace metajit;
using namespace metajit::cli;

/// What a pipe holds. It also stays in the processor's cache.
constexpr std::size_t PieceSize = 64 << 10;

static std::size_t memoryLimit(const Settings &Asked) {
  std::uint64_t Given = Asked.Load.Limit.MaxMemory;
  return Given ? Given : defaultMemoryLimit();
}

Input::Input(const std::string &Path, const Settings &Asked)
    : Asked(Asked), Name(Path == "-" ? "<stdin>" : Path),
      Reader(*Decoder::open(Asked.Encoding, Asked.Undecodable)), Shown(Name) {
  Descriptor = Path == "-"
                   ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                   : open(Path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY);
  if (Descriptor < 0)
    fail(errno);
  struct stat Status{};
  if (fstat(Descriptor, &Status) == 0 && S_ISREG(Status.st_mode))
    Shown.Total = Length = static_cast<std::size_t>(Status.st_size);
  else if (isatty(Descriptor))
    Progress::mute();
  // With `metajit --replace g.ms f >> f` we would read our own output for ever.
  if (Asked.Streams && isOutput()) {
    close(Descriptor);
    throw InputFailure("cannot read " + inQuotes(Name) +
                       ": it is also the standard output; -o can edit a file "
                       "in place");
  }
}

bool Input::isOutput() const {
  struct stat In{}, Out{};
  return Asked.OutputPath == "-" && fstat(Descriptor, &In) == 0 &&
         S_ISREG(In.st_mode) && fstat(STDOUT_FILENO, &Out) == 0 &&
         In.st_dev == Out.st_dev && In.st_ino == Out.st_ino;
}

Input::~Input() {
  if (Mapping)
    munmap(const_cast<char *>(Mapping->Mapped.data()), Length);
  std::free(Buffer);
  close(Descriptor);
}

bool Input::map() {
  // If a mapped file shrinks, the program must end (see MappingGuard). --watch
  // and --repl have to survive that, so they read the file instead.
  if (Length <= PieceSize || Asked.Watch || Asked.Repl ||
      lseek(Descriptor, 0, SEEK_CUR) != 0)
    return false;
  int Flags = MAP_PRIVATE;
#ifdef MAP_POPULATE
  // One call is cheaper than a fault for every few pages. A huge file may be
  // refused unread, or not fit in memory.
  constexpr std::size_t Huge = 1 << 30;
  if (Length < Huge)
    Flags |= MAP_POPULATE;
#endif
  void *Base = mmap(nullptr, Length, PROT_READ, Flags, Descriptor, 0);
  if (Base == MAP_FAILED)
    return false;
  Mapping.emplace(
      std::string_view(static_cast<const char *>(Base), Length),
      Diagnostic{Severity::Error, describeShrinking(), "metajit"}.format());
  // Standard input is used up, as it would be by reading.
  lseek(Descriptor, 0, SEEK_END);
  return true;
}

void Input::reserve(std::size_t Bytes) {
  if (Bytes <= Capacity)
    return;
  void *Grown = std::realloc(Buffer, Bytes);
  if (!Grown)
    throw std::bad_alloc();
  Buffer = static_cast<char *>(Grown);
  Capacity = Bytes;
}

/// Reads once into the buffer at \p Offset, and returns how much came.
std::size_t Input::read(std::size_t Offset) {
  ssize_t Got = 0;
  while ((Got = ::read(Descriptor, Buffer + Offset, PieceSize)) < 0) {
    if (errno == EAGAIN) {
      pollfd Ready{Descriptor, POLLIN};
      poll(&Ready, 1, -1);
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
  Shown.Done += Got;
  AtEnd = Got == 0;
  if (AtEnd)
    checkLength();
  return Got;
}

std::string_view Input::readAll() {
  std::string_view Bytes;
  if (map()) {
    Bytes = Mapping->Mapped;
  } else {
    std::size_t Size = 0;
    while (!AtEnd) {
      if (Size + PieceSize > Capacity)
        reserve(std::max(2 * Size, Length) + PieceSize);
      Size += read(Size);
      // A pipe or a device may never end.
      if (Size > Length)
        checkMemory(Size, "it");
    }
    Bytes = {Buffer, Size};
  }
  std::string_view Text = decode(Bytes, /*Last=*/true);
  Shown.Done = 0;
  Shown.Total = Text.size();
  return Text;
}

std::optional<std::string_view> Input::readSome() {
  if (AtEnd)
    return std::nullopt;
  reserve(PieceSize);
  std::size_t Size = read(0);
  return decode({Buffer, Size}, AtEnd);
}

bool Input::awaitInput(std::chrono::steady_clock::time_point Deadline) const {
  if (AtEnd || Length)
    return true;
  auto Left = std::chrono::duration_cast<std::chrono::milliseconds>(
      Deadline - std::chrono::steady_clock::now());
  pollfd Ready{Descriptor, POLLIN};
  return poll(&Ready, 1,
              static_cast<int>(std::max<std::int64_t>(Left.count(), 0))) > 0;
}

std::string_view Input::mark() const {
  return Reader.hadMark() && encoding().empty() ? "\xEF\xBB\xBF" : "";
}

std::string_view Input::decode(std::string_view Bytes, bool Last) {
  if (Asked.Load.Bytes)
    return Bytes;
  Expected<std::string_view> Text = Reader.decode(Bytes, Last);
  if (Text)
    return *Text;
  Diagnostics Errors = Text.error();
  Errors.front().File = Name;
  throw InputFailure(std::move(Errors), ExitStatus::Rejected);
}

void Input::checkLength() const {
  struct stat Status{};
  if (Length && fstat(Descriptor, &Status) == 0 &&
      static_cast<std::size_t>(Status.st_size) < Length)
    throw InputFailure(describeShrinking());
}

void Input::checkMemory(std::size_t Bytes, std::string_view What) const {
  if (std::size_t Limit = memoryLimit(Asked); Bytes > Limit)
    throw InputFailure("cannot read " + inQuotes(Name) + ": " +
                           std::string(What) + " needs more than " +
                           std::to_string(Limit) +
                           " bytes of memory; --max-memory sets this limit",
                       ExitStatus::LimitReached);
}

std::string Input::describeShrinking() const {
  return "cannot read " + inQuotes(Name) +
         ": it shrank while it was being read";
}

void Input::fail(int Code) const {
  throw InputFailure("cannot read " + inQuotes(Name) + ": " +
                     describeErrno(Code));
}

std::string cli::readStandardInputLine() {
  // A line with no end in sight is given out in parts.
  std::string Line;
  for (int C = 0; C != '\n' && Line.size() < PieceSize;) {
    C = std::getchar();
    if (C == EOF)
      break;
    Line += static_cast<char>(C);
  }
  // A terminal has more to give after Ctrl-C or Ctrl-D.
  std::clearerr(stdin);
  return Line;
}
