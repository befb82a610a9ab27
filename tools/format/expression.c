#include "tools/format/expression.h"

#include "core/operation.h"

#include <inttypes.h>

enum level {
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_COMPARE,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_PREFIX,
    LEVEL_ATOM
};

static int arity_of(enum syntax_kind kind) {
    static const uint8_t ARITIES[SYNTAX_STATEMENT] = {
        [SYNTAX_NEGATE] = 1,  [SYNTAX_NOT] = 1, [SYNTAX_VALUE] = 1, [SYNTAX_ARITHMETIC] = 2,
        [SYNTAX_COMPARE] = 2, [SYNTAX_AND] = 2, [SYNTAX_OR] = 2};
    return ARITIES[kind];
}

static bool is_range(const struct syntax_node *node) {
    return node->kind == SYNTAX_ARITHMETIC && node->value == EM_RANGE;
}

static enum level level_of(const struct syntax_node *node) {
    switch (node->kind) {
    case SYNTAX_OR:
        return LEVEL_OR;
    case SYNTAX_AND:
        return LEVEL_AND;
    case SYNTAX_COMPARE:
        return LEVEL_COMPARE;
    case SYNTAX_ARITHMETIC:
        return is_range(node)                                   ? LEVEL_ATOM
               : node->value == EM_ADD || node->value == EM_SUB ? LEVEL_SUM
                                                                : LEVEL_PRODUCT;
    case SYNTAX_NEGATE:
    case SYNTAX_NOT:
        return LEVEL_PREFIX;
    default:
        return node->kind == SYNTAX_NUMBER && node->value < 0 ? LEVEL_PREFIX : LEVEL_ATOM;
    }
}

/* The loosest operand that needs no parentheses. Operators group to the left, and two minus signs
 * must not touch, since `--` is a token. */
static enum level least_level(const struct syntax_node *node, int operand) {
    if (is_range(node))
        return LEVEL_OR;
    return node->kind == SYNTAX_NEGATE || node->kind == SYNTAX_VALUE ? LEVEL_ATOM
                                                                     : level_of(node) + operand;
}

static uint32_t operand_of(const struct expression_writer *writer, uint32_t at, int operand) {
    enum syntax_kind kind = program_node(writer->program, at)->kind;
    if (operand == arity_of(kind) - 1)
        return at - 1;
    bool has_marker = kind == SYNTAX_AND || kind == SYNTAX_OR;
    return writer->firsts[at - 1] - 1 - has_marker;
}

bool expression_writer_create(struct expression_writer *writer, const struct program *program,
                              FILE *out) {
    *writer = (struct expression_writer){.program = program, .out = out};
    if (!ALLOCATE(program->context, writer->firsts, program->syntax.nodes.count))
        return false;
    uint32_t longest = 0;
    for (uint32_t at = 0; at < program->syntax.nodes.count; at++) {
        enum syntax_kind kind = program_node(program, at)->kind;
        bool has_operands = is_expression(kind) && arity_of(kind);
        writer->firsts[at] = has_operands ? writer->firsts[operand_of(writer, at, 0)] : at;
        longest = at - writer->firsts[at] > longest ? at - writer->firsts[at] : longest;
    }
    return ALLOCATE(program->context, writer->open, (size_t)longest + 1);
}

void expression_writer_free(struct expression_writer *writer) {
    RELEASE(writer->program->context, writer->firsts);
    RELEASE(writer->program->context, writer->open);
}

/* What comes before a node's first operand, which for a leaf is all of it. */
static void write_start(const struct expression_writer *writer, const struct syntax_node *node) {
    if (node->kind == SYNTAX_NUMBER)
        fprintf(writer->out, "%" PRId64, node->value);
    else if (node->kind == SYNTAX_VARIABLE)
        fputs(em_graph_variable_name(writer->program->graph, (em_index)node->value), writer->out);
    else if (node->kind == SYNTAX_TRUTH)
        fputs(node->value ? "true" : "false", writer->out);
    else if (node->kind == SYNTAX_RAND || is_range(node))
        fputs(is_range(node) ? "rand(" : "rand", writer->out);
    else if (node->kind == SYNTAX_NOT || node->kind == SYNTAX_NEGATE)
        fputc(node->kind == SYNTAX_NOT ? '!' : '-', writer->out);
}

static void write_middle(const struct expression_writer *writer, const struct syntax_node *node) {
    const char *symbol = node->kind == SYNTAX_AND       ? "&&"
                         : node->kind == SYNTAX_OR      ? "||"
                         : node->kind == SYNTAX_COMPARE ? comparison_symbol(node->value)
                                                        : operator_symbol(node->value);
    if (is_range(node))
        fputs(", ", writer->out);
    else
        fprintf(writer->out, " %s ", symbol);
}

static struct open_expression begin(const struct expression_writer *writer, uint32_t at,
                                    enum level least) {
    const struct syntax_node *node = program_node(writer->program, at);
    struct open_expression expression = {.node = at, .is_enclosed = level_of(node) < least};
    if (expression.is_enclosed)
        fputc('(', writer->out);
    write_start(writer, node);
    return expression;
}

void expression_write(const struct expression_writer *writer, uint32_t root) {
    writer->open[0] = begin(writer, root, LEVEL_OR);
    for (uint32_t count = 1; count;) {
        struct open_expression *last = &writer->open[count - 1];
        const struct syntax_node *node = program_node(writer->program, last->node);
        int operand = last->operands_done++;
        if (operand == arity_of(node->kind)) {
            fwrite("))", 1, is_range(node) + last->is_enclosed, writer->out);
            count--;
            continue;
        }
        if (operand)
            write_middle(writer, node);
        writer->open[count++] =
            begin(writer, operand_of(writer, last->node, operand), least_level(node, operand));
    }
}
