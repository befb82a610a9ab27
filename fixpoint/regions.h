/* Localization (Oh, Brutschy and Yi, 2011): the dense solver's answer to large states.
 *
 * A region is a short stretch of blocks with one way in and one way out. It uses few variables, so
 * they are gathered into a small frame, the region is solved on frames as a program of its own, and
 * the frame at its exit is scattered back. Regions that follow one another form a chain, which
 * works in place on a single whole state.
 *
 * A region that is entered a second time keeps a summary: its frames on entry and at the exit.
 * Later rounds of the loop around it solve it again only if its own variables have grown. */
#ifndef FIXPOINT_REGIONS_H
#define FIXPOINT_REGIONS_H

#include "fixpoint/dense.h"

struct region {
    uint32_t first, end;    /* blocks; `end` is the one that it leads to */
    uint32_t summary, size; /* its stretch of `summarized` */
    uint8_t entries;        /* how often it has been solved, up to 2 */
    bool has_exit;          /* whether a run got through, the last time */
    bool is_chained;        /* to the next region */
};

struct regions {
    ARRAY(struct region) list;
    /* By block: the region that starts a chain there, plus 1; or 0. Null if states are small. */
    uint32_t *chains;
    uint32_t outer_blocks; /* how many need a whole state */

    /* The region being solved, or null; and what it is as a program. */
    struct region *open;
    struct problem part;
    struct dense solver;
    int32_t *places;    /* by slot: its slot in the frame, if it is there */
    int32_t *variables; /* by slot of the frame */

    ARRAY(int32_t) summarized; /* variables */
    ARRAY(char) summaries;     /* for each of those, its two values */
};

/* Finds none if whole states are cheap enough. */
bool regions_find(struct regions *regions, struct problem *problem);
void regions_free(struct regions *regions);

/* In the place of dense_resume, for a solver that stops at `chains`. */
enum attempt regions_resume(struct regions *regions, struct dense *outer, uint64_t work);

#endif
