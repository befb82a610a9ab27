#include "domains/samples.h"

#include "core/machine.h"

enum { SEEDED_VALUES = 30 };

static void add_integer(struct samples *samples, wide x) {
    if (samples->bits && !(wide_fits(x) && machine_fits(samples->bits, (int64_t)x)))
        return;
    for (int i = 0; i < samples->integer_count; i++)
        if (samples->integers[i] == x)
            return;
    samples->integers[samples->integer_count++] = x;
}

static void add_both_signs(struct samples *samples, wide x) {
    add_integer(samples, x);
    add_integer(samples, -x);
}

/* An atom without end ends at the edge of 64 bits, unless that would leave it too short. */
static void add_ends(struct samples *samples, struct progression atom) {
    wide length = SAMPLES_PER_END * atom.step;
    atom = progression_clip(atom, wide_min(INT64_MIN, atom.max - length),
                            wide_max(INT64_MAX, atom.min + length));
    if (samples->bits)
        atom = progression_clip(atom, machine_min(samples->bits), machine_max(samples->bits));
    for (int i = 0; i < SAMPLES_PER_END && !progression_is_empty(atom); i++) {
        add_both_signs(samples, atom.min);
        add_both_signs(samples, atom.max);
        atom.min += atom.step;
        atom.max -= atom.step;
    }
}

/* Marsaglia's xorshift. */
static uint64_t next_bits(uint64_t *state) {
    *state ^= *state << 13;
    *state ^= *state >> 7;
    return *state ^= *state << 17;
}

static void add_values(struct samples *samples, const struct partition *partition) {
    em_value *value = samples->values;
    if (partition->count <= BYTE_ATOMS) {
        for (em_value each = 0; each <= partition->all; each++)
            *value++ = each;
    } else {
        *value++ = 0;
        for (int atom = 0; atom < partition->count; atom++)
            *value++ = atom_value(atom);
        uint64_t state = 0x9E3779B97F4A7C15;
        for (int i = 0; i < SEEDED_VALUES; i++) {
            em_value half = next_bits(&state) & partition->all;
            *value++ = half & next_bits(&state);
        }
        *value++ = partition->all;
    }
    samples->value_count = (int)(value - samples->values);
}

void samples_make(struct samples *samples, const struct partition *partition, int bits) {
    samples->integer_count = 0;
    samples->bits = bits;
    for (int size = 0; size <= SAMPLE_WINDOW; size++)
        add_both_signs(samples, size);
    for (int atom = 0; atom < partition->count; atom++)
        add_ends(samples, partition->atoms[atom]);
    for (int power = 0; power < bits; power++)
        for (int near = -1; near <= 1; near++)
            add_both_signs(samples, ((wide)1 << power) + near);
    add_values(samples, partition);
}
