//===- Text.cpp - Between strs and the library's bytes --------------------===//

#include "Text.h"

#include <algorithm>
#include <array>
#include <utility>

using namespace metajit::python;

std::string metajit::python::encodeName(nb::handle Name) {
  if (!PyUnicode_Check(Name.ptr()))
    throw nb::type_error("a name must be a str");
  nb::object Bytes = checked(
      PyUnicode_AsEncodedString(Name.ptr(), "utf-8", "surrogateescape"));
  return std::string(Input(Bytes, Charset::Utf8).bytes());
}

static std::size_t countCharacters(std::string_view Text) {
  return std::ranges::count_if(Text, [](char C) { return (C & 0xC0) != 0x80; });
}

std::size_t Offsets::count(std::size_t Byte) {
  Byte = std::clamp(Byte, FirstByte, FirstByte + Text.size()) - FirstByte;
  const std::size_t Whole = Byte / Stride;
  auto Before = [this](std::size_t I) { return I ? Checkpoints[I - 1] : 0; };
  for (std::size_t I = Checkpoints.size(); I < Whole; ++I)
    Checkpoints.push_back(Before(I) +
                          countCharacters(Text.substr(I * Stride, Stride)));
  return FirstCharacter + Before(Whole) +
         countCharacters(Text.substr(Whole * Stride, Byte % Stride));
}

void Input::holdBytes(nb::object Object) {
  Owner = std::move(Object);
  Bytes = {PyBytes_AS_STRING(Owner.ptr()),
           static_cast<std::size_t>(PyBytes_GET_SIZE(Owner.ptr()))};
}

/// Gives \p Text to \p Plain in blocks that are all ASCII, and the rest to
/// \p Other a character at a time. A block has a fixed size, so that the
/// compiler can use vectors for it.
template <typename Character, typename PlainFunction, typename OtherFunction>
static void forEachBlock(std::span<const Character> Text, PlainFunction Plain,
                         OtherFunction Other) {
  constexpr std::size_t Size = 32;
  for (; Text.size() >= Size; Text = Text.subspan(Size)) {
    const auto Block = Text.template first<Size>();
    Character Bits = 0;
    for (Character C : Block)
      Bits |= C;
    if (Bits < 0x80)
      Plain(Block);
    else
      std::ranges::for_each(Block, Other);
  }
  std::ranges::for_each(Text, Other);
}

static unsigned sizeInUtf8(Py_UCS4 C) {
  return 1 + (C >= 0x80) + (C >= 0x800) + (C >= 0x10000);
}

static char *putUtf8(char *Out, Py_UCS4 C) {
  constexpr unsigned char Leads[] = {0x00, 0xC0, 0xE0, 0xF0};
  unsigned Rest = sizeInUtf8(C) - 1;
  *Out++ = static_cast<char>(Leads[Rest] | C >> 6 * Rest);
  while (Rest--)
    *Out++ = static_cast<char>(0x80 | (C >> 6 * Rest & 0x3F));
  return Out;
}

/// Python's own encoder holds the GIL, and takes about as long as a parse. This
/// one leaves a lone surrogate for the run to reject, which tells its place.
template <typename Character>
void Input::holdEncoded(std::span<const Character> Text) {
  auto Encode = [&] {
    std::size_t Size = 0;
    forEachBlock(
        Text, [&](auto Block) { Size += Block.size(); },
        [&](Py_UCS4 C) { Size += sizeInUtf8(C); });
    Encoded.reset(new char[Size]);
    Bytes = {Encoded.get(), Size};
    char *Out = Encoded.get();
    forEachBlock(
        Text,
        [&](auto Block) {
          // The compiler cannot tell that Out does not point into the block.
          std::array<char, decltype(Block)::extent> Narrow;
          std::ranges::copy(Block, Narrow.begin());
          Out = std::ranges::copy(Narrow, Out).out;
        },
        [&](Py_UCS4 C) { Out = putUtf8(Out, C); });
  };
  constexpr std::size_t MinLong = 64 << 10;
  if (Text.size() < MinLong)
    Encode();
  else
    inLibrary(nb::tuple(), Encode);
}

Input::Input(nb::handle Source, Charset To) {
  PyObject *Object = Source.ptr();
  if (PyBytes_Check(Object)) {
    holdBytes(nb::borrow(Source));
  } else if (!PyUnicode_Check(Object)) {
    Owner = checked(PyMemoryView_FromObject(Object));
    const Py_buffer *View = PyMemoryView_GET_BUFFER(Owner.ptr());
    // The engines count on text that they have checked to stay valid UTF-8, so
    // what could be written to is copied.
    if (View->readonly && PyBuffer_IsContiguous(View, 'C'))
      Bytes = {static_cast<const char *>(View->buf),
               static_cast<std::size_t>(View->len)};
    else
      holdBytes(checked(PyBytes_FromObject(Owner.ptr())));
  } else if (PyUnicode_IS_COMPACT_ASCII(Object)) {
    Owner = nb::borrow(Source);
    Bytes = asciiOf(Source);
  } else if (To == Charset::Latin1) {
    holdBytes(checked(PyUnicode_AsLatin1String(Object)));
  } else {
    // This also makes the str ready to be read, on versions before 3.12.
    const auto Length = static_cast<std::size_t>(PyUnicode_GetLength(Object));
    if (PyUnicode_KIND(Object) == PyUnicode_1BYTE_KIND)
      holdEncoded<Py_UCS1>({PyUnicode_1BYTE_DATA(Object), Length});
    else if (PyUnicode_KIND(Object) == PyUnicode_2BYTE_KIND)
      holdEncoded<Py_UCS2>({PyUnicode_2BYTE_DATA(Object), Length});
    else
      holdEncoded<Py_UCS4>({PyUnicode_4BYTE_DATA(Object), Length});
    IsWide = Bytes.size() != Length;
  }
}
