//===- Mutex.h - Locks that fork() cannot strand ----------------*- C++ -*-===//
//
// A child of fork() has only the thread that forked, so a lock that another
// thread held would stay locked for ever, over data that is half changed. Two
// rules prevent that:
//
// - fork() waits until no thread is in a CriticalSection. A thread that holds a
//   Mutex is in one.
// - A thread steps out of its sections while it waits for a Mutex or calls the
//   host, which may itself be waiting for the fork. A Mutex that it holds then
//   is free in the child, so the data must be sound at those points.
//
// Nothing else may wait for another thread inside a section.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_SUPPORT_MUTEX_H
#define METAJIT_SUPPORT_MUTEX_H

#include <atomic>
#include <cstdint>
#include <mutex>
#include <shared_mutex>

namespace metajit {

/// Work that neither fork() nor pthread_cancel() interrupts. Sections nest.
class CriticalSection {
public:
  CriticalSection();
  CriticalSection(const CriticalSection &) = delete;
  ~CriticalSection();

  /// Steps out of all of this thread's sections while it lives.
  class Pause {
  public:
    Pause();
    Pause(const Pause &) = delete;
    ~Pause();

  private:
    unsigned Depth;
    bool DefersCancellation;
  };

private:
  bool IsOutermost;
};

/// The library's only kind of lock. It is used as a std::shared_mutex is.
class Mutex {
public:
  void lock() { acquire(Exclusive); }
  void unlock() { release(Exclusive); }
  // NOLINTBEGIN(readability-identifier-naming): the names are the standard's.
  void lock_shared() { acquire(1); }
  void unlock_shared() { release(1); }
  // NOLINTEND(readability-identifier-naming)

private:
  /// The lock has so many shares, and lock() takes them all.
  static constexpr std::uint32_t Exclusive = 0xFFFF;
  void acquire(std::uint32_t Shares);
  void release(std::uint32_t Shares);

  /// The shares that are taken, and above them how many forks had led to the
  /// process that took them.
  std::atomic<std::uint32_t> Taken = 0;
};

} // namespace metajit

#endif
