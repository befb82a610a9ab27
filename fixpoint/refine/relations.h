/* The relations that a proof rests on, as text. */
#ifndef FIXPOINT_REFINE_RELATIONS_H
#define FIXPOINT_REFINE_RELATIONS_H

#include "fixpoint/refine/copies.h"

/* Sets what the engine found for each ghost, and marks those that it needed to close the edges. It
 * also drops the copies that it did not reach. */
void ghosts_trace(struct work *work, struct copies *copies, const em_analysis *rewritten);

/* What holds at the head of each loop, in the attempt's memory. `domain` is that of the ghosts, or
 * null if there are none. */
const char *relations_write(struct work *work, const struct copies *copies,
                            const em_domain *domain);

#endif
