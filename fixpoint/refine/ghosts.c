/* In order of preference: the variables; the guards, as written and as seen from the start of each
 * path; the rates between variables; each x - y; and the rates between any of the first two kinds.
 *
 * Where a path adds 2 to x and 3 to y, their rate is 3x - 2y: it stands still. */
#include "fixpoint/refine/ghosts.h"

enum { MOST_GUESSES = 256, MOST_GOALS = 8 };

struct guesses {
    struct work *work;
    const struct paths *paths;
    const struct edge **edges; /* by path to a cut: its most general one, if any is open */
    struct forms forms;        /* over the window's variables */
};

/* Adds the primitive form of an expression, which can be null. */
static void guess(struct work *work, struct forms *forms, struct linear *e) {
    const struct linear *form = e ? linear_factor(e).form : NULL;
    if (form && forms->count < MOST_GUESSES)
        forms_add(work, forms, form);
}

static const struct linear *written(struct work *work, const struct linear **temporaries,
                                    struct knowledge *known, const struct action *action,
                                    struct operand operand) {
    if (operand.slot == SLOT_UNUSED)
        return semantics_literal(work, known, &action->operation, operand.literal);
    return temporaries[operand.slot] ? temporaries[operand.slot]
                                     : linear_symbol(work, (uint32_t)operand.slot);
}

/* The sign of a dividend is tested too. */
const struct linear **window_differences(struct work *work, const struct window *window) {
    const struct linear **differences, **temporaries;
    TAKE_ZEROED(work, differences, window->actions.count);
    TAKE_ZEROED(work, temporaries, window->slots.count);
    for (uint32_t i = 0; i < window->actions.count; i++) {
        const struct action *action = &window->actions.at[i];
        em_operator op = action->operation.op;
        bool compares = action->kind == ACTION_GUARD || op == EM_TRUTH;
        bool is_temporary = action->kind == ACTION_ASSIGN && window->slots.at[action->d] < 0;
        if (!action->is_relevant || !(compares || is_temporary || operator_divides(op)))
            continue;
        struct knowledge known = {.symbols = window->slots.count};
        const struct linear *x = written(work, temporaries, &known, action, action->x);
        const struct linear *y = written(work, temporaries, &known, action, action->y);
        if (compares || (operator_divides(op) && action->y.slot == SLOT_UNUSED))
            differences[i] = linear_sum(work, 1, x, -1, y, 0);
        if (is_temporary) {
            struct cases cases;
            semantics_compute(work, known, &action->operation, action->can_wrap, x, y, &cases);
            bool is_linear = cases.count && cases.at[0].value && op != EM_TRUTH &&
                             cases.at[0].value->size <= window->slots.count;
            temporaries[action->d] = is_linear ? cases.at[0].value : NULL;
        }
    }
    return differences;
}

struct linear *cut_lift(struct work *work, const struct cut *cut, const struct linear *e) {
    uint32_t size = cut->variables.count ? (uint32_t)LAST(cut->variables) + 1 : 0;
    struct linear *lifted = linear_constant(work, size, e->constant);
    for (uint32_t i = 0; i < cut->variables.count; i++)
        lifted->at[cut->variables.at[i]] = linear_at(e, i);
    return lifted;
}

/* The other way; null if the form has a variable that the cut lacks. */
static const struct linear *cut_project(struct work *work, const struct cut *cut,
                                        const struct linear *form) {
    struct linear *projected = linear_constant(work, cut->variables.count, 0);
    for (uint32_t i = 0; i < cut->variables.count; i++)
        projected->at[i] = linear_at(form, (uint32_t)cut->variables.at[i]);
    return linear_symbol_count(projected) == linear_symbol_count(form) ? projected : NULL;
}

/* An expression over a path's symbols, over the window's variables; null if it needs others. */
static struct linear *at_start(struct work *work, const struct path *path, const struct linear *e) {
    struct linear *lifted = cut_lift(work, path->from, e);
    return linear_symbol_count(lifted) == linear_symbol_count(e) ? lifted : NULL;
}

