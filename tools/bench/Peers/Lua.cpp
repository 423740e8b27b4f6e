//===- Lua.cpp - Lua's own compiler ---------------------------------------===//

#include "../Measure.h"
#include "Peers.h"

#include <lua.hpp>
#include <memory>

bench::Recognizer bench::peers::luaCompiler() {
  std::shared_ptr<lua_State> State(luaL_newstate(), lua_close);
  if (!State)
    fail("cannot start Lua");
  return [State](const std::string &Text) {
    int Status = luaL_loadbuffer(State.get(), Text.data(), Text.size(), "text");
    lua_pop(State.get(), 1); // The function, or the message.
    return Status == LUA_OK;
  };
}
