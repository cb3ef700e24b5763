/* Binding names and finding them. */
#include "types/checker.h"

/* A longer path adds nothing to a message, and would make nested structures quadratic. */
enum { PATH_LIMIT = 120 };

static uint32_t position_of(const Checker *checker, Space space, const Symbol *name) {
    return (uint32_t)(uintptr_t)map_get(&checker->scope.newest, name_key(space, name));
}

static void set_scope_position(Checker *checker, const Binding *binding, uint32_t position) {
    map_put(checker->arena, &checker->scope.newest, name_key(binding->space, binding->name),
            (void *)(uintptr_t)position);
}

bool value_name_is_reserved(const char *name) {
    static const char reserved[][6] = {"true", "false", "nil", "::", "ref", "="};
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        if (strcmp(reserved[i], name) == 0) return true;
    return false;
}

void require_bindable(Checker *checker, AstName name, Role role) {
    const char *text = name.symbol->text;
    if (value_name_is_reserved(text) || (role != ROLE_VARIABLE && strcmp(text, "it") == 0))
        report_error(checker->diagnostics, name.span, "`%s` cannot be the name of a new %s", text,
                     role == ROLE_VARIABLE      ? "value"
                     : role == ROLE_CONSTRUCTOR ? "constructor"
                                                : "exception");
}

void scope_bind(Checker *checker, Binding binding, Span span) {
    uint32_t shadowed = position_of(checker, binding.space, binding.name);
    binding.is_internal = binding.is_last_resort = false;
    PUSH(checker->arena, checker->scope.entries, (ScopeEntry){binding, span, .shadowed = shadowed});
    set_scope_position(checker, &binding, scope_mark(checker));
}

/* A structure of release 1.0 has gained this member. Opening that must not hide a name that an
 * older program relies on. */
static bool gives_way(Checker *checker, const Binding *member) {
    return member->home == HOME_LAZY && !member->type && !checker->scope_log &&
           strcmp(member->name->text, "exnHistory") == 0 &&
           scope_find(checker, SPACE_VALUE, member->name);
}

void scope_open(Checker *checker, const Structure *structure, Span span) {
    structure = structure_unfold(checker->store, structure);
    context_spend(checker->context, structure->count, span, "too many names are opened");
    checker->names_lost |= structure->is_broken;
    for (uint32_t i = 0; i < structure->count; i++)
        if (!gives_way(checker, &structure->items[i]))
            scope_bind(checker, structure->items[i], span);
}

void scope_pop(Checker *checker, uint32_t mark) {
    while (scope_mark(checker) > mark) {
        const ScopeEntry *entry = &checker->scope.entries.items[--checker->scope.entries.count];
        set_scope_position(checker, &entry->binding, entry->shadowed);
    }
}

/* Popping leaves the entries in place, and each is read before anything is written over it. */
void scope_hide(Checker *checker, uint32_t from, uint32_t to) {
    if (from == to) return;
    uint32_t top = scope_mark(checker);
    context_spend(checker->context, top - to, checker->store->span,
                  "too many names pass through the nested `local`s here");
    scope_pop(checker, from);
    for (uint32_t i = to; i < top; i++) {
        ScopeEntry entry = checker->scope.entries.items[i];
        scope_bind(checker, entry.binding, entry.span);
        checker->scope.entries.items[scope_mark(checker) - 1].is_linked = entry.is_linked;
    }
}

static Structure *collect_entries(Checker *checker, uint32_t mark, bool with_linked) {
    Structure *structure =
        structure_new(checker->store, with_linked ? scope_mark(checker) - mark : 0);
    structure->is_broken = checker->names_lost;
    for (uint32_t i = mark; i < scope_mark(checker); i++) {
        const ScopeEntry *entry = &checker->scope.entries.items[i];
        if ((with_linked || !entry->is_linked) &&
            position_of(checker, entry->binding.space, entry->binding.name) == i + 1)
            structure_put(checker->store, structure, entry->binding);
    }
    scope_pop(checker, mark);
    return structure;
}

Structure *scope_collect(Checker *checker, uint32_t mark) {
    return collect_entries(checker, mark, true);
}

Structure *scope_collect_unlinked(Checker *checker, uint32_t mark) {
    return collect_entries(checker, mark, false);
}

