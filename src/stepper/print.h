/* Terms and states in the texts' notation. Each function replaces the stepper's text, and returns
 * it. A width of 0 means no limit; otherwise the deepest subterms are elided until the text fits.
 */
#ifndef MINML_STEPPER_PRINT_H
#define MINML_STEPPER_PRINT_H

#include "stepper/stepper.h"

enum { BRIEF_WIDTH = 72 };

typedef enum Part {
    PART_STATE,  /* the present one; these two take no term */
    PART_EFFECT, /* of the last step; or nothing */
    PART_TERM,
    PART_VALUE, /* as a result: as `show` writes it */
    PART_STACK,
    PART_FRAME, /* or one handler */
    PART_ENVIRONMENT
} Part;

const char *print_part(Stepper *stepper, Part part, Term *term, size_t width, bool ascii);

static inline const char *print_result(Stepper *stepper, Term *value, size_t width) {
    return print_part(stepper, PART_VALUE, value, width, false);
}
static inline const char *print_briefly(Stepper *stepper, Term *term) {
    return print_part(stepper, PART_TERM, term, BRIEF_WIDTH, false);
}

/* A sign of the notation, and how it is spelt where only ASCII will do. */
typedef struct Sign {
    const char *text, *ascii, *latex;
} Sign;

/* The sign that `text` starts with; or NULL. */
const Sign *sign_at(const char *text);

#endif
