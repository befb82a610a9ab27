#include "tools/llvm/ir/compat.h"

#include <llvm-c/DebugInfo.h>
#include <llvm/Config/llvm-config.h>
#include <string.h>

/* LLVM 19 turned debug intrinsics into records, which the C API can read only from 22 on. Up to 20
 * they can be turned back; with 21, variables go without their names. */
void compat_adopt(LLVMModuleRef module) {
#if LLVM_VERSION_MAJOR == 19 || LLVM_VERSION_MAJOR == 20
    LLVMSetIsNewDbgInfoFormat(module, false);
#else
    (void)module;
#endif
}

/* Before 18 the flag has no getter, so this prints the instruction. To print one that is part of a
 * function, LLVM would number all of that function's values: hence the bare copy. */
bool compat_has_nsw(LLVMBuilderRef builder, LLVMValueRef instruction) {
#if LLVM_VERSION_MAJOR >= 18
    (void)builder;
    return LLVMGetNSW(instruction);
#else
    LLVMValueRef copy = LLVMInstructionClone(instruction);
    LLVMSetOperand(copy, 0, LLVMGetUndef(LLVMTypeOf(copy)));
    LLVMSetOperand(copy, 1, LLVMGetUndef(LLVMTypeOf(copy)));
    LLVMInstructionSetDebugLoc(copy, NULL);
    char *text = LLVMPrintValueToString(copy);
    text[strcspn(text, ",")] = '\0'; /* leaves "<badref> = add nuw nsw i32 undef" */
    bool has_nsw = strstr(text, " nsw ");
    LLVMDisposeMessage(text);
    LLVMPositionBuilderBefore(builder, instruction); /* only erasing frees it */
    LLVMInsertIntoBuilder(builder, copy);
    LLVMInstructionEraseFromParent(copy);
    return has_nsw;
#endif
}

/* Before 22 the operands were the subject and the default, then a value and a block a case. */
LLVMValueRef compat_case_value(LLVMValueRef choice, unsigned successor) {
#if LLVM_VERSION_MAJOR >= 22
    return LLVMGetSwitchCaseValue(choice, successor);
#else
    return LLVMGetOperand(choice, 2 * successor);
#endif
}

LLVMValueRef compat_element(LLVMValueRef aggregate, unsigned index) {
#if LLVM_VERSION_MAJOR >= 15
    return LLVMGetAggregateElement(aggregate, index);
#else
    if (LLVMIsAConstantDataSequential(aggregate))
        return LLVMGetElementAsConstant(aggregate, index);
    bool has_operands = LLVMIsAConstantArray(aggregate) || LLVMIsAConstantStruct(aggregate) ||
                        LLVMIsAConstantVector(aggregate);
    return has_operands ? LLVMGetOperand(aggregate, index) : NULL;
#endif
}

enum { NAME_OF_VARIABLE = 1 }; /* among the operands of a DILocalVariable */

void compat_each_binding(LLVMValueRef instruction, binding *bind, void *user) {
#if LLVM_VERSION_MAJOR >= 22
    LLVMContextRef context = LLVMGetTypeContext(LLVMTypeOf(instruction));
    for (LLVMDbgRecordRef record = LLVMGetFirstDbgRecord(instruction); record;
         record = LLVMGetNextDbgRecord(record)) {
        LLVMDbgRecordKind kind = LLVMDbgRecordGetKind(record);
        if (kind != LLVMDbgRecordValue && kind != LLVMDbgRecordAssign)
            continue;
        LLVMMetadataRef variable = LLVMDbgVariableRecordGetVariable(record);
        LLVMMetadataRef expression = LLVMDbgVariableRecordGetExpression(record);
        bind(user, LLVMDbgVariableRecordGetValue(record, 0),
             LLVMGetOperand(LLVMMetadataAsValue(context, variable), NAME_OF_VARIABLE), expression);
    }
#else
    if (!LLVMIsADbgVariableIntrinsic(instruction) || LLVMIsADbgDeclareInst(instruction))
        return;
    LLVMValueRef wrapped = LLVMGetOperand(instruction, 0);
    if (LLVMGetMetadataKind(LLVMValueAsMetadata(wrapped)) == LLVMLocalAsMetadataMetadataKind)
        bind(user, LLVMGetOperand(wrapped, 0),
             LLVMGetOperand(LLVMGetOperand(instruction, 1), NAME_OF_VARIABLE),
             LLVMValueAsMetadata(LLVMGetOperand(instruction, 2)));
#endif
}
