/* The command line, as data. */
#ifndef MINML_CLI_OPTIONS_H
#define MINML_CLI_OPTIONS_H

#include "trace.h"

typedef enum Command {
    COMMAND_RUN,
    COMMAND_CHECK,
    COMMAND_TRACE,
    COMMAND_DISASM,
    COMMAND_HELP,
    COMMAND_VERSION
} Command;

typedef struct Input {
    const char *path; /* "-" is standard input; NULL for -e */
    const char *text; /* of -e */
} Input;

typedef struct Options {
    Command command;
    Input *inputs; /* the caller frees it */
    size_t input_count;
    const char **paths; /* each is NAME=DIR; the caller frees this too */
    size_t path_count;
    const char *const *arguments; /* for the script */
    size_t argument_count;

    int64_t fuel;               /* -1 for no limit */
    int64_t memory, time_slice; /* 0 for the default */
    minml_dialect dialect;
    bool sandbox, unoptimised, types, no_warnings;
    TraceOptions trace;
} Options;

/* If the command line is wrong, says why on standard error and returns false. */
bool options_read(Options *options, int count, const char *const *words);
void options_print_help(void);

#endif
