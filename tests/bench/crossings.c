/* What a game pays to cross between C and its scripts, beside Lua 5.4 in the same process. Each
 * side is written as its own manual would have it. A figure is the least of several rounds of
 * processor time, taken in turn so that both see the same conditions.
 *
 * usage: crossings [ROW]     A row's number, from 1, runs only MinML's side of it, for a profiler.
 */
#define _POSIX_C_SOURCE 200809L
#include <lauxlib.h>
#include <lualib.h>
#include <minml.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROUNDS = 9, CALLS = 1000000, ENTITIES = 1000, NEARBY = 100, QUERIES = CALLS / NEARBY };

typedef struct Entity {
    double x;
} Entity;

typedef struct Vector {
    double x, y, z;
} Vector;

typedef struct World {
    Entity entities[ENTITIES];
    int references[ENTITIES]; /* to the userdata of each, in Lua's registry */
    size_t next;
} World;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void require(bool condition, const char *complaint) {
    if (condition) return;
    fprintf(stderr, "crossings: %s\n", complaint);
    exit(1);
}

static void succeed(minml_machine *m, minml_status status) {
    if (status != MINML_OK) require(false, minml_error_message(m));
}

static Entity *next_entity(World *world) { return &world->entities[world->next++ % ENTITIES]; }

/* ---- MinML ---- */

static minml_status add_unpacked(minml_machine *m, void *data, minml_value argument,
                                 minml_value *result) {
    (void)data;
    int64_t pair[2];
    minml_status status = minml_unpack(m, argument, "int * int", pair, sizeof pair);
    if (status == MINML_OK) *result = minml_make_int(m, pair[0] + pair[1]);
    return status;
}

static minml_status add_by_handles(minml_machine *m, void *data, minml_value argument,
                                   minml_value *result) {
    (void)data;
    minml_value items[2];
    int64_t first, second;
    minml_status status = minml_items(m, argument, 0, 2, items);
    if (status == MINML_OK) status = minml_to_int(m, items[0], &first);
    if (status == MINML_OK) status = minml_to_int(m, items[1], &second);
    if (status == MINML_OK) *result = minml_make_int(m, first + second);
    return status;
}

static minml_status add_vectors(minml_machine *m, void *data, minml_value argument,
                                minml_value *result) {
    (void)data;
    Vector pair[2];
    minml_status status = minml_unpack(m, argument, "vec * vec", pair, sizeof pair);
    if (status != MINML_OK) return status;
    Vector sum = {pair[0].x + pair[1].x, pair[0].y + pair[1].y, pair[0].z + pair[1].z};
    *result = minml_pack(m, "vec", &sum, sizeof sum);
    return MINML_OK;
}

static minml_status nearby(minml_machine *m, void *world, minml_value argument,
                           minml_value *result) {
    (void)argument;
    Entity *found[NEARBY];
    for (size_t i = 0; i < NEARBY; i++) found[i] = next_entity(world);
    *result = minml_pack(m, "entity C.borrowed list", found, sizeof found);
    return MINML_OK;
}

static minml_machine *open_game(World *world) {
    minml_machine *m = minml_open();
    succeed(m, minml_define_eqtype(m, "entity", NULL, NULL));
    succeed(m, minml_define_struct(m, "vec", "{x : real, y : real, z : real}", sizeof(Vector)));
    succeed(m, minml_define(m, "add", "int * int -> int", add_unpacked, NULL, NULL));
    succeed(m, minml_define(m, "addByHandles", "int * int -> int", add_by_handles, NULL, NULL));
    succeed(m, minml_define(m, "addVectors", "vec * vec -> vec", add_vectors, NULL, NULL));
    succeed(m, minml_define(m, "nearby", "unit -> entity list", nearby, world, NULL));
    return m;
}

/* `source` is a function that makes `count` calls, and returns CALLS if they were right. */
static double time_minml_loop(const char *source, int count) {
    World world = {0};
    minml_machine *m = open_game(&world);
    minml_value loop, value;
    int64_t total;
    succeed(m, minml_eval(m, source, &loop));
    double start = now();
    succeed(m, minml_call(m, loop, minml_make_int(m, count), &value));
    double elapsed = now() - start;
    succeed(m, minml_to_int(m, value, &total));
    require(total == CALLS, "a wrong total");
    minml_close(m);
    return elapsed / count;
}

