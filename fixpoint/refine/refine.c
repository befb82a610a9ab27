/* em_refine: runs the stages on the checks that are still open. */
#include "fixpoint/refine/refine.h"

#include <stdio.h>
#include <string.h>

typedef bool (*stage)(struct refinement *refinement);

static bool is_open(em_verdict verdict) {
    return verdict == EM_UNKNOWN || verdict == EM_FAILS;
}

static void list(struct adjacency *lists, bool only_count, uint32_t node, uint32_t instruction) {
    if (only_count)
        adjacency_count(lists, node);
    else
        adjacency_add(lists, node, instruction);
}

static void list_all(struct refinement *refinement, bool only_count) {
    const struct problem *problem = &refinement->analysis->problem;
    const struct layout *layout = &problem->layout;
    const em_graph *graph = refinement->analysis->graph;
    for (uint32_t i = 0; i < graph->probes.count; i++) {
        uint32_t probe = layout_find(layout, graph->probes.at[i].instruction);
        if (problem_result(problem, probe) & EM_FALSE)
            list(&refinement->failures, only_count, (uint32_t)graph->probes.at[i].check, probe);
    }
    for (uint32_t i = 0; i < layout->length; i++)
        if (instruction_has_target(&layout->code[i]) && problem_takes(problem, i))
            list(&refinement->entrances, only_count, (uint32_t)layout->code[i].d, i);
}

static bool index_code(struct refinement *refinement) {
    em_context *context = refinement->context;
    uint32_t checks = refinement->analysis->graph->checks.count;
    uint32_t blocks = refinement->analysis->problem.layout.block_count;
    struct adjacency *failures = &refinement->failures, *entrances = &refinement->entrances;
    if (!ALLOCATE_ZEROED(context, failures->start, checks + 2) ||
        !ALLOCATE_ZEROED(context, entrances->start, blocks + 2))
        return false;
    list_all(refinement, true);
    adjacency_sum(failures, checks);
    adjacency_sum(entrances, blocks);
    if (!ALLOCATE(context, failures->at, failures->start[checks + 1]) ||
        !ALLOCATE(context, entrances->at, entrances->start[blocks + 1]))
        return false;
    list_all(refinement, false);
    return true;
}

static bool list_open(struct refinement *refinement) {
    refinement->open.count = 0;
    for (uint32_t check = 0; check < refinement->analysis->graph->checks.count; check++)
        if (is_open(refinement->verdicts[check]) &&
            !PUSH(refinement->context, refinement->open, (em_index)check))
            return false;
    return true;
}

static bool run_stages(struct refinement *refinement) {
    static const stage STAGES[] = {prove_quickly, refute_quickly, prove_thoroughly,
                                   refute_thoroughly};
    refinement->stage_count = COUNT_OF(STAGES);
    for (; refinement->stages_done < COUNT_OF(STAGES); refinement->stages_done++) {
        if (!list_open(refinement))
            return false;
        if (!refinement->open.count)
            break;
        if (!(refinement->stages_done || index_code(refinement)) ||
            !STAGES[refinement->stages_done](refinement))
            return false;
    }
    return true;
}

em_status em_refine(em_analysis *analysis) {
    if (!analysis_accepts(analysis, true, "em_refine"))
        return EM_MISUSE;
    if (analysis->evidence) /* a second time would find nothing new */
        return EM_OK;
    em_context *context = analysis->problem.context;
    uint32_t checks = analysis->graph->checks.count;
    struct refinement refinement = {.context = context, .analysis = analysis};
    bool succeeded = ALLOCATE(context, refinement.verdicts, checks) &&
                     ALLOCATE_ZEROED(context, refinement.evidence, checks) &&
                     memcpy(refinement.verdicts, analysis->verdicts, checks) &&
                     run_stages(&refinement);
    if (succeeded) {
        memcpy(analysis->verdicts, refinement.verdicts, checks);
        analysis->evidence = refinement.evidence;
        analysis->evidence_count = checks;
    } else {
        evidence_free(context, refinement.evidence, checks);
    }
    void *owned[] = {refinement.open.at,     refinement.verdicts,        refinement.failures.start,
                     refinement.failures.at, refinement.entrances.start, refinement.entrances.at};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(context, owned[i]);
    return succeeded ? EM_OK : context->error.status;
}

size_t em_analysis_relations(const em_analysis *analysis, em_index check, char *text, size_t size) {
    const char *relations = NULL;
    if (analysis_is_current(analysis) && (uint32_t)check < analysis->evidence_count &&
        analysis->verdicts[check] != EM_REFUTED)
        relations = analysis->evidence[check];
    return (size_t)snprintf(text, text ? size : 0, "%s", relations ? relations : "");
}
