#include "tests/support/kernel_checks.h"

#include "tests/support/random.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One round of a check returns the condition that failed, or null. */
#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return #condition;                                                                     \
    } while (0)

enum { LONGEST = 200, ROOM = LONGEST + 16 };

static const char *check_lattice(const struct kernels *kernels, struct random *random, int round) {
    int size = round % LONGEST;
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
        REQUIRE(joined[i] == (inside ? a[i] | b[i] : b[i]));
        REQUIRE(met[i] == (inside ? a[i] & b[i] : b[i]));
    }
    REQUIRE(changed == !below);
    REQUIRE(kernels->below(a + start, b + start, size) == below);
    return NULL;
}

/* The rows end where the mask can, so that a sanitizer sees any read past them. */
static const char *check_lift(const struct kernels *kernels, struct random *random, int round) {
    int count = round % 64 + 1;
    uint64_t *rows = malloc(count * sizeof *rows), joined = 0;
    uint64_t mask = round < 64 ? 0 : random_bits(random) >> (64 - count);
    REQUIRE(rows);
    for (int i = 0; i < count; i++) {
        rows[i] = (uint64_t)1 << random_below(random, 64);
        joined |= mask >> i & 1 ? rows[i] : 0;
    }
    uint64_t lifted = kernels->lift(rows, mask);
    free(rows);
    REQUIRE(lifted == joined);
    return NULL;
}

static const char *check_lift_pairs(const struct kernels *kernels, struct random *random,
                                    int round) {
    int atoms = round % 57 + 8;
    uint64_t *rows = malloc(sizeof *rows * atoms * atoms), joined = 0, operands[2];
    REQUIRE(rows);
    for (int i = 0; i < 2; i++) {
        operands[i] = random_bits(random) >> (64 - atoms);
        for (int thinning = random_below(random, 4); thinning--;)
            operands[i] &= random_bits(random);
    }
    for (int i = 0; i < atoms * atoms; i++) { /* sparse, or the join would always be full */
        rows[i] = (uint64_t)random_chance(random, 15) << random_below(random, 64);
        joined |= operands[0] >> i % atoms & operands[1] >> i / atoms & 1 ? rows[i] : 0;
    }
    uint64_t lifted = kernels->lift_pairs(rows, atoms, operands[0], operands[1]);
    free(rows);
    REQUIRE(lifted == joined);
    return NULL;
}

