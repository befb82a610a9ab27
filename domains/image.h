/* The image of an operator of unbounded integers on progressions, which all tables come from.
 *
 * Operands are parts of atoms, or single integers. Their magnitudes fit in 64 unsigned bits. */
#ifndef DOMAINS_IMAGE_H
#define DOMAINS_IMAGE_H

#include "domains/partition.h"

/* A factor or a divisor up to this size is tried on its own; larger ones are taken together. */
enum { EXACT_UP_TO = 256 };

/* Takes an image, progression by progression, and keeps a mask of what they meet. */
struct sink {
    const struct partition *partition; /* if null, the mask has the orderings to c, not atoms */
    int64_t c;
    /* If there is one, it stands in for sink_measure. The two fields after it are its own. */
    em_value (*reduce)(const struct sink *sink, struct progression set);
    int bits;
    wide offset;
    bool negates; /* what is emitted is the magnitudes of negative results */
    em_value found;
};

INLINE em_value sink_measure(const struct sink *sink, struct progression set) {
    if (!sink->partition)
        return progression_orderings(set, sink->c);
    return progression_is_single(set) ? partition_eta(sink->partition, set.min)
                                      : partition_alpha(sink->partition, &set);
}

/* Emits x op y. That is exact when y is a single integer, and for every operator but * / and %.
 * Those three are exact if no constant exceeds EXACT_UP_TO; otherwise they are sound, and never
 * worse on subsets of the operands or in a finer partition. Precision is lost in
 * `points:300,1000003`, for one, which finds that prime among the products of its gaps. */
void image_emit(struct sink *sink, em_operator op, const struct progression *x,
                const struct progression *y);

/* Emits x op x, with the same promise. */
void image_emit_of_one(struct sink *sink, em_operator op, const struct progression *x);

#endif
