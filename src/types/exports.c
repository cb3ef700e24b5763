/* How a program's bindings outlive it: they are made lasting once, when it has been checked, and
 * filled with values each time that it finishes. */
#include "types/modules.h"

static void trace_slot(Cell *cell, Tracer *tracer) { trace_value(tracer, &((Slot *)cell)->value); }

static void trace_functor(Cell *cell, Tracer *tracer) {
    Functor *functor = (Functor *)cell;
    TRACE_CELL(tracer, functor->parameter);
    TRACE_CELL(tracer, functor->expected);
    TRACE_CELL(tracer, functor->result);
    TRACE_CELL(tracer, functor->closure);
    TRACE_CELL(tracer, functor->text);
}

static const CellClass slot_class = {.trace = trace_slot};
static const CellClass functor_class = {.trace = trace_functor};

Slot *slot_new(TypeStore *store, uint64_t value) {
    Slot *slot = cell_new(store->context, &slot_class, sizeof(Slot));
    slot->value = value;
    return slot;
}

/* The caller replaces whatever is transient in the copy before anything can fail. */
static Functor *copy_functor(TypeStore *store, Functor *functor, uint64_t stamp) {
    size_t size = sizeof(Functor) + functor->decision_count;
    Functor *copy = cell_new(store->context, &functor_class, size);
    memcpy(&copy->cell + 1, &functor->cell + 1, size - sizeof(Cell));
    functor->mark = stamp;
    functor->copy = copy;
    return copy;
}

static bool has_exports(const Binding *binding) {
    if (binding->home == HOME_LAZY) return false;
    if (binding->space == SPACE_STRUCTURE) return binding->structure->has_exports;
    if (binding->space == SPACE_FUNCTOR) return binding->functor->closure->has_exports;
    return binding->home == HOME_EXPORT;
}

/* ---- Making them last ---- */

typedef struct Exporter {
    TypeStore *store;
    Exports *exports;                  /* NULL for a description, which needs no values */
    uint64_t stamp, description_stamp; /* mark what has been copied with values, and without */
} Exporter;

static Structure *export_structure(const Exporter *exporter, Structure *structure);

static Structure *export_description(const Exporter *exporter, Structure *structure) {
    Exporter describer = *exporter;
    describer.exports = NULL;
    return export_structure(&describer, structure);
}

static Functor *export_functor(const Exporter *exporter, Functor *functor) {
    if (functor->cell.kind) return functor;
    if (functor->mark == exporter->stamp) return functor->copy;
    TypeStore *store = exporter->store;
    Structure *closure = export_structure(exporter, functor->closure);
    Structure *expected = export_description(exporter, functor->expected);
    Structure *result = export_description(exporter, functor->result);
    Functor *copy = copy_functor(store, functor, exporter->stamp);
    copy->closure = closure;
    copy->expected = expected;
    copy->result = result;
    copy->body = NULL;
    return copy;
}

uint32_t exports_add(TypeStore *store, Exports *exports, Variable *variable) {
    SourceVariable *source = (SourceVariable *)variable;
    if (source->export_number == 0) {
        PUSH(store->arena, exports->variables, variable);
        source->export_number = exports->variables.count;
    }
    return source->export_number - 1;
}

static void export_value(const Exporter *exporter, Binding *binding) {
    TypeStore *store = exporter->store;
    if (binding->role == ROLE_CONSTRUCTOR) datatype_persist(store, binding->constructor->datatype);
    if (binding->home == HOME_VARIABLE) {
        SourceVariable *source = (SourceVariable *)binding->variable;
        Exports *exports = exporter->exports;
        if (exports) exports_add(store, exports, binding->variable);
        store->span = source->span;
        binding->home = exports ? HOME_EXPORT : HOME_NONE;
        binding->number = source->export_number - 1;
        binding->variable = NULL;
    }
    if (binding->type) binding->type = type_persist(store, binding->type);
    binding->earlier_type = NULL;
}

/* A lasting structure without members yet. The description of an instance needs none. */
static Structure *start_export(const Exporter *exporter, const Structure *structure) {
    bool is_origin = structure->origin == structure;
    bool folds = structure->is_folded || (structure->origin && !is_origin && !exporter->exports);
    Structure *origin = is_origin ? NULL : export_structure(exporter, structure->origin);
    type_spend(exporter->store, structure->tycon_count / 4);
    for (uint32_t i = 0; i < structure->tycon_count; i++)
        tycon_persist(exporter->store, structure->tycons[i]);
    Structure *copy =
        structure_new_lasting_like(exporter->store, structure, folds ? 0 : structure->count);
    copy->origin = is_origin ? copy : origin;
    copy->is_folded = folds;
    return copy;
}

