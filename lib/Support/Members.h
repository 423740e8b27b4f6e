//===- Members.h - The data members of a class, as a tuple ------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_MEMBERS_H
#define METAJIT_SUPPORT_MEMBERS_H

#include <tuple>

/// Defines `membersOf(Type &)`, which ties the members that follow. They must
/// be all of them, in order, so code that adds a member and does not list it
/// fails to compile. Put `friend` before it, at the end of the class.
#define METAJIT_MEMBERS(Type, ...)                                             \
  auto membersOf(Type &Self) {                                                 \
    auto &[__VA_ARGS__] = Self;                                                \
    return std::tie(__VA_ARGS__);                                              \
  }

#endif
