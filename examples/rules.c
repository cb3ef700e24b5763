/* Applies a script's rules to each customer named on standard input. The script queries SQLite
 * through minml_bind, and is reloaded when it changes. A version that does not check changes
 * nothing, so the last good rules stay in force.
 *
 *     make examples && build/examples/rules examples/rules.mml */
#include <minml.h>
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>

enum { SOURCE_SIZE = 1 << 16, FUEL = 1000000 };

static const char ORDERS[] =
    "CREATE TABLE orders (customer TEXT, amount INTEGER);"
    "INSERT INTO orders VALUES ('north', 70), ('north', 50), ('south', 20);"
    "PRAGMA query_only = ON";

/* Only these two need glue: one has a result parameter, and one must copy a string that is lent. */
static sqlite3_stmt *prepare(sqlite3 *database, const char *sql) {
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(database, sql, -1, &statement, NULL);
    return statement;
}

static int bind_text(sqlite3_stmt *statement, int index, const char *text) {
    return sqlite3_bind_text(statement, index, text, -1, SQLITE_TRANSIENT);
}

static void finalize(void *data, void *statement) {
    (void)data;
    sqlite3_finalize(statement);
}

/* Returns whether any of it failed. */
static bool bind_sqlite(minml_machine *m, sqlite3 *database) {
    return minml_define_type(m, "Sql.statement", finalize, NULL) ||
           minml_define_value(m, "Sql.row", minml_make_int(m, SQLITE_ROW)) ||
           minml_bind_with(m, "Sql.prepare", "string -> Sql.statement option", (minml_cfunc)prepare,
                           database, NULL) ||
           minml_bind_with(m, "Sql.error", "unit -> string", (minml_cfunc)sqlite3_errmsg, database,
                           NULL) ||
           minml_bind(m, "Sql.bindText", "Sql.statement * C.int * string -> C.int",
                      (minml_cfunc)bind_text) ||
           minml_bind(m, "Sql.step", "Sql.statement -> C.int", (minml_cfunc)sqlite3_step) ||
           minml_bind(m, "Sql.columnInt", "Sql.statement * C.int -> int",
                      (minml_cfunc)sqlite3_column_int64);
}

static void reload_if_changed(minml_machine *m, const char *path) {
    static char loaded[SOURCE_SIZE], source[SOURCE_SIZE];
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        return;
    }
    size_t length = fread(source, 1, sizeof source - 1, file);
    bool is_whole = feof(file);
    fclose(file);
    source[length] = '\0';
    if (!is_whole) fprintf(stderr, "%s is unreadable or too long\n", path);
    if (!is_whole || strcmp(source, loaded) == 0) return;
    memcpy(loaded, source, length + 1);

    minml_program *program;
    if (minml_parse(m, path, source, length, &program) || minml_run(m, program, NULL))
        fputs(minml_error_message(m), stderr);
    minml_program_free(m, program);
}

static void apply_rules(minml_machine *m, const char *customer) {
    minml_scope scope = minml_open_scope(m);
    minml_value decide, decision;
    const char *text;
    if (minml_lookup(m, "decide", &decide) ||
        minml_call(m, decide, minml_make_string(m, customer, strlen(customer)), &decision) ||
        minml_to_string(m, decision, &text, NULL))
        fputs(minml_error_message(m), stderr);
    else
        printf("%s: %s\n", customer, text);
    fflush(stdout);
    minml_close_scope(m, scope);
}

int main(int argc, char **argv) {
    if (argc != 2) return fputs("usage: rules SCRIPT\n", stderr), 2;
    minml_machine *m = minml_open();
    sqlite3 *database = NULL;
    char line[256];
    bool failed = !m || sqlite3_open(":memory:", &database) ||
                  sqlite3_exec(database, ORDERS, NULL, NULL, NULL) || bind_sqlite(m, database);
    if (failed) fputs("cannot set up the database\n", stderr);
    while (!failed && fgets(line, sizeof line, stdin)) {
        line[strcspn(line, "\r\n")] = '\0';
        minml_set_option(m, MINML_FUEL, FUEL);
        reload_if_changed(m, argv[1]);
        apply_rules(m, line);
    }
    minml_close(m); /* first, as it finalizes the statements */
    sqlite3_close(database);
    return failed;
}
