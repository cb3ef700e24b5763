#include "machine/versions.h"
#include "types/modules.h"

static Value *ref_content(Value ref) { return value_fields(ref); }

Version *version_of_run(TypeStore *store, const Version *draft, const Structure *bindings,
                        const Value *exports) {
    Version *version = version_new(store->context, draft->source_name, draft->count);
    version->stamp = new_stamp(store);
    version->is_reloadable = draft->is_reloadable;
    const Version *last = versions_find(store->names->versions, draft->source_name->text);
    if (draft->is_reloadable)
        version->hidden =
            version_find_hidden(store, bindings, last && last->is_reloadable ? last : NULL);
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
    if (version->is_reloadable || versions_find(names->versions, version->source_name->text))
        versions_enter(&m->context, names, &names->versions, version);
}
