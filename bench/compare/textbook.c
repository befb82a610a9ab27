/* The textbook analyser: it walks the tree with a whole state, copies the state at each branch,
 * and repeats a loop's body until the state at its head stops growing. It is given two common
 * savings: states are recycled, and a loop resumes from its last invariant, without which nesting
 * would cost exponential time. */
#include "bench/compare/textbook.h"

#include "bench/encodings/signs.h"
#include "bench/harness/process.h"
#include "core/operation.h"

#include <stdlib.h>
#include <string.h>

/* Each c for which some a < c. */
static value above(value a) {
    switch (a) {
    case NONE:
        return NONE;
    case ZER:
    case POS:
    case POSZ:
        return POS;
    default:
        return ANY;
    }
}

static value compute(em_operator op, value a, value b) {
    switch (op) {
    case EM_ADD:
        return sum(a, b);
    case EM_SUB:
        return sum(a, negation(b));
    case EM_MUL:
        return product(a, b);
    default: /* a quotient or a remainder can be 0 for any operands */
        if (a == NONE || b == NONE || b == ZER)
            return NONE;
        return upper_bound(ZER, op == EM_DIV ? product(a, b) : a);
    }
}

static value narrow(em_comparison comparison, value a, value b) {
    switch (comparison) {
    case EM_EQ:
        return lower_bound(a, b);
    case EM_NE:
        return b == NONE ? NONE : b == ZER ? lower_bound(a, NZER) : a;
    case EM_GT:
        return lower_bound(a, above(b));
    case EM_GE:
        return lower_bound(a, upper_bound(b, above(b)));
    case EM_LT:
        return lower_bound(a, negation(above(negation(b))));
    default:
        return lower_bound(a, upper_bound(b, negation(above(negation(b)))));
    }
}

/* A null state is unreachable. A function that is passed a state, not as const, takes it over. */
struct state {
    struct state *next_spare;
    value values[];
};

struct walker {
    size_t count; /* of a state's values */
    struct state *spare, **invariants;
    uint8_t *verdicts;
};

static struct state *fresh(struct walker *walker) {
    struct state *state = walker->spare;
    if (!state)
        return zeroed_or_stop(1, sizeof *state + walker->count * sizeof(value));
    walker->spare = state->next_spare;
    return state;
}

static struct state *copy(struct walker *walker, const struct state *state) {
    if (!state)
        return NULL;
    struct state *twin = fresh(walker);
    memcpy(twin->values, state->values, walker->count * sizeof(value));
    return twin;
}

/* Returns the unreachable state. */
static struct state *drop(struct walker *walker, struct state *state) {
    if (state) {
        state->next_spare = walker->spare;
        walker->spare = state;
    }
    return NULL;
}

static struct state *merge(struct walker *walker, struct state *a, struct state *b) {
    if (!a || !b)
        return a ? a : b;
    join_signs(a->values, b->values, walker->count);
    drop(walker, b);
    return a;
}

static value evaluate(struct walker *walker, const struct term *term, const struct state *state) {
    switch (term->kind) {
    case SYNTAX_NUMBER:
        return abstract(term->value);
    case SYNTAX_VARIABLE:
        return state->values[term->value];
    case SYNTAX_RAND:
        return ANY;
    case SYNTAX_NEGATE:
        return compute(EM_SUB, abstract(0), evaluate(walker, term->left, state));
    default:
        break;
    }
    value a = evaluate(walker, term->left, state);
    value b = a ? evaluate(walker, term->right, state) : a;
    if (term->check != NO_CHECK)
        walker->verdicts[term->check] |= (narrow(EM_NE, b, abstract(0)) ? EM_TRUE : 0) |
                                         (narrow(EM_EQ, b, abstract(0)) ? EM_FALSE : 0);
    return compute((em_operator)term->value, a, b);
}

