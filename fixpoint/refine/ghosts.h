/* Guesses at the forms that a proof needs. A bad guess costs time or a proof, never soundness. */
#ifndef FIXPOINT_REFINE_GHOSTS_H
#define FIXPOINT_REFINE_GHOSTS_H

#include "fixpoint/refine/copies.h"

/* Gives each copy about `most` ghosts. With goals, the first are the check's own forms, carried
 * back through the loops before it. */
void ghosts_choose(struct work *work, struct copies *copies, uint32_t most, bool has_goals);

/* By action, or null: x - y of each relevant comparison, as the program writes it. Its symbols are
 * the window's variables, and after them what is not linear. */
const struct linear **window_differences(struct work *work, const struct window *window);

/* An expression over the variables of a cut, over those of the window. */
struct linear *cut_lift(struct work *work, const struct cut *cut, const struct linear *e);

#endif
