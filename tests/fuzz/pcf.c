/* The reader, type checker and machine of PCF. */
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Sandbox sandbox;
    minml_machine *m = open_sandbox(&sandbox);
    minml_stepper *stepper;
    int flags = MINML_STEPPER_CHECK | (size % 2 ? MINML_STEPPER_BY_VALUE : 0);
    if (!explained(m,
                   minml_stepper_open_pcf(m, "input", (const char *)data, size, flags, &stepper)))
        step_and_trace(m, stepper, size);
    close_sandbox(&sandbox);
    return 0;
}
