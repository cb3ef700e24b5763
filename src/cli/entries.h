/* The REPL's past entries. A textbook machine takes no value from outside its program, so to trace
 * an expression, the entries that declared its names are put before it. */
#ifndef MINML_CLI_ENTRIES_H
#define MINML_CLI_ENTRIES_H

#include "trace.h"

typedef struct Entry Entry;

/* All zeros is empty. */
typedef struct Entries {
    Entry *items; /* oldest first */
    size_t count, capacity;
} Entries;

/* For a program that has run, and so has made its bindings visible. */
void entries_add(Entries *entries, minml_machine *m, minml_program *program, Source source);
void entries_free(Entries *entries);

/* Like trace_program. */
minml_status entries_trace(Entries *entries, minml_machine *m, const TraceOptions *options,
                           Source source);

#endif
