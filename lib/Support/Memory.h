//===- Memory.h - Blocks that grow ------------------------------*- C++ -*-===//
//
// A large block is mapped from the system in huge pages. It then grows without
// being copied, and costs one page fault where it would cost 512.
//
//===----------------------------------------------------------------------===//

#ifndef METAJIT_SUPPORT_MEMORY_H
#define METAJIT_SUPPORT_MEMORY_H

#include <cstddef>

namespace metajit {

/// As realloc(), for a block of \p OldSize that is null or came from here.
void *growBlock(void *Block, std::size_t OldSize, std::size_t NewSize);
void freeBlock(void *Block, std::size_t Size);

} // namespace metajit

#endif
