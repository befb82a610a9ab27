/* All that LLVM's C API does differently from one release to the next, from 14 on. */
#ifndef TOOLS_LLVM_IR_COMPAT_H
#define TOOLS_LLVM_IR_COMPAT_H

#include <llvm-c/Core.h>
#include <stdbool.h>

/* Call on a module that has just been read. */
void compat_adopt(LLVMModuleRef module);

/* Whether an add, sub, mul or shl has the flag. This moves the builder. */
bool compat_has_nsw(LLVMBuilderRef builder, LLVMValueRef instruction);

/* The value that sends a switch to a successor other than 0, which is its default. */
LLVMValueRef compat_case_value(LLVMValueRef choice, unsigned successor);

/* A member of a constant struct, array or vector; null if it cannot be told. */
LLVMValueRef compat_element(LLVMValueRef aggregate, unsigned index);

/* Calls `bind` for each debug record or intrinsic at an instruction which says that a variable of
 * the source holds a value. `name` is an MDString. */
typedef void binding(void *user, LLVMValueRef value, LLVMValueRef name, LLVMMetadataRef expression);
void compat_each_binding(LLVMValueRef instruction, binding *bind, void *user);

#endif