void scope_require_distinct(Checker *checker, uint32_t mark, uint32_t from, const char *where) {
    /* What looks like a repeated variable may be a constructor that could not be opened. */
    if (checker->names_lost) return;
    for (uint32_t i = from; i < scope_mark(checker); i++) {
        const ScopeEntry *entry = &checker->scope.entries.items[i];
        if (entry->shadowed <= mark) continue;
        report_error(checker->diagnostics, entry->span, "`%s` appears twice in this %s",
                     entry->binding.name->text + name_is_hidden(entry->binding.name), where);
        report_note(checker->diagnostics, checker->scope.entries.items[entry->shadowed - 1].span,
                    "the first is here");
    }
}

const Binding *scope_find_since(const Checker *checker, uint32_t mark, Space space,
                                const Symbol *name) {
    uint32_t position = position_of(checker, space, name);
    return position > mark ? &checker->scope.entries.items[position - 1].binding : NULL;
}

const Binding *scope_find_outer(const Checker *checker, Space space, const Symbol *name) {
    const Setting *setting = &checker->setting;
    if (setting->outer) return structure_find(setting->outer, space, name);
    const Binding *binding = namespace_find(setting->names, space, name);
    return binding && !basis_hides(checker, BUILT_IN_HOST) ? binding : NULL;
}

/* A name that the program or its user bound. `is_outside` is whether that was outside the functor
 * being declared. */
static const Binding *find_declared(const Checker *checker, Space space, const Symbol *name,
                                    bool *is_outside) {
    const Setting *setting = &checker->setting;
    uint32_t position = position_of(checker, space, name);
    *is_outside = setting->closure && position <= setting->closure_mark;
    if (position > setting->floor) return &checker->scope.entries.items[position - 1].binding;
    return scope_find_outer(checker, space, name);
}

/* From now on the host must copy the structure in order to add to it. */
static void note_seen_whole(const Binding *binding) {
    if (binding->space == SPACE_STRUCTURE) binding->structure->is_private = false;
}

const Binding *scope_find(Checker *checker, Space space, Symbol *name) {
    bool is_outside;
    const Binding *binding = find_declared(checker, space, name, &is_outside);
    if (!binding && basis_hides_name(checker, space, name)) return NULL;
    if (!binding) return library_lookup(checker->store, space, name, checker->setting.viewpoint);
    if (is_outside) {
        note_seen_whole(binding);
        structure_put(checker->store, checker->setting.closure, *binding);
    }
    return binding;
}

const Binding *scope_lookup_constructor(Checker *checker, Symbol *name) {
    bool is_outside;
    const Binding *binding = find_declared(checker, SPACE_VALUE, name, &is_outside);
    if (binding && binding->is_last_resort) return NULL;
    if (!binding) {
        binding = library_peek(checker->store, SPACE_VALUE, name, checker->setting.viewpoint);
    } else if (is_outside && (binding->role != ROLE_VARIABLE || builtin_value_exists(name))) {
        /* A variable matters to the functor only if it hides a built-in constructor. */
        structure_put(checker->store, checker->setting.closure, *binding);
    }
    if (!binding) return NULL;
    return binding->role == ROLE_CONSTRUCTOR || binding->role == ROLE_EXCEPTION ? binding : NULL;
}

const Binding *scope_lookup_inside(Checker *checker, const Structure *structure, Space space,
                                   const AstPath *path, uint32_t first) {
    for (uint32_t part = first;; part++) {
        bool is_last = part == path->qualifier_count;
        Space part_space = is_last ? space : SPACE_STRUCTURE;
        Symbol *name = path_part(path, part);
        const Binding *binding = structure
                                     ? structure_member(checker->store, structure, part_space, name)
                                     : scope_find(checker, part_space, name);
        if (!binding) {
            report_unknown(checker, part_space, path, part, structure);
            return NULL;
        }
        if (is_last) {
            note_seen_whole(binding);
            return binding;
        }
        structure = binding->structure;
    }
}

const Binding *scope_lookup(Checker *checker, Space space, const AstPath *path) {
    return scope_lookup_inside(checker, NULL, space, path, 0);
}

const Binding *scope_lookup_name(Checker *checker, Space space, AstName name) {
    return scope_lookup(checker, space, &(AstPath){.symbol = name.symbol, .span = name.span});
}

Symbol *path_join(Checker *checker, Symbol *outer, Symbol *inner) {
    if (inner && name_is_hidden(inner)) return outer;
    if (!outer || !inner) return outer ? outer : inner;
    char text[PATH_LIMIT];
    size_t length = (size_t)outer->length + 1 + inner->length;
    if (length > sizeof text) return inner;
    memcpy(text, outer->text, outer->length);
    text[outer->length] = '.';
    memcpy(text + outer->length + 1, inner->text, inner->length);
    return symbol_intern(checker->context, text, length);
}
