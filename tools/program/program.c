#include "tools/program/program.h"

#include "core/operation.h"

#include <string.h>

enum { NOT_YET = INT32_MAX };

/* A node that waits for its partner. */
struct opener {
    uint32_t node, statement;
    uint32_t outer_loop;
};

struct linker {
    struct program *program;
    ARRAY(struct opener) open;
    uint32_t *labels; /* the node of each */
    uint32_t loop;    /* the innermost open WHILE */
};

static bool open_node(struct linker *linker, uint32_t node) {
    struct opener opener = {node, linker->program->statements.count - 1, linker->loop};
    if (program_node(linker->program, node)->kind == SYNTAX_WHILE)
        linker->loop = node;
    return PUSH(linker->program->context, linker->open, opener);
}

static void close_node(struct linker *linker, uint32_t node) {
    struct program *program = linker->program;
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the reader closes only what it opened */
    struct opener opener = linker->open.at[--linker->open.count];
    program->partners[opener.node] = node;
    if (program_node(program, opener.node)->kind == SYNTAX_WHILE)
        program->arrivals[node] = opener.statement;
    linker->loop = opener.outer_loop;
}

static bool link_node(struct linker *linker, uint32_t node) {
    struct program *program = linker->program;
    program->arrivals[node] = NOT_YET;
    switch (program_node(program, node)->kind) {
    case SYNTAX_STATEMENT:
        program->arrivals[node] = program->statements.count;
        return PUSH(program->context, program->statements, node);
    case SYNTAX_LABEL:
        program->arrivals[node] = program->statements.count - 1;
        linker->labels[program_node(program, node)->value] = node;
        return true;
    case SYNTAX_BREAK:
    case SYNTAX_CONTINUE:
        program->partners[node] = linker->loop;
        return true;
    case SYNTAX_ELSE:
        close_node(linker, node);
        return open_node(linker, node);
    case SYNTAX_AND_THEN:
    case SYNTAX_OR_ELSE:
    case SYNTAX_IF:
    case SYNTAX_WHILE:
        return open_node(linker, node);
    case SYNTAX_AND:
    case SYNTAX_OR:
    case SYNTAX_END:
        close_node(linker, node);
        return true;
    default:
        return true;
    }
}

/* What depends on later nodes. */
static void link_backward(const struct linker *linker) {
    struct program *program = linker->program;
    program->arrivals[program->syntax.nodes.count] = program->statements.count;
    for (uint32_t at = program->syntax.nodes.count; at--;) {
        const struct syntax_node *node = program_node(program, at);
        if (node->kind == SYNTAX_GOTO)
            program->partners[at] = linker->labels[node->value];
        else if (node->kind == SYNTAX_ELSE)
            program->arrivals[at] = program->arrivals[program->partners[at]];
        else if (node->kind == SYNTAX_END && program->arrivals[at] == NOT_YET)
            program->arrivals[at] = program->arrivals[at + 1];
    }
}

static bool link_nodes(struct program *program) {
    em_context *context = program->context;
    uint32_t count = program->syntax.nodes.count;
    struct linker linker = {.program = program};
    bool is_fine = ALLOCATE(context, program->partners, count) &&
                   ALLOCATE(context, program->arrivals, (size_t)count + 1) &&
                   ALLOCATE(context, linker.labels, program->syntax.labels.count);
    for (uint32_t node = 0; is_fine && node < count; node++)
        is_fine = link_node(&linker, node);
    if (is_fine)
        link_backward(&linker);
    RELEASE(context, linker.open.at);
    RELEASE(context, linker.labels);
    return is_fine;
}

static uint32_t measure_depth(const struct program *program) {
    static const int8_t GROWTH[SYNTAX_STATEMENT] = {
        [SYNTAX_NUMBER] = 1,      [SYNTAX_VARIABLE] = 1, [SYNTAX_RAND] = 1, [SYNTAX_TRUTH] = 1,
        [SYNTAX_ARITHMETIC] = -1, [SYNTAX_COMPARE] = -1, [SYNTAX_AND] = -1, [SYNTAX_OR] = -1};
    uint32_t most = 0;
    for (uint32_t node = 0, depth = 0; node < program->syntax.nodes.count; node++) {
        enum syntax_kind kind = program_node(program, node)->kind;
        depth = is_expression(kind) ? depth + GROWTH[kind] : 0;
        most = depth > most ? depth : most;
    }
    return most;
}

bool program_read(struct program *program, em_context *context, em_source *source) {
    *program = (struct program){.context = context, .source = source};
    if (syntax_read(context, source, &program->graph, &program->syntax) != EM_OK) {
        *program = (struct program){.context = context};
        return false;
    }
    program->variable_count = em_graph_count(program->graph, EM_VARIABLES);
    program->depth = measure_depth(program);
    return link_nodes(program);
}

void program_free(struct program *program) {
    RELEASE(program->context, program->statements.at);
    RELEASE(program->context, program->partners);
    RELEASE(program->context, program->arrivals);
    syntax_free(program->context, &program->syntax);
    em_graph_destroy(program->graph);
}

bool program_is_division_check(const struct program *program, uint32_t node) {
    const struct syntax_node *at = program_node(program, node);
    return at->kind == SYNTAX_ARITHMETIC && operator_divides((em_operator)at->value) &&
           (at[-1].kind != SYNTAX_NUMBER || at[-1].value == 0);
}

uint32_t program_next(const struct program *program, uint32_t node, bool holds) {
    const uint32_t *partners = program->partners;
    switch (program_node(program, node)->kind) {
    case SYNTAX_IF:
    case SYNTAX_WHILE:
        return program->arrivals[(holds ? node : partners[node]) + 1];
    case SYNTAX_BREAK:
        return program->arrivals[partners[partners[node]] + 1];
    case SYNTAX_CONTINUE:
        return program->arrivals[partners[partners[node]]];
    case SYNTAX_GOTO:
        return program->arrivals[partners[node]];
    case SYNTAX_HALT:
        return program->statements.count;
    default:
        return program->arrivals[node + 1];
    }
}

em_domain *program_domain(const struct program *program, const char *spec) {
    em_domain *domain = NULL;
    em_status status = strcmp(spec, "auto") == 0
                           ? em_domain_choose(program->context, program->graph, &domain)
                           : em_domain_create(program->context, spec, &domain);
    return status == EM_OK ? domain : NULL;
}
