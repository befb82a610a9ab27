#include "fixpoint/refine/window.h"

/* Marks a link that still names an instruction, not an action. */
#define TO_INSTRUCTION (UINT32_C(1) << 31)

/* An instruction of the window. If it is not inside, runs come in there. */
struct member {
    uint32_t instruction, action;
    bool is_probe, is_inside; /* all that lead to it are members too */
};

struct builder {
    struct work *work;
    const struct refinement *refinement;
    const struct problem *problem;
    const struct layout *layout;
    struct places *places;
    struct window *window;
    ARRAY(struct member) members;
    ARRAY(uint32_t) waiting, taken; /* instructions, ascending and descending */
    struct frame frame;
    uint32_t fork; /* the action that the last instruction made, if that was an edge */
};

/* There is one more slot than the code has, below the others. */
bool places_make(em_context *context, const struct layout *layout, struct places *places) {
    return ALLOCATE_ZEROED(context, places->of_instruction, layout->length) &&
           ALLOCATE_ZEROED(context, places->of_slot, layout->scratch_slots + 1 + layout->variables);
}

void places_free(em_context *context, struct places *places) {
    RELEASE(context, places->of_instruction);
    RELEASE(context, places->of_slot);
}

/* ---- Choosing the instructions ---- */

static struct member *find_member(const struct builder *builder, uint32_t instruction) {
    uint32_t place = builder->places->of_instruction[instruction];
    return place < builder->members.count && builder->members.at[place].instruction == instruction
               ? &builder->members.at[place]
               : NULL;
}

static void add_member(struct builder *builder, uint32_t instruction, bool is_probe) {
    if (find_member(builder, instruction))
        return;
    builder->places->of_instruction[instruction] = builder->members.count;
    APPEND(builder->work, builder->members, (struct member){instruction, .is_probe = is_probe});
    APPEND(builder->work, builder->waiting, instruction);
    uint32_t *at = &LAST(builder->waiting);
    for (; at > builder->waiting.at && at[-1] > instruction; at--)
        at[0] = at[-1];
    *at = instruction;
}

static bool has_room(struct builder *builder, uint32_t more) {
    bool fits = builder->members.count + more <= builder->frame.limit;
    builder->window->is_whole &= fits;
    return fits;
}

/* Adds all that leads to an instruction, or nothing. */
static bool add_predecessors(struct builder *builder, uint32_t instruction) {
    const struct layout *layout = builder->layout;
    if (!instruction || instruction == builder->frame.start)
        return false;
    if (instruction_flow(&layout->code[instruction - 1]) <= FLOW_EDGE) {
        if (!has_room(builder, 1))
            return false;
        add_member(builder, instruction - 1, false);
        return true;
    }
    const struct adjacency *entrances = &builder->refinement->entrances;
    uint32_t block = layout_block_of(layout, instruction), latch = layout->blocks[block].latch;
    uint32_t first = entrances->start[block], end = entrances->start[block + 1];
    if (!has_room(builder, end - first) ||
        (latch && layout_block_end(layout, latch) - instruction > builder->frame.limit))
        return builder->window->is_whole = false;
    for (uint32_t i = first; i < end; i++)
        add_member(builder, entrances->at[i], false);
    return true;
}

/* The last in the layout goes first, so a loop or a branch is whole before what precedes it. */
static void choose_members(struct builder *builder) {
    while (builder->waiting.count) {
        uint32_t instruction = builder->waiting.at[--builder->waiting.count];
        bool is_inside = add_predecessors(builder, instruction);
        find_member(builder, instruction)->is_inside = is_inside;
        APPEND(builder->work, builder->taken, instruction);
        uint32_t *at = &LAST(builder->taken);
        for (; at > builder->taken.at && at[-1] < instruction; at--)
            at[0] = at[-1];
        *at = instruction;
        work_spend(builder->work, (size_t)(&LAST(builder->taken) - at));
    }
}

