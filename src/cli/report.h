/* What the command says on standard error, and the status with which it exits. */
#ifndef MINML_CLI_REPORT_H
#define MINML_CLI_REPORT_H

#include "output.h"

typedef enum ExitStatus {
    STATUS_FINISHED,
    STATUS_EXCEPTION,
    STATUS_USAGE,
    STATUS_STATIC_ERROR,
    STATUS_LIMIT
} ExitStatus;

/* Both return false, for the caller to pass on. The second also points to --help. */
bool report_problem(const char *format, ...) TAKES_FORMAT(1, 2);
bool report_usage(const char *format, ...) TAKES_FORMAT(1, 2);

/* From now on, none is printed: neither alone, nor among errors. */
void report_hide_warnings(void);
/* Prints those of the program that was last checked. */
void report_warnings(minml_machine *m);
/* Prints the machine's message if `status` is a failure, and returns the exit status for it. */
int report_status(minml_machine *m, minml_status status);

/* Like realloc, but exits if memory has run out. */
void *allocate(void *block, size_t size);

#endif
