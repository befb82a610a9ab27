/* Why a check can fail: the values of its operands, and where they can come from. */
#include "fixpoint/analysis.h"

#include "domains/domain.h"

/* Searches share a credit, so that a program with a finding on every line is explained in linear
 * time. Each may go this far even when that is spent. */
enum { FREE_SEARCH = 1024 };
enum { MOST_CLUES = 8, LONGEST_SLICE = 256, FARTHEST_GUARD = 64 };

struct clue {
    em_index variable;
    em_value value, offending;
    int32_t origin;
    em_index point;
};

/* A place to search backward from, for a definition that gives any of the atoms. */
struct lead {
    uint32_t instruction, block;
    em_index variable;
    em_value atoms;
};

struct inquiry {
    em_analysis *analysis;
    struct clue clues[MOST_CLUES];
    uint32_t clue_count;
    ARRAY(struct lead) leads;
    uint64_t cost;
};

static const struct instruction *code_of(const struct inquiry *inquiry) {
    return inquiry->analysis->problem.layout.code;
}

static struct operation operation_at(const struct inquiry *inquiry, uint32_t instruction) {
    return inquiry->analysis->graph->operations
        .at[instruction_operation(&code_of(inquiry)[instruction])];
}

/* The atoms of a for which a condition can hold. */
static em_value filter(const em_analysis *analysis, struct operation condition, em_value a,
                       em_value b) {
    condition.effect = EFFECT_FILTER;
    const em_value *given = graph_given_rows(analysis->graph, &condition);
    return given ? domain_derive_result(analysis->domain, &condition, given, a, b)
                 : domain_apply(analysis->domain, &condition, a, b);
}

/* The values of an instruction's operands, and what a condition leaves of them. */
static bool narrow_operands(struct inquiry *inquiry, uint32_t instruction,
                            struct operation condition, em_value values[2], em_value narrowed[2]) {
    em_analysis *analysis = inquiry->analysis;
    if (!analysis_seek(analysis, instruction))
        return false;
    values[0] = analysis_slot(analysis, code_of(inquiry)[instruction].a);
    values[1] = analysis_slot(analysis, code_of(inquiry)[instruction].b);
    narrowed[0] = filter(analysis, condition, values[0], values[1]);
    narrowed[1] =
        values[1] ? filter(analysis, operation_mirror(condition), values[1], values[0]) : 0;
    return true;
}

/* ---- Origins ---- */

static em_index point_before(const struct inquiry *inquiry, uint32_t instruction, uint32_t block) {
    const em_analysis *analysis = inquiry->analysis;
    while (instruction > analysis->problem.layout.blocks[block].first &&
           analysis->xref.points[instruction] == EM_NONE)
        instruction--;
    em_index point = analysis->xref.points[instruction];
    while (point != EM_NONE && (uint32_t)point + 1 < analysis->graph->points.count &&
           analysis_point_instruction(analysis, point + 1) == instruction)
        point++;
    return point;
}

/* Searches back to the top of the block, and leaves in the lead what must come from before it. A
 * copy that has no point, such as that of a phi node, is no origin to show: its source's is. */
static void search_block(struct inquiry *inquiry, struct lead *lead, struct clue *clue) {
    const struct problem *problem = &inquiry->analysis->problem;
    for (uint32_t i = lead->instruction;
         lead->atoms && i-- > problem->layout.blocks[lead->block].first;) {
        const struct instruction *step = &problem->layout.code[i];
        if (++inquiry->cost > FREE_SEARCH + inquiry->analysis->xref.search_credit)
            lead->atoms = 0;
        if (step->d != lead->variable || instruction_flow(step) != FLOW_STEP)
            continue;
        lead->atoms &= problem_result(problem, i);
        struct operation operation = operation_at(inquiry, i);
        if (!lead->atoms || operation.effect != EFFECT_COMPUTE)
            continue;
        em_index point = point_before(inquiry, i, lead->block);
        if (point == EM_NONE && operation.op == EM_COPY && step->a >= 0) {
            lead->variable = step->a;
            continue;
        }
        bool is_random = operation.op == EM_ANY || operation.op == EM_RANGE;
        clue->origin = is_random ? EM_FROM_RAND : EM_FROM_ASSIGNMENT;
        clue->point = point;
        lead->atoms = 0;
    }
}

