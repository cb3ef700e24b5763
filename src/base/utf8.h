/* Reading and writing one character of UTF-8. */
#ifndef MINML_BASE_UTF8_H
#define MINML_BASE_UTF8_H

#include <stddef.h>
#include <stdint.h>

typedef struct Character {
    uint32_t code;
    uint32_t length; /* in bytes; 0 if they are not valid UTF-8 */
} Character;

/* `text` ends in a NUL, which is what keeps a truncated sequence from being read past. */
Character utf8_read(const char *text);
/* Writes at most four bytes, and returns how many. */
size_t utf8_write(uint32_t code, char *bytes);

#endif
