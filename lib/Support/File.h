//===- File.h - Reading a whole file ----------------------------*- C++ -*-===//

#ifndef METAJIT_SUPPORT_FILE_H
#define METAJIT_SUPPORT_FILE_H

#include <cstddef>
#include <optional>
#include <string>

namespace metajit {

/// The bytes of the file or pipe at \p Path. It stops after \p MaxSize + 1 of
/// them, so that the caller can refuse one that is too large or endless. On
/// failure \p Error is the cause in words, such as "it is a directory".
std::optional<std::string> readFile(const std::string &Path,
                                    std::size_t MaxSize, std::string &Error);

} // namespace metajit

#endif
