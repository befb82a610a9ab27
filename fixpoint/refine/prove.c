/* The stages that prove. Each tries a check with a few plans, the cheap ones first. */
#include "domains/domain.h"
#include "fixpoint/refine/ghosts.h"
#include "fixpoint/refine/relations.h"
#include "fixpoint/refine/rewrite.h"

#include <stdio.h>

/* Most windows begin at their fresh start, if they have one. */
enum reach { FROM_START, BEFORE_START, FURTHER };

struct plan {
    enum reach reach;
    uint32_t instructions; /* in the window */
    enum slice slice;
    uint32_t ghosts; /* for each copy */
    int rounds;      /* of narrowing on each edge */
    int32_t budget;
    bool links_loops; /* with long histories, and with goals among the ghosts */
};

static const struct plan QUICK_PLANS[] = {{FROM_START, 64, SLICE_STRICT, 12, 1, 100000, false}};
static const struct plan THOROUGH_PLANS[] = {
    {FROM_START, 64, SLICE_STRICT, 12, 1, 1000000, false},
    {FROM_START, 256, SLICE_USUAL, 24, 2, 10000000, false},
    {FROM_START, 256, SLICE_GENEROUS, 32, 2, 10000000, true},
    {BEFORE_START, 256, SLICE_ALL_TESTS, 24, 2, 10000000, false},
    {FURTHER, 1024, SLICE_USUAL, 24, 2, 10000000, false},
};
static const char QUICK_DOMAIN[] = "points:-1,0,1";

enum {
    MOST_ARRIVALS = 16, /* paths, at a place that is no cut */
    MOST_EDGES = 1000,
    NEARBY_PROBES = 32, /* instructions: the probes of `a && b` share a window */
    LONGEST_REPLAY = 1 << 16,
    WORK_PER_TABLE_ROW = 64,
    WORK_FOR_RELATIONS = 1000000,

    /* In each stage a check gets the first, and an equal share of the second. */
    WORK_PER_CHECK = 200000,
    WORK_PER_PROGRAM = 100000000,
};

struct stage {
    struct refinement *refinement;
    const struct plan *plans;
    uint32_t plan_count;
    bool is_quick;        /* any values at the border, and a fixed small domain */
    int64_t allowance;    /* for each check */
    pthread_mutex_t lock; /* for questions about the first analysis's states */
    bool has_lost_states; /* for want of memory */
};

/* What a thread keeps. */
struct prover {
    struct work work;
    struct places places;
    em_domain *quick_domain;
};

/* One plan, on some probes of one check. */
struct proof {
    struct stage *stage;
    struct prover *prover;
    const struct plan *plan;
    struct frame frame;
    struct window window;
    bool is_proved;
    const char *relations;

    em_graph *graph;
    em_domain *domain; /* if it is not the prover's */
    em_analysis *rewritten;
};

static void free_engine(struct proof *proof) {
    em_analysis_destroy(proof->rewritten);
    em_domain_destroy(proof->domain);
    em_graph_destroy(proof->graph);
    proof->rewritten = NULL, proof->domain = NULL, proof->graph = NULL;
}

static void read_starts(const struct window *window, struct action *border) {
    const struct problem *problem = &window->analysis->problem;
    for (int32_t variable = 0; variable < (int32_t)window->slots.count; variable++) {
        int32_t slot = window->slots.at[variable];
        if (slot >= 0 && action_needs(border, variable))
            border->starts[variable] =
                border->instruction ? analysis_slot(window->analysis, slot)
                                    : value_get(problem->entry, slot, problem->transfer.width);
    }
}

/* A seek can replay its block from the top. One after a failure would solve again, under the eyes
 * of the other threads. */
static void seek_starts(struct proof *proof, struct action *border) {
    struct stage *stage = proof->stage;
    struct work *work = &proof->prover->work;
    em_analysis *analysis = stage->refinement->analysis;
    const struct layout *layout = &analysis->problem.layout;
    uint32_t top = layout->blocks[layout_block_of(layout, border->instruction)].first;
    if (border->instruction - top > LONGEST_REPLAY)
        return;
    pthread_mutex_lock(&stage->lock);
    bool succeeded = !stage->has_lost_states && analysis_seek(analysis, border->instruction);
    stage->has_lost_states = !succeeded;
    if (succeeded)
        read_starts(&proof->window, border);
    else
        work->context->error = analysis->problem.context->error;
    pthread_mutex_unlock(&stage->lock);
    work_must(work, succeeded);
}

