/* Where a function's graph meets the summaries: its own arguments, and the calls that it makes. */
#include "tools/llvm/graph/graph.h"

/* The stand-in for a local without a value. It runs once, so an entry value says the same. */
static bool starts_unassigned(const struct value *value) {
    return LLVMIsAFreezeInst(value->ir) && LLVMIsUndef(operand_of(value, 0));
}

/* The callers of a static function may never pass the arguments of a failing run. */
void translate_entry(struct emitter *out, struct function *function) {
    if (ir_is_local(function->ir))
        emit_approximate(out);
    if (!function->is_called)
        emit_assume(out, NEVER);
    for (struct value *value = function->values; value < function->blocks->end; value++) {
        if (!value->need || !(LLVMIsAArgument(value->ir) || starts_unassigned(value)))
            continue;
        struct range range = value->range;
        value->operand = variable_of(out, value);
        if (value->width > WIDEST) {
            emit_approximate(out);
        } else if (!range_is_empty(range)) {
            em_graph_entry(out->graph, value->variable, range.min, range.max);
            emit_bounds(out, value->variable, range, range_make(range.min, range.max, true));
        }
    }
}

/* What the verifiers' functions do if the program does not define them. */
static void assume_usual_meaning(struct emitter *out, const struct value *call) {
    if (call->role == ROLE_ERROR)
        emit_assume(out, NEVER);
    else if ((call->role == ROLE_ASSERT || call->role == ROLE_ASSUME) &&
             LLVMGetNumArgOperands(call->ir) && ir_width(operand_of(call, 0)))
        emit_assume(out, emit_truth(out, call, operand_of(call, 0)));
}

/* After `require(n > 0)`, for a function that aborts unless its argument holds, n is positive. */
static void assume_summary(struct emitter *out, const struct value *call) {
    const struct function *callee = call->call->callee;
    if (!callee->returns)
        emit_assume(out, NEVER);
    for (unsigned i = 0; i < callee->argument_count && callee->returns; i++) {
        const struct value *argument = &callee->values[i];
        if (argument->need && value_of(callee, operand_of(call, i)))
            emit_bounds(out, emit_operand(out, call, operand_of(call, i)), argument->on_return,
                        argument->range);
    }
}

/* Any other call may not return at all, or not with each value that is allowed here. */
static bool is_exact(const struct value *call) {
    LLVMValueRef callee = ir_callee(call->ir);
    bool is_intrinsic = callee && LLVMGetIntrinsicID(callee) && !call->need;
    return call->width <= WIDEST &&
           (is_intrinsic || (call->role >= ROLE_ASSERT && call->role <= ROLE_INPUT));
}

void translate_return(struct emitter *out, struct value *call) {
    struct range range = call->range;
    if (call->role == ROLE_DEBUG)
        return;
    if (!is_exact(call))
        emit_approximate(out);
    if (call->call)
        assume_summary(out, call);
    else if (ir_callee(call->ir) && LLVMIsDeclaration(ir_callee(call->ir)))
        assume_usual_meaning(out, call);
    if (call->call && call->call->callee->returns)
        range = range_meet(range, call->call->callee->result);
    if (call->need) {
        call->operand = variable_of(out, call);
        emit_within(out, call->variable, range, call->width);
    }
}
