/* The code of blocks and edges. A block is translated once an edge to it has been, so a value has
 * its term before any use of it is met. */
#include "tools/llvm/function.h"

static void jump(struct emitter *out, em_index target) {
    em_graph_edge(out->graph, out->here, target, EM_ALWAYS, EM_NONE, EM_NONE);
}

/* Goes on in a new block, which a run can enter from `fork` and which meets no other again. */
static void branch_off(struct emitter *out, em_index fork) {
    out->here = em_graph_block(out->graph);
    em_graph_edge(out->graph, fork, out->here, EM_ALWAYS, EM_NONE, EM_NONE);
}

/* ---- Edges ---------------------------------------------------------------------------------- */

static void find(struct function *function, struct block *block) {
    if (block->is_found)
        return;
    block->is_found = true;
    if (function->last_found)
        function->last_found->next_found = block;
    function->last_found = block;
    for (struct value *phi = block->first; phi < block->body; phi++)
        if (phi->is_wanted)
            phi->term.operand = function_variable(function, phi);
}

static LLVMValueRef incoming(const struct value *phi, const struct block *from) {
    unsigned i = 0;
    while (LLVMGetIncomingBlock(phi->ir, i) != from->ir)
        i++;
    return LLVMGetIncomingValue(phi->ir, i);
}

/* A literal is read from its variable, so that an explanation can trace it to its place. */
static struct term source_of(struct function *function, LLVMValueRef ir) {
    const struct value *value = function_value(function, ir);
    struct term source = function_term(function, ir);
    if (value && value->operation == OP_LITERAL && value->variable != EM_NONE)
        source.operand = value->variable;
    return source;
}

/* Phi nodes copy in parallel, so a source that an earlier one overwrites is saved first. Their
 * variables were made in a row. */
static void copy_phis(struct function *function, const struct block *from, struct block *to) {
    struct emitter *out = &function->out;
    em_index first = EM_NONE;
    for (struct value *phi = to->first; phi < to->body; phi++) {
        if (!phi->is_wanted)
            continue;
        first = first == EM_NONE ? phi->variable : first;
        struct term source = source_of(function, incoming(phi, from));
        phi->source = source.operand;
        if (source.operand >= first && source.operand < phi->variable) {
            struct term saved = term_temporary(out, source.width);
            emit_copy(out, saved, source);
            phi->source = saved.operand;
        }
    }
    for (const struct value *phi = to->first; phi < to->body; phi++)
        if (phi->is_wanted)
            em_graph_assign(out->graph, out->here, phi->variable, EM_COPY, phi->source, EM_NONE);
}

/* Poison in the decider is undefined behaviour if nothing comes before the branch on it. */
static enum trust trust_in_decider(const struct block *block) {
    LLVMValueRef first = block->body->ir;
    bool is_branched_on = LLVMIsABranchInst(first) && LLVMIsConditional(first) &&
                          LLVMGetCondition(first) == block->decider->ir;
    return is_branched_on ? NOT_POISON : MAY_BE_POISON;
}

static void take_edge(struct function *function, const struct block *from, LLVMBasicBlockRef ir) {
    struct block *to = function_block(function, ir);
    em_index fork = function->out.here;
    find(function, to);
    for (int copy = 0; copy < (to->decider ? 2 : 1); copy++) {
        if (to->first < to->body) /* away from any point, so that explanations trace the copies */
            branch_off(&function->out, fork);
        if (to->decider)
            assume_truth(function, incoming(to->decider, from), copy, trust_in_decider(to));
        copy_phis(function, from, to);
        jump(&function->out, to->entries[copy]);
    }
}

/* A switch's operands are its subject and its default, then a value and a block for each case. */
static void assume_case(struct function *function, LLVMValueRef choice, unsigned way) {
    LLVMValueRef subject = LLVMGetOperand(choice, 0);
    if (way > 0)
        assume_relation(function, subject, (struct relation){EM_EQ, false},
                        LLVMGetOperand(choice, 2 * way), NOT_POISON);
    for (unsigned other = 1; way == 0 && other < LLVMGetNumSuccessors(choice); other++)
        assume_relation(function, subject, (struct relation){EM_NE, false},
                        LLVMGetOperand(choice, 2 * other), NOT_POISON);
}

/* Any other terminator, such as invoke or indirectbr, can go to each of its successors. */
static void translate_terminator(struct function *function, const struct block *block) {
    LLVMValueRef terminator = block->end[-1].ir;
    unsigned ways = LLVMGetNumSuccessors(terminator);
    em_index fork = function->out.here;
    if (ways == 0 && !LLVMIsAUnreachableInst(terminator))
        jump(&function->out, EM_EXIT);
    for (unsigned way = 0; way < ways; way++) {
        if (ways > 1)
            branch_off(&function->out, fork);
        if (ways > 1 && LLVMIsABranchInst(terminator))
            assume_truth(function, LLVMGetCondition(terminator), way == 0, NOT_POISON);
        else if (LLVMIsASwitchInst(terminator))
            assume_case(function, terminator, way);
        take_edge(function, block, LLVMGetSuccessor(terminator, way));
    }
}

