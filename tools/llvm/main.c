/* `etamu-llvm`: the driver, with LLVM IR as its front end. */
#include "tools/analyze/driver.h"
#include "tools/llvm/function.h"
#include "tools/llvm/rescue.h"

#include <stdlib.h>

static const struct command COMMAND = {
    .name = "etamu-llvm",
    .summary = "prove the divisions and asserts of LLVM IR safe, and find dead branches",
    .operands = "FILE.ll|FILE.bc...",
    .flags = ANALYSIS_FLAGS,
    .flag_count = ANALYSIS_FLAG_COUNT,
    .notes =
        "It reads the IR of LLVM 14, optimised or not; compile with -g to get source lines.\n"
        "A FILE of `-` is standard input. The exit status is 0 when no check can fail, 1 when\n"
        "one may, and 2 for bad usage or bad input.\n\n"
        "Example:\n"
        "  clang-14 -g -c -emit-llvm average.c && etamu-llvm average.bc\n",
};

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

static bool read_module(struct job *job, struct input *input, em_context *context, FILE *errors) {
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

int main(int argc, char **argv) {
    static const struct front_end LLVM = {.command = &COMMAND,
                                          .statement = "instruction",
                                          .has_functions = true,
                                          .read = read_module};
    (void)argc;
    rescue_install();
    return cli_finish(driver_run(&LLVM, argv));
}
