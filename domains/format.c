/* Values as people read them: a few ranges, each perhaps with a residue, joined by "or". */
#include "domains/domain.h"

#include <stdio.h>
#include <string.h>

struct text {
    char *at;
    size_t size, length; /* the length counts what did not fit too */
};

PRINTF_LIKE(2) static void put(struct text *text, const char *format, ...) {
    size_t room = text->length < text->size ? text->size - text->length : 0;
    va_list values;
    va_start(values, format);
    text->length += vsnprintf(room ? text->at + text->length : NULL, room, format, values);
    va_end(values);
}

/* All the atoms of one residue class in a run of bands. */
struct piece {
    em_value atoms;
    int modulus, residue;
};

/* The longest piece with that modulus that holds the atom and lies within the value, or none. */
static struct piece grow(const struct partition *partition, em_value value, int atom, int modulus) {
    const struct grid *grid = &partition->grid;
    struct piece piece = {0, modulus, (int)partition->atoms[atom].member % modulus};
    em_value class = 0;
    for (int residue = piece.residue; residue < grid->modulus; residue += modulus)
        class |= grid->class_atoms[residue];
    for (int band = 0; band < grid->bands; band++) {
        em_value atoms = grid->band_atoms[band] & class;
        if (!(atoms & ~value))
            piece.atoms |= atoms;
        else if (piece.atoms & atom_value(atom))
            break;
        else
            piece.atoms = 0;
    }
    piece.atoms = piece.atoms & atom_value(atom) ? piece.atoms : 0;
    return piece;
}

/* The piece that holds the first atom left to write, and most of the others. */
static struct piece next_piece(const struct partition *partition, em_value value, em_value left) {
    struct piece best = {0};
    for (int modulus = 1; modulus <= partition->grid.modulus; modulus++) {
        if (partition->grid.modulus % modulus)
            continue;
        struct piece piece = grow(partition, value, first_atom(left), modulus);
        if (__builtin_popcountll(piece.atoms & left) > __builtin_popcountll(best.atoms & left))
            best = piece;
    }
    return best;
}

/* A bound can lie just past 64 signed bits, but its magnitude fits in 64 unsigned ones. */
static void put_bound(struct text *text, const char *before, wide bound) {
    put(text, "%s%s%llu", before, bound < 0 ? "-" : "",
        (unsigned long long)(bound < 0 ? -bound : bound));
}

static void put_piece(struct text *text, const em_domain *domain, struct piece piece,
                      bool is_alone) {
    struct progression range = domain_extent(domain, piece.atoms);
    if (progression_is_single(range)) {
        put_bound(text, "", range.min);
        return;
    }
    bool has_both = piece.modulus > 1 && (range.min != -UNBOUNDED || range.max != UNBOUNDED);
    put(text, "%s", has_both && !is_alone ? "(" : "");
    if (progression_is_bounded(range)) {
        put_bound(text, "[", range.min);
        put_bound(text, ", ", range.max);
        put(text, "]");
    } else if (range.min != -UNBOUNDED) {
        put_bound(text, ">= ", range.min);
    } else if (range.max != UNBOUNDED) {
        put_bound(text, "<= ", range.max);
    }
    put(text, "%s", has_both ? ", " : "");
    if (piece.modulus == 2)
        put(text, "%s", piece.residue ? "odd" : "even");
    else if (piece.modulus > 2)
        put(text, "%d mod %d", piece.residue, piece.modulus);
    put(text, "%s", has_both && !is_alone ? ")" : "");
}

/* Pieces are chosen greedily, so later ones can turn out to cover an earlier one. */
static void put_pieces(struct text *text, const em_domain *domain, em_value value) {
    struct piece pieces[MOST_ATOMS];
    int count = 0;
    for (em_value left = value; left; left &= ~pieces[count++].atoms)
        pieces[count] = next_piece(&domain->partition, value, left);
    em_value written = 0;
    for (int i = 0; i < count; i++) {
        em_value others = written;
        for (int later = i + 1; later < count; later++)
            others |= pieces[later].atoms;
        if (!(pieces[i].atoms & ~others))
            continue;
        put(text, "%s", written ? " or " : "");
        put_piece(text, domain, pieces[i], pieces[i].atoms == value);
        written |= pieces[i].atoms;
    }
}

static void put_names(struct text *text, const char *name, em_value value) {
    for (; value; value >>= 1, name += strlen(name) + 1)
        if (value & 1)
            put(text, "%s%s", name, value > 1 ? " or " : "");
}

static void put_value(struct text *text, const em_domain *domain, em_value value) {
    static const char SIGNS[][5] = {"none", "neg", "zer", "negz", "pos", "nzer", "posz", "any"};
    const struct partition *partition = &domain->partition;
    struct progression missing = domain_extent(domain, partition->all & ~value);
    if (value && domain->atom_names)
        put_names(text, domain->atom_names, value);
    else if (value == partition->all)
        put(text, "any");
    else if (!value || domain_is_sign(domain))
        put(text, "%s", SIGNS[value]);
    else if (progression_is_single(missing))
        put_bound(text, "!= ", missing.min);
    else
        put_pieces(text, domain, value);
}

size_t em_domain_format(const em_domain *domain, em_value value, char *text, size_t size) {
    struct text out = {text, text ? size : 0, 0};
    put(&out, "%s", "");
    if (domain)
        put_value(&out, domain, value & domain->partition.all);
    return out.length;
}
