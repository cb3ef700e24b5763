/* The minml command: a client of minml.h and of nothing else in the library. */
#include "options.h"
#include "output.h"
#include "repl.h"
#include "report.h"
#include "system.h"
#include "text.h"
#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* ---- The machine ---- */

static bool wants_colour(void) {
    const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");
    return !(refusal && *refusal) && !(terminal && strcmp(terminal, "dumb") == 0) &&
           system_begin_colour();
}

/* The library's default suits a host's threads. The command has a whole stack to itself. */
static int64_t usable_stack(void) { return system_stack_size() / 2; }

static const char *name_of(const Input *input) {
    if (!input->path) return "<command line>";
    return strcmp(input->path, "-") == 0 ? "<stdin>" : input->path;
}

/* `setting` is NAME=DIR. */
static minml_status define_path(minml_machine *m, const char *setting) {
    size_t size = strlen(setting) + 1, equals = strcspn(setting, "=");
    char *name = memcpy(allocate(NULL, size), setting, size);
    name[equals] = '\0';
    minml_status status = minml_define_path(m, name, name + equals + 1);
    free(name);
    return status;
}

static minml_status configure(minml_machine *m, const Options *options) {
    const struct {
        bool wanted;
        minml_option option;
        int64_t value;
    } settings[] = {{true, MINML_FUEL, options->fuel},
                    {true, MINML_DIALECT, options->dialect},
                    {true, MINML_COLOUR, wants_colour()},
                    {true, MINML_OPTIMISE, !options->unoptimised},
                    {true, MINML_C_STACK, usable_stack()},
                    {!options->sandbox, MINML_ALLOW, MINML_ALLOW_ALL},
                    {options->time_slice > 0, MINML_TIME_SLICE, options->time_slice},
                    {options->memory > 0, MINML_MEMORY_LIMIT, options->memory}};
    const char *name = options->input_count ? options->inputs[0].path : NULL;
    minml_status status =
        minml_set_arguments(m, name ? name : "minml", options->arguments, options->argument_count);
    for (size_t i = 0; status == MINML_OK && i < sizeof settings / sizeof settings[0]; i++)
        if (settings[i].wanted) status = minml_set_option(m, settings[i].option, settings[i].value);
    for (size_t i = 0; status == MINML_OK && i < options->path_count; i++)
        status = define_path(m, options->paths[i]);
    return status;
}

/* ---- The commands ---- */

static minml_status run(minml_machine *m, minml_program *program) {
    minml_value value;
    minml_status status = minml_run(m, program, &value);
    if (status != MINML_OK || minml_program_dialect(m, program) != MINML_DIALECT_MINML ||
        minml_kind_of(m, value) == MINML_KIND_UNIT)
        return status;
    const char *shown = minml_show(m, value);
    if (!shown) return minml_error_status(m);
    output_line(shown);
    return MINML_OK;
}

static minml_status print_types(minml_machine *m, minml_program *program) {
    for (size_t i = 0; i < minml_binding_count(m, program); i++) {
        const char *text = minml_binding_text(m, program, i);
        if (!text) return minml_error_status(m);
        output_line(text);
    }
    return MINML_OK;
}

static minml_status carry_out(minml_machine *m, const Options *options, minml_program *program) {
    if (options->command == COMMAND_TRACE) return trace_program(m, &options->trace, program);
    const char *listing = "";
    minml_status status = options->command == COMMAND_DISASM
                              ? minml_disassemble(m, program, &listing)
                              : minml_typecheck(m, program);
    if (status != MINML_OK) return status;
    report_warnings(m);
    if (options->command == COMMAND_RUN) return run(m, program);
    output_print(listing);
    return options->types ? print_types(m, program) : MINML_OK;
}

static minml_status carry_out_textbook(minml_machine *m, const Options *options, Source source) {
    if (options->command == COMMAND_CHECK) return trace_check_textbook_file(m, source);
    TraceOptions trace = options->trace;
    trace.untraced = options->command == COMMAND_RUN;
    return trace_textbook_file(m, &trace, source);
}

static bool read_input(minml_machine *m, const Input *input, Text *text) {
    text_clear(text);
    if (input->path)
        return text_add_file(text, input->path, (size_t)minml_get_option(m, MINML_MEMORY_LIMIT));
    text_add(text, input->text, strlen(input->text));
    return true;
}

/* `text` is scratch space. Returns the exit status. */
static int process_inputs(minml_machine *m, const Options *options, Text *text) {
    minml_program *program = NULL;
    for (size_t i = 0; i < options->input_count; i++) {
        if (!read_input(m, &options->inputs[i], text)) return STATUS_USAGE;
        Source source = {name_of(&options->inputs[i]), text->bytes, text->length};
        if (trace_is_textbook_file(source.name))
            return report_status(m, carry_out_textbook(m, options, source));
        minml_status status = source_parse(m, source, &program);
        if (status != MINML_OK) return report_status(m, status);
    }
    text_free(text);
    return report_status(m, carry_out(m, options, program));
}

static int with_machine(const Options *options) {
    minml_machine *m = minml_open();
    if (!m) {
        report_problem("out of memory");
        return STATUS_LIMIT;
    }
    if (options->no_warnings) report_hide_warnings();
    Output output = output_open();
    minml_set_output(m, output_write, &output, NULL);
    Text text = {0};
    int status = report_status(m, configure(m, options));
    if (status == STATUS_FINISHED)
        status = options->input_count ? process_inputs(m, options, &text) : repl_run(m, options);
    text_free(&text);
    /* A machine that is closing writes to standard error only to report output that was lost. */
    output.wrote_error = false;
    minml_close(m);
    return status == STATUS_FINISHED && output.wrote_error ? STATUS_EXCEPTION : status;
}

static int run_command(int count, const char *const *words) {
    Options options;
    int status = STATUS_FINISHED;
    if (!options_read(&options, count, words))
        status = STATUS_USAGE;
    else if (options.command == COMMAND_HELP)
        options_print_help();
    else if (options.command == COMMAND_VERSION)
        output_format(stdout, "minml %s\n", minml_version());
    else
        status = with_machine(&options);
    free(options.inputs);
    free((void *)options.paths);

    if ((!output_flush(stdout) || ferror(stdout)) && status == STATUS_FINISHED) {
        report_problem("cannot write to standard output: %s", strerror(errno));
        return STATUS_EXCEPTION;
    }
    return status;
}

int main(int argc, char **argv) { return system_run(run_command, argc, argv); }
