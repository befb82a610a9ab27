/* Runs LLVM's mem2reg, after saving what it would destroy. */
#include "tools/llvm/rescue.h"
#include "tools/llvm/rewrite/rewrite.h"

#include <llvm-c/DebugInfo.h>
#include <llvm-c/Transforms/PassBuilder.h>

/* An instruction that does nothing and that mem2reg leaves alone. */
static LLVMValueRef insert_freeze(struct module *module, LLVMValueRef before, LLVMValueRef value) {
    LLVMPositionBuilderBefore(module->builder, before); /* also takes its location */
    return LLVMBuildFreeze(module->builder, value, "");
}

static LLVMValueRef insert_marker(struct module *module, LLVMValueRef before) {
    return insert_freeze(module, before, LLVMGetUndef(LLVMInt1TypeInContext(module->context)));
}

/* mem2reg takes an unassigned slot to hold whatever suits it, and would prove
 * `int d; if (c) d = 1; return 1 / d`. */
static void initialise_slot(struct module *module, LLVMValueRef slot, LLVMValueRef next) {
    LLVMValueRef undefined = LLVMGetUndef(LLVMGetAllocatedType(slot));
    if (!ir_width(undefined))
        return;
    LLVMValueRef anything = insert_freeze(module, next, undefined);
    LLVMInstructionSetDebugLoc(anything, NULL);
    LLVMInstructionSetDebugLoc(LLVMBuildStore(module->builder, anything, slot), NULL);
}

/* When setjmp returns again, slots hold what was stored since, along no edge of the IR. A volatile
 * load keeps a slot from being promoted. */
static void pin_slot(struct module *module, LLVMValueRef slot, LLVMValueRef next) {
    LLVMPositionBuilderBefore(module->builder, next);
    LLVMValueRef load = LLVMBuildLoad2(module->builder, LLVMGetAllocatedType(slot), slot, "");
    LLVMSetVolatile(load, true);
    LLVMInstructionSetDebugLoc(load, NULL);
}

/* `x = y` leaves no instruction behind. For `x = 1` the stand-in also gives the value, so that it
 * can be named as the origin of one. */
static void keep_place(struct module *module, LLVMValueRef access) {
    bool is_store = LLVMIsAStoreInst(access);
    LLVMValueRef stored = LLVMGetOperand(access, 0);
    if (is_store && LLVMIsAConstantInt(stored) && ir_width(stored) && ir_width(stored) <= WIDEST)
        LLVMSetOperand(access, 0, insert_freeze(module, access, stored));
    else if (LLVMIsAAllocaInst(LLVMGetOperand(access, is_store)))
        insert_marker(module, access);
}

/* Clang folds `1 / 0` to poison as it writes the IR, and has no other use for a scalar one. */
static bool is_folded_fault(LLVMValueRef operand) {
    if (!operand || !LLVMIsPoison(operand))
        return false;
    LLVMTypeKind kind = LLVMGetTypeKind(LLVMTypeOf(operand));
    return ir_width(operand) || (kind >= LLVMHalfTypeKind && kind <= LLVMPPC_FP128TypeKind);
}

/* An optimiser has a use: it puts poison in arguments and results that nobody reads. */
static bool surely_reads(LLVMValueRef instruction, unsigned operand) {
    if (ir_is_call(instruction))
        return operand < LLVMGetNumArgOperands(instruction) &&
               ir_attribute(instruction, operand + 1, "noundef");
    if (LLVMIsAReturnInst(instruction))
        return !ir_is_local(ir_function_of(instruction));
    return LLVMIsAStoreInst(instruction) && operand == 0;
}

static bool uses_folded_fault(LLVMValueRef instruction, bool is_unoptimised) {
    if (LLVMIsAFreezeInst(instruction) || LLVMIsAPHINode(instruction))
        return false;
    for (unsigned i = 0; i < (unsigned)LLVMGetNumOperands(instruction); i++)
        if (is_folded_fault(LLVMGetOperand(instruction, i)) &&
            (is_unoptimised || surely_reads(instruction, i)))
            return true;
    return false;
}

