#include "core/memory.h"

#include <string.h>

enum { LEAST_CAPACITY = 64 };

static void *resize(em_context *context, void *block, size_t count, size_t size) {
    size_t bytes;
    void *resized = NULL;
    if (!__builtin_mul_overflow(count, size, &bytes))
        resized = context->allocator.resize(context->allocator.user, block, bytes ? bytes : 1);
    if (!resized)
        context_fail(context, EM_NO_MEMORY, "out of memory");
    return resized;
}

void *memory_allocate(em_context *context, size_t count, size_t size) {
    return resize(context, NULL, count, size);
}

void *memory_zeroed(em_context *context, size_t count, size_t size) {
    void *block = resize(context, NULL, count, size);
    return block ? memset(block, 0, count * size) : NULL;
}

void memory_free(const struct allocator *allocator, void *block) {
    if (block)
        allocator->resize(allocator->user, block, 0);
}

bool memory_grow(em_context *context, void *elements, uint32_t *capacity, size_t needed,
                 size_t size) {
    if (needed > INT32_MAX) {
        context_fail(context, EM_TOO_LARGE, "the program is too large for 32-bit indices");
        return false;
    }
    size_t wanted = *capacity ? 2 * (size_t)*capacity : LEAST_CAPACITY;
    wanted = wanted < needed ? needed : wanted > INT32_MAX ? INT32_MAX : wanted;
    void *block;
    memcpy(&block, elements, sizeof block);
    block = resize(context, block, wanted, size);
    if (!block)
        return false;
    memcpy(elements, &block, sizeof block);
    *capacity = (uint32_t)wanted;
    return true;
}
