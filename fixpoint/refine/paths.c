/* Symbolic execution. Actions are taken in order, each with all the states that arrive at it. */
#include "fixpoint/refine/paths.h"

#include "domains/domain.h"

/* A list in which the latest value of a variable counts. */
struct symbolic_value {
    const struct symbolic_value *earlier;
    int32_t variable;
    const struct linear *value;
};

struct state {
    struct cut *from;
    struct knowledge known;
    const struct symbolic_value *values;
};

/* There is one for each action. */
struct junction {
    struct cut *cut;
    ARRAY(struct state) arrivals;
};

struct executor {
    struct work *work;
    struct window *window;
    struct paths *paths;
    struct junction *junctions;
};

static void define(struct work *work, struct state *state, int32_t variable,
                   const struct linear *value) {
    struct symbolic_value *held = work_take(work, sizeof *held);
    *held = (struct symbolic_value){state->values, variable, value};
    state->values = held;
}

/* A variable that matters is always defined. */
static const struct linear *look_up(struct work *work, const struct state *state,
                                    int32_t variable) {
    for (const struct symbolic_value *held = state->values; held; held = held->earlier)
        if (held->variable == variable)
            return held->value;
    work_give_up(work);
}

static const struct linear *value_of(struct work *work, struct state *state,
                                     const struct action *action, struct operand operand) {
    return operand.slot == SLOT_UNUSED
               ? semantics_literal(work, &state->known, &action->operation, operand.literal)
               : look_up(work, state, operand.slot);
}

static int64_t clamp(wide x) {
    return (int64_t)wide_max(wide_min(x, NO_MAX), NO_MIN);
}

/* Adds what an abstract value of the first analysis says: its bounds, and any common stride. */
static void confine(const struct executor *executor, struct knowledge *known,
                    const struct linear *e, em_value value) {
    const struct partition *partition = &executor->window->analysis->domain->partition;
    value &= partition->all;
    if (!value || value == partition->all)
        return;
    struct progression hull = partition->atoms[first_atom(value)];
    hull.member = progression_is_single(hull) ? hull.min : hull.member;
    for (hull.step = 0; value; value &= value - 1) {
        struct progression atom = partition->atoms[first_atom(value)];
        bool is_single = progression_is_single(atom);
        wide apart = (is_single ? atom.min : atom.member) - hull.member;
        hull.step =
            wide_gcd(wide_gcd(hull.step, is_single ? 0 : atom.step), wide_max(apart, -apart));
        hull.min = wide_min(hull.min, atom.min);
        hull.max = wide_max(hull.max, atom.max);
    }
    semantics_confine(executor->work, known, e, clamp(hull.min), clamp(hull.max),
                      hull.step < MOST_ATOMS ? (int64_t)hull.step : 1, clamp(hull.member));
}

static void add_cut(struct executor *executor, uint32_t index) {
    struct work *work = executor->work;
    struct cut *cut;
    TAKE_ZEROED(work, cut, 1);
    cut->action = &executor->window->actions.at[index];
    for (int32_t variable = 0; variable < (int32_t)executor->window->slots.count; variable++)
        if (action_needs(cut->action, variable))
            APPEND(work, cut->variables, variable);
    executor->junctions[index].cut = cut;
}

static struct state start_at(const struct executor *executor, struct cut *cut) {
    struct state state = {cut, .known.symbols = cut->variables.count};
    for (uint32_t i = 0; i < cut->variables.count; i++) {
        int32_t variable = cut->variables.at[i];
        define(executor->work, &state, variable, linear_symbol(executor->work, i));
        if (cut->action->starts)
            confine(executor, &state.known, state.values->value, cut->action->starts[variable]);
    }
    return state;
}

