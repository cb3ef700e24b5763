/* What a host sets on a machine: its options and its command line. */
#include "machine/machine.h"

enum { SMALLEST_C_STACK = 2 * STACK_RESERVE };

static const struct {
    const char *name;
    int64_t least, most; /* the range is empty if the option is read only */
} option_ranges[] = {
    [MINML_FUEL] = {"MINML_FUEL", -1, INT64_MAX},
    [MINML_MEMORY_LIMIT] = {"MINML_MEMORY_LIMIT", 0, INT64_MAX},
    [MINML_MEMORY_USED] = {"MINML_MEMORY_USED", 1, 0},
    [MINML_C_STACK] = {"MINML_C_STACK", SMALLEST_C_STACK, INT64_MAX},
    [MINML_TIME_SLICE] = {"MINML_TIME_SLICE", 1, VALUE_INT_MAX},
    [MINML_DIALECT] = {"MINML_DIALECT", MINML_DIALECT_BY_NAME, MINML_DIALECT_MINML},
    [MINML_ALLOW] = {"MINML_ALLOW", MINML_ALLOW_NOTHING, MINML_ALLOW_ALL},
    [MINML_OPTIMISE] = {"MINML_OPTIMISE", 0, 1},
    [MINML_COLOUR] = {"MINML_COLOUR", 0, 1},
    [MINML_FUEL_USED] = {"MINML_FUEL_USED", 1, 0},
    [MINML_INTERRUPT_CHECKS] = {"MINML_INTERRUPT_CHECKS", 0, 1},
    [MINML_RELOADABLE] = {"MINML_RELOADABLE", 0, 1},
};

static bool option_exists(minml_machine *m, minml_option option) {
    if ((size_t)option < COUNT_OF(option_ranges)) return true;
    machine_fail(m, MINML_MISUSE, "there is no option %d", (int)option);
    return false;
}

/* A limit that the target's memory cannot reach is as good as the highest that it can. */
static size_t size_in_reach(int64_t bytes) {
    return (uint64_t)bytes < MOST_MEMORY ? (size_t)bytes : MOST_MEMORY;
}

minml_status minml_set_option(minml_machine *m, minml_option option, int64_t value) {
    if (!machine_admit(m) || !option_exists(m, option)) return MINML_MISUSE;
    if (option_ranges[option].least > option_ranges[option].most)
        return machine_fail(m, MINML_MISUSE, "%s is read only", option_ranges[option].name);
    if (value < option_ranges[option].least || value > option_ranges[option].most)
        return machine_fail(m, MINML_MISUSE, "%s must be from %lld to %lld, not %lld",
                            option_ranges[option].name, (long long)option_ranges[option].least,
                            (long long)option_ranges[option].most, (long long)value);
    switch (option) {
    case MINML_FUEL: vm_set_fuel(&m->vm, value); break;
    case MINML_MEMORY_LIMIT: machine_limit_memory(m, size_in_reach(value)); break;
    case MINML_MEMORY_USED:
    case MINML_FUEL_USED: break;
    case MINML_C_STACK:
        if (m->context.stack_floor != 0)
            return machine_fail(m, MINML_MISUSE, "MINML_C_STACK cannot be changed during a run");
        m->c_stack = size_in_reach(value);
        break;
    case MINML_TIME_SLICE:
        m->vm.time_slice = value;
        m->time_slice_was_set = true;
        break;
    case MINML_DIALECT: m->dialect = (minml_dialect)value; break;
    case MINML_ALLOW: m->vm.allowed = value; break;
    case MINML_OPTIMISE: m->optimise = value; break;
    case MINML_COLOUR: m->colour = value; break;
    case MINML_INTERRUPT_CHECKS: m->interrupt_checks = value; break;
    case MINML_RELOADABLE: m->reloadable = value; break;
    }
    return MINML_OK;
}

int64_t minml_get_option(minml_machine *m, minml_option option) {
    if (!option_exists(m, option)) return -1;
    switch (option) {
    case MINML_FUEL: return vm_fuel(&m->vm);
    case MINML_MEMORY_LIMIT: return (int64_t)m->context.memory_limit;
    case MINML_MEMORY_USED: return (int64_t)m->context.memory_used;
    case MINML_C_STACK: return (int64_t)m->c_stack;
    case MINML_TIME_SLICE: return m->vm.time_slice;
    case MINML_DIALECT: return m->dialect;
    case MINML_ALLOW: return m->vm.allowed;
    case MINML_OPTIMISE: return m->optimise;
    case MINML_FUEL_USED: return vm_fuel_used(&m->vm);
    case MINML_INTERRUPT_CHECKS: return m->interrupt_checks;
    case MINML_RELOADABLE: return m->reloadable;
    case MINML_COLOUR: break;
    }
    return m->colour;
}

minml_status minml_set_arguments(minml_machine *m, const char *name, const char *const *arguments,
                                 size_t count) {
    if (!machine_admit(m)) return MINML_MISUSE;
    if (count > 0 && !arguments) return machine_fail_null(m, "the array of arguments");
    Value list = VALUE_NIL;
    Pin pin;
    heap_pin(&m->vm.heap, &pin, &list, 1);
    minml_status status = MINML_OK;
    for (size_t i = count + 1; i-- > 0 && status == MINML_OK;) {
        const char *text = i == 0 ? name : arguments[i - 1];
        if (!text) {
            status = machine_fail_null(m, "an argument");
            break;
        }
        Value head = heap_new_string(&m->vm.heap, text, strlen(text));
        Value fields[] = {head, list};
        Value longer = head == VALUE_FAILED ? head : heap_new_record(&m->vm.heap, 0, fields, 2);
        if (longer == VALUE_FAILED)
            status = machine_fail_memory(m);
        else
            list = longer;
    }
    heap_unpin(&m->vm.heap, &pin);
    if (status == MINML_OK) m->vm.command_line = list;
    return status;
}