static void add_guards(struct work *work, struct forms *forms, const struct path *path) {
    if (!path->to && path->last->kind != ACTION_FAIL) /* those of a wrap are too many */
        return;
    for (uint32_t i = 0; i < path->facts.count; i++)
        guess(work, forms, at_start(work, path, path->facts.at[i]->e));
}

/* What an edge adds to a form, or 0 if that is not a constant. */
static int64_t stride(struct work *work, const struct edge *edge, const struct linear *form) {
    const struct linear *before = cut_project(work, edge->path->from, form);
    const struct linear *after = cut_project(work, edge->path->to, form);
    if (!before || !after)
        return 0;
    before = lattice_substitute(work, &edge->lattice, before);
    after = lattice_substitute(work, &edge->image, after);
    return linear_same_form(before, after)
               ? add_multiple(work, after->constant, -1, before->constant)
               : 0;
}

/* Between the first `seeds` of the forms. */
static void add_rates(struct work *work, struct forms *forms, const struct edge *edge,
                      uint32_t seeds) {
    int64_t *strides = work_take(work, seeds * sizeof *strides);
    for (uint32_t i = 0; i < seeds; i++)
        strides[i] = stride(work, edge, forms->at[i]);
    for (uint32_t i = 0; i < seeds && forms->count < MOST_GUESSES; i++)
        for (uint32_t k = i + 1; strides[i] && k < seeds; k++)
            if (strides[k])
                guess(work, forms,
                      linear_sum(work, strides[k], forms->at[i], -strides[i], forms->at[k], 0));
}

/* ---- Goals: the check's own forms, carried back through one loop after another ---- */

/* The form at the start of a path that `goal` is at its end. */
static struct linear *pull_back(struct work *work, const struct path *path,
                                const struct linear *goal) {
    const struct linear *at_end = cut_project(work, path->to, goal);
    struct linear *sum = linear_constant(work, path->symbols, 0);
    for (uint32_t i = 0; at_end && i < at_end->size; i++)
        linear_add(work, sum, at_end->at[i], path->after[i]);
    return at_start(work, path, sum);
}

/* A goal that a loop moves comes with its rates with the loop's guards. So before a loop that
 * counts k down n times, `k > 0` brings `k - n > 0`. */
static void add_goal(const struct guesses *guesses, struct forms *goals, const struct cut *cut,
                     const struct linear *goal) {
    struct work *work = guesses->work;
    for (const struct path *path = cut->paths.at; path < cut->paths.at + cut->paths.count; path++) {
        const struct edge *edge = guesses->edges[path->number];
        int64_t step = edge && path->to == cut ? stride(work, edge, goal) : 0;
        for (uint32_t i = 0; step && i < path->facts.count; i++) {
            const struct linear *guard = at_start(work, path, path->facts.at[i]->e);
            int64_t pace = guard ? stride(work, edge, guard) : 0;
            if (pace)
                guess(work, goals, linear_sum(work, pace, goal, -step, guard, 0));
        }
    }
    forms_add(work, goals, goal);
}

static void find_goals(const struct guesses *guesses, struct forms *goals, const struct cut *cut) {
    struct work *work = guesses->work;
    struct forms wanted = {0};
    for (const struct path *path = cut->paths.at; path < cut->paths.at + cut->paths.count; path++) {
        if (!path->to)
            add_guards(work, &wanted, path);
        else if (path->to != cut && guesses->edges[path->number])
            for (uint32_t i = 0; i < goals[path->to->number].count; i++)
                guess(work, &wanted, pull_back(work, path, goals[path->to->number].at[i]));
    }
    for (uint32_t i = 0; i < wanted.count && goals[cut->number].count < MOST_GOALS; i++)
        add_goal(guesses, &goals[cut->number], cut, wanted.at[i]);
}

/* ---- Choosing ---- */

