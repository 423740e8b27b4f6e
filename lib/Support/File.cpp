//===- File.cpp - Reading a whole file ------------------------------------===//

#include "Support/File.h"
#include "Support/Standalone/SystemErrors.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <sys/stat.h>

using namespace metajit;

std::optional<std::string> metajit::readFile(const std::string &Path,
                                             std::size_t MaxSize,
                                             std::string &Error) {
  // The system would read such a name only as far as the NUL.
  if (Path.find('\0') != std::string::npos) {
    Error = describeErrno(ENOENT);
    return std::nullopt;
  }
  auto Close = [](std::FILE *File) { std::fclose(File); };
  std::unique_ptr<std::FILE, decltype(Close)> File(
      std::fopen(Path.c_str(), "rbe"));
  if (!File) {
    Error = describeErrno(errno);
    return std::nullopt;
  }

  std::string Bytes;
  if (struct stat Status;
      !fstat(fileno(File.get()), &Status) && S_ISREG(Status.st_mode))
    Bytes.reserve(std::min<std::uint64_t>(Status.st_size, MaxSize));
  std::array<char, 8192> Piece;
  while (Bytes.size() <= MaxSize && !std::feof(File.get())) {
    std::size_t Wanted = std::min(MaxSize - Bytes.size(), Piece.size() - 1) + 1;
    std::size_t Got = std::fread(Piece.data(), 1, Wanted, File.get());
    if (std::ferror(File.get())) {
      if (errno != EINTR) {
        Error = describeErrno(errno);
        return std::nullopt;
      }
      std::clearerr(File.get());
    }
    Bytes.append(Piece.data(), Got);
  }
  return Bytes;
}
