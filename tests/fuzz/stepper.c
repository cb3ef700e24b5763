/* The textbook machines, on MinML. */
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Sandbox sandbox;
    minml_machine *m = open_sandbox(&sandbox);
    minml_program *program = parse_either(m, data, size);
    minml_model model = MINML_MODEL_M + size % MINML_MODEL_H;
    minml_stepper *stepper;
    if (program &&
        !explained(m, minml_stepper_open(m, program, model, MINML_STEPPER_CHECK, &stepper)))
        step_and_trace(m, stepper, size);
    close_sandbox(&sandbox);
    return 0;
}
