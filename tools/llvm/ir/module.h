/* A file of IR, read and verified, with the LLVM objects that serve its functions. Each module has
 * an LLVM context of its own, so threads can work on several. */
#ifndef TOOLS_LLVM_IR_MODULE_H
#define TOOLS_LLVM_IR_MODULE_H

#include "tools/cli/input.h"
#include "tools/llvm/ir/ir.h"
#include "tools/llvm/ir/map.h"

#include <llvm-c/Target.h>

struct module {
    struct input *input;
    em_context *engine;
    FILE *errors;
    bool has_failed;
    bool is_optimised; /* as its debug information says */
    struct allocation *allocations;

    LLVMContextRef context;
    LLVMModuleRef ir;
    LLVMTargetDataRef layout;
    LLVMBuilderRef builder;
    unsigned check_tag; /* a kind of metadata: this instruction was a check as it was read */
    LLVMValueRef empty_node;
    LLVMMetadataRef empty_expression;

    size_t function_count; /* with the declarations */
    struct map callees;    /* by function, and for calls through pointers by type */
};

/* Takes text or bitcode, and explains a failure on `errors`. Call module_close either way. */
bool module_read(struct module *module, struct input *input, em_context *context, FILE *errors);
void module_close(struct module *module);

/* Runs work in which LLVM may give up, crash or run out of memory, and explains it if so. */
bool module_attempt(struct module *module, void (*work)(void *user), void *user);

/* Zeroed memory, and an empty map, that last until the module is closed. Call them only within an
 * attempt, which they end if memory runs out. */
void *module_allocate(struct module *module, size_t count, size_t size);
struct map module_map(struct module *module, size_t keys);

#endif