/* Returns how many of the guesses come before the differences. */
static uint32_t guess_all(struct guesses *guesses) {
    struct work *work = guesses->work;
    struct forms *forms = &guesses->forms;
    const struct paths *paths = guesses->paths;
    for (uint32_t variable = 0; variable < paths->window->slots.count; variable++)
        for (uint32_t i = 0; i < paths->cuts.count; i++)
            if (action_needs(paths->cuts.at[i]->action, (int32_t)variable)) {
                guess(work, forms, linear_symbol(work, variable));
                break;
            }
    uint32_t variables = forms->count;
    const struct linear **differences = window_differences(work, paths->window);
    for (uint32_t i = 0; i < paths->window->actions.count; i++)
        if (differences[i])
            guess(work, forms, linear_copy(work, differences[i], differences[i]->size));
    for (uint32_t i = 0; i < paths->cuts.count; i++)
        for (uint32_t k = 0; k < paths->cuts.at[i]->paths.count; k++)
            add_guards(work, forms, &paths->cuts.at[i]->paths.at[k]);
    uint32_t seeds = forms->count, early = 0;
    for (int pass = 0; pass < 2; pass++) {
        early = forms->count;
        for (uint32_t path = 0; path < paths->count; path++)
            if (guesses->edges[path])
                add_rates(work, forms, guesses->edges[path], pass ? seeds : variables);
    }
    return early;
}

/* Forms over the variables of one cut. */
static struct forms list_candidates(const struct guesses *guesses, const struct cut *cut,
                                    const struct forms *goals, uint32_t early) {
    struct work *work = guesses->work;
    struct forms list = {0};
    for (uint32_t i = 0; i < goals->count; i++)
        APPEND(work, list, cut_project(work, cut, goals->at[i]));
    for (uint32_t i = 0; i <= guesses->forms.count; i++) {
        for (uint32_t x = 0; i == early && x < cut->variables.count; x++)
            for (uint32_t y = x + 1; y < cut->variables.count && list.count < MOST_GUESSES; y++) {
                struct linear *difference = linear_constant(work, y + 1, 0);
                difference->at[x] = 1;
                difference->at[y] = -1;
                APPEND(work, list, difference);
            }
        const struct linear *form =
            i < guesses->forms.count ? cut_project(work, cut, guesses->forms.at[i]) : NULL;
        if (form)
            APPEND(work, list, form);
    }
    return list;
}

/* Forms that the equalities make parallel share a ghost, and constant ones need none. */
static void choose(struct work *work, struct copy *copy, const struct forms *candidates,
                   uint32_t most) {
    struct forms held = {0};
    if (copy->lattice.rank < 2)
        most = copy->lattice.rank;
    else if (most < copy->lattice.rank * 3 / 2)
        most = copy->lattice.rank * 3 / 2;
    for (uint32_t i = 0; i < candidates->count && held.count < most; i++) {
        struct scaled value = lattice_express(work, &copy->lattice, candidates->at[i]);
        if (value.form && forms_add(work, &held, value.form) == copy->ghosts.count)
            APPEND(work, copy->ghosts, (struct ghost){candidates->at[i], .value = value});
    }
}

void ghosts_choose(struct work *work, struct copies *copies, uint32_t most, bool has_goals) {
    const struct paths *paths = copies->paths;
    struct guesses guesses = {work, .paths = paths};
    TAKE_ZEROED(work, guesses.edges, paths->count);
    for (uint32_t i = 0; i < copies->reached.count; i++)
        FOR_OPEN_EDGES (copies->reached.at[i], edge) {
            const struct edge **best = &guesses.edges[edge->path->number];
            if (edge->to && (!*best || edge->lattice.rank > (*best)->lattice.rank))
                *best = edge;
        }
    uint32_t early = guess_all(&guesses);
    struct forms *goals, *candidates;
    TAKE_ZEROED(work, goals, paths->cuts.count);
    TAKE_ZEROED(work, candidates, paths->cuts.count);
    for (uint32_t i = paths->cuts.count; has_goals && i-- > 0;)
        find_goals(&guesses, goals, paths->cuts.at[i]);
    for (uint32_t i = 0; i < copies->reached.count; i++) {
        struct copy *copy = copies->reached.at[i];
        uint32_t cut = copy->cut->number;
        if (copy->cut->action->kind == ACTION_BORDER) /* where nothing is known of any */
            continue;
        if (!candidates[cut].count)
            candidates[cut] = list_candidates(&guesses, copy->cut, &goals[cut], early);
        choose(work, copy, &candidates[cut], most);
    }
}
