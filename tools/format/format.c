#include "tools/format/format.h"

#include "tools/format/expression.h"

/* Indentation stops growing, so that the output is linear in the input at any depth. */
enum { INDENT = 4, DEEPEST_INDENT = 20 };

struct formatter {
    const struct program *program;
    FILE *out;
    struct expression_writer expressions;
    bool *is_mentioned; /* for each variable: whether the output is sure to name it */
    bool *chains;       /* for each END: whether its `else` holds just an `if` */
    uint32_t depth;
};

static enum syntax_kind kind_at(const struct formatter *formatter, uint32_t at) {
    const struct program *program = formatter->program;
    return at < program->syntax.nodes.count ? program_node(program, at)->kind : SYNTAX_STATEMENT;
}

static uint32_t past_expression(const struct formatter *formatter, uint32_t at) {
    while (is_expression(kind_at(formatter, at)))
        at++;
    return at;
}

static void indent(const struct formatter *formatter) {
    int levels = formatter->depth < DEEPEST_INDENT ? (int)formatter->depth : DEEPEST_INDENT;
    fprintf(formatter->out, "%*s", levels * INDENT, "");
}

static const char *label_name(const struct formatter *formatter, uint32_t at) {
    const struct syntax *syntax = &formatter->program->syntax;
    return syntax->names.at + syntax->labels.at[syntax->nodes.at[at].value];
}

/* Notes the variables among some nodes, and returns whether any of them is new. */
static bool mention(struct formatter *formatter, uint32_t first, uint32_t last) {
    bool has_new = false;
    for (uint32_t at = first; at <= last; at++) {
        const struct syntax_node *node = program_node(formatter->program, at);
        if (node->kind == SYNTAX_VARIABLE || node->kind == SYNTAX_ASSIGN) {
            has_new |= !formatter->is_mentioned[node->value];
            formatter->is_mentioned[node->value] = true;
        }
    }
    return has_new;
}

static void mention_all_but_printed(struct formatter *formatter) {
    for (uint32_t first = 0, last; first < formatter->program->syntax.nodes.count;
         first = last + 1) {
        last = past_expression(formatter, first);
        if (kind_at(formatter, last) != SYNTAX_PRINT)
            mention(formatter, first, last);
    }
}

static bool can_end_the_run(const struct formatter *formatter, uint32_t first, uint32_t last) {
    for (uint32_t at = first; at <= last; at++) {
        const struct syntax_node *node = program_node(formatter->program, at);
        if (program_is_division_check(formatter->program, at) ||
            (node->kind == SYNTAX_ARITHMETIC && node->value == EM_RANGE))
            return true;
    }
    return false;
}

/* The core has no output. An operand that the analysis would miss goes into a condition that tells
 * it nothing else. Returns the PRINT_LINE. */
static uint32_t write_print(struct formatter *formatter, uint32_t first) {
    bool has_operand = false;
    for (uint32_t last; kind_at(formatter, first) != SYNTAX_PRINT_LINE; first = last + 1) {
        last = past_expression(formatter, first);
        if (!mention(formatter, first, last) && !can_end_the_run(formatter, first, last))
            continue;
        fputs(has_operand ? " && " : "assume ", formatter->out);
        expression_write(&formatter->expressions, last - 1);
        fputs(" != rand", formatter->out);
        has_operand = true;
    }
    fputs(has_operand ? ";\n" : "skip;\n", formatter->out);
    return first;
}

/* Returns the last GOTO. */
static uint32_t write_goto(const struct formatter *formatter, uint32_t at) {
    fprintf(formatter->out, "goto %s", label_name(formatter, at));
    while (kind_at(formatter, at + 1) == SYNTAX_GOTO)
        fprintf(formatter->out, ", %s", label_name(formatter, ++at));
    fputs(";\n", formatter->out);
    return at;
}

/* `x := b`, given its ASSIGN. */
static uint32_t write_truth(const struct formatter *formatter, uint32_t at) {
    const struct program *program = formatter->program;
    const char *name = em_graph_variable_name(program->graph, program_node(program, at)->value);
    fputs("if ", formatter->out);
    expression_write(&formatter->expressions, at - 2);
    fprintf(formatter->out, " then { %s := 1; } else { %s := 0; }\n", name, name);
    return at;
}

