/* The textbook machines in minml.h. Nothing else in the library names src/stepper, so a static link
 * that does not call these leaves it out. */
#ifndef MINML_NO_STEPPER

#include "stepper/stepper.h"
#include "machine/messages.h"
#include "machine/programs.h"
#include "machine/streams.h"
#include "machine/tasks.h"
#include "stepper/machines/threads.h"
#include "stepper/print/print.h"
#include "stepper/print/trace.h"
#include "stepper/read/reader.h"
#include "stepper/read/translate.h"

enum {
    ALL_FLAGS = MINML_STEPPER_CHECK | MINML_STEPPER_BY_VALUE | MINML_STEPPER_WHOLE_NUMERALS,
    DEFAULT_WIDTH = 120,
    WRITE_SIZE = 16 << 10
};

/* What the host's minml_stepper is a handle on. */
typedef struct HostStepper {
    Cell cell;
    Stepper stepper;
    Diagnostics diagnostics;
    const void *sources[2]; /* the cells that hold the texts which its terms point into */
    const char *name;       /* in one of those */
    bool has_state;
    bool end_was_reported; /* a program may begin in a final state, even an uncaught exception */
} HostStepper;

static void trace_host_stepper(Cell *cell, Tracer *tracer) {
    HostStepper *host = (HostStepper *)cell;
    for (size_t i = 0; i < COUNT_OF(host->sources); i++) TRACE_CELL(tracer, host->sources[i]);
}

/* The counts and the name remain. */
static void drop_state(HostStepper *host) {
    if (host->has_state) stepper_free(&host->stepper);
    host->has_state = false;
    diagnostics_clear(&host->diagnostics);
}

static void finalize_host_stepper(Context *context, Cell *cell) {
    (void)context;
    drop_state((HostStepper *)cell);
}

static const CellClass host_stepper_class = {.trace = trace_host_stepper,
                                             .finalize = finalize_host_stepper};

static HostStepper *find_stepper(minml_machine *m, const minml_stepper *stepper) {
    Handle *handle = handle_find(m, voucher_handle(m, stepper), HANDLE_INTERNAL);
    if (handle && handle->cell->kind == &host_stepper_class) return (HostStepper *)handle->cell;
    if (handle) machine_fail(m, MINML_MISUSE, "a stepper was needed, but the handle is not on one");
    return NULL;
}

/* After a task has failed, perhaps in the middle of a step. */
static minml_status give_up_stepping(minml_machine *m, minml_status status, HostStepper *host) {
    if (host->diagnostics.error_count > 0) machine_fail_diagnosed(m, status, &host->diagnostics);
    drop_state(host);
    return status;
}

/* ---- Opening ---- */

typedef struct Opening {
    minml_machine *m;
    TypeStore *store;
    HostStepper *host;
    Language language;
    minml_model model;
    int flags;
    int64_t time_slice;
    Program *program;
    const char *name, *text;
    size_t length;
} Opening;

static const TypedProgram *check_in_library(void *data, const char *text) {
    const Opening *opening = data;
    minml_machine *m = opening->m;
    Diagnostics *diagnostics = task_diagnostics(opening->store);
    TypeStore store = {&m->context, opening->store->arena, .environment = m->environment};
    Source *source = source_new(&m->context, "<prelude>", text, strlen(text));
    source->is_library = true;
    AstProgram *tree = parse_program(store.arena, diagnostics, &source, 1,
                                     &(ParseOptions){.dialect = DIALECT_MINML});
    CheckedProgram *checked = ARENA_NEW(store.arena, CheckedProgram);
    if (!tree || !check_program(&store, diagnostics, tree, (Expectations){0}, checked))
        task_reject_diagnosed(m, MINML_TYPE_ERROR, diagnostics);
    return &checked->tree;
}

static Term *read_minml(minml_machine *m, Opening *opening) {
    HostStepper *host = opening->host;
    CheckedProgram checked;
    program_check(m, opening->store, opening->program, &checked);
    host->sources[0] = opening->program->given;
    host->sources[1] = opening->program->used;
    host->name = checked.tree.span.source ? checked.tree.span.source->name : "";
    return translate_to_term(&host->stepper, opening->store, &checked.tree, check_in_library,
                             opening);
}

static Term *read_textbook(minml_machine *m, const Opening *opening) {
    HostStepper *host = opening->host;
    Source *source =
        source_decode(opening->store->arena, opening->name, opening->text, opening->length);
    host->sources[0] = source;
    host->name = source->name;
    m->context.work_left += (int64_t)WORK_PER_BYTE * source->length;
    return (opening->language == LANGUAGE_PCF ? read_pcf : read_eopl)(&host->stepper, source);
}

