//===- Text.h - Between strs and the library's bytes ------------*- C++ -*-===//

#ifndef METAJIT_PYTHON_NATIVE_TEXT_H
#define METAJIT_PYTHON_NATIVE_TEXT_H

#include "Interpreter.h"

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace metajit::python {

/// How the library's bytes stand for characters. In a binary grammar the byte N
/// is U+00NN, as it is in JSON.
enum class Charset { Utf8, Latin1 };

inline nb::object decode(std::string_view Text, Charset From = Charset::Utf8) {
  auto Size = static_cast<Py_ssize_t>(Text.size());
  return checked(
      From == Charset::Utf8
          ? PyUnicode_DecodeUTF8(Text.data(), Size, "surrogateescape")
          : PyUnicode_DecodeLatin1(Text.data(), Size, nullptr));
}

/// The bytes of a str for which PyUnicode_IS_COMPACT_ASCII() holds.
inline std::string_view asciiOf(nb::handle Text) {
  return {static_cast<const char *>(PyUnicode_DATA(Text.ptr())),
          static_cast<std::size_t>(PyUnicode_GET_LENGTH(Text.ptr()))};
}

/// The inverse of decode(), for names.
std::string encodeName(nb::handle Name);

/// Turns the library's offsets, which count bytes, into Python's.
class Offsets {
public:
  /// Leaves them as they are.
  Offsets() = default;
  /// Counts the characters of \p Text, which begins at \p FirstByte and
  /// \p FirstCharacter of the whole input.
  explicit Offsets(std::string_view Text, std::size_t FirstByte = 0,
                   std::size_t FirstCharacter = 0)
      : Text(Text), FirstByte(FirstByte), FirstCharacter(FirstCharacter),
        CountsCharacters(true) {}

  /// Takes bounded time, once the text has been read as far as \p Byte. The
  /// caller holds the GIL.
  std::size_t operator()(std::size_t Byte) {
    return CountsCharacters ? count(Byte) : Byte;
  }

private:
  std::size_t count(std::size_t Byte);

  static constexpr std::size_t Stride = 128;
  std::string_view Text;
  std::size_t FirstByte = 0, FirstCharacter = 0;
  bool CountsCharacters = false;
  /// The number of characters up to the end of each Stride bytes.
  std::vector<std::size_t> Checkpoints;
};

/// The bytes of a str or a buffer. They neither move nor change while this
/// lives, so they may be read without the GIL.
class Input {
public:
  Input() = default;
  Input(nb::handle Source, Charset To);

  static bool accepts(nb::handle Source) {
    return PyUnicode_Check(Source.ptr()) || PyObject_CheckBuffer(Source.ptr());
  }

  std::string_view bytes() const { return Bytes; }
  /// Whether it is a str whose offsets differ from those of its bytes.
  bool isWide() const { return IsWide; }
  Offsets offsets() const { return IsWide ? Offsets(Bytes) : Offsets(); }

private:
  void holdBytes(nb::object Object);
  template <typename Character>
  void holdEncoded(std::span<const Character> Text);

  /// One of these has the bytes.
  UserObject Owner;
  std::shared_ptr<char[]> Encoded;
  std::string_view Bytes;
  bool IsWide = false;
};

} // namespace metajit::python

#endif
