/* The shape cache, which knows no grammar.
 *
 * The shape of a phrase is the kinds of its tokens, without their names and numbers, and a million
 * statements have about a thousand. The cache watches what the parser makes of one phrase, and
 * notes which token each variable and each literal in that code came from. For the next phrase of
 * that shape it copies the code, and fills in those holes:
 *
 *   tokens   0  1   2  3  4  5  6  7         code                    holes
 *            x  :=  y  *  z  +  5  ;         t := y * z              a: token 2, b: token 4
 *   shape    N  :=  N  *  N  +  K  ;         x := t + 5              d: token 0, literal: token 6
 *
 * Whatever is in doubt is left to the parser: a name that is not a plain variable, or `y * y`. So
 * the graph is the same with the cache and without. */
#ifndef CORE_READER_SHAPES_CACHE_H
#define CORE_READER_SHAPES_CACHE_H

#include "core/reader/cursor.h"

/* The phrases that the parser asks about. Each gives straight-line code. */
enum rule {
    RULE_ASSIGNMENT,
    RULE_BRANCH, /* a condition, with the one edge that leaves where it is false */
    RULE_DEMAND, /* `assert` or `assume`, and a condition */
    RULES
};

enum {
    SHAPE_TOKENS = 16,
    MOST_INSTRUCTIONS = 8,
    MOST_USES = 16,
    MOST_LITERALS = 6,
    MOST_CHECKS = 3,
    MOST_PAIRS = 8,
    SLOT_BITS = 12,
    SLOTS = 1 << SLOT_BITS,
};
_Static_assert((int)SHAPE_TOKENS <= LOOK_AHEAD, "a shape can be seen at once");

/* The kinds of up to 16 tokens, then zeros. */
struct shape {
    uint64_t low, high;
};

/* A place in the code that takes a token's variable. */
struct use {
    uint8_t token, byte;
};

/* A place in the code whose operation holds a token's literal, times a sign. */
struct literal {
    uint8_t token, byte;
    int16_t sign;
    uint32_t mask;     /* 0 in a filler, whose token can be any */
    uint32_t shortcut; /* in the graph's table, for the same operation with 0 */
    uint32_t flow;     /* as an instruction's code has it */
};

struct check_hole {
    uint8_t token, kind;
    uint8_t probed_instruction, probed_check;
};

struct pair {
    uint8_t first, second; /* tokens */
};

struct counts {
    uint8_t instructions, uses, literals, checks;
    uint8_t different; /* pairs of operands of one instruction, which would make it another */
    uint8_t same;      /* pairs that were equal in the sample, so that either could be meant */
};

/* A branch on a template's own counts would often be missed. So it is filled up with holes that
 * change nothing, and stamped by the least of these set counts that it fits. */
enum fit { FIT_UNLEARNT, FIT_USUAL, FIT_LARGE, FIT_FIXED, FIT_NONE };

INLINE struct counts usual_counts(enum rule rule) {
    return rule == RULE_ASSIGNMENT ? (struct counts){2, 4, 1, 0, 1, 0}
                                   : (struct counts){3, 8, 2, rule == RULE_DEMAND, 1, 0};
}

INLINE struct counts large_counts(void) {
    return (struct counts){5, 8, 2, 1, 1, 0};
}

/* With no holes, as `rand > 0`. */
INLINE struct counts fixed_counts(void) {
    return (struct counts){.instructions = 2};
}

struct template {
    struct shape shape;
    uint8_t rule, fit;
    uint8_t tokens, guard; /* how many it takes, and the instruction that its guard starts at */
    struct counts counts;
    struct pair different[MOST_PAIRS];
    struct use uses[MOST_USES];
    struct check_hole checks[MOST_CHECKS];
    struct literal literals[MOST_LITERALS];
    struct instruction code[MOST_INSTRUCTIONS];
    struct pair same[MOST_PAIRS];
    uint32_t misses;
};

/* A phrase that the parser is reading, and where the graph stood before. */
struct sample {
    uint32_t template; /* 0 if none is wanted */
    uint32_t taken, instructions, checks, probes;
    em_index blocks;
    struct token tokens[SHAPE_TOKENS];
};

struct cache {
    struct cursor *in;
    uint16_t (*slots)[SLOTS]; /* by rule; open addressing: an index into `templates`, or 0 */
    ARRAY(struct template) templates;
    bool is_on;
    bool is_excluded[TOKEN_KINDS];
    struct sample sample;
    uint64_t parsed; /* phrases that could not be stamped */
};

void cache_start(struct cache *cache, struct cursor *in, bool is_on);
void cache_free(struct cache *cache);

/* Around the parser's reading of a phrase that stamp.h could not stamp. `guard` is as
 * emitter/guard.h returns it, for the rules that have one. */
void cache_watch(struct cache *cache, enum rule rule);
void cache_learn(struct cache *cache, uint32_t guard);

/* For when the parser will read the same tokens otherwise: all of them, or some of one kind. */
void cache_forget(struct cache *cache);
void cache_exclude(struct cache *cache, enum token_kind kind);

/* The shape of the phrase that starts with these kinds. It runs up to the first token that cannot
 * be part of an expression, and takes that in, since the parser must see it to stop. An assignment
 * has such a token among its first two, and a demand as its first, which do not count.
 *
 * x ^ (x - 1) keeps the bits of x up to its lowest, and is all ones for 0. For `x := y; z ...`:
 *
 *   kinds     03 80 03 8E 03 ...
 *   ends      00 00 00 80 00 ...
 *   kept      FF FF FF FF 00 ... */
INLINE struct shape shape_at(const uint8_t *kinds, enum rule rule) {
    const uint64_t ones = 0x0101010101010101;
    uint64_t ends = ones * (ENDS_EXPRESSION | (rule == RULE_ASSIGNMENT ? ENDS_ASSIGNMENT : 0));
    int exempt = rule == RULE_ASSIGNMENT ? 2 : rule == RULE_DEMAND;
    struct shape shape;
    __builtin_memcpy(&shape, kinds, sizeof shape);
    uint64_t low_ends = shape.low & ends << 8 * exempt, high_ends = shape.high & ends;
    shape.low &= low_ends ^ (low_ends - 1);
    shape.high = LIKELY(low_ends) ? 0 : shape.high & (high_ends ^ (high_ends - 1));
    return shape;
}

/* The slot that holds a shape's template, or the empty one where it belongs. If a shape has no high
 * half, then its low one has its end, so no longer shape shares that. */
INLINE uint16_t *cache_slot(const struct cache *cache, struct shape shape, enum rule rule) {
    uint16_t *slots = cache->slots[rule];
    uint64_t hash = (shape.low + shape.high * 0x3779B9) * 0x9E3779B97F4A7C15;
    for (size_t at = hash >> (64 - SLOT_BITS);; at = (at + 1) % SLOTS) {
        const struct shape *known = &cache->templates.at[slots[at]].shape;
        if (LIKELY(known->low == shape.low && (!shape.high || known->high == shape.high)) ||
            !slots[at])
            return &slots[at];
    }
}

#endif
