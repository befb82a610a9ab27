/* etamu-llvm on cases whose answers are known, and on bad input. */
#include "tests/support/test.h"
#include "tests/tools/llvm/clang.h"

#include <stdio.h>
#include <stdlib.h>

/* `verdicts` has a letter for each check, in order: Proved, Unknown, Fails, or uNreachable. */
struct example {
    const char *verdicts, *code;
};

/* Each is the body of a function of these parameters. */
#define PARAMETERS                                                                                 \
    "int a, int b, unsigned u, unsigned v, signed char s, unsigned char c, long l, "               \
    "unsigned long z, int *p"

static const struct example WITH_SIGN[] = {
    {"P", "return b ? a / b : 0;"},
    {"U", "return a % b;"},
    {"F", "return b ? 0 : a / b;"},
    {"N", "return b > 0 && b < 0 ? a / b : 0;"},
    {"", "return a / 2;"},
    {"P", "int two = 2; return a / two;"},
    {"UP", "return a / b + 1 / b;"},
    /* Wrapping, and its absence. */
    {"P", "return b >= 0 ? a / (b + 1) : 0;"},
    {"U", "return u ? a / (u + 1) : 0;"},
    {"U", "return z ? a / (z + 1) : 0;"},
    {"P", "return a > 0 && b > 0 ? 1 / ((unsigned)a + b) : 0;"},
    {"U", "return a < 0 && b < 0 ? 1 / ((unsigned)a + b) : 0;"},
    {"P", "return a / ((u & 7) + 1);"},
    {"P", "return a && b ? 1 / (a * b) : 0;"},
    {"U", "return u && v ? 1 / (u * v) : 0;"},
    /* Casts. */
    {"U", "return b > 0 ? a / (char)b : 0;"},
    {"P", "return (char)b ? a / b : 0;"},
    {"P", "return s ? a / s : 0;"},
    {"P", "return c != 0 ? a / c : 0;"},
    {"P", "return a / (c + 1);"},
    {"U", "return a / (s + 1);"},
    {"P", "return b >= 0 && c > b ? a / c : 0;"},
    {"P", "long wide = u; assert(wide >= 0); return 0;"},
    {"P", "int copy = c; return c ? a / copy : 0;"},
    {"P", "return l ? (__int128)a / l : 0;"},
    {"P", "return a / ((__int128)z + 1);"},
    {"U", "return l > 0 ? a / (int)((__int128)l * l) : 0;"},
    /* Unsigned order and division. */
    {"P", "return u < v ? a / v : 0;"},
    {"U", "return u < v ? a / u : 0;"},
    {"U", "if (u > 5) assert((int)u > 0); return 0;"},
    {"P", "if (u < 5) assert((int)u >= 0); return 0;"},
    {"P", "return a / (u / 2 + 1);"},
    {"P", "return a / (u % 10 + 1);"},
    {"U", "return u ? a / (u / 2) : 0;"},
    /* Bits. */
    {"P", "return a / (b | 1);"},
    {"U", "return b ? a / (b & 6) : 0;"},
    {"P", "return b & 6 ? a / b : 0;"},
    {"P", "return a / (1 << b);"},
    {"P", "return z / (1ul << b);"},
    {"U", "return a / (2 << b);"},
    {"P", "return b < 0 ? a / (b >> 3) : 0;"},
    {"U", "return b > 0 ? a / (b >> 3) : 0;"},
    {"P", "return b >= 0 ? a / ~b : 0;"},
    {"P", "return a / (__builtin_popcount(u) + 1);"},
    /* Conditions as values. */
    {"P", "while (a > 0 && b != 0) a /= b; return a;"},
    {"P", "while (!(a < 0 || !c)) a /= c; return a;"},
    {"P", "int ok = a > 0 && c != 0; return ok ? a / c : 0;"},
    {"U", "int ok = a > 0 || b != 0; return ok ? a / b : 0;"},
    {"P", "_Bool ok = b; return ok ? a / b : 0;"},
    {"U", "int ok = b != 0; b = a; return ok ? a / b : 0;"},
    {"P", "return (a != 0) & (b != 0) ? 1 / b : 0;"},
    {"P", "if (__builtin_expect(b == 0, 0)) return 0; return a / b;"},
    /* Control. */
    {"FPP", "switch (b) { case 0: return a / b; case 7: return a / b; default: return a / b; }"},
    {"U", "switch (b) { case 7: return 0; default: return a / b; }"},
    {"P", "switch (c) { case 0: return 0; default: return a / c; }"},
    {"U", "int x = 1, y = 0; while (a--) { int t = x; x = y; y = t; } return 1 / x;"},
    {"U", "int x = 1, y = 0; while (a--) { int t = x; x = y; y = t; } return 1 / y;"},
    {"U", "int x = 0, old; do old = x++; while (a--); return 1 / old;"},
    {"P", "if (!b) abort(); return a / b;"},
    {"P", "if (!b) __builtin_unreachable(); return a / b;"},
    {"P", "__builtin_assume(b > 0); return a / b;"},
    {"U", "void *to = a ? &&x : &&y; b = 1; goto *to; x: b = 0; y: return a / b;"},
    {"U", "b = 0; asm goto(\"\" :::: x); b = 1; x: return a / b;"},
    /* What is not followed. */
    {"U", "int d; if (a) d = 1; return 1 / d;"},
    {"U", "b = 1; touch(&b); return a / b;"},
    {"U", "volatile int d = 1; return a / d;"},
    {"U", "jmp_buf back; b = 1; if (setjmp(back)) return a / b; b = 0; longjmp(back, 1);"},
    {"UPF", "lanes x = {a}; x /= x; return (x / (lanes){1, 2, 3, 4} / (lanes){1, 0})[0];"},
    /* Asserts. */
    {"P", "assert(a * a >= 0); return 0;"},
    {"UP", "assert(b > 0); return a / b;"},
    {"P", "if (a > 0) assert(a > 0 || b); return 0;"},
    {"U", "if (!b) assert(a || b); return 0;"},
    {"F", "if (!b) assert(a && b); return 0;"},
    {"F", "if (a) assert(0); return 0;"},
    {"N", "if (a > 0 && a < 0) assert(0); return 0;"},
    {"P", "if (p) assert(p != NULL && \"message\"); return 0;"},
};

