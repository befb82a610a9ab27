/* Soundness of etamu-llvm against real runs of random C functions.
 *
 * An optimiser may assume that no divisor is zero, so the C source does not say what its output
 * does. What runs is therefore the very IR that was analysed, with calls added that record each
 * step. LLVM's `debugify` numbers the instructions, as lines, for the report to refer to. */
#include "tests/support/test.h"
#include "tests/tools/llvm/clang.h"

#include <stdio.h>
#include <stdlib.h>

enum { FUNCTIONS = 70, VARIABLES = 4, HELPERS = 2, MOST_LINES = 1 << 16 };
enum { VISITED = 1, FAILED = 2, PASSED = 4 };

/* ---- Random functions ----------------------------------------------------------------------- */

struct writer {
    FILE *out;
    struct random random;
    bool has_memory; /* and calls */
    int function;
};

#define PICK(writer, list) (list)[random_below(&(writer)->random, LENGTH(list))]

/* No signed operation on these overflows an int, even after one more addition. */
static const char *const TYPES[] = {"int8_t",  "uint8_t",  "int8_t",   "uint8_t",
                                    "int16_t", "unsigned", "uint64_t", "_Bool"};
static const int LITERALS[] = {0, 0, 1, 1, 2, 3, 4, 7, 15, 100, 127, 128, 255, 256, -1, -2, -128};

static void write_variable(struct writer *writer) {
    static const char *const RECORDS[] = {"p->", "p->", "q->", "global.", "own.", "lent."};
    static const char *const MEMBERS[] = {"a",   "a",   "a", "b", "list[1]", "list[v1 & 3]",
                                          "low", "high"};
    if (!writer->has_memory || random_chance(&writer->random, 35)) {
        fprintf(writer->out, "v%d", random_below(&writer->random, VARIABLES));
    } else if (random_chance(&writer->random, 10)) {
        fputs("((uint8_t *)q)[v0 & 3]", writer->out);
    } else {
        fputs(PICK(writer, RECORDS), writer->out);
        fputs(PICK(writer, MEMBERS), writer->out);
    }
}

static void write_condition(struct writer *writer, int depth);
static void write_value(struct writer *writer, int depth);

static void write_operation(struct writer *writer, int depth) {
    static const char *const OPERATORS[] = {"+", "+", "-", "*",  "&", "|",
                                            "^", "/", "%", "<<", ">>"};
    const char *op = PICK(writer, OPERATORS);
    bool shifts = op[1];
    fputs(op[0] == '<' ? "((unsigned)" : "(", writer->out);
    write_value(writer, depth - 1);
    fprintf(writer->out, " %s (", op);
    write_value(writer, depth - 1);
    fputs(shifts ? " & 7))" : "))", writer->out);
}

static void write_value(struct writer *writer, int depth) {
    int choice = random_below(&writer->random, depth > 0 ? 10 : 4);
    if (choice < 3) {
        write_variable(writer);
    } else if (choice < 4) {
        fprintf(writer->out, "(%d)", PICK(writer, LITERALS));
    } else if (choice < 9) {
        fprintf(writer->out, "(%s)", PICK(writer, TYPES));
        write_operation(writer, depth);
    } else {
        fputs("(", writer->out);
        write_condition(writer, depth - 1);
        fputs(" ? ", writer->out);
        write_value(writer, depth - 1);
        fputs(" : ", writer->out);
        write_value(writer, depth - 1);
        fputs(")", writer->out);
    }
}

static void write_condition(struct writer *writer, int depth) {
    static const char *const COMPARISONS[] = {"<", "<=", ">", ">=", "==", "!=", "!="};
    fputs(random_chance(&writer->random, 15) ? "!(" : "(", writer->out);
    if (depth > 0 && random_chance(&writer->random, 30)) {
        write_condition(writer, depth - 1);
        fputs(random_chance(&writer->random, 50) ? " && " : " || ", writer->out);
        write_condition(writer, depth - 1);
    } else {
        write_value(writer, depth);
        fprintf(writer->out, " %s ", PICK(writer, COMPARISONS));
        write_value(writer, 0);
    }
    fputs(")", writer->out);
}

/* In a pattern, V is a variable, E a value, O an operation, C a condition, S some statements, P a
 * pointer and H a helper. W is a variable and X an operation that stay the same throughout it. */
