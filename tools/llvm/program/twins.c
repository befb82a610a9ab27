/* Unoptimised code computes `a - b` twice in `a - b ? 1 / (a - b) : 0`, and so it does a bit-field.
 * The second learns from its twin what the test showed. It is not replaced by it, since its own
 * operands may have been narrowed since. */
#include "tools/llvm/program/program.h"

enum { DEEPEST_EXPRESSION = 4, MOST_DOMINATORS = 64 };

static struct block *common_dominator(struct block *a, struct block *b) {
    while (a != b)
        if (a->rank > b->rank)
            a = a->dominator;
        else
            b = b->dominator;
    return a;
}

/* Each block starts below the one that it was found from, and moves up the tree until it lies below
 * a dominator of all its predecessors. */
static void find_dominators(struct function *function) {
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (struct block *block = function->blocks->next_found; block; block = block->next_found)
            for (const struct way *way = block->first_in; way; way = way->next_in) {
                struct block *old = block->dominator;
                if (way->from->is_found)
                    block->dominator = common_dominator(old, way->from);
                has_changed |= block->dominator != old;
            }
    }
}

static const struct value *origin_of(const struct function *function, LLVMValueRef ir) {
    const struct value *value = value_of(function, ir);
    while (value && value->operation == OP_SAME)
        value = value_of(function, operand_of(value, 0));
    return value;
}

static bool are_twins(const struct value *a, const struct value *b, int depth) {
    if (!a || !b || a == b)
        return a && a == b;
    if (a->operation != OP_MACHINE || b->operation != OP_MACHINE || a->op != b->op ||
        a->width != b->width || a->is_nsw != b->is_nsw || depth == DEEPEST_EXPRESSION)
        return false;
    const struct function *function = a->block->function;
    for (unsigned i = 0; i < a->operand_count; i++) {
        LLVMValueRef x = operand_of(a, i), y = operand_of(b, i);
        if (LLVMTypeOf(x) != LLVMTypeOf(y) ||
            !(LLVMIsAConstantInt(x)
                  ? x == y
                  : are_twins(origin_of(function, x), origin_of(function, y), depth + 1)))
            return false;
    }
    return true;
}

/* What a block's switch decides by, or its branch compares first. */
static const struct value *subject_of(const struct block *block) {
    LLVMValueRef condition = condition_of(block);
    const struct value *value = condition ? origin_of(block->function, condition) : NULL;
    bool compares = value && value->operation == OP_COMPARE;
    return compares ? origin_of(block->function, operand_of(value, 0)) : value;
}

static const struct value *twin_of(const struct value *value) {
    const struct block *block = value->block->dominator;
    for (int i = 0; block && i < MOST_DOMINATORS; i++, block = block->dominator)
        if (are_twins(value, block->subject, 0))
            return block->subject;
    return NULL;
}

void find_twins(struct function *function) {
    find_dominators(function);
    for (struct block *block = function->blocks; block; block = block->next_found) {
        block->subject = subject_of(block);
        for (struct value *value = block->body; value < block->end; value++)
            if (value->need && value->operation == OP_MACHINE)
                value->twin = twin_of(value);
    }
}
