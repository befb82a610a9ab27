#include "tools/llvm/ir/ir.h"

#include "tools/llvm/ir/compat.h"

#include <llvm-c/DebugInfo.h>
#include <stdlib.h>
#include <string.h>

LLVMValueRef ir_first_instruction(LLVMValueRef function) {
    LLVMBasicBlockRef entry = LLVMGetFirstBasicBlock(function);
    return entry ? LLVMGetFirstInstruction(entry) : NULL;
}

LLVMValueRef ir_next_instruction(LLVMValueRef instruction) {
    LLVMValueRef next = LLVMGetNextInstruction(instruction);
    if (next)
        return next;
    LLVMBasicBlockRef block = LLVMGetNextBasicBlock(LLVMGetInstructionParent(instruction));
    return block ? LLVMGetFirstInstruction(block) : NULL;
}

LLVMValueRef ir_function_of(LLVMValueRef instruction) {
    return LLVMGetBasicBlockParent(LLVMGetInstructionParent(instruction));
}

size_t ir_size(LLVMValueRef function) {
    size_t size = (size_t)LLVMCountParams(function) + LLVMCountBasicBlocks(function);
    EACH_INSTRUCTION (at, function)
        size++;
    return size;
}

LLVMOpcode ir_opcode(LLVMValueRef value) {
    return LLVMIsAConstantExpr(value) ? LLVMGetConstOpcode(value) : LLVMGetInstructionOpcode(value);
}

bool ir_divides(LLVMValueRef instruction) {
    LLVMOpcode opcode = LLVMGetInstructionOpcode(instruction);
    return opcode == LLVMSDiv || opcode == LLVMSRem || opcode == LLVMUDiv || opcode == LLVMURem;
}

bool ir_is_pointer(LLVMValueRef value) {
    return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMPointerTypeKind;
}

unsigned ir_width(LLVMValueRef value) {
    LLVMTypeRef type = LLVMTypeOf(value);
    LLVMTypeKind kind = LLVMGetTypeKind(type);
    return kind == LLVMIntegerTypeKind ? LLVMGetIntTypeWidth(type) : kind == LLVMPointerTypeKind;
}

em_comparison ir_comparison(LLVMValueRef comparison) {
    static const em_comparison COMPARISONS[] = {
        [LLVMIntEQ] = EM_EQ,
        [LLVMIntNE] = EM_NE,
        [LLVMIntSGT] = EM_GT,
        [LLVMIntSGE] = EM_GE,
        [LLVMIntSLT] = EM_LT,
        [LLVMIntSLE] = EM_LE,
        [LLVMIntUGT] = EM_UNSIGNED | EM_GT,
        [LLVMIntUGE] = EM_UNSIGNED | EM_GE,
        [LLVMIntULT] = EM_UNSIGNED | EM_LT,
        [LLVMIntULE] = EM_UNSIGNED | EM_LE,
    };
    return COMPARISONS[LLVMGetICmpPredicate(comparison)];
}

/* ---- Constants ------------------------------------------------------------------------------ */

/* A weak symbol can be absent, and in another address space an object can lie at 0. */
static bool is_address_of_object(LLVMValueRef pointer) {
    while (LLVMIsAConstantExpr(pointer) &&
           (ir_opcode(pointer) == LLVMBitCast ||
            (ir_opcode(pointer) == LLVMGetElementPtr && LLVMIsInBounds(pointer))))
        pointer = LLVMGetOperand(pointer, 0);
    if (!ir_is_pointer(pointer) || LLVMGetPointerAddressSpace(LLVMTypeOf(pointer)) != 0)
        return false;
    return LLVMIsAAllocaInst(pointer) ||
           ((LLVMIsAGlobalVariable(pointer) || LLVMIsAFunction(pointer)) &&
            LLVMGetLinkage(pointer) != LLVMExternalWeakLinkage);
}

/* The C API gives a wide literal only as text, such as "i128 -5". */
static struct range range_of_wide(LLVMValueRef literal) {
    char *text = LLVMPrintValueToString(literal);
    int64_t x = strtoll(strchr(text, ' '), NULL, 10);
    LLVMDisposeMessage(text);
    return x == INT64_MAX   ? range_make(1, x, false)
           : x == INT64_MIN ? range_make(x, -1, false)
                            : range_of_one(x);
}

struct range ir_range(LLVMValueRef value) {
    unsigned width = ir_width(value);
    if (width && LLVMIsNull(value))
        return range_of_one(0);
    if (!width || !LLVMIsAConstantInt(value))
        return is_address_of_object(value) ? range_of_one(1) : range_of_type(width);
    return width > WIDEST ? range_of_wide(value)
                          : range_of_one(width == 1 ? 1 : LLVMConstIntGetSExtValue(value));
}

bool ir_is_literal(LLVMValueRef value, int64_t *literal) {
    struct range range = ir_range(LLVMIsAFreezeInst(value) ? LLVMGetOperand(value, 0) : value);
    *literal = range.min;
    return range.min == range.max;
}

