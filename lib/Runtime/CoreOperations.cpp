//===- CoreOperations.cpp - Operations that all notations share -----------===//

#include "Runtime/CoreOperations.h"
#include "Runtime/Machine.h"
#include "Support/Text.h"
#include "Support/Utf8.h"

#include <bit>

using namespace metajit;
using Operands = std::span<Value>;

std::string &ops::appendText(std::string &Out, std::span<const Value> Values) {
  Value::Spelling Room;
  for (Value V : Values)
    Out += V.spell(Room);
  return Out;
}

OperationRef ops::tab() {
  static const OperationRef &Shared = *new OperationRef(
      makeOperation(recipe<tab>(), "tab",
                    {.Does = effect::Output | effect::Splices | effect::Tabs,
                     .OnlyWrites = true},
                    [](Machine &M, const char *Pos, Operands) {
                      M.Out.tab();
                      return Pos;
                    }));
  return Shared;
}

OperationRef ops::equal(bool Expected) {
  return makeOperation(
      recipe<equal>(Expected), Expected ? "eq" : "ne",
      {.CanFail = true,
       .Compares = Expected ? Traits::Equal : Traits::NotEqual},
      [Expected](Machine &, const char *Pos, Operands Args) {
        bool Same = true;
        for (std::size_t I = 1; Same && I < Args.size(); ++I)
          Same = haveSameText(Args[0], Args[I]);
        return Same == Expected ? Pos : nullptr;
      });
}

static OperationRef raise(Recipe From, Problem::KindType Kind,
                          std::string Message) {
  std::string Name = Message.empty() ? "raise" : "raise " + quote(Message);
  return makeOperation(std::move(From), std::move(Name),
                       {.Does = effect::Halts, .CanSucceed = false},
                       [Kind, Message = std::move(Message)](
                           Machine &M, const char *Pos, Operands) {
                         return M.raise(Pos, Kind, Message);
                       });
}

OperationRef ops::raiseExpected(std::string Addition) {
  Recipe From = recipe<raiseExpected>(Addition);
  return raise(std::move(From), Problem::Expected, std::move(Addition));
}

OperationRef ops::raiseExplained(std::string Message) {
  Recipe From = recipe<raiseExplained>(Message);
  return raise(std::move(From), Problem::Explained, std::move(Message));
}

OperationRef ops::noteError() {
  return makeOperation(recipe<noteError>(), "note-error",
                       {.Does = effect::Store | effect::Observable},
                       [](Machine &M, const char *Pos, Operands Args) {
                         M.noteError(Pos, appendText(M.scratch(), Args));
                         return Pos;
                       });
}

OperationRef ops::finishRecovery(bool Permanent) {
  return makeOperation(recipe<finishRecovery>(Permanent),
                       Permanent ? "recovered-for-good" : "recovered",
                       {.Does = effect::Observable, .EndsEmptyLoop = Permanent},
                       [Permanent](Machine &M, const char *Pos, Operands) {
                         M.finishRecovery(Permanent);
                         return Pos;
                       });
}

OperationRef ops::blame() {
  return makeOperation(recipe<blame>(), "blame", {.Does = effect::Observable},
                       [](Machine &M, const char *Pos, Operands Args) {
                         M.blame(Pos, appendText(M.scratch(), Args));
                         return Pos;
                       });
}

namespace {
/// A trie whose edges are kept in one hash table, so that its size follows the
/// number of letters in the words.
class KeywordTrie {
public:
  KeywordTrie(const std::vector<std::string> &Words, bool IgnoreCase,
              const ByteSet &NotAfter)
      : IgnoreCase(IgnoreCase), NotAfter(NotAfter) {
    std::size_t Letters = 1;
    for (const std::string &Word : Words)
      Letters += Word.size();
    Edges.resize(std::bit_ceil(Letters * 2));
    std::uint32_t NumNodes = 1, Rank = 0;
    for (const std::string &Word : Words) {
      std::size_t At = 0;
      std::uint32_t Node = 0;
      for (char Byte : Word) {
        At = find(key(Node, Byte));
        if (!Edges[At].Target)
          Edges[At] = {key(Node, Byte), NumNodes++, UINT32_MAX};
        Node = Edges[At].Target;
      }
      Edges[At].Rank = std::min(Edges[At].Rank, Rank++);
    }
  }

