#include "report.h"
#include <stdlib.h>
#include <string.h>

static bool hides_warnings;

/* Standard output is flushed before each message, so that the two keep their order in one file. */
static void say(const char *text) {
    output_flush(stdout);
    if (text) output_format(stderr, "%s", text);
}

static void complain(const char *format, va_list arguments) {
    say("minml: ");
    output_format_list(stderr, format, arguments);
    say("\n");
}

bool report_problem(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    return false;
}

bool report_usage(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    say("Try 'minml --help'.\n");
    return false;
}

void report_hide_warnings(void) { hides_warnings = true; }

static bool is_hidden(minml_machine *m, size_t index) {
    return hides_warnings &&
           minml_diagnostic_number(m, index, MINML_NUMBER_SEVERITY) == MINML_SEVERITY_WARNING;
}

void report_warnings(minml_machine *m) {
    for (size_t i = 0; i < minml_diagnostic_count(m); i++)
        if (!is_hidden(m, i)) say(minml_diagnostic_text(m, i, MINML_TEXT_REPORT));
}

/* The message for a program that failed to check has its warnings among its errors. */
static bool message_has_hidden_warning(minml_machine *m) {
    for (size_t i = 0; i < minml_diagnostic_count(m); i++) {
        const char *text = is_hidden(m, i) ? minml_diagnostic_text(m, i, MINML_TEXT_REPORT) : NULL;
        if (text) return strstr(minml_error_message(m), text) != NULL;
    }
    return false;
}

/* A parent process sees only the low byte, which must not turn a failure into a success. */
static int status_of_exit(int code) {
    return code != 0 && (unsigned char)code == 0 ? STATUS_EXCEPTION : code;
}

int report_status(minml_machine *m, minml_status status) {
    if (status == MINML_OK) return STATUS_FINISHED;
    if (status == MINML_EXITED) return status_of_exit(minml_exit_code(m));
    if (message_has_hidden_warning(m))
        report_warnings(m); /* all that it will print are the errors */
    else
        say(minml_error_message(m));
    switch (status) {
    case MINML_SYNTAX_ERROR:
    case MINML_TYPE_ERROR: return STATUS_STATIC_ERROR;
    case MINML_OUT_OF_FUEL:
    case MINML_OUT_OF_MEMORY:
    case MINML_TOO_DEEP: return STATUS_LIMIT;
    case MINML_MISUSE: return STATUS_USAGE;
    default: return STATUS_EXCEPTION;
    }
}

void *allocate(void *block, size_t size) {
    void *resized = realloc(block, size);
    if (resized) return resized;
    report_problem("out of memory");
    exit(STATUS_LIMIT);
}