static const char *const PATTERNS[] = {
    /* These need memory and helpers. */
    "if (depth > 0) V = H(E, E, P, P, depth - 1);",
    "if (depth > 0) sink(1000 / H(3, E, P, P, depth - 1));",
    "if (depth > 0) { W = 5; H(W, 1, P, P, depth - 1); sink(1000 / W); }",
    "if (C) return E;",
    "W = 7; V = E; sink(1000 / W);",
    "if (W) { V = 0; sink(1000 / W); }",
    "if (W) { *P = *P; sink(1000 / W); }",
    "if (W) { clear(P); sink(1000 / W); }",
    "if (C) memset(P, 0, 2);",
    "own = *P;",
    "*P = own;",
    "p = P;",
    "sink(1000 / table[V & 3][1]);",
    "sink(1000 / table[1][V & 1]);",
    /* These do not. */
    "V = E;",
    "V = O;",
    "V = C;",
    "sink(1000 / O);",
    "sink(1000 % V);",
    "if (C) sink(1000 / V);",
    "assert(C || C);",
    "{ int t = V; V = V; V = t; }",
    /* These nest. */
    "if (C) { S } else { S }",
    "if (V) { sink(1); S }",
    "if (W) { S sink(1000 / W); }",
    "if (X) { S sink(1000 / X); }",
    "for (int i = 0; i < 3 && C; i++) { S }",
    "switch (V) { case 0: S case 1: S break; case 255: S break; default: S }",
};
enum { FIRST_PLAIN = 14, FIRST_NESTING = 22 };

static void write_statements(struct writer *writer, int depth, int count);

static void write_pattern(struct writer *writer, const char *pattern, int depth) {
    static const char *const POINTERS[] = {"p", "p", "q", "(&global)", "(&lent)"};
    struct writer again = *writer;
    again.random.state = (uint64_t)random_below(&writer->random, INT32_MAX);
    for (const char *at = pattern; *at; at++) {
        struct writer replay = again;
        if (*at == 'V' || *at == 'W')
            write_variable(*at == 'V' ? writer : &replay);
        else if (*at == 'O' || *at == 'X')
            write_operation(*at == 'O' ? writer : &replay, 1);
        else if (*at == 'E')
            write_value(writer, writer->has_memory ? 1 : 2);
        else if (*at == 'C')
            write_condition(writer, 1);
        else if (*at == 'S')
            write_statements(writer, depth - 1, random_between(&writer->random, 1, 2));
        else if (*at == 'P')
            fputs(PICK(writer, POINTERS), writer->out);
        else if (*at == 'H')
            fprintf(writer->out, "h%d_%d", writer->function,
                    random_below(&writer->random, HELPERS));
        else
            fputc(*at, writer->out);
    }
    fputc('\n', writer->out);
}

static void write_statements(struct writer *writer, int depth, int count) {
    int first = writer->has_memory ? 0 : FIRST_PLAIN;
    int last = (depth > 0 ? LENGTH(PATTERNS) : FIRST_NESTING) - 1;
    while (count-- > 0)
        write_pattern(writer, PATTERNS[random_between(&writer->random, first, last)], depth);
}

static void write_body(struct writer *writer) {
    for (int variable = 2; variable < VARIABLES; variable++)
        fprintf(writer->out, "%s v%d = v%d;\n", PICK(writer, TYPES), variable, variable % 2);
    if (writer->has_memory)
        fputs("struct record own = {v0, 1, {v1, 2}, 3, 4}, lent = {1, v1, {1, 2, 3, 4}, v0, 1};\n",
              writer->out);
    write_statements(writer, 2, 5);
    write_pattern(writer, writer->has_memory ? "return E; }" : "return v0 ^ v1 ^ v2 ^ v3; }", 0);
}

/* A function's helpers can call one another, and themselves. */
static void write_function(struct writer *writer) {
    int helpers = writer->has_memory ? HELPERS : 0;
    for (int i = 0; i < 2 * helpers; i++) {
        fprintf(writer->out,
                "static int8_t h%d_%d(int8_t v0, uint8_t v1, struct record *p, struct record *q, "
                "int depth)%s\n",
                writer->function, i % helpers, i < helpers ? ";" : " {");
        if (i >= helpers)
            write_body(writer);
    }
    fprintf(writer->out, "int f%d(int8_t v0, uint8_t v1) {\n", writer->function);
    if (writer->has_memory)
        fputs("struct record *p = pick(v0, v1), *q = pick(v1, v0); int depth = 2;\n", writer->out);
    write_body(writer);
}

