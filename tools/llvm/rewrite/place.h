/* Places in memory, and which of them can overlap. */
#ifndef TOOLS_LLVM_REWRITE_PLACE_H
#define TOOLS_LLVM_REWRITE_PLACE_H

#include "tools/llvm/ir/module.h"

enum { LONGEST_FORMULA = 16 };

/* The bytes from base + formula + offset on. The formula spells out the indices that vary, so
 * `a[i + 1].x` and `a[i + 1].y` have the same one though each computes its index anew. */
struct place {
    LLVMValueRef base;
    int64_t offset;
    uint64_t size;
    uint64_t stride; /* the formula's value is a multiple of it; 0 if no index varies */
    bool is_vague;   /* it can be anywhere in what `base` points to */
    unsigned length;
    uintptr_t formula[LONGEST_FORMULA];
};

/* A size of 0 is one that is not known. */
struct place place_of(const struct module *module, LLVMValueRef pointer, uint64_t size);
uint64_t place_size(const struct module *module, LLVMTypeRef type);

/* Whether all of `inner` is surely part of `outer`. */
bool place_covers(const struct place *outer, const struct place *inner);

/* Whether two places can overlap, as far as their addresses tell. */
bool place_may_overlap(const struct place *a, const struct place *b);

/* All that is done with the address of a local or a global. */
struct usage {
    bool escapes;        /* it is used other than to read or write the object, or to compare */
    size_t writes;       /* the instructions that write the object */
    LLVMValueRef writer; /* one of them */
};
struct usage usage_of(const struct module *module, LLVMValueRef object);

#endif
