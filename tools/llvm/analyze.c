#include "tools/llvm/analyze.h"

#include "tools/llvm/function.h"

#include <stdlib.h>

static void promote(void *function) {
    promote_slots(function);
}

static bool translate(struct function *function) {
    struct module *module = function->module;
    if (!module_attempt(module, promote, function))
        return false;
    if (em_graph_create(module->engine, &function->out.graph) != EM_OK || !survey(function)) {
        input_complain(module->input, "out of memory", module->errors);
        return false;
    }
    mark_asserts(function);
    translate_blocks(function);
    return true;
}

static bool report(struct job *job, struct function *function) {
    size_t size;
    const char *name = LLVMGetValueName2(function->ir, &size);
    return job_analyze(job, &(struct unit){.name = size ? name : "(unnamed)",
                                           .graph = function->out.graph,
                                           .statements = function->instructions,
                                           .locate = function_locate,
                                           .describe = function_describe,
                                           .user = function});
}

static void release(struct function *function) {
    em_graph_destroy(function->out.graph);
    free(function->values);
    free(function->blocks);
    free(function->table);
}

bool analyze_module(struct job *job, struct input *input, em_context *context, FILE *errors,
                    const struct checking *checking) {
    (void)checking;
    struct module module;
    bool goes_on = module_read(&module, input, context, errors);
    for (LLVMValueRef ir = goes_on ? LLVMGetFirstFunction(module.ir) : NULL; ir && goes_on;
         ir = LLVMGetNextFunction(ir)) {
        if (LLVMIsDeclaration(ir))
            continue;
        struct function function = {.module = &module, .ir = ir};
        goes_on = translate(&function) && report(job, &function);
        release(&function);
    }
    module_close(&module);
    return goes_on;
}
