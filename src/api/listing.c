/* What a host can ask about a program. */
#include "machine/programs.h"
#include "machine/tasks.h"

typedef struct ListedBinding {
    const Binding *binding;
    minml_binding kind;
    char *text; /* made on demand */
} ListedBinding;

/* The program's bindings, less the constructors, which are listed with their datatypes. */
struct Listing {
    Cell cell;
    size_t count;
    ListedBinding items[];
};

minml_dialect minml_program_dialect(minml_machine *m, minml_program *program) {
    Program *found = program_find(m, program);
    if (!found) return MINML_DIALECT_BY_NAME;
    return found->last_dialect == DIALECT_SML ? MINML_DIALECT_SML : MINML_DIALECT_MINML;
}

static Program *find_checked(minml_machine *m, const minml_program *program) {
    Program *found = program_find(m, program);
    if (!found || found->function) return found;
    machine_fail(m, MINML_MISUSE, "the program has not been checked");
    return NULL;
}

const char *minml_program_type(minml_machine *m, minml_program *program) {
    Program *found = find_checked(m, program);
    if (!found) return NULL;
    Buffer text = {.context = &m->context};
    lasting_type_print(m, &text, found->type);
    return handle_attach_buffer(m, program_handle(m, program), &text);
}

bool minml_program_may_continue(minml_machine *m, minml_program *program) {
    Program *found = program_find(m, program);
    return found && found->may_continue;
}

bool minml_program_has_value(minml_machine *m, minml_program *program) {
    Program *found = find_checked(m, program);
    return found && found->has_value;
}

static minml_binding binding_kind(const Binding *binding) {
    if (name_is_hidden(binding->name)) return MINML_BINDING_NONE;
    switch ((Space)binding->space) {
    case SPACE_TYPE: return MINML_BINDING_TYPE;
    case SPACE_STRUCTURE: return MINML_BINDING_STRUCTURE;
    case SPACE_SIGNATURE: return MINML_BINDING_SIGNATURE;
    case SPACE_FUNCTOR: return MINML_BINDING_FUNCTOR;
    default: break;
    }
    if (binding->role == ROLE_CONSTRUCTOR) return MINML_BINDING_NONE;
    return binding->role == ROLE_EXCEPTION ? MINML_BINDING_EXCEPTION : MINML_BINDING_VALUE;
}

static void finalize_listing(Context *context, Cell *cell) {
    Listing *listing = (Listing *)cell;
    for (ListedBinding *item = listing->items; item < listing->items + listing->count; item++)
        if (item->text) memory_free(context, item->text, strlen(item->text) + 1);
}

static Listing *find_listing(minml_machine *m, const minml_program *program) {
    static const CellClass listing_class = {.finalize = finalize_listing};
    Program *found = find_checked(m, program);
    if (!found) return NULL;
    if (found->listing) return found->listing;
    const Structure *bindings = found->bindings;
    Listing *listing = cell_try_new(&m->context, &listing_class,
                                    sizeof *listing + bindings->count * sizeof(ListedBinding));
    if (!listing) {
        machine_fail_memory(m);
        return NULL;
    }
    for (uint32_t i = 0; i < bindings->count; i++) {
        ListedBinding item = {&bindings->items[i], binding_kind(&bindings->items[i]), NULL};
        if (item.kind != MINML_BINDING_NONE) listing->items[listing->count++] = item;
    }
    return found->listing = listing;
}

static ListedBinding *find_listed(minml_machine *m, const minml_program *program, size_t index) {
    Listing *listing = find_listing(m, program);
    if (!listing) return NULL;
    if (index < listing->count) return &listing->items[index];
    machine_fail_index(m, index, listing->count);
    return NULL;
}

size_t minml_binding_count(minml_machine *m, minml_program *program) {
    Listing *listing = find_listing(m, program);
    return listing ? listing->count : 0;
}

minml_binding minml_binding_kind(minml_machine *m, minml_program *program, size_t index) {
    ListedBinding *item = find_listed(m, program, index);
    return item ? item->kind : MINML_BINDING_NONE;
}

const char *minml_binding_name(minml_machine *m, minml_program *program, size_t index) {
    ListedBinding *item = find_listed(m, program, index);
    return item ? item->binding->name->text : NULL;
}

typedef struct Description {
    ListedBinding *item;
    Buffer text;
} Description;

static void describe_listed(minml_machine *m, TypeStore *store, void *data) {
    Description *description = data;
    buffer_clear(&description->text);
    binding_print(store, &description->text, description->item->binding);
    const char *text = buffer_text(&description->text);
    size_t size = strlen(text) + 1;
    char *copy = description->text.failed ? NULL : memory_allocate(&m->context, size);
    if (!copy) context_out_of_memory(&m->context);
    description->item->text = memcpy(copy, text, size);
}

const char *minml_binding_text(minml_machine *m, minml_program *program, size_t index) {
    Description description = {find_listed(m, program, index), {.context = &m->context}};
    if (!description.item) return NULL;
    if (!description.item->text) task_run(m, describe_listed, &description);
    buffer_free(&description.text);
    return description.item->text;
}
