/* The table of templates: what enters it, and when a phrase is worth watching. */
#include "core/reader/shapes/learn.h"
#include "core/reader/shapes/stamp.h"

/* A short text gets a small table, which costs little to clear. It is kept nearly empty, since each
 * collision is a missed branch, and when it is full it starts anew. */
enum { LEAST_SLOT_BITS = 7, MOST_SLOT_BITS = 14, SLOTS_PER_TEMPLATE = 8, BYTES_PER_SLOT = 4 };

void cache_start(struct cache *cache, struct cursor *in, bool is_on) {
    struct reading *reading = in->reading;
    uint32_t bits = LEAST_SLOT_BITS;
    while (bits < MOST_SLOT_BITS && (uint32_t)BYTES_PER_SLOT << bits < reading->text.size)
        bits++;
    *cache = (struct cache){.in = in, .mask = (1U << bits) - 1, .shift = 64 - bits, .is_on = is_on};
    must(reading, ALLOCATE_ZEROED(reading->context, cache->slots, (size_t)1 << bits));
    MUST_PUSH(reading, cache->templates, (struct template){.fit = FIT_UNLEARNT});
}

void cache_free(struct cache *cache) {
    if (!cache->in)
        return;
    RELEASE(cache->in->reading->context, cache->slots);
    RELEASE(cache->in->reading->context, cache->templates.at);
}

void cache_forget(struct cache *cache) {
    memset(cache->slots, 0, (cache->mask + (size_t)1) * sizeof *cache->slots);
    cache->templates.count = 1;
    cache->sample.template = 0;
}

void cache_exclude(struct cache *cache, enum token_kind kind) {
    if (!cache->is_excluded[kind])
        cache_forget(cache);
    cache->is_excluded[kind] = true;
}

bool cache_fill_unusual(const struct template *template, const struct cursor *in, em_graph *graph) {
    return fill(template, template->counts, in, graph);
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
    if (!cache->is_on)
        return;
    if (cache->templates.count > cache->mask / SLOTS_PER_TEMPLATE)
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
