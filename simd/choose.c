/* Which kernels this processor can run. */
#include "simd/kernels.h"

#include <string.h>

enum { MOST_SETS = 3 };

#ifdef __x86_64__
#include <cpuid.h>

static bool has_all(unsigned bits, unsigned wanted) {
    return (bits & wanted) == wanted;
}

static size_t vector_sets(const struct kernels **sets) {
    /* The registers that the operating system saves, as bits of XCR0. */
    enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xE6 };
    unsigned eax, ebx, ecx, edx, saved;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !has_all(ecx, bit_OSXSAVE | bit_POPCNT) ||
        !__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx))
        return 0;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));
    if (!has_all(saved, SAVES_YMM) || !has_all(ebx, bit_AVX2 | bit_BMI))
        return 0;
    sets[0] = &KERNELS_AVX2;
    if (!has_all(saved, SAVES_ZMM) || !has_all(ebx, bit_AVX512F | bit_AVX512BW | bit_AVX512DQ))
        return 1;
    sets[1] = &KERNELS_AVX512;
    return 2;
}
#elif defined __aarch64__
static size_t vector_sets(const struct kernels **sets) {
    sets[0] = &KERNELS_NEON;
    return 1;
}
#else
static size_t vector_sets(const struct kernels **sets) {
    (void)sets;
    return 0;
}
#endif

const struct kernels *kernels_find(const char *name) {
    const struct kernels *sets[MOST_SETS] = {&KERNELS_SCALAR}; /* the best comes last */
    size_t count = 1 + vector_sets(sets + 1);
    if (strcmp(name, "auto") == 0)
        return sets[count - 1];
    for (size_t i = 0; i < count; i++)
        if (strcmp(name, sets[i]->name) == 0)
            return sets[i];
    return NULL;
}

bool kernels_name_is_known(const char *name) {
    static const char NAMES[][8] = {"auto", "scalar", "avx2", "avx512", "neon"};
    for (size_t i = 0; i < sizeof NAMES / sizeof *NAMES; i++)
        if (strcmp(name, NAMES[i]) == 0)
            return true;
    return false;
}
