/* etamu-llvm on what lies between instructions: memory, calls, handlers, and all that has no model.
 */
#include "tests/support/test.h"
#include "tests/tools/llvm/clang.h"

#include <stdio.h>
#include <stdlib.h>

/* An example is one line of a file. `outcome` has a letter for each check on it that is reached, in
 * order: Proved, Unknown, Fails or Refuted. That of a likely finding is followed by `!`, and `D`
 * ends a line that has dead code. */
struct example {
    const char *outcome, *code;
};

/* F and H name a function and its helper, anew on each line. */
static const char PRELUDE[] =
    "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n"
    "#define JOIN(a, b) a##b\n#define NAME(a, b) JOIN(a, b)\n"
    "#define F NAME(f, __LINE__)\n#define H NAME(h, __LINE__)\n#define ZERO 0\n"
    "struct r { int n, m, list[4]; unsigned low : 3, high : 5; struct r *next; };\n"
    "extern int g; void call(void), keep(int *), sink(int);\n#line 1\n";

static const struct example MEMORY[] = {
    {"P", "int F(struct r *p) { return p->next->n ? 9 / p->next->n : 0; }"},
    {"P", "int F(struct r *p, int i) { return p->list[i] ? 9 / p->list[i] : 0; }"},
    {"P", "int F(struct r *p) { return p->high ? 9 / p->high : 0; }"},
    {"P", "int F(struct r *p) { return p->n - p->m ? 9 / (p->n - p->m) : 0; }"},
    {"U", "int F(struct r *p) { if (p->n - p->m) p->list[0] = 0; return 9 / (p->n - p->m); }"},
    {"P", "int F(struct r *p) { if (!p->n) p->n = 1; p->m = 0; return 9 / p->n; }"},
    {"U",
     "int F(struct r *p, int i, int j) { p->list[i] = 1; p->list[j] = 0; return 9 / p->list[i]; }"},
    {"U", "int F(int *p, float *q) { *p = 1; *q = 0; return 9 / *p; }"},
    {"U", "int F(int *p) { p[1] = 1; *(long *)p = 0; return 9 / p[1]; }"},
    {"U", "int F(struct r *p, struct r *q) { p->n = 1; *p = *q; return 9 / p->n; }"},
    {"U", "void F(struct r *p) { if (p->n) for (; p; p = p->next) g = 9 / p->n; }"},
    {"U", "void F(int *p, int i) { for (*p = 1; i--; p[i] = 0) g = 9 / *p; }"},
    {"P", "int F(void) { struct r v; v.n = 2; call(); return 9 / v.n; }"},
    {"U", "int F(void) { int x; keep(&x); x = 1; call(); return 9 / x; }"},
    {"U", "int F(void) { int x = 1; *(int *)(long)&x = 0; return 9 / x; }"},
    {"U", "int F(void) { int x = 1; __asm__(\"\" : \"=m\"(x)); return 9 / x; }"},
    {"PF!",
     "int F(void) { struct r v = {1}, w = v; memset(&v, 0, sizeof v); return 9 / w.n + 9 / v.n; }"},
    {"U", "int F(_Atomic int *p) { return *p ? 9 / *p : 0; }"},
    {"U", "int F(volatile int *p) { return *p ? 9 / *p : 0; }"},
    {"P", "_Thread_local int H; int F(void) { return H ? 9 / H : 0; }"},
    {"PU", "static const int H[][2] = {{1, 0}, {2, 3}}; int F(int i) { return 9 / H[i][0] + 9 / "
           "H[i][1]; }"},
    {"P", "int F(int i) { int steps[] = {1, 2, 4}; return 9 / steps[i]; }"},
    {"U", "int F(int i) { int steps[] = {1, 2, 4}; steps[2] = 0; return 9 / steps[i]; }"},
    {"P", "static int H = 3; int F(void) { return 9 / H; }"},
    {"U", "int F(void) { static int left = 1; return 9 / left--; }"},
    {"P", "void F(void) { char buffer[8], *p = buffer + 1; assert(p); }"},
    {"U", "extern int H __attribute__((weak)); void F(void) { int *p = &H; assert(p); }"},
};

