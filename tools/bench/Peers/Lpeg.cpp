//===- Lpeg.cpp - LPeg, in an embedded Lua --------------------------------===//

#include "../Measure.h"
#include "Peers.h"

#include <lua.hpp>
#include <memory>

extern "C" {
#include <lua-lpeg.h>
}

constexpr char Script[] = R"lua(
local P, R, S, V = lpeg.P, lpeg.R, lpeg.S, lpeg.V
local space, digit, hex = S" \t\r\n"^0, R"09", R("09", "af", "AF")
local tail = R"\x80\xBF"
local wide = R"\xC2\xDF" * tail
  + ("\xE0" * R"\xA0\xBF" + "\xED" * R"\x80\x9F"
     + R("\xE1\xEC", "\xEE\xEF") * tail) * tail
  + ("\xF0" * R"\x90\xBF" + "\xF4" * R"\x80\x8F" + R"\xF1\xF3" * tail) * tail * tail
local plain = (R" \x7F" - S'"\\')^0
local escape = "\\" * (S'"\\/bfnrt' + "u" * hex * hex * hex * hex)
local text = '"' * plain * ((escape + wide) * plain)^0 * '"'
local number = P"-"^-1 * ("0" + R"19" * digit^0) * ("." * digit^1)^-1
  * (S"Ee" * S"+-"^-1 * digit^1)^-1
local function list(item) return space * (item * ("," * space * item)^0)^-1 end
local value = P{
  (text + number + "{" * list(text * space * ":" * space * V(1)) * "}"
   + "[" * list(V(1)) * "]" + "true" + "false" + "null") * space
}
local json = space * value * -1
return function(input) return json:match(input) end
)lua";

bench::Recognizer bench::peers::lpeg() {
  std::shared_ptr<lua_State> State(luaL_newstate(), lua_close);
  luaL_openlibs(State.get());
  luaL_requiref(State.get(), "lpeg", luaopen_lpeg, /*glb=*/1);
  lua_settop(State.get(), 0);
  if (luaL_dostring(State.get(), Script))
    fail(lua_tostring(State.get(), -1));

  // The stack keeps the function and the last text. Lua matches only its own
  // strings, and a Lua program would not copy one for each match.
  return [State, Held = std::string_view()](const std::string &Text) mutable {
    lua_State *L = State.get();
    if (lua_gettop(L) < 2 || Held != Text) {
      lua_settop(L, 1);
      Held = {lua_pushlstring(L, Text.data(), Text.size()), Text.size()};
    }
    lua_pushvalue(L, 1);
    lua_pushvalue(L, 2);
    bool Accepted = lua_pcall(L, 1, 1, 0) == LUA_OK && lua_toboolean(L, -1);
    lua_pop(L, 1);
    return Accepted;
  };
}
