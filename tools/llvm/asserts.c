/* `assert(c)` arrives as branches, some of which lead to a call of __assert_fail. That call is the
 * check: it fails there, and passes where those branches go otherwise. */
#include "tools/llvm/function.h"

static struct block *successor(const struct function *function, const struct block *block,
                               unsigned index) {
    return function_block(function, LLVMGetSuccessor(block->end[-1].ir, index));
}

static unsigned successor_count(const struct block *block) {
    return LLVMGetNumSuccessors(block->end[-1].ir);
}

/* The block that fails an assert, if this one is it or leads only there. An optimiser that shares
 * one call among asserts leaves a short way to it from each. */
static struct block *failure_ahead(const struct function *function, struct block *block) {
    enum { LONGEST_WAY = 8 };
    for (int i = 0; i < LONGEST_WAY && !function->is_unoptimised; i++)
        if (!block->failure && successor_count(block) == 1)
            block = successor(function, block, 0);
    return block->failure ? block : NULL;
}

/* Marks the check of `failing` as passed in the other successors of `test`. */
static void mark_passes(struct function *function, const struct block *test,
                        const struct block *failing) {
    for (unsigned i = 0; i < successor_count(test); i++) {
        struct block *next = successor(function, test, i);
        for (int copy = 0; copy < 2 && failure_ahead(function, next) != failing; copy++)
            if (next->entries[copy] != EM_NONE)
                em_graph_require(function->out.graph, next->entries[copy], failing->failure->check,
                                 EM_ALWAYS, EM_NONE, EM_NONE);
    }
}

/* As clang writes `assert(a && b)`, only the last test leads to where all of it holds. And in
 * `if (c) assert(0)`, the test of c is no part of the assert. */
static bool decides(const struct function *function, const struct block *test,
                    const struct block *failing) {
    if (!function->is_unoptimised)
        return failing->marked_from != test;
    return !failing->marked_from && ir_same_place(ir_location(test->end[-1].ir, false),
                                                  ir_location(failing->failure->ir, false));
}

static void make_checks(struct function *function, struct block *block) {
    for (struct value *value = block->body; value < block->end; value++) {
        if (value->operation != OP_ASSERT_FAIL)
            continue;
        value->check = em_graph_check(function->out.graph, EM_ASSERT,
                                      function_position(function, value, false));
        block->failure = block->failure ? block->failure : value;
    }
}

void mark_asserts(struct function *function) {
    for (uint32_t i = 0; i < function->block_count; i++)
        make_checks(function, &function->blocks[i]);
    for (uint32_t i = function->block_count; i-- > 0;) { /* the last test first */
        const struct block *test = &function->blocks[i];
        for (unsigned way = 0; way < successor_count(test); way++) {
            struct block *failing = failure_ahead(function, successor(function, test, way));
            if (failing && decides(function, test, failing)) {
                failing->marked_from = test;
                mark_passes(function, test, failing);
            }
        }
    }
}
