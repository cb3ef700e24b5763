/* Verifies how the heap's memory is laid out, and records where each object starts. */
#include "heap/old_space.h"
#include "verify/heap.h"
#include <stdlib.h>

#ifdef MINML_CHECKED

/* ---- Looking up ---- */

const HeapRegion *heap_map_region(HeapMap *map, uintptr_t address) {
    if (address >= map->latest->start && address < map->latest->end) return map->latest;
    const HeapRegion *region = map->regions;
    for (size_t count = map->count; count > 1; count -= count / 2)
        if (region[count / 2].start <= address) region += count / 2;
    if (address < region->start || address >= region->end) return NULL;
    return map->latest = region;
}

static uint8_t *find_flags(HeapMap *map, uintptr_t address) {
    const HeapRegion *region = heap_map_region(map, address);
    if (!region || region->is_cell || (address - region->start) % sizeof(Value) != 0) return NULL;
    return &region->flags[(address - region->start) / sizeof(Value)];
}

unsigned heap_map_flags(HeapMap *map, uintptr_t address) {
    const uint8_t *flags = find_flags(map, address);
    return flags ? *flags : 0;
}

/* ---- Tiling ---- */

static HeapRegion *add_region(Inspection *inspection, HeapMap *map, const Value *start,
                              size_t words) {
    HeapRegion *region = &map->regions[map->count++];
    *region = (HeapRegion){(uintptr_t)start, (uintptr_t)(start + words),
                           .flags = inspection_allocate(inspection, words, 1)};
    return region;
}

static size_t checked_words(Inspection *inspection, const Object *object) {
    inspection_require(inspection, object->kind < OBJECT_FREE, "an object has an impossible kind");
    inspection_require(inspection, !(object->marks & MARK_PINNED), "an object is still pinned");
    inspection_require(inspection, object->kind != OBJECT_BYTES || object->tag <= 1,
                       "an object of bytes has an impossible tag");
    return object_words(object);
}

/* An object that is about to be swept has no flags, so nothing may point to it. */
static uint8_t flags_of_old_object(Inspection *inspection, const Heap *heap, const Object *object) {
    if (object_is_marked(&heap->old, object) || heap->phase == MAJOR_MARKING)
        return WORD_STARTS_OBJECT;
    inspection_require(inspection, !old_space_is_swept(&heap->old),
                       "an object is unmarked outside a collection");
    return 0;
}

/* `heap` is NULL for the nursery, which has no gaps. The gap being filled has no header. */
static void tile_region(Inspection *inspection, const HeapRegion *region, const Heap *heap) {
    const OldSpace *old = heap ? &heap->old : NULL;
    const Value *start = (const Value *)region->start;
    size_t length = (region->end - region->start) / sizeof(Value);
    for (size_t index = 0, words; index < length; index += words) {
        const Object *tile = (const Object *)(start + index);
        if (old && start + index == old->next && old->next != old->end) {
            words = (size_t)(old->end - old->next);
        } else if (old && tile->kind == OBJECT_FREE) {
            words = 1 + (size_t)tile->length;
            region->flags[index] = WORD_STARTS_GAP;
        } else {
            words = checked_words(inspection, tile);
            inspection_require(inspection, words <= SMALL_OBJECT_WORDS,
                               "a large object is among the small ones");
            region->flags[index] =
                heap ? flags_of_old_object(inspection, heap, tile) : WORD_STARTS_OBJECT;
        }
        inspection_require(inspection, words <= length - index,
                           "an object or gap runs past the end of its space");
    }
}

static void add_nursery(Inspection *inspection, HeapMap *map, const Heap *heap) {
    const Value *end = heap->nursery + heap->nursery_bytes / sizeof(Value);
    inspection_require(inspection, heap->nursery <= heap->next && heap->next <= end,
                       "the allocation pointer is outside the nursery");
    size_t words = (size_t)(heap->next - heap->nursery);
    tile_region(inspection, add_region(inspection, map, heap->nursery, words), NULL);
}

