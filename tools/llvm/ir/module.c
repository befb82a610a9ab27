#include "tools/llvm/ir/module.h"

#include "tools/llvm/ir/compat.h"
#include "tools/llvm/rescue.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/DebugInfo.h>
#include <llvm-c/IRReader.h>
#include <llvm/Config/llvm-config.h>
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

static const char *find(const struct input *input, const char *text) {
    return input->size ? memmem(input->bytes, input->size, text, strlen(text)) : NULL;
}

/* The release of LLVM that wrote what could not be read, or 0 if nothing tells. A message about
 * bitcode names it. Text names its compiler, or shows it by syntax that came with a release. */
static long producer_of(const struct input *input, const char *message) {
    static const char BITCODE[] = "Producer: 'LLVM", TEXT[] = "clang version ";
    const char *named = strstr(message, BITCODE);
    if (named)
        return strtol(named + strlen(BITCODE), NULL, 10);
    named = find(input, TEXT);
    char digits[4] = "";
    if (named && (size_t)(input->bytes + input->size - named) > strlen(TEXT) + sizeof digits)
        return strtol(memcpy(digits, named + strlen(TEXT), sizeof digits - 1), NULL, 10);
    if (find(input, "#dbg_"))
        return 19;
    return strstr(message, "Opaque pointers") || find(input, "ptr %") ? 15 : 0;
}

static bool complain_if_newer(struct module *module, const char *message) {
    char text[LONGEST_MESSAGE];
    long producer = producer_of(module->input, message);
    if (producer <= LLVM_VERSION_MAJOR)
        return false;
    snprintf(text, sizeof text,
             "this IR is too new: it is of LLVM %ld or later, and etamu-llvm was built with LLVM "
             "%d; build it with a newer one, or compile with clang-%d",
             producer, LLVM_VERSION_MAJOR, LLVM_VERSION_MAJOR);
    complain(module, text, "");
    return true;
}

/* The message is "ir:LINE:COLUMN: error: ..." for text, and "ir: error: ..." for bitcode. */
static void explain_syntax(struct module *module, char *message) {
    static const char MARK[] = "error: ";
    char *rest = message + strlen("ir:"), *text = strstr(message, MARK);
    unsigned long line = text ? strtoul(rest, &rest, 10) : 0;
    text = text ? text + strlen(MARK) : message;
    text[strcspn(text, "\n")] = '\0';
    module->has_failed = true;
    if (complain_if_newer(module, text))
        return;
    if (!line)
        complain(module, "invalid bitcode: ", text);
    else if (!input_decode(module->input, module->engine, NULL))
        complain(module, "this is neither LLVM IR nor bitcode", "");
    else
        input_diagnose(module->input, offset_of(module->input, line, strtoul(rest + 1, NULL, 10)),
                       "error", text, module->errors);
}

/* The C API has no getter for the flag. Linked modules have several units. */
static bool has_optimised_unit(struct module *module) {
    static const char UNITS[] = "llvm.dbg.cu";
    unsigned count = LLVMGetNamedMetadataNumOperands(module->ir, UNITS);
    LLVMValueRef *units = module_allocate(module, count, sizeof(LLVMValueRef));
    LLVMGetNamedMetadataOperands(module->ir, UNITS, units);
    bool found = false;
    for (unsigned i = 0; i < count && !found; i++) {
        char *text = LLVMPrintValueToString(units[i]);
        found = strstr(text, "isOptimized: true");
        LLVMDisposeMessage(text);
    }
    return found;
}

static void make_tools(struct module *module) {
    static const char TAG[] = "etamu.check";
    LLVMContextRef context = module->context;
    module->builder = LLVMCreateBuilderInContext(context);
    module->layout = LLVMGetModuleDataLayout(module->ir);
    module->is_optimised = has_optimised_unit(module);
    compat_adopt(module->ir);
    EACH_FUNCTION (function, module->ir)
        module->function_count++;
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

struct allocation {
    struct allocation *next;
    max_align_t bytes[];
};

void *module_allocate(struct module *module, size_t count, size_t size) {
    struct allocation *allocation = calloc(1, sizeof *allocation + count * size);
    if (!allocation)
        rescue_abandon("it is too large for memory");
    allocation->next = module->allocations;
    module->allocations = allocation;
    return allocation->bytes;
}

struct map module_map(struct module *module, size_t keys) {
    size_t size = map_size(keys);
    return (struct map){module_allocate(module, size, sizeof(struct entry)), size - 1};
}

void module_close(struct module *module) {
    for (struct allocation *next; module->allocations; module->allocations = next) {
        next = module->allocations->next;
        free(module->allocations);
    }
    if (module->context && module->builder)
        LLVMDisposeBuilder(module->builder);
    if (module->context)
        LLVMContextDispose(module->context); /* and the module with it */
}
