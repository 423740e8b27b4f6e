//===- EncodingTests.cpp - Reading and decoding files ---------------------===//

#include "Catch.h"
#include "Support/Encoding.h"
#include "Support/File.h"
#include "Support/Utf8.h"
#include "metajit/Decoder.h"

using namespace metajit;
using namespace std::string_view_literals;

static std::string decodeInPieces(const char *Encoding, std::string_view Bytes,
                                  std::size_t Size,
                                  BadBytes Policy = BadBytes::Error) {
  Decoder Reader = *Decoder::open(Encoding, Policy);
  std::string Text;
  for (std::size_t At = 0; At < Bytes.size(); At += Size)
    Text += *Reader.decode(Bytes.substr(At, Size), /*Last=*/false);
  return Text += *Reader.decode({});
}

TEST_CASE("an input decodes the same wherever it is cut") {
  struct Case {
    const char *Encoding;
    std::string_view Bytes, Text;
  };
  const Case Cases[] = {
      {"", "\xEF\xBB\xBFZoë", "Zoë"},
      {"", "\xEF\xBB", "\xEF\xBB"},
      {"", "\0"sv, "\0"sv},
      {"", "\xFF\xFE", ""},
      {"", "\xFF\xFEx\0\x34\xD8\x1E\xDD"sv, "x𝄞"},
      {"", "\xFE\xFF\0x\xD8\x34\0y"sv, "x\xFFy"},
      {"", "\xFF\xFE\0\0x\0\0\0"sv, "x"},
      {"utf_16_le", "x\0y"sv, "x\xFF"},
      // With no mark these are big-endian, unless they plainly are not.
      {"UTF-16", "\x4E\0\x4E\x01"sv, "一丁"},
      {"UTF-16", "\0a\0b\0c\0d\0e"sv, "abcde"},
      {"UTF-16", "a\0b\0"sv, "ab"},
      {"UTF-16", "\0\x4E\n\0"sv, "一\n"},
      {"UTF-32", "\0\0\0a"sv, "a"},
      {"UTF-32", "a\0\0\0"sv, "a"},
      {"Shift_JIS", "\x95\xB6\x96\x40", "文法"},
      {"ISO-2022-JP", "\033$BJ8K!\033(Bx", "文法x"},
      // The converter holds a last letter back, in case an accent follows.
      {"CP1258", "xa", "xa"}};
  for (const auto &[Encoding, Bytes, Text] : Cases)
    for (std::size_t Size = 1; Size <= Bytes.size(); ++Size) {
      INFO(Encoding << ' ' << printable(Bytes) << " in pieces of " << Size);
      CHECK(decodeInPieces(Encoding, Bytes, Size) == Text);
    }
}

TEST_CASE("UTF-8 is not copied") {
  std::string_view Bytes = "plain";
  Decoder Reader = *Decoder::open("utf8");
  CHECK(Reader.decode(Bytes)->data() == Bytes.data());
  CHECK(Reader.encoding().empty());
}

TEST_CASE("an encoding's name cannot switch errors off") {
  CHECK_FALSE(Decoder::open("ASCII//IGNORE"));
  CHECK_FALSE(Decoder::open("-"));
}

TEST_CASE("UTF-16 is guessed only where NUL has no better reading") {
  CHECK(guessUtf16("t\0e\0x\0t\0"sv) == "UTF-16LE");
  CHECK(guessUtf16("\0t\0e\0x\0t"sv) == "UTF-16BE");
  CHECK(guessUtf16("\x87\x65\xD5\x6C \0\x87\x65 \0\xD5\x6C \0\n\0"sv) ==
        "UTF-16LE");
  CHECK(guessUtf16("a\0b\0c\0"sv).empty());
  CHECK(guessUtf16("one\0two\0six\0ten\0"sv).empty());
  CHECK(guessUtf16("a\0b\0c\0d\0\0\0"sv).empty());
}

TEST_CASE("a file is read to one byte past the cap") {
  std::string Error;
  CHECK(readFile("/dev/zero", 20000, Error) == std::string(20001, '\0'));
  CHECK(readFile("/dev/null", SIZE_MAX, Error) == "");
  CHECK_FALSE(readFile("/", 1, Error));
  CHECK(Error == "it is a directory");
  CHECK_FALSE(readFile(std::string("/dev/null\0x"sv), 1, Error));
  CHECK(Error == "no such file or directory");
}

TEST_CASE("bad bytes are replaced alike wherever the input is cut") {
  constexpr std::string_view Bytes = "é\x80€\xE2\x82x\xF0\x9F\x98\xC0\xAF\xE2";
  for (std::size_t Size = 1; Size <= Bytes.size(); ++Size)
    CHECK(decodeInPieces("", Bytes, Size, BadBytes::Replace) == "é�€�x����");
}

TEST_CASE("vectors find bad UTF-8 at every place in a block") {
  auto Good = GENERATE("a"sv, "é"sv, "€"sv, "😀"sv, "\xED\x9F\xBF"sv,
                       "\xF4\x8F\xBF\xBF"sv);
  // Stray, cut short, too long, a surrogate, and too large.
  auto Bad = GENERATE("\x80"sv, "\xC3"sv, "\xE2\x82"sv, "\xF0\x9F\x98"sv,
                      "\xC1\xBF"sv, "\xE0\x9F\xBF"sv, "\xF0\x8F\xBF\xBF"sv,
                      "\xED\xA0\x80"sv, "\xF4\x90\x80\x80"sv, "\xFF"sv);
  std::string After;
  while (After.size() < 150)
    After += Good;
  for (std::size_t Shift = 0; Shift < Good.size(); ++Shift)
    for (std::string Before(Shift, ' '); Before.size() < 150; Before += Good) {
      REQUIRE(findInvalidUtf8(Before + After) == std::string_view::npos);
      REQUIRE(findInvalidUtf8(Before + std::string(Bad) + After) ==
              Before.size());
    }
}
