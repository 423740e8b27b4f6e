//===- CommandLine.h - A program's arguments in page zero -------*- C++ -*-===//

#ifndef METAJIT_Z80RUN_COMMANDLINE_H
#define METAJIT_Z80RUN_COMMANDLINE_H

#include <cstdint>
#include <span>
#include <string_view>

namespace z80run {

/// The tail has a count before it and a NUL after it, in 128 bytes.
constexpr std::size_t MaxTailSize = 126;

/// Stores \p Tail, which is all that follows the program's name, as CP/M's
/// command processor does: in capitals at 0080H, and its first two words as
/// file names in the control blocks at 005CH and 006CH. \p PageZero must be
/// zero from 005CH on, and \p Tail no longer than MaxTailSize.
void storeCommandLine(std::span<std::uint8_t> PageZero, std::string_view Tail);

} // namespace z80run

#endif