static const struct example CALLS[] = {
    {"P", "int H(void) { return 1; } int F(void) { return 9 / H(); }"},
    {"U", "__attribute__((weak)) int H(void) { return 1; } int F(void) { return 9 / H(); }"},
    {"P", "static int H(int d) { return 9 / d; } int F(void) { return H(2) + H(-3); }"},
    {"U!", "static int H(int d) { return 9 / d; } int F(int c) { return c ? H(2) : H(0); }"},
    {"U", "int H(int d) { return 9 / d; } int F(void) { return H(2); }"},
    {"U", "static int H(int d) { return 9 / d; } void *F(void) { H(2); return H; }"},
    {"P",
     "static int H(int n) { return n > 1 ? n * H(n - 1) : 1; } int F(int n) { return 9 / H(n); }"},
    {"U",
     "static int H(int n) { return n ? H(n - 1) - 1 : 50; } int F(int n) { return 9 / H(n); }"},
    {"U", "static int H(int n) { return 9 / n + H(n - 1); } int F(void) { return H(50); }"},
    {"P", "static void H(int ok) { if (!ok) exit(1); } int F(int d) { H(d > 0); return 9 / d; }"},
    {"P",
     "static int H(int *p) { return *p; } int F(int *p) { if (!g) return 0; H(p); return 9 / g; }"},
    {"U",
     "static void H(int *p) { *p = 0; } int F(int *p) { if (!g) return 0; H(p); return 9 / g; }"},
    {"PPU", "long F(char *s) { return 9 / (strlen(s) + 1) + 9 / (rand() % 6 + 1) + 9 / (getchar() "
            "+ 1); }"},
    {"U", "int send(int); int F(void) { return 9 / (send(0) + 2); }"},
    {"UP", "int F(int d) { return div(9, d).quot + div(9, d).rem; }"},
    {"P", "int main(int argc, char **argv) { return 9 / (argc + 1); }"},
};

static const struct example FOLDED[] = {
    {"F!", "void F(void) { sink(1 / ZERO); }"},
    {"F!", "int F(int c) { return c ? 5 % ZERO : 2; }"},
    {"F!", "int F(int c) { return c && 1 / ZERO; }"},
    {"F!", "int F(void) { if (1 / ZERO) return 1; return 0; }"},
    {"F!", "double F(void) { const int n = 0; return (double)(1 / n) * 2; }"},
    {"F!", "void F(void) { int unused = 4 / ZERO; }"},
};

static const struct example HANDLERS[] = {
    {"", "void reach_error(void), __VERIFIER_assert(int), __VERIFIER_assume(int), soft(char *);"},
    {"", "int __VERIFIER_nondet_int(void); void __VERIFIER_nondet_memory(void *, size_t);"},
    {"", "_Noreturn void hard(void); void (*hook)(char *) = soft;"},
    {"PU",
     "void F(int n) { __VERIFIER_assume(n > 0); __VERIFIER_assert(n); __VERIFIER_assert(n > 1); }"},
    {"U", "void F(void) { if (__VERIFIER_nondet_int() == 7) reach_error(); }"},
    {"U", "int F(void) { int n = 1; __VERIFIER_nondet_memory(&n, sizeof n); return 9 / n; }"},
    {"UP", "int F(int n) { if (!n) hard(); return 9 / n; }"},
    {"UU!", "int F(int n) { if (!n) soft(\"\"); return 9 / n; }"},
    {"U", "void F(void) { hook(\"\"); }"},
};

static const struct example OVERFLOWS[] = {
    {"U", "int F(int x) { return -x; }"},
    {"U", "int F(int x) { return abs(x); }"},
    {"U", "int F(int x) { return x % -1; }"},
    {"PU", "long F(long x, long y) { return y < 0 ? x / y : 0; }"},
    {"F!", "int F(void) { int most = 2147483647; return most + 1; }"},
    {"P", "int F(short x, short y) { return x * y; }"},
    {"U", "int F(unsigned short x, unsigned short y) { return x * y; }"},
    {"", "unsigned F(unsigned x) { return x + 1; }"},
    {"P", "void F(int n) { for (int i = 0; i < n; i++) call(); }"},
    {"U", "void F(int n) { for (int i = 0; i <= n; i++) call(); }"},
};

