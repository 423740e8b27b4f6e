//===- Output.cpp - Standard output, or a file replaced whole -------------===//

#include "IO/Output.h"
#include "IO/Console.h"
#include "IO/Failure.h"
#include "IO/Progress.h"
#include "IO/Signals.h"
#include "SystemErrors.h"

#include <cerrno>
#include <charconv>
#include <fcntl.h>
#include <optional>
#include <sys/stat.h>
#include <unistd.h>
#include <utility>

using namespace metajit;
using namespace metajit::cli;
namespace fs = std::filesystem;

constexpr std::size_t BufferSize = 64 << 10;

/// The number in a path such as /dev/fd/1, to which /dev/stdout leads.
static std::optional<int> descriptorNamedBy(const fs::path &Path) {
  std::string Last = Path.filename();
  int Number = 0;
  auto [End, Error] =
      std::from_chars(Last.data(), Last.data() + Last.size(), Number);
  std::error_code Ignored;
  if (Error == std::errc() && !*End &&
      fs::equivalent(Path.parent_path(), "/dev/fd", Ignored))
    return Number;
  return std::nullopt;
}

Output::Output(const std::string &Path)
    : Name(Path == "-" ? "standard output" : inQuotes(Path)) {
  if (Path == "-")
    Descriptor = STDOUT_FILENO;
  else
    open(Path);
  IsTerminal = isatty(Descriptor);
}

Output::~Output() {
  if (IsOwned)
    close(Descriptor);
  if (!Temporary.empty()) {
    unlink(Temporary.c_str());
    removeOnSignal(nullptr);
  }
}

void Output::open(const std::string &Path) {
  // A link stays a link: what it leads to is replaced, or made.
  constexpr unsigned MaxLinks = 40;
  Target = Path;
  for (unsigned Links = 0;; ++Links) {
    // Whoever opened that descriptor chose its file and its position.
    if (std::optional<int> Inherited = descriptorNamedBy(Target)) {
      Descriptor = *Inherited;
      return;
    }
    std::error_code NotALink;
    fs::path Next = fs::read_symlink(Target, NotALink);
    if (NotALink)
      break;
    if (Links == MaxLinks)
      fail(ELOOP);
    Target = Target.parent_path() / Next;
  }

  struct stat Old{};
  if (stat(Target.c_str(), &Old) != 0) {
    if (errno != ENOENT || !Target.has_filename())
      fail(errno);
    openTemporary(0666);
  } else if (!S_ISREG(Old.st_mode)) {
    // A device or a pipe cannot be replaced, and has nothing to lose.
    Descriptor = ::open(Target.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY);
    if (Descriptor < 0)
      fail(errno);
  } else {
    // Renaming would get round the file's own protection.
    if (access(Target.c_str(), W_OK) != 0)
      fail(errno);
    openTemporary(S_IRUSR | S_IWUSR);
    // Only root can give a file away. Where even the group cannot be kept, its
    // rights must not pass to another.
    bool SameGroup = fchown(Descriptor, Old.st_uid, Old.st_gid) == 0 ||
                     fchown(Descriptor, geteuid(), Old.st_gid) == 0;
    fchmod(Descriptor,
           Old.st_mode & (S_IRWXU | (SameGroup ? S_IRWXG : 0) | S_IRWXO));
  }
  IsOwned = true;
}

void Output::openTemporary(unsigned Mode) {
  for (unsigned Attempt = 0; Descriptor < 0; ++Attempt) {
    removeOnSignal(nullptr);
    Temporary = Target.parent_path() / (".metajit-" + std::to_string(getpid()) +
                                        '-' + std::to_string(Attempt));
    removeOnSignal(Temporary.c_str());
    Descriptor = ::open(Temporary.c_str(),
                        O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, Mode);
    if (Descriptor < 0 && errno != EEXIST) {
      removeOnSignal(nullptr);
      fail(errno);
    }
  }
}

void Output::write(std::string_view Bytes) {
  if (Buffer.size() + Bytes.size() > BufferSize)
    flush();
  if (Bytes.size() > BufferSize || IsTerminal)
    send(Bytes);
  else
    Buffer += Bytes;
}

void Output::report(const Diagnostics &Messages) {
  flush();
  printDiagnostics(Messages);
}

void Output::flush() {
  send(Buffer);
  Buffer.clear();
}

void Output::send(std::string_view Bytes) {
  // The progress line would overwrite a line of results that is not yet ended.
  if (IsTerminal && !Bytes.empty())
    Progress::mute();
  if (int Code = writeAll(Descriptor, Bytes))
    fail(Code);
}

void Output::commit() {
  flush();
  if (Temporary.empty())
    return;
  // A crash must not trade the old file for one that never reached the disk.
  if (access(Target.c_str(), F_OK) == 0 && fsync(Descriptor) != 0)
    fail(errno);
  IsOwned = false;
  if (close(Descriptor) != 0 || rename(Temporary.c_str(), Target.c_str()) != 0)
    fail(errno);
  removeOnSignal(nullptr);
  Temporary.clear();
}

void Output::fail(int Code) const {
  throw Failure("cannot write " + Name + ": " + describeErrno(Code));
}
