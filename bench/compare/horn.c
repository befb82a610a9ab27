/* Each block is a predicate over the variables, which holds of the states that enter it. Each way
 * out of a block is a clause: `if x > 0 then { x := x - 1 }` in block 0, before block 1, gives
 *
 *     block0(t0) ∧ t0 <= 0              → block1(t0)
 *     block0(t0) ∧ t0 > 0 ∧ t1 = t0 - 1 → block1(t1)
 *
 * and the failure of a check implies false. */
#include "bench/compare/horn.h"

#include "bench/harness/process.h"
#include "fixpoint/layout.h"

#include <inttypes.h>
#include <stdlib.h>

/* SMT-LIB's own `div` rounds so that the remainder is never negative. */
static const char PROLOGUE[] =
    "(set-logic HORN)\n"
    "(define-fun quot ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))\n"
    "(define-fun rest ((a Int) (b Int)) Int (ite (>= a 0) (mod a b) (- (mod (- a) b))))\n";

/* A block up to some instruction. */
struct walk {
    const em_graph *graph;
    const struct layout *layout;
    uint32_t *term_of; /* by slot */
    uint32_t terms;
    FILE *premises, *out;
    char *text; /* of the premises */
    size_t size;
};

static struct figure literal(int64_t value) {
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, value < 0 ? "(- %" PRIu64 ")" : "%" PRIu64,
             value < 0 ? -(uint64_t)value : (uint64_t)value);
    return figure;
}

static struct figure term(const struct walk *walk, int32_t slot) {
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "t%u", walk->term_of[slot]);
    return figure;
}

struct sides {
    struct figure x, y;
};

static struct sides sides_of(const struct walk *walk, const struct instruction *instruction,
                             const struct operation *operation) {
    struct figure a = term(walk, instruction->a), k = literal(operation->k);
    switch (operation->form) {
    case FORM_XY:
        return (struct sides){a, term(walk, instruction->b)};
    case FORM_XX:
        return (struct sides){a, a};
    case FORM_XK:
        return (struct sides){a, k};
    case FORM_KX:
        return (struct sides){k, a};
    default:
        return (struct sides){k, literal(operation->c)};
    }
}

static void write_arithmetic(em_operator op, const struct sides *sides, FILE *out) {
    static const char *const NAMES[] = {"", "+", "-", "*", "quot", "rest"};
    if (op == EM_COPY)
        fputs(sides->x.text, out);
    else
        fprintf(out, "(%s %s %s)", NAMES[op], sides->x.text, sides->y.text);
}

static void write_comparison(em_comparison comparison, em_operator op, const struct sides *sides,
                             const struct figure *right, FILE *out) {
    static const char *const NAMES[] = {"", "<", "=", "<=", ">", "distinct", ">="};
    fprintf(out, "(%s ", NAMES[comparison]);
    write_arithmetic(op, sides, out);
    fprintf(out, " %s)", right->text);
}

static void write_condition(const struct walk *walk, const struct instruction *instruction,
                            const struct operation *operation, FILE *out) {
    struct sides sides = sides_of(walk, instruction, operation);
    struct figure right = operation->form == FORM_XY ? sides.y : literal(operation->c);
    if (comparison_is_constant(operation->comparison))
        fputs(operation->comparison == EM_ALWAYS ? "true" : "false", out);
    else
        write_comparison(operation->comparison, operation->op, &sides, &right, out);
}

static void compute(struct walk *walk, const struct instruction *instruction,
                    const struct operation *operation) {
    struct sides sides = sides_of(walk, instruction, operation);
    FILE *out = walk->premises;
    uint32_t result = walk->term_of[instruction->d] = walk->terms++;
    if (operation->op == EM_ANY)
        return;
    if (operation->op == EM_RANGE) {
        fprintf(out, " (<= %s t%u) (<= t%u %s)", sides.x.text, result, result, sides.y.text);
        return;
    }
    if (operator_divides(operation->op))
        fprintf(out, " (distinct %s 0)", sides.y.text);
    fprintf(out, " (= t%u ", result);
    if (operation->op == EM_TRUTH) {
        fputs("(ite ", out);
        write_comparison(operation->comparison, EM_COPY, &sides, &sides.y, out);
        fputs(" 1 0)", out);
    } else {
        write_arithmetic(operation->op, &sides, out);
    }
    fputc(')', out);
}

