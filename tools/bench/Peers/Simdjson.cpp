//===- Simdjson.cpp - simdjson --------------------------------------------===//

#include "Peers.h"

#include <memory>
#include <simdjson.h>

bench::Recognizer bench::peers::simdjsonDom() {
  // It checks the whole of a text only by building its DOM.
  auto Parser = std::make_shared<simdjson::dom::parser>();
  return [Parser](const std::string &Text) {
    return Parser->parse(Text).error() == simdjson::SUCCESS;
  };
}
