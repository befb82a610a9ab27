/* The stages of em_refine that look for failing runs, and their witnesses.
 *
 * Probes are taken in the order of the code, on one thread, since each search starts from the run
 * that the last one left. */
#include "fixpoint/refine/refine.h"
#include "fixpoint/refine/search.h"

/* In instructions. A pass gives each probe its credit, while the stage's work lasts. */
struct budget {
    int64_t credits[3]; /* by pass, up to a 0 */
    uint64_t work, work_per_instruction;
    int64_t reserve;
};
static const struct budget QUICK = {{1 << 12}, 1 << 18, 8, 1 << 16};
static const struct budget THOROUGH = {{1 << 12, 1 << 15, 1 << 18}, 1 << 22, 16, 1 << 25};

/* The values in all witnesses together. The way to a late check is as long as the program, so
 * without a limit a report would grow with the square of its size. */
enum { WITNESS_VALUES = 1 << 20, WITNESS_VALUES_PER_INSTRUCTION = 1 };

/* Its inputs come first, as pairs of a variable and a value, and then its choices. */
struct witness {
    uint32_t inputs, choices;
    int64_t values[];
};

struct target {
    uint32_t probe, horizon;
    em_index check;
};

struct refuter {
    struct refinement *refinement;
    const struct layout *layout;
    struct search search;
    ARRAY(struct target) targets; /* by probe */
    int64_t room;                 /* for the values of witnesses */
};

/* ---- Targets ---- */

/* For each block, where the part ends that runs can reach without passing anything inexact. It is 0
 * if they cannot enter. */
static void find_exact_parts(const struct refuter *refuter, uint32_t *ends, uint32_t *stack) {
    const em_analysis *analysis = refuter->refinement->analysis;
    const struct layout *layout = refuter->layout;
    stack[0] = 0;
    for (uint32_t depth = 1; depth;) {
        uint32_t block = stack[--depth], at = layout->blocks[block].first;
        for (uint32_t end = layout_block_end(layout, block); at < end; at++) {
            const struct instruction *instruction = &layout->code[at];
            if (instruction_flow(instruction) <= FLOW_EDGE &&
                operation_is_inexact(
                    &analysis->graph->operations.at[instruction_operation(instruction)]))
                break;
            if (instruction_has_target(instruction) && !ends[instruction->d] &&
                problem_takes(&analysis->problem, at)) {
                ends[instruction->d] = 1;
                stack[depth++] = (uint32_t)instruction->d;
            }
        }
        ends[block] = at;
    }
}

static void set_wanted(struct refuter *refuter, em_index check, bool is_wanted) {
    const struct adjacency *failures = &refuter->refinement->failures;
    for (uint32_t i = failures->start[check]; i < failures->start[check + 1]; i++)
        refuter->search.is_wanted[failures->at[i]] = is_wanted;
}

static bool list_targets(struct refuter *refuter, const uint32_t *ends) {
    const struct layout *layout = refuter->layout;
    for (uint32_t block = 0, latch = 0; block < layout->block_count; block++) {
        if (layout->blocks[block].latch > latch)
            latch = layout->blocks[block].latch;
        uint32_t loop_end = latch && latch >= block ? layout_block_end(layout, latch) - 1 : 0;
        for (uint32_t at = layout->blocks[block].first; at < ends[block]; at++)
            if (refuter->search.is_wanted[at] &&
                !PUSH(refuter->refinement->context, refuter->targets,
                      (struct target){at, loop_end ? loop_end : at, EM_NONE}))
                return false;
    }
    return true;
}

static struct target *find_target(const struct refuter *refuter, uint32_t probe) {
    uint32_t low = 0, high = refuter->targets.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (refuter->targets.at[middle].probe < probe)
            low = middle + 1;
        else
            high = middle;
    }
    return low < refuter->targets.count && refuter->targets.at[low].probe == probe
               ? &refuter->targets.at[low]
               : NULL;
}

static bool find_targets(struct refuter *refuter) {
    const struct refinement *refinement = refuter->refinement;
    const struct adjacency *failures = &refinement->failures;
    uint32_t blocks = refuter->layout->block_count, *ends;
    if (!ALLOCATE_ZEROED(refinement->context, refuter->search.is_wanted, refuter->layout->length) ||
        !ALLOCATE_ZEROED(refinement->context, ends, 2 * (size_t)blocks))
        return false;
    for (uint32_t i = 0; i < refinement->open.count; i++)
        set_wanted(refuter, refinement->open.at[i], true);
    find_exact_parts(refuter, ends, ends + blocks);
    bool is_listed = list_targets(refuter, ends);
    RELEASE(refinement->context, ends);
    for (uint32_t i = 0; i < refinement->open.count; i++) {
        em_index check = refinement->open.at[i];
        for (uint32_t j = failures->start[check]; j < failures->start[check + 1]; j++) {
            struct target *target = find_target(refuter, failures->at[j]);
            if (target)
                target->check = check;
            else
                refuter->search.is_wanted[failures->at[j]] = false;
        }
    }
    return is_listed;
}

/* ---- Witnesses ---- */

