#define _POSIX_C_SOURCE 200809L

#include "editor.h"

#ifdef MINML_WITH_LIBEDIT

#include "report.h"
#include <ctype.h>
#include <errno.h>
#include <histedit.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum { HISTORY_LENGTH = 1000, MOST_LISTED = 200, LIST_WIDTH = 80 };

struct Editor {
    EditLine *line;
    History *history;
    Text history_path; /* empty if the history is not saved */
    const char *prompt;
    minml_machine *m;
    const char *const *commands;
};

static Editor *editor_of(EditLine *line) {
    void *editor = NULL;
    el_get(line, EL_CLIENTDATA, &editor);
    return editor;
}

static const char *prompt_of(EditLine *line) { return editor_of(line)->prompt; }

/* ---- Completion ---- */

typedef struct Candidates {
    Text names; /* each ends in a NUL */
    size_t count, longest;
    size_t shared; /* the length of the prefix that they all have */
} Candidates;

static void add_candidate(Candidates *candidates, const char *name) {
    size_t length = strlen(name);
    if (candidates->count++ == 0) candidates->shared = length;
    if (length > candidates->longest) candidates->longest = length;
    text_add(&candidates->names, name, length + 1);
    while (strncmp(candidates->names.bytes, name, candidates->shared) != 0) candidates->shared--;
}

static void add_names(Candidates *candidates, minml_machine *m, const char *prefix) {
    minml_scope scope = minml_open_scope(m);
    minml_value names, item;
    size_t count = 0;
    const char *name;
    if (minml_complete(m, prefix, &names) == MINML_OK) minml_length(m, names, &count);
    for (size_t i = 0; i < count; i++)
        if (minml_item(m, names, i, &item) == MINML_OK &&
            minml_to_string(m, item, &name, NULL) == MINML_OK)
            add_candidate(candidates, name);
    minml_close_scope(m, scope);
}

static void list_candidates(const Candidates *candidates) {
    size_t width = candidates->longest + 2, columns = width < LIST_WIDTH ? LIST_WIDTH / width : 1;
    const char *name = candidates->names.bytes;
    for (size_t i = 0; i < candidates->count && i < MOST_LISTED; i++, name += strlen(name) + 1)
        printf("%s%-*s", i % columns == 0 ? "\n" : "", (int)width, name);
    if (candidates->count > MOST_LISTED) printf("\nand %zu more", candidates->count - MOST_LISTED);
    putchar('\n');
}

/* The name before the cursor; or, at the start of the line, the command. */
static Text word_at_cursor(EditLine *line) {
    const LineInfo *info = el_line(line);
    const char *start = info->cursor;
    while (start > info->buffer && (isalnum((unsigned char)start[-1]) || strchr("_'.", start[-1])))
        start--;
    if (start == info->buffer + 1 && start[-1] == ':') start--;
    Text word = {0};
    text_add(&word, start, (size_t)(info->cursor - start));
    return word;
}

/* Completes as far as the candidates agree, and lists them if that adds nothing. Where no word has
 * been started, it indents. */
static unsigned char complete(EditLine *line, wint_t key) {
    (void)key;
    const Editor *editor = editor_of(line);
    Text word = word_at_cursor(line);
    Candidates candidates = {0};
    if (word.length == 0) {
        add_candidate(&candidates, "  ");
    } else if (word.bytes[0] != ':') {
        add_names(&candidates, editor->m, word.bytes);
    } else {
        for (const char *const *command = editor->commands; *command; command++)
            if (strncmp(*command, word.bytes, word.length) == 0)
                add_candidate(&candidates, *command);
    }

    unsigned char action = candidates.count ? CC_REFRESH : CC_REFRESH_BEEP;
    if (candidates.shared > word.length) {
        candidates.names.bytes[candidates.shared] = '\0';
        el_insertstr(line, candidates.names.bytes + word.length);
    } else if (candidates.count > 1) {
        list_candidates(&candidates);
        action = CC_REDISPLAY;
    }
    text_free(&candidates.names);
    text_free(&word);
    return action;
}

/* ---- History ---- */

static void open_history(Editor *editor) {
    static const char name[] = "/.minml_history";
    const char *home = getenv("HOME");
    HistEvent event;
    history(editor->history, &event, H_SETSIZE, HISTORY_LENGTH);
    history(editor->history, &event, H_SETUNIQUE, 1);
    el_set(editor->line, EL_HIST, history, editor->history);
    if (!home || !*home) return;
    text_add(&editor->history_path, home, strlen(home));
    text_add(&editor->history_path, name, sizeof name - 1);
    history(editor->history, &event, H_LOAD, editor->history_path.bytes);
}

static void remember(Editor *editor, const char *line) {
    if (line[strspn(line, " \t\n")] == '\0') return;
    HistEvent event;
    history(editor->history, &event, H_ENTER, line);
    if (editor->history_path.length)
        history(editor->history, &event, H_SAVE, editor->history_path.bytes);
}

/* ---- Lines ---- */

Editor *editor_open(minml_machine *m, const char *const *commands) {
    /* libedit drops every byte that the locale cannot decode, and sources are UTF-8. */
    if (!setlocale(LC_CTYPE, "") || MB_CUR_MAX == 1) setlocale(LC_CTYPE, "C.UTF-8");
    Editor *editor = allocate(NULL, sizeof *editor);
    *editor = (Editor){el_init("minml", stdin, stdout, stderr), history_init(), .m = m,
                       .commands = commands};
    if (!editor->line || !editor->history) {
        editor_close(editor);
        return NULL;
    }
    el_set(editor->line, EL_CLIENTDATA, editor);
    el_set(editor->line, EL_PROMPT, prompt_of);
    el_set(editor->line, EL_EDITOR, "emacs");
    el_set(editor->line, EL_SIGNAL, 1);
    /* el_set would leak its wide copies of these two texts. */
    el_wset(editor->line, EL_ADDFN, L"complete", L"Complete a name", complete);
    el_set(editor->line, EL_BIND, "^I", "complete", NULL);
    el_set(editor->line, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(editor->line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    open_history(editor);
    el_source(editor->line, NULL);
    return editor;
}

void editor_close(Editor *editor) {
    if (editor->line) el_end(editor->line);
    if (editor->history) history_end(editor->history);
    text_free(&editor->history_path);
    free(editor);
}

LineResult editor_read(Editor *editor, const char *prompt, Text *text) {
    int count;
    editor->prompt = prompt;
    /* el_gets would show the prompt first, and a Ctrl-D typed in between would be lost. */
    el_set(editor->line, EL_PREP_TERM, 1);
    const char *line = el_gets(editor->line, &count);
    if (!line) return count < 0 && errno == EINTR ? LINE_CANCELLED : LINE_ENDED;
    remember(editor, line);
    text_add(text, line, strlen(line));
    return LINE_READ;
}

#else

Editor *editor_open(minml_machine *m, const char *const *commands) {
    (void)m, (void)commands;
    return NULL;
}

void editor_close(Editor *editor) { (void)editor; }

LineResult editor_read(Editor *editor, const char *prompt, Text *text) {
    (void)editor, (void)prompt, (void)text;
    return LINE_ENDED;
}

#endif
