#include "tools/llvm/rewrite/place.h"

#include "tools/llvm/ir/callee.h"

#include <string.h>

/* The casts and indexings that are followed from an object to an access. Code that no edge leads to
 * can have cycles of them. */
enum { LONGEST_CHAIN = 32 };

/* Offsets up to this cannot wrap around, even where pointers have 32 bits. */
enum { FARTHEST = 1 << 28 };

uint64_t place_size(const struct module *module, LLVMTypeRef type) {
    bool is_fixed = LLVMTypeIsSized(type) && LLVMGetTypeKind(type) != LLVMScalableVectorTypeKind;
    return is_fixed ? LLVMStoreSizeOfType(module->layout, type) : 0;
}

static void spell(struct place *place, uintptr_t word) {
    if (place->length == LONGEST_FORMULA)
        place->is_vague = true;
    else
        place->formula[place->length++] = word;
}

/* In prefix order, down to the values that are no arithmetic. */
static void spell_index(struct place *place, LLVMValueRef index) {
    LLVMOpcode opcode = LLVMGetInstructionOpcode(index);
    bool is_cast = opcode == LLVMSExt || opcode == LLVMZExt || opcode == LLVMTrunc;
    bool is_arithmetic = opcode >= LLVMAdd && opcode <= LLVMXor;
    if (opcode == LLVMFreeze && LLVMIsAConstantInt(LLVMGetOperand(index, 0)))
        index = LLVMGetOperand(index, 0);
    if ((!is_cast && !is_arithmetic) || place->length > LONGEST_FORMULA / 2) {
        spell(place, (uintptr_t)index);
        return;
    }
    spell(place, (uintptr_t)ir_width(index) << 8 | (uintptr_t)opcode << 1 | 1); /* no pointer */
    for (unsigned i = 0; i < (is_cast ? 1 : 2); i++)
        spell_index(place, LLVMGetOperand(index, i));
}

static uint64_t gcd(uint64_t a, uint64_t b) {
    while (b) {
        uint64_t rest = a % b;
        a = b, b = rest;
    }
    return a;
}

static void add_offset(struct place *place, int64_t count, uint64_t size) {
    if (count < -FARTHEST || count > FARTHEST || size > FARTHEST)
        place->is_vague = true;
    else
        place->offset += count * (int64_t)size;
    place->is_vague |= place->offset < -FARTHEST || place->offset > FARTHEST;
    place->offset = place->is_vague ? 0 : place->offset;
}

static void add_index(const struct module *module, struct place *place, LLVMValueRef index,
                      LLVMTypeRef element) {
    uint64_t size = place_size(module, element) ? LLVMABISizeOfType(module->layout, element) : 0;
    LLVMValueRef narrow = LLVMIsASExtInst(index) ? LLVMGetOperand(index, 0) : index;
    int64_t literal;
    if (ir_width(narrow) > 1 && ir_is_literal(narrow, &literal)) {
        add_offset(place, literal, size);
        place->is_vague |= literal && !size;
        return;
    }
    place->is_vague |= !size;
    place->stride = gcd(place->stride, size);
    spell(place, size);
    spell_index(place, index);
}

static void add_indices(const struct module *module, struct place *place, LLVMValueRef address) {
    LLVMTypeRef type = LLVMGetGEPSourceElementType(address);
    for (unsigned i = 1; i < (unsigned)LLVMGetNumOperands(address) && !place->is_vague; i++) {
        LLVMValueRef index = LLVMGetOperand(address, i);
        LLVMTypeKind kind = LLVMGetTypeKind(type);
        if (i > 1 && kind == LLVMStructTypeKind) {
            unsigned field = (unsigned)LLVMConstIntGetZExtValue(index);
            add_offset(place, 1, LLVMOffsetOfElement(module->layout, type, field));
            type = LLVMStructGetTypeAtIndex(type, field);
        } else {
            place->is_vague |= i > 1 && kind != LLVMArrayTypeKind;
            type = i > 1 ? LLVMGetElementType(type) : type;
            add_index(module, place, index, type);
        }
    }
}

static bool derives_pointer(LLVMValueRef value) {
    LLVMOpcode opcode = ir_opcode(value);
    return (opcode == LLVMGetElementPtr || opcode == LLVMBitCast) && ir_is_pointer(value) &&
           ir_is_pointer(LLVMGetOperand(value, 0));
}

struct place place_of(const struct module *module, LLVMValueRef pointer, uint64_t size) {
    struct place place = {.base = pointer, .size = size, .is_vague = !size || size > FARTHEST};
    for (int i = 0; i < LONGEST_CHAIN && derives_pointer(place.base); i++) {
        if (ir_opcode(place.base) == LLVMGetElementPtr)
            add_indices(module, &place, place.base);
        place.base = LLVMGetOperand(place.base, 0);
    }
    return place;
}

/* Whether two places lie as far apart as their offsets say. */
static bool are_comparable(const struct place *a, const struct place *b) {
    return a->base == b->base && !a->is_vague && !b->is_vague && a->length == b->length &&
           !memcmp(a->formula, b->formula, a->length * sizeof *a->formula);
}

static int64_t end_of(const struct place *place) {
    return place->offset + (int64_t)place->size;
}

bool place_covers(const struct place *outer, const struct place *inner) {
    return are_comparable(outer, inner) && outer->offset <= inner->offset &&
           end_of(inner) <= end_of(outer);
}

/* The linker can give a global that is defined elsewhere a second name. */
static bool is_object(LLVMValueRef base) {
    return LLVMIsAAllocaInst(base) || (LLVMIsAGlobalVariable(base) && ir_is_final(base));
}

bool place_may_overlap(const struct place *a, const struct place *b) {
    if (a->base != b->base)
        return !is_object(a->base) || !is_object(b->base);
    return !are_comparable(a, b) || (a->offset < end_of(b) && b->offset < end_of(a));
}

/* ---- Escapes -------------------------------------------------------------------------------- */

static void add_uses(const struct module *module, LLVMValueRef pointer, int depth,
                     struct usage *usage) {
    EACH_USE (use, pointer) {
        LLVMValueRef user = LLVMGetUser(use);
        enum role role = callee_of(module, user)->role;
        bool is_store = LLVMIsAStoreInst(user);
        if (derives_pointer(user) && depth < LONGEST_CHAIN) {
            add_uses(module, user, depth + 1, usage);
        } else if (is_store || LLVMIsALoadInst(user)) {
            usage->escapes |= LLVMGetOrdering(user) != LLVMAtomicOrderingNotAtomic ||
                              (is_store && LLVMGetOperand(user, 0) == pointer);
        } else {
            usage->escapes |= role < ROLE_FILL && !LLVMIsAICmpInst(user);
        }
        if ((is_store || role == ROLE_FILL || role == ROLE_COPY) &&
            LLVMGetOperand(user, is_store) == pointer) {
            usage->writes++;
            usage->writer = user;
        }
        if (usage->escapes)
            return;
    }
}

struct usage usage_of(const struct module *module, LLVMValueRef object) {
    struct usage usage = {0};
    add_uses(module, object, 0, &usage);
    return usage;
}
