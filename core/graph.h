/* The flat program.
 *
 * All code is one array of 16-byte instructions:
 *
 *   flow        operation    d           a, b      meaning
 *   FLOW_STEP   any          a slot      slots     env[d] = table[env[a], env[b]]; ⊥ ends the path
 *   FLOW_EDGE   a filter     a block     slots     if it can hold, go to d with a and b narrowed;
 *                                                  either way, also go on with the next instruction
 *   FLOW_JUMP                a block               go to d
 *   FLOW_STOP                                      the path ends
 *
 * A block is entered only at its top, but edges can leave it midway. So `if c then {A} else {B}` is
 * an edge to B under !c, then steps that narrow by c, then A, all in one block. */
#ifndef CORE_GRAPH_H
#define CORE_GRAPH_H

#include "core/memory.h"
#include "core/operation.h"

/* A slot is a variable if it is not negative. The others are not part of a state: no value in them
 * is used outside the block that computed it. */
enum {
    SLOT_UNUSED = -1,   /* always holds 0, so that it adds nothing to a table's index */
    SLOT_SINK = -2,     /* takes results that nothing reads */
    SLOT_PREIMAGE = -3, /* between two steps of core/narrow.h */
    SLOT_FIRST_TEMPORARY = -4,
};

enum { MOST_VARIABLES = 1 << 26, MOST_OPERATIONS = 1 << 30 };

enum flow { FLOW_STEP, FLOW_EDGE, FLOW_JUMP, FLOW_STOP };

struct instruction {
    uint32_t code; /* flow << 30 | operation */
    int32_t d, a, b;
};
_Static_assert(sizeof(struct instruction) == 16, "four to a cache line");

/* How far ahead a pass over all the code asks for it. */
enum { PREFETCH_INSTRUCTIONS = 128 };

/* The index, or 0, with no branch to miss: -true is 1111, and -false is 0000. */
INLINE uint32_t index_if(bool condition, uint32_t index) {
    return index & -(uint32_t)condition;
}

static inline uint32_t instruction_code(enum flow flow, uint32_t operation) {
    return (uint32_t)flow << 30 | operation;
}

static inline enum flow instruction_flow(const struct instruction *instruction) {
    return instruction->code >> 30;
}

static inline uint32_t instruction_operation(const struct instruction *instruction) {
    return instruction->code & (MOST_OPERATIONS - 1);
}

static inline bool instruction_has_target(const struct instruction *instruction) {
    return instruction_flow(instruction) == FLOW_EDGE || instruction_flow(instruction) == FLOW_JUMP;
}

/* Instructions that were appended to one block in a row. It ends where the next fragment starts. */
struct fragment {
    uint32_t first;
    em_index block;
    uint32_t latch; /* once laid out, a block is one fragment: a loop's head has its last block
                       here, others 0 */
};

struct point {
    uint32_t instruction; /* the one that it stands before */
    uint32_t position;
};

struct check {
    uint32_t position;
    int32_t kind;
};

/* A step with EFFECT_TEST whose result counts toward a check's verdict. */
struct probe {
    uint32_t instruction;
    em_index check;
};

struct entry_value {
    em_index variable;
    uint32_t operation; /* of no operands */
};

/* From em_graph_table or em_graph_predicate. */
struct user_table {
    uint32_t first_row; /* in `table_rows` */
    uint8_t operands, atoms;
    bool is_predicate;
};

struct warning {
    uint32_t position;
    const char *message; /* static, or in the graph's `names` */
};

/* A row of shortcuts has the operations that hold one literal, each as its index plus 1, or 0 until
 * it is met. The table is stored by columns, as a program uses few of them with many literals. */
enum { COMPUTE_COLUMNS = (5 + 3) * 8, SHORTCUT_COLUMNS = COMPUTE_COLUMNS + 2 * 2 * 8 };

/* The three effects that only narrow have columns for FORM_XY alone. */
INLINE size_t compute_column(size_t effect, size_t form, size_t op) {
    return (effect == EFFECT_COMPUTE ? form : FORM_KC + 1 + effect - EFFECT_FIRST_OPERAND) * 8 + op;
}

INLINE size_t condition_column(size_t effect, size_t form, size_t comparison) {
    return COMPUTE_COLUMNS + ((effect - EFFECT_FILTER) * 2 + (form == FORM_XY)) * 8 + comparison;
}

