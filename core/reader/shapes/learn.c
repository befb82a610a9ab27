#include "core/reader/shapes/learn.h"

#include <string.h>

enum { NO_TOKEN = SHAPE_TOKENS };

struct learner {
    struct template *template;
    const struct sample *sample;
    const em_index *variables;
    em_graph *graph;
    bool is_used[SHAPE_TOKENS];
};

/* The first token of that kind and value. */
static uint8_t find_token(const struct learner *learner, uint32_t kind, uint32_t value) {
    for (uint8_t i = 0; i < learner->template->tokens; i++)
        if (learner->sample->tokens[i].kind == kind && learner->sample->tokens[i].value == value)
            return i;
    return NO_TOKEN;
}

static uint8_t find_variable(const struct learner *learner, em_index variable) {
    for (uint8_t i = 0; i < learner->template->tokens; i++) {
        struct token token = learner->sample->tokens[i];
        if (token.kind == TOKEN_NAME && learner->variables[token.value] == variable)
            return i;
    }
    return NO_TOKEN;
}

/* `field` lies in the template's code. */
static bool trace_variable(struct learner *learner, const int32_t *field) {
    struct template *template = learner->template;
    if (*field < 0)
        return true;
    uint8_t token = find_variable(learner, *field);
    if (token == NO_TOKEN || template->counts.uses == MOST_USES)
        return false;
    learner->is_used[token] = true;
    ptrdiff_t byte = (const char *)field - (const char *)template->code;
    template->uses[template->counts.uses++] = (struct use){token, (uint8_t)byte};
    return true;
}

static void note_different(struct learner *learner, const struct instruction *instruction) {
    struct template *template = learner->template;
    if (instruction->a < 0 || instruction->b < 0)
        return;
    uint8_t a = find_variable(learner, instruction->a), b = find_variable(learner, instruction->b);
    struct pair pair = {a < b ? a : b, a < b ? b : a};
    uint8_t *count = &template->counts.different;
    if (!*count || memcmp(&template->different[*count - 1], &pair, sizeof pair) != 0)
        template->different[(*count)++] = pair;
}
_Static_assert(MOST_INSTRUCTIONS <= MOST_PAIRS, "an instruction has at most one pair");

/* An operation without a literal stays as it is, and so does the 1 of `x++`. */
static bool trace_literal(struct learner *learner, uint8_t index) {
    struct template *template = learner->template;
    em_graph *graph = learner->graph;
    struct operation operation =
        graph->operations.at[instruction_operation(&template->code[index])];
    int64_t literal = operation.k ? operation.k : operation.c;
    if (!literal || !memchr(&template->shape, TOKEN_NUMBER, template->tokens))
        return true;
    /* A small literal of the same sign would have a shortcut if the operation has just the one. */
    int16_t sign = literal < 0 ? -1 : 1;
    *(operation.k ? &operation.k : &operation.c) = sign;
    const uint32_t *shortcut = graph_shortcut(graph, operation);
    if (!shortcut || template->counts.literals == MOST_LITERALS)
        return false;
    uint8_t token = find_token(learner, TOKEN_NUMBER, (uint32_t)(literal * sign));
    if (token == NO_TOKEN)
        return false;
    learner->is_used[token] = true;
    template->literals[template->counts.literals++] =
        (struct literal){.token = token,
                         .byte = (uint8_t)(index * sizeof *template->code),
                         .sign = sign,
                         .mask = UINT32_MAX,
                         .shortcut = (uint32_t)(shortcut - graph->shortcuts - sign),
                         .flow = instruction_code(instruction_flow(&template->code[index]), 0)};
    return true;
}

static bool trace_code(struct learner *learner) {
    struct template *template = learner->template;
    int edges = 0;
    for (uint8_t i = 0; i < template->counts.instructions; i++) {
        const struct instruction *instruction = &template->code[i];
        if (instruction_flow(instruction) == FLOW_EDGE) {
            edges++;
        } else if (instruction_flow(instruction) != FLOW_STEP ||
                   !trace_variable(learner, &instruction->d)) {
            return false;
        }
        if (!trace_variable(learner, &instruction->a) ||
            !trace_variable(learner, &instruction->b) || !trace_literal(learner, i))
            return false;
        note_different(learner, instruction);
    }
    return edges == (template->rule == RULE_BRANCH);
}

