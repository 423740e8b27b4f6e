//===- Memory.cpp - Blocks that grow --------------------------------------===//

#include "Support/Memory.h"

#include <cstdlib>
#include <cstring>
#include <sys/mman.h>

/// The size of a huge page on systems with pages of 4 kB. Where pages are
/// larger it is still a multiple of one, and only a block that holds a whole
/// huge page gets any.
constexpr std::size_t HugePage = 2 << 20;

static bool isMapped(std::size_t Size) { return Size >= HugePage / 4; }

static std::size_t inPages(std::size_t Size) {
  return (Size + HugePage - 1) / HugePage * HugePage;
}

void *metajit::growBlock(void *Block, std::size_t OldSize,
                         std::size_t NewSize) {
  if (!isMapped(NewSize))
    return std::realloc(Block, NewSize);
  void *Grown =
      isMapped(OldSize)
          ? mremap(Block, inPages(OldSize), inPages(NewSize), MREMAP_MAYMOVE)
          : mmap(nullptr, inPages(NewSize), PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (Grown == MAP_FAILED)
    return nullptr;
  madvise(Grown, inPages(NewSize), MADV_HUGEPAGE);
  if (Block && !isMapped(OldSize)) {
    std::memcpy(Grown, Block, OldSize);
    std::free(Block);
  }
  return Grown;
}

void metajit::freeBlock(void *Block, std::size_t Size) {
  if (isMapped(Size))
    munmap(Block, inPages(Size));
  else
    std::free(Block);
}
