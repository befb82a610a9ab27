/* What each instruction means. Whatever is not named here is opaque: any value of its type. */
#include "tools/llvm/ir/compat.h"
#include "tools/llvm/program/program.h"
#include "tools/llvm/rewrite/rewrite.h"

static void set(struct value *value, enum operation operation, unsigned operand_count) {
    value->operation = operation;
    value->operand_count = operand_count;
}

static void model_call(struct value *value, const struct callee *callee) {
    static const em_comparison EXTREMES[] = {
        [ROLE_SMIN] = EM_LE,
        [ROLE_SMAX] = EM_GE,
        [ROLE_UMIN] = EM_UNSIGNED | EM_LE,
        [ROLE_UMAX] = EM_UNSIGNED | EM_GE,
    };
    LLVMValueRef ir = value->ir;
    unsigned arguments = LLVMGetNumArgOperands(ir);
    bool keeps_type =
        LLVMIsACallInst(ir) && arguments && LLVMTypeOf(operand_of(value, 0)) == LLVMTypeOf(ir);
    bool is_machine_integer = keeps_type && value->width > 1 && value->width <= WIDEST;
    enum role role = value->role = callee->role;
    if (role == ROLE_SAME && keeps_type) {
        set(value, OP_SAME, 1);
    } else if (role == ROLE_ABS && is_machine_integer) {
        set(value, OP_ABS, 1);
        value->is_nsw = arguments == 1 || !LLVMIsNull(operand_of(value, 1));
    } else if (role >= ROLE_SMIN && role <= ROLE_UMAX && is_machine_integer) {
        set(value, OP_EXTREME, 2);
        value->comparison = EXTREMES[role];
    } else {
        set(value, OP_CALL, 0);
        if (role == ROLE_BIT_COUNT && range_has(value->range, value->width))
            value->range = range_make(0, value->width, true);
        else if (value->width >= 32 && value->width <= WIDEST) /* as libc declares it */
            value->range = range_meet(value->range, callee->result);
        else if (ir_is_pointer(ir) && ir_attribute(ir, LLVMAttributeReturnIndex, "nonnull"))
            value->range = range_of_one(1);
    }
}

/* Of two pointers, all that is known is whether each is null. */
static void model_comparison(struct value *value) {
    LLVMValueRef a = operand_of(value, 0), b = operand_of(value, 1);
    em_comparison comparison = value->comparison = ir_comparison(value->ir);
    bool is_equality = comparison == EM_EQ || comparison == EM_NE;
    bool is_unsigned = comparison & EM_UNSIGNED;
    if (ir_is_pointer(a)   ? is_equality && (LLVMIsNull(a) || LLVMIsNull(b))
        : ir_width(a) == 1 ? is_equality || is_unsigned
                           : ir_width(a) <= WIDEST || !is_unsigned)
        set(value, OP_COMPARE, 2);
}

static void model_address(struct value *value) {
    bool stays = true;
    for (unsigned i = 1; i < (unsigned)LLVMGetNumOperands(value->ir); i++)
        stays &= LLVMIsNull(operand_of(value, i));
    if (stays)
        set(value, OP_SAME, 1);
    else if (LLVMIsInBounds(value->ir) && !LLVMGetPointerAddressSpace(LLVMTypeOf(value->ir)))
        set(value, OP_ELEMENT, 1);
}

static void model_cast(struct value *value, LLVMOpcode opcode) {
    LLVMValueRef source = operand_of(value, 0);
    unsigned from = ir_width(source);
    bool restores_truth = LLVMIsAZExtInst(source) && ir_width(LLVMGetOperand(source, 0)) == 1;
    bool is_same = opcode == LLVMTrunc ? restores_truth : (opcode == LLVMZExt) == (from == 1);
    value->op = opcode == LLVMTrunc ? EM_TRUNC : opcode == LLVMZExt ? EM_ZEXT : EM_SEXT;
    if (is_same)
        set(value, OP_SAME, 1);
    else if ((opcode == LLVMTrunc ? value->width : from) <= WIDEST)
        set(value, OP_MACHINE, 1);
    else if (opcode == LLVMZExt)
        value->range = range_make(0, INT64_MAX, true);
}

