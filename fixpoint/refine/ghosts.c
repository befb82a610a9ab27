/* In order of preference: the variables; the guards, as written and as seen from the start of each
 * path; the rates between variables; each x - y; and the rates between any of the first two kinds.
 *
 * Where a path adds 2 to x and 3 to y, their rate is 3x - 2y: it stands still. */
#include "fixpoint/refine/ghosts.h"

enum { MOST_GUESSES = 256 };

/* Forms over the window's variables. */
struct guesses {
    struct work *work;
    const struct copies *copies;
    struct forms forms;
    bool *is_open; /* by path */
};

static void guess(struct guesses *guesses, struct linear *e) {
    const struct linear *form = linear_factor(e).form;
    if (form && guesses->forms.count < MOST_GUESSES)
        forms_add(guesses->work, &guesses->forms, form);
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

static void guess_guards_of(struct guesses *guesses, const struct cut *cut,
                            const struct path *path) {
    for (uint32_t i = 0; i < path->facts.count; i++) {
        const struct fact *fact = path->facts.at[i];
        struct linear *lifted = cut_lift(guesses->work, cut, fact->e);
        if (linear_symbol_count(lifted) == linear_symbol_count(fact->e))
            guess(guesses, lifted);
    }
}

/* By variable of the window: the constant that a path adds to it, or NO_MAX. */
static int64_t *find_strides(struct work *work, const struct window *window, const struct cut *cut,
                             const struct path *path) {
    int64_t *strides = work_take(work, window->slots.count * sizeof *strides);
    for (uint32_t i = 0; i < window->slots.count; i++)
        strides[i] = NO_MAX;
    for (uint32_t to = 0, from = 0; path->to && to < path->to->variables.count; to++) {
        int32_t variable = path->to->variables.at[to];
        while (from < cut->variables.count && cut->variables.at[from] < variable)
            from++;
        if (from < cut->variables.count && cut->variables.at[from] == variable &&
            linear_at(path->after[to], from) == 1 && linear_symbol_count(path->after[to]) == 1)
            strides[variable] = path->after[to]->constant;
    }
    return strides;
}

/* What the strides add to a form; 0 if that is not a constant. */
static int64_t stride_of(struct work *work, const struct linear *form, const int64_t *strides,
                         uint32_t variables) {
    int64_t sum = 0;
    for (uint32_t i = 0; i < form->size; i++) {
        if (form->at[i] && (i >= variables || strides[i] == NO_MAX))
            return 0;
        sum = form->at[i] ? add_multiple(work, sum, form->at[i], strides[i]) : sum;
    }
    return sum;
}

/* Between the first `seeds` of the guesses. */
static void guess_rates_of(struct guesses *guesses, const struct cut *cut, const struct path *path,
                           uint32_t seeds) {
    struct work *work = guesses->work;
    const struct window *window = guesses->copies->paths->window;
    const int64_t *strides = find_strides(work, window, cut, path);
    int64_t *moves = work_take(work, seeds * sizeof *moves);
    for (uint32_t i = 0; i < seeds; i++)
        moves[i] = stride_of(work, guesses->forms.at[i], strides, window->slots.count);
    for (uint32_t i = 0; i < seeds && guesses->forms.count < MOST_GUESSES; i++)
        for (uint32_t k = i + 1; moves[i] && k < seeds; k++)
            if (moves[k])
                guess(guesses, linear_sum(work, moves[k], guesses->forms.at[i], -moves[i],
                                          guesses->forms.at[k], 0));
}

/* With no seeds, it takes the guards. */
static void guess_from_paths(struct guesses *guesses, uint32_t seeds) {
    const struct paths *paths = guesses->copies->paths;
    for (uint32_t i = 0; i < paths->cuts.count; i++) {
        const struct cut *cut = paths->cuts.at[i];
        for (const struct path *path = cut->paths.at; path < cut->paths.at + cut->paths.count;
             path++)
            if (!seeds && (path->to || path->last->kind == ACTION_FAIL))
                guess_guards_of(guesses, cut, path);
            else if (path->to && guesses->is_open[path->number])
                guess_rates_of(guesses, cut, path, seeds);
    }
}

/* Returns how many of the guesses come before the differences. */
static uint32_t guess_all(struct guesses *guesses) {
    struct work *work = guesses->work;
    const struct paths *paths = guesses->copies->paths;
    for (uint32_t variable = 0; variable < paths->window->slots.count; variable++)
        for (uint32_t i = 0; i < paths->cuts.count; i++)
            if (action_needs(paths->cuts.at[i]->action, (int32_t)variable)) {
                guess(guesses, linear_symbol(work, variable));
                break;
            }
    uint32_t variables = guesses->forms.count;
    const struct linear **differences = window_differences(work, paths->window);
    for (uint32_t i = 0; i < paths->window->actions.count; i++)
        if (differences[i])
            guess(guesses, linear_copy(work, differences[i], differences[i]->size));
    guess_from_paths(guesses, 0);
    uint32_t seeds = guesses->forms.count;
    if (!variables)
        return seeds;
    guess_from_paths(guesses, variables);
    uint32_t early = guesses->forms.count;
    guess_from_paths(guesses, seeds);
    return early;
}

/* Forms over the variables of one cut. */
static struct forms list_candidates(const struct guesses *guesses, const struct cut *cut,
                                    uint32_t early) {
    struct work *work = guesses->work;
    struct forms list = {0};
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

void ghosts_choose(struct work *work, struct copies *copies, uint32_t most) {
    struct guesses guesses = {work, .copies = copies};
    TAKE_ZEROED(work, guesses.is_open, copies->paths->count);
    for (uint32_t i = 0; i < copies->reached.count; i++)
        FOR_OPEN_EDGES (copies->reached.at[i], edge)
            guesses.is_open[edge->path->number] = true;
    uint32_t early = guess_all(&guesses);
    struct forms *candidates;
    TAKE_ZEROED(work, candidates, copies->paths->cuts.count);
    for (uint32_t i = 0; i < copies->reached.count; i++) {
        struct copy *copy = copies->reached.at[i];
        struct forms *list = &candidates[copy->cut->number];
        if (copy->cut->action->kind == ACTION_BORDER) /* where nothing is known of any */
            continue;
        if (!list->count)
            *list = list_candidates(&guesses, copy->cut, early);
        choose(work, copy, list, most);
    }
}