/* Writes a statement up to the end of its first line, and returns the last node that it used. */
static uint32_t write_statement(struct formatter *formatter, uint32_t statement) {
    static const struct {
        const char *before, *after;
    } WORDS[] = {[SYNTAX_SKIP] = {"skip", ";\n"},
                 [SYNTAX_BREAK] = {"break", ";\n"},
                 [SYNTAX_CONTINUE] = {"continue", ";\n"},
                 [SYNTAX_HALT] = {"halt", ";\n"},
                 [SYNTAX_LABEL] = {"", ":\n"},
                 [SYNTAX_ASSIGN] = {" := ", ";\n"},
                 [SYNTAX_ASSUME] = {"assume ", ";\n"},
                 [SYNTAX_ASSERT] = {"assert ", ";\n"},
                 [SYNTAX_PRINT_STATE] = {"skip", ";\n"},
                 [SYNTAX_IF] = {"if ", " then {\n"},
                 [SYNTAX_WHILE] = {"while ", " do {\n"}};
    uint32_t at = past_expression(formatter, statement + 1);
    const struct syntax_node *node = program_node(formatter->program, at);
    if (node->kind == SYNTAX_GOTO)
        return write_goto(formatter, at);
    if (node->kind == SYNTAX_ASSIGN && node[-1].kind == SYNTAX_VALUE)
        return write_truth(formatter, at);
    if (!WORDS[node->kind].before)
        return write_print(formatter, statement + 1);
    if (node->kind == SYNTAX_LABEL)
        fputs(label_name(formatter, at), formatter->out);
    if (node->kind == SYNTAX_ASSIGN)
        fputs(em_graph_variable_name(formatter->program->graph, node->value), formatter->out);
    fputs(WORDS[node->kind].before, formatter->out);
    if (at > statement + 1)
        expression_write(&formatter->expressions, at - 1);
    fputs(WORDS[node->kind].after, formatter->out);
    formatter->depth += node->kind == SYNTAX_IF || node->kind == SYNTAX_WHILE;
    return at;
}

static bool holds_just_an_if(const struct formatter *formatter, uint32_t else_node) {
    const uint32_t *partners = formatter->program->partners;
    if (kind_at(formatter, else_node + 1) != SYNTAX_STATEMENT)
        return false;
    uint32_t at = past_expression(formatter, else_node + 2);
    if (kind_at(formatter, at) != SYNTAX_IF)
        return false;
    while (kind_at(formatter, at) != SYNTAX_END)
        at = partners[at];
    return at + 1 == partners[else_node];
}

/* A chain of `else { if` stays at one depth, and its closing braces share a line. */
static uint32_t write_else(struct formatter *formatter, uint32_t at) {
    formatter->depth--;
    indent(formatter);
    if (holds_just_an_if(formatter, at)) {
        formatter->chains[formatter->program->partners[at]] = true;
        fputs("} else { ", formatter->out);
        return write_statement(formatter, at + 1);
    }
    fputs("} else {\n", formatter->out);
    formatter->depth++;
    return at;
}

static uint32_t write_end(struct formatter *formatter, uint32_t at) {
    formatter->depth--;
    indent(formatter);
    for (; formatter->chains[at + 1]; at++)
        fputs("} ", formatter->out);
    fputs("}\n", formatter->out);
    return at;
}

static void write_nodes(struct formatter *formatter) {
    mention_all_but_printed(formatter);
    for (uint32_t at = 0; at < formatter->program->syntax.nodes.count; at++)
        if (kind_at(formatter, at) == SYNTAX_ELSE) {
            at = write_else(formatter, at);
        } else if (kind_at(formatter, at) == SYNTAX_END) {
            at = write_end(formatter, at);
        } else {
            indent(formatter);
            at = write_statement(formatter, at);
        }
}

bool format_program(const struct program *program, FILE *out) {
    em_context *context = program->context;
    struct formatter formatter = {.program = program, .out = out};
    bool has_room = expression_writer_create(&formatter.expressions, program, out) &&
                    ALLOCATE_ZEROED(context, formatter.is_mentioned, program->variable_count) &&
                    ALLOCATE_ZEROED(context, formatter.chains, program->syntax.nodes.count + 1);
    if (has_room)
        write_nodes(&formatter);
    expression_writer_free(&formatter.expressions);
    RELEASE(context, formatter.is_mentioned);
    RELEASE(context, formatter.chains);
    return has_room;
}
