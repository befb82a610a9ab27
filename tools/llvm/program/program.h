/* A module's functions, surveyed once and then translated as often as their summaries change. */
#ifndef TOOLS_LLVM_PROGRAM_PROGRAM_H
#define TOOLS_LLVM_PROGRAM_PROGRAM_H

#include "tools/llvm/ir/callee.h"

/* The instructions that have a model. */
enum operation {
    OP_OPAQUE, /* any value in its `range` */
    OP_LITERAL,
    OP_CALL, /* opaque too, but for what is known of its callee */
    /* The rest are computed from their first `operand_count` operands. */
    OP_PHI,
    OP_SELECT,
    OP_COMPARE,
    OP_SAME,    /* the same integer, or a pointer that is null just when its operand is */
    OP_ELEMENT, /* a pointer into the object that its operand points to */
    OP_ABS,
    OP_EXTREME, /* the first operand if `comparison` holds, and otherwise the second */
    OP_MACHINE, /* the library's `op` */
};

/* What the graph needs of a value. */
enum need {
    NEEDS_NOTHING,
    NEEDS_INTEGER,
    NEEDS_FIT, /* within its type, even where it is poison: see graph/value.c */
};

/* An argument or an instruction. */
struct value {
    LLVMValueRef ir;
    struct block *block; /* the entry, for an argument */
    enum operation operation;
    enum role role;           /* of its callee */
    em_operator op;           /* with OP_MACHINE */
    em_comparison comparison; /* with OP_COMPARE and OP_EXTREME; without a width */
    unsigned width, operand_count;
    enum need need;
    bool is_nsw; /* signed overflow is poison */
    bool is_assert, checks_divisor, checks_overflow, is_folded_fault;
    struct range range;       /* of an argument, or of an opaque value */
    struct range on_return;   /* what an argument must have been if the function returns */
    struct call *call;        /* if it calls a function whose body is here */
    const struct value *twin; /* the same computation, which was tested on every way here */

    const char *name;
    uint32_t name_size, version; /* how many values had that name before */

    /* In the graph that was built last. */
    em_index operand; /* a variable or a constant; EM_NONE until it has code */
    em_index variable, check, overflow_check;
    em_index source; /* what a phi copies on the edge being translated */
};

struct call {
    struct value *value;
    struct function *callee;
    struct call *next, *next_made; /* of the same callee, and by the same caller */
    bool is_reached;
    struct range arguments[];
};

/* An edge of the IR. */
struct way {
    struct block *from, *to;
    struct way *next_in;
    em_index edges[4]; /* in the graph, between the copies of the two blocks */
    int edge_count;
};

struct block {
    LLVMBasicBlockRef ir;
    struct function *function;
    struct value *first, *body, *end; /* its phi nodes come before the body */
    struct way *ways, *ways_end, *first_in;
    /* A block with an i1 phi has its code twice, for the edges that make it false and true. What
     * `a && b` found out would otherwise be lost where its two paths meet. */
    struct value *decider;
    em_index entries[2];
    struct value *failure;    /* its call of an assert handler */
    struct value *assertion;  /* that call, in a block that tests the assert's condition */
    bool is_found;            /* a way leads to it from the entry */
    struct block *next_found; /* a block comes after those that dominate it */
    uint32_t rank;            /* in that list */
    struct block *dominator;
    const struct value *subject; /* of its test, for twins.c */

    bool is_entered, is_dead_for_cause; /* these are for findings/dead.c */
    struct block *next_to_visit;
};

struct function {
    struct program *program;
    LLVMValueRef ir;
    bool is_unoptimised, has_debug_info;
    uint64_t instructions; /* as read, without debug intrinsics */

    struct value *values; /* the arguments, then the instructions in order */
    struct block *blocks;
    uint32_t argument_count, value_count, block_count;

    /* The summary, with the `range` and `on_return` of each argument. */
    struct call *callers, *calls;
    bool has_known_callers; /* `callers` are all that there can be */
    bool is_called, returns, is_result_needed;
    struct range result;
};

struct program {
    struct module *module;
    bool checks_overflow;
    struct function *functions; /* those that are defined */
    size_t function_count, value_count;
    struct map records;     /* the value, block or function for each of LLVM's */
    struct value **waiting; /* room for needs.c */
    struct map inlined;     /* has the key of each line that was inlined somewhere */
};

/* Without debug information, a function can be neither optimised nor unoptimised for sure. */
static inline bool is_optimised(const struct function *function) {
    return function->program->module->is_optimised && !function->is_unoptimised;
}

/* Null for a constant. */
static inline struct value *value_of(const struct function *function, LLVMValueRef ir) {
    return LLVMIsAConstant(ir) ? NULL : map_get(&function->program->records, ir);
}

static inline LLVMValueRef operand_of(const struct value *value, unsigned index) {
    return LLVMGetOperand(value->ir, index);
}

static inline struct value *terminator_of(const struct block *block) {
    return &block->end[-1];
}

/* What a conditional branch or a switch decides by; otherwise null. */
LLVMValueRef condition_of(const struct block *block);

/* What a block returns; null if it ends otherwise, or returns nothing. */
LLVMValueRef result_of(const struct block *block);

/* Of a division, and of a call of `div`. */
static inline LLVMValueRef divisor_of(const struct value *value) {
    return operand_of(value, value->role ? LLVMGetNumArgOperands(value->ir) - 1 : 1);
}

LLVMValueRef incoming_of(const struct value *phi, const struct block *from);

/* Stands for a line in a map. Two lines can have one key. */
const void *key_of_line(LLVMMetadataRef location);

/* survey.c: rewrites the module and makes its records, by the passes below. Call it within an
 * attempt, on a program that has its first two fields. */
void survey(struct program *program);

void model_instruction(struct value *value);                      /* model.c */
void find_asserts(struct function *function);                     /* asserts.c */
void find_names(struct function *function, struct map *versions); /* names.c */
void find_twins(struct function *function);                       /* twins.c */

/* needs.c: adds to the values that need code. Reports show the integers that have a name, but
 * summaries can do without them. */
enum roots { ROOTS_DECISIONS, ROOTS_NAMES };
void find_needs(struct program *program, enum roots roots);

/* asserts.c: whether a way out of a block that has an `assertion` fails it, or passes it. */
bool way_fails_assert(const struct way *way);
bool way_passes_assert(const struct way *way);

#endif
