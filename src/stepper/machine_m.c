/* The M machine. A state is a closed expression, and every step searches it from the top. */
#include "stepper/rules.h"

/* try(fall fail; x.e1; e2), once opened, leads to e2. */
static bool opened_and_failed(const Stepper *stepper, const Term *term) {
    if (term->kind != TERM_TRY_FALL || term->parts[0]->kind != TERM_OPENED) return false;
    const Term *inner = term->parts[0]->parts[0];
    return is_raising(inner) && stepper_is_failure(stepper, inner->parts[0]);
}

/* The search rules: go to the leftmost operand that is not a value, until there is none or it is
 * an exception. The way taken is left on the heap's stack of visits. */
static Outcome search(Stepper *stepper, Term *term) {
    TermHeap *heap = &stepper->heap;
    while (!opened_and_failed(stepper, term)) {
        uint32_t count = operand_count(stepper, term), next = 0;
        while (next < count && is_value(term->parts[next])) next++;
        if (next == count) return execute_term(stepper, term, NULL);
        Term *operand = term->parts[next];
        if (is_raising(operand)) {
            outcome_raised(stepper, "raise", operand, operand->parts[0]);
            return unwind_term(stepper, term, NULL, operand->parts[0]);
        }
        PUSH(&heap->lasting, heap->visits, (Visit){term, NULL, next});
        term = operand;
    }
    return (Outcome){"failure", MODE_EVALUATE, term->parts[2], NULL};
}

Term *m_transition(Stepper *stepper, Term *term, const char **rule) {
    TermHeap *heap = &stepper->heap;
    uint32_t base = heap->visits.count;
    Outcome outcome = search(stepper, term);
    term = outcome_term(stepper, outcome);
    while (heap->visits.count > base) {
        const Visit *context = &heap->visits.items[--heap->visits.count];
        term = term_with(heap, context->term, context->next, term);
    }
    *rule = outcome.rule;
    return term;
}

const char *step_m(Stepper *stepper) {
    const char *rule;
    stepper->state.focus = m_transition(stepper, stepper->state.focus, &rule);
    return rule;
}
