/* The code of blocks and edges. */
#include "tools/llvm/graph/graph.h"
#include "tools/llvm/ir/compat.h"

/* ---- Edges ---------------------------------------------------------------------------------- */

/* A literal is read from its variable, so that an explanation can trace it to its place. */
static em_index source_of(struct emitter *out, const struct value *phi, const struct block *from) {
    LLVMValueRef ir = incoming_of(phi, from);
    const struct value *value = value_of(from->function, ir);
    if (value && value->operation == OP_LITERAL && value->variable != EM_NONE)
        return value->variable;
    return emit_operand(out, phi, ir);
}

/* Phi nodes copy in parallel, so a source that an earlier one overwrites is saved first. Their
 * variables were made in a row. */
static void copy_phis(struct emitter *out, const struct way *way) {
    em_index first = EM_NONE;
    for (struct value *phi = way->to->first; phi < way->to->body; phi++) {
        if (!phi->need)
            continue;
        first = first == EM_NONE ? phi->variable : first;
        phi->source = source_of(out, phi, way->from);
        if (phi->source >= first && phi->source < phi->variable) {
            em_index saved = em_graph_variable(out->graph, NULL);
            emit_assign(out, saved, EM_COPY, phi->source, EM_NONE);
            phi->source = saved;
        }
    }
    for (const struct value *phi = way->to->first; phi < way->to->body; phi++)
        if (phi->need)
            emit_assign(out, phi->variable, EM_COPY, phi->source, EM_NONE);
}

static void take_way(struct emitter *out, struct way *way) {
    const struct block *to = way->to;
    struct condition is_true = ALWAYS;
    if (way_passes_assert(way))
        emit_require(out, way->from->assertion->check, ALWAYS);
    if (to->decider)
        is_true = emit_truth(out, to->decider, incoming_of(to->decider, way->from));
    em_index fork = out->here;
    for (int copy = 0; copy < (to->decider ? 2 : 1); copy++) {
        if (to->first < to->body) /* away from any point, so that explanations trace the copies */
            emit_branch(out, fork, to->decider && !copy ? negation(is_true) : is_true);
        copy_phis(out, way);
        way->edges[way->edge_count++] = emit_edge(out, to->entries[copy], ALWAYS);
    }
}

bool way_is_taken(const struct way *way, const em_analysis *analysis) {
    int32_t is_taken = 0;
    for (int i = 0; i < way->edge_count && !is_taken; i++)
        em_analysis_taken(analysis, way->edges[i], &is_taken);
    return is_taken;
}

static struct condition is_case(struct emitter *out, const struct value *choice, em_index subject,
                                unsigned way) {
    LLVMValueRef label = compat_case_value(choice->ir, way);
    return (struct condition){bits_of(ir_width(label)) | EM_EQ, subject,
                              emit_operand(out, choice, label)};
}

static void translate_switch(struct emitter *out, const struct block *block) {
    const struct value *choice = terminator_of(block);
    em_index subject = emit_operand(out, choice, condition_of(block)), fork = out->here;
    unsigned ways = (unsigned)(block->ways_end - block->ways);
    for (unsigned way = 0; way < ways; way++) {
        out->here = fork;
        emit_branch(out, fork, way ? is_case(out, choice, subject, way) : ALWAYS);
        for (unsigned other = 1; !way && other < ways; other++)
            emit_assume(out, negation(is_case(out, choice, subject, other)));
        take_way(out, &block->ways[way]);
    }
}

