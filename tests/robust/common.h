/* What the tests in this folder share. */
#ifndef TESTS_ROBUST_COMMON_H
#define TESTS_ROBUST_COMMON_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <minml.h>
#include <stdio.h>
#include <string.h>

#include "../needs.h"

#ifndef COUNT_OF
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#endif

/* Writes the text, with the number for each @ and the one before it for each `. */
static inline void expand(FILE *file, const char *text, int number) {
    for (; *text; text++) {
        if (*text == '@' || *text == '`')
            fprintf(file, "%d", number - (*text == '`'));
        else
            fputc(*text, file);
    }
}

/* Whether `source` gives a value that ML writes as `shown`. Unlike an assertion, it is safe on any
 * thread and in a child process. */
static inline bool gives(minml_machine *m, const char *source, const char *shown) {
    minml_value value;
    const char *text = minml_eval(m, source, &value) == MINML_OK ? minml_show(m, value) : NULL;
    bool is_right = text && strcmp(text, shown) == 0;
    if (!is_right) print_error("%s\ngave %s\n", source, text ? text : minml_error_message(m));
    minml_release(m, value);
    return is_right;
}

#endif