static void add_old_space(Inspection *inspection, HeapMap *map, const Heap *heap) {
    const OldSpace *old = &heap->old;
    size_t bytes = 0;
    for (const Chunk *chunk = old->chunks; chunk; chunk = chunk->next) {
        tile_region(inspection, add_region(inspection, map, chunk->memory, chunk->words), heap);
        bytes += sizeof *chunk + chunk->words * sizeof(Value);
    }
    for (const LargeObject *large = old->large_objects; large; large = large->next) {
        size_t words = checked_words(inspection, (const Object *)large->words);
        inspection_require(inspection,
                           words > SMALL_OBJECT_WORDS &&
                               large->bytes == sizeof *large + words * sizeof(Value),
                           "a large object does not fill its block");
        add_region(inspection, map, large->words, words)->flags[0] =
            flags_of_old_object(inspection, heap, (const Object *)large->words);
        bytes += large->bytes;
    }
    inspection_require(inspection, bytes == old->bytes, "the old space's count of bytes is wrong");
}

static void add_cells(Inspection *inspection, HeapMap *map, const Context *context) {
    bool has_old_cells = !context->old_cells;
    for (const Cell *cell = context->cells; cell; cell = cell->next) {
        inspection_require(inspection, context->marker || (!cell->link && !cell->is_waiting),
                           "a cell waits to be traced outside a collection");
        has_old_cells |= cell == context->old_cells;
        if (cell_is_doomed(context, cell)) continue;
        map->regions[map->count++] =
            (HeapRegion){(uintptr_t)cell, (uintptr_t)cell + cell->size, .is_cell = true};
    }
    inspection_require(inspection, has_old_cells, "the old cells are not in the list of cells");
}

/* ---- Lists ---- */

/* Each gap loses its flag as it is passed, so a list that runs in a circle is a fault too. */
static void check_gaps(Inspection *inspection, HeapMap *map, const OldSpace *old) {
    size_t sure_words = 0;
    for (unsigned class = 0; class < GAP_CLASSES; class ++) {
        const Object *gap = old->gaps[class];
        for (; gap; gap = (const Object *)(uintptr_t)gap->fields[0]) {
            uint8_t *flags = find_flags(map, (uintptr_t)gap);
            inspection_require(inspection,
                               flags && *flags == WORD_STARTS_GAP && gap->length > 0 &&
                                   gap_class(tile_words(gap)) == class,
                               "a list of gaps holds something else");
            *flags = 0;
            size_t words = tile_words(gap);
            if (words > SMALL_OBJECT_WORDS) sure_words += words - SMALL_OBJECT_WORDS;
        }
        inspection_require(inspection, !old->gaps[class] == !(old->listed_classes >> class & 1),
                           "the old space is wrong about which lists of gaps are empty");
    }
    inspection_require(inspection, sure_words == old->sure_words,
                       "the old space's count of free words is wrong");
}

static void note_remembered_fields(Inspection *inspection, HeapMap *map, const Heap *heap) {
    for (size_t i = 0; i < heap->remembered_count; i++) {
        uint8_t *flags = find_flags(map, (uintptr_t)heap->remembered[i]);
        inspection_require(inspection,
                           flags && !(*flags & (WORD_STARTS_OBJECT | WORD_STARTS_GAP)) &&
                               !heap_is_young(heap, heap->remembered[i]),
                           "a remembered address is not a field in the old space");
        *flags |= WORD_IS_REMEMBERED;
    }
}

/* ---- The whole ---- */

static size_t count_regions(const Vm *vm) {
    size_t count = 1;
    for (const Chunk *chunk = vm->heap.old.chunks; chunk; chunk = chunk->next) count++;
    for (const LargeObject *large = vm->heap.old.large_objects; large; large = large->next) count++;
    for (const Cell *cell = vm->context->cells; cell; cell = cell->next) count++;
    return count;
}

static int compare_regions(const void *first, const void *second) {
    uintptr_t left = ((const HeapRegion *)first)->start,
              right = ((const HeapRegion *)second)->start;
    return (left > right) - (left < right);
}

HeapMap heap_map_build(Inspection *inspection, const Vm *vm) {
    HeapRegion *regions = inspection_allocate(inspection, count_regions(vm), sizeof *regions);
    HeapMap map = {.regions = regions, .latest = regions};
    add_nursery(inspection, &map, &vm->heap);
    add_old_space(inspection, &map, &vm->heap);
    add_cells(inspection, &map, vm->context);
    qsort(regions, map.count, sizeof *regions, compare_regions);
    note_remembered_fields(inspection, &map, &vm->heap);
    check_gaps(inspection, &map, &vm->heap.old);
    return map;
}

#endif