static void open_task(minml_machine *m, TypeStore *store, void *data) {
    Opening *opening = data;
    opening->store = store;
    opening->host = NULL; /* a first try that ran out of memory has been collected */
    HostStepper *host = opening->host = cell_new(&m->context, &host_stepper_class, sizeof *host);
    Stepper *stepper = &host->stepper;
    host->diagnostics.context = &m->context;
    host->has_state = true;
    stepper_init(stepper, &m->context, &host->diagnostics, opening->language, opening->model);
    stepper->by_name =
        opening->language == LANGUAGE_PCF && !(opening->flags & MINML_STEPPER_BY_VALUE);
    stepper->whole_numerals = opening->flags & MINML_STEPPER_WHOLE_NUMERALS;
    stepper->scheduler.time_slice = opening->time_slice > 0 ? opening->time_slice : EOPL_TIME_SLICE;
    Term *program = opening->program ? read_minml(m, opening) : read_textbook(m, opening);
    stepper_start(stepper, program, opening->flags & MINML_STEPPER_CHECK);
}

static minml_status open_stepper(minml_machine *m, Opening *opening, minml_stepper **stepper) {
    if (opening->flags & ~ALL_FLAGS)
        return machine_fail(m, MINML_MISUSE, "%d is not a sum of stepper flags", opening->flags);
    opening->m = m;
    minml_status status = task_run(m, open_task, opening);
    HostStepper *host = opening->host;
    if (status != MINML_OK && host && host->diagnostics.error_count > 0) {
        machine_fail_diagnosed(m, status, &host->diagnostics);
        /* The host can read them as data, like the checker's. */
        diagnostics_clear(&m->diagnostics);
        m->diagnostics = host->diagnostics;
        host->diagnostics = (Diagnostics){.context = &m->context};
    }
    void *voucher = status == MINML_OK && stepper ? voucher_new(m, HANDLE_INTERNAL, host) : NULL;
    if (host && !voucher) drop_state(host);
    GIVE(stepper, voucher);
    return status == MINML_OK && stepper && !voucher ? MINML_OUT_OF_MEMORY : status;
}

minml_status minml_stepper_open(minml_machine *m, minml_program *program, minml_model model,
                                int flags, minml_stepper **stepper) {
    GIVE(stepper, NULL);
    Opening opening = {.language = LANGUAGE_MINML,
                       .model = model == MINML_MODEL_DEFAULT ? MINML_MODEL_C : model,
                       .flags = flags,
                       .program = program_find_unchecked(m, program)};
    if (!opening.program) return MINML_MISUSE;
    if ((unsigned)model > MINML_MODEL_H)
        return machine_fail(m, MINML_MISUSE, "there is no textbook machine %d", (int)model);
    return open_stepper(m, &opening, stepper);
}

static minml_status open_textbook(minml_machine *m, Opening opening, minml_stepper **stepper) {
    GIVE(stepper, NULL);
    if (!opening.name) return machine_fail_null(m, "the source's name");
    if (!opening.text && opening.length > 0) return machine_fail_null(m, "the source");
    if (opening.time_slice < 0) return machine_fail(m, MINML_MISUSE, "the time slice is negative");
    if (!opening.text) opening.text = "";
    return open_stepper(m, &opening, stepper);
}

minml_status minml_stepper_open_pcf(minml_machine *m, const char *name, const char *source,
                                    size_t length, int flags, minml_stepper **stepper) {
    Opening opening = {.language = LANGUAGE_PCF,
                       .model = MINML_MODEL_K,
                       .flags = flags,
                       .name = name,
                       .text = source,
                       .length = length};
    return open_textbook(m, opening, stepper);
}

minml_status minml_stepper_open_eopl(minml_machine *m, const char *name, const char *source,
                                     size_t length, int flags, int64_t time_slice,
                                     minml_stepper **stepper) {
    Opening opening = {.language = LANGUAGE_EOPL,
                       .model = MINML_MODEL_E,
                       .flags = flags,
                       .time_slice = time_slice,
                       .name = name,
                       .text = source,
                       .length = length};
    return open_textbook(m, opening, stepper);
}

void minml_stepper_free(minml_machine *m, minml_stepper *stepper) {
    HostStepper *host = stepper ? find_stepper(m, stepper) : NULL;
    if (!host) return;
    drop_state(host);
    voucher_free(m, stepper);
}

/* ---- Stepping ---- */

