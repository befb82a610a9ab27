#include "tools/llvm/findings/findings.h"

#include <inttypes.h>
#include <llvm-c/DebugInfo.h>
#include <string.h>

/* A check stands where it was written. A point in inlined code stands at the call, since what is
 * dead in one call need not be dead in the callee. LLVM ends the strings of metadata with a NUL. */
struct location locate_position(void *user, uint32_t position) {
    const struct value *value = value_at(((const struct inquiry *)user)->function, position);
    LLVMMetadataRef place = ir_location(value->ir, position % SITE_KINDS == SITE_POINT);
    LLVMMetadataRef file = place ? ir_file(place) : NULL;
    unsigned size = 0;
    const char *name = file ? LLVMDIFileGetFilename(file, &size) : NULL;
    if (size == 0)
        return (struct location){0};
    return (struct location){name, LLVMDIFileGetDirectory(file, &size),
                             LLVMDILocationGetLine(place), LLVMDILocationGetColumn(place)};
}

/* LLVM numbers unnamed values anew after mem2reg, but the blocks keep their order. */
void describe_position(void *user, uint32_t position, char *text, size_t size) {
    const struct function *function = ((const struct inquiry *)user)->function;
    const struct value *value = value_at(function, position);
    while (value->is_folded_fault)
        value++; /* what has the poison */
    char *code = LLVMPrintValueToString(value->ir), *tag = strstr(code, ", !");
    const char *start = code + strspn(code, " ");
    snprintf(text, size, "in block %td of %" PRIu32 ": %.*s", value->block - function->blocks + 1,
             function->block_count, (int)(tag ? tag - start : (int)strcspn(start, "\n")), start);
    LLVMDisposeMessage(code);
}