static void write_state(const struct walk *walk, uint32_t block, FILE *out) {
    uint32_t variables = walk->layout->variables;
    fprintf(out, variables ? "(block%u" : "block%u", block);
    for (uint32_t variable = 0; variable < variables; variable++)
        fprintf(out, " t%u", walk->term_of[variable]);
    fputs(variables ? ")" : "", out);
}

/* Leaves the conjunction of the premises open. A quantifier needs a name, so there is a spare one.
 */
static void open_clause(struct walk *walk) {
    fputs("(assert (forall (", walk->out);
    for (uint32_t i = 0; i < walk->terms || !i; i++)
        fprintf(walk->out, "(t%u Int)", i);
    if (fflush(walk->premises) != 0)
        stop("out of memory");
    fprintf(walk->out, ") (=> (and true%.*s ", (int)walk->size, walk->text);
}

static void conclude_state(struct walk *walk, uint32_t block) {
    fputs(") ", walk->out);
    write_state(walk, block, walk->out);
    fputs(")))\n", walk->out);
}

static void follow(struct walk *walk, const struct instruction *instruction) {
    const struct operation *operation =
        &walk->graph->operations.at[instruction_operation(instruction)];
    if (instruction_has_target(instruction)) {
        open_clause(walk);
        if (instruction_flow(instruction) == FLOW_EDGE)
            write_condition(walk, instruction, operation, walk->out);
        conclude_state(walk, (uint32_t)instruction->d);
    } else if (operation->effect == EFFECT_COMPUTE) {
        compute(walk, instruction, operation);
    } else if (operation->effect == EFFECT_FILTER) {
        fputc(' ', walk->premises);
        write_condition(walk, instruction, operation, walk->premises);
    } else if (operation->effect == EFFECT_TEST) {
        open_clause(walk);
        fputs("(not ", walk->out);
        write_condition(walk, instruction, operation, walk->out);
        fputs(")) false)))\n", walk->out);
    }
}

static void start_walk(struct walk *walk) {
    rewind(walk->premises);
    for (walk->terms = 0; walk->terms < walk->layout->variables; walk->terms++)
        walk->term_of[walk->terms] = walk->terms;
}

static void write_block(struct walk *walk, uint32_t block) {
    start_walk(walk);
    fputc(' ', walk->premises);
    write_state(walk, block, walk->premises);
    const struct instruction *instruction = &walk->layout->code[walk->layout->blocks[block].first];
    for (; instruction_flow(instruction) != FLOW_STOP; instruction++) {
        follow(walk, instruction);
        if (instruction_flow(instruction) == FLOW_JUMP)
            break;
    }
}

static void write_clauses(struct walk *walk) {
    const struct layout *layout = walk->layout;
    for (uint32_t block = 0; block < layout->block_count; block++) {
        fprintf(walk->out, "(declare-fun block%u (", block);
        for (uint32_t variable = 0; variable < layout->variables; variable++)
            fputs(variable ? " Int" : "Int", walk->out);
        fputs(") Bool)\n", walk->out);
    }
    start_walk(walk);
    open_clause(walk);
    conclude_state(walk, 0);
    for (uint32_t block = 0; block < layout->block_count; block++)
        write_block(walk, block);
}

void horn_write(const em_graph *graph, FILE *out) {
    struct layout layout;
    if (!layout_make(graph->context, graph, &layout))
        stop("out of memory");
    uint32_t *terms = zeroed_or_stop(layout.scratch_slots + layout.variables, sizeof *terms);
    struct walk walk = {graph, &layout, terms + layout.scratch_slots, .out = out};
    walk.premises = open_memstream(&walk.text, &walk.size);
    if (!walk.premises)
        stop("out of memory");
    fputs(PROLOGUE, out);
    write_clauses(&walk);
    fputs("(check-sat)\n", out);
    close_or_stop(walk.premises, "the clauses");
    free(walk.text);
    free(terms);
    layout_free(graph->context, &layout);
}
