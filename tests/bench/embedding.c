/* What embedding costs, beside Lua 5.4 in the same process. Each figure is the least of several
 * rounds of processor time, taken in turn so that both see the same conditions.
 *
 * usage: embedding [PATH OF THE minml COMMAND] */
#define _POSIX_C_SOURCE 200809L
#include <fcntl.h>
#include <lauxlib.h>
#include <lualib.h>
#include <minml.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>

enum { ROUNDS = 9, OPENINGS = 1000, CALLS = 2000000, SHORT_PROGRAM = 1000, STARTS = 41 };

static double seconds_on(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double now(void) { return seconds_on(CLOCK_PROCESS_CPUTIME_ID); }
static double least(double first, double second) { return first < second ? first : second; }

static void require(bool condition, const char *complaint) {
    if (condition) return;
    fprintf(stderr, "embedding: %s\n", complaint);
    exit(1);
}

static void succeed(minml_machine *m, minml_status status) {
    require(status == MINML_OK, minml_error_message(m));
}

static int64_t evaluate_int(minml_machine *m, const char *source) {
    minml_value value;
    int64_t number;
    succeed(m, minml_eval(m, source, &value));
    succeed(m, minml_to_int(m, value, &number));
    return number;
}

static lua_State *lua_after(const char *source) {
    lua_State *lua = luaL_newstate();
    luaL_openlibs(lua);
    require(luaL_dostring(lua, source) == LUA_OK, "Lua failed");
    return lua;
}

/* ---- Each of these returns the seconds for one operation. ---- */

static double open_minml(void) {
    double start = now();
    for (int i = 0; i < OPENINGS; i++) {
        minml_machine *m = minml_open();
        require(evaluate_int(m, "1 + 1") == 2, "a wrong sum");
        minml_close(m);
    }
    return (now() - start) / OPENINGS;
}

static double open_lua(void) {
    double start = now();
    for (int i = 0; i < OPENINGS; i++) {
        lua_State *lua = lua_after("return 1 + 1");
        require(lua_tointeger(lua, -1) == 2, "a wrong sum");
        lua_close(lua);
    }
    return (now() - start) / OPENINGS;
}

static int64_t add(int64_t first, int64_t second) { return first + second; }

static int add_for_lua(lua_State *lua) {
    lua_pushinteger(lua, add(luaL_checkinteger(lua, 1), luaL_checkinteger(lua, 2)));
    return 1;
}

static double minml_to_c(void) {
    minml_machine *m = minml_open();
    succeed(m, minml_bind(m, "add", "int * int -> int", (minml_cfunc)add));
    succeed(m, minml_define_value(m, "calls", minml_make_int(m, CALLS)));
    double start = now();
    int64_t sum = evaluate_int(
        m, "fun loop (0, sum) = sum | loop (n, sum) = loop (n - 1, add (sum, 1)); loop (calls, 0)");
    double elapsed = now() - start;
    require(sum == CALLS, "a wrong sum");
    minml_close(m);
    return elapsed / CALLS;
}

static double lua_to_c(void) {
    lua_State *lua = lua_after("return function (add, calls) local sum = 0 "
                               "for n = 1, calls do sum = add(sum, 1) end return sum end");
    lua_pushcfunction(lua, add_for_lua);
    lua_pushinteger(lua, CALLS);
    double start = now();
    lua_call(lua, 2, 1);
    double elapsed = now() - start;
    require(lua_tointeger(lua, -1) == CALLS, "a wrong sum");
    lua_close(lua);
    return elapsed / CALLS;
}

static double c_to_minml(void) {
    minml_machine *m = minml_open();
    minml_value function;
    minml_cfunc pointer;
    succeed(m, minml_eval(m, "fn (a, b) => a + b", &function));
    succeed(m, minml_export(m, function, "int * int -> int", &pointer));
    int64_t sum = 0;
    double start = now();
    for (int i = 0; i < CALLS; i++) sum = ((int64_t(*)(int64_t, int64_t))pointer)(sum, 1);
    double elapsed = now() - start;
    require(sum == CALLS, "a wrong sum");
    minml_close(m);
    return elapsed / CALLS;
}

static double c_to_lua(void) {
    lua_State *lua = lua_after("return function (a, b) return a + b end");
    lua_Integer sum = 0;
    double start = now();
    for (int i = 0; i < CALLS; i++) {
        lua_pushvalue(lua, -1);
        lua_pushinteger(lua, sum);
        lua_pushinteger(lua, 1);
        lua_pcall(lua, 2, 1, 0);
        sum = lua_tointeger(lua, -1);
        lua_pop(lua, 1);
    }
    double elapsed = now() - start;
    require(sum == CALLS, "a wrong sum");
    lua_close(lua);
    return elapsed / CALLS;
}

static void compare(const char *what, double (*ours)(void), double (*theirs)(void), double scale,
                    const char *unit) {
    double minml = ours();
    double lua = theirs();
    for (int round = 1; round < ROUNDS; round++) {
        minml = least(minml, ours());
        lua = least(lua, theirs());
    }
    printf("| %s | %.1f %s | %.1f %s | %.2f |\n", what, minml * scale, unit, lua * scale, unit,
           lua / minml);
}

/* ---- Memory, the compiler and the command ---- */

static void report_memory(void) {
    minml_machine *m = minml_open();
    evaluate_int(m, "1 + 1");
    lua_State *lua = lua_after("return 1 + 1");
    printf("| held after that | %lld KiB | %d KiB | |\n",
           (long long)minml_get_option(m, MINML_MEMORY_USED) / 1024, lua_gc(lua, LUA_GCCOUNT));
    lua_close(lua);
    minml_close(m);
}

/* Ten lines, in which each @ becomes the number of the copy. */
static const char passage[] = "datatype shape@ = Dot@ | Box@ of int * int | Group@ of shape@ list\n"
                              "fun area@ Dot@ = 0\n"
                              "  | area@ (Box@ (width, height)) = width * height\n"
                              "  | area@ (Group@ shapes) = foldl op+ 0 (map area@ shapes)\n"
                              "fun describe@ {name, shape} =\n"
                              "  let val size = area@ shape\n"
                              "  in if size > @ then name ^ \" is large\"\n"
                              "     else name ^ \" has \" ^ Int.toString size\n"
                              "  end\n"
                              "val text@ = describe@ {name = \"box\", shape = Box@ (@, 2)}\n";

static double compile_lines(int lines) {
    char *source;
    size_t length;
    FILE *stream = open_memstream(&source, &length);
    require(stream, "out of memory");
    for (int copy = 0; copy < lines / 10; copy++)
        for (const char *next = passage; *next; next++)
            *next == '@' ? fprintf(stream, "%d", copy) : fputc(*next, stream);
    fclose(stream);
    double best = 1e9;
    for (int round = 0; round < ROUNDS; round++) {
        minml_machine *m = minml_open();
        minml_program *program;
        succeed(m, minml_eval(m, "(foldl op+ 0 (map size [Int.toString 1 ^ \"\"]))", NULL));
        double start = now();
        succeed(m, minml_parse(m, "generated.mml", source, length, &program));
        succeed(m, minml_typecheck(m, program));
        best = least(best, now() - start);
        minml_close(m);
    }
    free(source);
    return best;
}

static void report_compiler(void) {
    double shorter = compile_lines(SHORT_PROGRAM);
    double longer = compile_lines(10 * SHORT_PROGRAM);
    printf("| parse, check and compile %d lines | %.0f lines/s | | |\n", 10 * SHORT_PROGRAM,
           10 * SHORT_PROGRAM / longer);
    printf("| the time for that, over the time for %d | %.1f | | |\n", SHORT_PROGRAM,
           longer / shorter);
}

/* By the wall clock. */
static double run_command(char *command, char *source) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 1, "/dev/null", O_WRONLY, 0);
    double best = 1e9;
    for (int i = 0; i < STARTS; i++) {
        double start = seconds_on(CLOCK_MONOTONIC);
        pid_t child;
        int status;
        require(posix_spawn(&child, command, &actions, NULL,
                            (char *[]){command, "-e", source, NULL}, (char *[]){NULL}) == 0 &&
                    waitpid(child, &status, 0) == child && status == 0,
                "the command failed");
        best = least(best, seconds_on(CLOCK_MONOTONIC) - start);
    }
    posix_spawn_file_actions_destroy(&actions);
    return best;
}

static void report_command(char *command) {
    double empty = run_command(command, "");
    double small = run_command(
        command, "print (String.concatWith \" \" (List.map Int.toString (List.rev [1, 2, 3])))");
    printf("| the command on `List`, `String`, `Int` and `print`, less an empty script | %.2f ms "
           "| | |\n",
           (small - empty) * 1e3);
}

int main(int count, char **arguments) {
    printf("| Measure | MinML | Lua 5.4 | Speed, Lua = 1 |\n| --- | --- | --- | --- |\n");
    compare("open, evaluate `1 + 1`, close", open_minml, open_lua, 1e6, "µs");
    report_memory();
    compare("script to C, two ints", minml_to_c, lua_to_c, 1e9, "ns");
    compare("C to script, two ints", c_to_minml, c_to_lua, 1e9, "ns");
    report_compiler();
    if (count > 1) report_command(arguments[1]);
    return 0;
}
