/* Questions about IR that LLVM's C API answers in several steps, or not at all. */
#ifndef TOOLS_LLVM_IR_H
#define TOOLS_LLVM_IR_H

#include "tools/llvm/emit.h"
#include "tools/llvm/module.h"

/* The instructions and intrinsics that have a model. */
enum operation {
    OP_OPAQUE, /* any value of its type */
    OP_ASSUME,
    OP_DEBUG,
    OP_ASSERT_FAIL,
    OP_BIT_COUNT,
    OP_LITERAL, /* a `freeze` of one, which promote.c uses to give it a place */
    /* The rest depend on their operands. */
    OP_PHI,
    OP_SELECT,
    OP_COMPARE,
    OP_SAME, /* a sign extension, a cast of pointers, llvm.expect */
    OP_ZEXT,
    OP_TRUNC,
    OP_ABS,
    /* The rest have two operands of their own type. */
    OP_ADD,
    OP_SUB,
    OP_MUL,
    OP_SHL,
    OP_LSHR,
    OP_ASHR,
    OP_SDIV,
    OP_SREM,
    OP_UDIV,
    OP_UREM,
    OP_AND,
    OP_OR,
    OP_XOR,
    OP_SMIN,
    OP_SMAX,
    OP_UMIN,
    OP_UMAX,
};
enum operation ir_operation(LLVMValueRef instruction);

/* The bits of an integer; more than WIDEST for a pointer; 0 for any other type. */
unsigned ir_width(LLVMValueRef value);

enum { FLAG_NSW = 1, FLAG_NUW = 2 };
unsigned ir_flags(struct module *module, LLVMValueRef instruction);

struct relation ir_relation(LLVMValueRef comparison);
bool ir_divides(LLVMValueRef instruction);

/* The range of a constant's signed reading: one integer if that fits in a graph. */
struct range ir_constant(LLVMValueRef constant);

/* Whether a divisor that is a constant, scalar or vector, can be free of zeros (EM_TRUE) and can
 * hold one (EM_FALSE). Both, for any other value. */
int ir_is_nonzero(LLVMValueRef divisor);

/* Null unless the instruction calls a function directly. */
LLVMValueRef ir_callee(LLVMValueRef instruction);

/* An instruction's DILocation; null if it has none, or none with a line. */
LLVMMetadataRef ir_location(LLVMValueRef instruction, bool wants_outermost_call);
bool ir_same_place(LLVMMetadataRef a, LLVMMetadataRef b);

#endif