/* ---- From instructions to actions ---- */

static struct operand variable(struct builder *builder, int32_t slot) {
    struct window *window = builder->window;
    uint32_t *place = &builder->places->of_slot[slot + (int32_t)builder->layout->scratch_slots + 1];
    if (*place >= window->slots.count || window->slots.at[*place] != slot) {
        *place = window->slots.count;
        APPEND(builder->work, window->slots, slot);
    }
    return slot_operand((int32_t)*place);
}

/* It leads to the action that is added next. */
static struct action *add_action(struct builder *builder, enum action_kind kind,
                                 uint32_t instruction) {
    uint32_t next = builder->window->actions.count + 1;
    APPEND(builder->work, builder->window->actions,
           (struct action){kind, instruction, .next = {next, NOWHERE}, .fork = NOWHERE,
                           .x = literal_operand(0), .y = literal_operand(0)});
    return &LAST(builder->window->actions);
}

static const struct operation *operation_at(const struct builder *builder, uint32_t instruction) {
    const em_graph *graph = builder->window->analysis->graph;
    return &graph->operations.at[instruction_operation(&builder->layout->code[instruction])];
}

static void add_assignment(struct builder *builder, uint32_t instruction,
                           const struct operation *operation, int32_t slot, em_value value) {
    const struct instruction *code = &builder->layout->code[instruction];
    struct action *action = add_action(builder, ACTION_ASSIGN, instruction);
    struct operand k = literal_operand(operation->k);
    struct operand a = operation->form == FORM_KC ? k : variable(builder, code->a);
    action->operation = *operation;
    action->value = value;
    action->d = variable(builder, slot).slot;
    action->x = operation->form == FORM_KX ? k : a;
    action->y = operation->form == FORM_XY   ? variable(builder, code->b)
                : operation->form == FORM_XK ? k
                : operation->form == FORM_KC ? literal_operand(operation->c)
                                             : a;
}

/* `(x op k) ⋈ c` becomes an assignment and a guard. A user's predicate can go either way. */
static void add_guard(struct builder *builder, uint32_t instruction, em_comparison negation,
                      uint32_t fork) {
    const struct instruction *code = &builder->layout->code[instruction];
    struct operation operation = *operation_at(builder, instruction);
    operation.comparison ^= negation;
    if (operation.op == OP_TABLE || (operation.comparison & EM_ALWAYS) == EM_ALWAYS)
        return;
    int32_t slot = code->a;
    if (operation.form == FORM_XK && operation.op != EM_COPY) {
        slot = -(int32_t)builder->layout->scratch_slots - 1;
        add_assignment(builder, instruction, &operation, slot, ~(em_value)0);
    }
    struct action *action = add_action(builder, ACTION_GUARD, instruction);
    action->operation = operation;
    action->fork = fork;
    if (operation.form == FORM_KC)
        return;
    action->x = variable(builder, slot);
    action->y = operation.form == FORM_XK   ? literal_operand(operation.c)
                : operation.form == FORM_XY ? variable(builder, code->b)
                                            : action->x;
}

/* Whether a filter only repeats the one before it, from the side of its other operand. */
static bool is_mirror(const struct builder *builder, uint32_t instruction) {
    const struct instruction *code = &builder->layout->code[instruction];
    if (!instruction || instruction_flow(code - 1) != FLOW_STEP || code[-1].a != code->b ||
        code[-1].b != code->a)
        return false;
    const struct operation *before = operation_at(builder, instruction - 1);
    const struct operation *operation = operation_at(builder, instruction);
    return before->effect == EFFECT_FILTER && operation->form == FORM_XY &&
           before->comparison == comparison_mirror(operation->comparison);
}

