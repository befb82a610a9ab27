#include "bench/harness/workload.h"

#include "bench/harness/bench.h"
#include "core/context.h"
#include "tests/support/random.h"
#include "tools/cli/heap.h"

#include <stdlib.h>

/* A benchmark is entered several times while its length is found, so the last text is kept. */
static const char *text_of(const struct workload *workload, size_t *size) {
    static struct workload last;
    static char *text;
    static size_t text_size;
    if (!text || last.shape != workload->shape || last.statements != workload->statements) {
        free(text);
        FILE *out = open_memstream(&text, &text_size);
        require(out && generate(out, workload->shape, workload->statements, 1), "generating");
        require(fclose(out) == 0, "generating");
        last = *workload;
    }
    *size = text_size;
    return text;
}

static void require_all_proved(const struct solved *solved, const char *name) {
    int32_t proved = 0, reaches_exit = 0;
    for (em_index check = 0; check < em_graph_count(solved->graph, EM_CHECKS); check++) {
        em_verdict verdict = EM_UNKNOWN;
        em_analysis_verdict(solved->analysis, check, &verdict);
        require(!(verdict & EM_FALSE), name);
        proved += verdict == EM_PROVED;
    }
    em_analysis_reached(solved->analysis, EM_EXIT, &reaches_exit);
    require(proved > 0 && reaches_exit, name);
}

struct solved workload_open(const struct workload *workload) {
    const char *name = shape_name(workload->shape);
    size_t size;
    const char *text = text_of(workload, &size);
    struct solved s = {.size = (uint32_t)size};
    em_allocator allocator = workload->allocator ? workload->allocator : heap_resize;
    require(!em_context_create(allocator, NULL, &s.context), name);
    require(!em_context_set(s.context, "simd", workload->simd ? workload->simd : "auto"), name);
    require(!em_source_create(s.context, text, size, &s.source), name);
    require(!em_graph_read(s.context, s.source, &s.graph), name);
    require(!em_domain_create(s.context, workload->domain ? workload->domain : "sign", &s.domain),
            name);
    require(!em_solve(s.context, s.graph, s.domain, &s.analysis), name);
    require_all_proved(&s, name);
    return s;
}

void workload_close(struct solved *solved) {
    em_analysis_destroy(solved->analysis);
    em_domain_destroy(solved->domain);
    em_graph_destroy(solved->graph);
    em_source_destroy(solved->source);
    em_context_destroy(solved->context);
}

const char *instruction_set(int number) {
    static const char *const NAMES[] = {"scalar", "avx2", "avx512", "neon"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (kernels_find(NAMES[i]) && number-- == 0)
            return NAMES[i];
    return NULL;
}

void random_integers(int64_t *integers, uint64_t seed) {
    struct random random = {seed};
    for (size_t i = 0; i < BATCH; i++) {
        int sign = random_between(&random, -1, 1);
        integers[i] = sign * (int64_t)(random_bits(&random) >> 1);
    }
}

void random_masks(uint8_t *masks, int atoms, uint64_t seed) {
    struct random random = {seed};
    for (size_t i = 0; i < BATCH; i++)
        masks[i] = (uint8_t)random_between(&random, 1, (1 << atoms) - 1);
}
