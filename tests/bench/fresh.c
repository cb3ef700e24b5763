/* A machine of its own for each request, with 50 host functions and a 500-line prelude, beside
 * Lua 5.4. Each figure is the least processor time of many requests. */
#define _POSIX_C_SOURCE 200809L
#include <lauxlib.h>
#include <lualib.h>
#include <minml.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { RULES = 50, TRIES = 200, TEXT_BYTES = 1 << 17 };

/* Each @ stands for the rule's number. */
static const char ml_rule[] =
    "datatype verdict@ = Allow@ | Deny@ of string\n"
    "fun header@ (headers : (string * string) list, name) =\n"
    "  case List.find (fn (k, _) => k = name) headers of SOME (_, v) => v | NONE => \"d@\"\n"
    "fun parts@ path = String.tokens (fn c => c = #\"/\") path\n"
    "fun rule@ (path, headers) =\n"
    "  let val n = host@ (size path)\n"
    "      val who = header@ (headers, \"user\")\n"
    "  in if n > 1@ then Deny@ (\"too long: \" ^ Int.toString n)\n"
    "     else if length (parts@ path) > 5 orelse who = \"\" then Deny@ who else Allow@\n"
    "  end\n";
static const char lua_rule[] =
    "local Allow@ = {}\n"
    "function header@(headers, name)\n"
    "  for _, h in ipairs(headers) do if h[1] == name then return h[2] end end return 'd@' end\n"
    "function parts@(path) local t = {} for p in path:gmatch('[^/]+') do t[#t+1] = p end return t "
    "end\n"
    "function rule@(path, headers)\n"
    "  local n = host@(#path)\n"
    "  local who = header@(headers, 'user')\n"
    "  if n > 1@ then return 'too long: ' .. tostring(n)\n"
    "  elseif #parts@(path) > 5 or who == '' then return who else return Allow@ end\n"
    "end\n";

typedef struct Text {
    char bytes[TEXT_BYTES];
    size_t length;
} Text;

static Text ml_prelude, lua_prelude, lua_bytecode;
static char names[RULES][16];
static minml_machine *original;

static void require(bool condition) {
    if (condition) return;
    fputs("fresh: a call failed\n", stderr);
    exit(1);
}

static int append(lua_State *lua, const void *bytes, size_t length, void *data) {
    Text *text = data;
    (void)lua;
    require(length < TEXT_BYTES - text->length);
    memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
    return 0;
}

static void expand(Text *text, const char *rule) {
    for (int i = 0; i < RULES; i++) {
        char number[16];
        size_t digits = (size_t)snprintf(number, sizeof number, "%d", i);
        for (const char *next = rule; *next; next++)
            append(NULL, *next == '@' ? number : next, *next == '@' ? digits : 1, text);
    }
}

static int64_t ml_host(int64_t number) { return number; }

static int lua_host(lua_State *lua) {
    (void)lua;
    return 1;
}

static minml_machine *load_minml(void) {
    minml_machine *m = minml_open();
    for (int i = 0; i < RULES; i++)
        require(!minml_bind(m, names[i], "int -> int", (minml_cfunc)ml_host));
    require(!minml_eval(m, ml_prelude.bytes, NULL));
    return m;
}

static void serve_minml(minml_machine *m) {
    require(!minml_eval(m, "rule3 (\"/a/b\", [(\"user\", \"x\")])", NULL));
    minml_close(m);
}

static void minml_from_source(void) { serve_minml(load_minml()); }

static void minml_by_cloning(void) {
    minml_machine *clone;
    require(!minml_clone(original, NULL, 0, &clone, NULL));
    serve_minml(clone);
}

static void serve_lua(const Text *chunk) {
    lua_State *lua = luaL_newstate();
    luaL_openlibs(lua);
    for (int i = 0; i < RULES; i++) lua_register(lua, names[i], lua_host);
    require(!luaL_loadbuffer(lua, chunk->bytes, chunk->length, "prelude"));
    if (lua_bytecode.length == 0) lua_dump(lua, append, &lua_bytecode, 0);
    require(!lua_pcall(lua, 0, 0, 0));
    require(!luaL_dostring(lua, "return rule3('/a/b', {{'user', 'x'}})"));
    lua_close(lua);
}

static void lua_from_source(void) { serve_lua(&lua_prelude); }
static void lua_from_bytecode(void) { serve_lua(&lua_bytecode); }

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

static double least_microseconds(void (*request)(void)) {
    double least = 1e9;
    for (int i = 0; i < TRIES; i++) {
        double start = microseconds();
        request();
        double taken = microseconds() - start;
        if (taken < least) least = taken;
    }
    return least;
}

int main(void) {
    for (int i = 0; i < RULES; i++) snprintf(names[i], sizeof names[i], "host%d", i);
    expand(&ml_prelude, ml_rule);
    expand(&lua_prelude, lua_rule);
    original = load_minml();
    minml_collect(original);
    double source = least_microseconds(lua_from_source);
    double bytecode = least_microseconds(lua_from_bytecode);
    double cloning = least_microseconds(minml_by_cloning);
    double loading = least_microseconds(minml_from_source);
    printf("| A machine for each request | Time | Speed over Lua from source, %.0f µs "
           "| and from bytecode, %.0f µs |\n| --- | ---: | ---: | ---: |\n",
           source, bytecode);
    printf("| by cloning %d KiB | %.0f µs | %.2f | %.2f |\n",
           (int)(minml_get_option(original, MINML_MEMORY_USED) >> 10), cloning, source / cloning,
           bytecode / cloning);
    printf("| from source | %.0f µs | %.2f | %.2f |\n\n", loading, source / loading,
           bytecode / loading);
    minml_close(original);
    return 0;
}
