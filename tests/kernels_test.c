/* Every instruction set against byte-by-byte definitions, at awkward lengths and alignments. */
#include "simd/kernels.h"
#include "tests/support/test.h"

#include <ctype.h>

static const char *const SETS[] = {"scalar", "avx2", "avx512", "neon"};
enum { LONGEST = 200, ROOM = LONGEST + 16 };

static void check_lattice(const struct kernels *kernels, struct random *random, int size) {
    uint8_t a[ROOM], b[ROOM], joined[ROOM], met[ROOM];
    int start = random_below(random, 8);
    for (int i = 0; i < ROOM; i++) {
        b[i] = (uint8_t)random_bits(random);
        a[i] = b[i] & (uint8_t)random_bits(random);
    }
    a[random_below(random, start + size + 2)] |= 1 << random_below(random, 8);
    memcpy(joined, b, ROOM);
    memcpy(met, b, ROOM);
    bool changed = kernels->join(joined + start, a + start, size), below = true;
    kernels->meet(met + start, a + start, size);
    for (int i = 0; i < ROOM; i++) {
        bool inside = i >= start && i < start + size;
        below &= !inside || !(a[i] & ~b[i]);
        expect(joined[i] == (inside ? a[i] | b[i] : b[i]), "join of %d bytes", size);
        expect(met[i] == (inside ? a[i] & b[i] : b[i]), "meet of %d bytes", size);
    }
    expect(changed == !below, "change in %d bytes", size);
    expect(kernels->below(a + start, b + start, size) == below, "order of %d bytes", size);
}

START_TEST(lattice_kernels_match_their_definition) {
    struct random random = {1};
    for (int set = 0; set < LENGTH(SETS); set++) {
        const struct kernels *kernels = kernels_find(SETS[set]);
        for (int round = 0; kernels && round < 40 * LONGEST; round++)
            check_lattice(kernels, &random, round % LONGEST);
    }
}
END_TEST

static char class_of(char byte) {
    if (byte && strchr(" \t\r\n", byte))
        return ' ';
    if (byte && strchr("(),;}", byte))
        return ';';
    return (byte & 0x80) || isalnum(byte) || byte == '_' ? 'w' : '+';
}

static void check_split(const struct kernels *kernels, struct random *random) {
    enum { BLOCKS = 4, SIZE = BLOCKS * SPLIT_BLOCK };
    char text[SIZE];
    for (int i = 0; i < SIZE; i++)
        text[i] = random_chance(random, 30) ? (char)random_bits(random)
                                            : " \nab1_:=;()"[random_below(random, 11)];
    uint32_t starts[SIZE + SPLIT_SLACK], ends[SIZE + SPLIT_SLACK];
    size_t count = kernels->split(text, BLOCKS, starts, ends), found = 0;
    for (uint32_t start = 0, end; start < SIZE; start = end) {
        char class = class_of(text[start]);
        for (end = start + 1; end < SIZE && class != ';' && class_of(text[end]) == class;)
            end++;
        if (class == ' ' || end == SIZE)
            continue;
        expect(found < count && starts[found] == start && ends[found] == end, "chunk at %u", start);
        found++;
    }
    expect(found == count, "%zu chunks, not %zu", count, found);
}

START_TEST(split_finds_the_chunks) {
    struct random random = {2};
    for (int set = 0; set < LENGTH(SETS); set++) {
        const struct kernels *kernels = kernels_find(SETS[set]);
        for (int round = 0; kernels && round < 2000; round++)
            check_split(kernels, &random);
    }
}
END_TEST

START_TEST(the_choice_follows_the_processor) {
    ck_assert_ptr_eq(kernels_find("scalar"), &KERNELS_SCALAR);
    ck_assert_ptr_null(kernels_find("mmx"));
#ifdef __x86_64__
    ck_assert_ptr_null(kernels_find("neon"));
    ck_assert_str_eq(kernels_find("auto")->name, __builtin_cpu_supports("avx512bw") ? "avx512"
                                                 : __builtin_cpu_supports("avx2")   ? "avx2"
                                                                                    : "scalar");
#elif defined __aarch64__
    ck_assert_str_eq(kernels_find("auto")->name, "neon");
#endif
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, lattice_kernels_match_their_definition);
    tcase_add_test(tests, split_finds_the_chunks);
    tcase_add_test(tests, the_choice_follows_the_processor);
}
