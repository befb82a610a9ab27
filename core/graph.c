/* A graph's life, its pools of variables and operations, and questions about what it holds. */
#include "core/graph.h"

#include <string.h>

enum { FIRST_TABLE_SIZE = 128 };

/* The entry that holds an operation, or the empty one where it belongs. */
static uint32_t *entry_for(const em_graph *graph, const struct operation *wanted) {
    uint64_t hash = (uint64_t)wanted->k * 0xD6E8FEB86659FD93 +
                    (uint64_t)wanted->c * 0x9E3779B97F4A7C15 + operation_shape(wanted);
    for (uint32_t at = (uint32_t)((hash ^ hash >> 29) * 0xBF58476D1CE4E5B9 >> 32);; at++) {
        uint32_t *entry = &graph->operation_table[at & graph->operation_mask];
        if (!*entry)
            return entry;
        const struct operation *known = &graph->operations.at[*entry - 1];
        if (known->k == wanted->k && known->c == wanted->c &&
            operation_shape(known) == operation_shape(wanted))
            return entry;
    }
}

/* Makes the table anew, at most a quarter full. */
static bool index_operations(em_graph *graph) {
    size_t size = FIRST_TABLE_SIZE;
    graph->indexed = 0;
    for (uint32_t i = 0; i < graph->operations.count; i++)
        graph->indexed += !graph_shortcut(graph, graph->operations.at[i]);
    while (size < 4 * (size_t)graph->indexed)
        size *= 2;
    uint32_t *table;
    if (!ALLOCATE_ZEROED(graph->context, table, size))
        return false;
    RELEASE(graph->context, graph->operation_table);
    graph->operation_table = table;
    graph->operation_mask = (uint32_t)(size - 1);
    for (uint32_t i = 0; i < graph->operations.count; i++)
        if (!graph_shortcut(graph, graph->operations.at[i]))
            *entry_for(graph, &graph->operations.at[i]) = i + 1;
    return true;
}

uint32_t graph_find_operation(em_graph *graph, const struct operation *operation) {
    uint32_t *shortcut = graph_shortcut(graph, *operation), index = graph->operations.count;
    uint32_t *entry = shortcut ? shortcut : entry_for(graph, operation);
    if (*entry)
        return *entry - 1;
    if (index == MOST_OPERATIONS / 2) {
        context_fail(graph->context, EM_TOO_LARGE, "the program has too many different literals");
        return NO_OPERATION;
    }
    if (!PUSH(graph->context, graph->operations, *operation))
        return NO_OPERATION;
    *entry = index + 1;
    graph->indexed += !shortcut;
    bool has_room = graph->indexed <= graph->operation_mask / 2 + 1;
    return has_room || index_operations(graph) ? index : NO_OPERATION;
}

bool graph_add_shortcuts(em_graph *graph, uint32_t reach) {
    if (!ALLOCATE_ZEROED(graph->context, graph->shortcuts, 2 * reach * SHORTCUT_COLUMNS))
        return false;
    graph->shortcut_reach = reach;
    return true;
}

bool graph_set_bits(em_graph *graph, int bits) {
    graph->bits = (uint8_t)bits;
    for (uint32_t i = 0; i < graph->operations.count; i++)
        graph->operations.at[i].bits = (uint8_t)bits;
    return index_operations(graph);
}

bool graph_open_view(em_context *context, const em_graph *graph, em_graph *view) {
    *view = *graph;
    view->context = context;
    view->operation_table = NULL;
    memset(&view->operations, 0, sizeof view->operations);
    if (!RESERVE(context, view->operations, graph->operations.count + 1))
        return false;
    for (uint32_t i = 0; i < graph->operations.count; i++)
        view->operations.at[view->operations.count++] = graph->operations.at[i];
    return index_operations(view);
}

void graph_close_view(em_graph *view) {
    if (!view->context)
        return;
    RELEASE(view->context, view->operations.at);
    RELEASE(view->context, view->operation_table);
}

em_index graph_add_variable(em_graph *graph, const char *name, size_t size) {
    em_context *context = graph->context;
    if (graph->variables.count == MOST_VARIABLES) {
        context_fail(context, EM_TOO_LARGE, "the program is over the limit of %d variables",
                     MOST_VARIABLES);
        return EM_NONE;
    }
    if (!RESERVE(context, graph->names, size + 1) ||
        !PUSH(context, graph->variables, graph->names.count))
        return EM_NONE;
    memcpy(graph->names.at + graph->names.count, name, size);
    graph->names.count += size + 1;
    LAST(graph->names) = '\0';
    return (em_index)graph->variables.count - 1;
}

em_status em_graph_create(em_context *context, em_graph **graph) {
    if (graph)
        *graph = NULL;
    if (!context || !graph)
        return context_fail(context, EM_MISUSE, "em_graph_create: a null argument");
    em_graph *made;
    if (!ALLOCATE(context, made, 1))
        return EM_NO_MEMORY;
    *made = (em_graph){.context = context, .scratch_slots = -SLOT_PREIMAGE};
    if (!index_operations(made)) {
        em_graph_destroy(made);
        return EM_NO_MEMORY;
    }
    *graph = made;
    return EM_OK;
}

void em_graph_destroy(em_graph *graph) {
    if (!graph)
        return;
    void *owned[] = {
        graph->code.at,      graph->fragments.at, graph->points.at,     graph->checks.at,
        graph->probes.at,    graph->warnings.at,  graph->operations.at, graph->operation_table,
        graph->constants.at, graph->variables.at, graph->names.at,      graph->entry_values.at,
        graph->shortcuts,    graph->edges.at,     graph->tables.at,     graph->table_rows.at};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(graph->context, owned[i]);
    RELEASE(graph->context, graph);
}

int32_t em_graph_count(const em_graph *graph, int32_t what) {
    if (!graph)
        return 0;
    uint32_t counts[] = {[EM_VARIABLES] = graph->variables.count,
                         [EM_POINTS] = graph->points.count,
                         [EM_CHECKS] = graph->checks.count,
                         [EM_WARNINGS] = graph->warnings.count,
                         [EM_EDGES] = graph->edges.count};
    return (uint32_t)what < COUNT_OF(counts) ? (int32_t)counts[what] : 0;
}

const char *em_graph_variable_name(const em_graph *graph, em_index variable) {
    if (!graph || (uint32_t)variable >= graph->variables.count)
        return NULL;
    return graph->names.at + graph->variables.at[variable];
}

em_status em_graph_point_info(const em_graph *graph, em_index point, uint32_t *position) {
    if (!graph || (uint32_t)point >= graph->points.count || !position)
        return EM_MISUSE;
    *position = graph->points.at[point].position;
    return EM_OK;
}

em_status em_graph_check_info(const em_graph *graph, em_index check, int32_t *kind,
                              uint32_t *position) {
    if (!graph || (uint32_t)check >= graph->checks.count || !kind || !position)
        return EM_MISUSE;
    *kind = graph->checks.at[check].kind;
    *position = graph->checks.at[check].position;
    return EM_OK;
}

const char *em_graph_warning(const em_graph *graph, em_index warning, uint32_t *position) {
    if (!graph || (uint32_t)warning >= graph->warnings.count || !position)
        return NULL;
    *position = graph->warnings.at[warning].position;
    return graph->warnings.at[warning].message;
}