static void end_path(struct executor *executor, const struct state *state, struct cut *to,
                     struct action *last) {
    struct work *work = executor->work;
    struct path path = {executor->paths->count++, state->known.symbols, .from = state->from,
                        .to = to, .last = last};
    for (const struct fact *fact = state->known.facts; fact; fact = fact->earlier)
        path.facts.count += fact->kind != FACT_FITS;
    const struct fact **slot =
        TAKE_ZEROED(work, path.facts.at, path.facts.count) + path.facts.count;
    for (const struct fact *fact = state->known.facts; fact; fact = fact->earlier)
        if (fact->kind != FACT_FITS)
            *--slot = fact;
    if (to) {
        TAKE_ZEROED(work, path.after, to->variables.count);
        for (uint32_t i = 0; i < to->variables.count; i++)
            path.after[i] = look_up(work, state, to->variables.at[i]);
    }
    APPEND(work, state->from->paths, path);
}

static void go_on(struct executor *executor, const struct action *action,
                  const struct state *state) {
    for (int side = 0; side < 2; side++) {
        if (action->next[side] == NOWHERE)
            continue;
        struct junction *junction = &executor->junctions[action->next[side]];
        if (junction->cut)
            end_path(executor, state, junction->cut, NULL);
        else
            APPEND(executor->work, junction->arrivals, *state);
    }
}

static void execute(struct executor *executor, struct action *action, struct state state) {
    struct work *work = executor->work;
    if (action->kind == ACTION_FAIL)
        end_path(executor, &state, NULL, action);
    if (action->kind != ACTION_ASSIGN && action->kind != ACTION_GUARD) {
        go_on(executor, action, &state);
        return;
    }
    const struct linear *x = value_of(work, &state, action, action->x);
    const struct linear *y = value_of(work, &state, action, action->y);
    struct cases cases;
    if (action->kind == ACTION_GUARD)
        semantics_guard(work, state.known, &action->operation, x, y, &cases);
    else
        semantics_compute(work, state.known, &action->operation, action->can_wrap, x, y, &cases);
    for (const struct symbolic_case *each = cases.at; each < cases.at + cases.count; each++) {
        struct state next = {state.from, each->known, state.values};
        if (each->is_opaque)
            confine(executor, &next.known, each->value, action->value);
        if (each->value)
            define(work, &next, action->d, each->value);
        if (each->value || action->kind == ACTION_GUARD)
            go_on(executor, action, &next);
        else
            end_path(executor, &next, NULL, action);
    }
}

static void cut_borders_and_loops(struct executor *executor) {
    for (uint32_t i = 0; i < executor->window->actions.count; i++) {
        const struct action *action = &executor->window->actions.at[i];
        if (action->is_relevant && action->kind == ACTION_BORDER)
            add_cut(executor, i);
        for (int side = 0; action->is_relevant && side < 2; side++) {
            uint32_t head = action->next[side];
            if (head <= i && !executor->junctions[head].cut) {
                add_cut(executor, head);
                executor->junctions[head].cut->is_loop = true;
            }
        }
    }
}

void paths_find(struct work *work, struct window *window, uint32_t most_arrivals,
                struct paths *paths) {
    struct executor executor = {work, window, paths, NULL};
    *paths = (struct paths){.window = window};
    TAKE_ZEROED(work, executor.junctions, window->actions.count);
    cut_borders_and_loops(&executor);
    for (uint32_t i = 0; i < window->actions.count; i++) {
        struct action *action = &window->actions.at[i];
        struct junction *junction = &executor.junctions[i];
        if (junction->arrivals.count > most_arrivals && action->kind != ACTION_FAIL)
            add_cut(&executor, i);
        for (uint32_t k = 0; k < junction->arrivals.count; k++)
            if (junction->cut)
                end_path(&executor, &junction->arrivals.at[k], junction->cut, NULL);
            else
                execute(&executor, action, junction->arrivals.at[k]);
        if (!junction->cut)
            continue;
        junction->cut->number = paths->cuts.count;
        APPEND(work, paths->cuts, junction->cut);
        execute(&executor, action, start_at(&executor, junction->cut));
    }
}