static const struct example EVIDENCE[] = {
    {"U", "int F(int d) { return 9 / d; }"},
    {"U!", "int F(int c) { int d = 0; if (c) d = g; return 9 / d; }"},
    {"U!", "int F(int d) { if (!d) call(); return 9 / d; }"},
    {"U!", "int F(struct r *p) { if (!p->n) puts(\"none\"); return 9 / p->n; }"},
    {"U", "int F(struct r *p) { if (!p->n) keep(&p->m); return 9 / p->n; }"},
    {"U!", "int F(struct r *p, int c) { if (c) p->n = 0; return 9 / p->n; }"},
    {"U", "int F(void) { int n = 0; keep(&n); return 9 / n; }"},
    {"U!", "int F(int c, int h) { char w = c ? g : 0; return 9 / (w * h); }"},
    {"U!", "int F(int n) { if (n == 1) call(); return 9 / (n - 1); }"},
    {"U!D", "int F(int d) { int q = 9 / d; if (!d) call(); return q; }"},
    {"F", "void F(int k) { switch (k) { case 1: break; default: assert(0); } }"},
    {"D", "void F(int k) { if (k > 0) { if (k < 0) call(); } }"},
    {"", "void F(void) { int verbose = 0; if (verbose) call(); }"},
    {"U", "void F(int *p) { assert(p); if (!p) call(); }"},
};

static const struct example REFINED[] = {
    {"R", "int F(int a, int b) { return 9 / (a - b); }"},
    {"P", "int F(int a, int b) { return a != b ? 9 / (a - b) : 0; }"},
    {"U", "int F(int *p) { return 9 / *p; }"},
    {"U", "static int H(int d) { return 9 / d; } void *F(void) { return H; }"},
};

static const struct example CXX[] = {
    {"F!", "struct A { A(int); }; static A H(1 / ZERO);"},
    {"F!", "int H = 5 / ZERO;"},
    {"U", "struct B { virtual int n() { return 1; } }; int F(B *b) { return 9 / b->n(); }"},
    {"U", "int F() { int d = 1; [&] { d = 0; }(); return 9 / d; }"},
    {"F!", "void F() { int d = 0; try { call(); d = 1; } catch (...) { g = 9 / d; } }"},
    {"U", "static void H() { throw 1; } void F(int d) { try { H(); } catch (int) { g = 9 / d; } }"},
    {"", "template <class T> void H(T x) { if (x < 0) call(); } void F(char c) { H(!c); H(+c); }"},
    {"", "namespace std { template <class T, class...> struct coroutine_traits : T {}; template "
         "<class = void> struct coroutine_handle { static coroutine_handle from_address(void *) "
         "noexcept; }; }"},
    {"",
     "struct Wait { bool await_ready() noexcept; void await_resume() noexcept; template <class T> "
     "void await_suspend(T) noexcept {} };"},
    {"",
     "struct Task { struct promise_type { Task get_return_object(); Wait initial_suspend(); Wait "
     "final_suspend() noexcept; void return_void(), unhandled_exception(); }; };"},
    {"U", "Task F() { g = 1; co_await Wait{}; sink(9 / g); }"},
};

#define GROUP(examples) examples, LENGTH(examples)
static const struct {
    const struct example *examples;
    int count;
    const char *command;
} GROUPS[] = {
    {GROUP(MEMORY), "f.c"},
    {GROUP(CALLS), "f.c"},
    {GROUP(FOLDED), "f.c"},
    {GROUP(HANDLERS), "--assert-handler soft --assert-handler hard f.c"},
    {GROUP(OVERFLOWS), "--overflow f.c -- -ftrapv"},
    {GROUP(EVIDENCE), "f.c"},
    {GROUP(REFINED), "--refine f.c"},
    {GROUP(CXX), "f.c -- -xc++ -std=c++20"},
};