static void start_borders(struct proof *proof) {
    struct window *window = &proof->window;
    for (uint32_t i = 0; i < window->actions.count; i++) {
        struct action *action = &window->actions.at[i];
        if (action->kind != ACTION_BORDER || !action->is_relevant ||
            action_needs_nothing(window, action))
            continue;
        TAKE_ZEROED(&proof->prover->work, action->starts, window->slots.count);
        if (!action->instruction)
            read_starts(window, action);
        else if (!proof->stage->is_quick)
            seek_starts(proof, action);
    }
}

static void slice_window(struct proof *proof, enum slice slice) {
    struct prover *prover = proof->prover;
    window_make(&prover->work, proof->stage->refinement, &prover->places, proof->frame,
                &proof->window);
    window_slice(&prover->work, &proof->window, slice);
}

/* False if the last plan has seen the same. A generous slice would hide the fresh start, so it
 * keeps that of the last plan. */
static bool choose_window(struct proof *proof) {
    const struct plan *plan = proof->plan;
    struct frame *frame = &proof->frame;
    if (plan->reach == FURTHER && proof->window.is_whole)
        return false;
    frame->limit = plan->instructions;
    if (plan->slice != SLICE_GENEROUS)
        frame->start = 0;
    slice_window(proof, plan->slice);
    if (plan->reach != BEFORE_START && plan->slice != SLICE_GENEROUS &&
        (frame->start = window_fresh_start(&proof->window)))
        slice_window(proof, plan->slice);
    start_borders(proof);
    return true;
}

static void solve(struct proof *proof, struct copies *copies) {
    struct prover *prover = proof->prover;
    struct work *work = &prover->work;
    em_context *context = work->context;
    free_engine(proof);
    work_must(work, em_graph_create(context, &proof->graph) == EM_OK);
    rewrite(work, copies, proof->plan->rounds, proof->graph);
    if (!proof->stage->is_quick)
        work_must(work, em_domain_choose(context, proof->graph, &proof->domain) == EM_OK);
    else if (!prover->quick_domain)
        work_must(work, em_domain_create(context, QUICK_DOMAIN, &prover->quick_domain) == EM_OK);
    const em_domain *domain = proof->domain ? proof->domain : prover->quick_domain;
    work_must(work, em_solve(context, proof->graph, domain, &proof->rewritten) == EM_OK);
    /* This is paid for afterwards, and may overdraw the budget: the answer is there by now. */
    int64_t atoms = em_domain_atom_count(domain);
    work->budget -= (int64_t)proof->rewritten->steps * (1 + atoms / 8) +
                    WORK_PER_TABLE_ROW * atoms * proof->graph->operations.count;
}

enum finding { NO_FAILURE, ONLY_WRAPS, CHECK_CAN_FAIL };

/* Results that may wrap are marked so. */
static enum finding find_failures(const struct proof *proof, const struct copies *copies) {
    enum finding finding = NO_FAILURE;
    for (uint32_t i = 0; i < copies->reached.count; i++)
        FOR_OPEN_EDGES (copies->reached.at[i], edge) {
            if (edge->to || !edge_is_taken(proof->rewritten, edge))
                continue;
            if (edge->path->last->kind == ACTION_FAIL)
                return CHECK_CAN_FAIL;
            edge->path->last->can_wrap = true;
            finding = ONLY_WRAPS;
        }
    return finding;
}

/* Machine results are taken not to wrap, and a first one that does is a failure like the check's.
 * If those are the only failures left, it starts over with them opaque. */
static void attempt(void *argument) {
    struct proof *proof = argument;
    struct work *work = &proof->prover->work;
    const struct plan *plan = proof->plan;
    if (!choose_window(proof))
        return;
    struct paths paths;
    struct copies copies;
    for (enum finding finding = ONLY_WRAPS; finding == ONLY_WRAPS;) {
        free_engine(proof);
        paths_find(work, &proof->window, MOST_ARRIVALS, &paths);
        copies_explore(work, &paths, plan->links_loops, &copies);
        if (!copies.failure_count)
            break;
        if (copies.edge_count > MOST_EDGES)
            return;
        ghosts_choose(work, &copies, plan->ghosts, plan->links_loops);
        solve(proof, &copies);
        if ((finding = find_failures(proof, &copies)) == CHECK_CAN_FAIL)
            return;
    }
    proof->is_proved = true;
    work->budget = WORK_FOR_RELATIONS;
    if (proof->rewritten)
        ghosts_trace(work, &copies, proof->rewritten);
    proof->relations =
        relations_write(work, &copies, proof->rewritten ? proof->rewritten->domain : NULL);
}

