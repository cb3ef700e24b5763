/* The top-level environment of a machine. */
#include "syntax/library.h"
#include "types/host_view.h"
#include "types/modules.h"

static void trace_environment(Cell *cell, Tracer *tracer) {
    Environment *environment = (Environment *)cell;
    TRACE_CELL(tracer, environment->library);
    for (size_t i = 0; i < TYCON_COUNT; i++) {
        TRACE_CELL(tracer, environment->tycons[i]);
        TRACE_TYPE(tracer, environment->types[i]);
    }
}

static const CellClass environment_class = {.trace = trace_environment};

Environment *environment_new(Context *context, const LibraryLoader *loader) {
    Environment *environment = cell_new(context, &environment_class, sizeof(Environment));
    TypeStore store = {.context = context};
    environment->library = structure_new_lasting(&store, 0);
    environment->loader = loader;
    return environment;
}

const Structure *environment_commit(TypeStore *store, Structure *bindings, const uint64_t *values,
                                    Layer layer) {
    Structure *table = layer == LAYER_USER ? store->names->bindings : store->environment->library;
    const Structure *filled = bindings_fill(store, bindings, values);
    if (layer == LAYER_USER) host_view_note_changes(store, filled);
    structure_reserve(store, table, filled->count);
    for (uint32_t i = 0; i < filled->count; i++) {
        Binding binding = filled->items[i];
        binding.is_internal |= layer == LAYER_INTERNAL;
        if (!name_is_hidden(binding.name)) structure_put(store, table, binding);
    }
    return filled;
}

/* ---- Looking up ---- */

const Binding *library_peek(TypeStore *store, Space space, Symbol *name, Viewpoint viewpoint) {
    Structure *library = store->environment->library;
    const Binding *binding = structure_find(library, space, name);
    Binding builtin;
    if (!binding && builtin_find(store, space, name, &builtin)) {
        structure_put(store, library, builtin);
        binding = structure_find(library, space, name);
    }
    return binding && binding->is_internal && viewpoint == VIEWPOINT_USER ? NULL : binding;
}

const Binding *library_lookup(TypeStore *store, Space space, Symbol *name, Viewpoint viewpoint) {
    const Binding *binding = library_peek(store, space, name, viewpoint);
    LibraryName entry;
    if (binding || !library_find((LibrarySpace)space, name->text, &entry)) return binding;
    if (entry.internal && viewpoint == VIEWPOINT_USER) return NULL;
    store->environment->loader->load(store->context, entry.file);
    return library_peek(store, space, name, viewpoint);
}

/* Among the members of `outer`, or at top level if that is NULL. */
static const Binding *find_member(TypeStore *store, const Structure *outer, Space space,
                                  Symbol *name) {
    if (outer) return structure_find(outer, space, name);
    const Binding *binding = namespace_find(store->names, space, name);
    return binding ? binding : library_lookup(store, space, name, VIEWPOINT_USER);
}

/* Takes the first part off a dotted path, which becomes NULL after the last. */
static Symbol *next_part(TypeStore *store, const char **path) {
    const char *start = *path;
    size_t length = strcspn(start, ".");
    *path = start[length] ? start + length + 1 : NULL;
    return symbol_intern(store->context, start, length);
}

bool environment_find(TypeStore *store, Space space, const char *path, Binding *found) {
    for (const Structure *outer = NULL;; outer = found->structure) {
        Symbol *name = next_part(store, &path);
        const Binding *binding = find_member(store, outer, path ? SPACE_STRUCTURE : space, name);
        if (!binding) return false;
        *found = binding_force(store, *binding);
        if (!path) return true;
    }
}

static void visit_members(const Structure *structure, NameVisitor visit, void *data) {
    for (uint32_t i = 0; i < structure->count; i++)
        visit(data, structure->items[i].space, structure->items[i].name->text);
}

void environment_visit(TypeStore *store, const char *path, NameVisitor visit, void *data) {
    if (path) {
        Binding found;
        if (environment_find(store, SPACE_STRUCTURE, path, &found))
            visit_members(found.structure, visit, data);
        return;
    }
    for (const Namespace *names = store->names; names; names = names->parent)
        visit_members(names->bindings, visit, data);
    builtins_visit(visit, data);
    for (size_t i = 0; i < library_name_count(); i++) {
        LibraryName entry = library_name(i);
        if (!entry.internal) visit(data, (Space)entry.space, entry.name);
    }
}

