/* Loads each mod named on the command line into a namespace of its own, and lets them play. A mod
 * must match a signature, and can spoil neither the game's names nor another mod's. All that they
 * have in common is the libraries in mods/shared.
 *
 *     make examples && cd examples && ../build/examples/mods mods/vandal.mml mods/knight.mml */
#include <minml.h>
#include <stdio.h>
#include <string.h>

enum { SOURCE_SIZE = 1 << 16, MOST_MODS = 16, TURNS = 3, FUEL = 100000 };

static const char GAME[] = "structure Game = struct\n"
                           "  datatype move = Attack of int | Rest\n"
                           "  fun monsterHp turn = 30 - 10 * turn\n"
                           "end\n"
                           "signature MOD = sig val play : int -> Game.move end";

static char source[SOURCE_SIZE];

/* Returns the length of the file, which is then in `source`; or -1. */
static long read_source(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) return -1;
    size_t length = fread(source, 1, sizeof source, file);
    bool is_whole = feof(file);
    fclose(file);
    return is_whole ? (long)length : -1;
}

/* The machine may read no files itself. Paths come here with no `..` but at their start. */
static minml_status load(minml_machine *m, void *data, const char *path) {
    (void)data;
    if (strncmp(path, "mods/", strlen("mods/")) != 0) return minml_fail(m, "it is not in mods/");
    long length = read_source(path);
    if (length < 0) return minml_fail(m, "it cannot be read");
    return minml_supply_source(m, source, (size_t)length);
}

/* Returns the mod's `play`; or 0, having said why not. */
static minml_value load_mod(minml_machine *m, minml_namespace game, const char *path) {
    long length = read_source(path);
    if (length < 0) {
        fprintf(stderr, "%s cannot be read\n", path);
        return 0;
    }
    minml_namespace own = minml_make_namespace(m, game);
    minml_program *program = NULL;
    minml_value play = 0;
    minml_set_option(m, MINML_FUEL, FUEL);
    if (minml_set_namespace(m, own) || minml_parse(m, path, source, (size_t)length, &program) ||
        minml_expect_module(m, program, "Mod", "MOD") || minml_run(m, program, NULL) ||
        minml_lookup(m, "Mod.play", &play))
        fputs(minml_error_message(m), stderr);
    minml_program_free(m, program);
    minml_set_namespace(m, game);
    minml_release(m, own);
    return play;
}

static void play_turn(minml_machine *m, const char *name, minml_value play, int turn) {
    minml_scope scope = minml_open_scope(m);
    minml_value move;
    minml_set_option(m, MINML_FUEL, FUEL);
    minml_status status = minml_call(m, play, minml_make_int(m, turn), &move);
    const char *shown = status == MINML_OK ? minml_show(m, move) : NULL;
    printf("%d %s: %s\n", turn, name, shown ? shown : minml_status_name(minml_error_status(m)));
    minml_close_scope(m, scope);
}

int main(int argc, char **argv) {
    minml_machine *m = argc <= MOST_MODS ? minml_open() : NULL;
    if (!m) return 2;
    if (minml_eval(m, GAME, NULL) || minml_set_loader(m, load, NULL, NULL) ||
        minml_share_libraries(m, "mods/shared")) {
        fputs(minml_error_message(m), stderr);
        minml_close(m);
        return 1;
    }
    minml_namespace game = minml_get_namespace(m);
    minml_value mods[MOST_MODS] = {0};
    for (int i = 1; i < argc; i++) mods[i] = load_mod(m, game, argv[i]);
    for (int turn = 0; turn < TURNS; turn++)
        for (int i = 1; i < argc; i++)
            if (mods[i]) play_turn(m, argv[i], mods[i], turn);
    minml_close(m);
    return 0;
}
