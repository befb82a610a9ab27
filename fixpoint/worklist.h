/* A set of numbers that yields its lowest first: a bitset, with two levels of summary above it so
 * that a long gap is crossed at once. A summary bit can outlive what it stood for. */
#ifndef FIXPOINT_WORKLIST_H
#define FIXPOINT_WORKLIST_H

#include "core/memory.h"

struct worklist {
    uint64_t *bits, *words, *pages; /* a bit for 1, for 64 and for 4096 numbers */
    uint32_t page_words;
    uint32_t lowest; /* no word of `bits` below this one holds anything */
};

bool worklist_make(em_context *context, struct worklist *worklist, uint32_t size);
void worklist_free(em_context *context, struct worklist *worklist);

/* Moves `lowest` on from an empty word. False if there is nothing left. */
bool worklist_advance(struct worklist *worklist);

/* Whether a join changed anything is hard to predict, so that is an argument and not a branch. */
INLINE void worklist_add_if(struct worklist *worklist, uint32_t number, bool wanted) {
    worklist->bits[number >> 6] |= (uint64_t)wanted << (number & 63);
    worklist->words[number >> 12] |= (uint64_t)1 << (number >> 6 & 63);
    worklist->pages[number >> 18] |= (uint64_t)1 << (number >> 12 & 63);
    uint32_t word = number >> 6 | -(uint32_t)!wanted;
    worklist->lowest = word < worklist->lowest ? word : worklist->lowest;
}

INLINE bool worklist_take(struct worklist *worklist, uint32_t *number) {
    if (UNLIKELY(!worklist->bits[worklist->lowest]) && !worklist_advance(worklist))
        return false;
    uint64_t bits = worklist->bits[worklist->lowest];
    worklist->bits[worklist->lowest] = bits & (bits - 1);
    *number = worklist->lowest << 6 | (uint32_t)__builtin_ctzll(bits);
    return true;
}

#endif
