#include "machine/versions.h"
#include "types/modules.h"

/* A host may run programs under ever new names, and must not pay for each of them for good. */
enum { MOST_PLAIN_VERSIONS = 100 };

static Value *ref_content(Value ref) { return value_fields(ref); }

/* A program that is not reloadable leaves only its name, so that a reload over it is refused. */
static Version *plain_version(TypeStore *store, const Program *program, const Version *last) {
    if (last && !last->is_reloadable) return NULL;
    size_t count = 0;
    for (const Version *other = program->names->versions; other; other = other->next)
        count += !other->is_reloadable;
    if (!last && count >= MOST_PLAIN_VERSIONS) return NULL;
    return version_new(store->context, program->source_name, 0);
}

Version *version_of_run(TypeStore *store, const Program *program, const Value *exports) {
    const Version *draft = program->draft;
    const Version *last = versions_find(program->names->versions, program->source_name);
    if (!draft) return plain_version(store, program, last);
    if (last && !last->is_reloadable) last = NULL;
    Version *version = version_new(store->context, draft->source_name, draft->count);
    version->stamp = new_stamp(store);
    version->is_reloadable = true;
    version_note_hidden(store, version, program->bindings, last, draft->stamp != 0);
    version->fixities = fixities_after(store->context, last ? last->fixities : NULL,
                                       program->declared, program->declared_count);
    version->fixities_beneath = program->reload_fixities;
    for (uint32_t i = 0; i < draft->count; i++) {
        VersionItem *item = &version->items[i];
        *item = draft->items[i];
        if (item->content == CONTENT_NONE || item->slot) continue;
        Value value = exports[item->export_number];
        item->slot = slot_new(store, item->content == CONTENT_VALUE ? value : *ref_content(value));
    }
    return version;
}

/* See compile/lower/relay.c. For a function that replaces none, the two refs are one. */
static void replace_function(Heap *heap, Value shared, Value relay) {
    heap_store(heap, ref_content(shared), *ref_content(*ref_content(relay)));
    heap_store(heap, ref_content(relay), shared);
}

void version_install(minml_machine *m, Namespace *names, Version *version, const Structure *filled,
                     const Value *exports) {
    if (version->is_reloadable) version->bindings = filled;
    for (const VersionItem *item = version->items; item < version->items + version->count; item++)
        if (item->content == CONTENT_FUNCTION)
            replace_function(&m->vm.heap, item->slot->value, exports[item->export_number]);
    versions_enter(&m->context, names, &names->versions, version);
}
