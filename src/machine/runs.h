/* Running ML for the host. A run's context is an object holding a cell: its Program, or else the
 * type of its result. So whichever run control reaches the end of, its value has the right type. */
#ifndef MINML_MACHINE_RUNS_H
#define MINML_MACHINE_RUNS_H

#include "machine/machine.h"

minml_status run_call(minml_machine *m, Value function, Value argument, Value context,
                      minml_value *result);

/* Turns the outcome of a run into what minml_run promises. */
minml_status run_conclude(minml_machine *m, Outcome outcome, minml_value *result);
/* What follows every run that ends with MINML_OK, which it returns. */
static inline minml_status run_succeeded(minml_machine *m) {
    m->error.passed_on = false;
    if (m->context.memory_reserve < LARGEST_RESERVE) machine_restore_reserve(m);
    return MINML_OK;
}
/* Records the error of an outcome that is not MINML_OK, and gives what minml_run promises. */
minml_status run_failed(minml_machine *m, Outcome outcome, minml_value *result);

#endif
