#include "tools/cli/heap.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { PAGE = 1 << 12, HUGE_PAGE = 1 << 21 };

void *heap_resize(void *user, void *block, size_t size) {
    (void)user;
    if (!size) {
        free(block);
        return NULL;
    }
    char *resized =
        block || size < HUGE_PAGE / 2
            ? realloc(block, size)
            : aligned_alloc(HUGE_PAGE, size = (size + HUGE_PAGE - 1) & -(size_t)HUGE_PAGE);
    if (resized && size >= HUGE_PAGE) {
        size_t into_page = (uintptr_t)resized % PAGE;
        madvise(resized - into_page, size + into_page, MADV_HUGEPAGE);
    }
    return resized;
}
