/* `assert(c)` arrives as branches, some of which lead to a call of a handler. That call is the
 * check: it fails there, and passes where those branches go otherwise. */
#include "tools/llvm/program/program.h"

/* The call that fails an assert, if this block has it or leads only there. An optimiser that shares
 * one call among asserts leaves a short way to it from each, and `do { } while (0)` does too. */
static struct value *failure_ahead(const struct block *block) {
    enum { LONGEST_WAY = 8 };
    for (int i = 0; i < LONGEST_WAY && !block->failure && block->ways_end - block->ways == 1; i++)
        block = block->ways->to;
    return block->failure;
}

bool way_fails_assert(const struct way *way) {
    return way->from->assertion && failure_ahead(way->to) == way->from->assertion;
}

bool way_passes_assert(const struct way *way) {
    const struct value *assertion = way->from->assertion;
    bool goes_on = way->from->function->is_unoptimised && way->to > way->from &&
                   way->to->assertion == assertion;
    return assertion && !goes_on && !way_fails_assert(way);
}

/* Clang puts the tests of an assert at the macro's name or, from 22 on, within its arguments. So in
 * `if (c) assert(0)`, the test of c is no part of the assert. */
static bool lies_within(const struct block *test, const struct value *failure) {
    return ir_order(ir_location(terminator_of(test)->ir, false), ir_location(failure->ir, false)) &
           EM_GE;
}

/* Without lines, `a || b` shows by its tests having one way out in common. */
static bool share_successor(const struct block *a, const struct block *b) {
    return a->ways_end - a->ways == 2 && b->ways_end - b->ways == 2 &&
           (a->ways[0].to == b->ways[0].to || a->ways[0].to == b->ways[1].to ||
            a->ways[1].to == b->ways[0].to || a->ways[1].to == b->ways[1].to);
}

/* The assert that a block may test, as one of its successors tells. A handler other than libc's is
 * also called by hand, as in `if (c) reach_error()`. */
static struct value *assertion_by(const struct block *block, const struct block *next) {
    const struct function *function = block->function;
    struct value *failure = condition_of(block) ? failure_ahead(next) : NULL;
    if (!function->is_unoptimised)
        return failure;
    if (next <= block)
        return NULL;
    if (failure) {
        bool is_by_hand = next->failure && failure->role != ROLE_LIBC_HANDLER &&
                          LLVMIsABranchInst(terminator_of(block)->ir);
        return is_by_hand || lies_within(block, failure) ? failure : NULL;
    }
    bool is_part = next->assertion && !block->failure &&
                   (function->has_debug_info ? lies_within(block, next->assertion)
                                             : share_successor(block, next));
    return is_part ? next->assertion : NULL;
}

/* The asserts of one macro share a place, so a test seems to lie within the later ones too. */
static struct value *assertion_of(const struct block *block) {
    struct value *first = NULL;
    for (const struct way *way = block->ways; way < block->ways_end; way++) {
        struct value *assertion = assertion_by(block, way->to);
        first = assertion && (!first || assertion < first) ? assertion : first;
    }
    return first;
}

/* The calls of a handler are the checks, so what it does within is none. That does not hold of one
 * that can be called through a pointer. */
static bool is_handler(const struct function *function) {
    const struct callee *callee = map_get(&function->program->module->callees, function->ir);
    return (role_fails(callee->role) || callee->role == ROLE_ASSERT) &&
           !ir_is_address_taken(function->ir);
}

void find_asserts(struct function *function) {
    if (is_handler(function))
        return;
    for (uint32_t i = 0; i < function->value_count; i++) {
        struct value *value = &function->values[i];
        value->is_assert = role_fails(value->role) || value->role == ROLE_ASSERT ||
                           value->role == ROLE_MAYBE_HANDLER;
        if (role_fails(value->role) && !value->block->failure)
            value->block->failure = value;
    }
    for (uint32_t i = function->block_count; i-- > 0;) /* the last test first */
        function->blocks[i].assertion = assertion_of(&function->blocks[i]);
}
