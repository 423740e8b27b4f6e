//===- Progress.h - A line that shows how far a long run is -----*- C++ -*-===//

#ifndef METAJIT_TOOLS_IO_PROGRESS_H
#define METAJIT_TOOLS_IO_PROGRESS_H

#include <atomic>
#include <chrono>
#include <cstddef>
#include <mutex>
#include <string>

namespace metajit::cli {

/// While one of these has lived for over a second, the terminal's last line
/// shows its state. Without a terminal it does nothing.
class Progress {
public:
  explicit Progress(std::string Name);
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  ~Progress();

  /// In bytes. The total is 0 where it is not known.
  std::atomic<std::size_t> Done = 0, Total = 0;

  /// Takes the line away for as long as the result is held.
  static std::unique_lock<std::mutex> hide();
  /// Stops the line, as the terminal is in use for something else.
  static void mute(bool Muted = true);
  /// Takes the line away from a signal handler that ends the program.
  static void eraseAtExit();

private:
  static void keepDrawing();
  std::string describe(std::size_t Width) const;

  std::string Name;
  std::chrono::steady_clock::time_point Began;
};

} // namespace metajit::cli

#endif
