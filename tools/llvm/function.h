/* One LLVM function on its way to a graph. The passes, in order:
 *
 *   promote.c      stack slots become SSA values
 *   survey.c       lists the values and blocks, and finds the values that matter
 *   asserts.c      turns calls of __assert_fail into checks
 *   control.c      walks the blocks; calls on arithmetic.c, bits.c and condition.c
 *
 * The variable of an integer holds its signed reading, at every width: 255 in an i8 is -1, and so
 * is true in an i1. A pointer is an integer without bounds, and null is 0.
 *
 * Every run of the function without undefined behaviour must have a run of the graph that agrees
 * with it on all values but poison. An `nsw` operation that overflows is poison, and its variable
 * then lies outside the type. That is harmless until it is branched on or divided by, and
 * optimised code counts on it, so the code for a value must let a run go on whatever the operands
 * hold. Only where poison is undefined behaviour may code trust a value's type and bounds. */
#ifndef TOOLS_LLVM_FUNCTION_H
#define TOOLS_LLVM_FUNCTION_H

#include "tools/llvm/emit.h"
#include "tools/llvm/ir.h"
#include "tools/report/unit.h"

/* An argument or an instruction. */
struct value {
    LLVMValueRef ir;
    enum operation operation;
    unsigned flags;   /* of ir_flags */
    struct term term; /* its operand is EM_NONE until it has code */
    em_index variable, check;
    em_index source; /* what a phi copies on the edge being translated */
    bool is_wanted;  /* it has a name, or a branch or a divisor depends on it */
    const char *name;
    size_t name_size;
    uint32_t version; /* how many values had that name before */
};

/* Whether it combines conditions into a condition. */
static inline bool value_is_logical(const struct value *value) {
    return value->term.width == 1 && (value->operation == OP_SELECT ||
                                      (value->operation >= OP_AND && value->operation <= OP_XOR));
}

struct block {
    LLVMBasicBlockRef ir;
    struct value *first, *body, *end; /* its phi nodes come before the body */
    /* A block with an i1 phi has its code twice, for the edges that make it false and true. What
     * `a && b` found out would otherwise be lost where its two paths meet. */
    const struct value *decider;
    em_index entries[2];
    struct value *failure;           /* its call of __assert_fail */
    const struct block *marked_from; /* the latest test found to lead to that call */
    bool is_found;
    struct block *next_found;
};

/* What a pointer of LLVM's stands for: a place in `values` or `blocks`, or the uses of a name. */
struct entry {
    const void *key;
    uint32_t number;
};

struct function {
    struct module *module;
    LLVMValueRef ir;
    bool is_unoptimised, has_debug_info;
    uint64_t instructions; /* as read, without debug intrinsics */

    struct value *values; /* the arguments, then the instructions in order */
    struct block *blocks;
    uint32_t value_count, block_count;
    struct entry *table; /* open addressing */
    size_t table_mask;

    struct emitter out;
    struct block *last_found;
    int budget, operations_crossed; /* of the narrowing under way */
};

/* ---- function.c ----------------------------------------------------------------------------- */

/* The entry for a key, which is made with the number 0 if it is new. */
struct entry *function_entry(struct function *function, const void *key);

/* Null for a constant. */
struct value *function_value(const struct function *function, LLVMValueRef ir);
struct block *function_block(const struct function *function, LLVMBasicBlockRef ir);

/* The variable that a value's code assigns, made at first need. */
em_index function_variable(struct function *function, struct value *value);

/* Any integer or pointer as an operand. One that has no code, such as undef, gets a new variable
 * with any value of its type. */
struct term function_term(struct function *function, LLVMValueRef ir);
struct term function_operand(struct function *function, const struct value *user, unsigned index);

/* Positions name instructions. A check stands where it was written; a point in inlined code stands
 * at the call, since what is dead in one call need not be dead in the callee. */
uint32_t function_position(const struct function *function, const struct value *value,
                           bool is_point);
struct location function_locate(void *function, uint32_t position);
void function_describe(void *user, uint32_t position, char *text, size_t size);

/* ---- The passes ----------------------------------------------------------------------------- */

void promote_slots(struct function *function);

/* Allocates the function's arrays; false if memory runs out. */
bool survey(struct function *function);

void mark_asserts(struct function *function);
void translate_blocks(struct function *function);

/* ---- Values --------------------------------------------------------------------------------- */

/* bounds.c: what a value lies within unless it is poison, given its operands. */
struct range bounds_of(const struct value *value, struct term a, struct term b);
struct range bounds_unwrapped(enum operation operation, struct term a, struct term b);
struct range bounds_of_power(struct term amount); /* 2^amount, for a shift */

/* arithmetic.c: emits the code of a wanted instruction, and sets its term. */
void translate_value(struct function *function, struct value *value);

/* bits.c: the operations on bits and on unsigned readings. `result` is a variable. */
number mask_modulus(struct term mask); /* 2^n for a constant 2^n - 1; otherwise 0 */
void emit_zero_extension(struct emitter *out, struct term result, struct term a);
void emit_and(struct emitter *out, struct term result, struct term a, struct term b);
void emit_or(struct emitter *out, struct term result, struct term a, struct term b);
void emit_xor(struct emitter *out, struct term result, struct term a, struct term b);
void emit_unsigned_quotient(struct emitter *out, struct term result, struct term a, struct term b);
void emit_unsigned_remainder(struct emitter *out, struct term result, struct term a, struct term b);
void emit_floor_quotient(struct emitter *out, struct term result, struct term a, struct term b);

/* condition.c: narrows a value, and those that it was computed from. */
enum trust { MAY_BE_POISON, NOT_POISON };
void assume_truth(struct function *function, LLVMValueRef condition, bool truth, enum trust trust);
void assume_relation(struct function *function, LLVMValueRef a, struct relation relation,
                     LLVMValueRef b, enum trust trust);

#endif
