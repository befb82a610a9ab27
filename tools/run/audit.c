#include "tools/run/audit.h"

#include "core/source.h"

#include <stdlib.h>

enum { MOST_KEPT_VALUES = 1 << 23, LONGEST_QUOTE = 100 };

em_value unbounded_eta(const em_domain *domain, mpz_srcptr x) {
    for (int32_t atom = em_domain_atom_count(domain); atom--;) {
        int32_t bounded;
        int64_t min, max, modulus, residue;
        em_domain_atom(domain, atom, &bounded, &min, &max, &modulus, &residue);
        if ((!(bounded & EM_HAS_MIN) || mpz_cmp_si(x, min) >= 0) &&
            (!(bounded & EM_HAS_MAX) || mpz_cmp_si(x, max) <= 0) &&
            mpz_fdiv_ui(x, modulus) == (uint64_t)residue)
            return (em_value)1 << atom;
    }
    return 0;
}

static uint64_t place_of(uint32_t position, int32_t kind) {
    return (uint64_t)position << 32 | (uint32_t)kind;
}

static int compare_places(const void *a, const void *b) {
    const struct placed_check *first = a, *second = b;
    return (first->place > second->place) - (first->place < second->place);
}

static bool sort_checks(struct audit *audit) {
    const em_graph *graph = audit->program->graph;
    int32_t count = em_graph_count(graph, EM_CHECKS);
    if (!ALLOCATE(audit->program->context, audit->checks, count))
        return false;
    for (em_index check = 0; check < count; check++) {
        int32_t kind;
        uint32_t position;
        em_graph_check_info(graph, check, &kind, &position);
        audit->checks[check] = (struct placed_check){place_of(position, kind), check};
    }
    qsort(audit->checks, count, sizeof *audit->checks, compare_places);
    return true;
}

bool audit_create(struct audit *audit, const struct program *program, const em_domain *domain,
                  em_analysis *analysis) {
    em_context *context = program->context;
    size_t width = program->variable_count, fitting = MOST_KEPT_VALUES / (width + 1);
    size_t slots = 1 + (program->statements.count < fitting ? program->statements.count : fitting);
    *audit = (struct audit){program, domain, analysis, .slot_count = slots};
    if (!ALLOCATE(context, audit->etas, width) ||
        !ALLOCATE(context, audit->invariants, slots * width) ||
        !ALLOCATE(context, audit->slot_points, slots))
        return false;
    for (size_t slot = 0; slot < slots; slot++)
        audit->slot_points[slot] = EM_NONE;
    return sort_checks(audit);
}

void audit_free(struct audit *audit) {
    em_context *context = audit->program->context;
    RELEASE(context, audit->etas);
    RELEASE(context, audit->checks);
    RELEASE(context, audit->invariants);
    RELEASE(context, audit->slot_points);
}

static em_status refute(const struct audit *audit, uint32_t position, const char *reason) {
    return source_fail(audit->program->context, audit->program->source, EM_BAD_INPUT, position,
                       "the analysis is wrong: %s", reason);
}

static em_status refute_value(const struct audit *audit, const struct machine *machine,
                              uint32_t position, em_index variable, em_value invariant) {
    char claimed[LONGEST_QUOTE], reason[4 * LONGEST_QUOTE];
    em_domain_format(audit->domain, invariant, claimed, sizeof claimed);
    gmp_snprintf(reason, sizeof reason, "it says that `%.*s` is `%s` here, but it is %Zd",
                 LONGEST_QUOTE, em_graph_variable_name(audit->program->graph, variable), claimed,
                 machine->variables[variable]);
    return refute(audit, position, reason);
}

static em_status find_invariant(struct audit *audit, em_index point, em_value **invariant) {
    int32_t width = audit->program->variable_count;
    size_t slot = (uint32_t)point % audit->slot_count;
    *invariant = audit->invariants + slot * width;
    if (audit->slot_points[slot] == point)
        return EM_OK;
    em_status status = em_analysis_state(audit->analysis, point, *invariant, width);
    audit->slot_points[slot] = status == EM_OK ? point : EM_NONE;
    return status;
}

static em_status confirm_state(struct audit *audit, const struct machine *machine) {
    const struct program *program = audit->program;
    struct syntax_node place = {.position = program->source->size, .value = EM_EXIT};
    if (machine->ending != ENDING_EXIT)
        place = *program_node(program, program->statements.at[machine->statement]);
    int32_t reached = 0;
    em_value *invariant;
    em_status status = find_invariant(audit, (em_index)place.value, &invariant);
    if (status == EM_OK)
        status = em_analysis_reached(audit->analysis, (em_index)place.value, &reached);
    if (status == EM_OK && !reached)
        return refute(audit, place.position, "it says that no run gets here");
    for (em_index i = 0; status == EM_OK && i < program->variable_count; i++)
        if (!(audit->etas[i] & invariant[i]))
            return refute_value(audit, machine, place.position, i, invariant[i]);
    return status;
}

static em_status confirm_verdict(const struct audit *audit, const struct syntax_node *node,
                                 em_verdict happened) {
    struct placed_check key = {
        .place = place_of(node->position, node->kind == SYNTAX_ASSERT ? EM_ASSERT : EM_DIVISION)};
    const struct placed_check *found =
        bsearch(&key, audit->checks, em_graph_count(audit->program->graph, EM_CHECKS), sizeof key,
                compare_places);
    if (!found)
        return refute(audit, node->position, "it has no check here");
    em_verdict verdict;
    em_status status = em_analysis_verdict(audit->analysis, found->check, &verdict);
    if (status != EM_OK || !(happened & ~verdict))
        return status;
    return refute(audit, node->position,
                  happened & ~verdict & EM_FALSE ? "it says that this check cannot fail"
                                                 : "it says that this check cannot pass");
}

static em_status confirm_verdicts(const struct audit *audit, const struct machine *machine) {
    const struct program *program = audit->program;
    em_status status = EM_OK;
    for (uint32_t at = 0; status == EM_OK && at < program->syntax.nodes.count; at++) {
        const struct syntax_node *node = program_node(program, at);
        if (node->kind == SYNTAX_ASSERT || program_is_division_check(program, at))
            status = confirm_verdict(audit, node, machine->outcomes[at]);
    }
    return status;
}

static void abstract(struct audit *audit, const struct machine *machine, em_index variable) {
    audit->etas[variable] = unbounded_eta(audit->domain, machine->variables[variable]);
}

em_status audit_run(struct audit *audit, struct machine *machine) {
    for (em_index i = 0; i < audit->program->variable_count; i++)
        abstract(audit, machine, i);
    em_status status = confirm_state(audit, machine);
    while (status == EM_OK && !machine->ending) {
        machine_step(machine);
        if (machine->assigned != EM_NONE)
            abstract(audit, machine, machine->assigned);
        if (!machine->ending || machine->ending == ENDING_EXIT)
            status = confirm_state(audit, machine);
    }
    return status == EM_OK ? confirm_verdicts(audit, machine) : status;
}
