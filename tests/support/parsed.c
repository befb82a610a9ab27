#include "tests/support/parsed.h"

#include "tests/support/test.h"

static const char *error_of(const struct program *program) {
    return em_context_error(program->context, NULL, NULL, NULL);
}

struct program parsed_open(const char *text, const char *initial) {
    struct program program = {0};
    expect(em_context_create(NULL, NULL, &program.context) == EM_OK &&
               em_context_set(program.context, "initial", initial) == EM_OK &&
               em_source_create(program.context, text, strlen(text), &program.source) == EM_OK &&
               program_read(&program, program.context, program.source),
           "%s, in:\n%.3000s", error_of(&program), text);
    return program;
}

void parsed_close(struct program *program) {
    program_free(program);
    em_source_destroy(program->source);
    em_context_destroy(program->context);
}

em_domain *parsed_domain(const struct program *program, const char *spec) {
    em_domain *domain = program_domain(program, spec);
    expect(domain, "%s: %s", spec, error_of(program));
    return domain;
}

em_analysis *parsed_solve(const struct program *program, const em_domain *domain) {
    em_analysis *analysis = NULL;
    expect(em_solve(program->context, program->graph, domain, &analysis) == EM_OK, "%s",
           error_of(program));
    return analysis;
}

void parsed_start(const struct program *program, struct machine *machine, uint64_t seed) {
    struct run_settings settings = {seed, .most_steps = 150, .most_bits = 500, .out = stdout};
    expect(machine_create(machine, program, settings), "%s", error_of(program));
}

em_index parsed_point(const struct program *program, uint32_t statement) {
    if (statement == program->statements.count)
        return EM_EXIT;
    return (em_index)program_node(program, program->statements.at[statement])->value;
}
