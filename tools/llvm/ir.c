#include "tools/llvm/ir.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

/* A name that ends in a dot is a prefix. */
static const struct {
    const char *name;
    enum operation operation;
} CALLEES[] = {
    {"llvm.dbg.", OP_DEBUG},          {"llvm.assume", OP_ASSUME},
    {"llvm.expect.", OP_SAME},        {"llvm.abs.", OP_ABS},
    {"llvm.smin.", OP_SMIN},          {"llvm.smax.", OP_SMAX},
    {"llvm.umin.", OP_UMIN},          {"llvm.umax.", OP_UMAX},
    {"llvm.ctpop.", OP_BIT_COUNT},    {"llvm.ctlz.", OP_BIT_COUNT},
    {"llvm.cttz.", OP_BIT_COUNT},     {"__assert_fail", OP_ASSERT_FAIL},
    {"__assert_rtn", OP_ASSERT_FAIL}, {"__assert_func", OP_ASSERT_FAIL},
};

LLVMValueRef ir_callee(LLVMValueRef instruction) {
    if (!LLVMIsACallInst(instruction) && !LLVMIsAInvokeInst(instruction))
        return NULL;
    LLVMValueRef callee = LLVMGetCalledValue(instruction);
    if (LLVMIsAConstantExpr(callee) && LLVMGetConstOpcode(callee) == LLVMBitCast)
        callee = LLVMGetOperand(callee, 0); /* a call without a prototype */
    return LLVMIsAFunction(callee);
}

static enum operation operation_of_call(LLVMValueRef call) {
    LLVMValueRef callee = ir_callee(call);
    size_t size = 0;
    const char *name = callee ? LLVMGetValueName2(callee, &size) : "";
    for (size_t i = 0; i < sizeof CALLEES / sizeof *CALLEES; i++) {
        size_t length = strlen(CALLEES[i].name);
        bool is_prefix = CALLEES[i].name[length - 1] == '.';
        if ((is_prefix ? size > length : size == length) && !memcmp(name, CALLEES[i].name, length))
            return CALLEES[i].operation;
    }
    return OP_OPAQUE;
}

static bool is_pointer(LLVMValueRef value) {
    return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMPointerTypeKind;
}

/* All that is known of a pointer is whether it is null. */
static bool is_telling(LLVMValueRef comparison) {
    LLVMValueRef a = LLVMGetOperand(comparison, 0), b = LLVMGetOperand(comparison, 1);
    return !is_pointer(a) || LLVMIsNull(a) || LLVMIsNull(b);
}

/* Any other `freeze` is opaque: it gives any value for poison, and nothing here tells that it has
 * none. */
enum operation ir_operation(LLVMValueRef instruction) {
    static const enum operation OPERATIONS[] = {
        [LLVMPHI] = OP_PHI,   [LLVMSelect] = OP_SELECT, [LLVMSExt] = OP_SAME, [LLVMZExt] = OP_ZEXT,
        [LLVMAdd] = OP_ADD,   [LLVMTrunc] = OP_TRUNC,   [LLVMSub] = OP_SUB,   [LLVMMul] = OP_MUL,
        [LLVMShl] = OP_SHL,   [LLVMLShr] = OP_LSHR,     [LLVMAShr] = OP_ASHR, [LLVMSDiv] = OP_SDIV,
        [LLVMSRem] = OP_SREM, [LLVMUDiv] = OP_UDIV,     [LLVMURem] = OP_UREM, [LLVMAnd] = OP_AND,
        [LLVMOr] = OP_OR,     [LLVMXor] = OP_XOR,
    };
    LLVMOpcode opcode = LLVMGetInstructionOpcode(instruction);
    if (opcode == LLVMCall || opcode == LLVMInvoke)
        return operation_of_call(instruction);
    if (opcode == LLVMICmp)
        return is_telling(instruction) ? OP_COMPARE : OP_OPAQUE;
    if (opcode == LLVMFreeze && LLVMIsAConstantInt(LLVMGetOperand(instruction, 0)))
        return OP_LITERAL;
    if (opcode == LLVMBitCast)
        return is_pointer(instruction) ? OP_SAME : OP_OPAQUE;
    return opcode < sizeof OPERATIONS / sizeof *OPERATIONS ? OPERATIONS[opcode] : OP_OPAQUE;
}

unsigned ir_width(LLVMValueRef value) {
    LLVMTypeRef type = LLVMTypeOf(value);
    if (LLVMGetTypeKind(type) == LLVMIntegerTypeKind)
        return LLVMGetIntTypeWidth(type);
    return is_pointer(value) ? WIDEST + 1 : 0;
}

/* LLVM 14's C API cannot read these flags, so this prints the instruction. To print one that is
 * part of a function, LLVM would number all of that function's values: hence the bare copy. */
