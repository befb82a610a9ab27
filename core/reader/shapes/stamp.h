/* Stamping: the code of a phrase from its template. It is inline, and specialised by the rule. */
#ifndef CORE_READER_SHAPES_STAMP_H
#define CORE_READER_SHAPES_STAMP_H

#include "core/reader/shapes/cache.h"

#include <string.h>

/* Where stamping reads and writes. It is a copy, which stays in registers from one phrase to the
 * next, as no store into the code can change it. */
struct press {
    struct cache *cache;
    em_graph *graph;
    const uint8_t *kinds;
    const uint32_t *values;
    const em_index *variables;
    struct instruction *code;
    size_t next, instructions; /* the cursor's place, and the count of the code */
};

INLINE struct press press_at(struct cache *cache, const struct cursor *in, em_graph *graph,
                             size_t next, size_t instructions) {
    return (struct press){
        cache,          graph, in->window.kinds, in->window.values, in->variables.at,
        graph->code.at, next,  instructions};
}

/* For so many phrases, all of which must start before the cursor's limit. */
INLINE struct press press_open(struct cache *cache, struct cursor *in, em_graph *graph,
                               uint32_t phrases) {
    must(in->reading, RESERVE(graph->context, graph->code, phrases * MOST_INSTRUCTIONS));
    return press_at(cache, in, graph, in->next, graph->code.count);
}

INLINE void press_close(const struct press *press, struct cursor *in) {
    press->graph->code.count = (uint32_t)press->instructions;
    skip(in, (uint32_t)press->next - in->next);
}

/* Each `fill` writes past the count of the code, and says whether the template applies. */

INLINE bool fill_variables(const struct template *template, struct counts counts,
                           const struct press *press) {
    const uint32_t *values = press->values + press->next;
    struct instruction *code = press->code + press->instructions;
    memcpy(code, template->code, counts.instructions * sizeof *code);
    em_index all = 0; /* EM_NONE is negative, and so is any OR with it */
#pragma GCC unroll 8
    for (size_t i = 0; i < counts.uses; i++) {
        em_index variable = press->variables[values[template->uses[i].token]];
        *(em_index *)((char *)code + template->uses[i].byte) = variable;
        all |= variable;
    }
#pragma GCC unroll 2
    for (size_t i = 0; i < counts.different; i++)
        if (UNLIKELY(values[template->different[i].first] == values[template->different[i].second]))
            return false;
    for (size_t i = 0; i < counts.same; i++)
        if (values[template->same[i].first] != values[template->same[i].second])
            return false;
    return LIKELY(all >= 0);
}

/* Only for operations that the graph has a shortcut to. */
INLINE bool fill_known_literals(const struct template *template, struct counts counts,
                                const struct press *press) {
    const uint32_t *values = press->values + press->next;
    char *code = (char *)(press->code + press->instructions);
#pragma GCC unroll 2
    for (size_t i = 0; i < counts.literals; i++) {
        const struct literal *hole = &template->literals[i];
        uint32_t magnitude = values[hole->token] & hole->mask;
        if (UNLIKELY(magnitude >= press->graph->shortcut_reach))
            return false;
        uint32_t known = press->graph->shortcuts[hole->shortcut + magnitude * hole->sign];
        if (UNLIKELY(!known))
            return false;
        *(uint32_t *)(code + hole->byte) = hole->flow + known - 1;
    }
    return true;
}

INLINE void add_checks(const struct template *template, struct counts counts,
                       const struct press *press) {
    if (!counts.checks)
        return;
    em_graph *graph = press->graph;
    const struct cursor *in = press->cache->in;
    must(in->reading, RESERVE(graph->context, graph->checks, MOST_CHECKS) &&
                          RESERVE(graph->context, graph->probes, MOST_CHECKS));
    struct check *checks = graph->checks.at + graph->checks.count;
    struct probe *probes = graph->probes.at + graph->probes.count;
    for (size_t i = 0; i < counts.checks; i++) {
        struct check_hole hole = template->checks[i];
        checks[i] = (struct check){in->window.offsets[press->next + hole.token], hole.kind};
        probes[i] = (struct probe){(uint32_t)press->instructions + hole.probed_instruction,
                                   (em_index)graph->checks.count + hole.probed_check};
    }
    graph->checks.count += template->counts.checks;
    graph->probes.count += template->counts.checks;
}

INLINE bool stamp_padded(const struct template *template, struct counts counts,
                         const struct press *press) {
    if (!fill_variables(template, counts, press) || !fill_known_literals(template, counts, press))
        return false;
    add_checks(template, counts, press);
    return true;
}

/* For any template, and any literals. It takes the press apart, so that it stays in registers. */
bool cache_stamp_unusual(const struct template *template, struct cache *cache, size_t next,
                         size_t instructions);

/* The two calls differ in that the first is compiled for a high half of 0, as most shapes have. */
INLINE const struct template *find_template(const struct press *press, enum rule rule) {
    const struct cache *cache = press->cache;
    struct shape shape = shape_at(press->kinds + press->next, rule);
    if (LIKELY(!shape.high))
        return &cache->templates.at[*cache_slot(cache, (struct shape){shape.low, 0}, rule)];
    return &cache->templates.at[*cache_slot(cache, shape, rule)];
}

/* Takes the next phrase and writes its code, or returns null and changes nothing. */
INLINE const struct template *press_stamp(struct press *press, enum rule rule) {
    const struct template *template = find_template(press, rule);
    bool is_stamped =
        LIKELY(template->fit == FIT_USUAL) ? stamp_padded(template, usual_counts(rule), press)
        : template->fit == FIT_LARGE
            ? stamp_padded(template, large_counts(), press)
            : template->fit == FIT_FIXED && stamp_padded(template, fixed_counts(), press);
    if (UNLIKELY(!is_stamped) &&
        !cache_stamp_unusual(template, press->cache, press->next, press->instructions))
        return NULL;
    press->instructions += template->counts.instructions;
    press->next += template->tokens;
    return template;
}

/* The same for a phrase by itself. */
INLINE const struct template *cache_stamp(struct cache *cache, struct cursor *in, em_graph *graph,
                                          enum rule rule) {
    struct press press = press_open(cache, in, graph, 1);
    const struct template *template = press_stamp(&press, rule);
    press_close(&press, in);
    return template;
}

#endif
