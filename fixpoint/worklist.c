#include "fixpoint/worklist.h"

#include <string.h>

bool worklist_make(em_context *context, struct worklist *worklist, uint32_t size) {
    size_t groups = size / WORKLIST_GROUP + 1;
    if (!ALLOCATE_ZEROED(context, worklist->members, groups * WORKLIST_GROUP + groups))
        return false;
    worklist->groups = worklist->members + groups * WORKLIST_GROUP;
    return true;
}

void worklist_free(em_context *context, struct worklist *worklist) {
    RELEASE(context, worklist->members);
    worklist->members = NULL;
}

uint32_t worklist_search(struct worklist worklist, uint32_t first, uint32_t end) {
    for (size_t group = first / WORKLIST_GROUP;; first = (uint32_t)group * WORKLIST_GROUP) {
        const bool *found =
            memchr(worklist.members + first, true, (group + 1) * WORKLIST_GROUP - first);
        if (LIKELY(found))
            return (uint32_t)(found - worklist.members);
        worklist.groups[group] = false;
        found = memchr(worklist.groups + group, true, end / WORKLIST_GROUP + 1 - group);
        if (!found)
            return end;
        group = (size_t)(found - worklist.groups);
    }
}