static int64_t random_integer(struct random *random) {
    static const int64_t EDGES[] = {INT64_MIN, INT64_MIN + 1, -1, 0, INT64_MAX - 1, INT64_MAX};
    return random_chance(random, 10) ? EDGES[random_below(random, sizeof EDGES / sizeof *EDGES)]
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

static const char *check_eta(const struct kernels *kernels, struct random *random, int round) {
    enum { MOST = 40 };
    struct grid grid;
    make_grid(&grid, random, round % GRID_SIDE + 1);
    int64_t integers[MOST];
    uint8_t values[8 * MOST + 2];
    int count = random_below(random, MOST + 1), width = 1 << random_below(random, 4);
    for (int i = 0; i < MOST; i++)
        integers[i] = random_chance(random, 70)
                          ? random_integer(random)
                          : grid.starts[random_below(random, grid.bands)] ^ random_below(random, 2);
    memset(values, 0xA5, sizeof values);
    kernels->eta(&grid, integers, values + 1, width, count);
    REQUIRE(values[0] == 0xA5 && values[1 + count * width] == 0xA5);
    for (int i = 0; i < count; i++) {
        uint64_t value = plain_eta(&grid, integers[i]);
        REQUIRE(memcmp(values + 1 + i * width, &value, width) == 0);
    }
    uint64_t joined = 0;
    for (int i = 0; i < GRID_SIDE; i++) /* sparse, or the join would always be full */
        grid.band_atoms[i] = (uint64_t)1 << i;
    for (int i = 0; i < count; i++)
        joined |= plain_eta(&grid, integers[i]);
    REQUIRE(kernels->alpha(&grid, integers, count) == joined);
    return NULL;
}

static void make_table(uint8_t *table, struct random *random, int atoms) {
    memset(table, 0, 1 << 2 * atoms);
    for (int y = 0; y < atoms; y++)
        for (int x = 0; x < atoms; x++) {
            int entry = 1 << random_below(random, 16), both = 1 << y << atoms | 1 << x;
            for (int at = both; at < 1 << 2 * atoms; at = (at + 1) | both)
                table[at] |= (uint8_t)entry;
        }
}

static const char *check_combine(const struct kernels *kernels, struct random *random, int round) {
    static uint8_t table[1 << 16];
    int atoms = round / LONGEST + 1, count = round % LONGEST;
    if (count == 0)
        make_table(table, random, atoms);
    uint8_t a[ROOM], b[ROOM], results[ROOM];
    for (int i = 0; i < ROOM; i++) {
        results[i] = a[i] = (uint8_t)random_bits(random);
        b[i] = (uint8_t)random_bits(random);
    }
    kernels->combine(table, atoms, results + 1, b + 1, results + 1, count);
    for (int i = 0, values = 1 << atoms; i < ROOM; i++)
        REQUIRE(results[i] ==
                (i && i <= count ? table[b[i] % values * values + a[i] % values] : a[i]));
    return NULL;
}

static char class_of(char byte) {
    if (byte && strchr(" \t\r\n", byte))
        return ' ';
    if (!byte || strchr("(),;}", byte))
        return ';';
    return (byte & 0x80) || isalnum(byte) || byte == '_' ? 'w' : '+';
}

static void make_text(struct random *random, char *text, int size, int percent_odd) {
    for (int i = 0; i < size; i++)
        text[i] = random_chance(random, percent_odd) ? (char)random_bits(random)
                                                     : " \nab1_:=;()"[random_below(random, 11)];
}

static const char *check_split(const struct kernels *kernels, struct random *random, int round) {
    (void)round;
    enum { BLOCKS = 4, SIZE = BLOCKS * SPLIT_BLOCK };
    char text[SIZE];
    make_text(random, text, SIZE, 30);
    struct chunks chunks;
    size_t count = kernels->split(text, BLOCKS, &chunks), found = 0;
    for (uint32_t start = 0, end; start < SIZE; start = end) {
        char class = class_of(text[start]);
        for (end = start + 1; end < SIZE && class != ';' && class_of(text[end]) == class;)
            end++;
        for (uint32_t i = start; i <= end; i++) {
            bool continues = class != ' ' && i > start && i < end;
            REQUIRE((chunks.breaks[i / SPLIT_BLOCK] >> i % SPLIT_BLOCK & 1) == !continues);
        }
        if (class == ' ')
            continue;
        REQUIRE(found < count && chunks.starts[found] == start);
        found++;
    }
    REQUIRE(found == count);
    return NULL;
}

static uint64_t key_at(const char *chunk) {
    uint64_t key = (uint8_t)chunk[0];
    char class = class_of(chunk[0]);
    for (int i = 1; i < 8 && class != ';' && class_of(chunk[i]) == class; i++)
        key |= (uint64_t)(uint8_t)chunk[i] << 8 * i;
    return key;
}

/* The table is so small that many chunks find the entry of another. */
static const char *check_look_up(const struct kernels *kernels, struct random *random, int round) {
    enum { BLOCKS = 12, SIZE = BLOCKS * SPLIT_BLOCK, BITS = 7, MOST_BASE = 9, LONG_NAME = 20 };
    char text[MOST_BASE + SIZE + 8];
    make_text(random, text, sizeof text, 10);
    memset(text + random_below(random, SIZE - LONG_NAME), 'n', (size_t)round % LONG_NAME);
    struct stretch stretch = {text, .base = (uint32_t)round % MOST_BASE};
    size_t chunks = kernels->split(text + stretch.base, BLOCKS, &stretch.chunks);
    stretch.count = (uint32_t)random_below(random, (int)chunks);
    struct dictionary_entry entries[1 << BITS] = {{0}};
    struct dictionary dictionary = {entries, 32 - BITS};
    for (uint32_t i = 0; i < stretch.count; i++) {
        uint64_t key = key_at(text + stretch.base + stretch.chunks.starts[i]);
        entries[dictionary_home(dictionary, key)] = (struct dictionary_entry){
            key, (uint32_t)random_bits(random), (uint8_t)random_bits(random)};
    }
    uint8_t kinds[SIZE];
    uint32_t values[SIZE], offsets[SIZE];
    uint16_t misses[SIZE + 8];
    size_t found = 0, count = kernels->look_up(&stretch, dictionary,
                                               (struct tokens){kinds, values, offsets}, misses);
    for (uint32_t i = 0; i < stretch.count; i++) {
        REQUIRE(offsets[i] == stretch.base + stretch.chunks.starts[i]);
        uint64_t key = key_at(text + offsets[i]);
        const struct dictionary_entry *entry = &entries[dictionary_home(dictionary, key)];
        REQUIRE(kinds[i] == entry->kind && values[i] == entry->value);
        REQUIRE(entry->key == key || (found < count && misses[found++] == i));
    }
    REQUIRE(found == count);
    return NULL;
}

static const struct {
    const char *name;
    const char *(*run)(const struct kernels *kernels, struct random *random, int round);
    int rounds;
} CHECKS[KERNEL_CHECKS] = {
    {"join, meet and below", check_lattice, 40 * LONGEST},
    {"lift", check_lift, 40 * 64},
    {"lift_pairs", check_lift_pairs, 20 * 57},
    {"eta and alpha", check_eta, 50 * GRID_SIDE},
    {"combine", check_combine, 8 * LONGEST},
    {"split", check_split, 2000},
    {"look_up", check_look_up, 1000},
};

const char *kernels_check(const struct kernels *kernels, int check) {
    static char text[400];
    struct random random = {check};
    for (int round = 0; round < CHECKS[check].rounds; round++) {
        const char *failed = CHECKS[check].run(kernels, &random, round);
        if (failed) {
            snprintf(text, sizeof text, "%s %s, round %d: not %s", kernels->name,
                     CHECKS[check].name, round, failed);
            return text;
        }
    }
    return NULL;
}
