/* Memory, a budget and exact arithmetic for one attempt at a proof.
 *
 * An overflow, a spent budget and a failed allocation all jump out of the attempt. So no step ever
 * sees a wrong number or a null pointer, and none has anything to free. */
#ifndef FIXPOINT_REFINE_WORK_H
#define FIXPOINT_REFINE_WORK_H

#include "core/memory.h"

#include <setjmp.h>
#include <string.h>

/* All zeros, with a context, is ready for use. */
struct work {
    em_context *context;
    int64_t budget;  /* what is left; a unit is about one word of memory or one multiplication */
    bool has_failed; /* the context has the reason */
    struct chunk *chunks;
    char *room;
    size_t room_size;
    jmp_buf escape;
};

/* Calls `attempt`, and returns whether it ran to its end. What the last one took is free again. */
bool work_try(struct work *work, void (*attempt)(void *argument), void *argument);
void work_free(struct work *work);

_Noreturn void work_give_up(struct work *work);

/* For the result of a function that records its failure in the context. */
INLINE void work_must(struct work *work, bool succeeded) {
    if (UNLIKELY(!succeeded)) {
        work->has_failed = true;
        work_give_up(work);
    }
}

INLINE void work_spend(struct work *work, size_t units) {
    work->budget -= (int64_t)units;
    if (UNLIKELY(work->budget < 0))
        work_give_up(work);
}

void work_add_chunk(struct work *work, size_t size);

/* The memory is not cleared, and is aligned for 64-bit words. */
INLINE void *work_take(struct work *work, size_t size) {
    size = (size + 7) & ~(size_t)7;
    work_spend(work, size / 8);
    if (UNLIKELY(size >= work->room_size))
        work_add_chunk(work, size);
    work->room += size;
    work->room_size -= size;
    return work->room - size;
}

#define TAKE_ZEROED(work, pointer, count)                                                          \
    ((pointer) =                                                                                   \
         memset(work_take(work, (count) * sizeof *(pointer)), 0, (count) * sizeof *(pointer)))

/* Like PUSH, for an ARRAY in the attempt's memory. */
#define APPEND(work, array, ...)                                                                   \
    ((array).count < (array).capacity                                                              \
         ? (void)0                                                                                 \
         : (void)((array).at =                                                                     \
                      work_grow(work, (array).at, &(array).capacity, sizeof *(array).at)),         \
     (array).at[(array).count] = (__VA_ARGS__), (void)(array).count++)

void *work_grow(struct work *work, const void *elements, uint32_t *capacity, size_t size);

/* No number is either of these, so each can be negated, and they can stand for a missing bound. */
#define NO_MIN INT64_MIN
#define NO_MAX INT64_MAX

INLINE bool is_number(int64_t x) {
    return x > NO_MIN + 1 && x < NO_MAX;
}

/* a + k b */
INLINE int64_t add_multiple(struct work *work, int64_t a, int64_t k, int64_t b) {
    int64_t product, sum;
    if (UNLIKELY(__builtin_mul_overflow(k, b, &product) ||
                 __builtin_add_overflow(a, product, &sum) || !is_number(sum)))
        work_give_up(work);
    return sum;
}

/* a / b, rounded down. */
INLINE int64_t floor_quotient(int64_t a, int64_t b) {
    return b == 1 ? a : a / b - (a % b && (a < 0) != (b < 0));
}

#endif