static const struct example WITH_AUTO[] = {
    {"P", "int i = 0; while (i < 100) i++; assert(i == 100); return 0;"},
    {"P", "return u < 100 ? a / (u + 1) : 0;"},
    {"P", "return b > 0 && b < 100 ? a / (char)b : 0;"},
    {"U", "return b > 0 && b < 300 ? a / (char)b : 0;"},
    {"F", "return b == 256 ? a / (char)b : 0;"},
    {"F", "return u == -1u ? a / (u + 1) : 0;"},
    {"P", "if (c == 200) assert((signed char)c == -56); return 0;"},
    {"P", "return b % 2 == 0 ? a / (b + 1) : 0;"},
    {"P", "return u & 1 ? 0 : a / (u + 1);"},
};

static const struct example OPTIMISED[] = {
    {"P", "return b ? a / b : 0;"},
    {"U", "return u ? a / (u + 1) : 0;"},
    {"U", "return b > 0 ? a / (char)b : 0;"},
    {"U", "return a / (2 >> b);"},
    {"U", "return a / (4 << b);"},
    {"P", "return a / (b ? b : 1);"},
    {"P", "return a / (c ? c : 1);"},
    {"P", "return a / (b > 1 ? b : 1);"},
    {"P", "return a / (abs(b) + 1);"},
    {"P", "return b >= 1 && b <= 5 ? a / b : 0;"},
    {"U", "return b >= -1 && b <= 5 ? a / b : 0;"},
    {"P", "return a > 0 && b > 0 ? a / b : 0;"},
    {"P", "return a == 0 || b == 0 ? 0 : a / b;"},
    {"UP", "assert(b > 0); return a / b;"},
};

