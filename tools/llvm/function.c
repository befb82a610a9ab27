#include "tools/llvm/function.h"

#include <inttypes.h>
#include <llvm-c/DebugInfo.h>
#include <stdio.h>
#include <string.h>

/* The entry that holds a key, or the empty one that would. */
static struct entry *probe(const struct function *function, const void *key) {
    size_t at = (uintptr_t)key * 0x9E3779B97F4A7C15 >> 32;
    for (;; at++) {
        struct entry *entry = &function->table[at & function->table_mask];
        if (!entry->key || entry->key == key)
            return entry;
    }
}

struct entry *function_entry(struct function *function, const void *key) {
    struct entry *entry = probe(function, key);
    entry->key = key;
    return entry;
}

struct value *function_value(const struct function *function, LLVMValueRef ir) {
    const struct entry *entry = probe(function, ir);
    return entry->key ? &function->values[entry->number] : NULL;
}

struct block *function_block(const struct function *function, LLVMBasicBlockRef ir) {
    return &function->blocks[probe(function, ir)->number];
}

/* The values of the C variable x are x, x.1, x.2 and so on; one named in the IR is %x. */
static em_index make_variable(struct function *function, const struct value *value) {
    enum { LONGEST_NAME = 200 };
    char name[LONGEST_NAME + sizeof "%.4294967295"];
    if (!value->name)
        return em_graph_variable(function->out.graph, NULL);
    int size = value->name_size < LONGEST_NAME ? (int)value->name_size : LONGEST_NAME;
    size = sprintf(name, "%s%.*s", function->has_debug_info ? "" : "%", size, value->name);
    if (value->version)
        sprintf(name + size, ".%" PRIu32, value->version);
    return em_graph_variable(function->out.graph, name);
}

em_index function_variable(struct function *function, struct value *value) {
    if (value->variable == EM_NONE)
        value->variable = make_variable(function, value);
    return value->variable;
}

struct term function_term(struct function *function, LLVMValueRef ir) {
    const struct value *value = function_value(function, ir);
    if (value && value->term.operand != EM_NONE)
        return value->term;
    return term_within(&function->out, ir_width(ir), ir_constant(ir));
}

struct term function_operand(struct function *function, const struct value *user, unsigned index) {
    return function_term(function, LLVMGetOperand(user->ir, index));
}

uint32_t function_position(const struct function *function, const struct value *value,
                           bool is_point) {
    return (uint32_t)(value - function->values) << 1 | !is_point;
}

/* LLVM ends the strings of metadata with a NUL. */
struct location function_locate(void *function, uint32_t position) {
    const struct value *value = &((const struct function *)function)->values[position >> 1];
    LLVMMetadataRef place = ir_location(value->ir, !(position & 1));
    LLVMMetadataRef file = place ? LLVMDIScopeGetFile(LLVMDILocationGetScope(place)) : NULL;
    unsigned size = 0;
    const char *name = file ? LLVMDIFileGetFilename(file, &size) : NULL;
    if (size == 0)
        return (struct location){0};
    return (struct location){name, LLVMDIFileGetDirectory(file, &size),
                             LLVMDILocationGetLine(place), LLVMDILocationGetColumn(place)};
}

/* LLVM numbers unnamed values anew after mem2reg, but the blocks keep their order. */
void function_describe(void *user, uint32_t position, char *text, size_t size) {
    const struct function *function = user;
    LLVMValueRef instruction = function->values[position >> 1].ir;
    const struct block *block = function_block(function, LLVMGetInstructionParent(instruction));
    char *code = LLVMPrintValueToString(instruction), *tag = strstr(code, ", !");
    const char *start = code + strspn(code, " ");
    snprintf(text, size, "in block %td of %" PRIu32 ": %.*s", block - function->blocks + 1,
             function->block_count, (int)(tag ? tag - start : (int)strcspn(start, "\n")), start);
    LLVMDisposeMessage(code);
}