/* The plans that fail spend from the allowance. */
static void try_plans(struct proof *proof, int64_t *allowance) {
    struct work *work = &proof->prover->work;
    const struct stage *stage = proof->stage;
    for (uint32_t i = 0; i<stage->plan_count && * allowance> 0; i++) {
        const struct plan *plan = proof->plan = &stage->plans[i];
        int64_t budget = work->budget = plan->budget < *allowance ? plan->budget : *allowance;
        work_try(work, attempt, proof);
        free_engine(proof);
        if (proof->is_proved || work->has_failed)
            return;
        *allowance -= budget - work->budget;
    }
}

/* Adds to a text that is null or its own allocation. */
static bool add_relations(em_context *context, char **text, const char *more) {
    if (!more || !*more || (*text && strstr(*text, more)))
        return true;
    size_t size = (*text ? strlen(*text) + strlen("; ") : 0) + strlen(more) + 1;
    char *longer;
    if (!ALLOCATE(context, longer, size))
        return false;
    snprintf(longer, size, "%s%s%s", *text ? *text : "", *text ? "; " : "", more);
    RELEASE(context, *text);
    *text = longer;
    return true;
}

static uint32_t count_nearby(const uint32_t *probes, uint32_t most) {
    uint32_t count = 1;
    while (count < most && probes[count] - probes[0] < NEARBY_PROBES)
        count++;
    return count;
}

static bool prove_check(void *shared, em_context *context, void *scratch, uint32_t item) {
    struct stage *stage = shared;
    struct prover *prover = scratch;
    struct refinement *refinement = stage->refinement;
    const struct adjacency *failures = &refinement->failures;
    em_index check = refinement->open.at[item];
    prover->work.context = context;
    context->settings[OPTION_SOLVER] = SOLVER_DENSE; /* there are few ghosts */
    if (!prover->places.of_slot &&
        !places_make(context, &refinement->analysis->problem.layout, &prover->places))
        return false;
    char *relations = NULL;
    int64_t allowance = stage->allowance;
    bool is_proved = true;
    for (uint32_t i = failures->start[check]; is_proved && i < failures->start[check + 1];) {
        struct proof proof = {stage, prover, .frame.probes = &failures->at[i]};
        i += proof.frame.probe_count =
            count_nearby(&failures->at[i], failures->start[check + 1] - i);
        try_plans(&proof, &allowance);
        if (proof.is_proved && !prover->work.has_failed)
            prover->work.has_failed = !add_relations(context, &relations, proof.relations);
        is_proved = proof.is_proved && !prover->work.has_failed;
    }
    if (is_proved) {
        refinement->verdicts[check] &= ~EM_FALSE;
        refinement->evidence[check] = relations;
    } else {
        RELEASE(context, relations);
    }
    return !prover->work.has_failed;
}

static void free_prover(em_context *context, void *scratch) {
    struct prover *prover = scratch;
    prover->work.context = context;
    work_free(&prover->work);
    places_free(context, &prover->places);
    em_domain_destroy(prover->quick_domain);
}

static bool prove(struct refinement *refinement, const struct plan *plans, uint32_t plan_count) {
    if (!domain_has_integers(refinement->analysis->domain))
        return true;
    struct stage stage = {refinement,
                          plans,
                          plan_count,
                          .is_quick = plans == QUICK_PLANS,
                          .allowance = WORK_PER_CHECK + WORK_PER_PROGRAM / refinement->open.count,
                          .lock = PTHREAD_MUTEX_INITIALIZER};
    /* The first seek can solve again, which must be over before other threads read the results. */
    return (stage.is_quick || analysis_seek(refinement->analysis, 0)) &&
           job_run(refinement, &(struct job){refinement->open.count, sizeof(struct prover),
                                             prove_check, free_prover, &stage});
}

bool prove_quickly(struct refinement *refinement) {
    return prove(refinement, QUICK_PLANS, COUNT_OF(QUICK_PLANS));
}

bool prove_thoroughly(struct refinement *refinement) {
    return prove(refinement, THOROUGH_PLANS, COUNT_OF(THOROUGH_PLANS));
}
