/* The table of templates: what enters it, and when a phrase is worth watching. */
#include "core/reader/shapes/learn.h"
#include "core/reader/shapes/stamp.h"

/* The table is kept nearly empty, since each collision is a missed branch. When it is full, it
 * starts anew. */
enum { MOST_TEMPLATES = SLOTS / 2 };

void cache_start(struct cache *cache, struct cursor *in, bool is_on) {
    struct reading *reading = in->reading;
    *cache = (struct cache){.in = in, .is_on = is_on};
    must(reading, ALLOCATE_ZEROED(reading->context, cache->slots, RULES));
    MUST_PUSH(reading, cache->templates, (struct template){.fit = FIT_UNLEARNT});
}

void cache_free(struct cache *cache) {
    if (!cache->in)
        return;
    RELEASE(cache->in->reading->context, cache->slots);
    RELEASE(cache->in->reading->context, cache->templates.at);
}

void cache_forget(struct cache *cache) {
    memset(cache->slots, 0, RULES * sizeof *cache->slots);
    cache->templates.count = 1;
    cache->sample.template = 0;
}

void cache_exclude(struct cache *cache, enum token_kind kind) {
    if (!cache->is_excluded[kind])
        cache_forget(cache);
    cache->is_excluded[kind] = true;
}

static uint32_t operation_with(struct reading *reading, const struct instruction *instruction,
                               int64_t literal) {
    struct operation operation = reading->graph->operations.at[instruction_operation(instruction)];
    *(operation.k ? &operation.k : &operation.c) = literal;
    uint32_t index = graph_intern(reading->graph, operation);
    must(reading, index != NO_OPERATION);
    return index;
}

bool cache_stamp_unusual(const struct template *template, struct cache *cache, size_t next,
                         size_t instructions) {
    struct reading *reading = cache->in->reading;
    struct press press = press_at(cache, cache->in, reading->graph, next, instructions);
    if (template->fit == FIT_UNLEARNT || !fill_variables(template, template->counts, &press))
        return false;
    for (size_t i = 0; i < template->counts.literals; i++) {
        const struct literal *hole = &template->literals[i];
        struct instruction *instruction =
            &press.code[instructions + hole->byte / sizeof *press.code];
        int64_t literal = (int64_t)press.values[next + hole->token] * hole->sign;
        instruction->code = hole->flow + operation_with(reading, instruction, literal);
    }
    add_checks(template, template->counts, &press);
    return true;
}

static bool can_learn(const struct cache *cache, struct shape shape) {
    uint8_t kinds[SHAPE_TOKENS];
    memcpy(kinds, &shape, sizeof kinds);
    for (size_t i = 0; i < SHAPE_TOKENS; i++)
        if (cache->is_excluded[kinds[i]])
            return false;
    uint8_t last = kinds[SHAPE_TOKENS - 1];
    return last == TOKEN_NOTHING || last >= ENDS_ASSIGNMENT;
}

/* A template is wanted if there is none, or if a sample with fewer equal tokens could make it more
 * general. Tries grow rarer, so a shape that cannot be learnt costs next to nothing. */
static bool wants_sample(struct template *template) {
    if (template->fit != FIT_UNLEARNT && !template->counts.same)
        return false;
    uint32_t misses = template->misses++;
    return misses < 8 || !(misses & (misses - 1)) || misses % 1024 == 0;
}

void cache_watch(struct cache *cache, enum rule rule) {
    struct cursor *in = cache->in;
    struct reading *reading = in->reading;
    struct sample *sample = &cache->sample;
    struct shape shape = shape_at(in->window.kinds + in->next, rule);
    sample->template = 0;
    cache->parsed++;
    if (!cache->is_on)
        return;
    if (cache->templates.count > MOST_TEMPLATES)
        cache_forget(cache);
    uint16_t *slot = cache_slot(cache, shape, rule);
    if (!*slot) {
        if (!can_learn(cache, shape))
            return;
        MUST_PUSH(reading, cache->templates, (struct template){shape, .rule = (uint8_t)rule});
        *slot = (uint16_t)(cache->templates.count - 1);
    }
    if (!wants_sample(&cache->templates.at[*slot]))
        return;
    const em_graph *graph = reading->graph;
    *sample = (struct sample){.template = *slot,
                              .taken = in->passed + in->next,
                              .instructions = graph->code.count,
                              .checks = graph->checks.count,
                              .probes = graph->probes.count,
                              .blocks = graph->block_count};
    for (int i = 0; i < SHAPE_TOKENS; i++)
        sample->tokens[i] = peek(in, i);
    reading->is_irregular = false;
}

void cache_learn(struct cache *cache, uint32_t guard) {
    if (!cache->sample.template || cache->in->reading->is_irregular)
        return;
    struct template *known = &cache->templates.at[cache->sample.template];
    struct template learnt = {known->shape, known->rule, .misses = known->misses,
                              .guard = (uint8_t)(guard - cache->sample.instructions)};
    if (learn_template(&learnt, &cache->sample, cache->in) &&
        (known->fit == FIT_UNLEARNT || learnt.counts.same < known->counts.same))
        *known = learnt;
}
