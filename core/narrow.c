#include "core/narrow.h"

/* What lies further back is seldom of use. Copies, conversions and logic are not counted. */
enum { MOST_OPERATIONS_CROSSED = 2 };

static const struct operation *operation_of(const em_graph *graph, const struct instruction *step) {
    return &graph->operations.at[instruction_operation(step)];
}

static bool is_assignment(const em_graph *graph, const struct instruction *instruction) {
    return instruction_flow(instruction) == FLOW_STEP &&
           operation_of(graph, instruction)->effect == EFFECT_COMPUTE;
}

static bool keeps_value(const struct operation *operation) {
    return operation->op == EM_COPY || operation->op == EM_SEXT;
}

static bool is_counted(em_operator op) {
    return op != EM_COPY && op != EM_TRUTH && !(op >= EM_AND && op <= EM_XOR) &&
           !(op >= EM_TRUNC && op <= EM_ZEXT);
}

/* Whether an assignment can be an equation, if nothing that follows it spoils that. A temporary
 * that it reads could be gone by the time of the guard. */
static bool can_cross(const em_graph *graph, const struct instruction *assignment) {
    return is_assignment(graph, assignment) && assignment->a >= 0 && assignment->b >= SLOT_UNUSED &&
           assignment->d != assignment->a && assignment->d != assignment->b &&
           operation_of(graph, assignment)->op != EM_RANGE;
}

void narrowing_note_uses(const em_graph *graph, const struct instruction *instruction,
                         struct variable_use *uses) {
    if (!can_cross(graph, instruction))
        return;
    uses[instruction->d].is_defined = true;
    uses[instruction->a].is_copied |= keeps_value(operation_of(graph, instruction));
}

static bool contains(const int32_t *slots, uint32_t count, int32_t slot) {
    for (uint32_t i = 0; i < count; i++)
        if (slots[i] == slot)
            return true;
    return false;
}

/* ---- Finding the equations ------------------------------------------------------------------ */

static struct goal *find_goal(struct narrowing *narrowing, int32_t slot) {
    for (uint32_t i = 0; i < narrowing->goal_count; i++)
        if (narrowing->goals[i].slot == slot)
            return &narrowing->goals[i];
    return NULL;
}

static void add_goal(struct narrowing *narrowing, struct goal goal) {
    if (goal.slot == SLOT_UNUSED)
        return;
    struct variable_use use =
        narrowing->uses ? narrowing->uses[goal.slot] : (struct variable_use){true, true};
    narrowing->wants_copies |= use.is_copied;
    if (use.is_defined && !find_goal(narrowing, goal.slot))
        narrowing->goals[narrowing->goal_count++] = goal;
}

static bool wants_more(const struct narrowing *narrowing) {
    uint32_t reach = narrowing->goal_count ? NARROW_FAR : narrowing->wants_copies ? NARROW_NEAR : 0;
    return narrowing->equation_count < MOST_EQUATIONS && narrowing->assigned_count < reach;
}

bool narrowing_start(struct narrowing *narrowing, const em_graph *graph, int32_t a, int32_t b,
                     const struct variable_use *uses) {
    narrowing->graph = graph;
    narrowing->uses = uses;
    narrowing->wants_copies = false;
    narrowing->goal_count = narrowing->equation_count = narrowing->assigned_count = 0;
    narrowing->operands[0] = a;
    narrowing->operands[1] = b;
    add_goal(narrowing, (struct goal){a, 0});
    add_goal(narrowing, (struct goal){b, 0});
    return wants_more(narrowing);
}

static bool still_holds(const struct narrowing *narrowing, const struct instruction *assignment) {
    for (uint32_t i = 0; i < narrowing->assigned_count; i++) {
        int32_t slot = narrowing->assigned[i];
        if (slot == assignment->d || slot == assignment->a || slot == assignment->b)
            return false;
    }
    return true;
}

INLINE void meet_assignment(struct narrowing *narrowing, const struct instruction *assignment,
                            bool dominates) {
    const struct operation *operation = operation_of(narrowing->graph, assignment);
    struct goal *goal = find_goal(narrowing, assignment->d);
    if (LIKELY(!goal && !keeps_value(operation)))
        return;
    int crossed = goal ? goal->operations_crossed + is_counted(operation->op) : 0;
    bool goes_back = goal && crossed <= MOST_OPERATIONS_CROSSED;
    bool is_near_copy =
        keeps_value(operation) && assignment->d >= 0 && narrowing->assigned_count < NARROW_NEAR;
    if (goal)
        *goal = narrowing->goals[--narrowing->goal_count];
    if (!(goes_back || is_near_copy) || !dominates || !can_cross(narrowing->graph, assignment) ||
        !still_holds(narrowing, assignment))
        return;
    narrowing->equations[narrowing->equation_count++] = (struct equation){*assignment, goes_back};
    if (goes_back) {
        add_goal(narrowing, (struct goal){assignment->a, crossed});
        add_goal(narrowing, (struct goal){assignment->b, crossed});
    }
}

