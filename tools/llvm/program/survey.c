/* Lists a module's functions, blocks and values. */
#include "tools/llvm/program/program.h"
#include "tools/llvm/rewrite/rewrite.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

LLVMValueRef condition_of(const struct block *block) {
    LLVMValueRef end = terminator_of(block)->ir;
    if (LLVMIsASwitchInst(end))
        return LLVMGetOperand(end, 0);
    return LLVMIsABranchInst(end) && LLVMIsConditional(end) ? LLVMGetCondition(end) : NULL;
}

LLVMValueRef result_of(const struct block *block) {
    LLVMValueRef end = terminator_of(block)->ir;
    return LLVMIsAReturnInst(end) && LLVMGetNumOperands(end) ? LLVMGetOperand(end, 0) : NULL;
}

LLVMValueRef incoming_of(const struct value *phi, const struct block *from) {
    unsigned i = 0;
    while (LLVMGetIncomingBlock(phi->ir, i) != from->ir)
        i++;
    return LLVMGetIncomingValue(phi->ir, i);
}

const void *key_of_line(LLVMMetadataRef location) {
    uintptr_t line = (uintptr_t)LLVMDILocationGetLine(location) * 0x9E3779B97F4A7C15;
    return (const void *)(((uintptr_t)ir_file(location) + line) | 1); /* NOLINT: never followed */
}

/* ---- Functions ------------------------------------------------------------------------------ */

static struct value *add_value(struct function *function, struct block *block, LLVMValueRef ir) {
    struct value *value = &function->values[function->value_count++];
    unsigned width = ir_width(ir);
    *value = (struct value){.ir = ir,
                            .block = block,
                            .width = width,
                            .range = range_of_type(width),
                            .on_return = range_of_type(width)};
    map_put(&function->program->records, ir, value);
    return value;
}

static void add_block(struct function *function, LLVMBasicBlockRef ir) {
    struct block *block = &function->blocks[function->block_count++];
    *block = (struct block){
        .ir = ir, .function = function, .first = &function->values[function->value_count]};
    map_put(&function->program->records, ir, block);
    for (LLVMValueRef at = LLVMGetFirstInstruction(ir); at; at = LLVMGetNextInstruction(at)) {
        struct value *value = add_value(function, block, at);
        model_instruction(value);
        if (!block->body && !LLVMIsAPHINode(at))
            block->body = value;
        if (!block->decider && !block->body && value->width == 1 && !ir_is_pointer(at))
            block->decider = value;
    }
    block->end = &function->values[function->value_count];
}

static void add_ways(struct function *function) {
    struct block *end = function->blocks + function->block_count;
    size_t count = 0;
    for (const struct block *block = function->blocks; block < end; block++)
        count += LLVMGetNumSuccessors(terminator_of(block)->ir);
    struct way *way = module_allocate(function->program->module, count, sizeof *way);
    for (struct block *block = function->blocks; block < end; block++) {
        LLVMValueRef terminator = terminator_of(block)->ir;
        block->ways = way;
        for (unsigned i = 0; i < LLVMGetNumSuccessors(terminator); i++, way++) {
            struct block *to =
                map_get(&function->program->records, LLVMGetSuccessor(terminator, i));
            *way = (struct way){.from = block, .to = to, .next_in = to->first_in};
            to->first_in = way;
        }
        block->ways_end = way;
    }
}

static void find_blocks(struct function *function) {
    struct block *last = function->blocks;
    last->is_found = true;
    for (struct block *block = last; block; block = block->next_found)
        for (const struct way *way = block->ways; way < block->ways_end; way++)
            if (!way->to->is_found) {
                way->to->is_found = true;
                way->to->dominator = block; /* until twins.c knows better */
                way->to->rank = last->rank + 1;
                last = last->next_found = way->to;
            }
}

/* C promises that `argc` is not negative, unless the program calls `main` itself. */
static void bound_argc(struct function *function) {
    size_t size;
    struct value *argc = function->values;
    if (strcmp(LLVMGetValueName2(function->ir, &size), "main") == 0 && function->argument_count &&
        !LLVMGetFirstUse(function->ir))
        argc->range.min = 0;
}

