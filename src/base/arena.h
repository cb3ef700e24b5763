/* Bump allocation for data that dies all at once. Failure unwinds to the context's guard. */
#ifndef MINML_BASE_ARENA_H
#define MINML_BASE_ARENA_H

#include "base/context.h"
#include <string.h>

typedef struct ArenaBlock ArenaBlock;

/* `(Arena){.context = context}` is an empty arena. */
typedef struct Arena {
    Context *context;
    ArenaBlock *blocks;
    char *next;
    size_t left;
} Arena;

void *arena_allocate_in_new_block(Arena *arena, size_t size);
/* Frees everything and leaves the arena empty. */
void arena_free(Arena *arena);

/* Takes back what was allocated since the copy `before` was made, if it is all in one block. */
void arena_rewind(Arena *arena, const Arena *before);

/* Zeroed, aligned to eight bytes, and never NULL. */
static inline void *arena_allocate(Arena *arena, size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (UNLIKELY(size >= arena->left)) return arena_allocate_in_new_block(arena, size);
    void *block = arena->next;
    arena->next += size;
    arena->left -= size;
    return block;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size);

#define ARENA_NEW(arena, Type) ((Type *)arena_allocate(arena, sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, sizeof(Type) * (count)))

/* A growable array in an arena; all zeros is empty. PUSH evaluates `vector` more than once. */
#define VECTOR(Type)                                                                               \
    struct {                                                                                       \
        Type *items;                                                                               \
        uint32_t count, capacity;                                                                  \
    }
#define PUSH(arena, vector, ...)                                                                   \
    ((void)((vector).count == (vector).capacity &&                                                 \
            ((vector).items =                                                                      \
                 arena_grow(arena, (vector).items, &(vector).capacity, sizeof *(vector).items))),  \
     (vector).items[(vector).count] = (__VA_ARGS__), (void)(vector).count++)

void *arena_grow(Arena *arena, const void *items, uint32_t *capacity, size_t item_size);

#endif
