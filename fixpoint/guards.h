/* Narrowing for a graph that was built by hand, where code can come in any order until it is
 * solved. Text got its steps as it was read. */
#ifndef FIXPOINT_GUARDS_H
#define FIXPOINT_GUARDS_H

#include "fixpoint/layout.h"

/* Adds the steps of core/narrow.h after each guard of a layout, and their operations to `graph`.
 * The steps of an edge get a block of their own, and layout_find gives the jump out of it. */
bool guards_narrow(em_graph *graph, struct layout *layout);

#endif
