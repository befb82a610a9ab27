/* A short cut for counters.
 *
 * With many atoms, `i := i + 1` gains one in each round, and a loop would be walked as often as
 * there are atoms. But if some path round the loop has been taken, and all that it does to `i` is
 * one step with a literal and some tests, then the least fixpoint holds whatever that path can make
 * of `i`, any number of times over. Adding that at once changes no result. */
#ifndef FIXPOINT_INDUCTION_H
#define FIXPOINT_INDUCTION_H

#include "fixpoint/problem.h"
#include "fixpoint/states.h"

/* Adds to the state of a loop's head, after its latch has sent to it. `senders` has, for each block
 * with a state, one that has sent to it. */
void induction_advance(const struct problem *problem, const struct states *states,
                       const uint32_t *senders, uint32_t head);

#endif