START_TEST(each_line_has_its_outcome) {
    const struct example *examples = GROUPS[_i].examples;
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fputs(PRELUDE, out);
    for (int i = 0; i < GROUPS[_i].count; i++)
        fprintf(out, "%s\n", examples[i].code);
    fclose(out);
    struct outcome report = shell(text,
                                  "cd $SCRATCH; cat > f.c; etamu-llvm --clang " CLANG
                                  " --domain auto --format json %s | jq -r '"
                                  "(range(%d) + 1) as $line | [(.checks | map(select(.line == "
                                  "$line and .verdict != \"unreachable\"))"
                                  " | unique_by([.column, .kind, .verdict])[] | (.verdict[:1] | "
                                  "ascii_upcase), (select(.likely) | \"!\")), "
                                  "first(.dead_code[] | select(.line <= $line and $line <= "
                                  ".end_line) | \"D\")] | join(\"\")'",
                                  GROUPS[_i].command, GROUPS[_i].count);
    free(text);
    ck_assert_str_eq(report.err, "");
    char *rest = (char *)report.out;
    for (int i = 0; i < GROUPS[_i].count; i++) {
        const char *outcome = strsep(&rest, "\n");
        ck_assert_msg(rest && strcmp(outcome, examples[i].outcome) == 0, "%s, not %s, for: %s",
                      outcome, examples[i].outcome, examples[i].code);
    }
}
END_TEST

/* Each makes a %d that is zero on some runs and not on others, out of the opcodes and types that
 * have no model or only part of one. */
#define OF(type) " %d = zext " type " %x to i32"
#define LANE " %d = extractelement <2 x i32> %x, i32 0"
#define OF_FLOAT " %d = fptosi float %x to i32"
#define IS_NULL " %x = icmp eq i8* %q, null" OF("i1")
static const char *const UNMODELLED[] = {
    "%x = fneg float %f" OF_FLOAT,
    "%a1 = fadd float %f, %f %a2 = fsub float %a1, %f %a3 = fmul float %a2, %f "
    "%a4 = fdiv float %a3, 2.0 %x = frem float %a4, 8.0" OF_FLOAT,
    "%y = fpext float %f to fp128 %z = fptrunc fp128 %y to half %d = fptoui half %z to i32",
    "%y = sitofp i32 %a to x86_fp80 %x = fptrunc x86_fp80 %y to float" OF_FLOAT,
    "%y = uitofp i32 %a to bfloat %x = bitcast bfloat %y to i16" OF("i16"),
    "%x = fcmp olt float %f, 1.0" OF("i1"),
    "%d = bitcast float %f to i32",
    "%d = bitcast i32 %a to i32",
    "%x = bitcast i32 %a to <4 x i8> %d = bitcast <4 x i8> %x to i32",
    "%y = trunc i32 %a to i1 %z = bitcast i1 %y to <1 x i1> %x = bitcast <1 x i1> %z to i1" OF(
        "i1"),
    "%y = insertelement <1 x i8*> undef, i8* %p, i32 0 %q = bitcast <1 x i8*> %y to i8*" IS_NULL,
    "%y = bitcast i8* %p to <1 x i8*> %q = extractelement <1 x i8*> %y, i32 0" IS_NULL,
    "%y = getelementptr i8, i8* %p, <2 x i32> %v %q = extractelement <2 x i8*> %y, i32 0" IS_NULL,
    "%y = alloca i8 %q = getelementptr i8, i8* %y, i32 %a" IS_NULL,
    "%q = inttoptr i32 %a to i8*" IS_NULL,
    "%d = ptrtoint i8* %p to i32",
    "%y = alloca i8 %z = addrspacecast i8* %y to i8 addrspace(1)* "
    "%x = icmp eq i8 addrspace(1)* %z, null" OF("i1"),
    "%y = alloca i8 %x = icmp eq i8* %p, %y" OF("i1"),
    "%y = alloca i8 %x = icmp ult i8* %p, %y" OF("i1"),
    "%x = icmp slt i8* %p, null" OF("i1"),
    "%x = add nsw <2 x i32> %v, %v" LANE,
    "%x = shufflevector <2 x i32> %v, <2 x i32> undef, <2 x i32> zeroinitializer" LANE,
    "%y = icmp eq <2 x i32> %v, zeroinitializer %x = sext <2 x i1> %y to <2 x i32>" LANE,
    "%y = trunc <2 x i32> %v to <2 x i1> %x = select <2 x i1> %y, <2 x i32> %v, <2 x i32> %v" LANE,
    "%x = insertelement <vscale x 2 x i32> undef, i32 %a, i32 0 "
    "%d = extractelement <vscale x 2 x i32> %x, i32 0",
    "%x = insertvalue {i32, [2 x i8]} undef, i32 %a, 0 %d = extractvalue {i32, [2 x i8]} %x, 0",
    "%y = trunc i32 %a to i1 %x = icmp slt i1 %y, false" OF("i1"),
    "%y = trunc i32 %a to i1 %x = add i1 %y, true" OF("i1"),
    "%y = sext i32 %a to i200 %x = icmp ult i200 %y, 5" OF("i1"),
    "%y = zext i32 %a to i128 %z = shl i128 %y, 100 %x = lshr i128 %z, 100 %d = trunc i128 %x to "
    "i32",
    "store i32 1, i32* %m %d = atomicrmw xchg i32* %m, i32 0 seq_cst",
    "store i32 1, i32* %m %x = atomicrmw sub i32* %m, i32 %a monotonic %d = load i32, i32* %m",
    "store i32 1, i32* %m %x = cmpxchg i32* %m, i32 %a, i32 0 seq_cst seq_cst %d = load i32, i32* "
    "%m",
    "store i32 1, i32* %m fence acquire %d = load i32, i32* %m",
    "store i32 1, i32* %m %x = va_arg i8* %p, i32 %d = load i32, i32* %m",
    "%d = call i32 @llvm.bswap.i32(i32 %a)",
    "%d = call i32 asm \"\", \"=r\"()",
    "%d = callbr i32 asm \"\", \"=r\"() to label %on [] on:",
    "indirectbr i8* %p, [label %on] on: %d = freeze i32 %a",
    "invoke void @call() to label %out unwind label %pad out: ret void "
    "pad: %x = landingpad {i8*, i32} cleanup %d = extractvalue {i8*, i32} %x, 1",
    "invoke void @call() to label %out unwind label %pick out: ret void "
    "pick: %s = catchswitch within none [label %pad] unwind to caller "
    "pad: %x = catchpad within %s [] catchret from %x to label %on on: %d = add i32 %a, 1",
    "invoke void @call() to label %out unwind label %first out: ret void "
    "first: %x = cleanuppad within none [] cleanupret from %x unwind label %second "
    "second: %y = cleanuppad within none [] %d = add i32 %a, 1",
};

