#include "machine/loans.h"

void *loan_new(minml_machine *m, Loan **loans, size_t size) {
    Loan *loan = memory_allocate(&m->context, sizeof *loan + size);
    if (!loan) {
        vm_stop(&m->vm, MINML_OUT_OF_MEMORY);
        return NULL;
    }
    loan->next = *loans;
    loan->size = size;
    *loans = loan;
    return loan->items;
}

void loans_free_since(Context *context, Loan **loans, const Loan *kept) {
    while (*loans != kept) {
        Loan *loan = *loans;
        *loans = loan->next;
        memory_free(context, loan, sizeof *loan + loan->size);
    }
}
