#include "tools/llvm/module.h"

#include "tools/llvm/rescue.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/DebugInfo.h>
#include <llvm-c/IRReader.h>
#include <llvm-c/Transforms/Utils.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_MESSAGE = 400 };

struct reading {
    struct module *module;
    struct input *input;
    em_context *context;
    FILE *errors;
    bool has_failed;
};

/* LLVM's messages go on to quote the input; their first line is enough. */
static void complain(struct reading *reading, const char *prefix, const char *text) {
    char message[LONGEST_MESSAGE];
    snprintf(message, sizeof message, "%s%.*s", prefix, (int)strcspn(text, "\n"), text);
    input_complain(reading->input, message, reading->errors);
    reading->has_failed = true;
}

/* Without a handler, LLVM prints a diagnostic and exits on an error. Its warnings while reading are
 * about debug information that it has dropped. */
static void take_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *user) {
    if (!user || LLVMGetDiagInfoSeverity(diagnostic) != LLVMDSError)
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

/* The message is "ir:LINE:COLUMN: error: ..." for text, and "ir: error: ..." for bitcode. */
static void explain_syntax(struct reading *reading, char *message) {
    static const char MARK[] = "error: ";
    char *rest = message + strlen("ir:"), *text = strstr(message, MARK);
    unsigned long line = text ? strtoul(rest, &rest, 10) : 0;
    text = text ? text + strlen(MARK) : message;
    text[strcspn(text, "\n")] = '\0';
    reading->has_failed = true;
    if (!line)
        complain(reading, "invalid bitcode: ", text);
    else if (!input_decode(reading->input, reading->context, NULL))
        complain(reading, "this is neither LLVM IR nor bitcode", "");
    else
        input_diagnose(reading->input, offset_of(reading->input, line, strtoul(rest + 1, NULL, 10)),
                       "error", text, reading->errors);
}

static void parse_and_verify(void *user) {
    struct reading *reading = user;
    struct module *module = reading->module;
    char *message = NULL;
    module->context = LLVMContextCreate();
    LLVMContextSetDiagnosticHandler(module->context, take_diagnostic, reading);
    LLVMMemoryBufferRef bytes = LLVMCreateMemoryBufferWithMemoryRangeCopy(
        reading->input->bytes, reading->input->size, "ir");
    if (LLVMParseIRInContext(module->context, bytes, &module->ir, &message))
        explain_syntax(reading, message);
    else if (LLVMVerifyModule(module->ir, LLVMReturnStatusAction, &message))
        complain(reading, "invalid IR: ", message);
    LLVMDisposeMessage(message);
    LLVMContextSetDiagnosticHandler(module->context, take_diagnostic, NULL);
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

bool module_read(struct module *module, struct input *input, em_context *context, FILE *errors) {
    struct reading reading = {module, input, context, errors, .has_failed = false};
    *module = (struct module){0};
    const char *disaster = rescue(parse_and_verify, &reading);
    if (disaster) {
        *module = (struct module){0}; /* too damaged to free */
        complain(&reading, "LLVM cannot read this: ", disaster);
    }
    if (!reading.has_failed)
        make_tools(module);
    return !reading.has_failed;
}

void module_close(struct module *module) {
    if (module->promoter) {
        LLVMFinalizeFunctionPassManager(module->promoter);
        LLVMDisposePassManager(module->promoter);
        LLVMDisposeBuilder(module->builder);
    }
    if (module->context)
        LLVMContextDispose(module->context); /* and the module with it */
}
