#include "bench/encodings/encoding.h"

#include "bench/harness/process.h"
#include "domains/domain.h"

#include <string.h>

struct lattice lattice;
size_t table_bytes;
static struct encoding *first;

void lattice_set(const em_domain *domain) {
    lattice = (struct lattice){domain, padded_atoms(domain),
                               ~(em_value)0 >> (64 - em_domain_atom_count(domain))};
}

void lattice_eta(const int64_t integers[64], em_value masks[64]) {
    union {
        uint8_t bytes[64];
        uint16_t halves[64];
        uint32_t singles[64];
        uint64_t words[64];
    } narrow;
    int32_t width = em_domain_value_size(lattice.domain);
    em_domain_eta_all(lattice.domain, integers, &narrow, 64);
    for (int i = 0; i < 64; i++)
        masks[i] = width == 1   ? narrow.bytes[i]
                   : width == 2 ? narrow.halves[i]
                   : width == 4 ? narrow.singles[i]
                                : narrow.words[i];
}

void encoding_register(struct encoding *encoding) {
    struct encoding **place = &first;
    while (*place && strcmp((*place)->name, encoding->name) < 0)
        place = &(*place)->next;
    encoding->next = *place;
    *place = encoding;
}

const struct encoding *encodings(void) {
    return first;
}

bool encoding_fits(const struct encoding *encoding, const em_domain *domain) {
    if (encoding->is_for_signs)
        return domain_is_sign(domain);
    return !encoding->most_atoms || padded_atoms(domain) <= encoding->most_atoms;
}

void *table_allocate(size_t size) {
    table_bytes += size;
    return zeroed_or_stop(1, size);
}
