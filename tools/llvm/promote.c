/* Runs LLVM's mem2reg, after saving what it would destroy. */
#include "tools/llvm/function.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

static unsigned attribute_kind(const char *name) {
    return LLVMGetEnumAttributeKindForName(name, strlen(name));
}

/* With -ffreestanding, clang leaves the attribute out. */
static bool is_named_like_setjmp(LLVMValueRef callee) {
    size_t size;
    const char *name = LLVMGetValueName2(callee, &size);
    return memmem(name, size, "setjmp", strlen("setjmp")) ||
           memmem(name, size, "getcontext", strlen("getcontext")) ||
           memmem(name, size, "vfork", strlen("vfork"));
}

static bool returns_twice(LLVMValueRef instruction, unsigned kind) {
    if (!LLVMIsACallInst(instruction) && !LLVMIsAInvokeInst(instruction))
        return false;
    LLVMValueRef callee = ir_callee(instruction);
    return LLVMGetCallSiteEnumAttribute(instruction, LLVMAttributeFunctionIndex, kind) ||
           (callee && (LLVMGetEnumAttributeAtIndex(callee, LLVMAttributeFunctionIndex, kind) ||
                       is_named_like_setjmp(callee)));
}

/* An instruction that does nothing and that mem2reg leaves alone. */
static LLVMValueRef insert_freeze(struct module *module, LLVMValueRef before, LLVMValueRef value) {
    LLVMPositionBuilderBefore(module->builder, before); /* also takes its location */
    return LLVMBuildFreeze(module->builder, value, "");
}

/* mem2reg takes an unassigned slot to hold whatever suits it, and would prove
 * `int d; if (c) d = 1; return 1 / d`. */
static void initialise_slot(struct module *module, LLVMValueRef slot, LLVMValueRef next) {
    LLVMTypeRef type = LLVMGetAllocatedType(slot);
    if (!ir_width(LLVMGetUndef(type)))
        return;
    LLVMValueRef anything = insert_freeze(module, next, LLVMGetUndef(type));
    LLVMInstructionSetDebugLoc(anything, NULL);
    LLVMInstructionSetDebugLoc(LLVMBuildStore(module->builder, anything, slot), NULL);
}

static bool touches_slot(LLVMValueRef instruction) {
    bool is_store = LLVMIsAStoreInst(instruction);
    return (is_store || LLVMIsALoadInst(instruction)) &&
           LLVMIsAAllocaInst(LLVMGetOperand(instruction, is_store));
}

/* `x = y` leaves no instruction behind. For `x = 1` the stand-in also gives the value, so that it
 * can be named as the origin of one. */
static void keep_place(struct module *module, LLVMValueRef access) {
    LLVMValueRef stored = LLVMIsAStoreInst(access) ? LLVMGetOperand(access, 0) : NULL;
    if (stored && LLVMIsAConstantInt(stored) && ir_width(stored) <= WIDEST)
        LLVMSetOperand(access, 0, insert_freeze(module, access, stored));
    else
        insert_freeze(module, access, LLVMGetUndef(LLVMInt1TypeInContext(module->context)));
}

static void prepare(struct module *module, LLVMValueRef instruction, LLVMValueRef next) {
    if (LLVMIsAAllocaInst(instruction))
        initialise_slot(module, instruction, next);
    else if (touches_slot(instruction) && ir_location(instruction, true))
        keep_place(module, instruction);
    else if (ir_divides(instruction) && !LLVMIsConstant(LLVMGetOperand(instruction, 1)))
        /* `int d = 2; x / d` is still a check once d has become a literal. */
        LLVMSetMetadata(instruction, module->check_tag, module->empty_node);
}

void promote_slots(struct function *function) {
    struct module *module = function->module;
    unsigned optnone = attribute_kind("optnone"), twice = attribute_kind("returns_twice");
    bool has_slots = false, has_setjmp = false;
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function->ir); block;
         block = LLVMGetNextBasicBlock(block)) {
        for (LLVMValueRef at = LLVMGetFirstInstruction(block), next; at; at = next) {
            next = LLVMGetNextInstruction(at);
            function->instructions += !LLVMIsADbgInfoIntrinsic(at);
            has_slots |= LLVMIsAAllocaInst(at) != NULL;
            has_setjmp |= returns_twice(at, twice);
            prepare(module, at, next);
        }
    }
    function->is_unoptimised =
        LLVMGetEnumAttributeAtIndex(function->ir, LLVMAttributeFunctionIndex, optnone);
    LLVMRemoveEnumAttributeAtIndex(function->ir, LLVMAttributeFunctionIndex, optnone);
    /* When setjmp returns again, slots hold what was stored since, along no edge of the IR. */
    if (has_slots && !has_setjmp)
        LLVMRunFunctionPassManager(module->promoter, function->ir);
}
