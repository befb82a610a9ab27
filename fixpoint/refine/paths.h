/* A window as paths between cuts, each with its guards and one parallel assignment. Trusted.
 *
 * The first symbols of a path are the variables of the cut where it starts. The others stand for
 * what it chooses or cannot express. */
#ifndef FIXPOINT_REFINE_PATHS_H
#define FIXPOINT_REFINE_PATHS_H

#include "fixpoint/refine/window.h"

struct path {
    uint32_t number; /* among all of the window */
    uint32_t symbols;
    ARRAY(const struct fact *) facts; /* in the order of the code */
    struct cut *from, *to;            /* `to` is null for a failure */
    const struct linear **after;      /* the values of its variables there */
    struct action *last;              /* of a failure: the check's, or a result that wraps */
};

/* Cuts stand at the borders, at the heads of loops, and where too many paths arrive. */
struct cut {
    uint32_t number;
    const struct action *action; /* that it stands before */
    bool is_loop;
    ARRAY(int32_t) variables; /* that matter there, ascending */
    ARRAY(struct path) paths; /* that start there */
};

struct paths {
    const struct window *window;
    ARRAY(struct cut *) cuts; /* in the order of the code */
    uint32_t count;
};

/* The window must be sliced. */
void paths_find(struct work *work, struct window *window, uint32_t most_arrivals,
                struct paths *paths);

#endif
