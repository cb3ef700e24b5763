/* The reader of MinML and Standard ML. */
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Sandbox sandbox;
    minml_machine *m = open_sandbox(&sandbox);
    if (!parse_either(m, data, size)) PROMISE(minml_error_status(m) != MINML_MISUSE);
    read_diagnostics(&sandbox);
    close_sandbox(&sandbox);
    return 0;
}
