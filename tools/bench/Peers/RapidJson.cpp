//===- RapidJson.cpp - RapidJSON ------------------------------------------===//

#include "Peers.h"

#ifdef __SSE4_2__
#define RAPIDJSON_SSE42
#endif
#include <memory>
#include <rapidjson/document.h>
#include <rapidjson/writer.h>
#include <vector>

using namespace bench;
using namespace rapidjson;

Recognizer peers::rapidJsonReader() {
  auto Parser = std::make_shared<Reader>();
  return [Parser](const std::string &Text) {
    StringStream In(Text.c_str());
    BaseReaderHandler<> Ignore;
    return !Parser->Parse<kParseValidateEncodingFlag>(In, Ignore).IsError();
  };
}

Recognizer peers::rapidJsonDom() {
  auto Pool = std::make_shared<std::vector<char>>(16 << 20);
  return [Pool](const std::string &Text) {
    MemoryPoolAllocator<> Allocator(Pool->data(), Pool->size());
    return !Document(&Allocator).Parse(Text.c_str()).HasParseError();
  };
}

static void writeNode(Writer<StringBuffer> &To, const FlatNode &N) {
  To.StartObject();
  To.Key("rule", 4);
  To.String(N.Name.data(), N.Name.size());
  To.Key("start", 5);
  To.Uint(N.Start);
  To.Key("end", 3);
  To.Uint(N.End);
  if (N.IsLeaf) {
    To.Key("text", 4);
    To.String(N.Text.data(), N.Text.size());
  } else {
    To.Key("children", 8);
    To.StartArray();
  }
  for (unsigned I = 0; I < N.Ending; ++I) {
    if (I || !N.IsLeaf)
      To.EndArray();
    To.EndObject();
  }
}

TreeWriter peers::rapidJsonWriter() {
  // Its Writer is quickest with this kind of stream.
  auto Piece = std::make_shared<StringBuffer>();
  return [Piece](std::span<const FlatNode> Nodes, const auto &Write) {
    constexpr std::size_t PieceSize = 16 << 10;
    Writer<StringBuffer> To(*Piece);
    for (const FlatNode &N : Nodes) {
      writeNode(To, N);
      if (Piece->GetSize() >= PieceSize || &N == &Nodes.back()) {
        Write({Piece->GetString(), Piece->GetSize()});
        Piece->Clear();
      }
    }
  };
}

static void count(const Value &V, JsonCounts &Counts) {
  Counts.Strings += V.IsString();
  Counts.Numbers += V.IsNumber();
  Counts.Arrays += V.IsArray();
  if (V.IsArray())
    for (const Value &Item : V.GetArray())
      count(Item, Counts);
  if (V.IsObject())
    for (const auto &Member : V.GetObject()) {
      count(Member.name, Counts);
      count(Member.value, Counts);
    }
}

JsonCounts peers::countJson(const std::string &Text) {
  JsonCounts Counts;
  count(Document().Parse(Text.c_str()), Counts);
  return Counts;
}