/* The first way of an invoke is its return. It and the like of indirectbr can go any way. */
static void translate_terminator(struct emitter *out, const struct block *block) {
    struct value *terminator = terminator_of(block);
    LLVMValueRef condition = condition_of(block);
    if (LLVMIsASwitchInst(terminator->ir)) {
        translate_switch(out, block);
        return;
    }
    struct condition holds = condition ? emit_truth(out, terminator, condition) : ALWAYS;
    bool forks = block->ways_end - block->ways > 1;
    if (block->ways == block->ways_end && !LLVMIsAUnreachableInst(terminator->ir))
        emit_edge(out, EM_EXIT, ALWAYS);
    em_index fork = out->here;
    for (struct way *way = block->ways; way < block->ways_end; way++) {
        if (forks)
            emit_branch(out, fork, condition && way > block->ways ? negation(holds) : holds);
        if (terminator->operation == OP_CALL &&
            (way == block->ways || LLVMIsACallBrInst(terminator->ir)))
            translate_return(out, terminator);
        else if (forks && !condition)
            emit_approximate(out);
        take_way(out, way);
    }
}

/* ---- Blocks --------------------------------------------------------------------------------- */

/* Every point that no run reaches is reported as dead code. That is no news of an `unreachable`,
 * nor of the call that a proved assert never makes. */
static bool can_be_point(const struct value *value, LLVMMetadataRef place) {
    const struct block *block = value->block;
    if (value->role == ROLE_DEBUG || LLVMIsAUnreachableInst(value->ir) ||
        (block->function->has_debug_info && !place))
        return false;
    return !block->failure || ir_order(place, ir_location(block->failure->ir, true)) != EM_EQ;
}

static void translate_instruction(struct emitter *out, struct value *value) {
    translate_checks(out, value);
    if (value->operation == OP_CALL && value != terminator_of(value->block))
        translate_return(out, value);
    else if (value->operation != OP_CALL && value->need &&
             (value->block != value->block->function->blocks || value->operand == EM_NONE))
        translate_value(out, value);
}

/* A block that no way leads to gets only its points: SSA's rules do not hold in it. Without debug
 * information a block has one point, and otherwise one wherever the source place changes. */
static void translate_block(struct emitter *out, const struct block *block, enum purpose purpose) {
    LLVMMetadataRef last_place = NULL;
    bool has_point = false;
    for (struct value *value = block->body; value < block->end; value++) {
        LLVMMetadataRef place = purpose == FOR_REPORT ? ir_location(value->ir, true) : NULL;
        if (purpose == FOR_SUMMARY ? value->call || LLVMIsAReturnInst(value->ir)
                                   : can_be_point(value, place) &&
                                         !(has_point && ir_order(place, last_place) == EM_EQ)) {
            em_graph_point(out->graph, out->here, position_of(value, SITE_POINT));
            last_place = place;
            has_point = true;
        }
        if (block->is_found)
            translate_instruction(out, value);
    }
    if (block->is_found)
        translate_terminator(out, block);
}

static void start_block(struct emitter *out, struct block *block) {
    block->entries[0] = em_graph_block(out->graph);
    block->entries[1] = block->decider ? em_graph_block(out->graph) : EM_NONE;
    for (struct way *way = block->ways; way < block->ways_end; way++)
        way->edge_count = 0;
}

void translate_function(struct function *function, em_graph *graph, enum purpose purpose) {
    struct emitter out = {.graph = graph};
    struct block *entry = function->blocks, *end = entry + function->block_count;
    for (struct block *block = entry; block < end; block++)
        start_block(&out, block);
    for (uint32_t i = 0; i < function->value_count; i++) {
        function->values[i].operand = function->values[i].variable = EM_NONE;
        make_checks(&out, &function->values[i]);
    }
    out.here = entry->entries[0];
    translate_entry(&out, function);
    for (const struct block *block = entry; block; block = block->next_found)
        for (struct value *phi = block->first; phi < block->body; phi++)
            phi->operand = phi->need ? variable_of(&out, phi) : EM_NONE;
    for (const struct block *block = entry; block; block = block->next_found)
        for (int copy = 0; copy < (block->decider ? 2 : 1); copy++) {
            out.here = block->entries[copy];
            translate_block(&out, block, purpose);
        }
    for (const struct block *block = entry; block < end; block++)
        if (!block->is_found) {
            out.here = block->entries[0];
            translate_block(&out, block, purpose);
        }
}
