//===- CommandLine.cpp - A program's arguments in page zero ---------------===//

#include "CommandLine.h"

#include <algorithm>
#include <string>

/// Moves one part of a file name from \p Rest to \p Field, which it fills up
/// with spaces, or after a `*` with question marks. What does not fit is lost.
static void takeField(std::string_view &Rest, std::span<std::uint8_t> Field) {
  std::string_view Part = Rest.substr(0, Rest.find_first_of(" =_.:;<>"));
  Rest.remove_prefix(Part.size());
  std::size_t Star = Part.find('*');
  std::ranges::fill(Field, Star == Part.npos ? ' ' : '?');
  std::ranges::copy(Part.substr(0, std::min(Star, Field.size())),
                    Field.begin());
}

/// `B:NOTES.T*` becomes the drive 2, then "NOTES   " and "T??".
static void takeFileName(std::string_view &Rest,
                         std::span<std::uint8_t> Block) {
  while (Rest.starts_with(' '))
    Rest.remove_prefix(1);
  if (Rest.size() > 1 && Rest[1] == ':') {
    Block[0] = Rest[0] - 'A' + 1;
    Rest.remove_prefix(2);
  }
  takeField(Rest, Block.subspan(1, 8));
  Rest.remove_prefix(Rest.starts_with('.'));
  takeField(Rest, Block.subspan(9, 3));
}

void z80run::storeCommandLine(std::span<std::uint8_t> PageZero,
                              std::string_view Tail) {
  constexpr std::size_t FirstBlock = 0x5C, SecondBlock = 0x6C, Count = 0x80;
  std::string Capitals(Tail);
  for (char &C : Capitals)
    if (C >= 'a' && C <= 'z')
      C = static_cast<char>(C - 'a' + 'A');
  PageZero[Count] = Capitals.size();
  std::ranges::copy(Capitals, &PageZero[Count + 1]);

  std::string_view Rest = Capitals;
  for (std::size_t Block : {FirstBlock, SecondBlock})
    takeFileName(Rest, PageZero.subspan(Block));
}
