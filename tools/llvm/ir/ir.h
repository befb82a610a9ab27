/* Questions about IR that LLVM's C API answers in several steps, or not at all. */
#ifndef TOOLS_LLVM_IR_IR_H
#define TOOLS_LLVM_IR_IR_H

#include "core/etamu.h"
#include "tools/llvm/ir/range.h"

#include <llvm-c/Core.h>

/* NOLINTBEGIN(bugprone-macro-parentheses): these declare their first argument */
#define EACH_FUNCTION(at, module)                                                                  \
    for (LLVMValueRef at = LLVMGetFirstFunction(module); at; at = LLVMGetNextFunction(at))
#define EACH_BLOCK(at, function)                                                                   \
    for (LLVMBasicBlockRef at = LLVMGetFirstBasicBlock(function); at;                              \
         at = LLVMGetNextBasicBlock(at))
#define EACH_INSTRUCTION(at, function)                                                             \
    for (LLVMValueRef at = ir_first_instruction(function); at; at = ir_next_instruction(at))
#define EACH_USE(at, value)                                                                        \
    for (LLVMUseRef at = LLVMGetFirstUse(value); at; at = LLVMGetNextUse(at))
/* NOLINTEND(bugprone-macro-parentheses) */

/* These go on across blocks, to the end of the function. */
LLVMValueRef ir_first_instruction(LLVMValueRef function);
LLVMValueRef ir_next_instruction(LLVMValueRef instruction);
LLVMValueRef ir_function_of(LLVMValueRef instruction);

/* How many arguments, blocks and instructions a function has in all. */
size_t ir_size(LLVMValueRef function);

/* Of an instruction or a constant expression; 0 for any other value. */
LLVMOpcode ir_opcode(LLVMValueRef value);
bool ir_divides(LLVMValueRef instruction);
bool ir_is_pointer(LLVMValueRef value);

/* The bits of an integer; 1 for a pointer; 0 for any other type, of which nothing is followed. */
unsigned ir_width(LLVMValueRef value);

/* An icmp's predicate, without a width. */
em_comparison ir_comparison(LLVMValueRef comparison);

/* What a value can be by its own form: one integer for a literal, for null and for the address of
 * an object, and otherwise its whole type. A literal that is too wide for that gives its sign. */
struct range ir_range(LLVMValueRef value);

/* Whether a value is such a literal or address, or a `freeze` of one. */
bool ir_is_literal(LLVMValueRef value, int64_t *literal);

/* Whether a divisor that is a constant, scalar or vector, can be free of zeros (EM_TRUE) and can
 * hold one (EM_FALSE). Both, for any other value. */
int ir_is_nonzero(LLVMValueRef divisor);

bool ir_is_call(LLVMValueRef value);

/* Null unless the instruction calls a function directly. */
LLVMValueRef ir_callee(LLVMValueRef instruction);
bool ir_is_address_taken(LLVMValueRef function);

/* An attribute of a function, or of a call or else its callee; null if it has none of that name. */
LLVMAttributeRef ir_attribute(LLVMValueRef function_or_call, LLVMAttributeIndex index,
                              const char *name);

/* Whether no other file can name a global, and whether the program uses the definition here. */
bool ir_is_local(LLVMValueRef global);
bool ir_is_final(LLVMValueRef global);

/* An instruction's DILocation; null if it has none, or none with a line. */
LLVMMetadataRef ir_location(LLVMValueRef instruction, bool wants_outermost_call);
LLVMMetadataRef ir_file(LLVMMetadataRef location);

/* How one location lies to another: EM_LT, EM_EQ, EM_GT, or EM_NEVER if they share no file. Two
 * nulls are equal. */
em_comparison ir_order(LLVMMetadataRef a, LLVMMetadataRef b);

#endif
