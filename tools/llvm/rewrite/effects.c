/* What instructions and whole functions can write. */
#include "tools/llvm/rewrite/place.h"
#include "tools/llvm/rewrite/rewrite.h"

#include <string.h>

static LLVMAttributeRef attribute_of(LLVMValueRef call, const char *name) {
    return ir_attribute(call, LLVMAttributeFunctionIndex, name);
}

/* With -ffreestanding, clang leaves the attribute out. */
static bool returns_twice(LLVMValueRef call) {
    LLVMValueRef callee = ir_callee(call);
    size_t size = 0;
    const char *name = callee ? LLVMGetValueName2(callee, &size) : "";
    return attribute_of(call, "returns_twice") ||
           (size &&
            (strstr(name, "setjmp") || strstr(name, "getcontext") || strstr(name, "vfork")));
}

/* From LLVM 16 on, `memory` has two bits for each kind of memory, to read and to write. The second
 * kind is what the program cannot reach. */
static bool is_declared_silent(LLVMValueRef call) {
    static const uint64_t VISIBLE_WRITES = 0xAAAAAAA2;
    LLVMAttributeRef memory = attribute_of(call, "memory");
    if (memory)
        return !(LLVMGetEnumAttributeValue(memory) & VISIBLE_WRITES);
    return attribute_of(call, "readnone") || attribute_of(call, "readonly") ||
           attribute_of(call, "inaccessiblememonly");
}

/* A failed assert that aborts leaves nobody to see what it wrote. */
static enum effect effect_of_call(const struct module *module, LLVMValueRef call) {
    const struct callee *callee = callee_of(module, call);
    if (callee->role == ROLE_DEBUG || callee->role >= ROLE_FILL)
        return WRITES_NO_MORE;
    if (returns_twice(call))
        return WRITES_ALL;
    bool aborts = callee->role == ROLE_LIBC_HANDLER && LLVMIsDeclaration(ir_callee(call)) &&
                  attribute_of(call, "noreturn");
    /* A call through a cast is no use of the function, so it would not hear that it writes. */
    bool is_silent =
        callee->is_silent && (!callee->has_body || LLVMIsAFunction(LLVMGetCalledValue(call)));
    return is_silent || aborts || is_declared_silent(call) ? WRITES_NO_MORE : WRITES_SHARED;
}

/* An atomic access can make another thread's writes visible. */
enum effect effect_of(const struct module *module, LLVMValueRef instruction) {
    switch (LLVMGetInstructionOpcode(instruction)) {
    case LLVMCall:
    case LLVMInvoke:
    case LLVMCallBr:
        return effect_of_call(module, instruction);
    case LLVMLoad:
    case LLVMStore:
        return LLVMGetOrdering(instruction) == LLVMAtomicOrderingNotAtomic ? WRITES_NO_MORE
                                                                           : WRITES_SHARED;
    case LLVMFence:
    case LLVMAtomicCmpXchg:
    case LLVMAtomicRMW:
    case LLVMVAArg:
    case LLVMCatchPad:
    case LLVMCatchRet:
    case LLVMCleanupPad:
        return WRITES_SHARED;
    default:
        return WRITES_NO_MORE;
    }
}

LLVMValueRef destination_of(const struct module *module, LLVMValueRef instruction) {
    if (LLVMIsAStoreInst(instruction))
        return LLVMGetOperand(instruction, 1);
    enum role role = callee_of(module, instruction)->role;
    if (role == ROLE_LIFETIME) /* before LLVM 22, a size comes first */
        return LLVMGetOperand(instruction, LLVMGetNumArgOperands(instruction) - 1);
    return role == ROLE_FILL || role == ROLE_COPY ? LLVMGetOperand(instruction, 0) : NULL;
}

static bool writes_beyond_its_frame(const struct module *module, LLVMValueRef function) {
    EACH_INSTRUCTION (at, function) {
        LLVMValueRef destination = destination_of(module, at);
        if (effect_of(module, at) != WRITES_NO_MORE ||
            (destination && !LLVMIsAAllocaInst(place_of(module, destination, 0).base)))
            return true;
    }
    return false;
}

/* All start as silent, so that recursion alone makes no function write. */
void find_silent_functions(struct module *module) {
    LLVMValueRef *loud = module_allocate(module, module->function_count, sizeof(LLVMValueRef));
    size_t count = 0;
    EACH_FUNCTION (function, module->ir) {
        struct callee *callee = map_get(&module->callees, function);
        if (callee && callee->has_body)
            callee->is_silent = true;
    }
    EACH_FUNCTION (function, module->ir) {
        struct callee *callee = map_get(&module->callees, function);
        if (callee && callee->has_body && writes_beyond_its_frame(module, function)) {
            callee->is_silent = false;
            loud[count++] = function;
        }
    }
    while (count) {
        EACH_USE (use, loud[--count]) {
            LLVMValueRef call = LLVMGetUser(use);
            struct callee *caller =
                ir_is_call(call) ? map_get(&module->callees, ir_function_of(call)) : NULL;
            if (caller && caller->is_silent && effect_of(module, call) != WRITES_NO_MORE) {
                caller->is_silent = false;
                loud[count++] = ir_function_of(call);
            }
        }
    }
}