/* ---- The host's definitions ---- */

/* A copy that only the host's next definitions will see. What it contains is now in two places. */
static Structure *private_copy(TypeStore *store, const Structure *original) {
    Structure *copy = structure_new_lasting(store, original ? original->count + 1 : 1);
    copy->is_private = true;
    for (uint32_t i = 0; original && i < original->count; i++) {
        Binding member = original->items[i];
        if (member.space == SPACE_STRUCTURE) member.structure->is_private = false;
        structure_put(store, copy, member);
    }
    return copy;
}

/* The structures of release 1.0, between spaces. The list is closed. */
static const char first_structures[] =
    " Array Array2 ArraySlice BinIO BinPrimIO Bool BoolArray BoolVector Byte Channel Char "
    "CharArray CharArraySlice CharVector CharVectorSlice CommandLine Date FixedInt General "
    "Generator IEEEReal IO Int Int32 Int64 IntArray IntInf IntVector LargeInt LargeReal "
    "LargeWord List ListMergeSort ListPair Math Mutex OS Option PackRealBig PackRealLittle "
    "PackWord16Big PackWord16Little PackWord32Big PackWord32Little PackWord64Big "
    "PackWord64Little Position Queue Real Real64 RealArray RealArraySlice RealVector "
    "RealVectorSlice SMLofNJ String StringCvt Substring SysWord Table Text TextIO TextPrimIO "
    "Thread Time Timer Vector VectorSlice Word Word32 Word64 Word8 Word8Array Word8ArraySlice "
    "Word8Vector Word8VectorSlice ";

static bool is_first_structure(const Symbol *name) {
    const char *found = first_structures;
    while ((found = strstr(found + 1, name->text)))
        if (found[-1] == ' ' && found[name->length] == ' ') return true;
    return false;
}

/* What a definition inside the structure `name` adds to; or NULL. A host that makes a structure
 * must find it empty, and its scripts find only the host's names in it, even when a later library
 * has one of that name. So the library's is added to only if it was always there. */
static const Binding *structure_to_extend(TypeStore *store, const Structure *table, Symbol *name) {
    const Binding *own = structure_find(table, SPACE_STRUCTURE, name);
    if (own || table != store->names->bindings) return own;
    const Binding *inherited = namespace_find(store->names->parent, SPACE_STRUCTURE, name);
    if (inherited) inherited->structure->is_private = false; /* so the parent's is left alone */
    if (inherited || !is_first_structure(name)) return inherited;
    return library_lookup(store, SPACE_STRUCTURE, name, VIEWPOINT_USER);
}

/* Binds `leaf` at `path` in `table`, which may be changed. Structures on the way that a program
 * may have seen are replaced by copies. The one visible change is the last thing done. */
static void define_at_path(TypeStore *store, Structure *table, const char *path, Binding leaf) {
    context_check_stack(store->context, store->span);
    Symbol *name = next_part(store, &path);
    if (!path) {
        leaf.name = name;
        structure_put(store, table, leaf);
        return;
    }
    const Binding *old = structure_to_extend(store, table, name);
    Structure *inner = old ? old->structure : NULL;
    if (!inner || !inner->is_private) inner = private_copy(store, inner);
    define_at_path(store, inner, path, leaf);
    structure_put(store, table,
                  (Binding){.name = name, .space = SPACE_STRUCTURE, .structure = inner});
}

void environment_define_value(TypeStore *store, const char *path, Type *type, uint64_t value) {
    /* The slot comes first: loading from the library may collect, and move the value. */
    Binding binding = {.space = SPACE_VALUE, .home = HOME_SLOT, .slot = slot_new(store, value)};
    binding.type = type_persist(store, type);
    define_at_path(store, store->names->bindings, path, binding);
}

void environment_define(TypeStore *store, const char *path, Binding binding) {
    define_at_path(store, store->names->bindings, path, binding);
}

void environment_define_type(TypeStore *store, const char *path, Tycon *tycon,
                             Structure *constructors) {
    Namespace *names = store->names;
    Binding binding = {symbol_of(store->context, path), SPACE_TYPE, .tycon = tycon,
                       .constructors = constructors};
    if (!names->host_types) names->host_types = structure_new_lasting(store, 1);
    structure_reserve(store, names->host_types, 1);
    define_at_path(store, names->bindings, path, binding);
    structure_put(store, names->host_types, binding);
}
