//===- Run.cpp - Running a grammar, for C ---------------------------------===//

#include "API/C/Bridge.h"

using namespace metajit;
using namespace metajit::c;

namespace {
struct HookCaller final : Observer {
  void enter(const RuleCall &Call) override {
    proceed(!Hooks.enter || Hooks.enter(Hooks.data, wrap(&Call)));
  }
  void leave(const RuleCall &Call, bool Matched) override {
    proceed(!Hooks.leave || Hooks.leave(Hooks.data, wrap(&Call), Matched));
  }
  void step(std::string_view Line) override {
    proceed(Hooks.step(Hooks.data, text(Line)));
  }
  bool wantsSteps() const override { return Hooks.step; }

  metajit_observer Hooks = {};
};
} // namespace

/// RunOptions, and the owner of all that they point to.
struct metajit_run_options {
  metajit_run_options() {
    Run.Cancel = &Cancelled;
    Run.Progress = &Progress;
  }

  RunOptions Run;
  std::string Name;
  std::atomic<bool> Cancelled = false;
  std::atomic<std::size_t> Progress = 0;
  /// It is made on demand, as an Observer brings in the interpreter.
  std::optional<HookCaller> Watcher;
};

const RunOptions &c::runOptions(const metajit_run_options *OrNull) {
  static const RunOptions &Defaults = *new RunOptions;
  return OrNull ? OrNull->Run : Defaults;
}

template <typename Runner>
static metajit_status runInto(const Runner &G, metajit_text Input,
                              metajit_result *R,
                              const metajit_run_options *Run) {
  return catchIntoResult(
      R, [&](Result &Out) { G.run(unwrap(Input), Out, runOptions(Run)); });
}

metajit_status metajit_grammar_run(const metajit_grammar *G, metajit_text Input,
                                   metajit_result *R,
                                   const metajit_run_options *Run) {
  return runInto(*unwrap(G), Input, R, Run);
}

metajit_status metajit_live_run(const metajit_live *Live, metajit_text Input,
                                metajit_result *R,
                                const metajit_run_options *Run) {
  return runInto(*unwrap(Live), Input, R, Run);
}

bool metajit_grammar_prepare(const metajit_grammar *G,
                             const metajit_run_options *Run,
                             metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] { unwrap(G)->prepare(runOptions(Run)); });
}

bool metajit_live_prepare(const metajit_live *Live,
                          const metajit_run_options *Run,
                          metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] { unwrap(Live)->prepare(runOptions(Run)); });
}

metajit_run_options *metajit_run_options_new() {
  return new (std::nothrow) metajit_run_options;
}

void metajit_run_options_free(metajit_run_options *O) { delete O; }

void metajit_run_options_set_build(metajit_run_options *O, bool Output,
                                   bool Tree) {
  O->Run.BuildOutput = Output;
  O->Run.BuildTree = Tree;
}

void metajit_run_options_set_collapse(metajit_run_options *O, bool Collapse) {
  O->Run.Collapse = Collapse;
}

void metajit_run_options_set_skip_byte_order_mark(metajit_run_options *O,
                                                  bool Skip) {
  O->Run.SkipByteOrderMark = Skip;
}

bool metajit_run_options_set_name(metajit_run_options *O, const char *Name,
                                  size_t FirstLine) {
  return catchAll([&] {
    O->Run.Name = O->Name = unwrap(metajit_string(Name));
    O->Run.FirstLine = FirstLine;
  });
}

void metajit_run_options_set_cancelled(metajit_run_options *O, bool Cancelled) {
  O->Cancelled = Cancelled;
}

size_t metajit_run_options_progress(const metajit_run_options *O) {
  return O->Progress;
}

void metajit_run_options_set_observer(metajit_run_options *O,
                                      const metajit_observer *Hooks) {
  if (!O->Watcher)
    O->Watcher.emplace();
  O->Watcher->Hooks = Hooks ? *Hooks : metajit_observer();
  O->Run.Watcher = Hooks ? &*O->Watcher : nullptr;
}

bool metajit_run_options_set_write(metajit_run_options *O,
                                   bool (*Write)(void *, metajit_text),
                                   void *Data) {
  return catchAll([&] {
    O->Run.Write = nullptr;
    if (Write)
      O->Run.Write = [=](std::string_view Text) {
        proceed(Write(Data, text(Text)));
      };
  });
}

bool metajit_run_options_set_read(metajit_run_options *O,
                                  bool (*Read)(void *, metajit_buffer *),
                                  void *Data) {
  return catchAll([&] {
    O->Run.Read = nullptr;
    if (Read)
      O->Run.Read = [=] {
        std::string Text;
        proceed(Read(Data, wrap(&Text)));
        return Text;
      };
  });
}

metajit_text metajit_call_rule(const metajit_call *Call) {
  return text(unwrap(Call)->Rule);
}

size_t metajit_call_depth(const metajit_call *Call) {
  return unwrap(Call)->Depth;
}

size_t metajit_call_start(const metajit_call *Call) {
  return unwrap(Call)->Start;
}

size_t metajit_call_position(const metajit_call *Call) {
  return unwrap(Call)->Position;
}

metajit_text metajit_call_input(const metajit_call *Call) {
  return text(unwrap(Call)->Input);
}

bool metajit_call_location(const metajit_call *Call, size_t *Line,
                           size_t *Column) {
  return locate(*unwrap(Call), Line, Column);
}

bool metajit_call_snapshot(const metajit_call *Call,
                           bool (*Entry)(void *, metajit_store, const char *,
                                         const metajit_names *),
                           void *Data) {
  return catchAll([&] {
    auto Show = [&](metajit_store Store, const auto &Entries) {
      for (const Snapshot::Entry &E : Entries)
        proceed(Entry(Data, Store, E.Name.c_str(), wrap(&E.Values)));
    };
    Snapshot State = unwrap(Call)->snapshot();
    Show(METAJIT_STORE_STACK, State.Stacks);
    Show(METAJIT_STORE_VARIABLE, State.Variables);
    Show(METAJIT_STORE_SYMBOL, State.Symbols);
  });
}

metajit_result *metajit_result_new() {
  return catchAll([] { return new metajit_result; });
}

void metajit_result_free(metajit_result *R) { delete R; }

metajit_status metajit_result_status(const metajit_result *R) {
  static_assert(METAJIT_CANCELLED == int(Status::Cancelled));
  return R->Failed ? METAJIT_FAILED : metajit_status(R->Outcome.status());
}

metajit_text metajit_result_output(const metajit_result *R) {
  return text(R->Outcome.output());
}

const metajit_diagnostics *metajit_result_diagnostics(const metajit_result *R) {
  return wrap(R->Failed ? &*R->Failed : &R->Outcome.diagnostics());
}

size_t metajit_result_consumed(const metajit_result *R) {
  return R->Outcome.consumed();
}

metajit_engine metajit_result_engine(const metajit_result *R) {
  return metajit_engine(R->Outcome.engine());
}

const metajit_tree *metajit_result_tree(const metajit_result *R) {
  return wrap(&R->Outcome.tree());
}
