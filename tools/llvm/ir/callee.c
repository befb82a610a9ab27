#include "tools/llvm/ir/callee.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define ANY INT64_MIN, INT64_MAX
#define FROM(min) min, INT64_MAX

/* A name that ends in `*` is a prefix. After `/` come the parameters, which tell a program's own
 * `send` from libc's. The ranges are those of C and POSIX. */
static const struct {
    const char *names;
    enum role role;
    bool is_silent;
    int64_t min, max;
} KNOWN[] = {
    {"__assert_fail __assert_perror_fail __assert_rtn __assert_func __assert __assert2",
     ROLE_LIBC_HANDLER, false, ANY},
    {"reach_error __VERIFIER_error", ROLE_ERROR, true, ANY},
    {"__VERIFIER_assert", ROLE_ASSERT, true, ANY},
    {"__VERIFIER_assume llvm.assume", ROLE_ASSUME, true, ANY},
    {"__VERIFIER_nondet_memory", ROLE_NONE, false, ANY},
    {"__VERIFIER_nondet_*", ROLE_INPUT, true, ANY},
    {"div ldiv lldiv imaxdiv", ROLE_DIVIDE, false, ANY},
    {"llvm.dbg.*", ROLE_DEBUG, true, ANY},
    {"llvm.expect.* llvm.threadlocal.address.*", ROLE_SAME, true, ANY},
    {"llvm.abs.* abs/1 labs/1 llabs/1 imaxabs/1", ROLE_ABS, true, ANY},
    {"llvm.smin.*", ROLE_SMIN, true, ANY},
    {"llvm.smax.*", ROLE_SMAX, true, ANY},
    {"llvm.umin.*", ROLE_UMIN, true, ANY},
    {"llvm.umax.*", ROLE_UMAX, true, ANY},
    {"llvm.ctpop.* llvm.ctlz.* llvm.cttz.*", ROLE_BIT_COUNT, true, ANY},
    {"llvm.memset.*", ROLE_FILL, false, ANY},
    {"llvm.memcpy.* llvm.memmove.*", ROLE_COPY, false, ANY},
    {"llvm.lifetime.*", ROLE_LIFETIME, false, ANY},
    {"strcmp/2 strncmp/3 memcmp/3 strchr/2 strrchr/2 memchr/3 strstr/2", ROLE_NONE, true, ANY},
    {"strlen/1 strnlen/2 wcslen/1 strspn/2 strcspn/2", ROLE_NONE, true, FROM(0)},
    {"rand/0 random/0 lrand48/0", ROLE_NONE, true, 0, INT32_MAX},
    {"rand_r/1 nrand48/1", ROLE_NONE, false, 0, INT32_MAX},
    {"mrand48/0 jrand48/1", ROLE_NONE, false, INT32_MIN, INT32_MAX},
    {"ffs/1 ffsl/1 ffsll/1", ROLE_NONE, true, 0, 64},
    {"getpid/0 getpagesize/0", ROLE_NONE, true, FROM(1)},
    {"getchar/0 getc/1 fgetc/1 ungetc/2 putchar/1 putc/2 fputc/2 getchar_unlocked/0 "
     "getc_unlocked/1",
     ROLE_NONE, false, -1, 255},
    {"close/1 fclose/1 fflush/1 fseek/3 stat/2 fstat/2 lstat/2 unlink/1 mkdir/2 pipe/1 "
     "gettimeofday/2 clock_gettime/2",
     ROLE_NONE, false, -1, 0},
    {"open/2 openat/3 creat/2 dup/1 fileno/1 socket/3 accept/3 fork/0 read/3 write/3 pread/4 "
     "pwrite/4 recv/4 send/4 ftell/1 "
     "getline/3 getdelim/4 scanf/1 fscanf/2 sscanf/2 __isoc99_scanf __isoc99_fscanf "
     "__isoc99_sscanf "
     "__isoc23_scanf __isoc23_fscanf __isoc23_sscanf",
     ROLE_NONE, false, FROM(-1)},
};

struct name {
    const char *text;
    size_t size;
};

