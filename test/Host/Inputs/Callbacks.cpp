//===- Callbacks.cpp - Where the host's functions run, and how they end ---===//

#include "Host.h"
#include "metajit/metajit_c.h"

#include <cstdint>
#include <pthread.h>
#include <set>
#include <unistd.h>
#include <utility>

using namespace metajit;
using namespace host;

/// What every function of the host does. It is told which one it is.
using Hook = std::function<void(const std::string &)>;

static const std::set<std::string> AllCallbacks = {
    "test", "action", "resolver", "log",   "enter",  "leave",
    "step", "wants",  "read",     "write", "c-test", "c-resolver"};

namespace {
struct HookedObserver final : Observer {
  explicit HookedObserver(const Hook &Call) : Call(Call) {}
  void enter(const RuleCall &) override { Call("enter"); }
  void leave(const RuleCall &, bool) override { Call("leave"); }
  void step(std::string_view) override { Call("step"); }
  bool wantsSteps() const override { return Call("wants"), true; }
  const Hook &Call;
};
} // namespace

static const char Imported[] = ".SYNTAX T; T = '(' T ')' / 'x' .ASK(t); .END;";

static void callFromC(const Hook &Call) {
  auto *Data = const_cast<Hook *>(&Call);
  metajit_options *How = metajit_options_new();
  metajit_options_set_engine(How, Use == Engine::Jit
                                      ? METAJIT_ENGINE_JIT
                                      : METAJIT_ENGINE_INTERPRETER);
  metajit_options_set_test(
      How, "t",
      [](void *Data, const metajit_text *, size_t) {
        (*static_cast<Hook *>(Data))("c-test");
        return METAJIT_YES;
      },
      Data, nullptr);
  metajit_options_set_resolver(
      How,
      [](void *Data, const char *, metajit_buffer *Text) {
        (*static_cast<Hook *>(Data))("c-resolver");
        metajit_buffer_append(Text, metajit_string(Imported));
        return METAJIT_YES;
      },
      Data, nullptr);
  metajit_grammar *G = metajit_grammar_from_text(
      metajit_string(".SYNTAX S; .IMPORT 't.ms'; S = T; .END;"), How, "s.ms",
      nullptr);
  metajit_result *R = metajit_result_new();
  expect(G && !metajit_grammar_run(G, metajit_string("((x))"), R, nullptr));
  metajit_result_free(R);
  metajit_grammar_free(G);
  metajit_options_free(How);
}

/// Has the library call each of AllCallbacks.
static void callEverything(const Hook &Call) {
  Options How{.Use = Use};
  How.Tests["t"] = [&](Arguments) { return Call("test"), true; };
  How.Actions["a"] = [&](Arguments) { Call("action"); };
  How.Resolver = [&](const std::string &) {
    return Call("resolver"), Imported;
  };
  How.Log = [&](std::string_view Line) {
    // With native code, wait for the line that comes from within a run.
    if (Use != Engine::Jit || !Line.starts_with("loaded"))
      Call("log");
  };
  HookedObserver Watcher(Call);
  Grammar G = load(".IMPORT 't.ms'; S = T .DO(a);", How);
  expect(G.run("(((x)))", {.Watcher = &Watcher}).ok());

  Expected<Grammar> Paired =
      Grammar::fromText("s ::= 'x' => t ::= 'y';", {Notation::Vinar, Use});
  expect(Paired && Paired->run("x", {.Watcher = &Watcher}).ok());

  Expected<Grammar> Lisp =
      Grammar::fromText("(META 'S T) S: ID .(PRINT 1) .(PRINT (READ)) ; FIN",
                        {Notation::LittleMeta, Use});
  expect(Lisp &&
         Lisp->run("A", {.Write = [&](std::string_view) { Call("write"); },
                         .Read = [&] { return Call("read"), "2 "; }})
             .ok());
  callFromC(Call);
}

static bool isOnThreadStack() {
  pthread_attr_t Attributes;
  void *Base = nullptr;
  std::size_t Size = 0;
  pthread_getattr_np(pthread_self(), &Attributes);
  pthread_attr_getstack(&Attributes, &Base, &Size);
  pthread_attr_destroy(&Attributes);
  return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) -
             reinterpret_cast<std::uintptr_t>(Base) <
         Size;
}

void host::callerStack() {
  std::set<std::string> Called;
  callEverything([&](const std::string &Which) {
    expect(isOnThreadStack());
    // The same holds for a grammar that a host function runs.
    if (Called.insert(Which).second && Which == "test")
      callEverything([](const std::string &) { expect(isOnThreadStack()); });
  });
  expect(Called == AllCallbacks);
}

/// Whether a thread that does \p Work is ended by it, and unwound to its start.
static bool endsThread(std::function<void()> Work) {
  struct Task {
    std::function<void()> Work;
    bool IsUnwound = false;
  } Given{std::move(Work)};
  auto Start = [](void *Erased) -> void * {
    struct Witness {
      ~Witness() { Of.IsUnwound = true; }
      Task &Of;
    } Seen{*static_cast<Task *>(Erased)};
    Seen.Of.Work();
    return nullptr;
  };
  pthread_t Thread;
  void *Returned = nullptr;
  expect(!pthread_create(&Thread, nullptr, Start, &Given));
  pthread_join(Thread, &Returned);
  return Returned == PTHREAD_CANCELED && Given.IsUnwound;
}

void host::threadEnds() {
  void (*Exit)() = [] { pthread_exit(PTHREAD_CANCELED); };
  void (*Cancel)() = [] {
    pthread_cancel(pthread_self());
    pause();
  };
  for (void (*End)() : {Exit, Cancel}) {
    for (const std::string &Last : AllCallbacks)
      expect(endsThread([&] {
        callEverything([&](const std::string &Which) {
          if (Which == Last)
            End();
        });
      }));
    // From a run inside a run.
    expect(endsThread([&] {
      callEverything([&](const std::string &Outer) {
        if (Outer == "test")
          callEverything([&](const std::string &Inner) {
            if (Inner == "test")
              End();
          });
      });
    }));

    // The thread leaves no lock behind, for other threads or for fork().
    if (!hasJit())
      continue;
    bool IsArmed = false;
    Grammar G = loadCounter({.Use = Engine::Jit, .Log = [&](std::string_view) {
                               if (std::exchange(IsArmed, false))
                                 End();
                             }});
    IsArmed = true;
    expect(endsThread([&] { count(G); }));
    count(G);
    expect(inChild([&] { return count(G), 0; }) == 0);
  }
}
