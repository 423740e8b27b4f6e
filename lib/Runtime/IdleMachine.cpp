//===- IdleMachine.cpp - The Machine that a thread keeps ------------------===//

#include "Runtime/IdleMachine.h"
#include "Runtime/Machine.h"

#include <pthread.h>
#include <utility>

using namespace metajit;

namespace {
/// This has no destructor, which would run before the atexit handlers and other
/// destructors that may yet run a grammar. The destructor of a pthread key
/// frees the machine instead. It is called again if the key is set again while
/// the thread ends.
struct IdleSlot {
  Machine *Held = nullptr;
  bool WillBeFreed = false;
};
} // namespace

static constinit thread_local IdleSlot ThreadSlot;

static bool freeWithThread(IdleSlot &Slot) {
  static pthread_key_t Key;
  static bool HasKey = false;
  // Unlike the guard of a static variable, this is safe across fork().
  static pthread_once_t Once = PTHREAD_ONCE_INIT;
  pthread_once(&Once, [] {
    HasKey = !pthread_key_create(
        &Key, [](void *) { delete std::exchange(ThreadSlot, {}).Held; });
  });
  return Slot.WillBeFreed = HasKey && !pthread_setspecific(Key, &Slot);
}

std::unique_ptr<Machine> metajit::takeIdleMachine() {
  return std::unique_ptr<Machine>(std::exchange(ThreadSlot.Held, nullptr));
}

void metajit::keepIdleMachine(std::unique_ptr<Machine> Idle) {
  IdleSlot &Slot = ThreadSlot;
  if (!Slot.Held && (Slot.WillBeFreed || freeWithThread(Slot)))
    Slot.Held = Idle.release();
}
