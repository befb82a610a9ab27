#include "fixpoint/worklist.h"

#include <string.h>

enum { WORD = sizeof(uint64_t) };

/* A search can step into one more district, and read a word past the last flag. */
bool worklist_make(em_context *context, struct worklist *worklist, uint32_t size) {
    size_t districts = size / WORKLIST_DISTRICT + 2, groups = districts * WORKLIST_GROUP,
           members = (size / WORKLIST_GROUP + 1) * (size_t)WORKLIST_GROUP;
    if (!ALLOCATE_ZEROED(context, worklist->members, members + groups + districts + WORD))
        return false;
    worklist->groups = worklist->members + members;
    worklist->districts = worklist->groups + groups;
    return true;
}

void worklist_free(em_context *context, struct worklist *worklist) {
    RELEASE(context, worklist->members);
    worklist->members = NULL;
}

/* Moves on to the first flag that is set in its own group; false if there is none. */
INLINE bool find_in_group(const bool *flags, size_t *at) {
    size_t end = (*at / WORKLIST_GROUP + 1) * WORKLIST_GROUP;
    for (uint64_t word, next = *at; next < end; next += WORD) {
        memcpy(&word, flags + next, WORD);
        if (!word)
            continue;
        next += (size_t)__builtin_ctzll(word) / 8;
        *at = next < end ? next : *at;
        return next < end;
    }
    return false;
}

uint32_t worklist_search(struct worklist worklist, uint32_t first, uint32_t end) {
    for (size_t number = first;;) {
        if (LIKELY(find_in_group(worklist.members, &number)))
            return (uint32_t)number;
        size_t group = number / WORKLIST_GROUP;
        worklist.groups[group++] = false;
        while (!find_in_group(worklist.groups, &group)) {
            size_t district = group / WORKLIST_GROUP;
            worklist.districts[district] = false;
            const bool *found =
                memchr(worklist.districts + district, true, end / WORKLIST_DISTRICT + 2 - district);
            if (!found)
                return end;
            group = (size_t)(found - worklist.districts) * WORKLIST_GROUP;
        }
        number = group * WORKLIST_GROUP;
    }
}