/* Adds a lead for each way into a block that lets some of the atoms through. */
static bool add_leads(struct inquiry *inquiry, uint32_t block, em_index variable, em_value atoms) {
    const struct problem *problem = &inquiry->analysis->problem;
    struct xref *xref = &inquiry->analysis->xref;
    em_value searched = xref->block_walks[block] == xref->walk ? xref->block_atoms[block] : 0;
    xref->block_walks[block] = xref->walk;
    xref->block_atoms[block] = searched | atoms;
    atoms &= ~searched;
    for (uint32_t e = xref->entrances.start[block]; atoms && e < xref->entrances.start[block + 1];
         e++) {
        uint32_t i = xref->entrances.at[e];
        const struct instruction *edge = &problem->layout.code[i];
        em_value values[2], narrowed[2] = {0, atoms};
        if (++inquiry->cost > FREE_SEARCH + xref->search_credit)
            break;
        if (!problem_takes(problem, i))
            continue;
        if (edge->b == variable &&
            !narrow_operands(inquiry, i, operation_at(inquiry, i), values, narrowed))
            return false;
        struct lead lead = {i, layout_block_of(&problem->layout, i), variable,
                            atoms &
                                (edge->a == variable ? problem_result(problem, i) : narrowed[1])};
        if (lead.atoms && !PUSH(problem->context, inquiry->leads, lead))
            return false;
    }
    return true;
}

/* Breadth first, so that the origin found is a near one. */
static bool find_origin(struct inquiry *inquiry, uint32_t instruction, struct clue *clue) {
    const struct problem *problem = &inquiry->analysis->problem;
    struct xref *xref = &inquiry->analysis->xref;
    if (!xref->is_assigned[clue->variable]) {
        clue->origin = EM_FROM_ENTRY;
        return true;
    }
    xref->walk++;
    inquiry->leads.count = 0;
    inquiry->cost = 0;
    struct lead start = {instruction, layout_block_of(&problem->layout, instruction),
                         clue->variable, clue->offending ? clue->offending : clue->value};
    bool ok = PUSH(problem->context, inquiry->leads, start);
    for (uint32_t i = 0; ok && i < inquiry->leads.count && clue->origin == EM_FROM_UNKNOWN; i++) {
        struct lead lead = inquiry->leads.at[i];
        search_block(inquiry, &lead, clue);
        if (lead.block)
            ok = add_leads(inquiry, lead.block, lead.variable, lead.atoms);
        else if (lead.atoms & value_get(problem->entry, lead.variable, problem->transfer.width))
            clue->origin = EM_FROM_ENTRY;
    }
    xref->search_credit -=
        inquiry->cost < xref->search_credit ? inquiry->cost : xref->search_credit;
    return ok;
}

/* ---- Operands ---- */

static void add_clue(struct inquiry *inquiry, int32_t slot, em_value value, em_value offending) {
    for (uint32_t i = 0; slot >= 0 && !offending && i < inquiry->clue_count; i++)
        if (inquiry->clues[i].variable == slot)
            return;
    if (inquiry->clue_count < MOST_CLUES)
        inquiry->clues[inquiry->clue_count++] =
            (struct clue){slot < 0 ? EM_NONE : slot, value, offending, EM_FROM_UNKNOWN, EM_NONE};
}

/* Adds the variables that a temporary was computed from. Temporaries form a stack, so its code is
 * the nearest stretch that writes it or those above it, back to where it was first written. */
static void add_ingredients(struct inquiry *inquiry, uint32_t site, int32_t temporary) {
    const struct instruction *code = code_of(inquiry);
    uint32_t end = site, start;
    while (code[end - 1].d != temporary || instruction_flow(&code[end - 1]) != FLOW_STEP)
        end--;
    for (start = end - 1; end - start < LONGEST_SLICE; start--)
        if (code[start].d == temporary && code[start].a != temporary && code[start].b != temporary)
            break;
    for (uint32_t i = start; i < end; i++) {
        int32_t operands[] = {code[i].a, code[i].b};
        for (size_t side = 0; side < COUNT_OF(operands); side++)
            if (operands[side] >= 0)
                add_clue(inquiry, operands[side], analysis_slot(inquiry->analysis, operands[side]),
                         0);
    }
}