bool narrowing_show(struct narrowing *narrowing, const struct instruction *instruction,
                    bool dominates) {
    if (!is_assignment(narrowing->graph, instruction))
        return true;
    meet_assignment(narrowing, instruction, dominates);
    narrowing->assigned[narrowing->assigned_count++] = instruction->d;
    return wants_more(narrowing);
}

/* ---- Turning them into steps ---------------------------------------------------------------- */

struct writer {
    em_graph *graph;
    struct instruction *steps;
    uint32_t count, narrowed_count;
    int32_t narrowed[2 * MOST_EQUATIONS + 2];
};

INLINE bool write_step(struct writer *writer, struct operation operation, int32_t d, int32_t a,
                       int32_t b) {
    uint32_t index = graph_intern(writer->graph, operation);
    writer->steps[writer->count++] =
        (struct instruction){instruction_code(FLOW_STEP, index), d, a, b};
    return index != NO_OPERATION;
}

static bool write_meet(struct writer *writer, int32_t slot, int32_t other) {
    writer->narrowed[writer->narrowed_count++] = slot;
    return write_step(writer, (struct operation){.effect = EFFECT_MEET}, slot, slot, other);
}

static bool write_operand(struct writer *writer, const struct instruction *definition,
                          enum effect which) {
    struct operation operation = *operation_of(writer->graph, definition);
    int32_t operand = which == EFFECT_FIRST_OPERAND ? definition->a : definition->b;
    int32_t other = which == EFFECT_FIRST_OPERAND ? definition->b : definition->a;
    if (operand == SLOT_UNUSED)
        return true;
    if (keeps_value(&operation))
        return write_meet(writer, operand, definition->d);
    operation.effect = (uint8_t)which;
    return write_step(writer, operation, SLOT_PREIMAGE, definition->d, other) &&
           write_meet(writer, operand, SLOT_PREIMAGE);
}

/* The equations stand last first. That is the order for going back, and copies then go forward. */
bool narrowing_steps(const struct narrowing *narrowing, em_graph *graph,
                     struct instruction steps[MOST_NARROWING_STEPS], uint32_t *count) {
    struct writer writer;
    writer.graph = graph;
    writer.steps = steps;
    writer.count = 0;
    for (writer.narrowed_count = 0; writer.narrowed_count < 2; writer.narrowed_count++)
        writer.narrowed[writer.narrowed_count] = narrowing->operands[writer.narrowed_count];
    const struct equation *first = narrowing->equations, *end = first + narrowing->equation_count;
    for (const struct equation *at = first; at < end; at++)
        if (at->goes_back && !(write_operand(&writer, &at->definition, EFFECT_FIRST_OPERAND) &&
                               write_operand(&writer, &at->definition, EFFECT_SECOND_OPERAND)))
            return false;
    for (const struct equation *at = end; at-- > first;)
        if (!at->goes_back && contains(writer.narrowed, writer.narrowed_count, at->definition.a) &&
            !write_meet(&writer, at->definition.d, at->definition.a))
            return false;
    *count = writer.count;
    return true;
}

__attribute__((flatten)) bool narrowing_plan(em_graph *graph, uint32_t since, uint32_t guard,
                                             struct guard_sequel *sequel) {
    int32_t a = graph->code.at[guard].a, b = graph->code.at[guard].b;
    struct narrowing narrowing;
    narrowing_start(&narrowing, graph, a, b, NULL);
    if (guard - since > NARROW_FAR)
        since = guard - NARROW_FAR;
    for (uint32_t i = guard; i > since && narrowing.assigned_count < NARROW_NEAR;)
        narrowing_show(&narrowing, &graph->code.at[--i], true);
    sequel->side_count = sequel->step_count = 0;
    for (uint32_t i = 0; i < narrowing.equation_count; i++)
        if (narrowing.equations[i].goes_back && narrowing.equations[i].definition.d < 0)
            sequel->sides[sequel->side_count++] = narrowing.equations[i].definition;
    uint32_t temporaries = (a < SLOT_UNUSED) + (b < SLOT_UNUSED);
    return sequel->side_count < temporaries ||
           narrowing_steps(&narrowing, graph, sequel->steps, &sequel->step_count);
}
