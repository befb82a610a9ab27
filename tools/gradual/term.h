/* Terms of the gradually typed lambda calculus, and their types.
 *
 * A term is one array of nodes in postfix order:
 *
 *   e := TRUTH | VARIABLE | BIND e LAMBDA | e e APPLY | e ASCRIBE | e e e IF */
#ifndef TOOLS_GRADUAL_TERM_H
#define TOOLS_GRADUAL_TERM_H

#include "domains/gradual/types.h"

enum term_kind {
    TERM_TRUTH,
    TERM_VARIABLE,
    TERM_BIND,
    TERM_LAMBDA,
    TERM_APPLY,
    TERM_ASCRIBE,
    TERM_IF
};

struct term_node {
    enum term_kind kind;
    uint32_t position;  /* of the name for a BIND; otherwise where the term starts */
    uint32_t name_size; /* of a VARIABLE or a BIND */
    gradual_type type;  /* of a BIND or an ASCRIBE */
};

/* Start with the first two fields and zeros. Failures go to the types' context. */
struct term {
    struct types *types;
    const em_source *source;
    ARRAY(struct term_node) nodes;
};

bool term_read(struct term *term);

/* A term that has no type is EM_BAD_INPUT, with its place and the reason. */
em_status term_check(const struct term *term, gradual_type *type);

static inline void term_free(struct term *term) {
    RELEASE(term->types->context, term->nodes.at);
}

#endif
