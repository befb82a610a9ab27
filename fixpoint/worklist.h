/* A set of numbers that yields its lowest first: a bitset, with two levels of summary above it so
 * that a long gap is crossed at once. A summary bit can outlive what it stood for. */
#ifndef FIXPOINT_WORKLIST_H
#define FIXPOINT_WORKLIST_H

#include "core/memory.h"

struct worklist {
    uint64_t *bits, *words, *pages; /* a bit for 1, for 64 and for 4096 numbers */
    uint32_t page_words, past_end;  /* a word that stays empty, where `lowest` rests if all do */
    uint32_t lowest;                /* no word of `bits` below this one holds anything */
};

bool worklist_make(em_context *context, struct worklist *worklist, uint32_t size);
void worklist_free(em_context *context, struct worklist *worklist);

/* Moves `lowest` on from an empty word. False if there is nothing left. */
bool worklist_advance(struct worklist *worklist);

INLINE void worklist_add(struct worklist *worklist, uint32_t number) {
    uint32_t word = number >> 6;
    worklist->bits[word] |= (uint64_t)1 << (number & 63);
    if (LIKELY(word == worklist->lowest))
        return; /* its summaries are set until the worklist advances */
    worklist->words[number >> 12] |= (uint64_t)1 << (word & 63);
    worklist->pages[number >> 18] |= (uint64_t)1 << (number >> 12 & 63);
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