/* Each is the body of `i32 (i32 %a, i1 %c)`. */
static const struct example IN_IR[] = {
    {"U", "%q = sdiv i32 1, undef ret i32 %q"},
    {"U", "%q = sdiv i32 1, poison ret i32 %q"},
    {"F", "%q = urem i32 1, 0 ret i32 %q"},
    {"U", "%q = sdiv i32 1, ptrtoint (i32 ()* @unknown to i32) ret i32 %q"},
    {"U", "%d = select i1 %c, i32 1, i32 undef %q = sdiv i32 1, %d ret i32 %q"},
    /* If %n overflows, %d can be anything. */
    {"U", "%m = lshr i32 %a, 1 %n = add nsw i32 %m, 1 %d = freeze i32 %n "
          "%q = sdiv i32 1, %d ret i32 %q"},
    /* Poison that nothing uses does not end the run. */
    {"F", "%e = icmp eq i32 %a, -2147483648 br i1 %e, label %x, label %y "
          "x: %n = sub nsw i32 %a, 2147483647 %m = sub nsw i32 %n, 2147483647 "
          "%w = zext i32 %m to i64 %t = icmp ult i64 %w, 5 %s = select i1 %t, i32 1, i32 2 "
          "%q = sdiv i32 1, 0 ret i32 %s y: ret i32 0"},
    /* The exit sees %x as the last round had it, not as the back edge sets it. */
    {"U", "e: br label %l l: %x = phi i32 [0, %e], [1, %l] br i1 %c, label %l, label %o "
          "o: %q = sdiv i32 1, %x ret i32 %q"},
    /* %ok is of the round before, and says nothing of this round's %x. */
    {"F", "e: br label %l l: %x = phi i32 [1, %e], [0, %l] %ok = phi i1 [0, %e], [%t, %l] "
          "%t = icmp ne i32 %x, 0 br i1 %ok, label %o, label %l o: %q = sdiv i32 1, %x ret i32 %q"},
    {"UF", "%d = invoke i32 @unknown() to label %n unwind label %u "
           "n: %q = sdiv i32 1, %d ret i32 %q "
           "u: %e = landingpad i32 cleanup %r = sdiv i32 1, 0 resume i32 %e"},
    /* Where no edge leads, an instruction can be its own operand. */
    {"N", "ret i32 0 x: %d = add i32 %d, 1 %q = sdiv i32 1, %d br label %x"},
    {"P", "%d = select i1 %c, i256 18446744073709551616, i256 -18446744073709551616 "
          "%q = sdiv i256 1, %d ret i32 0"},
    {"UU", "%q = udiv i1 %c, %c %d = sext i1 %q to i32 %e = add i32 %d, 1 "
           "%r = sdiv i32 1, %e ret i32 %r"},
    {"P", "%n = xor i1 %c, true %o = or i1 %c, %n %d = zext i1 %o to i32 "
          "%q = sdiv i32 1, %d ret i32 %q"},
};

/* Analyses all the examples as one module. */
static void check_examples(const struct example *examples, int count, const char *prelude,
                           const char *header, const char *command) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fputs(prelude, out);
    for (int i = 0; i < count; i++) {
        fprintf(out, header, i);
        fprintf(out, " { %s }\n", examples[i].code);
    }
    fclose(out);
    struct outcome report = shell(text,
                                  "%s --format json - | jq -r '. as $r | .functions[].name as $f | "
                                  "[$r.checks[] | select(.function == $f).verdict | "
                                  "{proved: \"P\", unknown: \"U\", fails: \"F\"}[.] // \"N\"] | "
                                  "join(\"\")'",
                                  command);
    free(text);
    ck_assert_str_eq(report.err, "");
    char *rest = (char *)report.out;
    for (int i = 0; i < count; i++) {
        const char *verdicts = strsep(&rest, "\n");
        ck_assert_msg(rest && strcmp(verdicts, examples[i].verdicts) == 0, "%s, not %s, for: %s",
                      verdicts, examples[i].verdicts, examples[i].code);
    }
}

static void check_c(const struct example *examples, int count, const char *compiler_flags,
                    const char *domain) {
    char command[200];
    snprintf(command, sizeof command,
             CLANG " -w %s -c -emit-llvm -x c - -o - | etamu-llvm --domain %s", compiler_flags,
             domain);
    check_examples(examples, count,
                   "#include <assert.h>\n#include <setjmp.h>\n#include <stdlib.h>\n"
                   "typedef int lanes __attribute__((vector_size(16)));\nvoid touch(int *);\n",
                   "int f%d(" PARAMETERS ")", command);
}

/* glibc's assert is an `if` in GNU C, and a `?:` in ISO C. Without builtins, clang does not know
 * that setjmp returns twice. */
START_TEST(decides_unoptimised_code) {
    check_c(WITH_SIGN, LENGTH(WITH_SIGN), _i ? "-g -std=c11 -fno-builtin -Dasm=__asm__" : "-g",
            "sign");
}
END_TEST

START_TEST(follows_constants_with_auto) {
    check_c(WITH_AUTO, LENGTH(WITH_AUTO), "-g", "auto");
}
END_TEST

START_TEST(decides_optimised_code) {
    check_c(OPTIMISED, LENGTH(OPTIMISED), _i ? "-O2" : "-O2 -g", "sign");
}
END_TEST

START_TEST(decides_corners_of_the_ir) {
    check_examples(IN_IR, LENGTH(IN_IR), "declare i32 @unknown()\n",
                   "define i32 @f%d(i32 %%a, i1 %%c) personality i32 ()* @unknown",
                   _i ? "etamu-llvm --domain auto" : "etamu-llvm");
}
END_TEST

