/* Gradual types and their operators (Darais and Van Horn, section 5).
 *
 * A type is one word: an arrow's number << 4 | the mask of the constructors that it can start with.
 * `?` can start with any of the four, so precision, subtyping, join and meet are operations on
 * masks until two arrows meet. Arrows are interned: equal types are equal words. */
#ifndef DOMAINS_GRADUAL_TYPES_H
#define DOMAINS_GRADUAL_TYPES_H

#include "core/memory.h"

typedef uint32_t gradual_type;
enum { TYPE_NONE = 1, TYPE_BOOL = 2, TYPE_ARROW = 4, TYPE_ANY = 8, TYPE_UNKNOWN = 15 };
enum { TYPE_CONSTRUCTOR_BITS = 4 };

struct arrow {
    gradual_type domain, codomain;
};

/* An operator applied to two types. */
struct type_question {
    uint32_t op;
    gradual_type a, b;
};

struct type_fact {
    struct type_question question;
    uint32_t answer;
};

/* Start with the context and zeros. Every answer about two arrows is remembered, so shared parts
 * are visited once. After a failure, which the context holds, answers mean nothing, but types stay
 * safe to use: a caller can work on and test `has_failed` once. */
struct types {
    em_context *context;
    bool has_failed;
    ARRAY(struct arrow) arrows;
    ARRAY(struct type_question) pending;
    struct type_fact *facts; /* open addressing */
    size_t fact_count, fact_capacity;
};
void types_free(struct types *types);

static inline uint32_t type_constructors(gradual_type type) {
    return type & TYPE_UNKNOWN;
}

gradual_type type_arrow(struct types *types, gradual_type domain, gradual_type codomain);

static inline struct arrow type_parts(const struct types *types, gradual_type arrow) {
    return types->arrows.at[arrow >> TYPE_CONSTRUCTOR_BITS];
}

/* How a type acts when applied: `?` as `? -> ?`, and `none` as `any -> none`. False for a type that
 * cannot be applied. */
bool type_as_function(const struct types *types, gradual_type type, struct arrow *function);

/* a ⊑ b: every precise type that a stands for, b stands for too. */
bool type_is_as_precise(struct types *types, gradual_type a, gradual_type b);

/* Some precise type that a stands for is a subtype of some that b stands for. */
bool type_is_consistent_subtype(struct types *types, gradual_type a, gradual_type b);

/* Join and meet in the subtyping lattice. `?` absorbs, as in the paper, which is sound but not the
 * best: the join of `?` and `any` can only be `any`, and the meet of `?` and `none` only `none`. */
gradual_type type_join(struct types *types, gradual_type a, gradual_type b);
gradual_type type_meet(struct types *types, gradual_type a, gradual_type b);

/* The type as it is written, for the caller to RELEASE, or null on failure. A type that shares its
 * parts can be exponentially long, so the text ends in "..." once it has reached `most` bytes. */
char *type_text(const struct types *types, gradual_type type, size_t most);

#endif
