/* The items of a new version, and their namesakes in the earlier one. */
#include "types/succession.h"
#include "base/source.h"

_Static_assert(ITEMS_GROUP_COUNT <= 8, "a group fits below the alignment of a symbol");

static Symbol *symbol_of_buffer(Checker *checker, Buffer *text) {
    type_spend(checker->store, (int64_t)(text->length / 64));
    return symbol_of(checker->context, take_text(checker, text));
}

Namesakes *namesakes_of(Checker *checker, const VersionItem *item, bool by_anchor) {
    const Symbol *key = item->key;
    if (by_anchor) {
        Buffer text = {.context = checker->context};
        buffer_format(&text, "local %s %s", item->anchor ? item->anchor->text : "", key->text);
        key = symbol_of_buffer(checker, &text);
    }
    Map *map = &checker->succession->namesakes;
    Namesakes *namesakes = map_get(map, (uintptr_t)key + item->group);
    if (namesakes) return namesakes;
    namesakes = ARENA_NEW(checker->arena, Namesakes);
    map_put(checker->arena, map, (uintptr_t)key + item->group, namesakes);
    return namesakes;
}

void succession_start(Checker *checker, const Version *earlier) {
    checker->succession = ARENA_NEW(checker->arena, Succession);
    for (uint32_t i = 0; earlier && i < earlier->count; i++) {
        const VersionItem *item = &earlier->items[i];
        for (int by_anchor = 0; by_anchor <= (item->group <= ITEMS_VIEW); by_anchor++) {
            Namesakes *namesakes = namesakes_of(checker, item, by_anchor);
            PUSH(checker->arena, namesakes->items, item);
        }
    }
}

/* No name holds a space, so no script can write the key of what is inside an instance. */
Newcomer *newcomer_add(Checker *checker, ItemGroup group, const DeclarationPlace *place,
                       const Symbol *name, Span span) {
    Buffer text = {.context = checker->context};
    if (place->instance) buffer_format(&text, "%llu ", (unsigned long long)place->instance);
    if (place->path) buffer_format(&text, "%s.", place->path->text);
    buffer_add_text(&text, name->text);
    Symbol *key = symbol_of_buffer(checker, &text);
    Newcomer *newcomer = ARENA_NEW(checker->arena, Newcomer);
    newcomer->item = (VersionItem){key, place->anchor, .group = (uint8_t)group};
    newcomer->span = span;
    PUSH(checker->arena, checker->succession->newcomers, newcomer);
    return newcomer;
}

Newcomer *newcomer_declare(Checker *checker, ItemGroup group, Symbol *path, const Symbol *name,
                           Span span) {
    DeclarationPlace here = {path, .instance = checker->succession->instance};
    Newcomer *newcomer = newcomer_add(checker, group, &here, name, span);
    Namesakes *namesakes = namesakes_of(checker, &newcomer->item, false);
    if (namesakes->taken < namesakes->items.count)
        newcomer->earlier = namesakes->items.items[namesakes->taken++];
    return newcomer;
}

const char *newcomer_name(const Newcomer *newcomer) {
    const char *key = newcomer->item.key->text, *space = strchr(key, ' ');
    return space ? space + 1 : key;
}

bool loss_is_news(const Newcomer *newcomer) {
    return newcomer->earlier && !newcomer->span.source->is_library;
}

static bool scheme_covers(TypeStore *store, Type *general, Type *special) {
    Type *any_instance = type_skolemise(store, special);
    return type_unify(store, type_instantiate(store, general), any_instance);
}

bool schemes_are_equal(TypeStore *store, Type *left, Type *right) {
    return scheme_covers(store, left, right) && scheme_covers(store, right, left);
}

/* ---- The new version ---- */

static VersionItem lasting_item(Checker *checker, const Newcomer *newcomer, Exports *exports) {
    TypeStore *store = checker->store;
    VersionItem item = newcomer->item;
    store->span = newcomer->span;
    if (item.type) item.type = type_persist(store, item.type);
    if (item.tycon) tycon_persist(store, item.tycon);
    if (item.datatype) datatype_persist(store, item.datatype);
    if (item.content == CONTENT_NONE) return item;
    if (newcomer->is_kept) item.slot = newcomer->earlier->slot;
    Variable *variable = newcomer->variable;
    if (item.content == CONTENT_FUNCTION)
        item.export_number = exports_add(store, exports, variable->relay);
    else if (!item.slot)
        item.export_number = exports_add(store, exports, variable);
    return item;
}

Version *succession_finish(Checker *checker, Symbol *source_name, Exports *exports) {
    keep_values(checker);
    uint32_t count = checker->succession->newcomers.count;
    Version *draft = version_new(checker->context, source_name, count);
    for (uint32_t i = 0; i < count; i++)
        draft->items[i] = lasting_item(checker, checker->succession->newcomers.items[i], exports);
    return draft;
}
