#include "fixpoint/refine/copies.h"

/* What a fact does to an edge. */
enum effect_on_edge { NO_NEWS, NEW_EQUALITY, CONTRADICTION };

static enum effect_on_edge equate(struct work *work, struct edge *edge, const struct linear *e) {
    uint32_t rank = edge->lattice.rank;
    if (!lattice_restrict(work, &edge->lattice, e))
        return CONTRADICTION;
    return edge->lattice.rank < rank ? NEW_EQUALITY : NO_NEWS;
}

/* e <= 0 bounds a primitive form, and integers let it round inward: 2p - 5 <= 0 is p <= 2. */
static enum effect_on_edge bound(struct work *work, struct edge *edge, const struct linear *e) {
    struct scaled value = lattice_express(work, &edge->lattice, e);
    if (!value.form)
        return value.offset > 0 ? CONTRADICTION : NO_NEWS;
    uint32_t place = forms_add(work, &edge->guards, value.form);
    if (place == edge->bounds.count)
        APPEND(work, edge->bounds, (struct bounds){NO_MIN, NO_MAX});
    struct bounds *bounds = &edge->bounds.at[place];
    if (value.scale > 0 && floor_quotient(-value.offset, value.scale) < bounds->max)
        bounds->max = floor_quotient(-value.offset, value.scale);
    if (value.scale < 0 && -floor_quotient(value.offset, value.scale) > bounds->min)
        bounds->min = -floor_quotient(value.offset, value.scale);
    if (bounds->min != bounds->max)
        return bounds->min > bounds->max ? CONTRADICTION : NO_NEWS;
    int64_t fixed = add_multiple(work, value.offset, value.scale, bounds->min);
    return equate(work, edge, linear_scale(work, 1, e, -fixed));
}

/* A product of unbounded integers is linear where a factor turns out to be constant. */
static enum effect_on_edge multiply(struct work *work, struct edge *edge, const struct fact *fact) {
    if (fact->operation->op != EM_MUL || fact->operation->bits)
        return NO_NEWS;
    struct scaled x = lattice_express(work, &edge->lattice, fact->x);
    struct scaled y = lattice_express(work, &edge->lattice, fact->y);
    if (x.form && y.form)
        return NO_NEWS;
    return equate(
        work, edge,
        linear_sum(work, -1, fact->e, x.form ? y.offset : x.offset, x.form ? fact->x : fact->y, 0));
}

/* A new equality changes the coordinates, so then the bounds are found again. */
static enum effect_on_edge find_bounds(struct work *work, struct edge *edge) {
    enum effect_on_edge effect = NO_NEWS;
    edge->guards.count = edge->bounds.count = 0;
    for (uint32_t i = 0; i < edge->path->facts.count && effect == NO_NEWS; i++) {
        const struct fact *fact = edge->path->facts.at[i];
        if (fact->kind == FACT_AT_MOST_ZERO)
            effect = bound(work, edge, fact->e);
        else if (fact->kind == FACT_RESULT)
            effect = multiply(work, edge, fact);
    }
    return effect;
}

bool edge_enter(struct work *work, const struct lattice *from, struct edge *edge) {
    const struct path *path = edge->path;
    enum effect_on_edge effect = NO_NEWS;
    edge->lattice = lattice_extend(work, from, path->symbols);
    for (uint32_t i = 0; i < path->facts.count && effect != CONTRADICTION; i++)
        if (path->facts.at[i]->kind == FACT_ZERO)
            effect = equate(work, edge, path->facts.at[i]->e);
    while (effect != CONTRADICTION && (effect = find_bounds(work, edge)) == NEW_EQUALITY)
        continue;
    if (effect == CONTRADICTION)
        edge->lattice = (struct lattice){0};
    return effect != CONTRADICTION;
}

static struct copy *add_copy(struct work *work, struct copies *copies, const struct cut *cut) {
    struct copy *copy;
    TAKE_ZEROED(work, copy, 1);
    *copy = (struct copy){cut, .number = copies->reached.count, .is_waiting = true};
    TAKE_ZEROED(work, copy->edges, cut->paths.count);
    for (uint32_t i = 0; i < cut->paths.count; i++)
        copy->edges[i].path = &cut->paths.at[i];
    APPEND(work, copies->reached, copy);
    return copy;
}

struct explorer {
    struct work *work;
    struct copies *copies;
    struct copy **ends; /* by path */
    bool has_long_histories;
};

static struct history extend(struct history history, const struct path *path) {
    const struct cut *from = path->from, *to = path->to;
    return (struct history){path, history.first ? history.first : path,
                            to == from                  ? history.before
                            : to->number > from->number ? history.last
                                                        : NULL};
}

static struct copy *find_end(struct explorer *explorer, const struct copy *from,
                             const struct path *path) {
    struct history history =
        explorer->has_long_histories ? extend(from->history, path) : (struct history){.last = path};
    struct copy **end = &explorer->ends[path->number];
    while (*end &&
           ((*end)->history.first != history.first || (*end)->history.before != history.before))
        end = &(*end)->twin;
    if (!*end) {
        *end = add_copy(explorer->work, explorer->copies, path->to);
        (*end)->history = history;
    }
    return *end;
}

static void visit(struct explorer *explorer, struct copy *copy) {
    struct work *work = explorer->work;
    copy->is_waiting = false;
    for (struct edge *edge = copy->edges; edge < copy->edges + copy->cut->paths.count; edge++) {
        const struct path *path = edge->path;
        if (!path->to || !edge_enter(work, &copy->lattice, edge))
            continue;
        edge->to = find_end(explorer, copy, path);
        edge->image = lattice_map(work, &edge->lattice, path->after, path->to->variables.count);
        edge->to->is_waiting |= lattice_join(work, &edge->to->lattice, &edge->image);
    }
}

/* The copy that stands first in the code, so that a loop settles before what follows it. */
static struct copy *next_waiting(struct work *work, const struct copies *copies) {
    struct copy *first = NULL;
    work_spend(work, copies->reached.count);
    for (uint32_t i = 0; i < copies->reached.count; i++) {
        struct copy *copy = copies->reached.at[i];
        if (copy->is_waiting && (!first || copy->cut->number < first->cut->number))
            first = copy;
    }
    return first;
}

/* Nothing follows a failure, so those edges are entered only once, at the end. */
static void enter_failures(struct work *work, struct copies *copies, struct copy *copy) {
    for (struct edge *edge = copy->edges; edge < copy->edges + copy->cut->paths.count; edge++) {
        copies->failure_count += !edge->path->to && edge_enter(work, &copy->lattice, edge);
        copies->edge_count += edge_is_open(edge);
    }
}

void copies_explore(struct work *work, const struct paths *paths, bool has_long_histories,
                    struct copies *copies) {
    struct explorer explorer = {work, copies, .has_long_histories = has_long_histories};
    TAKE_ZEROED(work, explorer.ends, paths->count);
    *copies = (struct copies){.paths = paths};
    for (uint32_t i = 0; i < paths->cuts.count; i++) {
        const struct cut *cut = paths->cuts.at[i];
        if (cut->action->kind == ACTION_BORDER)
            add_copy(work, copies, cut)->lattice = lattice_whole(work, cut->variables.count);
    }
    for (struct copy *copy; (copy = next_waiting(work, copies));)
        visit(&explorer, copy);
    for (uint32_t i = 0; i < copies->reached.count; i++)
        enter_failures(work, copies, copies->reached.at[i]);
}
