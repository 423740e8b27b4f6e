//===- Progress.cpp - A line that shows how far a long run is -------------===//

#include "IO/Progress.h"
#include "IO/Console.h"
#include "IO/Format.h"

#include <algorithm>
#include <sys/ioctl.h>
#include <thread>
#include <unistd.h>
#include <vector>

using namespace metajit;
using namespace metajit::cli;
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

static constexpr std::string_view EraseLine = "\r\033[K";

static std::mutex TerminalMutex;
/// With several jobs the oldest is shown.
static std::vector<const Progress *> Running;
static std::atomic<bool> IsDrawn, IsMuted;

Progress::Progress(std::string Name)
    : Name(std::move(Name)), Began(Clock::now()) {
  if (!consoleIsTerminal())
    return;
  static std::once_flag Started;
  std::call_once(Started, [] { std::thread(keepDrawing).detach(); });
  std::lock_guard Lock(TerminalMutex);
  Running.push_back(this);
}

Progress::~Progress() {
  std::unique_lock Hidden = hide();
  std::erase(Running, this);
}

std::unique_lock<std::mutex> Progress::hide() {
  std::unique_lock Lock(TerminalMutex);
  eraseAtExit();
  return Lock;
}

void Progress::mute(bool Muted) {
  std::unique_lock Hidden = hide();
  IsMuted = Muted;
}

void Progress::eraseAtExit() {
  if (IsDrawn.exchange(false))
    writeAll(STDERR_FILENO, EraseLine);
}

std::string Progress::describe(std::size_t Width) const {
  std::size_t Reached = Done, Whole = Total;
  std::string State =
      Whole ? std::to_string(std::min(Reached, Whole) * 100 / Whole) + "% of " +
                  formatSize(static_cast<double>(Whole))
            : formatSize(static_cast<double>(Reached));
  State += ", " + std::to_string((Clock::now() - Began) / 1s) + " s";
  // A line that wraps could not be erased.
  std::size_t Room = Width - std::min(Width, State.size() + 3);
  std::string Shown = printable(Name);
  std::size_t Cut = Shown.size() - std::min(Shown.size(), Room);
  while ((Shown[Cut] & 0xC0) == 0x80)
    ++Cut;
  return Shown.substr(Cut) + ": " + State;
}

void Progress::keepDrawing() {
  while (true) {
    std::this_thread::sleep_for(200ms);
    std::lock_guard Lock(TerminalMutex);
    pid_t Foreground = tcgetpgrp(STDERR_FILENO);
    if (IsMuted || Running.empty() || Clock::now() - Running[0]->Began < 1s ||
        (Foreground > 0 && Foreground != getpgrp()))
      continue;
    winsize Window{};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &Window);
    IsDrawn = true;
    writeAll(STDERR_FILENO,
             std::string(EraseLine) +
                 Running[0]->describe(Window.ws_col ? Window.ws_col : 80));
  }
}