static const char SAMPLE[] = "#include <assert.h>\n"
                             "int f(int a, int count) {\n"
                             "    if (a > 0) {\n"
                             "        assert(a != 0);\n"
                             "        if (a < 0)\n"
                             "            a = 1;\n"
                             "    }\n"
                             "    return a / count;\n"
                             "}\n";

static struct outcome analyze_sample(const char *compiler_flags, const char *rest) {
    return shell(SAMPLE, "cd $SCRATCH && cat > f.c && " CLANG " %s -emit-llvm f.c && etamu-llvm %s",
                 compiler_flags, rest);
}

START_TEST(reports_at_source_lines) {
    struct outcome report = _i ? analyze_sample("-g -c", "f.bc") : analyze_sample("-g -S", "f.ll");
    ck_assert_int_eq(report.status, 1);
    assert_contains(report.out, "f.c:8:14: warning: possible division by zero\n"
                                "    8 |     return a / count;\n");
    assert_contains(report.out, "`count` may be zero here");
    assert_contains(report.out, "f.c:6:13: note: unreachable code\n");
    assert_lacks(report.out, "f.c:4:"); /* a proved assert is not dead code */
    assert_contains(report.out, "2 checks: 1 proved, 1 unknown");
}
END_TEST

static const char *const EXPLANATIONS[][2] = {
    {"assert(a > 0);", "`a` may be `negz` here"},
    {"assert(a > 0);", "`a` can get that value from an argument"},
    {"int u;\nreturn a / u;", "`u` can get that value from an argument or an unassigned variable"},
    {"int n = 0;\nfor (int i = 0; i < a; i++)\nn++;\nreturn a / n;", "f.c:3:5: note: `n` can get"},
    {"int d = 1;\nif (a)\nd = 0;\nreturn a / d;", "f.c:5:3: note: `d` can get"},
    {"int z = 0;\nif (a > 5)\na /= z;", "that passes\nf.bc: 1 function"},
};

START_TEST(explains_findings) {
    struct outcome report = shell(
        EXPLANATIONS[_i][0],
        "cd $SCRATCH && { echo '#include <assert.h>\nint f(int a) {'; cat; "
        "echo '\nreturn 0; }'; } > f.c && " CLANG " -w -g -c -emit-llvm f.c && etamu-llvm f.bc");
    assert_contains(report.out, EXPLANATIONS[_i][1]);
}
END_TEST

START_TEST(reports_without_debug_information) {
    struct outcome report = analyze_sample("-c", "f.bc");
    assert_contains(report.out, "f.bc: in function `f`:\nf.bc: warning: possible division");
    assert_contains(report.out, "f.bc: note: unreachable code");
    assert_contains(report.out, " = sdiv i32 ");
    assert_contains(report.out, "hint: compile with -g");
    assert_contains(report.out, "2 checks: 1 proved, 1 unknown");
}
END_TEST

START_TEST(shares_the_formats) {
    static const char *const CASES[][2] = {
        {"--format sarif f.bc | jq -c '.runs[0].results[0].locations'", "\"startLine\":8"},
        {"--format dot f.bc | dot -Tsvg", "</svg>"},
        {"--format dot f.bc | grep fillcolor", "label=\"8: return a / count\\l"},
        {"--format html f.bc", "possible division by zero"},
        {"--invariants f.bc", "a: pos"},
    };
    struct outcome report = analyze_sample("-g -c", CASES[_i][0]);
    ck_assert_str_eq(report.err, "");
    assert_contains(report.out, CASES[_i][1]);
}
END_TEST

START_TEST(is_clean_without_findings) {
    struct outcome report = shell("", "etamu-llvm -");
    ck_assert_int_eq(report.status, 0);
    assert_contains(report.out, "0 functions, 0 instructions, 0 checks");
    assert_contains(shell(NULL, "etamu-llvm --help").out, "Example:");
}
END_TEST

/* stb_image.h has `if (b == 0) return 1; return a <= INT_MAX/b;`. */
START_TEST(proves_a_division_in_real_code) {
    struct outcome report = shell(
        NULL,
        "h=/usr/include/stb/stb_image.h; line=$(grep -n 'a <= INT_MAX/b' $h | cut -d: -f1); " CLANG
        " -g -DSTB_IMAGE_IMPLEMENTATION -c -emit-llvm -x c $h -o - | "
        "etamu-llvm --format json - | jq -c \"[(.functions | length > 200), "
        "(.checks[] | select(.line == $line) | .function, .verdict)]\"");
    ck_assert_str_eq(report.out, "[true,\"stbi__mul2sizes_valid\",\"proved\"]\n");
}
END_TEST

