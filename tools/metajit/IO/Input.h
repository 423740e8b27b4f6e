//===- Input.h - One input file, whole or in pieces -------------*- C++ -*-===//

#ifndef METAJIT_TOOLS_IO_INPUT_H
#define METAJIT_TOOLS_IO_INPUT_H

#include "IO/Failure.h"
#include "IO/Progress.h"
#include "IO/Signals.h"
#include "Options/Settings.h"
#include "metajit/Decoder.h"

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace metajit::cli {

/// An open input, which gives its text as a grammar takes it. Whatever goes
/// wrong with it throws InputFailure.
class Input {
public:
  /// \p Path is "-" for standard input.
  Input(const std::string &Path, const Settings &Asked);
  Input(const Input &) = delete;
  Input &operator=(const Input &) = delete;
  ~Input();

  /// All of the text. It is valid while this lives, on this thread.
  std::string_view readAll();
  /// The text that is there to be read now, or nothing at the end. It is valid
  /// until the next call.
  std::optional<std::string_view> readSome();
  /// Whether readSome() has something to give by \p Deadline, which may have
  /// passed.
  bool awaitInput(std::chrono::steady_clock::time_point Deadline) const;

  /// Throws if the file is shorter than it was, so that its text is in doubt.
  void checkLength() const;
  /// Throws if \p Bytes of \p What are more than a run may hold.
  void checkMemory(std::size_t Bytes, std::string_view What) const;

  /// What diagnostics call it.
  const std::string &name() const { return Name; }
  /// The encoding that it is converted from, or empty.
  const std::string &encoding() const { return Reader.encoding(); }
  /// The byte order mark that it began with, if it is UTF-8.
  std::string_view mark() const;
  Progress &progress() { return Shown; }

private:
  bool map();
  bool isOutput() const;
  void reserve(std::size_t Bytes);
  std::size_t read(std::size_t Offset);
  std::string_view decode(std::string_view Bytes, bool Last);
  std::string describeShrinking() const;
  [[noreturn]] void fail(int Code) const;

  const Settings &Asked;
  std::string Name;
  Decoder Reader;
  Progress Shown;
  int Descriptor = -1;
  /// Of a regular file when it was opened; otherwise 0.
  std::size_t Length = 0;
  bool AtEnd = false;
  std::optional<MappingGuard> Mapping;
  /// From malloc, which grows a large block without copying it.
  char *Buffer = nullptr;
  std::size_t Capacity = 0;
};

/// The next line of standard input with its line end, or empty at the end.
std::string readStandardInputLine();

} // namespace metajit::cli

#endif
