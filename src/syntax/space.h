/* What may stand between tokens, in ML and in the textbooks' languages. Texts end in a NUL. */
#ifndef MINML_SYNTAX_SPACE_H
#define MINML_SYNTAX_SPACE_H

#include <stdint.h>

/* The length in bytes of the white space character at `text`, or 0. */
uint32_t space_length(const char *text);

/* The text after the comment that opens at `text`, or NULL if it is still open at `end`. */
const char *skip_comment(const char *text, const char *end);

#endif
