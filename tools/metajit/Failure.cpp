//===- Failure.cpp - Exit statuses, and errors that end a job -------------===//

#include "Failure.h"

#include <cctype>
#include <cerrno>
#include <system_error>

std::string metajit::cli::describeErrno(int Code) {
  if (Code == EISDIR)
    return "it is a directory";
  std::string Words = std::generic_category().message(Code);
  Words[0] = static_cast<char>(std::tolower(Words[0]));
  return Words;
}
