#include "syntax/catalogue.h"
#include "syntax/paths.h"

static void trace_catalogue(Cell *cell, Tracer *tracer) {
    Catalogue *catalogue = (Catalogue *)cell;
    TRACE_CELL(tracer, catalogue->parent);
    TRACE_CELL(tracer, catalogue->owner);
    TRACE_CELL(tracer, catalogue->fixities);
    TRACE_CELL(tracer, catalogue->entries);
}

static void trace_catalogue_entry(Cell *cell, Tracer *tracer) {
    CatalogueEntry *entry = (CatalogueEntry *)cell;
    TRACE_CELL(tracer, entry->next);
    TRACE_CELL(tracer, entry->home);
    TRACE_CELL(tracer, entry->name);
    TRACE_CELL(tracer, entry->meaning);
    TRACE_CELL(tracer, entry->fixities);
    TRACE_CELL(tracer, entry->bindings);
    TRACE_CELL(tracer, entry->label);
}

Catalogue *catalogue_new(Context *context, Catalogue *parent, Cell *owner) {
    static const CellClass catalogue_class = {.trace = trace_catalogue};
    Catalogue *catalogue = cell_new(context, &catalogue_class, sizeof *catalogue);
    catalogue->parent = parent;
    catalogue->owner = owner;
    return catalogue;
}

CatalogueEntry *catalogue_entry_new(Context *context, Catalogue *home, EntryKind kind, Symbol *name,
                                    Symbol *meaning) {
    static const CellClass entry_class = {.trace = trace_catalogue_entry};
    CatalogueEntry *entry = cell_new(context, &entry_class, sizeof *entry);
    entry->home = home;
    entry->kind = kind;
    entry->name = name;
    entry->meaning = meaning;
    return entry;
}

Fixities *catalogue_fixities(Context *context, const Catalogue *catalogue) {
    Fixities *visible = NULL;
    for (; catalogue; catalogue = catalogue->parent)
        visible = fixities_over(context, catalogue->fixities, visible);
    return visible;
}

void catalogue_enter(Context *context, CatalogueEntry *entry) {
    cell_before_change(context, entry->home);
    cell_before_change(context, entry);
    entry->next = entry->home->entries;
    entry->home->entries = entry;
    for (CatalogueEntry *before = entry; before->next; before = before->next) {
        if (before->next->kind != entry->kind || before->next->name != entry->name) continue;
        cell_before_change(context, before);
        before->next = before->next->next;
        return;
    }
}

Symbol *catalogue_variable(const Catalogue *catalogue, const Symbol *name) {
    for (; catalogue; catalogue = catalogue->parent)
        for (const CatalogueEntry *entry = catalogue->entries; entry; entry = entry->next)
            if (entry->kind == ENTRY_VARIABLE && entry->name == name) return entry->meaning;
    return NULL;
}

static CatalogueEntry *library_in_list(CatalogueEntry *entry, const Catalogue *home,
                                       const Symbol *path, const Symbol *identity) {
    for (; entry; entry = entry->next)
        if (entry->kind == ENTRY_LIBRARY && entry->home == home &&
            (entry->name == path || entry->meaning == identity))
            return entry;
    return NULL;
}

CatalogueEntry *catalogue_library(const Catalogue *catalogue, CatalogueEntry *waiting,
                                  const Symbol *path, const Symbol *identity) {
    for (; catalogue; catalogue = catalogue->parent) {
        CatalogueEntry *entry = library_in_list(waiting, catalogue, path, identity);
        if (!entry) entry = library_in_list(catalogue->entries, catalogue, path, identity);
        if (entry) return entry;
    }
    return NULL;
}

Catalogue *catalogue_home(Catalogue *catalogue, const Symbol *path, const Symbol *identity) {
    Catalogue *home = catalogue;
    for (; catalogue; catalogue = catalogue->parent)
        for (const CatalogueEntry *entry = catalogue->entries; entry; entry = entry->next)
            if (entry->kind == ENTRY_SHARED &&
                (path_is_within(path, entry->name) || path_is_within(identity, entry->meaning)))
                home = catalogue;
    return home;
}

bool library_is_overtaken(const CatalogueEntry *library) {
    return !library->is_given &&
           catalogue_library(library->home, NULL, library->name, library->meaning);
}
