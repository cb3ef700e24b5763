/* What outlives a program. The input runs a paragraph at a time, and then as the body of a functor
 * that a later program applies, with a collection after each. */
#include "target.h"

static void run_and_forget(Sandbox *sandbox, const char *source, size_t length) {
    minml_machine *m = sandbox->m;
    minml_program *program = parse_either(m, (const uint8_t *)source, length);
    minml_value value = 0;
    minml_set_option(m, MINML_FUEL, FUZZ_FUEL);
    if (program) PROMISE(explained(m, minml_run(m, program, &value)) != MINML_MISUSE);
    minml_program_free(m, program);
    minml_collect(m);
    if (!value) return;
    digest_text(sandbox, minml_type_of(m, value));
    digest_text(sandbox, minml_show(m, value));
    minml_release(m, value);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char functor[] = "functor F () = struct %.*s end", use[] = "structure S = F ()";
    const char *text = (const char *)data;
    Sandbox sandbox;
    open_sandbox(&sandbox);
    for (size_t start = 0, end = 1; end <= size; end++) {
        if (end < size && (text[end - 1] != '\n' || text[end] != '\n')) continue;
        run_and_forget(&sandbox, text + start, end - start);
        start = end;
    }
    char *source = malloc(sizeof functor + size);
    snprintf(source, sizeof functor + size, functor, (int)size, text);
    run_and_forget(&sandbox, source, strlen(source));
    run_and_forget(&sandbox, use, strlen(use));
    free(source);
    close_sandbox(&sandbox);
    return 0;
}
