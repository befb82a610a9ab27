/* Gives values the names of the source's variables, or without -g their names in the IR. */
#include "tools/llvm/ir/compat.h"
#include "tools/llvm/program/program.h"

struct namer {
    struct function *function;
    struct map *versions; /* the last value that took each name */
};

static bool can_take_name(const struct value *value) {
    bool is_unread_slot = LLVMIsAFreezeInst(value->ir) && !LLVMGetFirstUse(value->ir);
    return !value->name && !is_unread_slot && value->operation != OP_SAME &&
           value->operation != OP_LITERAL && value->width;
}

static void take_source_name(void *user, LLVMValueRef ir, LLVMValueRef name,
                             LLVMMetadataRef expression) {
    const struct namer *namer = user;
    struct function *function = namer->function;
    if (ir && LLVMIsAZExtInst(ir) && ir_width(LLVMGetOperand(ir, 0)) == 1 &&
        LLVMIsAArgument(LLVMGetOperand(ir, 0)))
        ir = LLVMGetOperand(ir, 0); /* a _Bool */
    struct value *value = ir ? value_of(function, ir) : NULL;
    if (!value || !name || expression != function->program->module->empty_expression ||
        !can_take_name(value))
        return;
    const struct value *last = map_get(namer->versions, name);
    value->name = LLVMGetMDString(name, &value->name_size);
    value->version = last && last->block->function == function ? last->version + 1 : 0;
    map_put(namer->versions, name, value);
}

/* mem2reg calls its phi nodes ".0", ".1" and so on where the slot had no name. */
static void take_ir_name(struct value *value) {
    size_t size;
    const char *name = LLVMGetValueName2(value->ir, &size);
    if (size && name[0] != '.' && can_take_name(value)) {
        value->name = name;
        value->name_size = (uint32_t)size;
    }
}

void find_names(struct function *function, struct map *versions) {
    for (uint32_t i = 0; i < function->value_count; i++)
        if (!function->has_debug_info)
            take_ir_name(&function->values[i]);
        else if (i >= function->argument_count)
            compat_each_binding(function->values[i].ir, take_source_name,
                                &(struct namer){function, versions});
}
