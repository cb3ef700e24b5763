/* A text adventure whose undo and save points are continuations held in C.
 *
 * The script pauses each time it asks for a command. A pause can be resumed any number of times,
 * so to go back is just to resume an earlier one.
 *
 *     make examples && cd examples && ../build/examples/adventure */
#include <minml.h>
#include <stdio.h>
#include <string.h>

enum { UNDO_LEVELS = 100 };

typedef struct {
    minml_value turns[UNDO_LEVELS]; /* the last of them is waiting for a command */
    size_t count;
    minml_value saved;
} History;

static minml_status command(minml_machine *m, void *data, minml_value unit, minml_value *result) {
    (void)m, (void)data, (void)unit, (void)result;
    return MINML_SUSPENDED;
}

static void push(minml_machine *m, History *history, minml_value turn) {
    if (history->count == UNDO_LEVELS) {
        minml_release(m, history->turns[0]);
        memmove(history->turns, history->turns + 1, --history->count * sizeof turn);
    }
    history->turns[history->count++] = turn;
}

/* Returns MINML_SUSPENDED while the game goes on. */
static minml_status obey(minml_machine *m, History *history, const char *line) {
    minml_value now = history->turns[history->count - 1];
    if (strcmp(line, "undo") == 0) {
        puts(history->count > 1 ? "Undone." : "There is nothing to undo.");
        if (history->count > 1) minml_release(m, history->turns[--history->count]);
    } else if (strcmp(line, "save") == 0) {
        puts("Saved.");
        minml_release(m, history->saved);
        history->saved = minml_keep(m, now);
    } else if (strcmp(line, "restore") == 0) {
        puts(history->saved ? "Restored." : "There is nothing to restore.");
        if (history->saved) push(m, history, minml_keep(m, history->saved));
    } else {
        minml_value text = minml_make_string(m, line, strlen(line)), next;
        minml_status status = minml_resume(m, now, text, &next);
        minml_release(m, text);
        if (status != MINML_SUSPENDED) return status;
        push(m, history, next);
    }
    return MINML_SUSPENDED;
}

int main(void) {
    minml_machine *m = minml_open();
    History history = {.count = 1};
    char line[256];
    if (!m) return 1;
    minml_set_option(m, MINML_ALLOW, MINML_ALLOW_FILES); /* for `use` */
    minml_define(m, "command", "unit -> string", command, NULL, NULL);

    minml_status status = minml_eval(m, "use \"adventure.mml\";", &history.turns[0]);
    while (status == MINML_SUSPENDED && fgets(line, sizeof line, stdin)) {
        line[strcspn(line, "\r\n")] = '\0';
        status = obey(m, &history, line);
    }
    bool failed = status != MINML_OK && status != MINML_SUSPENDED;
    if (failed) fputs(minml_error_message(m), stderr);
    minml_close(m);
    return failed;
}
