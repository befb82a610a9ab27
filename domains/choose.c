/* The `auto` domain.
 *
 * The program's constants and moduli are candidates, which are granted in order of rank while there
 * are atoms left. If every constant can be a point, they all come first. */
#include "core/graph.h"
#include "core/machine.h"
#include "domains/domain.h"

#include <stdio.h>

enum rank {
    RANK_LIMIT,          /* an end of a width: a counter that stays short of it does not wrap */
    RANK_TESTED_MODULUS, /* the 3 of `x % 3 == 1` */
    RANK_ASSERTED,
    RANK_TESTED, /* in a guard or an initial value */
    RANK_MODULUS,
    RANK_OPERAND,
    RANK_NEIGHBOUR, /* where a counter stops: the 101 of `i <= 100` */
    RANK_STRIDE,    /* as a modulus, the 4 of `i + 4` or `i * 4` */
};

struct candidate {
    int64_t number;
    uint64_t uses;
    enum rank rank;
};

struct candidates {
    ARRAY(struct candidate) list;
    uint32_t *table; /* open addressing; an index plus 1, or 0 */
    uint32_t mask;
};

enum { MOST_CANDIDATES_PER_OPERATION = 8 };

static bool is_modulus(enum rank rank) {
    return rank == RANK_TESTED_MODULUS || rank == RANK_MODULUS || rank == RANK_STRIDE;
}

static bool is_constant(enum rank rank) {
    return rank == RANK_LIMIT || rank == RANK_ASSERTED || rank == RANK_TESTED ||
           rank == RANK_OPERAND;
}

/* Passes over a number that no spec can hold. A number is listed once as a point and once as a
 * modulus, with its best rank and the uses that it has in that rank. */
static void propose(struct candidates *candidates, enum rank rank, wide number, uint64_t uses) {
    if (is_modulus(rank))
        number = number < 0 ? -number : number;
    if (is_modulus(rank) ? number < 2 || number > MOST_ATOMS
                         : rank != RANK_LIMIT && (number <= INT64_MIN || number >= INT64_MAX))
        return;
    uint32_t slot = (uint64_t)number * 0x9E3779B97F4A7C15 >> 32 & candidates->mask;
    for (; candidates->table[slot]; slot = (slot + 1) & candidates->mask) {
        struct candidate *known = &candidates->list.at[candidates->table[slot] - 1];
        if (known->number != number || is_modulus(known->rank) != is_modulus(rank))
            continue;
        if (rank < known->rank)
            *known = (struct candidate){(int64_t)number, 0, rank};
        known->uses += rank == known->rank ? uses : 0;
        return;
    }
    candidates->list.at[candidates->list.count++] = (struct candidate){(int64_t)number, uses, rank};
    candidates->table[slot] = candidates->list.count;
}

static void propose_tested(struct candidates *candidates, enum rank rank, int64_t c,
                           uint64_t uses) {
    propose(candidates, rank, c, uses);
    propose(candidates, RANK_NEIGHBOUR, (wide)c - 1, uses);
    propose(candidates, RANK_NEIGHBOUR, (wide)c + 1, uses);
}

static void propose_literal(struct candidates *candidates, const struct operation *operation,
                            uint64_t uses) {
    em_operator op = operation->op;
    int64_t k = operation->k;
    bool is_tested = operation->effect != EFFECT_COMPUTE;
    bool is_shift_amount = op >= EM_SHL && op <= EM_ASHR && operation->form == FORM_XK;
    if (is_tested)
        propose_tested(candidates, operation->effect == EFFECT_TEST ? RANK_ASSERTED : RANK_TESTED,
                       operation->c, uses);
    if (op == EM_TRUTH)
        propose_tested(candidates, RANK_TESTED, k, uses);
    else if (!is_shift_amount)
        propose(candidates, op == EM_RANGE ? RANK_TESTED : RANK_OPERAND, k, uses);
    if ((op == EM_REM || op == EM_UREM) && operation->form == FORM_XK)
        propose(candidates, is_tested ? RANK_TESTED_MODULUS : RANK_MODULUS, k, uses);
    else if (op == EM_AND && k > 0 && k < MOST_ATOMS && !(k & (k + 1)))
        propose(candidates, RANK_MODULUS, k + 1, uses);
    else if (op >= EM_ADD && op <= EM_MUL)
        propose(candidates, RANK_STRIDE, k, uses);
}