static void tag_as_check(struct module *module, LLVMValueRef instruction) {
    LLVMSetMetadata(instruction, module->check_tag, module->empty_node);
}

/* Clang gives no line to the jump that ends `a && 1 / 0`, nor to the store that starts a global.
 * The next instruction that has one stands for it. */
static void mark_folded_fault(struct module *module, LLVMValueRef before) {
    LLVMValueRef marker = insert_marker(module, before), placed = before;
    while (placed && !ir_location(placed, false))
        placed = ir_next_instruction(placed);
    if (placed)
        LLVMInstructionSetDebugLoc(marker, ir_location(placed, false));
    tag_as_check(module, marker);
}

/* In `c ? 1 / 0 : x` the fault lies at the end of the block that the poison comes from. */
static void keep_folded_arms(struct module *module, LLVMValueRef phi) {
    for (unsigned i = 0; i < LLVMCountIncoming(phi); i++) {
        LLVMValueRef arm = LLVMGetIncomingValue(phi, i);
        LLVMValueRef end = LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(phi, i));
        if (LLVMIsPoison(arm) && ir_width(arm) && LLVMGetNumSuccessors(end) == 1)
            mark_folded_fault(module, end);
    }
}

/* Clang marks the functions of -O0 `optnone`, but for those that must be inlined. Either way it
 * begins by storing the arguments in slots. */
static bool is_unoptimised(LLVMValueRef function) {
    if (ir_attribute(function, LLVMAttributeFunctionIndex, "optnone"))
        return true;
    LLVMValueRef first = LLVMGetFirstParam(function);
    LLVMUseRef use = first ? LLVMGetFirstUse(first) : NULL;
    LLVMValueRef store = use && !LLVMGetNextUse(use) ? LLVMIsAStoreInst(LLVMGetUser(use)) : NULL;
    if (!store || !LLVMIsAAllocaInst(LLVMGetOperand(store, 1)) || LLVMGetVolatile(store))
        return false;
    EACH_USE (other, LLVMGetOperand(store, 1))
        if (LLVMGetUser(other) != store && !LLVMIsALoadInst(LLVMGetUser(other)))
            return false;
    return true;
}

bool prepare_slots(struct module *module, LLVMValueRef function) {
    static const char OPTNONE[] = "optnone";
    bool is_plain = is_unoptimised(function), has_setjmp = false;
    EACH_INSTRUCTION (at, function)
        has_setjmp |= ir_is_call(at) && effect_of(module, at) == WRITES_ALL;
    for (LLVMValueRef at = ir_first_instruction(function), next; at; at = next) {
        next = ir_next_instruction(at);
        if (uses_folded_fault(at, is_plain))
            mark_folded_fault(module, at);
        if (LLVMIsAAllocaInst(at))
            (has_setjmp ? pin_slot : initialise_slot)(module, at, next);
        else if (LLVMIsAPHINode(at) && is_plain)
            keep_folded_arms(module, at);
        else if ((LLVMIsAStoreInst(at) || LLVMIsALoadInst(at)) && ir_location(at, true))
            keep_place(module, at);
        else if (ir_divides(at) && !LLVMIsConstant(LLVMGetOperand(at, 1)))
            tag_as_check(module, at); /* `int d = 2; x / d` is one even once d is a literal */
        else if (callee_of(module, at)->role == ROLE_SAME && ir_is_pointer(at))
            LLVMReplaceAllUsesWith(at,
                                   LLVMGetOperand(at, 0)); /* a thread's variable is one place */
    }
    LLVMRemoveEnumAttributeAtIndex(function, LLVMAttributeFunctionIndex,
                                   LLVMGetEnumAttributeKindForName(OPTNONE, sizeof OPTNONE - 1));
    return is_plain;
}

void promote_slots(struct module *module) {
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(module->ir, "function(mem2reg)", NULL, options);
    LLVMDisposePassBuilderOptions(options);
    if (error)
        rescue_abandon(LLVMGetErrorMessage(error));
}
