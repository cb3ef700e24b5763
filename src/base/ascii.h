/* Classes of ASCII characters. Those of <ctype.h> follow the locale. */
#ifndef MINML_BASE_ASCII_H
#define MINML_BASE_ASCII_H

#include <stdbool.h>

static inline bool is_letter(char character) { return (unsigned)((character | 0x20) - 'a') < 26; }
static inline bool is_digit(char character) { return character >= '0' && character <= '9'; }

#endif
