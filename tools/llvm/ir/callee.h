/* What is known of a function before its code is analysed: by its name, or by what it writes. */
#ifndef TOOLS_LLVM_IR_CALLEE_H
#define TOOLS_LLVM_IR_CALLEE_H

#include "tools/llvm/ir/module.h"

enum role {
    ROLE_NONE,
    ROLE_LIBC_HANDLER, /* to call one of these three is to fail an assert */
    ROLE_OWN_HANDLER,
    ROLE_ERROR,  /* without a body, it also ends the run */
    ROLE_ASSERT, /* of its first argument */
    ROLE_ASSUME,
    ROLE_INPUT,         /* a run is free to choose its result */
    ROLE_MAYBE_HANDLER, /* a call through a pointer that can be a handler's address */
    ROLE_DIVIDE,        /* by its last argument */
    ROLE_DEBUG,
    ROLE_SAME, /* it returns its first argument */
    ROLE_ABS,
    ROLE_SMIN,
    ROLE_SMAX,
    ROLE_UMIN,
    ROLE_UMAX,
    ROLE_BIT_COUNT,
    ROLE_FILL, /* these three write where their arguments say, and keep no pointer */
    ROLE_COPY,
    ROLE_LIFETIME,
};

static inline bool role_fails(enum role role) {
    return role >= ROLE_LIBC_HANDLER && role <= ROLE_ERROR;
}

struct callee {
    enum role role;
    struct range result;
    bool has_body;  /* which the linker cannot replace */
    bool is_silent; /* it writes no memory that its caller can see */
};

/* Fills in the module's `callees`, all but the silence of those that have a body. */
void callees_find(struct module *module, const char *const *handlers, size_t handler_count,
                  _Atomic bool *found);

/* Of any instruction; one that is no direct call has a callee of which little is known. */
const struct callee *callee_of(const struct module *module, LLVMValueRef instruction);

#endif
