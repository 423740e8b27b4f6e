//===- Pegtl.cpp - PEGTL, with the JSON grammar that it ships -------------===//

#include "Peers.h"

#include <tao/pegtl.hpp>
#include <tao/pegtl/contrib/json.hpp>

bench::Recognizer bench::peers::pegtl() {
  namespace pt = tao::pegtl;
  return [](const std::string &Text) {
    // Lazy tracking counts no lines while it parses, and neither do we.
    pt::memory_input<pt::tracking_mode::lazy> In(Text, "");
    return pt::parse<pt::seq<pt::json::text, pt::eof>>(In);
  };
}
