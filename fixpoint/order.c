/* Reverse postorder, regrouped by a forest of loops, in almost linear time.
 *
 * The forest is that of Havlak, "Nesting of reducible and irreducible loops" (1997), except that
 * an edge into the side of a loop is ignored rather than passed up, which can take quadratic time.
 * The order only decides how fast the fixpoint is found, so that costs no correctness. */
#include "fixpoint/order.h"

#define NO_HEAD UINT32_MAX

struct node {
    uint32_t entered, left; /* its descendants are entered between these; 0 until it is found */
    uint32_t next_edge;
    uint32_t head;   /* of the innermost loop around it, or NO_HEAD */
    uint32_t leader; /* union-find: toward the head of the outermost loop found so far */
    uint32_t size;   /* of its loop; then the next free place in it */
};

struct search {
    const struct adjacency *successors, *predecessors;
    struct node *nodes;
    uint32_t *preorder, *postorder, *stack;
    uint32_t entered, finished;
};

static void enter(struct search *search, uint32_t node) {
    search->preorder[search->entered++] = node;
    search->nodes[node] = (struct node){.entered = search->entered,
                                        .next_edge = search->successors->start[node],
                                        .head = NO_HEAD,
                                        .leader = node,
                                        .size = 1};
}

static void search_from(struct search *search, uint32_t root) {
    uint32_t depth = 0;
    enter(search, search->stack[depth++] = root);
    while (depth) {
        uint32_t top = search->stack[depth - 1];
        struct node *node = &search->nodes[top];
        if (node->next_edge == search->successors->start[top + 1]) {
            node->left = search->entered;
            search->postorder[search->finished++] = top;
            depth--;
            continue;
        }
        uint32_t next = search->successors->at[node->next_edge++];
        if (!search->nodes[next].entered)
            enter(search, search->stack[depth++] = next);
    }
}

static uint32_t find_leader(struct node *nodes, uint32_t node) {
    while (nodes[node].leader != node)
        node = nodes[node].leader = nodes[nodes[node].leader].leader;
    return node;
}

/* A loop is the descendants of its head that lead back to it. Inner loops must be gathered
 * first. */
static void gather_loop(struct search *search, uint32_t head) {
    struct node *nodes = search->nodes;
    const struct adjacency *predecessors = search->predecessors;
    uint32_t depth = 0;
    search->stack[depth++] = head;
    while (depth) {
        uint32_t member = search->stack[--depth];
        for (uint32_t i = predecessors->start[member]; i < predecessors->start[member + 1]; i++) {
            uint32_t source = predecessors->at[i], entered = nodes[source].entered;
            if (entered < nodes[head].entered || entered > nodes[head].left ||
                (source = find_leader(nodes, source)) == head)
                continue;
            nodes[source].head = nodes[source].leader = head;
            nodes[head].size += nodes[source].size;
            search->stack[depth++] = source;
        }
    }
}

/* A head comes before its members in reverse postorder, and makes room for them. */
static void place_nodes(struct search *search, uint32_t *order) {
    uint32_t outermost = 0;
    for (uint32_t i = search->finished; i-- > 0;) {
        struct node *node = &search->nodes[search->postorder[i]];
        uint32_t *free_place = node->head == NO_HEAD ? &outermost : &search->nodes[node->head].size;
        uint32_t place = *free_place;
        *free_place += node->size;
        node->size = place + 1;
        order[place] = search->postorder[i];
    }
}

bool order_nodes(em_context *context, uint32_t nodes, const struct adjacency *successors,
                 const struct adjacency *predecessors, uint32_t *order) {
    struct search search = {.successors = successors, .predecessors = predecessors};
    bool allocated = ALLOCATE_ZEROED(context, search.nodes, nodes) &&
                     ALLOCATE(context, search.preorder, 3 * (size_t)nodes);
    if (allocated) {
        search.postorder = search.preorder + nodes;
        search.stack = search.postorder + nodes;
        for (uint32_t root = 0; root < nodes; root++)
            if (!search.nodes[root].entered)
                search_from(&search, root);
        for (uint32_t i = search.entered; i-- > 0;)
            gather_loop(&search, search.preorder[i]);
        place_nodes(&search, order);
    }
    RELEASE(context, search.nodes);
    RELEASE(context, search.preorder);
    return allocated;
}
