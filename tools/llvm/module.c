#include "tools/llvm/module.h"

#include "tools/llvm/rescue.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/DebugInfo.h>
#include <llvm-c/IRReader.h>
#include <llvm-c/Transforms/Utils.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_MESSAGE = 400 };

/* LLVM's messages go on to quote the input; their first line is enough. */
static void complain(struct module *module, const char *prefix, const char *text) {
    char message[LONGEST_MESSAGE];
    snprintf(message, sizeof message, "%s%.*s", prefix, (int)strcspn(text, "\n"), text);
    input_complain(module->input, message, module->errors);
    module->has_failed = true;
}

/* Without a handler, LLVM prints a diagnostic and exits on an error. Its warnings while reading are
 * about debug information that it has dropped. */
static void take_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *user) {
    if (LLVMGetDiagInfoSeverity(diagnostic) != LLVMDSError)
        return;
    char *text = LLVMGetDiagInfoDescription(diagnostic);
    complain(user, "", text);
    LLVMDisposeMessage(text);
}

static uint32_t offset_of(const struct input *input, unsigned long line, unsigned long column) {
    size_t offset = 0;
    for (; line > 1 && offset < input->size; offset++)
        line -= input->bytes[offset] == '\n';
    offset += column - 1;
    return (uint32_t)(offset < input->size ? offset : input->size);
}

static bool is_c_source(const struct input *input) {
    return input_has_suffix(input, ".c") || input_has_suffix(input, ".cc") ||
           input_has_suffix(input, ".cpp") || input_has_suffix(input, ".h");
}

static bool has_opaque_pointers(const struct input *input, const char *message) {
    return strstr(message, "Opaque pointers") ||
           (strcmp(message, "expected type") == 0 &&
            memmem(input->bytes, input->size, "ptr %", strlen("ptr %")));
}

/* The message is "ir:LINE:COLUMN: error: ..." for text, and "ir: error: ..." for bitcode. */
static void explain_syntax(struct module *module, char *message) {
    static const char MARK[] = "error: ";
    char *rest = message + strlen("ir:"), *text = strstr(message, MARK);
    unsigned long line = text ? strtoul(rest, &rest, 10) : 0;
    text = text ? text + strlen(MARK) : message;
    text[strcspn(text, "\n")] = '\0';
    module->has_failed = true;
    if (is_c_source(module->input))
        complain(module, "this is source code: compile it with `clang-14 -g -c -emit-llvm`", "");
    else if (has_opaque_pointers(module->input, text))
        complain(module, "this is IR of LLVM 15 or later, and only that of 14 can be read", "");
    else if (!line)
        complain(module, "invalid bitcode: ", text);
    else if (!input_decode(module->input, module->engine, NULL))
        complain(module, "this is neither LLVM IR nor bitcode", "");
    else
        input_diagnose(module->input, offset_of(module->input, line, strtoul(rest + 1, NULL, 10)),
                       "error", text, module->errors);
}

static void make_tools(struct module *module) {
    static const char TAG[] = "etamu.check";
    LLVMContextRef context = module->context;
    module->builder = LLVMCreateBuilderInContext(context);
    module->promoter = LLVMCreateFunctionPassManagerForModule(module->ir);
    LLVMAddPromoteMemoryToRegisterPass(module->promoter);
    LLVMInitializeFunctionPassManager(module->promoter);
    module->check_tag = LLVMGetMDKindIDInContext(context, TAG, sizeof TAG - 1);
    module->empty_node = LLVMMetadataAsValue(context, LLVMMDNodeInContext2(context, NULL, 0));
    LLVMDIBuilderRef describer = LLVMCreateDIBuilder(module->ir);
    module->empty_expression = LLVMDIBuilderCreateExpression(describer, NULL, 0);
    LLVMDisposeDIBuilder(describer);
}

static void parse_and_verify(void *user) {
    struct module *module = user;
    char *message = NULL;
    module->context = LLVMContextCreate();
    LLVMContextSetDiagnosticHandler(module->context, take_diagnostic, module);
    LLVMMemoryBufferRef bytes =
        LLVMCreateMemoryBufferWithMemoryRangeCopy(module->input->bytes, module->input->size, "ir");
    if (LLVMParseIRInContext(module->context, bytes, &module->ir, &message))
        explain_syntax(module, message);
    else if (LLVMVerifyModule(module->ir, LLVMReturnStatusAction, &message))
        complain(module, "invalid IR: ", message);
    LLVMDisposeMessage(message);
    if (!module->has_failed)
        make_tools(module);
}

bool module_attempt(struct module *module, void (*work)(void *user), void *user) {
    const char *disaster = rescue(work, user);
    if (disaster) {
        complain(module, "LLVM cannot read this: ", disaster);
        module->context = NULL; /* too damaged to free */
    }
    return !module->has_failed;
}

bool module_read(struct module *module, struct input *input, em_context *context, FILE *errors) {
    *module = (struct module){.input = input, .engine = context, .errors = errors};
    return module_attempt(module, parse_and_verify, module);
}

void module_close(struct module *module) {
    if (!module->context)
        return;
    if (module->promoter) {
        LLVMFinalizeFunctionPassManager(module->promoter);
        LLVMDisposePassManager(module->promoter);
        LLVMDisposeBuilder(module->builder);
    }
    LLVMContextDispose(module->context); /* and the module with it */
}