static Structure *export_structure(const Exporter *exporter, Structure *structure) {
    if (!structure || structure_is_lasting(structure)) return structure;
    if (structure->origin == structure && exporter->exports)
        return export_description(exporter, structure);
    /* A copy with values serves as a description too. */
    uint64_t stamp = exporter->exports ? exporter->stamp : exporter->description_stamp;
    if (structure->mark == stamp || structure->mark == exporter->stamp) return structure->note;
    TypeStore *store = exporter->store;
    type_step(store);
    Structure *copy = start_export(exporter, structure);
    for (uint32_t i = 0; !copy->is_folded && i < structure->count; i++) {
        Binding binding = structure->items[i];
        if (binding.space == SPACE_VALUE) {
            export_value(exporter, &binding);
        } else if (binding.space == SPACE_TYPE) {
            tycon_persist(store, binding.tycon);
            binding.constructors = export_structure(exporter, binding.constructors);
        } else if (binding.space == SPACE_FUNCTOR) {
            if (binding.home != HOME_LAZY)
                binding.functor = export_functor(exporter, binding.functor);
        } else {
            binding.structure = export_structure(exporter, binding.structure);
        }
        copy->has_exports |= has_exports(&binding);
        structure_append(store, copy, binding);
    }
    structure->mark = stamp;
    structure->note = copy;
    return copy;
}

/* This is a pass of its own, because persisting a type would make such variables generic. */
static void freeze_structure(const Exporter *exporter, Structure *structure) {
    if (!structure || structure_is_lasting(structure) || structure->mark == exporter->stamp) return;
    structure->mark = exporter->stamp;
    TypeStore *store = exporter->store;
    type_step(store);
    for (uint32_t i = 0; i < structure->count; i++) {
        const Binding *binding = &structure->items[i];
        if (binding->space == SPACE_STRUCTURE) freeze_structure(exporter, binding->structure);
        if (binding->space == SPACE_FUNCTOR && binding->home != HOME_LAZY)
            freeze_structure(exporter, binding->functor->closure);
        if (binding->space == SPACE_TYPE) freeze_structure(exporter, binding->constructors);
        if (binding->space != SPACE_VALUE) continue;
        if (!exporter->exports->library_stamp && binding_earlier_type(binding) != binding->type)
            PUSH(store->arena, exporter->exports->promised, *binding);
        if (binding->home != HOME_VARIABLE) continue;
        SourceVariable *source = (SourceVariable *)binding->variable;
        store->span = source->span;
        /* An expression that can have any type never gives a value, so nothing is lost. */
        bool has_values = type_resolve(binding->type)->kind != TYPE_VARIABLE;
        if (type_freeze(store, binding->type) && has_values)
            PUSH(store->arena, exporter->exports->undetermined, source);
    }
}

void bindings_freeze(TypeStore *store, Structure *bindings, Exports *exports) {
    uint64_t stamp = exports->library_stamp ? exports->library_stamp : new_stamp(store);
    freeze_structure(&(Exporter){store, exports, .stamp = stamp}, bindings);
}

Structure *bindings_export(TypeStore *store, Structure *bindings, Exports *exports) {
    Exporter exporter = {store, exports, new_stamp(store), new_stamp(store)};
    return export_structure(&exporter, bindings);
}

/* ---- Filling them in ---- */

typedef struct Filler {
    TypeStore *store;
    const uint64_t *values;
    uint64_t stamp;
} Filler;

static Structure *fill_structure(const Filler *filler, Structure *structure);

static void fill_binding(const Filler *filler, Binding *binding) {
    if (binding->space == SPACE_VALUE) {
        binding->slot = slot_new(filler->store, filler->values[binding->number]);
        binding->home = HOME_SLOT;
    } else if (binding->space == SPACE_STRUCTURE) {
        binding->structure = fill_structure(filler, binding->structure);
    } else {
        Functor *functor = binding->functor;
        if (functor->mark != filler->stamp) {
            Structure *closure = fill_structure(filler, functor->closure);
            copy_functor(filler->store, functor, filler->stamp)->closure = closure;
        }
        binding->functor = functor->copy;
    }
}

static Structure *fill_structure(const Filler *filler, Structure *structure) {
    if (!structure->has_exports) return structure;
    if (structure->mark == filler->stamp) return structure->note;
    context_check_stack(filler->store->context, filler->store->span);
    Structure *copy = structure_new_lasting_like(filler->store, structure, structure->count);
    copy->origin = structure->origin;
    for (uint32_t i = 0; i < structure->count; i++) {
        Binding binding = structure->items[i];
        if (has_exports(&binding)) fill_binding(filler, &binding);
        structure_append(filler->store, copy, binding);
    }
    structure->mark = filler->stamp;
    structure->note = copy;
    return copy;
}

Structure *bindings_fill(TypeStore *store, Structure *bindings, const uint64_t *values) {
    return fill_structure(&(Filler){store, values, new_stamp(store)}, bindings);
}
