//===- TreeSitter.cpp - tree-sitter's Java parser -------------------------===//

#include "../Measure.h"
#include "Peers.h"

#include <dlfcn.h>
#include <memory>
#include <tree_sitter/api.h>

using namespace bench;

static std::size_t countOfType(TSNode Parent, std::string_view Type) {
  std::size_t Count = ts_node_type(Parent) == Type;
  for (uint32_t I = 0; I < ts_node_child_count(Parent); ++I)
    Count += countOfType(ts_node_child(Parent, I), Type);
  return Count;
}

peers::TreeSitter peers::treeSitterJava(const std::string &Library) {
  // It is a module for Python. Lazy binding leaves its calls of Python alone.
  void *Module = dlopen(Library.c_str(), RTLD_LAZY);
  void *Entry = Module ? dlsym(Module, "tree_sitter_java") : nullptr;
  if (!Entry)
    fail(dlerror());
  std::shared_ptr<TSParser> Parser(ts_parser_new(), ts_parser_delete);
  if (!ts_parser_set_language(
          Parser.get(), reinterpret_cast<const TSLanguage *(*)()>(Entry)()))
    fail(Library + " is for another version of tree-sitter");

  auto Parse = [Parser](const std::string &Text) {
    return std::unique_ptr<TSTree, void (*)(TSTree *)>(
        ts_parser_parse_string(Parser.get(), nullptr, Text.data(), Text.size()),
        ts_tree_delete);
  };
  return {[Parse](const std::string &Text) {
            return !ts_node_has_error(ts_tree_root_node(Parse(Text).get()));
          },
          [Parse](const std::string &Text, std::string_view Type) {
            return countOfType(ts_tree_root_node(Parse(Text).get()), Type);
          }};
}