  const char *operator()(Machine &M, const char *Pos, Operands) const {
    const char *Best = nullptr;
    std::uint32_t BestRank = UINT32_MAX;
    for (std::uint32_t Node = 0; Pos != M.End;) {
      const Edge &E = Edges[find(key(Node, *Pos++))];
      if (!E.Target)
        break;
      if (E.Rank < BestRank &&
          (Pos == M.End || !NotAfter[static_cast<unsigned char>(*Pos)])) {
        BestRank = E.Rank;
        Best = Pos;
      }
      Node = E.Target;
    }
    return Best;
  }

private:
  struct Edge {
    std::uint64_t Key;
    /// 0 where the entry is empty.
    std::uint32_t Target;
    /// The place of the first word that ends at Target, if one does.
    std::uint32_t Rank;
  };

  std::uint64_t key(std::uint64_t Node, char Byte) const {
    return Node << 8 |
           static_cast<unsigned char>(IgnoreCase ? toLower(Byte) : Byte);
  }
  std::size_t find(std::uint64_t Key) const {
    for (std::size_t I = Key * 0x9E3779B97F4A7C15 >> 32;; ++I)
      if (std::size_t At = I & (Edges.size() - 1);
          !Edges[At].Target || Edges[At].Key == Key)
        return At;
  }

  std::vector<Edge> Edges;
  bool IgnoreCase;
  ByteSet NotAfter;
};

struct ObservedCall final : RuleCall {
  ObservedCall(Machine &M, std::string_view Name, const char *Pos) : M(M) {
    Rule = Name;
    Depth = M.Observed.Size - 1;
    Start = M.offset(M.Observed.back());
    Position = M.offset(Pos);
    Input = M.input();
  }
  Location location() const override { return M.locate(M.Observed.back()); }
  Snapshot snapshot() const override {
    // This is called on the host's stack, and values may nest deeply.
    Snapshot Shot;
    runOnLargeStack([&] { Shot = M.snapshot(); });
    return Shot;
  }
  Machine &M;
};
} // namespace

OperationRef ops::matchText(std::string Text, bool IgnoreCase) {
  Recipe From = recipe<matchText>(Text, IgnoreCase);
  Traits Is{.CanFail = true, .Nullable = false};
  for (char First : {Text[0], IgnoreCase ? toUpper(Text[0]) : Text[0]})
    Is.Consumes.set(static_cast<unsigned char>(First));
  std::string Name = "text " + quote(Text);
  return makeOperation(
      std::move(From), std::move(Name), Is,
      [Text = std::move(Text), IgnoreCase](Machine &M, const char *Pos,
                                           Operands) {
        auto Fold = [=](char C) { return IgnoreCase ? toLower(C) : C; };
        return std::ranges::equal(M.rest(Pos).substr(0, Text.size()), Text, {},
                                  Fold)
                   ? Pos + Text.size()
                   : nullptr;
      });
}

OperationRef ops::matchKeywords(const std::vector<std::string> &Words,
                                bool IgnoreCase, const ByteSet &NotAfter) {
  Traits Is{.CanFail = true, .Nullable = false};
  for (const std::string &Word : Words)
    for (char First : {toLower(Word[0]), toUpper(Word[0])})
      Is.Consumes.set(static_cast<unsigned char>(IgnoreCase ? First : Word[0]));
  return makeOperation(recipe<matchKeywords>(Words, IgnoreCase, NotAfter),
                       "keywords " + quote(Words.front()) + " and " +
                           std::to_string(Words.size() - 1) + " more",
                       Is, KeywordTrie(Words, IgnoreCase, NotAfter));
}

OperationRef ops::observeEntry(std::string Rule) {
  Recipe From = recipe<observeEntry>(Rule);
  std::string Name = "enter " + Rule;
  return makeOperation(
      std::move(From), std::move(Name), {.Does = effect::Observable},
      [Rule = std::move(Rule)](Machine &M, const char *Pos, Operands) {
        M.Observed.push(Pos);
        callHost(
            [&] { M.job().Asked.Watcher->enter(ObservedCall(M, Rule, Pos)); });
        return Pos;
      });
}

OperationRef ops::observeExit(std::string Rule, bool Matched) {
  Recipe From = recipe<observeExit>(Rule, Matched);
  std::string Name = (Matched ? "leave " : "abandon ") + Rule;
  return makeOperation(
      std::move(From), std::move(Name), {.Does = effect::Observable},
      [Rule = std::move(Rule), Matched](Machine &M, const char *Pos, Operands) {
        callHost([&] {
          M.job().Asked.Watcher->leave(ObservedCall(M, Rule, Pos), Matched);
        });
        --M.Observed.Size;
        return Pos;
      });
}