#define RECORD                                                                                     \
    "#include <stdint.h>\n"                                                                        \
    "struct record { int8_t a; uint8_t b, list[4]; int low : 3, high : 5; };\n"                    \
    "extern struct record global;\n"

static void write_functions(uint64_t seed, bool has_memory) {
    char *text;
    size_t size;
    struct writer writer = {open_memstream(&text, &size), {seed}, has_memory, 0};
    fputs("#include <assert.h>\n#include <string.h>\n" RECORD
          "void sink(int), clear(struct record *);\n"
          "struct record *pick(int, int);\n"
          "static const int8_t table[4][2] = {{0, 1}, {2, -3}, {0, 5}, {6, 7}};\n",
          writer.out);
    for (; writer.function < (has_memory ? FUNCTIONS / (1 + HELPERS) : FUNCTIONS);
         writer.function++)
        write_function(&writer);
    fputs("int (*const functions[])(int8_t, uint8_t) = {", writer.out);
    for (int i = 0; i < writer.function; i++)
        fprintf(writer.out, "f%d, ", i);
    fputs("0};\n", writer.out);
    fclose(writer.out);
    scratch_write("random.c", text, size);
    free(text);
}

/* ---- Running them --------------------------------------------------------------------------- */

/* Calls each function on every input, and prints what happened on each line. */
static const char HARNESS[] =
    "#include <setjmp.h>\n#include <stdio.h>\n" RECORD
    "extern int (*const functions[])(int8_t, uint8_t);\n"
    "static jmp_buf end; static char events[1 << 16];\n"
    "void sink(int x) {}\n"
    "struct record global, other;\n"
    "void clear(struct record *p) { *p = (struct record){0}; }\n"
    "struct record *pick(int x, int y) {\n"
    "    struct record *p = x & 16 ? &global : &other;\n"
    "    *p = (struct record){x >> 5, y, {x & 1, y & 3, x, 1}, y >> 2, x};\n"
    "    return p;\n"
    "}\n"
    "void visit(int line) { events[line] |= 1; }\n"
    "void require(int line, int holds) {\n"
    "    events[line] |= holds ? 4 : 2;\n"
    "    if (!holds) longjmp(end, 1);\n"
    "}\n"
    "int main(void) {\n"
    "    static int f, input;\n"
    "    for (f = 0; functions[f]; f++)\n"
    "        for (input = 0; input < 1 << 16; input++)\n"
    "            if (!setjmp(end)) functions[f](input >> 8, input);\n"
    "    for (int line = 1; line < 1 << 16; line++)\n"
    "        if (events[line]) printf(\"%d %d\\n\", line, events[line]);\n"
    "}\n";

/* Counts instructions as debugify does. Line 0 takes the runs that the optimiser assumed away. */
static const char INSTRUMENT[] =
    "function require(id, condition) {\n"
    "    print \"%h\" line \" = zext i1 \" condition \" to i32\"\n"
    "    print \"call void @require(i32 \" id \", i32 %h\" line \")\"\n"
    "}\n"
    "/^(define|[0-9]+:)/ { fresh = 1 }\n"
    "/^  [%a-z]/ { line++ }\n"
    "/^  [%a-z]/ && fresh && $3 != \"phi\" { print \"call void @visit(i32 \" line \")\"; fresh = 0 "
    "}\n"
    "$3 ~ /^[su](div|rem)$/ {\n"
    "    print \"%n\" line \" = icmp ne \" $(NF - 2) \" \" $NF \", 0\"\n"
    "    require(line, \"%n\" line); fresh = 1\n"
    "}\n"
    "/^  .*@h[0-9]/ { fresh = 1 }\n"
    "/^  .*@__assert_fail/ { require(line, \"false\") }\n"
    "/^  .*@llvm.assume/ { c = $NF; sub(/\\)/, \"\", c); require(0, c) }\n"
    "/^  unreachable/ { require(0, \"false\") }\n"
    "{ print }\n"
    "END { print \"declare void @visit(i32) declare void @require(i32, i32)\" }\n";

