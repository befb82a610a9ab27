#include "tools/cli/heap.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Clearing one huge page takes about as long as the faults of an eighth of it in small ones. */
enum { HUGE_PAGE = 1 << 21, LEAST_HUGE_BLOCK = HUGE_PAGE / 4 };

void *heap_resize(void *user, void *block, size_t size) {
    (void)user;
    if (!size) {
        free(block);
        return NULL;
    }
    if (size < LEAST_HUGE_BLOCK || size > SIZE_MAX / 2)
        return realloc(block, size);
    size_t held = malloc_usable_size(block);
    if (size <= held)
        return block;
    size = (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    void *moved = aligned_alloc(HUGE_PAGE, size);
    if (!moved)
        return NULL;
    madvise(moved, size, MADV_HUGEPAGE);
    if (block)
        memcpy(moved, block, held);
    free(block);
    return moved;
}