/* A strict comparison keeps a value one short of a limit, which is room for a step of 1 only. */
static void propose_limits(struct candidates *candidates, const struct operation *operation,
                           uint64_t uses) {
    em_operator op = operation->op;
    bool adds = op == EM_ADD || op == EM_SUB || op == EM_ADD_OVERFLOWS || op == EM_SUB_OVERFLOWS;
    if (adds && operation->k >= -1 && operation->k <= 1)
        propose(candidates, RANK_LIMIT, machine_max(operation->bits), uses);
    if ((adds && operation->k >= -1 && operation->k <= 1) || op == EM_DIV_OVERFLOWS)
        propose(candidates, RANK_LIMIT, machine_min(operation->bits), uses);
    if (operation->comparison & EM_UNSIGNED || op == EM_DIV_OVERFLOWS)
        propose(candidates, RANK_OPERAND, -1, uses);
}

static void propose_operation(struct candidates *candidates, const struct operation *operation,
                              uint64_t uses) {
    if (operation->op >= OP_TABLE || operation_only_narrows(operation))
        return;
    if (operation->bits && operation->form != FORM_KC)
        propose_limits(candidates, operation, uses);
    if (operation->form == FORM_XK || operation->form == FORM_KX) {
        propose_literal(candidates, operation, uses);
    } else if (operation->form == FORM_KC) {
        propose(candidates, RANK_TESTED, operation->k, uses);
        propose(candidates, RANK_TESTED, operation->c, uses);
    } else if (operation->form == FORM_XX && operation->op == EM_ADD) {
        propose(candidates, RANK_STRIDE, 2, uses);
    }
}

static bool gather(em_context *context, const em_graph *graph, struct candidates *candidates) {
    uint32_t *uses, operations = graph->operations.count;
    size_t most = (size_t)operations * MOST_CANDIDATES_PER_OPERATION + MOST_ATOMS, slots = 1;
    while (slots < most + most / 2)
        slots *= 2;
    candidates->mask = (uint32_t)(slots - 1);
    if (!RESERVE(context, candidates->list, most) ||
        !ALLOCATE_ZEROED(context, candidates->table, slots) ||
        !ALLOCATE_ZEROED(context, uses, operations + 1))
        return false;
    const struct instruction *code = graph->code.at;
    for (size_t i = 0, length = graph->code.count; i < length; i++) {
        __builtin_prefetch(&code[i] + PREFETCH_INSTRUCTIONS);
        uses[instruction_operation(&code[i])] += instruction_flow(&code[i]) <= FLOW_EDGE;
    }
    for (uint32_t i = 0; i < operations; i++)
        propose_operation(candidates, &graph->operations.at[i], uses[i]);
    RELEASE(context, uses);
    return true;
}

/* By rank, then the most used, then the smallest. */
static bool precedes(const struct candidate *a, const struct candidate *b) {
    if (a->rank != b->rank)
        return a->rank < b->rank;
    if (a->uses != b->uses)
        return a->uses > b->uses;
    wide first = wide_max(a->number, -(wide)a->number),
         second = wide_max(b->number, -(wide)b->number);
    return first != second ? first < second : a->number > b->number;
}

/* Shell's sort, because qsort may take memory behind the host's back. */
static void sort(struct candidate *list, size_t count) {
    for (size_t gap = count; gap > 1;) {
        gap = gap < 5 ? 1 : gap * 5 / 11;
        for (size_t i = gap; i < count; i++) {
            struct candidate next = list[i];
            size_t at = i;
            for (; at >= gap && precedes(&next, &list[at - gap]); at -= gap)
                list[at] = list[at - gap];
            list[at] = next;
        }
    }
}

struct choice {
    struct outline outline;
    int64_t points[MOST_ATOMS]; /* ascending */
    int point_count;
    /* No integer of the program lies beyond these, so a cut sets each apart as well as a point. */
    int64_t min, max;
    bool cuts_min, cuts_max;
};

