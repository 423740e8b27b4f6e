//===- Recipe.h - An operation as data --------------------------*- C++ -*-===//
//
// An operation is known by the function that makes it, and by the arguments
// that this was given. A compiled grammar stores those, and makes the operation
// again from them. So a maker starts by naming itself and all of its
// parameters:
//
//   OperationRef ops::equal(bool Expected) {
//     return makeOperation(recipe<equal>(Expected), ...);
//
// and is listed in API/Makers.cpp. One that binds a function of the host takes
// the Options first. Those are not stored: whoever loads the grammar gives
// them.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_RUNTIME_RECIPE_H
#define METAJIT_RUNTIME_RECIPE_H

#include "Support/Bytes.h"

#include <memory>
#include <string>
#include <tuple>
#include <type_traits>

namespace metajit {

class Operation;
struct Options;

using OperationRef = std::shared_ptr<const Operation>;

struct Recipe {
  using Maker = OperationRef (*)(ByteReader &Arguments, const Options &Host);

  /// Null for an operation that holds more than can be written down, such as a
  /// program in LISP.
  Maker Make = nullptr;
  std::string Arguments;
};

/// The parameters of a maker that are stored.
template <typename... Types>
std::tuple<std::remove_cvref_t<Types>...> storedFor(OperationRef (*)(Types...));
template <typename... Types>
std::tuple<std::remove_cvref_t<Types>...>
    storedFor(OperationRef (*)(const Options &, Types...));

/// \p Function as a Recipe::Maker.
template <auto Function>
OperationRef remake(ByteReader &Arguments, const Options &Host) {
  auto Call = [&](auto &&...Stored) {
    if constexpr (requires { Function(Host, Stored...); })
      return Function(Host, Stored...);
    else
      return Function(Stored...);
  };
  return std::apply(Call, Arguments.read<decltype(storedFor(Function))>());
}

template <auto Function, typename... Types>
Recipe recipe(const Types &...Arguments) {
  static_assert(
      std::is_same_v<std::tuple<Types...>, decltype(storedFor(Function))>,
      "a recipe must list the parameters of its maker");
  ByteWriter Out;
  Out(Arguments...);
  return {remake<Function>, std::move(Out.Bytes)};
}

} // namespace metajit

#endif
