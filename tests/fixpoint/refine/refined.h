/* A text that has been solved in `sign`, and refined. */
#ifndef TESTS_FIXPOINT_REFINE_REFINED_H
#define TESTS_FIXPOINT_REFINE_REFINED_H

#include "tests/support/parsed.h"
#include "tests/support/test.h"

struct refined {
    struct program program;
    em_domain *domain;
    em_analysis *analysis;
    int32_t checks;
};

static inline struct refined refine_text(const char *text, const char *initial, const char *bits) {
    struct refined refined = {.program = parsed_open(text, initial)};
    struct program *program = &refined.program;
    if (bits) {
        program_free(program);
        expect(em_context_set(program->context, "bits", bits) == EM_OK &&
                   program_read(program, program->context, program->source),
               "not for %s bits:\n%s", bits, text);
    }
    refined.domain = parsed_domain(program, "sign");
    refined.analysis = parsed_solve(program, refined.domain);
    refined.checks = em_graph_count(program->graph, EM_CHECKS);
    expect(em_refine(refined.analysis) == EM_OK, "em_refine failed on:\n%s", text);
    return refined;
}

static inline void refined_close(struct refined *refined) {
    em_analysis_destroy(refined->analysis);
    em_domain_destroy(refined->domain);
    parsed_close(&refined->program);
}

static inline bool has_failed(const struct machine *machine, em_index check) {
    int32_t kind;
    uint32_t position;
    em_graph_check_info(machine->program->graph, check, &kind, &position);
    return machine->ending == (kind == EM_ASSERT ? ENDING_ASSERT : ENDING_ZERO_DIVISOR) &&
           machine->position == position;
}

#endif
