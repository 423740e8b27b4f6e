//===- Result.cpp - What a run gave ---------------------------------------===//

#include "API/ResultImpl.h"

using namespace metajit;

Result::Result() = default;
Result::Result(Result &&) noexcept = default;
Result &Result::operator=(Result &&) noexcept = default;
Result::~Result() = default;

const detail::ResultImpl &Result::data() const {
  static const detail::ResultImpl &None = *new detail::ResultImpl;
  return Impl ? *Impl : None;
}

Status Result::status() const { return data().Outcome; }

std::string_view Result::output() const {
  const Buffer<char> &Text = data().Output;
  return Text.Size ? std::string_view(Text.Data, Text.Size) : "";
}

const Tree &Result::tree() const { return data().Parsed; }
const Diagnostics &Result::diagnostics() const { return data().Messages; }
std::size_t Result::consumed() const { return data().Consumed; }
Engine Result::engine() const { return data().Ran; }