static struct state *compare(struct walker *walker, const struct term *term,
                             em_comparison comparison, struct state *state) {
    value a = evaluate(walker, term->left, state), b = evaluate(walker, term->right, state);
    value narrowed = narrow(comparison, a, b);
    if (!narrowed)
        return drop(walker, state);
    if (term->left->kind == SYNTAX_VARIABLE)
        state->values[term->left->value] = narrowed;
    if (term->right->kind == SYNTAX_VARIABLE)
        state->values[term->right->value] = narrow(comparison_mirror(comparison), b, a);
    return state;
}

/* The part of a state in which a condition has that outcome. */
static struct state *assume(struct walker *walker, const struct term *term, bool outcome,
                            struct state *state) {
    if (!state)
        return NULL;
    if (term->kind == SYNTAX_COMPARE)
        return compare(walker, term, (em_comparison)term->value ^ (outcome ? 0 : EM_ALWAYS), state);
    if (term->kind == SYNTAX_NOT)
        return assume(walker, term->left, !outcome, state);
    bool goes_on = term->kind == SYNTAX_AND; /* the outcome on the left that needs the right */
    struct state *decided =
        outcome == goes_on ? NULL : assume(walker, term->left, outcome, copy(walker, state));
    state = assume(walker, term->right, outcome, assume(walker, term->left, goes_on, state));
    return merge(walker, decided, state);
}

static struct state *execute(struct walker *walker, const struct term *term, struct state *state);

static struct state *assign(struct walker *walker, const struct term *term, struct state *state) {
    value result = evaluate(walker, term->left, state);
    if (!result)
        return drop(walker, state);
    state->values[term->value] = result;
    return state;
}

static struct state *test(struct walker *walker, const struct term *term, struct state *state) {
    struct state *failing = assume(walker, term->left, false, copy(walker, state));
    state = assume(walker, term->left, true, state);
    walker->verdicts[term->check] |= (state ? EM_TRUE : 0) | (failing ? EM_FALSE : 0);
    drop(walker, failing);
    return state;
}

static struct state *branch(struct walker *walker, const struct term *term, struct state *state) {
    struct state *yes = assume(walker, term->left, true, copy(walker, state));
    yes = execute(walker, term->right, yes);
    return merge(walker, yes,
                 execute(walker, term->otherwise, assume(walker, term->left, false, state)));
}

/* Joins a state into an invariant, and says whether that changed it. */
static bool absorb(struct walker *walker, struct state **invariant, struct state *state) {
    if (!*invariant)
        return (*invariant = state) != NULL;
    bool changed = state && join_signs((*invariant)->values, state->values, walker->count);
    drop(walker, state);
    return changed;
}

static struct state *iterate(struct walker *walker, const struct term *term, struct state *state) {
    struct state **head = &walker->invariants[term->value];
    while (absorb(walker, head, state))
        state = execute(walker, term->right, assume(walker, term->left, true, copy(walker, *head)));
    return assume(walker, term->left, false, copy(walker, *head));
}

static struct state *execute(struct walker *walker, const struct term *term, struct state *state) {
    for (; term && state; term = term->next)
        state = term->kind == SYNTAX_ASSIGN   ? assign(walker, term, state)
                : term->kind == SYNTAX_ASSERT ? test(walker, term, state)
                : term->kind == SYNTAX_IF     ? branch(walker, term, state)
                                              : iterate(walker, term, state);
    return state;
}

void textbook_analyse(const struct tree *tree, uint8_t *verdicts) {
    struct walker walker = {(size_t)tree->variables, .verdicts = memset(verdicts, 0, tree->checks),
                            .invariants = zeroed_or_stop(tree->loops, sizeof(struct state *))};
    struct state *state = fresh(&walker);
    for (int32_t i = 0; i < tree->variables; i++)
        state->values[i] = ANY;
    free(execute(&walker, tree->first, state));
    for (int32_t i = 0; i < tree->loops; i++)
        free(walker.invariants[i]);
    free(walker.invariants);
    while (walker.spare)
        free(fresh(&walker));
}
