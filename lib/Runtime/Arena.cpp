//===- Arena.cpp - Text that actions compute ------------------------------===//

#include "Runtime/Arena.h"

using namespace metajit;

constexpr std::size_t SharedBlockSize = 16 << 10;

void Arena::reset(std::size_t MinGarbage) {
  Kept = 0;
  Threshold = LeastThreshold = MinGarbage;
  if (Blocks.size() > (Shared != nullptr))
    std::erase_if(Blocks,
                  [this](auto &Each) { return &Each.second != Shared; });
  if (Shared)
    Shared->Bytes.Size = 0;
}

Arena::Block &Arena::addBlock(std::size_t Capacity) {
  Buffer<char> Bytes(Account);
  Bytes.reserveMore(Capacity);
  Block &Added = Blocks.try_emplace(Bytes.Data, Account).first->second;
  Added.Bytes.swap(Bytes);
  return Added;
}

Arena::Block *Arena::blockOf(const char *Text) {
  auto After = Blocks.upper_bound(Text);
  if (After == Blocks.begin())
    return nullptr;
  Block &Found = std::prev(After)->second;
  return std::less<const char *>()(Text, Found.Bytes.end()) ? &Found : nullptr;
}

void Arena::addShared(std::size_t Size) {
  if (Size > UINT32_MAX)
    throw OverBudget();
  Shared = &addBlock(std::max(SharedBlockSize, Size + Slack));
}

Arena::Extended Arena::extend(std::string_view Prefix, std::string_view Middle,
                              std::string_view Suffix) {
  std::size_t Size = Prefix.size() + Middle.size() + Suffix.size();
  Block *Home = blockOf(Middle.data());
  Value InUse = Value::text({});
  std::size_t At = 0;
  if (Home && Home->IsOwned) {
    const Buffer<char> &Bytes = Home->Bytes;
    At = Middle.data() - Bytes.Data;
    bool FitsBefore =
        Prefix.empty() || (At == Home->First && Prefix.size() <= At);
    bool FitsAfter =
        Suffix.empty() || (At + Middle.size() == Bytes.Size &&
                           Suffix.size() <= Bytes.Capacity - Bytes.Size);
    if (FitsBefore && FitsAfter)
      InUse = Value::text({Bytes.Data + Home->First, Bytes.end()});
  }
  if (!InUse.Size) {
    // The room is in proportion to the text, so all copies together are linear.
    // What a block has in use must have a size of 32 bits, as a value has.
    std::size_t Room = std::min<std::size_t>(
        {Size / 2, Account.available() / 8, (UINT32_MAX - Size) / 2});
    Home = &addBlock(Size + 2 * Room);
    Home->IsOwned = true;
    Kept += Home->Bytes.Capacity;
    Home->First = At = Room + Prefix.size();
    std::ranges::copy(Middle, Home->Bytes.Data + At);
  }

  char *Start = Home->Bytes.Data + At - Prefix.size();
  std::ranges::copy(Prefix, Start);
  std::ranges::copy(Suffix, Start + Size - Suffix.size());
  Home->First = std::min(Home->First, At - Prefix.size());
  Home->Bytes.Size =
      std::max(Home->Bytes.Size, At + Middle.size() + Suffix.size());
  return {Value::text({Start, Size}), InUse};
}

void Arena::retract(Value InUse) {
  Block &Home = *blockOf(InUse.view().data());
  Home.First = InUse.view().data() - Home.Bytes.Data;
  Home.Bytes.Size = Home.First + InUse.Size;
}

void Arena::collect(
    const std::function<void(const std::function<void(Value)> &)> &VisitRoots) {
  VisitRoots([this](Value V) {
    if (Block *Home =
            V.Kind == ValueKind::Text ? blockOf(V.view().data()) : nullptr)
      Home->IsLive = true;
  });
  if (Shared && !Shared->IsLive)
    Shared = nullptr;
  std::erase_if(Blocks, [](auto &Each) { return !Each.second.IsLive; });
  Kept = 0;
  Threshold = LeastThreshold;
  for (auto &[Address, Each] : Blocks) {
    Threshold += Each.Bytes.Capacity;
    Each.IsLive = false;
  }
}
