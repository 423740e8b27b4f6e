//===- SystemErrors.h - What errno means, in words --------------*- C++ -*-===//
//
// The headers of this folder need nothing else of the library. The command line
// includes them too, and so shares their code with no public interface for it.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_SUPPORT_STANDALONE_SYSTEMERRORS_H
#define METAJIT_SUPPORT_STANDALONE_SYSTEMERRORS_H

#include <cerrno>
#include <string>
#include <system_error>

namespace metajit {

/// What the errno value \p Code means, as the end of a sentence.
inline std::string describeErrno(int Code) {
  if (Code == EISDIR)
    return "it is a directory";
  std::string Words = std::generic_category().message(Code);
  if (Words[0] >= 'A' && Words[0] <= 'Z')
    Words[0] += 'a' - 'A';
  return Words;
}

} // namespace metajit

#endif
