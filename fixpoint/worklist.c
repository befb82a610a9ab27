#include "fixpoint/worklist.h"

#include <string.h>

enum { WORD = sizeof(uint64_t) };

/* A search can read a word past the last flag. */
bool worklist_make(em_context *context, struct worklist *worklist, uint32_t size) {
    size_t groups = size / WORKLIST_GROUP + 1;
    if (!ALLOCATE_ZEROED(context, worklist->members, groups * WORKLIST_GROUP + groups + WORD))
        return false;
    worklist->groups = worklist->members + groups * WORKLIST_GROUP;
    return true;
}

void worklist_free(em_context *context, struct worklist *worklist) {
    RELEASE(context, worklist->members);
    worklist->members = NULL;
}

/* The first flag that is set from `first` on, or else some number from `end` on. */
INLINE size_t first_set(const bool *flags, size_t first, size_t end) {
    for (uint64_t word; first < end; first += WORD) {
        memcpy(&word, flags + first, WORD);
        if (word)
            return first + (size_t)__builtin_ctzll(word) / 8;
    }
    return first;
}

uint32_t worklist_search(struct worklist worklist, uint32_t first, uint32_t end) {
    size_t groups = end / WORKLIST_GROUP + 1;
    for (size_t group = first / WORKLIST_GROUP, from = first; group < groups;
         from = group * WORKLIST_GROUP) {
        size_t group_end = (group + 1) * WORKLIST_GROUP,
               found = first_set(worklist.members, from, group_end);
        if (LIKELY(found < group_end))
            return (uint32_t)found;
        worklist.groups[group] = false;
        group = first_set(worklist.groups, group + 1, groups);
    }
    return end;
}
