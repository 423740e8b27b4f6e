//===- Bytes.h - Values as bytes, and back ----------------------*- C++ -*-===//
//
// This is the one way in which the engine writes its data down. The bytes
// depend only on the values, and not on the compiler, the machine or any
// address. A number takes seven bits to a byte, a container is its size and its
// elements, and a class is the members that it lists with METAJIT_MEMBERS:
//
//   ByteWriter Out;                    ByteReader In(Out.Bytes);
//   Out(Name, Operands);               In(Name, Operands);
//
// Nothing tells of types, so only the same version of the engine can read them.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_SUPPORT_BYTES_H
#define METAJIT_SUPPORT_BYTES_H

#include "Support/CharSet.h"
#include "Support/Members.h"
#include "Support/Thresholds.h"
#include "metajit/Diagnostic.h"

#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace metajit {

inline METAJIT_MEMBERS(CharSet::Range, Low, High)
inline METAJIT_MEMBERS(ExpectedItem, Kind, Text, Spelling)
inline METAJIT_MEMBERS(Diagnostic, Level, Message, File, Line, Column, Offset,
                       Length, Excerpt, Caret, Kind, Found, ExpectedItems)

/// How a std::bitset is laid out, which bit_cast checks by its size.
template <std::size_t Bits>
using BitsetWords = std::array<std::uint64_t, (Bits + 63) / 64>;

template <typename T>
concept IsNumber = std::is_integral_v<T> || std::is_enum_v<T>;
template <typename T>
concept HasMembers = requires(T &Value) { membersOf(Value); };

class ByteWriter {
public:
  template <typename... Types> void operator()(const Types &...Values) {
    (put(Values), ...);
  }

  std::string Bytes;

private:
  void putNumber(std::uint64_t Number);
  void put(std::string_view Text);
  void put(const CharSet &Set);
  void put(const Thresholds &Sizes);
  void put(double Number) { putNumber(std::bit_cast<std::uint64_t>(Number)); }
  /// Whether this type has a sign depends on the machine.
  void put(char Byte) { putNumber(static_cast<unsigned char>(Byte)); }
  template <IsNumber T> void put(T Number) {
    putNumber(static_cast<std::uint64_t>(Number));
  }
  template <HasMembers T> void put(const T &Value) {
    put(membersOf(const_cast<T &>(Value)));
  }
  template <typename... Types> void put(const std::tuple<Types...> &Values) {
    std::apply(std::ref(*this), Values);
  }
  template <typename A, typename B> void put(const std::pair<A, B> &Pair) {
    (*this)(Pair.first, Pair.second);
  }
  template <typename T> void put(const std::optional<T> &Value) {
    put(Value.has_value());
    if (Value)
      put(*Value);
  }
  template <typename T, std::size_t N> void put(const std::array<T, N> &All) {
    for (const T &Each : All)
      put(Each);
  }
  template <std::size_t Bits> void put(const std::bitset<Bits> &Set) {
    put(std::bit_cast<BitsetWords<Bits>>(Set));
  }
  template <typename T> void put(const std::vector<T> &All) {
    put(All.size());
    for (const T &Each : All)
      put(Each);
  }

  struct Hash {
    std::size_t operator()(const CharSet &Set) const { return Set.hash(); }
  };
  /// A class may have hundreds of ranges, so a second use refers to the first.
  std::unordered_map<CharSet, std::size_t, Hash> Classes;
};

/// Its functions throw LoadError where the bytes run out.
class ByteReader {
public:
  explicit ByteReader(std::string_view Bytes) : Rest(Bytes) {}

  template <typename... Types> void operator()(Types &&...Values) {
    (get(Values), ...);
  }
  template <typename T> T read() {
    T Value{};
    get(Value);
    return Value;
  }

private:
  std::uint64_t getNumber();
  /// A number of elements, each of which takes at least a byte.
  std::size_t getSize();
  /// It then points into the bytes.
  void get(std::string_view &Text);
  void get(std::string &Text) { Text = read<std::string_view>(); }
  void get(CharSet &Set);
  void get(Thresholds &Sizes);
  void get(double &Number) { Number = std::bit_cast<double>(getNumber()); }
  template <IsNumber T> void get(T &Number) {
    Number = static_cast<T>(getNumber());
  }
  template <HasMembers T> void get(T &Value) { (*this)(membersOf(Value)); }
  template <typename... Types> void get(std::tuple<Types...> &Values) {
    std::apply(std::ref(*this), Values);
  }
  template <typename A, typename B> void get(std::pair<A, B> &Pair) {
    (*this)(Pair.first, Pair.second);
  }
  template <typename T> void get(std::optional<T> &Value) {
    Value.reset();
    if (read<bool>())
      get(Value.emplace());
  }
  template <typename T, std::size_t N> void get(std::array<T, N> &All) {
    for (T &Each : All)
      get(Each);
  }
  template <std::size_t Bits> void get(std::bitset<Bits> &Set) {
    Set = std::bit_cast<std::bitset<Bits>>(read<BitsetWords<Bits>>());
  }
  template <typename T> void get(std::vector<T> &All) {
    All.resize(getSize());
    for (std::size_t I = 0; I < All.size(); ++I)
      All[I] = read<T>();
  }

  std::string_view Rest;
  std::vector<CharSet> Classes;
};

} // namespace metajit

#endif
