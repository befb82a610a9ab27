/* The context: where memory comes from and where failures go. */
#ifndef CORE_CONTEXT_H
#define CORE_CONTEXT_H

#include "core/etamu.h"
#include "simd/kernels.h"

#include <stdarg.h>
#include <stdbool.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
/* For hot paths, and for one source that is specialised by a constant argument. */
#define INLINE static inline __attribute__((always_inline))
/* For what would leave its one caller short of registers. */
#define NOINLINE static __attribute__((noinline))
#define PRINTF_LIKE(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))

enum option { OPTION_SOLVER, OPTION_INITIAL, OPTION_BITS, OPTION_THREADS, OPTION_COUNT };
enum { SOLVER_AUTO, SOLVER_DENSE, SOLVER_SPARSE };
enum { INITIAL_ANY, INITIAL_ZERO };

struct allocator {
    em_allocator resize;
    void *user;
};

struct error {
    em_status status;
    uint32_t offset, line, column;
    char message[400];
};

struct em_context {
    struct allocator allocator;
    const struct kernels *kernels;
    uint8_t settings[OPTION_COUNT]; /* a word's place among the option's words, or a number */
    char numerals[OPTION_COUNT][4];
    em_progress progress;
    void *progress_user;
    struct error error;
};

/* Records a failure without a place, and returns `status`. The context may be null. */
PRINTF_LIKE(3)
em_status context_fail(em_context *context, em_status status, const char *format, ...);
em_status context_vfail(em_context *context, em_status status, const char *format, va_list values);

/* Reports progress. False means that the host cancelled, which is recorded as the failure. */
bool context_proceed(em_context *context, const char *stage, uint64_t done, uint64_t total);

#endif