/* ---- Checks --------------------------------------------------------------------------------- */

/* The lanes of a vector are not followed, so only a constant one is decided. */
static void require_lanes(struct emitter *out, em_index check, LLVMValueRef divisor) {
    struct cases cases = cases_open(out);
    for (int outcome = EM_TRUE; outcome <= EM_FALSE; outcome++) {
        if (!(ir_is_nonzero(divisor) & outcome))
            continue;
        case_always(&cases);
        em_graph_require(out->graph, out->here, check, outcome == EM_TRUE ? EM_ALWAYS : EM_NEVER,
                         EM_NONE, EM_NONE);
    }
    cases_close(&cases);
}

static void require_divisor(struct function *function, const struct value *division) {
    struct emitter *out = &function->out;
    LLVMValueRef divisor = LLVMGetOperand(division->ir, 1);
    if (!ir_width(divisor)) {
        require_lanes(out, division->check, divisor);
        return;
    }
    /* Its operands may have been narrowed since it was computed, and may rule zero out. */
    const struct value *value = function_value(function, divisor);
    if (value && value->operation > OP_PHI) {
        struct cases cases = cases_open(out);
        for (int is_zero = 0; is_zero < 2; is_zero++) {
            case_always(&cases);
            assume_relation(function, divisor, (struct relation){is_zero ? EM_EQ : EM_NE, false},
                            LLVMConstNull(LLVMTypeOf(divisor)), NOT_POISON);
        }
        cases_close(&cases);
    }
    em_index operand = function_term(function, divisor).operand;
    em_graph_require(out->graph, out->here, division->check, EM_NE, operand,
                     em_graph_constant(out->graph, 0));
}

/* ---- Blocks --------------------------------------------------------------------------------- */

/* Every point that no run reaches is reported as dead code. That is no news of an `unreachable`,
 * nor of the call that a proved assert never makes. */
static bool can_be_point(const struct function *function, const struct block *block,
                         const struct value *value, LLVMMetadataRef place) {
    if (value->operation == OP_DEBUG || LLVMIsAUnreachableInst(value->ir) ||
        (function->has_debug_info && !place))
        return false;
    return !block->failure || !ir_same_place(place, ir_location(block->failure->ir, true));
}

/* The stand-in for a local without a value. It runs once, so an entry value says the same. */
static bool starts_unassigned(const struct function *function, const struct value *value) {
    return value < function->blocks->end && LLVMIsAFreezeInst(value->ir) &&
           LLVMIsUndef(LLVMGetOperand(value->ir, 0));
}

static void translate_instruction(struct function *function, struct value *value) {
    struct emitter *out = &function->out;
    if (value->operation == OP_ASSERT_FAIL)
        em_graph_require(out->graph, out->here, value->check, EM_NEVER, EM_NONE, EM_NONE);
    else if (value->operation == OP_ASSUME)
        assume_truth(function, LLVMGetOperand(value->ir, 0), true, NOT_POISON);
    else if (value->check != EM_NONE)
        require_divisor(function, value);
    if (value->is_wanted && !starts_unassigned(function, value))
        translate_value(function, value);
}

/* A block that no edge leads to gets only its points: SSA's rules do not hold in it. Without debug
 * information a block has one point, and otherwise one wherever the source place changes. */
static void translate_block(struct function *function, const struct block *block, em_index entry) {
    LLVMMetadataRef last_place = NULL;
    bool has_point = false;
    function->out.here = entry;
    for (struct value *value = block->body; value < block->end; value++) {
        LLVMMetadataRef place = ir_location(value->ir, true);
        if (can_be_point(function, block, value, place) &&
            !(has_point && ir_same_place(place, last_place))) {
            em_graph_point(function->out.graph, function->out.here,
                           function_position(function, value, true));
            last_place = place;
            has_point = true;
        }
        if (block->is_found)
            translate_instruction(function, value);
    }
    if (block->is_found)
        translate_terminator(function, block);
}

static void translate_entry_values(struct function *function) {
    for (struct value *value = function->values; value < function->blocks->end; value++) {
        if (!value->is_wanted ||
            !(LLVMIsAArgument(value->ir) || starts_unassigned(function, value)))
            continue;
        value->term.operand = function_variable(function, value);
        if (value->term.width <= WIDEST)
            em_graph_entry(function->out.graph, value->variable, (int64_t)value->term.bounds.min,
                           (int64_t)value->term.bounds.max);
    }
}

void translate_blocks(struct function *function) {
    translate_entry_values(function);
    const struct block *found = function->blocks; /* the entry, then each in the order found */
    find(function, function->blocks);
    do {
        for (int copy = 0; copy < (found->decider ? 2 : 1); copy++)
            translate_block(function, found, found->entries[copy]);
        found = found->next_found;
    } while (found);
    for (uint32_t i = 0; i < function->block_count; i++)
        if (!function->blocks[i].is_found)
            translate_block(function, &function->blocks[i], function->blocks[i].entries[0]);
}
