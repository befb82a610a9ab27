/* The search for a run that fails one probe. Nothing in it is trusted. */
#ifndef FIXPOINT_REFINE_SEARCH_H
#define FIXPOINT_REFINE_SEARCH_H

#include "fixpoint/refine/trial.h"

/* How many other draws may follow one that was changed. */
enum { MOST_REPAIRS = 3 };

/* Seeks until a wanted probe fails, or the credit is spent. */
void search_seek(struct search *search);

/* Makes the failing run that was found shorter, and its values smaller. */
void search_shrink(struct search *search);

/* Changes a draw other than `pinned` until the current run takes a way that it missed, and returns
 * whether it does. With `may_repair`, other draws follow so that the run still gets that far. */
bool search_solve(struct search *search, struct miss goal, uint32_t pinned, bool may_repair);

#endif