static int is_nonzero_lane(LLVMValueRef lane) {
    if (lane && LLVMIsNull(lane))
        return EM_FALSE;
    return LLVMIsAConstantInt(lane) ? EM_TRUE : EM_TRUE | EM_FALSE;
}

int ir_is_nonzero(LLVMValueRef divisor) {
    if (!LLVMIsAConstantDataVector(divisor) && !LLVMIsAConstantVector(divisor))
        return is_nonzero_lane(divisor);
    int outcomes = EM_TRUE;
    for (unsigned i = 0; i < LLVMGetVectorSize(LLVMTypeOf(divisor)) && outcomes != EM_FALSE; i++) {
        int lane = is_nonzero_lane(compat_element(divisor, i));
        outcomes = lane == EM_FALSE ? lane : outcomes | lane;
    }
    return outcomes;
}

/* ---- Functions and globals ------------------------------------------------------------------ */

bool ir_is_call(LLVMValueRef value) {
    LLVMOpcode opcode = LLVMGetInstructionOpcode(value);
    return opcode == LLVMCall || opcode == LLVMInvoke || opcode == LLVMCallBr;
}

LLVMValueRef ir_callee(LLVMValueRef instruction) {
    if (!ir_is_call(instruction))
        return NULL;
    LLVMValueRef callee = LLVMGetCalledValue(instruction);
    if (LLVMIsAConstantExpr(callee) && LLVMGetConstOpcode(callee) == LLVMBitCast)
        callee = LLVMGetOperand(callee, 0); /* a call without a prototype */
    return LLVMIsAFunction(callee);
}

/* With typed pointers, a call without a prototype goes through a cast. */
static bool is_only_called(LLVMValueRef pointer, LLVMValueRef function) {
    EACH_USE (use, pointer) {
        LLVMValueRef user = LLVMGetUser(use);
        bool is_cast = pointer == function && LLVMIsAConstantExpr(user);
        if (is_cast ? !is_only_called(user, function) : ir_callee(user) != function)
            return false;
    }
    return true;
}

bool ir_is_address_taken(LLVMValueRef function) {
    return !is_only_called(function, function);
}

LLVMAttributeRef ir_attribute(LLVMValueRef function_or_call, LLVMAttributeIndex index,
                              const char *name) {
    unsigned kind = LLVMGetEnumAttributeKindForName(name, strlen(name));
    LLVMValueRef function = function_or_call;
    if (kind && ir_is_call(function_or_call)) {
        LLVMAttributeRef own = LLVMGetCallSiteEnumAttribute(function_or_call, index, kind);
        if (own)
            return own;
        function = ir_callee(function_or_call);
    }
    return kind && function ? LLVMGetEnumAttributeAtIndex(function, index, kind) : NULL;
}

bool ir_is_local(LLVMValueRef global) {
    LLVMLinkage linkage = LLVMGetLinkage(global);
    return linkage == LLVMInternalLinkage || linkage == LLVMPrivateLinkage;
}

/* By C++'s one-definition rule, any copy of an inline function is as good as this one. */
bool ir_is_final(LLVMValueRef global) {
    static const char FLAG[] = "SemanticInterposition";
    LLVMLinkage linkage = LLVMGetLinkage(global);
    if (LLVMIsDeclaration(global))
        return false;
    if (linkage == LLVMExternalLinkage)
        return LLVMGetVisibility(global) != LLVMDefaultVisibility ||
               !LLVMGetModuleFlag(LLVMGetGlobalParent(global), FLAG, sizeof FLAG - 1);
    return ir_is_local(global) || linkage == LLVMLinkOnceODRLinkage ||
           linkage == LLVMWeakODRLinkage;
}

/* ---- Locations ------------------------------------------------------------------------------ */

LLVMMetadataRef ir_location(LLVMValueRef instruction, bool wants_outermost_call) {
    LLVMMetadataRef location = LLVMInstructionGetDebugLoc(instruction);
    while (wants_outermost_call && location && LLVMDILocationGetInlinedAt(location))
        location = LLVMDILocationGetInlinedAt(location);
    return location && LLVMDILocationGetLine(location) ? location : NULL;
}

LLVMMetadataRef ir_file(LLVMMetadataRef location) {
    return LLVMDIScopeGetFile(LLVMDILocationGetScope(location));
}

static uint64_t line_and_column(LLVMMetadataRef location) {
    return (uint64_t)LLVMDILocationGetLine(location) << 32 | LLVMDILocationGetColumn(location);
}

em_comparison ir_order(LLVMMetadataRef a, LLVMMetadataRef b) {
    if (a == b)
        return EM_EQ;
    if (!a || !b || ir_file(a) != ir_file(b))
        return EM_NEVER;
    uint64_t x = line_and_column(a), y = line_and_column(b);
    return x < y ? EM_LT : x == y ? EM_EQ : EM_GT;
}
