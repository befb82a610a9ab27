/* Lists a function's values and blocks, makes the checks of its divisions, and marks the values
 * that need code. Most of a function computes addresses and data that decide nothing. */
#include "tools/llvm/function.h"

#include <llvm-c/DebugInfo.h>
#include <stdlib.h>

static bool allocate(struct function *function) {
    size_t values = LLVMCountParams(function->ir), blocks = 0, slots = 1;
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function->ir); block;
         block = LLVMGetNextBasicBlock(block), blocks++)
        for (LLVMValueRef at = LLVMGetFirstInstruction(block); at; at = LLVMGetNextInstruction(at))
            values++;
    while (slots <= 2 * (values + blocks)) /* a value can bring one name with it */
        slots *= 2;
    function->values = calloc(values + 1, sizeof *function->values);
    function->blocks = calloc(blocks + 1, sizeof *function->blocks);
    function->table = calloc(slots, sizeof *function->table);
    function->table_mask = slots - 1;
    return function->values && function->blocks && function->table;
}

static struct value *add_value(struct function *function, LLVMValueRef ir,
                               enum operation operation) {
    unsigned width = ir_width(ir);
    struct value *value = &function->values[function->value_count];
    function_entry(function, ir)->number = function->value_count++;
    *value = (struct value){.ir = ir,
                            .operation = operation,
                            .term = {EM_NONE, width, range_of_type(width ? width : 1)},
                            .variable = EM_NONE,
                            .check = EM_NONE};
    return value;
}

static bool is_check(const struct function *function, LLVMValueRef instruction) {
    return ir_divides(instruction) && (ir_is_nonzero(LLVMGetOperand(instruction, 1)) != EM_TRUE ||
                                       LLVMGetMetadata(instruction, function->module->check_tag));
}

static void add_block(struct function *function, LLVMBasicBlockRef ir) {
    em_graph *graph = function->out.graph;
    struct block *block = &function->blocks[function->block_count];
    function_entry(function, ir)->number = function->block_count++;
    *block = (struct block){.ir = ir, .first = &function->values[function->value_count]};
    for (LLVMValueRef at = LLVMGetFirstInstruction(ir); at; at = LLVMGetNextInstruction(at)) {
        struct value *value = add_value(function, at, ir_operation(at));
        if (!block->body && value->operation != OP_PHI)
            block->body = value;
        if (!block->decider && value->operation == OP_PHI && value->term.width == 1)
            block->decider = value;
        if (is_check(function, at))
            value->check =
                em_graph_check(graph, EM_DIVISION, function_position(function, value, false));
    }
    block->end = &function->values[function->value_count];
    block->entries[0] = em_graph_block(graph);
    block->entries[1] = block->decider ? em_graph_block(graph) : EM_NONE;
}

/* ---- Names ---------------------------------------------------------------------------------- */

static bool can_take_name(const struct value *value) {
    bool is_unread_slot = LLVMIsAFreezeInst(value->ir) && !LLVMGetFirstUse(value->ir);
    return !value->name && !is_unread_slot && value->operation != OP_SAME &&
           value->operation != OP_LITERAL &&
           LLVMGetTypeKind(LLVMTypeOf(value->ir)) == LLVMIntegerTypeKind;
}

/* The call is llvm.dbg.value(value, variable, expression). */
static void take_source_name(struct function *function, LLVMValueRef call) {
    enum { NAME_OF_VARIABLE = 1 }; /* among the operands of a DILocalVariable */
    if (!LLVMIsADbgVariableIntrinsic(call))
        return;
    LLVMValueRef wrapped = LLVMGetOperand(call, 0);
    if (LLVMGetMetadataKind(LLVMValueAsMetadata(wrapped)) != LLVMLocalAsMetadataMetadataKind ||
        LLVMValueAsMetadata(LLVMGetOperand(call, 2)) != function->module->empty_expression)
        return;
    struct value *value = function_value(function, LLVMGetOperand(wrapped, 0));
    LLVMValueRef name = LLVMGetOperand(LLVMGetOperand(call, 1), NAME_OF_VARIABLE);
    if (!value || !name || !can_take_name(value))
        return;
    unsigned size;
    value->name = LLVMGetMDString(name, &size);
    value->name_size = size;
    value->version = function_entry(function, name)->number++;
}