static struct witness *make_witness(const struct search *search) {
    const tape *draws = &search->best;
    uint32_t first_input = search->run.layout->length, inputs = 0;
    for (uint32_t i = 1; i < draws->count; i++)
        inputs += draws->at[i].site >= first_input;
    struct witness *witness =
        memory_allocate(search->run.context, (size_t)draws->count + inputs, sizeof(int64_t));
    if (!witness)
        return NULL;
    *witness = (struct witness){inputs, draws->count - 1 - inputs};
    int64_t *input = witness->values, *choice = input + 2 * (size_t)inputs;
    for (const struct draw *draw = draws->at + 1; draw < draws->at + draws->count; draw++)
        if (draw->site >= first_input) {
            *input++ = draw->site - first_input;
            *input++ = draw->value;
        } else {
            *choice++ = execution_source_value(&search->run, draw);
        }
    return witness;
}

em_status em_analysis_witness(const em_analysis *analysis, em_index check, em_witness witness,
                              void *user) {
    if (!analysis_is_current(analysis) || (uint32_t)check >= analysis->evidence_count ||
        analysis->verdicts[check] != EM_REFUTED || !witness)
        return EM_MISUSE;
    const struct witness *kept = analysis->evidence[check];
    const int64_t *value = kept->values;
    for (uint32_t i = 0; i < kept->inputs; i++, value += 2)
        witness(user, (em_index)value[0], value[1]);
    for (uint32_t i = 0; i < kept->choices; i++)
        witness(user, EM_NONE, value[i]);
    return EM_OK;
}

static int64_t room_for_witnesses(const struct refinement *refinement) {
    const em_analysis *analysis = refinement->analysis;
    int64_t room =
        WITNESS_VALUES + (int64_t)WITNESS_VALUES_PER_INSTRUCTION * analysis->problem.layout.length;
    for (uint32_t check = 0; check < analysis->graph->checks.count; check++) {
        const struct witness *witness = refinement->evidence[check];
        if (refinement->verdicts[check] == EM_REFUTED)
            room -= (int64_t)witness->inputs + witness->choices;
    }
    return room;
}

/* ---- Passes ---- */

static bool accept_failure(struct refuter *refuter) {
    struct search *search = &refuter->search;
    em_index check = find_target(refuter, search->target)->check;
    search_shrink(search);
    struct witness *witness = search->phase == PHASE_FOUND ? make_witness(search) : NULL;
    if (!witness)
        return false;
    refuter->refinement->verdicts[check] = EM_REFUTED;
    refuter->refinement->evidence[check] = witness;
    refuter->room -= search->best.count - 1;
    set_wanted(refuter, check, false);
    return true;
}

/* On the way to a target, runs may fail other checks. */
static bool pursue(struct refuter *refuter, const struct target *target, int64_t credit) {
    struct search *search = &refuter->search;
    while (search->is_wanted[target->probe] && refuter->room > 0) {
        search->phase = PHASE_SEEKING;
        search->target = target->probe;
        search->horizon = target->horizon;
        search->credit = credit;
        search_seek(search);
        if (search->phase != PHASE_FOUND)
            return search->phase == PHASE_SEEKING;
        if (!accept_failure(refuter))
            return false;
    }
    return true;
}

static bool make_passes(struct refuter *refuter, const struct budget *budget) {
    struct search *search = &refuter->search;
    uint64_t work = budget->work + budget->work_per_instruction * refuter->layout->length;
    for (size_t pass = 0; pass < COUNT_OF(budget->credits) && budget->credits[pass]; pass++) {
        search->best.count = 1;
        search->agreed = search->shrunk = search->best_steps = 0;
        for (uint32_t i = 0; i < refuter->targets.count && search->work < work; i++)
            if (!refinement_proceed(refuter->refinement, search->run.context, search->work, work) ||
                !pursue(refuter, &refuter->targets.at[i], budget->credits[pass]))
                return false;
    }
    return true;
}

static bool refute(struct refinement *refinement, const struct budget *budget) {
    em_context *context = refinement->context;
    const em_graph *graph = refinement->analysis->graph;
    const struct layout *layout = &refinement->analysis->problem.layout;
    struct refuter refuter = {refinement, layout,
                              .search = {.run.context = context,
                                         .reserve = budget->reserve,
                                         .random = refinement->stages_done},
                              .room = room_for_witnesses(refinement)};
    struct search *search = &refuter.search;
    bool succeeded = refuter.room <= 0 || find_targets(&refuter);
    if (succeeded && refuter.targets.count)
        succeeded = script_create(&search->script, context, graph, layout) &&
                    execution_create(&search->run, context, graph, layout, &search->script) &&
                    PUSH(context, search->best, (struct draw){0}) && make_passes(&refuter, budget);
    execution_free(&search->run);
    script_free(&search->script, context);
    RELEASE(context, search->is_wanted);
    RELEASE(context, search->best.at);
    RELEASE(context, refuter.targets.at);
    return succeeded;
}

bool refute_quickly(struct refinement *refinement) {
    return refute(refinement, &QUICK);
}

bool refute_thoroughly(struct refinement *refinement) {
    return refute(refinement, &THOROUGH);
}
