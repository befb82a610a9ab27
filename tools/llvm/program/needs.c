/* Finds the values that need code: all that a branch or a check depends on, across calls too. Most
 * of a function computes addresses and data that decide nothing. */
#include "tools/llvm/program/program.h"

struct stack {
    struct value **at;
    size_t count;
};

static void need(struct stack *stack, const struct function *function, LLVMValueRef ir,
                 enum need how) {
    struct value *value = ir ? value_of(function, ir) : NULL;
    if (value && value->width && value->need < how) {
        value->need = how;
        stack->at[stack->count++] = value;
    }
}

static void need_roots(struct stack *stack, const struct value *value) {
    const struct function *function = value->block->function;
    if (value->checks_divisor)
        need(stack, function, divisor_of(value), NEEDS_INTEGER);
    for (unsigned i = 0; value->checks_overflow && i < value->operand_count; i++)
        need(stack, function, operand_of(value, i), NEEDS_INTEGER);
    if ((value->role == ROLE_ASSERT || value->role == ROLE_ASSUME) &&
        LLVMGetNumArgOperands(value->ir))
        need(stack, function, operand_of(value, 0), NEEDS_INTEGER);
    if (value == value->block->decider)
        need(stack, function, value->ir, NEEDS_INTEGER);
    if (value == terminator_of(value->block))
        need(stack, function, condition_of(value->block), NEEDS_INTEGER);
}

/* Poison in a comparison is undefined behaviour if the branch on it comes next. So it is in C. */
static bool ends_run_on_poison(const struct value *comparison) {
    const struct block *block = comparison->block;
    return block->function->is_unoptimised ||
           (comparison + 1 == terminator_of(block) && condition_of(block) == comparison->ir);
}

static enum need need_of_operand(const struct value *value, unsigned index) {
    switch (value->operation) {
    case OP_PHI:
    case OP_SELECT:
        return value->need;
    case OP_SAME:
        return value->op == EM_SEXT ? NEEDS_FIT : value->need;
    case OP_COMPARE:
        return ends_run_on_poison(value) ? NEEDS_INTEGER : NEEDS_FIT;
    case OP_MACHINE:
        return (value->is_nsw && value->op != EM_SHL) || value->op == EM_TRUNC ||
                       (index == 1 && ir_divides(value->ir))
                   ? NEEDS_INTEGER
                   : NEEDS_FIT;
    default:
        return NEEDS_FIT;
    }
}

static void need_result(struct stack *stack, struct function *callee) {
    for (uint32_t i = 0; i < callee->block_count && !callee->is_result_needed; i++)
        need(stack, callee, result_of(&callee->blocks[i]), NEEDS_INTEGER);
    callee->is_result_needed = true;
}

static void need_sources(struct stack *stack, const struct value *value) {
    const struct function *function = value->block->function;
    size_t index = (size_t)(value - function->values);
    for (unsigned i = 0; i < value->operand_count; i++)
        need(stack, function, operand_of(value, i), need_of_operand(value, i));
    if (value->call)
        need_result(stack, value->call->callee);
    for (const struct call *call = function->callers; call && index < function->argument_count;
         call = call->next)
        need(stack, function, operand_of(call->value, (unsigned)index), NEEDS_INTEGER);
}

static void need_name(struct stack *stack, const struct value *value) {
    if (value->name && !ir_is_pointer(value->ir))
        need(stack, value->block->function, value->ir, NEEDS_INTEGER);
}

void find_needs(struct program *program, enum roots roots) {
    struct stack stack = {.at = program->waiting};
    for (size_t i = 0; i < program->function_count; i++) {
        const struct function *function = &program->functions[i];
        for (uint32_t j = 0; j < function->value_count; j++)
            (roots == ROOTS_NAMES ? need_name : need_roots)(&stack, &function->values[j]);
    }
    while (stack.count)
        need_sources(&stack, stack.at[--stack.count]);
}
