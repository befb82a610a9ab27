/* Memory that never changes. */
#include "tools/llvm/ir/compat.h"
#include "tools/llvm/rewrite/place.h"
#include "tools/llvm/rewrite/rewrite.h"

enum { MOST_ENTRIES = 1 << 16 }; /* that are read for one load */

static bool is_table(LLVMValueRef base) {
    return LLVMIsAGlobalVariable(base) && LLVMIsGlobalConstant(base) && ir_is_final(base) &&
           !LLVMIsExternallyInitialized(base);
}

static uint64_t size_of_table(const struct module *module, LLVMValueRef table) {
    return place_size(module, LLVMGlobalGetValueType(table));
}

/* A variable with a section of its own can be found by that section's address. */
void find_constant_globals(struct module *module) {
    for (LLVMValueRef at = LLVMGetFirstGlobal(module->ir); at; at = LLVMGetNextGlobal(at)) {
        const char *section = LLVMGetSection(at);
        if (LLVMIsGlobalConstant(at) || !ir_is_local(at) || (section && *section))
            continue;
        struct usage usage = usage_of(module, at);
        LLVMSetGlobalConstant(at, !usage.escapes && !usage.writes);
    }
}

/* The table that is all that a local ever holds, as in `int steps[] = {1, 2, 4}`; or null. */
static LLVMValueRef table_behind(const struct module *module, LLVMValueRef local) {
    struct usage usage = usage_of(module, local);
    if (usage.escapes || usage.writes != 1 || callee_of(module, usage.writer)->role != ROLE_COPY)
        return NULL;
    int64_t length, count;
    if (!ir_is_literal(LLVMGetOperand(usage.writer, 2), &length) ||
        !ir_is_literal(LLVMGetOperand(local, 0), &count) || count != 1 ||
        (uint64_t)length != place_size(module, LLVMGetAllocatedType(local)))
        return NULL;
    struct place to = place_of(module, LLVMGetOperand(usage.writer, 0), (uint64_t)length);
    struct place from = place_of(module, LLVMGetOperand(usage.writer, 1), (uint64_t)length);
    bool is_whole = !to.is_vague && !to.offset && !to.stride && !from.is_vague && !from.offset &&
                    !from.stride && is_table(from.base) &&
                    size_of_table(module, from.base) == (uint64_t)length;
    return is_whole ? from.base : NULL;
}

/* Only the addresses of elements are changed, so that the local keeps an identity of its own. */
void find_constant_locals(struct module *module, LLVMValueRef function) {
    EACH_INSTRUCTION (local, function) {
        LLVMValueRef table = LLVMIsAAllocaInst(local) ? table_behind(module, local) : NULL;
        for (LLVMUseRef use = table ? LLVMGetFirstUse(local) : NULL, next; use; use = next) {
            next = LLVMGetNextUse(use);
            if (LLVMIsAGetElementPtrInst(LLVMGetUser(use)))
                LLVMSetOperand(LLVMGetUser(use), 0, LLVMConstPointerCast(table, LLVMTypeOf(local)));
        }
    }
}

/* The scalar that a load reads at an offset into a constant; null if there is none of its type. */
static LLVMValueRef entry_at(const struct module *module, LLVMValueRef constant, uint64_t offset,
                             LLVMValueRef load) {
    while (constant && !LLVMIsAConstantAggregateZero(constant)) {
        LLVMTypeRef type = LLVMTypeOf(constant);
        uint64_t index, size = place_size(module, type);
        if (offset >= size)
            return NULL; /* padding */
        if (LLVMGetTypeKind(type) == LLVMStructTypeKind) {
            index = LLVMElementAtOffset(module->layout, type, offset);
            offset -= LLVMOffsetOfElement(module->layout, type, (unsigned)index);
        } else if (LLVMGetTypeKind(type) == LLVMArrayTypeKind) {
            uint64_t stride = LLVMABISizeOfType(module->layout, LLVMGetElementType(type));
            index = offset / stride;
            offset %= stride;
        } else {
            return !offset && type == LLVMTypeOf(load) ? constant : NULL;
        }
        constant = compat_element(constant, (unsigned)index);
    }
    bool is_within = constant && offset + place_size(module, LLVMTypeOf(load)) <=
                                     place_size(module, LLVMTypeOf(constant));
    return is_within ? LLVMConstNull(LLVMTypeOf(load)) : NULL;
}

/* An index that varies can be any that stays within the table. */
struct range table_range(const struct module *module, LLVMValueRef load) {
    struct range whole = range_of_type(ir_width(load)), range = RANGE_EMPTY;
    struct place place =
        place_of(module, LLVMGetOperand(load, 0), place_size(module, LLVMTypeOf(load)));
    if (LLVMGetVolatile(load) || LLVMGetOrdering(load) != LLVMAtomicOrderingNotAtomic ||
        place.is_vague || !is_table(place.base) || ir_width(load) > WIDEST)
        return whole;
    int64_t size = (int64_t)size_of_table(module, place.base), step = (int64_t)place.stride;
    int64_t offset = step ? (place.offset % step + step) % step : place.offset;
    if (offset < 0 || (step && size / step > MOST_ENTRIES))
        return whole;
    for (; offset + (int64_t)place.size <= size; offset += step ? step : size) {
        LLVMValueRef entry =
            entry_at(module, LLVMGetInitializer(place.base), (uint64_t)offset, load);
        if (!entry)
            return whole;
        range = range_join(range, ir_range(entry));
    }
    return range_is_empty(range) ? whole : range;
}
