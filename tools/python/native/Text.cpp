//===- Text.cpp - Between strs and the library's bytes --------------------===//

#include "Text.h"

#include <algorithm>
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
    // A lone surrogate is left for the run to reject, which tells its place.
    holdBytes(
        checked(PyUnicode_AsEncodedString(Object, "utf-8", "surrogatepass")));
    IsWide = true;
  }
}