static double time_minml_updates(const char *source, int count) {
    World world = {0};
    minml_machine *m = open_game(&world);
    minml_value function, update;
    succeed(m, minml_eval(m, source, &function));
    succeed(m, minml_prepare(m, function, "entity * real -> real", &update));
    double total = 0, start = now();
    for (int i = 0; i < count; i++) {
        struct {
            Entity *entity;
            double dt;
        } arguments = {next_entity(&world), 0.5};
        double step;
        succeed(m, minml_invoke(m, update, &arguments, &step, NULL));
        total += step;
    }
    double elapsed = now() - start;
    require(total == count, "a wrong total");
    minml_close(m);
    return elapsed / count;
}

/* ---- Lua ---- */

static void push_entity(lua_State *lua, Entity *entity) {
    *(Entity **)lua_newuserdatauv(lua, sizeof(Entity *), 0) = entity;
    luaL_setmetatable(lua, "entity");
}

static void push_kept_entity(lua_State *lua, World *world) {
    lua_rawgeti(lua, LUA_REGISTRYINDEX, world->references[next_entity(world) - world->entities]);
}

static int add_for_lua(lua_State *lua) {
    lua_pushinteger(lua, luaL_checkinteger(lua, 1) + luaL_checkinteger(lua, 2));
    return 1;
}

static void add_field(lua_State *lua, const char *name) {
    lua_getfield(lua, 1, name);
    lua_getfield(lua, 2, name);
    double sum = luaL_checknumber(lua, -2) + luaL_checknumber(lua, -1);
    lua_pop(lua, 2);
    lua_pushnumber(lua, sum);
    lua_setfield(lua, -2, name);
}

static int add_vectors_for_lua(lua_State *lua) {
    lua_createtable(lua, 0, 3);
    add_field(lua, "x");
    add_field(lua, "y");
    add_field(lua, "z");
    return 1;
}

static int nearby_for_lua(lua_State *lua) {
    World *world = lua_touserdata(lua, lua_upvalueindex(1));
    lua_createtable(lua, NEARBY, 0);
    for (int i = 1; i <= NEARBY; i++) {
        push_entity(lua, next_entity(world));
        lua_rawseti(lua, -2, i);
    }
    return 1;
}

static int nearby_kept_for_lua(lua_State *lua) {
    World *world = lua_touserdata(lua, lua_upvalueindex(1));
    lua_createtable(lua, NEARBY, 0);
    for (int i = 1; i <= NEARBY; i++) {
        push_kept_entity(lua, world);
        lua_rawseti(lua, -2, i);
    }
    return 1;
}

static void register_with_world(lua_State *lua, const char *name, lua_CFunction function,
                                World *world) {
    lua_pushlightuserdata(lua, world);
    lua_pushcclosure(lua, function, 1);
    lua_setglobal(lua, name);
}

/* Leaves what the source returns on the stack. */
static lua_State *open_lua_game(World *world, const char *source) {
    lua_State *lua = luaL_newstate();
    luaL_newmetatable(lua, "entity");
    lua_register(lua, "add", add_for_lua);
    lua_register(lua, "addVectors", add_vectors_for_lua);
    register_with_world(lua, "nearby", nearby_for_lua, world);
    register_with_world(lua, "nearbyKept", nearby_kept_for_lua, world);
    for (int i = 0; i < ENTITIES; i++) {
        push_entity(lua, &world->entities[i]);
        world->references[i] = luaL_ref(lua, LUA_REGISTRYINDEX);
    }
    require(luaL_dostring(lua, source) == LUA_OK, "Lua failed");
    return lua;
}

static double time_lua_loop(const char *source, int count) {
    World world = {0};
    lua_State *lua = open_lua_game(&world, source);
    lua_pushinteger(lua, count);
    double start = now();
    lua_call(lua, 1, 1);
    double elapsed = now() - start;
    require(lua_tonumber(lua, -1) == CALLS, "a wrong total");
    lua_close(lua);
    return elapsed / count;
}