/* A way into a block that some run takes, with a test if there is one; 0 if there is none. */
static uint32_t entrance_taken(const struct inquiry *inquiry, uint32_t block) {
    const struct adjacency *entrances = &inquiry->analysis->xref.entrances;
    uint32_t found = 0;
    for (uint32_t e = entrances->start[block + 1]; e-- > entrances->start[block];)
        if (problem_takes(&inquiry->analysis->problem, entrances->at[e]) &&
            (!found || code_of(inquiry)[entrances->at[e]].a != SLOT_UNUSED))
            found = entrances->at[e];
    return found;
}

/* Of the two steps that narrow the sides of one comparison, this is only the first. */
static bool is_assumption(const struct inquiry *inquiry, uint32_t instruction) {
    const struct instruction *step = &code_of(inquiry)[instruction];
    return instruction_flow(step) == FLOW_STEP && step->a >= 0 &&
           operation_at(inquiry, instruction).effect == EFFECT_FILTER &&
           !(step[-1].d == step->b && step[-1].a == step->b && step[-1].b == step->a);
}

/* A failure with no operands is one that a branch led to, as in `assert a && b`: the nearest test
 * on the way is the site of the failure then. In text, that test must be part of the statement.
 * Returns 0 if there is none. */
static uint32_t guard_of_failure(const struct inquiry *inquiry, uint32_t probe) {
    const em_analysis *analysis = inquiry->analysis;
    uint32_t at = probe;
    for (int distance = 0; at && distance < FARTHEST_GUARD; distance++) {
        uint32_t block = layout_block_of(&analysis->problem.layout, at);
        bool is_top = at == analysis->problem.layout.blocks[block].first;
        if (analysis->graph->is_text && (!is_top || analysis->xref.points[at] != EM_NONE))
            return 0;
        at = is_top ? entrance_taken(inquiry, block) : at - 1;
        if (is_top ? code_of(inquiry)[at].a != SLOT_UNUSED : is_assumption(inquiry, at))
            return at;
    }
    return 0;
}

static bool inquire(struct inquiry *inquiry, em_index check) {
    uint32_t site = inquiry->analysis->xref.failures[check] - 1;
    struct operation failing = operation_at(inquiry, site);
    failing.comparison ^= EM_ALWAYS;
    if (failing.form == FORM_KC) {
        bool is_assert = inquiry->analysis->graph->checks.at[check].kind == EM_ASSERT;
        site = is_assert ? guard_of_failure(inquiry, site) : 0;
        if (!site)
            return true;
        failing = operation_at(inquiry, site);
    }
    em_value values[2], offending[2];
    int32_t operands[] = {code_of(inquiry)[site].a, code_of(inquiry)[site].b};
    if (!narrow_operands(inquiry, site, failing, values, offending))
        return false;
    for (size_t side = 0; side < COUNT_OF(operands) && operands[side] != SLOT_UNUSED; side++) {
        add_clue(inquiry, operands[side], values[side], offending[side]);
        if (operands[side] < 0)
            add_ingredients(inquiry, site, operands[side]);
    }
    for (struct clue *clue = inquiry->clues; clue < inquiry->clues + inquiry->clue_count; clue++)
        if (clue->variable != EM_NONE && !find_origin(inquiry, site, clue))
            return false;
    return true;
}

em_status em_analysis_explain(em_analysis *analysis, em_index check, em_clue clue, void *user) {
    bool is_good = analysis && clue && (uint32_t)check < analysis->graph->checks.count;
    if (!analysis_accepts(analysis, is_good, "em_analysis_explain"))
        return EM_MISUSE;
    if (!(analysis->verdicts[check] & EM_FALSE))
        return EM_OK;
    struct inquiry inquiry = {.analysis = analysis};
    bool ok = xref_make(analysis) && inquire(&inquiry, check);
    RELEASE(analysis->problem.context, inquiry.leads.at);
    if (!ok)
        return analysis->problem.context->error.status;
    for (const struct clue *found = inquiry.clues; found < inquiry.clues + inquiry.clue_count;
         found++)
        clue(user, found->variable, found->value, found->offending, found->origin, found->point);
    return EM_OK;
}