typedef struct Stepping {
    HostStepper *host;
    int64_t steps_left, fuel; /* either is negative for no bound */
    minml_status status;      /* of a stop that leaves the state whole */
    bool unwritten;           /* the writer has refused some text */
    TraceWriter *trace;       /* or NULL */
    size_t whole_length;      /* of the trace's text, up to its last complete state */
} Stepping;

static void write_out(minml_machine *m, Stepping *stepping, const char *bytes, size_t length) {
    if (length > 0 && !stepping->unwritten)
        stepping->unwritten = !write_hook(&m->vm, MINML_STANDARD_OUTPUT, bytes, length);
}

static void flush_trace(minml_machine *m, Stepping *stepping) {
    Buffer *text = stepping->trace->text;
    write_out(m, stepping, buffer_text(text), text->length);
    buffer_clear(text);
    stepping->whole_length = 0;
}

static void extend_trace(minml_machine *m, Stepping *stepping, void (*add)(TraceWriter *trace)) {
    Buffer *text = stepping->trace->text;
    add(stepping->trace);
    if (text->failed) context_out_of_memory(&m->context);
    stepping->whole_length = text->length;
    if (text->length >= WRITE_SIZE) flush_trace(m, stepping);
}

/* Records the reason if no step may be taken now. */
static minml_status leave_to_step(minml_machine *m, const Stepping *stepping) {
    long long steps = stepping->host->stepper.steps;
    if (stepping->fuel == 0)
        return machine_fail(m, MINML_OUT_OF_FUEL, "out of fuel after %lld step%s", steps,
                            steps == 1 ? "" : "s");
    if (vm_is_interrupted(&m->vm) && minml_clear_interrupt(m))
        return machine_fail(m, MINML_INTERRUPTED, "interrupted after step %lld", steps);
    return MINML_OK;
}

static minml_status report_uncaught(minml_machine *m, Stepper *stepper) {
    enum { WIDTH = 4096 };
    Term *exception = stepper_uncaught(stepper);
    if (stepper->language == LANGUAGE_PCF && stepper_is_failure(stepper, exception))
        return machine_fail_at(m, MINML_EXCEPTION, stepper->raised_at, "uncaught failure");
    Buffer cause = {.context = &m->context};
    buffer_format(&cause, "uncaught exception %s", print_result(stepper, exception, WIDTH));
    machine_fail_at(m, MINML_EXCEPTION, stepper->raised_at, buffer_text(&cause));
    buffer_free(&cause);
    return MINML_EXCEPTION;
}

static void step_task(minml_machine *m, TypeStore *store, void *data) {
    (void)store;
    Stepping *stepping = data;
    Stepper *stepper = &stepping->host->stepper;
    if (stepping->trace) extend_trace(m, stepping, trace_state);
    while (!stepper_has_ended(stepper) && stepping->steps_left != 0 && !stepping->unwritten) {
        if ((stepping->status = leave_to_step(m, stepping)) != MINML_OK) return;
        stepping->steps_left -= stepping->steps_left > 0;
        stepping->fuel -= stepping->fuel > 0;
        stepper_step(stepper);
        const Term *output = stepper->effect.output;
        if (stepping->trace)
            extend_trace(m, stepping, trace_state);
        else if (output)
            write_out(m, stepping, string_bytes(output), (size_t)output->number);
    }
    stepping->host->end_was_reported = stepper_has_ended(stepper);
    if (stepper_uncaught(stepper))
        stepping->status = report_uncaught(m, stepper);
    else if (stepping->trace && stepper_result(stepper))
        extend_trace(m, stepping, trace_finish);
}

/* The stepper has done its part, but the host cannot have it. */
static minml_status check_written(minml_machine *m, const Stepping *stepping, minml_status status) {
    if (!stepping->unwritten || status != MINML_OK) return status;
    drop_state(stepping->host);
    return machine_fail(m, MINML_EXCEPTION, "the output could not be written");
}

static minml_status take_steps(minml_machine *m, Stepping *stepping) {
    int64_t steps_before = stepping->host->stepper.steps;
    stepping->fuel = vm_fuel(&m->vm);
    minml_status status = task_run_in_place(m, step_task, stepping);
    vm_charge(&m->vm, (size_t)(stepping->host->stepper.steps - steps_before));
    vm_set_fuel(&m->vm, stepping->fuel);
    if (status != MINML_OK) return give_up_stepping(m, status, stepping->host);
    return check_written(m, stepping, stepping->status);
}

static bool has_ended(const HostStepper *host) {
    return !host->has_state || host->end_was_reported;
}