static bool grant_point(struct choice *choice, int64_t point) {
    if (point == choice->min)
        return choice->cuts_min = outline_cut(&choice->outline, point + 1);
    if (point == choice->max)
        return choice->cuts_max = outline_cut(&choice->outline, point);
    if (!outline_point(&choice->outline, point))
        return false;
    int at = 0;
    while (at < choice->point_count && choice->points[at] < point)
        at++;
    if (at < choice->point_count && choice->points[at] == point)
        return true;
    for (int i = choice->point_count++; i > at; i--)
        choice->points[i] = choice->points[i - 1];
    choice->points[at] = point;
    return true;
}

/* Grants every constant, or none. */
static bool grant_constants(struct choice *choice, const struct candidates *candidates) {
    struct choice finer = *choice;
    for (uint32_t i = 0; i < candidates->list.count; i++)
        if (is_constant(candidates->list.at[i].rank) &&
            !grant_point(&finer, candidates->list.at[i].number))
            return false;
    *choice = finer;
    return true;
}

/* A modulus multiplies the atoms of every gap. Where constants compete, it may not starve them. */
enum { LARGEST_SCARCE_MODULUS = 8 };

static void grant(struct choice *choice, const struct candidates *candidates) {
    grant_point(choice, 0);
    int most_modulus = grant_constants(choice, candidates) ? MOST_ATOMS : LARGEST_SCARCE_MODULUS;
    for (uint32_t i = 0; i < candidates->list.count && outline_atoms(&choice->outline) < MOST_ATOMS;
         i++) {
        struct candidate next = candidates->list.at[i];
        struct choice finer = *choice;
        bool fits = is_modulus(next.rank) ? outline_modulus(&finer.outline, next.number)
                                          : grant_point(&finer, next.number);
        if (fits && finer.outline.modulus <= most_modulus)
            *choice = finer;
    }
}

enum { SPEC_SIZE = sizeof "points:+cuts:+mod:64" + MOST_ATOMS * sizeof "-9223372036854775807" };

static void write_spec(const struct choice *choice, char spec[SPEC_SIZE]) {
    int length = snprintf(spec, SPEC_SIZE, "%s", choice->point_count == 1 ? "sign" : "points");
    for (int i = 0; choice->point_count > 1 && i < choice->point_count; i++)
        length += snprintf(spec + length, SPEC_SIZE - length, "%c%lld", i ? ',' : ':',
                           (long long)choice->points[i]);
    if (choice->cuts_min)
        length += snprintf(spec + length, SPEC_SIZE - length, "+cuts:%lld", choice->min + 1LL);
    if (choice->cuts_max)
        length += snprintf(spec + length, SPEC_SIZE - length, "%s%lld",
                           choice->cuts_min ? "," : "+cuts:", (long long)choice->max);
    if (choice->outline.modulus == 2)
        snprintf(spec + length, SPEC_SIZE - length, "+parity");
    else if (choice->outline.modulus > 2)
        snprintf(spec + length, SPEC_SIZE - length, "+mod:%d", choice->outline.modulus);
}

em_status em_domain_choose(em_context *context, const em_graph *graph, em_domain **domain) {
    if (domain)
        *domain = NULL;
    if (!context || !graph || !domain)
        return context_fail(context, EM_MISUSE, "em_domain_choose: a null argument");
    if (graph->failure != EM_OK)
        return context_fail(context, graph->failure, "em_domain_choose: the graph was not built");
    struct candidates candidates = {0};
    int bits = graph->bits ? graph->bits : 64;
    struct choice choice = {OUTLINE_EMPTY, .min = machine_min(bits), .max = machine_max(bits)};
    bool is_gathered = gather(context, graph, &candidates);
    if (is_gathered) {
        sort(candidates.list.at, candidates.list.count);
        grant(&choice, &candidates);
    }
    RELEASE(context, candidates.list.at);
    RELEASE(context, candidates.table);
    if (!is_gathered)
        return context->error.status;
    char spec[SPEC_SIZE];
    write_spec(&choice, spec);
    return domain_make(context, spec, &choice.outline, domain);
}
