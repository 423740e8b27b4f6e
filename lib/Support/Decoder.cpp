//===- Decoder.cpp - From the bytes of a file to UTF-8 --------------------===//
//
// The encoding is the one that a byte order mark names, or else the one that
// the caller has named, or else UTF-8. UTF-8 is passed through without a copy,
// and iconv converts all others.
//
// The input comes in pieces that may end anywhere. What cannot be decoded yet,
// such as half of a mark or of a character, is held back and put before the
// next piece.
//
//===----------------------------------------------------------------------===//

#include "metajit/Decoder.h"
#include "Support/Encoding.h"
#include "Support/LineIndex.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <iconv.h>
#include <optional>
#include <utility>

using namespace metajit;
using namespace std::string_view_literals;

namespace {
struct Mark {
  std::string_view Bytes;
  const char *Encoding;
};

struct ConverterCloser {
  void operator()(void *Handle) const { iconv_close(iconv_t(Handle)); }
};
} // namespace

/// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
static constexpr std::array<Mark, 5> Marks = {{{ByteOrderMark, "UTF-8"},
                                               {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                               {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                               {"\xFF\xFE", "UTF-16LE"},
                                               {"\xFE\xFF", "UTF-16BE"}}};

static constexpr std::string_view Replacement = "\xEF\xBF\xBD";

struct Decoder::State {
  Diagnostics select(const std::string &Name);
  Diagnostics start(std::string_view &Bytes);
  bool chooseByteOrder(std::string_view Bytes, bool Last);
  void convert(std::string_view Bytes, bool Last);
  std::string_view mend(std::string_view Bytes, bool Last);

  /// Null for UTF-8.
  std::unique_ptr<void, ConverterCloser> Converter;
  std::string Encoding;
  /// The bytes in a code unit: what to pass over after an error.
  std::size_t UnitSize = 1;
  BadBytes Policy = BadBytes::Error;
  bool Named = false, Started = false, HadMark = false;
  /// The name of the encoding leaves its byte order open.
  bool NeedsByteOrder = false;
  /// No mark has been seen, but one in the named encoding may yet come.
  bool AwaitsMark = false;
  /// The start of a mark or a character, which the next piece will complete.
  std::string Held;
  std::string Joined, Text;
};

Diagnostics Decoder::State::select(const std::string &Name) {
  // People write "latin-1" and "utf_16_le"; iconv knows them only run together.
  std::string Plain = toUpper(Name);
  std::erase_if(Plain, [](char C) { return C == '-' || C == '_' || C == ' '; });
  Named = true;
  NeedsByteOrder = Plain == "UTF16" || Plain == "UTF32";
  Converter.reset();
  Encoding.clear();
  if (Plain == "UTF8")
    return {};
  for (const std::string &Spelling : {Name, Plain}) {
    // To iconv an empty name is the locale's, and a slash starts an option.
    if (Plain.empty() || Plain.find_first_of("/\0"sv) != std::string::npos)
      break;
    iconv_t Handle = iconv_open("UTF-8", Spelling.c_str());
    if (reinterpret_cast<std::intptr_t>(Handle) == -1)
      continue;
    Converter.reset(Handle);
    Encoding = Name;
    UnitSize = Plain.starts_with("UTF16") || Plain.starts_with("UCS2")   ? 2
               : Plain.starts_with("UTF32") || Plain.starts_with("UCS4") ? 4
                                                                         : 1;
    return {};
  }
  return {{Severity::Error, "unknown encoding " + quote(Name) +
                                "; 'iconv -l' lists those of this system"}};
}

/// Looks at the first \p Bytes of the input, and takes their mark off.
Diagnostics Decoder::State::start(std::string_view &Bytes) {
  Started = true;
  for (const Mark &M : Marks)
    if (Bytes.starts_with(M.Bytes)) {
      Bytes.remove_prefix(M.Bytes.size());
      HadMark = true;
      return select(M.Encoding);
    }
  AwaitsMark = true;
  std::string Guess(Named ? "" : guessUtf16(Bytes));
  if (Guess.empty())
    return {};
  Diagnostic Error = LineIndex(Bytes).diagnose(
      "", 0, 1, "the input looks like " + Guess + " with no byte order mark");
  Error.Kind = DiagnosticKind::Encoding;
  Error.Found = Guess;
  return {Error};
}

/// With no mark, RFC 2781 asks for big-endian, where iconv would take the order
/// of the machine. False if that has to wait for more than these \p Bytes.
bool Decoder::State::chooseByteOrder(std::string_view Bytes, bool Last) {
  std::optional<bool> IsLittle = UnitSize == 2
                                     ? isLittleEndianUtf16(Bytes, Last)
                                     : isLittleEndianUtf32(Bytes, Last);
  if (!IsLittle)
    return false;
  select((UnitSize == 2 ? "UTF-16" : "UTF-32") +
         std::string(*IsLittle ? "LE" : "BE"));
  return true;
}

/// \p Bytes of UTF-8, with a replacement for each part that is not valid.
std::string_view Decoder::State::mend(std::string_view Bytes, bool Last) {
  std::size_t Bad = findInvalidUtf8(Bytes);
  if (Bad == Bytes.npos)
    return Bytes;
  Text.clear();
  for (; Bad != Bytes.npos; Bad = findInvalidUtf8(Bytes)) {
    Text += Bytes.substr(0, Bad);
    Bytes.remove_prefix(Bad);
    std::size_t Size = sizeOfBeginning(Bytes);
    if (Size == Bytes.size() && !Last) {
      Held = Bytes;
      return Text;
    }
    Text += Replacement;
    Bytes.remove_prefix(std::max<std::size_t>(Size, 1));
  }
  return Text += Bytes;
}

void Decoder::State::convert(std::string_view Bytes, bool Last) {
  std::array<char, 16384> Piece;
  // Gives errno, or 0. With no input it gives up what the converter holds.
  auto Step = [&](char **In, std::size_t *InLeft) {
    char *Out = Piece.data();
    std::size_t OutLeft = Piece.size();
    bool Failed = iconv(iconv_t(Converter.get()), In, InLeft, &Out, &OutLeft) ==
                  static_cast<std::size_t>(-1);
    int Error = Failed ? errno : 0;
    Text.append(Piece.data(), Out);
    return Error;
  };

  Text.clear();
  Text.reserve(Bytes.size() / UnitSize);
  // iconv does not write to its input, whatever its signature says.
  char *In = const_cast<char *>(Bytes.data());
  for (std::size_t Left = Bytes.size(); Left;) {
    int Error = Step(&In, &Left);
    if (Error == EINVAL && !Last) {
      Held.assign(In, Left);
      return;
    }
    if (Error && Error != E2BIG) {
      Text += Policy == BadBytes::Replace ? Replacement
                                          : std::string_view(&Undecodable, 1);
      std::size_t Skipped = std::min(UnitSize, Left);
      In += Skipped;
      Left -= Skipped;
    }
  }
  if (Last)
    Step(nullptr, nullptr);
}

Decoder::Decoder() : Impl(std::make_unique<State>()) {}
Decoder::Decoder(Decoder &&) noexcept = default;
Decoder &Decoder::operator=(Decoder &&) noexcept = default;
Decoder::~Decoder() = default;

Expected<Decoder> Decoder::open(const std::string &Encoding) {
  return open(Encoding, BadBytes::Error);
}

Expected<Decoder> Decoder::open(const std::string &Encoding, BadBytes Policy) {
  Decoder Made;
  Made.Impl->Policy = Policy;
  if (!Encoding.empty())
    if (Diagnostics Errors = Made.Impl->select(Encoding); !Errors.empty())
      return Errors;
  return Made;
}

Expected<std::string_view> Decoder::decode(std::string_view Bytes, bool Last) {
  State &S = *Impl;
  if (!S.Held.empty()) {
    Bytes = S.Joined.assign(S.Held).append(Bytes);
    S.Held.clear();
  }
  if (!S.Started) {
    auto MayGrowInto = [Bytes](const Mark &M) {
      return Bytes.size() < M.Bytes.size() && M.Bytes.starts_with(Bytes);
    };
    if (!Last && std::ranges::any_of(Marks, MayGrowInto)) {
      S.Held = Bytes;
      return std::string_view();
    }
    if (Diagnostics Errors = S.start(Bytes); !Errors.empty())
      return Errors;
  }
  if (S.NeedsByteOrder && !S.chooseByteOrder(Bytes, Last)) {
    S.Held = Bytes;
    return std::string_view();
  }
  if (!S.Converter)
    return S.Policy == BadBytes::Replace ? S.mend(Bytes, Last) : Bytes;
  S.convert(Bytes, Last);
  if (!S.Text.empty() && std::exchange(S.AwaitsMark, false) &&
      S.Text.starts_with(ByteOrderMark)) {
    S.Text.erase(0, ByteOrderMark.size());
    S.HadMark = true;
  }
  return std::string_view(S.Text);
}

const std::string &Decoder::encoding() const { return Impl->Encoding; }

bool Decoder::hadMark() const { return Impl->HadMark; }