static void run_functions(int level, char events[MOST_LINES]) {
    scratch_write("harness.c", HARNESS, strlen(HARNESS));
    scratch_write("instrument.awk", INSTRUMENT, strlen(INSTRUMENT));
    struct outcome run = shell(
        NULL,
        "cd $SCRATCH && " CLANG " -w -O%d -fno-vectorize -fno-slp-vectorize -S -emit-llvm "
        "random.c && " OPT " -passes=debugify -debugify-level=locations random.ll -o lines.bc "
        "&& awk -f instrument.awk random.ll > probed.ll "
        "&& " CLANG " -w -O0 probed.ll harness.c -o run && ./run",
        level);
    ck_assert_msg(run.status == 0, "%.2000s", run.err);
    for (char *at = (char *)run.out; *at; at++) {
        long line = strtol(at, &at, 10);
        events[line] = (char)strtol(at, &at, 10);
    }
}

/* ---- Holding the reports against the runs --------------------------------------------------- */

struct score {
    int proved, failed, dead;
};

static void judge_check(const char *entry, int line, int events, struct score *score) {
    bool is_refuted = strstr(entry, "refuted");
    bool can_fail = is_refuted || strstr(entry, "unknown") || strstr(entry, "fails");
    bool can_pass = is_refuted || strstr(entry, "unknown") || strstr(entry, "proved");
    expect(!is_refuted || events & FAILED, "instruction %d never failed, but is refuted", line);
    expect(can_fail || !(events & FAILED), "instruction %d failed, but is: %s", line, entry);
    expect(can_pass || !(events & PASSED), "instruction %d passed, but is: %s", line, entry);
    score->proved += !can_fail && events & PASSED;
    score->failed += (events & FAILED) != 0;
}

/* A division that clang folded away cannot be seen to fail. */
static struct score judge(const char *domain, const char events[MOST_LINES]) {
    struct score score = {0};
    bool is_listed[MOST_LINES] = {0};
    struct outcome report =
        shell(NULL,
              "{ etamu-llvm --format json --domain %s $SCRATCH/lines.bc; test $? = 1; } | jq -r '"
              "(.checks[] | select(.reason // \"\" | test(\"folded\") | not) | \"\\(.line) 0 "
              "\\(.verdict)\"), "
              "(.dead_code[] | \"\\(.line) \\(.end_line)\")'",
              domain);
    ck_assert_msg(report.status == 0 && *report.out, "%.2000s", report.err);
    for (char *entry = strtok((char *)report.out, "\n"); entry; entry = strtok(NULL, "\n")) {
        int first = (int)strtol(entry, &entry, 10), last = (int)strtol(entry, &entry, 10);
        is_listed[first] |= !last;
        if (!last)
            judge_check(entry, first, events[first], &score);
        /* The call that fails an assert is no point, so dead code can lie on both sides of it. */
        for (int line = first; line <= last; line++)
            expect(!events[line] ||
                       (events[line] == (VISITED | FAILED) && line > first && line < last),
                   "instruction %d ran, but is dead with %s", line, domain);
        score.dead += last != 0;
    }
    for (int line = 1; line < MOST_LINES; line++)
        expect(is_listed[line] || !(events[line] & FAILED), "instruction %d is no check", line);
    return score;
}

/* ETAMU_SEED tries other functions. */
START_TEST(reports_cover_every_run) {
    static const char *const DOMAINS[] = {"sign", "sign+parity", "auto", "auto --refine"};
    static char events[MOST_LINES];
    const char *seed = getenv("ETAMU_SEED");
    memset(events, 0, sizeof events);
    write_functions(4 * (seed ? strtoull(seed, NULL, 10) : 0) + (uint64_t)_i, _i >= 2);
    run_functions(_i % 2 * 2, events);
    for (int i = 0; i < LENGTH(DOMAINS); i++) {
        struct score score = judge(DOMAINS[i], events);
        ck_assert_int_ge(score.proved, 20); /* so there was something to get wrong */
        ck_assert_int_ge(score.failed, 20);
        ck_assert_int_ge(score.dead, _i == 0 ? 20 : 0);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, reports_cover_every_run, 0, 4); /* -O0, -O2, and both with memory */
}