/* A check is traced by its position, which the tokens of a macro share. */
static bool trace_checks(struct learner *learner) {
    struct template *template = learner->template;
    const struct sample *sample = learner->sample;
    for (uint32_t i = 0; i < template->counts.checks; i++) {
        struct check check = learner->graph->checks.at[sample->checks + i];
        struct probe probe = learner->graph->probes.at[sample->probes + i];
        int matches = 0;
        for (uint8_t token = 0; token < template->tokens; token++)
            if (sample->tokens[token].offset == check.position && !matches++)
                template->checks[i] = (struct check_hole){
                    token, (uint8_t)check.kind, (uint8_t)(probe.instruction - sample->instructions),
                    (uint8_t)((uint32_t)probe.check - sample->checks)};
        if (matches != 1)
            return false;
    }
    return true;
}

/* Each name and number must fill a hole, or else be bound to stay equal to one that does. */
static bool account_for_tokens(struct learner *learner) {
    struct template *template = learner->template;
    for (uint8_t i = 0; i < template->tokens; i++) {
        struct token token = learner->sample->tokens[i];
        if ((token.kind != TOKEN_NAME && token.kind != TOKEN_NUMBER) || learner->is_used[i])
            continue;
        uint8_t first = find_token(learner, token.kind, token.value);
        if (first == i || template->counts.same == MOST_PAIRS)
            return false;
        template->same[template->counts.same++] = (struct pair){first, i};
    }
    return true;
}

static bool fits(struct counts own, struct counts set) {
    return own.instructions <= set.instructions && own.uses <= set.uses &&
           own.literals <= set.literals && own.checks <= set.checks &&
           own.different <= set.different && own.same <= set.same;
}

/* Fills the holes up to the large counts by repeating the first of each kind. Where there is no
 * literal, the first instruction has its own operation looked up again. Where there is no pair, the
 * first two tokens stand in: they are seldom equal, and then only cost the slower way. */
static enum fit pad(struct template *template, const em_graph *graph) {
    struct counts own = template->counts, large = large_counts();
    const uint32_t *shortcut =
        graph_shortcut(graph, graph->operations.at[instruction_operation(template->code)]);
    if (fits(own, fixed_counts()))
        return FIT_FIXED;
    if (!fits(own, large) || !own.uses || (!own.literals && !shortcut))
        return FIT_NONE;
    if (!own.literals)
        template->literals[0] =
            (struct literal){.shortcut = (uint32_t)(shortcut - graph->shortcuts),
                             .flow = instruction_code(instruction_flow(template->code), 0)};
    for (size_t i = own.uses; i < large.uses; i++)
        template->uses[i] = template->uses[0];
    for (size_t i = own.literals; i < large.literals; i++)
        template->literals[i] = template->literals[0];
    if (!own.different)
        template->different[0] = (struct pair){0, 1};
    return fits(own, usual_counts(template->rule)) ? FIT_USUAL : FIT_LARGE;
}

bool learn_template(struct template *template, const struct sample *sample,
                    const struct cursor *in) {
    em_graph *graph = in->reading->graph;
    uint32_t tokens = in->passed + in->next - sample->taken;
    uint32_t instructions = graph->code.count - sample->instructions;
    uint32_t checks = graph->checks.count - sample->checks;
    /* The token that the parser stopped at must be part of the shape. */
    if (tokens >= SHAPE_TOKENS || ((const uint8_t *)&template->shape)[tokens] == TOKEN_NOTHING ||
        instructions > MOST_INSTRUCTIONS || checks > MOST_CHECKS ||
        graph->probes.count - sample->probes != checks || graph->block_count != sample->blocks)
        return false;
    template->tokens = (uint8_t)tokens;
    template->counts.instructions = (uint8_t)instructions;
    template->counts.checks = (uint8_t)checks;
    memcpy(template->code, graph->code.at + sample->instructions,
           instructions * sizeof *template->code);
    struct learner learner = {template, sample, in->variables.at, graph, {false}};
    if (!trace_code(&learner) || !trace_checks(&learner) || !account_for_tokens(&learner))
        return false;
    template->fit = (uint8_t)pad(template, graph);
    return true;
}
