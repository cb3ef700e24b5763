/* The reader and machine of EOPL's languages. */
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Sandbox sandbox;
    minml_machine *m = open_sandbox(&sandbox);
    minml_stepper *stepper;
    if (!explained(m,
                   minml_stepper_open_eopl(m, "input", (const char *)data, size, 0, 3, &stepper)))
        step_and_trace(m, stepper, size);
    close_sandbox(&sandbox);
    return 0;
}
