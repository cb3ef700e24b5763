/* When a major collection begins, and how much of it is owed as the program goes on. Work is
 * counted in words marked. */
#ifndef MINML_HEAP_PACE_H
#define MINML_HEAP_PACE_H

#include "heap/heap.h"

/* Plans the next one, from what the last has marked and what is now outside the heap. */
void pace_plan(Heap *heap);
bool pace_is_due(const Heap *heap);
/* Call as one begins. */
void pace_begin(Heap *heap);
/* Adds to the debt for all that has been allocated since this was last called, which includes
 * `nursery_words` that need not have survived. */
void pace_bill(Heap *heap, size_t nursery_words);
/* So that what a sweep frees outside the heap does not hide growth there. */
void pace_note_freeing(Heap *heap, size_t bytes);
void pace_pay(Heap *heap, size_t work);

#endif