START_TEST(what_has_no_model_gives_any_value) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fputs("declare void @call() declare i32 @llvm.bswap.i32(i32)\n", out);
    for (int i = 0; i < LENGTH(UNMODELLED); i++)
        fprintf(
            out,
            "define void @f%d(i32 %%a, float %%f, i8* %%p, i32* %%m, <2 x i32> %%v) personality "
            "void ()* @call { %s %%r = udiv i32 1, %%d unreachable }\n",
            i, UNMODELLED[i]);
    fclose(out);
    struct outcome report =
        shell(text,
              "etamu-llvm --domain %s --format json - | jq -c "
              "'.checks | [length, (.[] | select(.verdict != \"unknown\").function)]'",
              _i ? "auto" : "sign");
    free(text);
    char expected[16];
    snprintf(expected, sizeof expected, "[%d]\n", LENGTH(UNMODELLED));
    ck_assert_str_eq(report.err, "");
    ck_assert_str_eq(report.out, expected);
}
END_TEST

/* The optimiser does not see that the branch is dead, and neither is it reported. */
START_TEST(optimised_code_gets_a_hint_and_no_dead_code) {
    struct outcome report =
        shell("void call(void); void f(int n) { int d = 1; for (; n; n--) d += n * n; "
              "if (d < 0) call(); }",
              "cd $SCRATCH; cat > f.c; " CLANG " -g -O%d -c -emit-llvm f.c && etamu-llvm f.bc", _i);
    ck_assert_int_eq(report.status, 0);
    ck_assert_int_eq(strstr(report.out, "hint: compile with -O0") != NULL, _i);
    ck_assert_int_eq(strstr(report.out, "unreachable code") != NULL, !_i);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_line_has_its_outcome, 0, LENGTH(GROUPS));
    tcase_add_loop_test(tests, what_has_no_model_gives_any_value, 0, 2);
    tcase_add_loop_test(tests, optimised_code_gets_a_hint_and_no_dead_code, 0, 2);
}