static void survey_function(struct function *function) {
    struct module *module = function->program->module;
    size_t blocks = LLVMCountBasicBlocks(function->ir);
    function->values =
        module_allocate(module, ir_size(function->ir) - blocks, sizeof(struct value));
    function->blocks = module_allocate(module, blocks, sizeof(struct block));
    function->has_debug_info = LLVMGetSubprogram(function->ir);
    for (LLVMValueRef at = LLVMGetFirstParam(function->ir); at; at = LLVMGetNextParam(at))
        add_value(function, function->blocks, at);
    function->argument_count = function->value_count;
    bound_argc(function);
    EACH_BLOCK (block, function->ir)
        add_block(function, block);
    add_ways(function);
    find_blocks(function);
    find_asserts(function);
}

/* ---- Calls ---------------------------------------------------------------------------------- */

/* A call that leaves arguments out, as C without prototypes can, is not followed. */
static bool is_plain_call(LLVMValueRef user, LLVMUseRef use, LLVMValueRef function) {
    return ir_is_call(user) &&
           use == LLVMGetOperandUse(user, (unsigned)LLVMGetNumOperands(user) - 1) &&
           LLVMGetCalledFunctionType(user) == LLVMGlobalGetValueType(function);
}

static void find_callers(struct function *function) {
    struct module *module = function->program->module;
    const struct callee *callee = map_get(&module->callees, function->ir);
    function->is_called = function->returns = true;
    function->result = range_of_type(WIDEST);
    if (!callee->has_body || callee->role == ROLE_INPUT)
        return;
    function->has_known_callers = ir_is_local(function->ir) && LLVMGetFirstUse(function->ir);
    EACH_USE (use, function->ir) {
        LLVMValueRef user = LLVMGetUser(use);
        if (!is_plain_call(user, use, function->ir)) {
            function->has_known_callers = false;
            continue;
        }
        struct call *call = module_allocate(
            module, 1, sizeof *call + function->argument_count * sizeof *call->arguments);
        struct value *value = value_of(function, user);
        struct function *caller = value->block->function;
        *call = (struct call){value, function, function->callers, caller->calls, false};
        function->callers = caller->calls = value->call = call;
    }
}

/* ---- The module ----------------------------------------------------------------------------- */

static void rewrite(struct program *program) {
    struct module *module = program->module;
    program->functions = module_allocate(module, module->function_count, sizeof(struct function));
    EACH_FUNCTION (ir, module->ir) {
        if (LLVMIsDeclaration(ir))
            continue;
        struct function *function = &program->functions[program->function_count++];
        *function = (struct function){.program = program, .ir = ir};
        EACH_INSTRUCTION (at, ir)
            function->instructions += !LLVMIsADbgInfoIntrinsic(at);
        function->is_unoptimised = prepare_slots(module, ir);
    }
    promote_slots(module);
    for (size_t i = 0; i < program->function_count; i++)
        find_constant_locals(module, program->functions[i].ir);
    find_constant_globals(module);
    find_silent_functions(module);
    forward_loads(module);
    promote_slots(module);
}

static void find_inlined_lines(struct program *program) {
    size_t count = 0;
    for (int pass = 0; pass < 2; pass++) {
        program->inlined = module_map(program->module, count);
        for (size_t i = 0; i < program->function_count; i++)
            EACH_INSTRUCTION (at, program->functions[i].ir) {
                LLVMMetadataRef inner = ir_location(at, false);
                for (; inner && LLVMDILocationGetInlinedAt(inner);
                     inner = LLVMDILocationGetInlinedAt(inner), count++)
                    if (pass == 1)
                        map_put(&program->inlined, key_of_line(inner), at);
            }
    }
}

void survey(struct program *program) {
    rewrite(program);
    struct function *end = program->functions + program->function_count;
    for (const struct function *function = program->functions; function < end; function++)
        program->value_count += ir_size(function->ir);
    program->records = module_map(program->module, program->value_count + program->function_count);
    struct map versions = module_map(program->module, program->value_count);
    for (struct function *function = program->functions; function < end; function++) {
        map_put(&program->records, function->ir, function);
        survey_function(function);
        find_names(function, &versions);
    }
    for (struct function *function = program->functions; function < end; function++)
        find_callers(function);
    find_inlined_lines(program);
    program->waiting =
        module_allocate(program->module, program->value_count * NEEDS_FIT, sizeof(struct value *));
    find_needs(program, ROOTS_DECISIONS);
    for (struct function *function = program->functions; function < end; function++)
        if (function->is_unoptimised)
            find_twins(function);
}