struct em_graph {
    em_context *context;
    ARRAY(struct instruction) code;
    ARRAY(struct fragment) fragments;
    ARRAY(struct point) points; /* in the order of their instructions */
    ARRAY(struct check) checks;
    ARRAY(struct probe) probes;
    ARRAY(struct warning) warnings;
    ARRAY(uint32_t) edges; /* the instruction of each em_graph_edge */

    ARRAY(struct operation) operations; /* each once */
    uint32_t *operation_table;          /* of those with no shortcut; an index plus 1, or 0 */
    uint32_t operation_mask, indexed;
    uint32_t *shortcuts; /* a row for each literal from -shortcut_reach up to shortcut_reach */
    uint32_t shortcut_reach;
    ARRAY(int64_t) constants; /* behind the operands of em_graph_constant */
    ARRAY(struct user_table) tables;
    ARRAY(em_value) table_rows;

    ARRAY(uint32_t) variables; /* where each name starts in `names` */
    ARRAY(char) names;
    ARRAY(struct entry_value) entry_values;
    bool starts_at_zero; /* variables without an entry value do */
    uint8_t bits;        /* of text whose integers all have one width; otherwise 0 */
    uint32_t scratch_slots;

    int32_t block_count;
    /* Text without `goto` comes in the form that fixpoint/layout.h asks for, and is solved in
     * place. */
    bool is_text, is_laid_out;

    em_status failure; /* the first, which sticks */
    uint64_t revision; /* counts the changes */
};

enum { NO_OPERATION = MOST_OPERATIONS };

/* Returns the new variable, or EM_NONE. */
em_index graph_add_variable(em_graph *graph, const char *name, size_t size);

/* The rows of an operation's table if that is a user's, and otherwise null. */
static inline const em_value *graph_given_rows(const em_graph *graph,
                                               const struct operation *operation) {
    if (operation->op != OP_TABLE)
        return NULL;
    return graph->table_rows.at + graph->tables.at[operation->k].first_row;
}

/* A view of a graph that shares all with it but its operations, so that it can be given more. It is
 * to be closed whether or not it could be opened. */
bool graph_open_view(em_context *context, const em_graph *graph, em_graph *view);
void graph_close_view(em_graph *view);

/* Makes all the integers of a text that has been read, machine integers of one width. */
bool graph_set_bits(em_graph *graph, int bits);

/* Sets up `shortcuts` for the literals from -reach up to reach. */
bool graph_add_shortcuts(em_graph *graph, uint32_t reach);

/* The index of an operation, which is added if it is new; NO_OPERATION on failure. */
uint32_t graph_find_operation(em_graph *graph, const struct operation *operation);

/* The shortcut of an operation that has at most one literal, and that one small; otherwise null. */
INLINE uint32_t *graph_shortcut(const em_graph *graph, struct operation operation) {
    bool narrows = operation_only_narrows(&operation);
    bool computes = operation.effect == EFFECT_COMPUTE || narrows;
    uint64_t row = (uint64_t)(computes ? operation.k : operation.c) + graph->shortcut_reach;
    size_t column = computes
                        ? compute_column(operation.effect, operation.form, operation.op)
                        : condition_column(operation.effect, operation.form, operation.comparison);
    bool is_simple = !operation.bits && (!narrows || operation.form == FORM_XY) &&
                     (computes ? !operation.c && operation.op <= EM_ANY : operation.op == EM_COPY);
    return LIKELY(is_simple && row < 2 * (uint64_t)graph->shortcut_reach)
               ? &graph->shortcuts[column * 2 * graph->shortcut_reach + row]
               : NULL;
}

/* graph_find_operation, without a call where a shortcut knows the answer. */
INLINE uint32_t graph_intern(em_graph *graph, struct operation operation) {
    uint32_t *shortcut = graph_shortcut(graph, operation);
    if (LIKELY(shortcut && *shortcut))
        return *shortcut - 1;
    /* Field by field, or the compiler would keep `operation` in memory on the fast path too. */
    return graph_find_operation(
        graph, &(struct operation){operation.k, operation.c, operation.effect, operation.form,
                                   operation.op, operation.comparison, operation.bits});
}

#endif