unsigned ir_flags(struct module *module, LLVMValueRef instruction) {
    LLVMValueRef copy = LLVMInstructionClone(instruction);
    LLVMSetOperand(copy, 0, LLVMGetUndef(LLVMTypeOf(copy)));
    LLVMSetOperand(copy, 1, LLVMGetUndef(LLVMTypeOf(copy)));
    LLVMInstructionSetDebugLoc(copy, NULL);
    char *text = LLVMPrintValueToString(copy);
    text[strcspn(text, ",")] = '\0'; /* leaves "<badref> = add nuw nsw i32 undef" */
    unsigned flags =
        (strstr(text, " nsw ") ? FLAG_NSW : 0) | (strstr(text, " nuw ") ? FLAG_NUW : 0);
    LLVMDisposeMessage(text);
    LLVMPositionBuilderBefore(module->builder, instruction); /* only erasing frees it */
    LLVMInsertIntoBuilder(module->builder, copy);
    LLVMInstructionEraseFromParent(copy);
    return flags;
}

struct relation ir_relation(LLVMValueRef comparison) {
    static const struct relation RELATIONS[] = {
        [LLVMIntEQ] = {EM_EQ, false},  [LLVMIntNE] = {EM_NE, false},  [LLVMIntUGT] = {EM_GT, true},
        [LLVMIntUGE] = {EM_GE, true},  [LLVMIntULT] = {EM_LT, true},  [LLVMIntULE] = {EM_LE, true},
        [LLVMIntSGT] = {EM_GT, false}, [LLVMIntSGE] = {EM_GE, false}, [LLVMIntSLT] = {EM_LT, false},
        [LLVMIntSLE] = {EM_LE, false},
    };
    return RELATIONS[LLVMGetICmpPredicate(comparison)];
}

bool ir_divides(LLVMValueRef instruction) {
    LLVMOpcode opcode = LLVMGetInstructionOpcode(instruction);
    return opcode == LLVMSDiv || opcode == LLVMSRem || opcode == LLVMUDiv || opcode == LLVMURem;
}

struct range ir_constant(LLVMValueRef constant) {
    if (LLVMIsNull(constant))
        return range_of_one(0);
    if (!LLVMIsAConstantInt(constant))
        return range_of_type(ir_width(constant));
    if (ir_width(constant) <= WIDEST)
        return range_of_one(LLVMConstIntGetSExtValue(constant));
    LLVMTypeRef type = LLVMTypeOf(constant);
    LLVMValueRef low = LLVMConstTrunc(constant, LLVMInt64TypeInContext(LLVMGetTypeContext(type)));
    if (LLVMConstSExt(low, type) == constant)
        return range_of_one(LLVMConstIntGetSExtValue(low));
    bool is_positive = LLVMIsNull(LLVMConstICmp(LLVMIntSLT, constant, LLVMConstNull(type)));
    return is_positive ? (struct range){INT64_MAX, ENDLESS} : (struct range){-ENDLESS, INT64_MIN};
}

static int is_nonzero_lane(LLVMValueRef lane) {
    return LLVMIsNull(lane) ? EM_FALSE : LLVMIsAConstantInt(lane) ? EM_TRUE : EM_TRUE | EM_FALSE;
}

int ir_is_nonzero(LLVMValueRef divisor) {
    bool is_packed = LLVMIsAConstantDataVector(divisor);
    if (!is_packed && !LLVMIsAConstantVector(divisor))
        return is_nonzero_lane(divisor);
    int outcomes = EM_TRUE;
    for (unsigned i = 0; i < LLVMGetVectorSize(LLVMTypeOf(divisor)) && outcomes != EM_FALSE; i++) {
        int lane = is_nonzero_lane(is_packed ? LLVMGetElementAsConstant(divisor, i)
                                             : LLVMGetOperand(divisor, i));
        outcomes = lane == EM_FALSE ? lane : outcomes | lane;
    }
    return outcomes;
}

LLVMMetadataRef ir_location(LLVMValueRef instruction, bool wants_outermost_call) {
    LLVMMetadataRef location = LLVMInstructionGetDebugLoc(instruction);
    while (wants_outermost_call && location && LLVMDILocationGetInlinedAt(location))
        location = LLVMDILocationGetInlinedAt(location);
    return location && LLVMDILocationGetLine(location) ? location : NULL;
}

bool ir_same_place(LLVMMetadataRef a, LLVMMetadataRef b) {
    if (!a || !b)
        return a == b;
    return LLVMDILocationGetLine(a) == LLVMDILocationGetLine(b) &&
           LLVMDILocationGetColumn(a) == LLVMDILocationGetColumn(b) &&
           LLVMDIScopeGetFile(LLVMDILocationGetScope(a)) ==
               LLVMDIScopeGetFile(LLVMDILocationGetScope(b));
}
