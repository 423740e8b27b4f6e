//===- Output.h - Standard output, or a file replaced whole -----*- C++ -*-===//

#ifndef METAJIT_TOOLS_IO_OUTPUT_H
#define METAJIT_TOOLS_IO_OUTPUT_H

#include "IO/Sink.h"

#include <filesystem>
#include <string>

namespace metajit::cli {

/// The program's results. A failure to write them throws Failure.
///
/// A regular file is written under another name, and takes the place of the old
/// one at commit(). Without that call the old one is left as it was.
class Output final : public Sink {
public:
  /// \p Path is "-" for standard output.
  explicit Output(const std::string &Path);
  Output(const Output &) = delete;
  Output &operator=(const Output &) = delete;
  ~Output() override;

  void write(std::string_view Bytes) override;
  void report(const Diagnostics &Messages) override;
  void flush() override;
  void commit();

  bool isTerminal() const { return IsTerminal; }

private:
  void open(const std::string &Path);
  void openTemporary(unsigned Mode);
  void send(std::string_view Bytes);
  [[noreturn]] void fail(int Code) const;

  std::string Name;
  int Descriptor = -1;
  bool IsOwned = false, IsTerminal = false;
  /// The file to replace, past any symbolic links, and its stand-in.
  std::filesystem::path Target, Temporary;
  std::string Buffer;
};

} // namespace metajit::cli

#endif
