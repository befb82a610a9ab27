/* Stamping: the code of a phrase from its template. It is inline, and specialised by the rule. */
#ifndef CORE_READER_SHAPES_STAMP_H
#define CORE_READER_SHAPES_STAMP_H

#include "core/reader/shapes/cache.h"

#include <string.h>

/* Each `fill` writes past the graph's counts, and says whether the template applies. */

INLINE bool fill_variables(const struct template *template, struct counts counts,
                           const struct cursor *in, struct instruction *code) {
    const uint32_t *values = in->window.values + in->next;
    const em_index *variables = in->variables.at;
    memcpy(code, template->code, counts.instructions * sizeof *code);
    em_index all = 0; /* EM_NONE is negative, and so is any OR with it */
#pragma GCC unroll 8
    for (size_t i = 0; i < counts.uses; i++) {
        em_index variable = variables[values[template->uses[i].token]];
        *(em_index *)((char *)code + template->uses[i].byte) = variable;
        all |= variable;
    }
#pragma GCC unroll 2
    for (size_t i = 0; i < counts.different; i++) {
        const struct pair *pair = &template->different[i];
        if (UNLIKELY(!((values[pair->first] ^ values[pair->second]) | template->has_no_pair)))
            return false;
    }
    for (size_t i = 0; i < counts.same; i++)
        if (values[template->same[i].first] != values[template->same[i].second])
            return false;
    return LIKELY(all >= 0);
}

/* Only for operations that the graph has a shortcut to. */
INLINE bool fill_known_literals(const struct template *template, struct counts counts,
                                const struct cursor *in, const em_graph *graph,
                                struct instruction *code) {
    const uint32_t *values = in->window.values + in->next;
#pragma GCC unroll 2
    for (size_t i = 0; i < counts.literals; i++) {
        const struct literal *hole = &template->literals[i];
        uint32_t magnitude = values[hole->token] & hole->mask;
        if (UNLIKELY(magnitude >= graph->shortcut_reach))
            return false;
        uint32_t known = graph->shortcuts[hole->shortcut + magnitude * hole->sign];
        if (UNLIKELY(!known))
            return false;
        *(uint32_t *)((char *)code + hole->byte) = hole->flow + known - 1;
    }
    return true;
}

/* Adds the checks, counts the code in, and takes the tokens. */
INLINE void commit(const struct template *template, struct counts counts, struct cursor *in,
                   em_graph *graph) {
    if (counts.checks) {
        must(in->reading, RESERVE(graph->context, graph->checks, MOST_CHECKS) &&
                              RESERVE(graph->context, graph->probes, MOST_CHECKS));
        struct check *checks = graph->checks.at + graph->checks.count;
        struct probe *probes = graph->probes.at + graph->probes.count;
        for (size_t i = 0; i < counts.checks; i++) {
            struct check_hole hole = template->checks[i];
            checks[i] = (struct check){peek(in, hole.token).offset, hole.kind};
            probes[i] = (struct probe){graph->code.count + hole.probed_instruction,
                                       (em_index)graph->checks.count + hole.probed_check};
        }
        graph->checks.count += template->counts.checks;
        graph->probes.count += template->counts.checks;
    }
    graph->code.count += template->counts.instructions;
    skip(in, template->tokens);
}

INLINE bool stamp_padded(const struct template *template, struct counts counts, struct cursor *in,
                         em_graph *graph) {
    struct instruction *code = graph->code.at + graph->code.count;
    if (!fill_variables(template, counts, in, code) ||
        !fill_known_literals(template, counts, in, graph, code))
        return false;
    commit(template, counts, in, graph);
    return true;
}

/* For any template, and any literals. */
bool cache_stamp_unusual(const struct template *template, struct cursor *in, em_graph *graph);

/* Takes the next phrase and writes its code, or returns null and changes nothing. */
INLINE const struct template *cache_stamp(struct cache *cache, struct cursor *in, em_graph *graph,
                                          enum rule rule) {
    struct shape shape = shape_at(in->window.kinds + in->next, rule);
    const struct template *template = &cache->templates.at[*cache_slot(cache, shape, rule)];
    must(in->reading, RESERVE(graph->context, graph->code, MOST_INSTRUCTIONS));
    bool is_stamped = LIKELY(template->fit == FIT_USUAL &&
                             stamp_padded(template, usual_counts(rule), in, graph)) ||
                      cache_stamp_unusual(template, in, graph);
    return is_stamped ? template : NULL;
}

#endif