/* An i1 has only its logic, and a wide integer only what cannot wrap. */
static void model_arithmetic(struct value *value, em_operator op) {
    bool is_exact = op == EM_DIV || op == EM_REM || (value->is_nsw && op != EM_SHL);
    value->op = op;
    if (value->width == 1 ? op >= EM_AND && op <= EM_XOR : value->width <= WIDEST || is_exact)
        set(value, OP_MACHINE, 2);
}

/* A `freeze` of a literal is rewrite/promote.c's. Any other can give any value, for poison. */
static void model_scalar(struct value *value, LLVMOpcode opcode) {
    static const em_operator OPERATORS[] = {
        [LLVMAdd] = EM_ADD,   [LLVMSub] = EM_SUB,   [LLVMMul] = EM_MUL,   [LLVMSDiv] = EM_DIV,
        [LLVMSRem] = EM_REM,  [LLVMUDiv] = EM_UDIV, [LLVMURem] = EM_UREM, [LLVMShl] = EM_SHL,
        [LLVMLShr] = EM_LSHR, [LLVMAShr] = EM_ASHR, [LLVMAnd] = EM_AND,   [LLVMOr] = EM_OR,
        [LLVMXor] = EM_XOR,
    };
    LLVMValueRef ir = value->ir;
    if (opcode == LLVMPHI)
        set(value, OP_PHI, LLVMCountIncoming(ir));
    else if (opcode == LLVMSelect)
        set(value, OP_SELECT, 3);
    else if (opcode == LLVMICmp)
        model_comparison(value);
    else if (opcode == LLVMGetElementPtr)
        model_address(value);
    else if (opcode == LLVMBitCast && ir_is_pointer(ir) && ir_is_pointer(operand_of(value, 0)))
        set(value, OP_SAME, 1);
    else if (opcode == LLVMSExt || opcode == LLVMZExt || opcode == LLVMTrunc)
        model_cast(value, opcode);
    else if (opcode < sizeof OPERATORS / sizeof *OPERATORS && OPERATORS[opcode])
        model_arithmetic(value, OPERATORS[opcode]);
    else if (opcode == LLVMLoad)
        value->range = table_range(value->block->function->program->module, ir);
    else if (opcode == LLVMAlloca || opcode == LLVMFreeze)
        value->range = ir_range(opcode == LLVMFreeze ? operand_of(value, 0) : ir);
    if (value->operation == OP_OPAQUE && value->range.min == value->range.max)
        value->operation = OP_LITERAL;
}

static bool can_overflow(const struct value *value, LLVMOpcode opcode) {
    int64_t divisor;
    if (opcode != LLVMSDiv && opcode != LLVMSRem)
        return value->is_nsw;
    return !LLVMIsAConstantInt(operand_of(value, 1)) || value->width == 1 ||
           !ir_is_literal(operand_of(value, 1), &divisor) || divisor == -1;
}

void model_instruction(struct value *value) {
    const struct program *program = value->block->function->program;
    const struct module *module = program->module;
    LLVMValueRef ir = value->ir;
    LLVMOpcode opcode = LLVMGetInstructionOpcode(ir);
    if (opcode == LLVMAdd || opcode == LLVMSub || opcode == LLVMMul || opcode == LLVMShl)
        value->is_nsw = compat_has_nsw(module->builder, ir);
    if (ir_is_call(ir))
        model_call(value, callee_of(module, ir));
    else if (value->width)
        model_scalar(value, opcode);
    bool is_tagged =
        (opcode == LLVMFreeze || ir_divides(ir)) && LLVMGetMetadata(ir, module->check_tag);
    value->is_folded_fault = is_tagged && opcode == LLVMFreeze;
    bool divides = ir_divides(ir) || (value->role == ROLE_DIVIDE && LLVMGetNumArgOperands(ir) > 1);
    value->checks_divisor = divides && (is_tagged || ir_is_nonzero(divisor_of(value)) != EM_TRUE);
    value->checks_overflow = program->checks_overflow && can_overflow(value, opcode);
}