/* A function's own name in the source: `stop` for _ZN3app4stopEPKc, which is app::stop. */
static struct name source_name(const char *symbol, size_t size) {
    struct name name = {symbol, size};
    if (strncmp(symbol, "_Z", 2) != 0)
        return name;
    bool is_nested = symbol[2] == 'N';
    char *at = (char *)symbol + 2;
    do {
        at += strspn(at, "NKL");
        size_t length = isdigit((unsigned char)*at) ? strtoul(at, &at, 10) : 0;
        if (!length || length > size - (size_t)(at - symbol))
            break;
        name = (struct name){at, length};
        at += length;
    } while (is_nested);
    return name;
}

static bool name_is(struct name name, const char *word, size_t size) {
    bool is_prefix = size && word[size - 1] == '*';
    return (is_prefix ? name.size >= size - 1 : name.size == size) &&
           !memcmp(name.text, word, size - is_prefix);
}

static bool is_among(struct name name, unsigned parameters, const char *words) {
    for (; *words; words += strcspn(words, " "), words += *words == ' ') {
        size_t size = strcspn(words, "/ ");
        if (name_is(name, words, size))
            return words[size] != '/' || words[size + 1] - '0' == (int)parameters;
    }
    return false;
}

/* A program's own `rand` or `abs` is not libc's, and nor is a C++ function of that name. */
static void recognise(struct callee *callee, struct name symbol, LLVMValueRef function) {
    bool is_declaration = LLVMIsDeclaration(function);
    struct name own = source_name(symbol.text, symbol.size);
    for (size_t i = 0; i < sizeof KNOWN / sizeof *KNOWN; i++) {
        enum role role = KNOWN[i].role;
        bool is_for_verifiers = role >= ROLE_ERROR && role <= ROLE_INPUT;
        bool is_check = role_fails(role) || role == ROLE_ASSERT;
        if ((!is_declaration && !is_check && role != ROLE_INPUT) ||
            !is_among(is_for_verifiers ? own : symbol, LLVMCountParams(function), KNOWN[i].names))
            continue;
        callee->role = role;
        callee->is_silent = is_declaration && KNOWN[i].is_silent;
        callee->result = range_make(KNOWN[i].min, KNOWN[i].max, true);
        return;
    }
}

static bool is_handler(struct name symbol, const char *handler) {
    const char *colon = strrchr(handler, ':'), *own = colon ? colon + 1 : handler;
    return name_is(symbol, handler, strlen(handler)) ||
           name_is(source_name(symbol.text, symbol.size), own, strlen(own));
}

static const struct callee UNKNOWN = {.result = {ANY, false}};
static const struct callee MAYBE_HANDLER = {ROLE_MAYBE_HANDLER, .result = {ANY, false}};

void callees_find(struct module *module, const char *const *handlers, size_t handler_count,
                  _Atomic bool *found) {
    module->callees = module_map(module, 2 * module->function_count);
    struct callee *callee = module_allocate(module, module->function_count, sizeof *callee);
    EACH_FUNCTION (function, module->ir) {
        struct name symbol;
        symbol.text = LLVMGetValueName2(function, &symbol.size);
        *callee = UNKNOWN;
        callee->has_body =
            ir_is_final(function) && !ir_attribute(function, LLVMAttributeFunctionIndex, "naked");
        if (symbol.size)
            recognise(callee, symbol, function);
        for (size_t i = 0; i < handler_count && symbol.size; i++)
            if (is_handler(symbol, handlers[i])) {
                callee->role = callee->role ? callee->role : ROLE_OWN_HANDLER;
                found[i] = true;
            }
        if ((role_fails(callee->role) || callee->role == ROLE_ASSERT) &&
            ir_is_address_taken(function))
            map_put(&module->callees, LLVMGlobalGetValueType(function), (void *)&MAYBE_HANDLER);
        map_put(&module->callees, function, callee++);
    }
}

const struct callee *callee_of(const struct module *module, LLVMValueRef instruction) {
    if (!ir_is_call(instruction) || LLVMIsAInlineAsm(LLVMGetCalledValue(instruction)))
        return &UNKNOWN;
    const void *function = ir_callee(instruction);
    const struct callee *callee =
        map_get(&module->callees, function ? function : LLVMGetCalledFunctionType(instruction));
    return callee ? callee : &UNKNOWN;
}
