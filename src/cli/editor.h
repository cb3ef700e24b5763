/* Line editing, history and completion, through libedit. */
#ifndef MINML_CLI_EDITOR_H
#define MINML_CLI_EDITOR_H

#include "text.h"
#include <minml.h>

typedef struct Editor Editor;

typedef enum LineResult { LINE_READ, LINE_CANCELLED, LINE_ENDED } LineResult;

/* For a terminal. NULL if the command was built without libedit, and then no other function here
 * may be called. Tab completes the names that `m` knows, and the `commands`, which end in NULL. */
Editor *editor_open(minml_machine *m, const char *const *commands);
void editor_close(Editor *editor);

/* Adds a line, with its end, to `text`. */
LineResult editor_read(Editor *editor, const char *prompt, Text *text);

#endif
