/* How long a game's frames take, beside Lua 5.4 with its collector set to small steps.
 *
 * A world of entities stays alive. Each frame is one call from C, which replaces 500 entities and
 * makes 2,000 particles, of which the last 10,000 are kept. A run replaces the world four times, in
 * a process of its own. Times are the thread's processor time, so other work matters little. */
#define _POSIX_C_SOURCE 200809L
#include <lauxlib.h>
#include <lualib.h>
#include <minml.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { REPLACED = 500, ENTITIES = 750000, IDLE_MICROSECONDS = 1000 };

static const char ml_source[] =
    "fun entity i = {id = i, name = \"entity\" ^ Int.toString i, x = real i, tags = [i, i + 1]}\n"
    "val world = Array.tabulate (count, entity)\n"
    "val trail = Array.array (10000, {x = 0.0, y = 0.0})\n"
    "fun for (i, last, f) = if i > last then () else (f i : unit; for (i + 1, last, f))\n"
    "fun frame t =\n"
    "  (for (t * 500, t * 500 + 499, fn n =>\n"
    "     let val i = n * 7919 mod count in Array.update (world, i, entity i) end);\n"
    "   for (t * 2000, t * 2000 + 1999, fn n =>\n"
    "     Array.update (trail, n mod 10000, {x = real n, y = real t})))";

static const char lua_source[] =
    "local function entity(i)\n"
    "  return {id = i, name = 'entity' .. i, x = i + 0.0, tags = {i, i + 1}}\n"
    "end\n"
    "local count, world, trail = count, {}, {}\n"
    "for i = 0, count - 1 do world[i + 1] = entity(i) end\n"
    "for i = 1, 10000 do trail[i] = false end\n"
    "function frame(t)\n"
    "  for n = t * 500, t * 500 + 499 do\n"
    "    local i = n * 7919 % count; world[i + 1] = entity(i)\n"
    "  end\n"
    "  for n = t * 2000, t * 2000 + 1999 do\n"
    "    trail[n % 10000 + 1] = {x = n + 0.0, y = t + 0.0}\n"
    "  end\n"
    "end";

typedef enum Engine { ENGINE_MINML, ENGINE_MINML_IDLING, ENGINE_LUA } Engine;

typedef struct Game {
    minml_machine *m;
    minml_value frame;
    lua_State *lua;
} Game;

static void require(bool condition, const char *complaint) {
    if (condition) return;
    fprintf(stderr, "pauses: %s\n", complaint);
    exit(1);
}

static double milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

/* Each of these two builds the world, and returns its bytes. */
static double start_minml(Game *game, long count) {
    minml_machine *m = game->m = minml_open();
    require(m && !minml_set_option(m, MINML_MEMORY_LIMIT, INT64_C(4) << 30) &&
                !minml_define_value(m, "count", minml_make_int(m, count)) &&
                !minml_eval(m, ml_source, NULL) && !minml_lookup(m, "frame", &game->frame),
            "the script failed");
    minml_collect(m);
    return (double)minml_get_option(m, MINML_MEMORY_USED);
}

static double start_lua(Game *game, long count) {
    lua_State *lua = game->lua = luaL_newstate();
    lua_pushinteger(lua, count);
    lua_setglobal(lua, "count");
    require(luaL_dostring(lua, lua_source) == LUA_OK, "Lua failed");
    lua_gc(lua, LUA_GCCOLLECT);
    lua_gc(lua, LUA_GCINC, 150, 4, 0);
    return 1024.0 * lua_gc(lua, LUA_GCCOUNT);
}

static void play_frame(const Game *game, long number) {
    if (game->lua) {
        lua_getglobal(game->lua, "frame");
        lua_pushinteger(game->lua, number);
        require(lua_pcall(game->lua, 1, 0, 0) == LUA_OK, "Lua failed");
        return;
    }
    minml_value argument = minml_make_int(game->m, number);
    require(!minml_call(game->m, game->frame, argument, NULL), "a frame failed");
    minml_release(game->m, argument);
}

static void play(const char *name, Engine engine, long count) {
    Game game = {0};
    double live = engine == ENGINE_LUA ? start_lua(&game, count) : start_minml(&game, count);
    double total = 0, longest = 0;
    long frames = 4 * count / REPLACED;
    for (long number = 0; number < frames; number++) {
        double start = milliseconds();
        play_frame(&game, number);
        double taken = milliseconds() - start;
        total += taken;
        if (taken > longest) longest = taken;
        if (engine == ENGINE_MINML_IDLING) minml_collect_step(game.m, IDLE_MICROSECONDS);
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("| %s | %ld | %.0f MB | %.2f | %.2f ms | %.1f ms |\n", name, count, live / 1e6,
           (double)usage.ru_maxrss * 1024 / live, total / (double)frames, longest);
}

static void play_apart(const char *name, Engine engine, long count) {
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        play(name, engine, count);
        exit(0);
    }
    int status;
    require(waitpid(child, &status, 0) == child && status == 0, "a run failed");
}

int main(void) {
    puts("| Game loop | Entities | Live | Peak over live | Mean frame | Longest frame |\n"
         "| --- | ---: | ---: | ---: | ---: | ---: |");
    play_apart("MinML", ENGINE_MINML, ENTITIES);
    play_apart("MinML", ENGINE_MINML, 5L * ENTITIES);
    play_apart("MinML, given 1 ms between frames", ENGINE_MINML_IDLING, ENTITIES);
    play_apart("Lua 5.4, in small steps", ENGINE_LUA, ENTITIES);
    puts("");
    return 0;
}
