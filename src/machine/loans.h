/* Memory that the machine lends to C code for a while. */
#ifndef MINML_MACHINE_LOANS_H
#define MINML_MACHINE_LOANS_H

#include "machine/machine.h"

/* A copy of a text, or of a real array's items. */
struct Loan {
    Loan *next;
    size_t size;
    double items[];
};

/* NULL, with the failure set, if memory runs out. */
void *loan_new(minml_machine *m, Loan **loans, size_t size);
/* Frees those that are newer than `kept`. */
void loans_free_since(Context *context, Loan **loans, const Loan *kept);
static inline void loans_free(Context *context, Loan **loans) {
    if (*loans) loans_free_since(context, loans, NULL);
}

#endif