minml_status minml_stepper_step(minml_machine *m, minml_stepper *stepper, int64_t steps) {
    Stepping stepping = {find_stepper(m, stepper), .steps_left = steps};
    if (!stepping.host) return MINML_MISUSE;
    if (steps < -1)
        return machine_fail(m, MINML_MISUSE, "%lld is not a number of steps", (long long)steps);
    return has_ended(stepping.host) ? MINML_OK : take_steps(m, &stepping);
}

static bool is_inside_character(char byte) { return (byte & 0xC0) == 0x80; }

/* The first line of the error's message, without its place. */
static void abandon_trace(minml_machine *m, Stepping *stepping) {
    char reason[256] = "";
    const char *message = error_message(m), *cause = strstr(message, "error: ");
    cause = cause ? cause + strlen("error: ") : message;
    size_t length = strcspn(cause, "\n");
    while (length >= sizeof reason || (length > 0 && is_inside_character(cause[length]))) length--;
    memcpy(reason, cause, length);
    stepping->trace->text->length = stepping->whole_length;
    flush_trace(m, stepping);
    trace_abandon(stepping->trace, reason);
}

minml_status minml_stepper_trace(minml_machine *m, minml_stepper *stepper,
                                 minml_trace_format format, size_t width) {
    HostStepper *host = find_stepper(m, stepper);
    if (!host) return MINML_MISUSE;
    if ((unsigned)format > MINML_TRACE_SUMMARY)
        return machine_fail(m, MINML_MISUSE, "there is no trace format %d", (int)format);
    if (!host->has_state) return MINML_OK;
    Buffer text = {.context = &m->context};
    TraceWriter trace = {&host->stepper, &text, format, width > 0 ? width : DEFAULT_WIDTH,
                         .title = host->name};
    trace_begin(&trace);
    if (text.failed) {
        buffer_free(&text);
        return give_up_stepping(m, machine_fail_memory(m), host);
    }
    Stepping stepping = {host, .steps_left = -1, .trace = &trace, .whole_length = text.length};
    minml_status status = take_steps(m, &stepping);
    if (status != MINML_OK) abandon_trace(m, &stepping);
    flush_trace(m, &stepping);
    buffer_free(&text);
    return check_written(m, &stepping, status);
}

/* ---- Looking ---- */

int64_t minml_stepper_number(minml_machine *m, minml_stepper *stepper,
                             minml_stepper_number_field field) {
    const HostStepper *host = find_stepper(m, stepper);
    if (!host) return -1;
    switch (field) {
    case MINML_STEPPER_STEPS: return host->stepper.steps;
    case MINML_STEPPER_DEPTH: return host->has_state ? stack_depth(host->stepper.state.stack) : 0;
    case MINML_STEPPER_DEEPEST: return host->stepper.deepest;
    case MINML_STEPPER_ENDED: return has_ended(host);
    }
    machine_fail(m, MINML_MISUSE, "a stepper has no number %d", (int)field);
    return -1;
}

typedef struct Question {
    Stepper *stepper;
    minml_stepper_text_field field;
    size_t width;
    const char *answer;
} Question;

static const char *text_of(Stepper *stepper, minml_stepper_text_field field, size_t width) {
    Term *ending =
        field == MINML_STEPPER_RESULT ? stepper_result(stepper) : stepper_uncaught(stepper);
    switch (field) {
    case MINML_STEPPER_STATE: return print_part(stepper, PART_STATE, NULL, width, false);
    case MINML_STEPPER_RULE: return stepper->rule;
    case MINML_STEPPER_FOCUS:
        return print_part(stepper, PART_TERM, whole_focus(stepper, width), width, false);
    case MINML_STEPPER_STACK:
        return print_part(stepper, PART_STACK, stepper->state.stack, width, false);
    default: return ending ? print_result(stepper, ending, width) : "";
    }
}

static void text_task(minml_machine *m, TypeStore *store, void *data) {
    (void)m;
    (void)store;
    Question *question = data;
    stepper_collect_if_due(question->stepper);
    question->answer = text_of(question->stepper, question->field, question->width);
}

const char *minml_stepper_text(minml_machine *m, minml_stepper *stepper,
                               minml_stepper_text_field field, size_t width) {
    HostStepper *host = find_stepper(m, stepper);
    if (!host) return NULL;
    if ((unsigned)field > MINML_STEPPER_EXCEPTION) {
        machine_fail(m, MINML_MISUSE, "a stepper has no text %d", (int)field);
        return NULL;
    }
    if (!host->has_state) return "";
    Question question = {&host->stepper, field, width, NULL};
    if (task_run_in_place(m, text_task, &question) != MINML_OK) drop_state(host);
    return question.answer;
}

#endif
