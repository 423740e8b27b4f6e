//===- Streaming.cpp - An input with many matches -------------------------===//
//
// The part of Translator that passes an input to a Stream as it comes.
//
//===----------------------------------------------------------------------===//

#include "Run/Translator.h"

#include <algorithm>
#include <chrono>
#include <utility>

using namespace metajit;
using namespace metajit::cli;

StreamOptions Translator::streamOptions() {
  StreamOptions Options{.Mode = *Asked.Streams, .Run = How};
  if (How.BuildOutput)
    Options.Write = How.Write;
  if (How.BuildTree)
    Options.OnMatch = [this](const Match &Found) {
      printTree(Found.tree());
      if (How.Watcher)
        Out->flush();
      return true;
    };
  return Options;
}

/// A Decoder marks what it cannot read with a byte that is not UTF-8, so the
/// library complains of UTF-8. This names the encoding of the file instead.
static Diagnostics nameEncoding(Diagnostics Errors,
                                const std::string &Encoding) {
  for (Diagnostic &D : Errors)
    if (!Encoding.empty() && D.Kind == DiagnosticKind::Encoding)
      D.Message = "the input is not valid " + Encoding;
  return Errors;
}

void Translator::finishStream(const Stream &Done, const std::string &Encoding) {
  Sum.Matches += Done.matches();
  (Done.engine() == Engine::Jit ? Sum.NativeRuns : Sum.InterpretedRuns) +=
      std::max<std::size_t>(Done.matches(), !Asked.Lines);
  if (!Done.ok())
    reject(Done.status(), nameEncoding(Done.diagnostics(), Encoding));
}

void Translator::streamFile(Input &From) {
  using Clock = std::chrono::steady_clock;
  Stream Matches = *Stream::open(G, streamOptions());
  bool NeedsMark = Asked.Streams == StreamMode::Replace;
  try {
    for (Clock::time_point NextFlush;;) {
      // When the input pauses, we flush the stream, so that matches that are
      // complete get their answers. A flush reads all of an unfinished record
      // again. So the next one waits four times as long as the last took, which
      // keeps flushing a small share of the time.
      if (!From.awaitInput({})) {
        Out->flush();
        if (!From.awaitInput(NextFlush)) {
          Clock::time_point Began = Clock::now();
          if (!Matches.flush())
            break;
          NextFlush = Clock::now() + 4 * (Clock::now() - Began);
          Out->flush();
        }
      }
      std::optional<std::string_view> Piece = From.readSome();
      if (!Piece)
        break;
      if (NeedsMark && !From.mark().empty() && std::exchange(NeedsMark, false))
        Out->write(From.mark());
      Sum.Bytes += Piece->size();
      if (!Matches.feed(*Piece, /*MoreIsWaiting=*/true))
        break;
    }
  } catch (const InputFailure &) {
    // What was read before the failure still gets its answers.
    Matches.flush();
    finishStream(Matches, From.encoding());
    throw;
  }
  Matches.finish();
  finishStream(Matches, From.encoding());
}

void Translator::streamLines(const LineBatch &Batch) {
  How.FirstLine = Batch.FirstLine;
  How.SkipByteOrderMark = false;
  StreamOptions Options = streamOptions();
  Options.Lines = true;
  Options.FirstOffset = Batch.FirstOffset;
  Options.OnBadLine = [&](Status Verdict, const Diagnostics &Errors) {
    reject(Verdict, nameEncoding(Errors, Batch.Encoding));
  };
  if (Asked.Streams == StreamMode::Replace)
    Out->write(Batch.Mark);
  Stream Matches = *Stream::open(G, std::move(Options));
  Matches.finish(Batch.Text);
  Sum.Bytes += Batch.Text.size();
  finishStream(Matches, Batch.Encoding);
}
