/* Stamping: the code of a phrase from its template. It is inline, and specialised by the rule. */
#ifndef CORE_READER_SHAPES_STAMP_H
#define CORE_READER_SHAPES_STAMP_H

#include "core/reader/shapes/cache.h"

#include <string.h>

/* Each of these writes past the graph's counts, and returns whether the template applies. */

INLINE bool fill_variables(const struct template *template, size_t count, const uint32_t *values,
                           const em_index *variables, struct instruction *code) {
    em_index all = 0; /* EM_NONE is negative, and so is any OR with it */
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        em_index variable = variables[values[template->uses[i].token]];
        memcpy((char *)code + template->uses[i].byte, &variable, sizeof variable);
        all |= variable;
    }
    return LIKELY(all >= 0);
}

INLINE bool fill_literals(const struct template *template, size_t count, const uint32_t *values,
                          const em_graph *graph, struct instruction *code) {
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++) {
        const struct literal *hole = &template->literals[i];
        uint32_t literal = values[hole->token] * (uint32_t)hole->sign;
        if (UNLIKELY(literal + graph->shortcut_reach >= 2 * graph->shortcut_reach))
            return false;
        uint32_t known = graph->shortcuts[hole->shortcut + literal];
        if (UNLIKELY(!known))
            return false;
        code[hole->instruction].code =
            instruction_code(instruction_flow(&template->code[hole->instruction]), known - 1);
    }
    return true;
}

INLINE bool pairs_hold(const struct template *template, struct counts counts,
                       const uint32_t *values) {
    for (size_t i = 0; i < counts.different; i++) {
        struct pair pair = template->different[i]; /* a filler is one token twice */
        if (UNLIKELY(!((values[pair.first] ^ values[pair.second]) | !template->counts.different)))
            return false;
    }
    for (size_t i = 0; i < counts.same; i++)
        if (values[template->same[i].first] != values[template->same[i].second])
            return false;
    return true;
}

INLINE void fill_checks(const struct template *template, size_t count, const uint32_t *offsets,
                        em_graph *graph) {
    for (size_t i = 0; i < count; i++) {
        struct check_hole hole = template->checks[i];
        graph->checks.at[graph->checks.count + i] = (struct check){offsets[hole.token], hole.kind};
        graph->probes.at[graph->probes.count + i] =
            (struct probe){graph->code.count + hole.probed_instruction,
                           (em_index)graph->checks.count + hole.probed_check};
    }
}

INLINE bool fill(const struct template *template, struct counts counts, const struct cursor *in,
                 em_graph *graph) {
    const uint32_t *values = in->window.values + in->next;
    struct instruction *code = graph->code.at + graph->code.count;
    memcpy(code, template->code, counts.instructions * sizeof *code);
    fill_checks(template, counts.checks, in->window.offsets + in->next, graph);
    return fill_variables(template, counts.uses, values, in->variables.at, code) &&
           fill_literals(template, counts.literals, values, graph, code) &&
           pairs_hold(template, counts, values);
}

/* `fill`, by the template's own counts. */
bool cache_fill_unusual(const struct template *template, const struct cursor *in, em_graph *graph);

/* Takes the next phrase and writes its code, or returns null and changes nothing. */
INLINE const struct template *cache_stamp(struct cache *cache, struct cursor *in, enum rule rule) {
    struct reading *reading = in->reading;
    em_graph *graph = reading->graph;
    struct shape shape = shape_at(in->window.kinds + in->next, rule);
    const struct template *template = &cache->templates.at[*cache_slot(cache, shape, rule)];
    must(reading, RESERVE(reading->context, graph->code, MOST_INSTRUCTIONS) &&
                      RESERVE(reading->context, graph->checks, MOST_CHECKS) &&
                      RESERVE(reading->context, graph->probes, MOST_CHECKS));
    if (LIKELY(template->fit == FIT_USUAL)
            ? !fill(template, usual_counts(rule), in, graph)
            : template->fit == FIT_UNLEARNT || !cache_fill_unusual(template, in, graph))
        return NULL;
    graph->code.count += template->counts.instructions;
    graph->checks.count += template->counts.checks;
    graph->probes.count += template->counts.checks;
    cache->stamped++;
    skip(in, template->tokens);
    return template;
}

#endif
