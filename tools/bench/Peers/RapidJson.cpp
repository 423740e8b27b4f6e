//===- RapidJson.cpp - RapidJSON ------------------------------------------===//

#include "Peers.h"

#ifdef __SSE4_2__
#define RAPIDJSON_SSE42
#endif
#include <memory>
#include <rapidjson/document.h>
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
