/* Changes to the IR that turn memory into SSA values. None relies on the absence of undefined
 * behaviour, as LLVM's GVN and inliner do: those would delete the very faults that are sought. */
#ifndef TOOLS_LLVM_REWRITE_REWRITE_H
#define TOOLS_LLVM_REWRITE_REWRITE_H

#include "tools/llvm/ir/callee.h"

/* promote.c: saves what promoting would destroy in a function, and returns whether it is as a
 * compiler wrote it without optimising. */
bool prepare_slots(struct module *module, LLVMValueRef function);

/* Runs LLVM's mem2reg on the module. */
void promote_slots(struct module *module);

/* effects.c: finds which of the functions that have a body are silent. */
void find_silent_functions(struct module *module);

/* What an instruction can write, beyond any place that it names. */
enum effect {
    WRITES_NO_MORE,
    WRITES_SHARED, /* all but the locals that never escape */
    WRITES_ALL,
};
enum effect effect_of(const struct module *module, LLVMValueRef instruction);

/* Where a store, or a call that fills, copies or ends a lifetime, writes; otherwise null. */
LLVMValueRef destination_of(const struct module *module, LLVMValueRef instruction);

/* table.c: makes constants of the variables that never change. */
void find_constant_globals(struct module *module);
void find_constant_locals(struct module *module, LLVMValueRef function);

/* What a load can give: its whole type, unless it reads a constant. */
struct range table_range(const struct module *module, LLVMValueRef load);

/* forward.c: replaces each load whose value is at hand. It leaves new slots to be promoted. */
void forward_loads(struct module *module);

#endif