/* mem2reg calls its phi nodes ".0", ".1" and so on where the slot had no name. */
static void take_ir_name(struct value *value) {
    size_t size;
    const char *name = LLVMGetValueName2(value->ir, &size);
    if (size && name[0] != '.' && can_take_name(value)) {
        value->name = name;
        value->name_size = size;
    }
}

/* ---- Wanted values -------------------------------------------------------------------------- */

struct stack {
    struct value **at;
    size_t count;
};

static void want(struct function *function, struct stack *stack, LLVMValueRef ir) {
    struct value *value = function_value(function, ir);
    if (value && value->term.width && !value->is_wanted) {
        value->is_wanted = true;
        stack->at[stack->count++] = value;
    }
}

static void want_roots(struct function *function, struct stack *stack, const struct value *value) {
    if (value->name)
        want(function, stack, value->ir);
    if (value->check != EM_NONE)
        want(function, stack, LLVMGetOperand(value->ir, 1));
    if (value->operation == OP_ASSUME || LLVMIsASwitchInst(value->ir) ||
        (LLVMIsABranchInst(value->ir) && LLVMIsConditional(value->ir)))
        want(function, stack,
             LLVMIsABranchInst(value->ir) ? LLVMGetCondition(value->ir)
                                          : LLVMGetOperand(value->ir, 0));
}

/* Reads the flags. Beyond WIDEST, only what cannot wrap keeps its model. */
static void settle_operation(struct function *function, struct value *value) {
    enum operation operation = value->operation;
    if (operation >= OP_ADD && operation <= OP_SHL)
        value->flags = ir_flags(function->module, value->ir);
    else if (operation == OP_ABS && !LLVMIsNull(LLVMGetOperand(value->ir, 1)))
        value->flags = FLAG_NSW;
    bool is_exact = operation <= OP_ZEXT || operation == OP_SDIV || operation == OP_SREM ||
                    (operation <= OP_MUL && value->flags & FLAG_NSW);
    if (value->term.width > WIDEST && !is_exact)
        value->operation = OP_OPAQUE;
}

static bool mark_wanted(struct function *function) {
    struct stack stack = {.at = malloc((function->value_count + 1) * sizeof *stack.at)};
    if (!stack.at)
        return false;
    for (uint32_t i = 0; i < function->value_count; i++)
        want_roots(function, &stack, &function->values[i]);
    for (uint32_t i = 0; i < function->block_count; i++)
        if (function->blocks[i].decider)
            want(function, &stack, function->blocks[i].decider->ir);
    while (stack.count) {
        struct value *value = stack.at[--stack.count];
        settle_operation(function, value);
        for (int i = 0; value->operation >= OP_PHI && i < LLVMGetNumOperands(value->ir); i++)
            want(function, &stack, LLVMGetOperand(value->ir, (unsigned)i));
    }
    free(stack.at);
    return true;
}

bool survey(struct function *function) {
    if (!allocate(function))
        return false;
    function->has_debug_info = LLVMGetSubprogram(function->ir);
    for (LLVMValueRef at = LLVMGetFirstParam(function->ir); at; at = LLVMGetNextParam(at))
        add_value(function, at, OP_OPAQUE);
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function->ir); block;
         block = LLVMGetNextBasicBlock(block))
        add_block(function, block);
    for (uint32_t i = 0; i < function->value_count; i++) {
        struct value *value = &function->values[i];
        if (!function->has_debug_info)
            take_ir_name(value);
        else if (value->operation == OP_DEBUG)
            take_source_name(function, value->ir);
    }
    return mark_wanted(function);
}
