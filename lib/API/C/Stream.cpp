//===- Stream.cpp - Searches and streams, for C ---------------------------===//

#include "API/C/Bridge.h"

#include <functional>
#include <optional>
#include <string_view>
#include <utility>

using namespace metajit;
using namespace metajit::c;

struct metajit_stream {
  /// Gives what \p Work returns, or false if it throws.
  template <typename Function> bool attempt(Function Work) {
    try {
      return Work();
    } catch (...) {
      Failed = describeException();
      return false;
    }
  }

  Stream Open;
  /// Set once a call has ended in an exception.
  std::optional<Diagnostics> Failed = {};
};

metajit_text metajit_match_text(const metajit_match *M) {
  return text(unwrap(M)->text());
}

size_t metajit_match_start(const metajit_match *M) {
  return unwrap(M)->start();
}

bool metajit_match_location(const metajit_match *M, size_t *Line,
                            size_t *Column) {
  return locate(*unwrap(M), Line, Column);
}

metajit_text metajit_match_output(const metajit_match *M) {
  return text(unwrap(M)->output());
}

const metajit_tree *metajit_match_tree(const metajit_match *M) {
  return wrap(&unwrap(M)->tree());
}

static std::function<bool(const Match &)>
matchCallback(metajit_match_callback Visit, void *Data) {
  if (!Visit)
    return nullptr;
  return [=](const Match &Found) { return isYes(Visit(Data, wrap(&Found))); };
}

metajit_status metajit_grammar_search(const metajit_grammar *G,
                                      metajit_text Input,
                                      metajit_match_callback Visit, void *Data,
                                      metajit_result *R,
                                      const metajit_run_options *Run) {
  return catchIntoResult(R, [&](Result &Out) {
    Out = unwrap(G)->search(unwrap(Input), matchCallback(Visit, Data),
                            runOptions(Run));
  });
}

metajit_status metajit_grammar_replace(const metajit_grammar *G,
                                       metajit_text Input, metajit_result *R,
                                       const metajit_run_options *Run) {
  return catchIntoResult(R, [&](Result &Out) {
    Out = unwrap(G)->replace(unwrap(Input), runOptions(Run));
  });
}

static StreamOptions streamOptions(const metajit_stream_options &O) {
  static_assert(METAJIT_STREAM_REPLACE == int(StreamMode::Replace));
  if (static_cast<unsigned>(O.mode) > METAJIT_STREAM_REPLACE)
    fail("there is no such mode of a stream");
  StreamOptions Made{.Mode = static_cast<StreamMode>(O.mode),
                     .Run = runOptions(O.run),
                     .OnMatch = matchCallback(O.on_match, O.data),
                     .Lines = O.lines,
                     .FirstOffset = O.first_offset};
  if (O.write)
    Made.Write = [O](std::string_view Text) {
      proceed(O.write(O.data, text(Text)));
    };
  if (O.on_bad_line)
    Made.OnBadLine = [O](Status Why, const Diagnostics &Errors) {
      proceed(O.on_bad_line(O.data, metajit_status(Why), wrap(&Errors)));
    };
  return Made;
}

metajit_stream *metajit_stream_new(const metajit_grammar *G,
                                   const metajit_stream_options *O,
                                   metajit_diagnostics **Errors) {
  return catchAll(Errors, [&] {
    return new metajit_stream{require(
        Stream::open(*unwrap(G), O ? streamOptions(*O) : StreamOptions()))};
  });
}

void metajit_stream_free(metajit_stream *S) { delete S; }

bool metajit_stream_feed(metajit_stream *S, metajit_text Piece,
                         bool MoreIsWaiting) {
  return S->attempt([&] { return S->Open.feed(unwrap(Piece), MoreIsWaiting); });
}

bool metajit_stream_flush(metajit_stream *S) {
  return S->attempt([&] { return S->Open.flush(); });
}

metajit_status metajit_stream_finish(metajit_stream *S, metajit_text Last) {
  S->attempt([&] { return S->Open.finish(unwrap(Last)); });
  return metajit_stream_status(S);
}

metajit_status metajit_stream_status(const metajit_stream *S) {
  return S->Failed ? METAJIT_FAILED : metajit_status(S->Open.status());
}

const metajit_diagnostics *metajit_stream_diagnostics(const metajit_stream *S) {
  return wrap(S->Failed ? &*S->Failed : &S->Open.diagnostics());
}

size_t metajit_stream_matches(const metajit_stream *S) {
  return S->Open.matches();
}

metajit_engine metajit_stream_engine(const metajit_stream *S) {
  return metajit_engine(S->Open.engine());
}