/* What LLVM was building when it gave up cannot be freed. */
#define ABANDONS "ASAN_OPTIONS=detect_leaks=0 "

START_TEST(refuses_bad_input) {
    static const char *const CASES[][2] = {
        {"printf 'define void @f() {\\n  rte void\\n}'",
         "<stdin>:2:3: error: expected instruction"},
        {"echo 'int main(void) { return 0; }'", "<stdin>:1:1: error: "},
        {"echo 'define void @f(novel %p) !0 = !{!\"clang version 99.1.0\"}'",
         "too new: it is of LLVM 99"},
        {"printf 'BC\\xc0\\xde\\x35\\x14\\0\\0'", "error: invalid bitcode"},
        {"printf '\\x7fELF\\0\\0\\0'", "neither LLVM IR nor bitcode"},
        {"echo 'define i32 @f() { %a = add i32 %a, 1 ret i32 %a }'", "error: invalid IR"},
        /* With this flag the reader itself verifies, and takes a failure to be fatal. */
        {"echo 'define i32 @f() { %a = add i32 %a, 1 ret i32 %a } !llvm.module.flags = !{!0} "
         "!0 = !{i32 2, !\"Debug Info Version\", i32 3}'",
         "error: LLVM cannot read this"},
        {"echo 'target datalayout = \"x\"'", "error: "},
        {"{ echo '@g = global'; head -c 1000000 /dev/zero | tr '\\0' '{'; }", "nested too deeply"},
    };
    struct outcome report = shell(NULL, "%s | " ABANDONS "etamu-llvm -", CASES[_i][0]);
    ck_assert_int_eq(report.status, 2);
    assert_contains(report.err, CASES[_i][1]);
}
END_TEST

START_TEST(goes_on_after_a_bad_file) {
    analyze_sample("-g -c", "f.bc");
    struct outcome report =
        shell("target datalayout = \"x\"",
              "cd $SCRATCH && cat > bad.ll && head -c 1000 f.bc > cut.bc && " ABANDONS
              "etamu-llvm --quiet --jobs 3 bad.ll f.bc cut.bc f.bc missing.bc f.bc | uniq -c");
    ck_assert_int_eq(report.status, 2);
    assert_contains(report.out, "3 f.bc: 1 function");
    assert_contains(report.err, "bad.ll:");
    assert_contains(report.err, "cut.bc: error: ");
    assert_contains(report.err, "missing.bc: error: ");
}
END_TEST

/* Each link uses the one before twice, so a full look into the condition would never end. */
START_TEST(takes_long_chains_on_a_small_stack) {
    struct outcome report = shell(
        NULL,
        "ulimit -s 1024; awk 'BEGIN { print \"define i32 @f(i32 %%a) { %%c0 = icmp ne i32 %%a, 0\";"
        "for (i = 1; i <= 1000; i++) printf \"%%%%c%%d = and i1 %%%%c%%d, %%%%c%%d\\n\", i, i - 1, "
        "i - 1;"
        "print \"br i1 %%c1000, label %%b0, label %%b0\";"
        "for (i = 0; i < 20000; i++) printf \"b%%d: br label %%%%b%%d\\n\", i, i + 1;"
        "print \"b20000: %%q = sdiv i32 1, %%a ret i32 %%q }\" }' | etamu-llvm --quiet -");
    assert_contains(report.out, "21004 instructions, 1 check: 0 proved, 1 unknown");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, decides_unoptimised_code, 0, 2);
    tcase_add_test(tests, follows_constants_with_auto);
    tcase_add_loop_test(tests, decides_optimised_code, 0, 2);
    tcase_add_loop_test(tests, decides_corners_of_the_ir, 0, 2);
    tcase_add_loop_test(tests, reports_at_source_lines, 0, 2);
    tcase_add_loop_test(tests, explains_findings, 0, LENGTH(EXPLANATIONS));
    tcase_add_test(tests, reports_without_debug_information);
    tcase_add_loop_test(tests, shares_the_formats, 0, 5);
    tcase_add_test(tests, is_clean_without_findings);
    tcase_add_test(tests, proves_a_division_in_real_code);
    tcase_add_loop_test(tests, refuses_bad_input, 0, 9);
    tcase_add_test(tests, goes_on_after_a_bad_file);
    tcase_add_test(tests, takes_long_chains_on_a_small_stack);
}
