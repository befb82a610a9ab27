/* The equalities that hold at each cut, and the paths that they leave open. Trusted.
 *
 * A cut has a copy for each path that arrives there, which keeps apart the first round of a loop
 * from the later ones, and the branches of its body from each other. */
#ifndef FIXPOINT_REFINE_COPIES_H
#define FIXPOINT_REFINE_COPIES_H

#include "fixpoint/refine/lattice.h"
#include "fixpoint/refine/paths.h"

struct bounds {
    int64_t min, max; /* or NO_MIN and NO_MAX */
};

/* A copy with one path that leaves it. */
struct edge {
    const struct path *path;
    struct copy *to;        /* null for a failure */
    struct lattice lattice; /* of the path's symbols; empty if no run goes this way */
    struct lattice image;   /* of the variables at its end, in the same coordinates */
    struct forms guards;    /* of those coordinates */
    ARRAY(struct bounds) bounds;
    uint32_t first_step, last_step; /* in the rewritten code */
};

/* A variable of the rewritten code. `form` is over the variables of a cut, and on the lattice of
 * one copy it equals `value`. The ghost holds the primitive form of that. */
struct ghost {
    const struct linear *form;
    struct scaled value;
    em_value found; /* by the engine */
    bool is_needed; /* by the proof */
};

/* Paths that all runs of a copy have taken. */
struct history {
    const struct path *last;
    /* These two are null unless histories are long. */
    const struct path *first;  /* from the border: it may have set a flag */
    const struct path *before; /* the last one to the cut before: whether its loop went round */
};

struct copy {
    const struct cut *cut;
    struct history history;
    struct copy *twin;      /* another at the end of the same path */
    struct lattice lattice; /* of its variables */
    struct edge *edges;     /* by path of the cut */
    ARRAY(struct ghost) ghosts;
    uint32_t number;
    bool is_waiting;
};

struct copies {
    const struct paths *paths;
    ARRAY(struct copy *) reached; /* the borders come first */
    uint32_t edge_count, failure_count;
};

void copies_explore(struct work *work, const struct paths *paths, bool has_long_histories,
                    struct copies *copies);

/* Sets an edge's lattice and guards, for runs that start in `from`. False if there are none. */
bool edge_enter(struct work *work, const struct lattice *from, struct edge *edge);

INLINE bool edge_is_open(const struct edge *edge) {
    return edge->lattice.origin;
}

/* Visits the edges that runs may take. */
#define FOR_OPEN_EDGES(copy, each)                                                                 \
    for (struct edge * (each) = (copy)->edges; (each) < (copy)->edges + (copy)->cut->paths.count;  \
         (each)++)                                                                                 \
        if (edge_is_open(each))

#endif
