/* The type checker and the compiler. */
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Sandbox sandbox;
    minml_machine *m = open_sandbox(&sandbox);
    minml_program *program = parse_either(m, data, size);
    const char *listing;
    if (program && explained(m, minml_disassemble(m, program, &listing)) == MINML_OK) {
        digest_text(&sandbox, listing);
        digest_text(&sandbox, minml_program_type(m, program));
        for (size_t i = 0; i < minml_binding_count(m, program); i++)
            digest_text(&sandbox, minml_binding_text(m, program, i));
    }
    read_diagnostics(&sandbox);
    close_sandbox(&sandbox);
    return 0;
}
