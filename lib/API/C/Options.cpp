//===- Options.cpp - How a grammar is loaded, for C -----------------------===//

#include "API/C/Bridge.h"

#include <algorithm>

using namespace metajit;
using namespace metajit::c;

static_assert(METAJIT_NOTATION_PEG == int(Notation::Peg) + 1);
static_assert(METAJIT_NOTATION_LISP == int(Notation::Lisp) + 1);
static_assert(METAJIT_ENGINE_INTERPRETER == int(Engine::Interpreter));

static metajit_notation wrapNotation(std::optional<Notation> Syntax) {
  return Syntax ? metajit_notation(int(*Syntax) + 1) : METAJIT_NOTATION_DEFAULT;
}

/// Copies of the options share a callback's data, and the last releases it.
static std::shared_ptr<void> share(void *Data, metajit_release Release) {
  return {Data, Release ? Release : +[](void *) {}};
}

/// Calls the function of an `.ASK` or `.DO`. A few items need no allocation.
template <typename Function>
static auto callWithItems(Function Callback, void *Data, Arguments Items) {
  metajit_text Few[8];
  std::vector<metajit_text> Many(Items.size() > std::size(Few) ? Items.size()
                                                               : 0);
  metajit_text *Texts = Many.empty() ? Few : Many.data();
  std::transform(Items.begin(), Items.end(), Texts, text);
  return Callback(Data, Texts, Items.size());
}

metajit_notation metajit_notation_for(const char *Extension) {
  return catchAll([&] { return wrapNotation(notationFor(Extension)); });
}

metajit_notation metajit_grammar_notation(const metajit_grammar *G) {
  return wrapNotation(unwrap(G)->options().Syntax);
}

metajit_options *metajit_options_new() {
  return catchAll([] { return own(Options()); });
}

void metajit_options_free(metajit_options *O) { delete unwrap(O); }

bool metajit_options_set_notation(metajit_options *O, metajit_notation Syntax) {
  if (unsigned(Syntax) > METAJIT_NOTATION_PEG &&
      Syntax != METAJIT_NOTATION_LISP)
    return false;
  unwrap(O)->Syntax.reset();
  if (Syntax != METAJIT_NOTATION_DEFAULT)
    unwrap(O)->Syntax = Notation(Syntax - 1);
  return true;
}

bool metajit_options_set_engine(metajit_options *O, metajit_engine Use) {
  if (unsigned(Use) > METAJIT_ENGINE_INTERPRETER)
    return false;
  unwrap(O)->Use = Engine(Use);
  return true;
}

bool metajit_options_set_flag(metajit_options *O, metajit_flag Flag, bool On) {
  static constexpr bool Options::*Flags[] = {&Options::Prefix, &Options::Bytes,
                                             &Options::Reverse,
                                             &Options::Reductions};
  if (unsigned(Flag) >= std::size(Flags))
    return false;
  unwrap(O)->*Flags[Flag] = On;
  return true;
}

bool metajit_options_set_limit(metajit_options *O, metajit_limit Which,
                               uint64_t Value) {
  Limits &Limit = unwrap(O)->Limit;
  switch (Which) {
  case METAJIT_LIMIT_DEPTH:
    Limit.MaxDepth = Value;
    return true;
  case METAJIT_LIMIT_STEPS:
    Limit.MaxSteps = Value;
    return true;
  case METAJIT_LIMIT_MEMORY:
    Limit.MaxMemory = Value;
    return true;
  case METAJIT_LIMIT_NANOSECONDS:
    // More than fits, some three centuries, is as good as no limit.
    Limit.Timeout = std::chrono::nanoseconds(Value > INT64_MAX ? 0 : Value);
    return true;
  }
  return false;
}

bool metajit_options_set_start(metajit_options *O, const char *Rule) {
  return catchAll([&] { unwrap(O)->Start = unwrap(metajit_string(Rule)); });
}

bool metajit_options_set_kinds(metajit_options *O, const char *const *Names,
                               size_t Count) {
  return catchAll([&] {
    std::vector<std::string> Kinds;
    for (const char *Name : std::span(Names, Count))
      Kinds.emplace_back(unwrap(metajit_string(Name)));
    unwrap(O)->Kinds = std::move(Kinds);
  });
}

bool metajit_options_set_cache(metajit_options *O, const char *Directory) {
  return catchAll(
      [&] { unwrap(O)->CacheDirectory = unwrap(metajit_string(Directory)); });
}

bool metajit_options_set_test(metajit_options *O, const char *Name,
                              metajit_answer (*Test)(void *,
                                                     const metajit_text *,
                                                     size_t),
                              void *Data, metajit_release Release) {
  return catchAll([&] {
    auto Call = [Test, Shared = share(Data, Release)](Arguments Items) {
      return isYes(callWithItems(Test, Shared.get(), Items));
    };
    if (Test)
      unwrap(O)->Tests.insert_or_assign(Name, Call);
    else
      unwrap(O)->Tests.erase(Name);
  });
}

bool metajit_options_set_action(metajit_options *O, const char *Name,
                                bool (*Action)(void *, const metajit_text *,
                                               size_t),
                                void *Data, metajit_release Release) {
  return catchAll([&] {
    auto Call = [Action, Shared = share(Data, Release)](Arguments Items) {
      proceed(callWithItems(Action, Shared.get(), Items));
    };
    if (Action)
      unwrap(O)->Actions.insert_or_assign(Name, Call);
    else
      unwrap(O)->Actions.erase(Name);
  });
}

bool metajit_options_set_resolver(metajit_options *O,
                                  metajit_answer (*Resolve)(void *,
                                                            const char *,
                                                            metajit_buffer *),
                                  void *Data, metajit_release Release) {
  return catchAll([&] {
    ImportResolver Call =
        [Resolve, Shared = share(Data, Release)](const std::string &Path) {
          std::optional<std::string> Text = "";
          if (!isYes(Resolve(Shared.get(), Path.c_str(), wrap(&*Text))))
            Text.reset();
          return Text;
        };
    unwrap(O)->Resolver = Resolve ? std::move(Call) : nullptr;
  });
}

bool metajit_options_set_log(metajit_options *O,
                             void (*Log)(void *, metajit_text), void *Data,
                             metajit_release Release) {
  return catchAll([&] {
    std::function Call =
        [Log, Shared = share(Data, Release)](std::string_view Line) {
          Log(Shared.get(), text(Line));
        };
    unwrap(O)->Log = Log ? std::move(Call) : nullptr;
  });
}
