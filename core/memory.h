/* Memory from the host's allocator. A null or false result is already recorded in the context, so
 * callers pass it up as it is and the public function returns context->error.status. */
#ifndef CORE_MEMORY_H
#define CORE_MEMORY_H

#include "core/context.h"

void *memory_allocate(em_context *context, size_t count, size_t size);
void *memory_zeroed(em_context *context, size_t count, size_t size);
void memory_free(const struct allocator *allocator, void *block);

#define ALLOCATE(context, pointer, count)                                                          \
    (((pointer) = memory_allocate(context, count, sizeof *(pointer))) != NULL)
#define ALLOCATE_ZEROED(context, pointer, count)                                                   \
    (((pointer) = memory_zeroed(context, count, sizeof *(pointer))) != NULL)
#define RELEASE(context, pointer) memory_free(&(context)->allocator, pointer)

/* A growable array; all zeros is an empty one. Indices fit in 31 bits. */
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *at; /* NOLINT(bugprone-macro-parentheses): a type */                                 \
        uint32_t count, capacity;                                                                  \
    }

/* Makes room for `more` elements after the last. */
#define RESERVE(context, array, more)                                                              \
    (LIKELY((array).capacity - (array).count >= (more)) ||                                         \
     memory_grow(context, &(array).at, &(array).capacity, (size_t)(array).count + (more),          \
                 sizeof *(array).at))
#define PUSH(context, array, ...)                                                                  \
    (RESERVE(context, array, 1) &&                                                                 \
     ((array).at[(array).count] = (__VA_ARGS__), ++(array).count, true))
#define LAST(array) (((array).at + (array).count)[-1])

/* `elements` is the address of the array's pointer. */
bool memory_grow(em_context *context, void *elements, uint32_t *capacity, size_t needed,
                 size_t size);

#endif
