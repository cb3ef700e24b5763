/* The parsers of C signatures and of types. Nothing that is bound is called. */
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Sandbox sandbox;
    minml_machine *m = open_sandbox(&sandbox);
    char *text = memcpy(calloc(size + 1, 1), data, size);
    minml_value anything;
    minml_type type;
    minml_cfunc pointer;
    minml_define_type(m, "thing", NULL, NULL);
    explained(m, minml_bind(m, "bound", text, abort));
    if (minml_lookup(m, "bound", &anything) == MINML_OK)
        digest_text(&sandbox, minml_type_of(m, anything));
    if (minml_eval(m, "fn _ => raise Div", &anything) == MINML_OK)
        explained(m, minml_export(m, anything, text, &pointer));
    if (explained(m, minml_parse_type(m, text, &type)) == MINML_OK)
        digest_text(&sandbox, minml_type_of(m, type));
    close_sandbox(&sandbox);
    free(text);
    return 0;
}
