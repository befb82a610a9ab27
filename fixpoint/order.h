/* An order for the nodes of any directed graph, in which the nodes of a loop stand together. */
#ifndef FIXPOINT_ORDER_H
#define FIXPOINT_ORDER_H

#include "core/memory.h"

/* The neighbours of node n are at[start[n]] up to at[start[n + 1]]. */
struct adjacency {
    uint32_t *start, *at;
};

/* Filling one takes two passes over the same pairs, with `start` zeroed and nodes + 2 long: count
 * each, sum, then add each. */
static inline void adjacency_count(struct adjacency *lists, uint32_t node) {
    lists->start[node + 2]++;
}

static inline void adjacency_sum(struct adjacency *lists, uint32_t nodes) {
    for (uint32_t node = 0; node < nodes; node++)
        lists->start[node + 2] += lists->start[node + 1];
}

static inline void adjacency_add(struct adjacency *lists, uint32_t node, uint32_t neighbour) {
    lists->at[lists->start[node + 1]++] = neighbour;
}

/* Writes all nodes to `order`. Node 0 is the entry. */
bool order_nodes(em_context *context, uint32_t nodes, const struct adjacency *successors,
                 const struct adjacency *predecessors, uint32_t *order);

#endif
