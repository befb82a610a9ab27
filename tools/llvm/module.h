/* A file of IR, read and verified, with the LLVM objects that serve its functions. Each module has
 * an LLVM context of its own, so threads can work on several. */
#ifndef TOOLS_LLVM_MODULE_H
#define TOOLS_LLVM_MODULE_H

#include "tools/cli/input.h"

#include <llvm-c/Core.h>

struct module {
    struct input *input;
    em_context *engine;
    FILE *errors;
    bool has_failed;

    LLVMContextRef context;
    LLVMModuleRef ir;
    LLVMBuilderRef builder;
    LLVMPassManagerRef promoter; /* runs mem2reg */
    unsigned check_tag;          /* a kind of metadata: this divisor was no literal as read */
    LLVMValueRef empty_node;
    LLVMMetadataRef empty_expression;
};

/* Takes text or bitcode, and explains a failure on `errors`. Call module_close either way. */
bool module_read(struct module *module, struct input *input, em_context *context, FILE *errors);
void module_close(struct module *module);

/* Runs work in which LLVM may give up, crash or run out of memory, and explains it if so. */
bool module_attempt(struct module *module, void (*work)(void *user), void *user);

#endif
