#include "tools/step/stepper.h"

#include "domains/tables.h"

#include <string.h>

bool stepper_create(struct stepper *stepper, const struct program *program,
                    const em_domain *domain) {
    *stepper = (struct stepper){.program = program,
                                .domain = domain,
                                .words = (size_t)program->variable_count +
                                         program->statements.count / 64 + 1,
                                .any = UINT64_MAX >> (64 - em_domain_atom_count(domain))};
    struct operation negation = {.effect = EFFECT_COMPUTE, .form = FORM_KX, .op = EM_SUB};
    domain_derive(domain, &negation, NULL, stepper->negations);
    return ALLOCATE(program->context, stepper->operands, program->depth);
}

void stepper_free(struct stepper *stepper) {
    RELEASE(stepper->program->context, stepper->operands);
}

static void add_command(const struct stepper *stepper, uint64_t *configuration,
                        uint32_t statement) {
    configuration[stepper->program->variable_count + statement / 64] |= 1ULL << statement % 64;
}

em_index stepper_next_command(const struct stepper *stepper, const uint64_t *configuration,
                              uint32_t statement) {
    const uint64_t *commands = configuration + stepper->program->variable_count;
    for (; statement <= stepper->program->statements.count; statement = (statement | 63) + 1) {
        uint64_t rest = commands[statement / 64] >> statement % 64;
        if (rest)
            return (em_index)statement + __builtin_ctzll(rest);
    }
    return EM_NONE;
}

void stepper_start(const struct stepper *stepper, uint64_t *configuration) {
    const struct program *program = stepper->program;
    bool is_zero = program->context->settings[OPTION_INITIAL] == INITIAL_ZERO;
    memset(configuration, 0, stepper->words * sizeof *configuration);
    for (em_index i = 0; i < program->variable_count; i++)
        configuration[i] = is_zero ? em_domain_eta(stepper->domain, 0) : stepper->any;
    add_command(stepper, configuration, 0);
}

static em_value lift(const em_value *rows, em_value value) {
    em_value result = 0;
    for (; value; value &= value - 1)
        result |= rows[__builtin_ctzll(value)];
    return result;
}

/* An ARITHMETIC or a COMPARE. */
static em_value apply(const struct stepper *stepper, const struct syntax_node *node, em_value a,
                      em_value b) {
    em_table table = (em_table)node->value + (node->kind == SYNTAX_COMPARE ? EM_TEST : 0);
    em_value result = 0;
    em_domain_apply(stepper->domain, table, a, b, &result);
    return result;
}

/* The second operand counts only if the first can be other than `decisive`. */
static em_value connect(em_value a, em_value b, em_value decisive) {
    return (a & decisive) | (a & ~decisive ? b : 0);
}

/* Applies a node to the operands that end before `top`, and returns their new end. */
static em_value *evaluate_node(const struct stepper *stepper, const em_value *environment,
                               const struct syntax_node *node, em_value *top) {
    static const em_value OPPOSITES[] = {EM_FALSE, EM_TRUE};
    switch (node->kind) {
    case SYNTAX_NUMBER:
        *top = em_domain_eta(stepper->domain, node->value);
        return top + 1;
    case SYNTAX_VARIABLE:
        *top = environment[node->value];
        return top + 1;
    case SYNTAX_RAND:
        *top = stepper->any;
        return top + 1;
    case SYNTAX_TRUTH:
        *top = node->value ? EM_TRUE : EM_FALSE;
        return top + 1;
    case SYNTAX_NEGATE:
    case SYNTAX_NOT:
        top[-1] = lift(node->kind == SYNTAX_NOT ? OPPOSITES : stepper->negations, top[-1]);
        return top;
    case SYNTAX_VALUE:
        top[-1] = (top[-1] & EM_TRUE ? em_domain_eta(stepper->domain, 1) : 0) |
                  (top[-1] & EM_FALSE ? em_domain_eta(stepper->domain, 0) : 0);
        return top;
    case SYNTAX_ARITHMETIC:
    case SYNTAX_COMPARE:
        top[-2] = apply(stepper, node, top[-2], top[-1]);
        return top - 1;
    case SYNTAX_AND:
    case SYNTAX_OR:
        top[-2] = connect(top[-2], top[-1], node->kind == SYNTAX_AND ? EM_FALSE : EM_TRUE);
        return top - 1;
    default:
        return top;
    }
}

/* A♯ or B♯ of the expression that starts at `at`, which moves past it. */
static em_value evaluate(const struct stepper *stepper, const em_value *environment, uint32_t *at) {
    em_value *top = stepper->operands;
    for (; is_expression(program_node(stepper->program, *at)->kind); ++*at)
        top = evaluate_node(stepper, environment, program_node(stepper->program, *at), top);
    return top == stepper->operands ? 0 : top[-1];
}

static void add_successors(const struct stepper *stepper, uint64_t *to, uint32_t at,
                           em_value value) {
    const struct program *program = stepper->program;
    enum syntax_kind kind = program_node(program, at)->kind;
    bool branches = kind == SYNTAX_IF || kind == SYNTAX_WHILE;
    bool has_condition = branches || kind == SYNTAX_ASSUME || kind == SYNTAX_ASSERT;
    if (!has_condition || value & EM_TRUE)
        add_command(stepper, to, program_next(program, at, true));
    if (branches && value & EM_FALSE)
        add_command(stepper, to, program_next(program, at, false));
    while (++at < program->syntax.nodes.count && program_node(program, at)->kind == SYNTAX_GOTO)
        add_command(stepper, to, program_next(program, at, true));
}

/* Adds a command's successors and the value that it assigns, and returns the variable or
 * EM_NONE. */
static em_index step_command(const struct stepper *stepper, const uint64_t *from, uint64_t *to,
                             uint32_t statement) {
    const struct program *program = stepper->program;
    uint32_t at = program->statements.at[statement] + 1;
    em_value value = evaluate(stepper, from, &at);
    const struct syntax_node *node = program_node(program, at);
    if (node->kind == SYNTAX_PRINT || node->kind == SYNTAX_PRINT_TEXT)
        while (program_node(program, at)->kind != SYNTAX_PRINT_LINE)
            at++;
    add_successors(stepper, to, at, value);
    if (node->kind != SYNTAX_ASSIGN)
        return EM_NONE;
    to[node->value] |= value;
    return (em_index)node->value;
}

void stepper_step(const struct stepper *stepper, const uint64_t *from, uint64_t *to) {
    const struct program *program = stepper->program;
    memset(to, 0, stepper->words * sizeof *to);
    /* Each command keeps all values but the one that it assigns. So in the join, an old value is
     * lost only if every command assigns that same variable. */
    bool has_stepped = false;
    em_index lost = EM_NONE;
    for (em_index command = stepper_next_command(stepper, from, 0);
         command != EM_NONE && (uint32_t)command < program->statements.count;
         command = stepper_next_command(stepper, from, command + 1)) {
        em_index assigned = step_command(stepper, from, to, command);
        lost = !has_stepped || assigned == lost ? assigned : EM_NONE;
        has_stepped = true;
    }
    for (em_index i = 0; has_stepped && i < program->variable_count; i++)
        to[i] |= i == lost ? 0 : from[i];
}
