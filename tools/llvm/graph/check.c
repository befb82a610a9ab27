/* The checks of one instruction. */
#include "tools/llvm/graph/graph.h"

void make_checks(struct emitter *out, struct value *value) {
    value->check = value->overflow_check = EM_NONE;
    if (value->is_assert || value->checks_divisor || value->is_folded_fault)
        value->check = em_graph_check(out->graph, value->is_assert ? EM_ASSERT : EM_DIVISION,
                                      position_of(value, SITE_CHECK));
    if (value->checks_overflow)
        value->overflow_check =
            em_graph_check(out->graph, EM_OVERFLOW, position_of(value, SITE_OVERFLOW));
}

/* Tests a check, and lets a run go on even if that fails. */
static void require_aside(struct emitter *out, em_index check, struct condition condition) {
    em_index fork = out->here;
    emit_branch(out, fork, ALWAYS);
    emit_require(out, check, condition);
    emit_branch(out, fork, ALWAYS);
}

/* For what is not followed, such as the lanes of a vector: `outcomes` is an abstract boolean. */
static void require_blindly(struct emitter *out, em_index check, int outcomes) {
    if (outcomes == (EM_TRUE | EM_FALSE)) {
        emit_approximate(out);
        require_aside(out, check, NEVER);
    }
    emit_require(out, check, outcomes & EM_TRUE ? ALWAYS : NEVER);
}

static void require_divisor(struct emitter *out, const struct value *division) {
    LLVMValueRef divisor = divisor_of(division);
    if (!ir_width(divisor)) {
        require_blindly(out, division->check, ir_is_nonzero(divisor));
        return;
    }
    struct condition is_nonzero = emit_truth(out, division, divisor);
    const struct value *value = value_of(division->block->function, divisor);
    while (value && value->operation == OP_SAME)
        value = value_of(division->block->function, operand_of(value, 0));
    /* A guard is carried back to the operands, which may rule zero out. */
    if (value && (value->operation == OP_MACHINE || value->operation == OP_ABS)) {
        struct cases cases = cases_open(out);
        case_when(&cases, is_nonzero);
        case_when(&cases, negation(is_nonzero));
        if (value->operation == OP_ABS) /* which is no operator of the library's */
            emit_assume(out, negation(emit_truth(out, value, operand_of(value, 0))));
        cases_close(&cases);
    }
    emit_require(out, division->check, is_nonzero);
}

/* `a << k` overflows as `a * 2^k` does, and the magnitude of a as `0 - a`. */
static void require_no_overflow(struct emitter *out, const struct value *value) {
    static const em_operator TESTS[] = {
        [EM_ADD] = EM_ADD_OVERFLOWS, [EM_SUB] = EM_SUB_OVERFLOWS, [EM_MUL] = EM_MUL_OVERFLOWS,
        [EM_DIV] = EM_DIV_OVERFLOWS, [EM_REM] = EM_DIV_OVERFLOWS, [EM_SHL] = EM_MUL_OVERFLOWS,
    };
    bool is_abs = value->operation == OP_ABS, shifts = value->op == EM_SHL;
    struct range amount = shifts ? ir_range(operand_of(value, 1)) : range_of_one(0);
    if (value->operation == OP_OPAQUE || value->width > WIDEST || amount.min < 0 ||
        amount.max >= value->width - 1) {
        require_blindly(out, value->overflow_check, EM_TRUE | EM_FALSE);
        return;
    }
    em_index a =
        is_abs ? em_graph_constant(out->graph, 0) : emit_operand(out, value, operand_of(value, 0));
    em_index b = shifts ? em_graph_constant(out->graph, (int64_t)1 << amount.max)
                        : emit_operand(out, value, operand_of(value, !is_abs));
    em_index overflows = em_graph_variable(out->graph, NULL);
    emit_assign(out, overflows, bits_of(value->width) | TESTS[is_abs ? EM_SUB : value->op], a, b);
    emit_require(out, value->overflow_check, versus(out, overflows, EM_EQ, 0));
}

/* Whether a run goes on after a failure is for the callee to say: see translate_return. */
static void require_assertion(struct emitter *out, const struct value *call) {
    bool has_condition = LLVMGetNumArgOperands(call->ir) && ir_width(operand_of(call, 0));
    if (call->role == ROLE_MAYBE_HANDLER || (call->role == ROLE_ASSERT && !has_condition))
        require_blindly(out, call->check, EM_TRUE | EM_FALSE);
    else if (call->role == ROLE_ASSERT)
        require_aside(out, call->check, emit_truth(out, call, operand_of(call, 0)));
    else if (LLVMIsACallInst(call->ir) && LLVMIsAUnreachableInst(call[1].ir))
        emit_require(out, call->check, NEVER);
    else
        require_aside(out, call->check, NEVER);
}

void translate_checks(struct emitter *out, const struct value *value) {
    if (value->is_assert)
        require_assertion(out, value);
    else if (value->is_folded_fault)
        require_aside(out, value->check, NEVER);
    else if (value->checks_divisor)
        require_divisor(out, value);
    if (value->checks_overflow)
        require_no_overflow(out, value);
}
