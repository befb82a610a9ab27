/* Every instruction set against byte-by-byte definitions, at awkward lengths and alignments. */
#include "simd/kernels.h"
#include "tests/support/test.h"

#include <ctype.h>
#include <stdlib.h>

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

/* The rows end where the last one in the mask does, so that a sanitizer sees any read past it. */
START_TEST(lift_joins_the_chosen_rows) {
    struct random random = {3};
    for (int round = 0; round < 64 * 40; round++) {
        int count = round % 64 + 1;
        uint64_t *rows = malloc(count * sizeof *rows), joined = 0;
        uint64_t mask = round < 64 ? 0 : random_bits(&random) >> (64 - count);
        for (int i = 0; i < count; i++) {
            rows[i] = (uint64_t)1 << random_below(&random, 64);
            joined |= mask >> i & 1 ? rows[i] : 0;
        }
        for (int set = 0; set < LENGTH(SETS); set++) {
            const struct kernels *kernels = kernels_find(SETS[set]);
            expect(!kernels || kernels->lift(rows, mask) == joined, "%s, %d rows", SETS[set],
                   count);
        }
        free(rows);
    }
}
END_TEST

static int64_t random_integer(struct random *random) {
    static const int64_t EDGES[] = {INT64_MIN, INT64_MIN + 1, -1, 0, INT64_MAX - 1, INT64_MAX};
    return random_chance(random, 10) ? EDGES[random_below(random, LENGTH(EDGES))]
                                     : (int64_t)random_bits(random) >> random_below(random, 64);
}

static int ascending(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* The kernels only AND two masks, so random ones show a wrong band or class best. */
static void make_grid(struct grid *grid, struct random *random, int modulus) {
    *grid =
        (struct grid){.bands = 1 + (random_below(random, GRID_SIDE) >> random_below(random, 4))};
    grid->modulus = modulus;
    for (int i = 0; i < GRID_SIDE; i++) {
        grid->starts[i] = i ? random_integer(random) : INT64_MIN;
        grid->band_atoms[i] = random_bits(random);
        grid->class_atoms[i] = modulus > 1 ? random_bits(random) : UINT64_MAX;
    }
    qsort(grid->starts, grid->bands, sizeof *grid->starts, ascending);
}

static uint64_t plain_eta(const struct grid *grid, int64_t x) {
    int band = grid->bands - 1;
    while (x < grid->starts[band])
        band--;
    return grid->band_atoms[band] &
           grid->class_atoms[(x % grid->modulus + grid->modulus) % grid->modulus];
}

static void check_eta(const struct kernels *kernels, struct random *random, int modulus) {
    enum { MOST = 40 };
    struct grid grid;
    make_grid(&grid, random, modulus);
    int64_t integers[MOST];
    uint8_t values[8 * MOST + 2];
    int count = random_below(random, MOST + 1), width = 1 << random_below(random, 4);
    for (int i = 0; i < MOST; i++)
        integers[i] = random_chance(random, 70)
                          ? random_integer(random)
                          : grid.starts[random_below(random, grid.bands)] ^ random_below(random, 2);
    memset(values, 0xA5, sizeof values);
    kernels->eta(&grid, integers, values + 1, width, count);
    expect(values[0] == 0xA5 && values[1 + count * width] == 0xA5, "a write out of bounds");
    for (int i = 0; i < count; i++) {
        uint64_t value = plain_eta(&grid, integers[i]);
        expect(memcmp(values + 1 + i * width, &value, width) == 0, "%s: eta of %lld, modulo %d",
               kernels->name, (long long)integers[i], modulus);
    }
    uint64_t joined = 0;
    for (int i = 0; i < GRID_SIDE; i++) /* sparse, or the join would always be full */
        grid.band_atoms[i] = (uint64_t)1 << i;
    for (int i = 0; i < count; i++)
        joined |= plain_eta(&grid, integers[i]);
    expect(kernels->alpha(&grid, integers, count) == joined, "%s: alpha of %d", kernels->name,
           count);
}

START_TEST(eta_and_alpha_classify_every_integer) {
    struct random random = {4};
    for (int set = 0; set < LENGTH(SETS); set++) {
        const struct kernels *kernels = kernels_find(SETS[set]);
        for (int round = 0; kernels && round < 50 * GRID_SIDE; round++)
            check_eta(kernels, &random, round % GRID_SIDE + 1);
    }
}
END_TEST

static void make_table(uint8_t *table, struct random *random, int atoms) {
    memset(table, 0, 1 << 2 * atoms);
    for (int y = 0; y < atoms; y++)
        for (int x = 0; x < atoms; x++) {
            int entry = 1 << random_below(random, 16), both = 1 << y << atoms | 1 << x;
            for (int at = both; at < 1 << 2 * atoms; at = (at + 1) | both)
                table[at] |= (uint8_t)entry;
        }
}

static void check_combine(const struct kernels *kernels, struct random *random,
                          const uint8_t *table, int atoms, int count) {
    uint8_t a[ROOM], b[ROOM], results[ROOM];
    for (int i = 0; i < ROOM; i++) {
        results[i] = a[i] = (uint8_t)random_bits(random);
        b[i] = (uint8_t)random_bits(random);
    }
    kernels->combine(table, atoms, results + 1, b + 1, results + 1, count);
    for (int i = 0, values = 1 << atoms; i < ROOM; i++)
        expect(results[i] ==
                   (i && i <= count ? table[b[i] % values * values + a[i] % values] : a[i]),
               "%s: %d values of %d atoms", kernels->name, count, atoms);
}

START_TEST(combine_looks_up_each_pair) {
    static uint8_t table[1 << 16];
    struct random random = {5};
    for (int atoms = 1; atoms <= 8; atoms++) {
        make_table(table, &random, atoms);
        for (int set = 0; set < LENGTH(SETS); set++) {
            const struct kernels *kernels = kernels_find(SETS[set]);
            for (int count = 0; kernels && count < LONGEST; count++)
                check_combine(kernels, &random, table, atoms, count);
        }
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
    tcase_add_test(tests, lift_joins_the_chosen_rows);
    tcase_add_test(tests, eta_and_alpha_classify_every_integer);
    tcase_add_test(tests, combine_looks_up_each_pair);
    tcase_add_test(tests, split_finds_the_chunks);
    tcase_add_test(tests, the_choice_follows_the_processor);
}
