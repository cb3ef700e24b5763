/* `minml trace`, the REPL's :trace, and running the textbooks' own languages. */
#ifndef MINML_CLI_TRACE_H
#define MINML_CLI_TRACE_H

#include "text.h"

/* All zeros is the default. */
typedef struct TraceOptions {
    minml_model model;
    minml_trace_format format;
    bool summary;
    int flags;          /* a sum of minml_stepper_flag */
    size_t width;       /* 0 for the terminal's */
    int64_t time_slice; /* of EOPL's scheduler; 0 for the book's */
    bool untraced;      /* only run the program and print its value */
} TraceOptions;

/* Whether `name` is --summary, --check or --by-value; if so, sets it. */
bool trace_flag(TraceOptions *options, const char *name);
/* Whether `name` is --machine, --format or --width. */
bool trace_takes_value(const char *name);
/* Sets one of those. Returns NULL; or, if the value is wrong, what it should have been. */
const char *trace_set(TraceOptions *options, const char *name, const char *value);

/* Whether the name ends in .pcf or .eopl. */
bool trace_is_textbook_file(const char *name);
/* NULL; or why these options cannot be used with a file of this name. */
const char *trace_conflict(const TraceOptions *options, const char *name);

/* These write to standard output, and leave a failure's message in the machine. The program has
 * been parsed but not checked. */
minml_status trace_program(minml_machine *m, const TraceOptions *options, minml_program *program);
minml_status trace_textbook_file(minml_machine *m, const TraceOptions *options, Source source);
/* Reads and types such a file, and runs none of it. */
minml_status trace_check_textbook_file(minml_machine *m, Source source);

#endif