/* At the entry, the graph can say more exactly than the domain what a variable starts as. */
static void add_border(struct builder *builder, uint32_t instruction) {
    const em_graph *graph = builder->window->analysis->graph;
    const struct problem *problem = builder->problem;
    add_action(builder, ACTION_BORDER, instruction);
    if (instruction || graph->entry_values.count > builder->frame.limit)
        return;
    for (uint32_t i = 0; i < graph->entry_values.count; i++) {
        const struct entry_value *entry = &graph->entry_values.at[i];
        add_assignment(builder, 0, &graph->operations.at[entry->operation], entry->variable,
                       value_get(problem->entry, entry->variable, problem->transfer.width));
    }
}

static uint32_t link_to(const struct builder *builder, uint32_t instruction) {
    const struct member *member = find_member(builder, instruction);
    return member && member->is_inside ? instruction | TO_INSTRUCTION : NOWHERE;
}

static void add_instruction(struct builder *builder, struct member *member) {
    struct window *window = builder->window;
    uint32_t at = member->instruction;
    const struct instruction *code = &builder->layout->code[at];
    enum flow flow = instruction_flow(code);
    uint32_t onward = flow <= FLOW_EDGE ? link_to(builder, at + 1) : NOWHERE;
    uint32_t target = instruction_has_target(code) && problem_takes(builder->problem, at)
                          ? link_to(builder, builder->layout->blocks[code->d].first)
                          : NOWHERE;
    bool is_other_side = builder->fork != NOWHERE && code[-1].a == code->a && code[-1].b == code->b;
    uint32_t fork = is_other_side ? builder->fork : NOWHERE;
    builder->fork = NOWHERE;
    member->action = window->actions.count;
    if (!member->is_inside)
        add_border(builder, at);
    if (member->is_probe) {
        add_action(builder, ACTION_FORK, at)->next[1] = onward;
        add_guard(builder, at, EM_ALWAYS, NOWHERE);
        add_action(builder, ACTION_FAIL, at);
        onward = NOWHERE;
    } else if (target != NOWHERE) {
        if (onward != NOWHERE) {
            fork = builder->fork = window->actions.count;
            add_action(builder, ACTION_FORK, at)->next[1] = onward;
        }
        if (flow == FLOW_EDGE)
            add_guard(builder, at, EM_NEVER, fork);
        onward = target;
    } else if (flow == FLOW_STEP && operation_at(builder, at)->effect == EFFECT_COMPUTE) {
        add_assignment(builder, at, operation_at(builder, at), code->d,
                       problem_result(builder->problem, at));
    } else if (flow == FLOW_STEP && operation_at(builder, at)->effect == EFFECT_FILTER &&
               !is_mirror(builder, at)) {
        add_guard(builder, at, EM_NEVER, fork);
    }
    if (window->actions.count == member->action)
        add_action(builder, ACTION_FORK, at);
    LAST(window->actions).next[0] = onward;
}

static void resolve_links(struct builder *builder) {
    for (uint32_t i = 0; i < builder->window->actions.count; i++)
        for (int side = 0; side < 2; side++) {
            uint32_t *link = &builder->window->actions.at[i].next[side];
            if (*link != NOWHERE && *link & TO_INSTRUCTION)
                *link = find_member(builder, *link & ~TO_INSTRUCTION)->action;
        }
}

void window_make(struct work *work, const struct refinement *refinement, struct places *places,
                 struct frame frame, struct window *window) {
    const struct problem *problem = &refinement->analysis->problem;
    struct builder builder = {work,   refinement, problem,        &problem->layout,
                              places, window,     .frame = frame, .fork = NOWHERE};
    *window = (struct window){refinement->analysis, .is_whole = true};
    for (uint32_t i = 0; i < frame.probe_count; i++)
        add_member(&builder, frame.probes[i], true);
    choose_members(&builder);
    window->actions.capacity = builder.members.count * 3 / 2;
    window->actions.at = work_take(work, window->actions.capacity * sizeof *window->actions.at);
    for (uint32_t i = builder.taken.count; i-- > 0;)
        add_instruction(&builder, find_member(&builder, builder.taken.at[i]));
    resolve_links(&builder);
}