/* The function and each entity's userdata are kept in the registry. */
static double time_lua_updates(const char *source, int count) {
    World world = {0};
    lua_State *lua = open_lua_game(&world, source);
    int update = luaL_ref(lua, LUA_REGISTRYINDEX);
    double total = 0, start = now();
    for (int i = 0; i < count; i++) {
        lua_rawgeti(lua, LUA_REGISTRYINDEX, update);
        push_kept_entity(lua, &world);
        lua_pushnumber(lua, 0.5);
        require(lua_pcall(lua, 2, 1, 0) == LUA_OK, "Lua failed");
        total += lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    double elapsed = now() - start;
    require(total == count, "a wrong total");
    lua_close(lua);
    return elapsed / count;
}

/* ---- The table ---- */

typedef struct Side {
    double (*time)(const char *source, int count); /* in seconds for one call */
    const char *source;
} Side;

typedef struct Row {
    const char *what;
    int count;
    Side minml, lua;
} Row;

#define MINML_LOOP(start, step, end)                                                               \
    {                                                                                              \
        time_minml_loop, "fun loop (0, sum) = " end " | loop (n, sum) = loop (n - 1, " step "); "  \
                         "fn calls => loop (calls, " start ")"                                     \
    }
#define LUA_LOOP(start, step, end)                                                                 \
    {                                                                                              \
        time_lua_loop, "local add, addVectors, nearby = add, addVectors, nearby "                  \
                       "local one = {x = 1.0, y = 1.0, z = 1.0} "                                  \
                       "return function (calls) local sum = " start                                \
                       " for n = 1, calls do sum = " step " end return " end " end"                \
    }

static const Row ROWS[] = {
    {"C calls `update (entity, dt)`",
     CALLS,
     {time_minml_updates, "fn (_ : entity, dt) => dt * 2.0"},
     {time_lua_updates, "return function (entity, dt) return dt * 2.0 end"}},
    {"a `minml_define` function of two ints", CALLS, MINML_LOOP("0", "add (sum, 1)", "sum"),
     LUA_LOOP("0", "add(sum, 1)", "sum")},
    {"the same, with a handle on each int", CALLS, MINML_LOOP("0", "addByHandles (sum, 1)", "sum"),
     LUA_LOOP("0", "add(sum, 1)", "sum")},
    {"the same on two records of three reals", CALLS,
     MINML_LOOP("{x = 0.0, y = 0.0, z = 0.0}", "addVectors (sum, {x = 1.0, y = 1.0, z = 1.0})",
                "round (#z (sum : vec))"),
     LUA_LOOP("{x = 0.0, y = 0.0, z = 0.0}", "addVectors(sum, one)", "sum.z")},
    {"returning 100 entities", QUERIES, MINML_LOOP("0", "sum + length (nearby ())", "sum"),
     LUA_LOOP("0", "sum + #nearby()", "sum")},
    {"the same, if Lua's host keeps a userdata for each", QUERIES,
     MINML_LOOP("0", "sum + length (nearby ())", "sum"),
     LUA_LOOP("0", "sum + #nearbyKept()", "sum")},
};

static void measure(const Side *side, int count, double *least) {
    double time = side->time(side->source, count);
    if (time < *least) *least = time;
}

int main(int count, char **arguments) {
    const size_t row_count = sizeof ROWS / sizeof *ROWS;
    if (count > 1) {
        size_t index = strtoul(arguments[1], NULL, 10) - 1;
        require(index < row_count, "there is no such row");
        for (int round = 0; round < ROUNDS; round++)
            measure(&ROWS[index].minml, ROWS[index].count, &(double){0});
        return 0;
    }
    printf("| Crossing | MinML | Lua 5.4 | Speed, Lua = 1 |\n| --- | --- | --- | --- |\n");
    for (const Row *row = ROWS; row < ROWS + row_count; row++) {
        double minml = 1, lua = 1;
        for (int round = 0; round < ROUNDS; round++) {
            measure(&row->minml, row->count, &minml);
            measure(&row->lua, row->count, &lua);
        }
        printf("| %s | %.1f ns | %.1f ns | %.2f |\n", row->what, minml * 1e9, lua * 1e9,
               lua / minml);
    }
    return 0;
}
