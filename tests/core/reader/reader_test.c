/* The spellings that the reader takes, what it refuses, and where it says so. */
#include "core/graph.h"
#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>

/* Each must give the same code as its core form. */
static const struct {
    const char *written, *core;
} SPELLINGS[] = {
    {"", "// nothing"},
    {"x = 1; (y = x);", "x := 1; y := x"},
    {"x += y * 2; x -= 1; x *= y + 1; x /= y; x %= 3",
     "x := x + y * 2; x := x - 1; x := x * (y + 1); x := x / y; x := x % 3"},
    {"output := 9; output %= 4; x := y % 2", "a := 9; a := a % 4; x := y % 2"},
    {"begin %== a ==% skip end", "skip"},
    {"assume x≠1 ∧ ¬(y≤0)", "assume x != 1 && !(y <= 0)"},
    {"if x > 0 then y := 1; print\nfi\nprint\ny := 2",
     "if x > 0 then { y := 1; skip } skip; y := 2"},
    {"while i < end do i++", "while i < n do { i := i + 1 }"},
    {"for (int i = 0;;) break; for (int i = 0;;) break;",
     "i := 0; while true do { break } i := 0; while true do { break }"},
    {"x++; x--; ++x", "x := x + 1; x := x - 1; x := x + 1"},
    {"assume x = 1; assume x <> y", "assume x == 1; assume x != y"},
    {"assume x > 0 & y > 0 and x < 9 ∧ y < 9", "assume x > 0 && y > 0 && x < 9 && y < 9"},
    {"assume x > 0 | y > 0 or x < 9 ∨ y < 9", "assume x > 0 || y > 0 || x < 9 || y < 9"},
    {"assume not x = 0; assume ¬x < y; assume ~ x > 1",
     "assume !(x == 0); assume !(x < y); assume !(x > 1)"},
    {"assume not x = 0 and y = 0", "assume !(x == 0) && y == 0"},
    {"assume x; assume !y && x % 2", "assume x != 0; assume !(y != 0) && x % 2 != 0"},
    {"x := +y mod 2 × z − 1; assume x≤y ∧ x≥0 ∧ x≠z",
     "x := y % 2 * z - 1; assume x <= y && x >= 0 && x != z"},
    {"x := a--1; x := a--b; x := --1; x := -(1)", "x := a - -1; x := a - (-b); x := 1; x := -1"},
    {"x:=y*-2;y:=(x)-(-1)", "x := y * -2; y := x - -1"},
    {"if x < 0 then (x := 1; y := 1) else begin x := 2 end",
     "if x < 0 then { x := 1; y := 1 } else { x := 2 }"},
    {"while x < 0 do x := 1; y := 2", "while x < 0 do { x := 1 } y := 2"},
    {"while x < 0 do x := 1; y := 2 od", "while x < 0 do { x := 1; y := 2 }"},
    {"if x < 0 then x := 1; y := 1 else y := 2 fi; y := 3",
     "if x < 0 then { x := 1; y := 1 } else { y := 2 } y := 3"},
    {"begin while x < 0 do if y < 0 then skip; endif; x := 1; done; end",
     "while x < 0 do { if y < 0 then { skip } x := 1 }"},
    {"begin if x < 0 then x := 1; y := 1 end; y := 2 end.",
     "if x < 0 then { x := 1; y := 1 } y := 2"},
    {"if (x < 0) x = 1; else if (x > 0) x = 2; else x = 3;",
     "if x < 0 then { x := 1 } else { if x > 0 then { x := 2 } else { x := 3 } }"},
    {"if (x) if (y) x = 1; else x = 2;",
     "if x != 0 then { if y != 0 then { x := 1 } else { x := 2 } }"},
    {"while (x > 0); if (x) --x;", "while x > 0 do { } if x != 0 then { x := x - 1 }"},
    {"for (int i = 0; i < n; i++) s += i;", "i := 0; while i < n do { s := s + i; i := i + 1 }"},
    {"for (;;) { break; }", "while true do { break }"},
    {"for (i = 0; i < 9; i = i / -2) { if (i) continue; i = 1 + 1; }",
     "i := 0; while i < 9 do { if i != 0 then { goto next } i := 1 + 1; next: i := i / -2 }"},
    {"for i := 1 to n + 1 do s := s + i od",
     "i := 1; while i <= n + 1 do { s := s + i; i := i + 1 }"},
    {"typedef enum {false, true} bool;\nextern int __VERIFIER_nondet_int(void);\nint main(void) { "
     "int x = __VERIFIER_nondet_int(); return 0; }",
     "x := rand; halt"},
    {"int main() { return x / y; }", "assume x / y != rand; halt"},
    {"x := 1\ny := x\n(z := y)\n;; z--\n++x", "x := 1; y := x; z := y; z := z - 1; x := x + 1"},
    {"int x, y = 0; var a, b; var c: int, d: int;",
     "x := rand; y := 0; a := rand; b := rand; c := rand; d := rand"},
    {"{ int t = 1; } { int t = 2; }", "t := 1; t := 2"},
    {"a := random; a := ?; a := input; a := read; a := unknown(); a := nondet(); input a, b; "
     "read(a)",
     "a := rand; a := rand; a := rand; a := rand; a := rand; a := rand; a := rand; b := rand; a := "
     "rand"},
    {"if brand && True then __VERIFIER_assume(x) //@KO",
     "if rand > 0 && true then { assume x != 0 }"},
    {"x := [1, n]; if brandom then skip", "x := rand(1, n); if rand > 0 then { skip }"},
    {"x := 1; print x; output(x, \"a;b\"); write 'c'; print_all", "x := 1; skip; skip; skip; skip"},
    {"[x := 1]1; while [x > 0]^2 do [x := x - 1]3; [skip]^4",
     "x := 1; while x > 0 do { x := x - 1 } skip"},
    {"% a % x := /* b */ y % 2; # c\nbegin % d % skip end // e", "x := y % 2; skip"},
    {"IF x < 0 THEN WHILE TRUE DO SKIP OD ELSE x := x MOD 2 FI",
     "if x < 0 then { while true do { skip } } else { x := x % 2 }"},
    {"\xEF\xBB\xBFgröße\xC2\xA0:=\t1;\r\n// caf\xE9\rπ := größe", "a := 1; b := a"},
    {"input := 1; to := input; print := to % 2; done := 0; end := done % 2; goto od; od: int := "
     "end",
     "a := 1; b := a; c := b % 2; d := 0; e := d % 2; goto l; l: f := e"},
    {"x := [0, +oo]; x := [-oo, oo]; x := rand(-∞, 1); oo := 1; x := [0, oo]",
     "x := rand(0, rand); x := rand(rand, rand); x := rand(rand, 1); a := 1; x := rand(0, a)"},
    {"//@ assert x > 0;\n/*@ assume \\true; @ assert \\false */ // @assert x\n//@author me",
     "assert x > 0; assume true; assert false; assert x != 0"},
    {"if (x) //@ assert y;\n x = 1;", "if x != 0 then { assert y != 0; x := 1 }"},
    {"extern int f(void); _Bool g(); unsigned h(char *, ...); extern double d[3];\n"
     "void main() { int x = f(); x = g(); f(); if (x) exit(-1); if (x) abort(); reach_error(); }",
     "x := rand; x := rand(0, 1); skip; if x != 0 then { halt } if x != 0 then { assume false } "
     "assert false"},
    {"int main() { bool p, q = 5 - x; p = q; p = true; p = x < 1 && q; }",
     "p := rand(0, 1); q := 5 - x != 0; p := q; p := 1; p := x < 1 && q != 0"},
    {"#define assume(e) if(!(e)) exit(-1);\n#define assert(e) if (!(e)) { E: reach_error(); }\n"
     "int main() { assume(x > 0); assert(x > 1); }",
     "assume x > 0; assert x > 1"},
    {"#define assume(e) if (e) exit(0)\nint main() { assume(x); }", "if x != 0 then { halt }"},
    {"void __VERIFIER_assert(int c) { if (!c) { E: __VERIFIER_error(); } }\n"
     "int main() { __VERIFIER_assert(x); }",
     "assert x != 0"},
    {"#define N 1 + \\\n 2\n#define TWICE(a) a * a\n#define x x + 1\nmain() { y = TWICE(N); y = x; "
     "}",
     "y := 1 + 2 * 1 + 2; y := x + 1"},
    {"#if 0\na = 1;\n#if X\n#else\n#endif\n#elif !0\nb = 2;\n#else\nc = 3;\n#endif", "b := 2"},
    {"#define A 0\n#ifdef A\na = 1;\n#endif\n#if A\nb = 2;\n#endif\n#undef A\n"
     "#if !defined(A)\nc = 3;\n#endif",
     "a := 1; c := 3"},
    {"int main() { // a \\\n x = 1;\n x = 2; }", "x := 2"},
    {"# if x is small\nx := 1\n# else\n# define y", "x := 1"},
};

static const struct {
    const char *text;
    uint32_t line, column;
    const char *message;
} ERRORS[] = {
    {"x := ;", 1, 6, "expected an expression, found `;`"},
    {"x := 1 +\n\n", 1, 9, "found the end of the file"},
    {"größe := 1 1", 1, 12, "expected `;`"},
    {"x := 1;\r\ny := 2;\rz 3", 3, 3, "expected `:=` after `z`"},
    {"x := (1 + 2;", 1, 12, "`)` to close the `(` at line 1, column 6"},
    {"skip;\nwhile x > 0 do {\n  skip;\n", 2, 16, "`{` is never closed"},
    {"while x > 0 do\n if x > 1 then skip\nod", 3, 1, "to close the `if` at line 2, column 2"},
    {"if x > 0 then skip fi;\nwhile x > 0 do { skip }", 2, 1, "`while` is never closed"},
    {"if x > 0 then skip; skip; else skip", 1, 27, "`else` has no `if`"},
    {"skip }", 1, 6, "nothing to close"},
    {"if x > 0 do skip", 1, 10, "expected `then`"},
    {"if x > 0 then", 1, 14, "expected a statement"},
    {"/* open", 1, 1, "never closed"},
    {"print \"open", 1, 7, "not closed"},
    {"break", 1, 1, "not inside a loop"},
    {"goto a; b: skip", 1, 6, "no label `a`"},
    {"a: a: skip", 1, 4, "defined twice"},
    {"x := 9223372036854775808", 1, 6, "64 signed bits"},
    {"x := -9223372036854775809", 1, 7, "64 signed bits"},
    {"x := y - 9223372036854775808", 1, 10, "64 signed bits"},
    {"x := 123456789012345678901234567890", 1, 6, "64 signed bits"},
    {"x := $", 1, 6, "unexpected character `$`"},
    {"caf\xE9 := 1", 1, 4, "not UTF-8"},
    {"x := f(1)", 1, 6, "calls and procedures"},
    {"f(x);", 1, 1, "calls and procedures"},
    {"if f(x) then skip", 1, 4, "calls and procedures"},
    {"int f(int x) { return x; }", 1, 5, "calls and procedures"},
    {"proc f(x: int) begin end", 1, 1, "calls and procedures"},
    {"int main() { } int g;", 1, 16, "after `main`"},
    {"a[0] := 1", 1, 1, "arrays"},
    {"x := a[0]", 1, 6, "arrays"},
    {"int a[3];", 1, 5, "arrays"},
    {"int *p;", 1, 5, "pointers"},
    {"*p = 1;", 1, 1, "pointers"},
    {"p = &x;", 1, 5, "pointers"},
    {"unsigned int x;", 1, 1, "`unsigned`"},
    {"x = (unsigned)y;", 1, 6, "`unsigned`"},
    {"for (unsigned i = 0;;) skip", 1, 6, "`unsigned`"},
    {"float x;", 1, 1, "floating-point"},
    {"var x: real;", 1, 8, "floating-point"},
    {"x := 1.5", 1, 6, "floating-point"},
    {"x := 1e3", 1, 6, "floating-point"},
    {"switch (x) { }", 1, 1, "`switch`"},
    {"try { skip }", 1, 1, "`try`"},
    {"do { skip } while (x);", 1, 1, "`do ... while`"},
    {"x = y = 0;", 1, 7, "chained assignments"},
    {"assume a < b < c", 1, 14, "do not chain"},
    {"assume a == b != 1", 1, 15, "do not chain"},
    {"assume a & b", 1, 10, "between integers"},
    {"x := a | 1", 1, 8, "between integers"},
    {"assume a > 0 & b", 1, 14, "between integers"},
    {"x := a << 1", 1, 8, "operations on bits"},
    {"assume !x == y", 1, 8, "ambiguous"},
    {"x := y++;", 1, 7, "`++` inside an expression"},
    {"x := --y;", 1, 6, "`--` inside an expression"},
    {"while (x-- > 0) skip", 1, 9, "`--` inside an expression"},
    {"x = c ? 1 : 2;", 1, 7, "conditional expressions"},
    {"int main() { if (x = 0) x = 1; }", 1, 20, "in C this `=`"},
    {"int main() { if (~x) x = 1; }", 1, 18, "operation on bits"},
    {"-- start\nx := 1", 1, 1, "`--` comments"},
    {"y := 1 -- one", 1, 8, "`--` comments"},
    {"func f(x) skip", 1, 1, "calls and procedures"},
    {"program p", 1, 9, "`program`, which is no keyword"},
    {"(* a *) skip", 1, 1, "`(* ... *)` comments"},
    {"fail;", 1, 1, "`fail`"},
    {"//@ assert x > 0; loop invariant x;", 1, 19, "specification"},
    {"x := 010", 1, 6, "octal"},
    {"x := 0x10", 1, 6, "not a decimal"},
    {"x := /*@ assert x > 0; */ 1", 1, 6, "specification"},
    {"#ifdef DEBUG\nx = 1;\n#endif", 1, 1, "`cpp -C`"},
    {"#if 1 + 1\n#endif", 1, 1, "not a plain constant"},
    {"#if 1\nint main() { }", 1, 1, "expected `#endif`"},
    {"int main() {\n#else\n}", 2, 1, "no `#if`"},
    {"#error no\nint main() { }", 1, 1, "`#error`"},
    {"#define S(a) #a\nint main() { S(x); }", 2, 14, "`cpp -C`"},
    {"#define F(a) a\nint main() { F(1, 2); }", 2, 14, "arguments"},
    {"x := oo", 1, 6, "end of a range"},
    {"x := [+oo, 0]", 1, 7, "not `+oo`"},
    {"x := 1u", 1, 6, "`unsigned`"},
    {"unsigned f(void); int main() { int x = f(); }", 1, 40, "`unsigned`"},
    {"int f(int); int main() { int x = f(1 / x); }", 1, 38, "in an argument"},
    {"void f(void); int main() { f(); }", 1, 28, "calls and procedures"},
    {"int f() { return 1; } int main() { return f(); }", 1, 43, "calls and procedures"},
    {"void f() { assert(0); } int main() { }", 1, 6, "calls and procedures"},
    {"extern int n; int main() { n = 1; }", 1, 28, "`extern`"},
    {"x := 1 + (a && 1 / a)", 1, 13, "assign the condition"},
    {"/*@ requires x; */", 1, 1, "specification"},
    {"int x; { int x; }", 1, 14, "shadows"},
    {"for (int i = 0;;) { int i; }", 1, 25, "shadows"},
    {"while x > 0 do y := 1; x := x - 1 % less % od", 1, 44, "found `od`"},
    {"while x > 0 do y := 1; x :=\nod", 2, 1, "found `od`"},
    {"y := x\n% a note %\nz := 1", 2, 1, "put `;` before"},
    {"x = (int) -y;", 1, 6, "casts"},
    {"int main() { while (n) do { n++; } while (n); }", 1, 24, "`do ... while`"},
    {"x := unknown(5, 1)", 1, 6, "calls and procedures"},
    {"x := read(5, 1)", 1, 6, "calls and procedures"},
    {"assert x > 0 ==> y > 0", 1, 14, "implications"},
    {"whlie x > 0 do skip", 1, 1, "did you mean `while`"},
    {"asert(x > 0)", 1, 1, "did you mean `assert`"},
    {"if x > 0 them x := 1", 1, 10, "did you mean `then`"},
    {"x := 1; while (x) { int x; }", 1, 25, "shadows"},
    {"for (int i = 0;;) { for (int i = 0;;) skip }", 1, 30, "shadows"},
};

static const struct {
    const char *text;
    int warnings;
} WARNINGS[] = {
    {"while x > 0 do\n  x := x - 1;\n  y := 1", 1},
    {"if (x)\n\tif (y) x = 1;\n\ty = 1;", 1},
    {"while x > 0 do\n  x := x - 1;\ny := 1", 0},
    {"while x > 0 do\n  x := x - 1;\n  y := 1\nod", 0},
    {"{\n  if (x) x = 1; y = 1;\n    }", 0},
    {"for i := 1 to n do n := n - 1", 1},
    {"for i := 1 to i do skip", 1},
    {"for i := 1 to i + 1 do skip", 1},
    {"for i := 1 to rand(1, 5) do skip", 1},
    {"y := 1; while x > 0 do\n  y := y * x;\n  x := x - 1", 1},
    {"{ while (x) x--;\n  y = 1; }", 0},
    {"assert ~1 < x", 1},
    {"assert ~x < 1 && ~(1 < x)", 0},
    {"assert x # 1", 1},
    {"assert x > 0 and y # 1", 1},
    {"assert not y # 1", 1},
    {"assert x && # both\n y", 0},
    {"x := -1;\n{ x = 1 }\ny := x", 1},
    {"{ x = 1; } if (x)\n{ x = 2 }", 0},
    {"for i := 1 to n do { for j := 1 to m do s := 1; n := 1 } m := 1", 1},
    {"assert x > 1 # one", 0},
    {"#define N 1\nx := N", 1},
    {"#define NDEBUG\nint main() { }", 1},
    {"int main() { int x = SIZE + SIZE; y = x; }", 2},
    {"int main() { int x = 2147483648; x = -2147483649; }", 2},
    {"int main() { int x = 2147483647; x = -2147483648; }", 0},
    {"x := 3000000000 + SIZE", 0},
    {"% x := 2;\nx := 0; assert x > 0;\n% y := 1", 1},
    {"% a remark\n  of two lines %\n% x := 1; %", 0},
    {"// @requires x > 0\n// @param x", 1},
    {"#include <a.h>\nint main() { int x; assert(x > 0 & x < 2); }", 1},
    {"for i := 1 to n do if n > 0 then s := n", 0},
};

static em_context *context;

static void start(void) {
    ck_assert(em_context_create(NULL, NULL, &context) == EM_OK);
}

static void stop(void) {
    em_context_destroy(context);
}

/* Null if it is refused. The copy is exact in size, so that ASan sees any read past its end. */
static em_graph *read_bytes(const void *bytes, size_t size) {
    em_source *source;
    em_graph *graph = NULL;
    char *copy = memcpy(malloc(size + !size), bytes, size);
    if (em_source_create(context, copy, size, &source) == EM_OK)
        em_graph_read(context, source, &graph);
    em_source_destroy(source);
    free(copy);
    return graph;
}

static em_graph *read_text(const char *text) {
    return read_bytes(text, strlen(text));
}

static bool same_instruction(const em_graph *one, const em_graph *other, uint32_t i) {
    const struct instruction *a = &one->code.at[i], *b = &other->code.at[i];
    if (instruction_flow(a) != instruction_flow(b) || a->d != b->d || a->a != b->a || a->b != b->b)
        return false;
    if (instruction_flow(a) >= FLOW_JUMP)
        return true;
    struct operation x = one->operations.at[instruction_operation(a)],
                     y = other->operations.at[instruction_operation(b)];
    return x.k == y.k && x.c == y.c && x.effect == y.effect && x.form == y.form && x.op == y.op &&
           x.comparison == y.comparison;
}

/* Frees both. */
static void assert_same_code(em_graph *one, em_graph *other, const char *text) {
    expect(one && other, "%.300s: %s", text, em_context_error(context, NULL, NULL, NULL));
    bool same = one->code.count == other->code.count && one->points.count == other->points.count &&
                one->checks.count == other->checks.count &&
                one->variables.count == other->variables.count;
    for (uint32_t i = 0; same && i < one->code.count; i++)
        same = same_instruction(one, other, i);
    for (uint32_t i = 0; same && i < one->points.count; i++)
        same = one->points.at[i].instruction == other->points.at[i].instruction;
    for (uint32_t i = 0; same && i < one->probes.count; i++)
        same = memcmp(&one->probes.at[i], &other->probes.at[i], sizeof(struct probe)) == 0;
    expect(same, "the code differs for: %.300s", text);
    em_graph_destroy(one);
    em_graph_destroy(other);
}

/* With every padding, so that each token meets the end of a batch and both of the lexer's paths. */
START_TEST(spellings_mean_their_core_form) {
    const char *written = SPELLINGS[_i].written;
    size_t size = strlen(written);
    assert_same_code(read_text(written), read_text(SPELLINGS[_i].core), written);
    for (size_t before = SPLIT_BYTES - size; before <= SPLIT_BYTES; before++) {
        static char padded[2 * SPLIT_BYTES];
        snprintf(padded, sizeof padded, "%*s%-*s", (int)before, "", SPLIT_BYTES - 1, written);
        assert_same_code(read_text(padded), read_text(SPELLINGS[_i].core), written);
    }
}
END_TEST

START_TEST(errors_name_their_cause_and_place) {
    uint32_t line, column;
    ck_assert_msg(!read_text(ERRORS[_i].text), "accepted: %s", ERRORS[_i].text);
    const char *message = em_context_error(context, NULL, &line, &column);
    ck_assert_msg(strstr(message, ERRORS[_i].message) && line == ERRORS[_i].line &&
                      column == ERRORS[_i].column,
                  "%s gave %u:%u: %s", ERRORS[_i].text, line, column, message);
}
END_TEST

START_TEST(doubtful_programs_get_a_warning) {
    em_graph *graph = read_text(WARNINGS[_i].text);
    ck_assert_ptr_nonnull(graph);
    ck_assert_int_eq(em_graph_count(graph, EM_WARNINGS), WARNINGS[_i].warnings);
    em_graph_destroy(graph);
}
END_TEST

START_TEST(a_changed_bound_is_seen_at_any_distance) {
    struct outcome outcome =
        shell(NULL, "{ echo 'for i := 1 to n do {'; seq -f 'y := %%.0f;' 9000; "
                    "echo 'n++ }'; } | etamu analyze --quiet -");
    assert_contains(outcome.err, "the body changes this bound");
}
END_TEST

START_TEST(utf16_reads_like_utf8) {
    static const char LITTLE[] = "\xFF\xFE\xC0\x03=\0\x35\xD8\x65\xDC\r\0\n\0";
    static const char BIG[] = "\xFE\xFF\x03\xC0\0=\xD8\x35\xDC\x65";
    em_graph *graph = read_bytes(LITTLE, sizeof LITTLE - 1);
    ck_assert_str_eq(em_graph_variable_name(graph, 0), "π");
    ck_assert_str_eq(em_graph_variable_name(graph, 1), "𝑥");
    assert_same_code(graph, read_bytes(BIG, sizeof BIG - 1), "UTF-16");
    ck_assert_ptr_null(read_bytes("x\0=\0y\0", 6));
    assert_contains(em_context_error(context, NULL, NULL, NULL), "binary");
}
END_TEST

START_TEST(initial_zero_applies_to_declarations) {
    ck_assert(em_context_set(context, "initial", "zero") == EM_OK);
    assert_same_code(read_text("int x, y = rand"), read_text("x := 0; y := rand"), "zero");
}
END_TEST

START_TEST(machine_integers_wrap_and_must_fit) {
    static const char *const REFUSED[] = {"x := 128", "x := -129", "x := y - 128", "x := -(+128)",
                                          "x := 1; x := x + 1; x := x + 1000"};
    ck_assert(em_context_set(context, "bits", "8") == EM_OK);
    for (size_t i = 0; i < LENGTH(REFUSED); i++) {
        ck_assert_ptr_null(read_text(REFUSED[i]));
        assert_contains(em_context_error(context, NULL, NULL, NULL), "fit in 8 signed bits");
    }
    assert_same_code(read_text("a := 127 + 1; b := 20 * 13; c := -128 / -1; [d := -128 % -1]200"),
                     read_text("a := -128; b := 4; c := -(128); d := 0"), "folding");
    em_graph *graph = read_text("x := y + 1");
    ck_assert(graph->bits == 8 && graph->operations.at[0].bits == 8);
    em_graph_destroy(graph);
    ck_assert(em_context_set(context, "bits", "2") == EM_OK);
    ck_assert_ptr_null(read_text("x := -7"));
}
END_TEST

/* Conditions as values, against C's own, for each pair of operands from -2 to 2. */
#define VALUES(X)                                                                                  \
    X(a < b)                                                                                       \
    X(!a)                                                                                          \
    X(!(a == 1))                                                                                   \
    X(a &&b)                                                                                       \
    X(a > 0 || b < 0)                                                                              \
    X((a < b) + (b <= 1) * 2)                                                                      \
    X(3 - (a > 0 && (b > 0 || a == 2))) X((a && b) == (a || b)) X(-(1 < 2) * a) X(a && 4 / a < b)
#define AS_TEXT(e) #e,
#define AS_VALUE(e) (e),

START_TEST(a_condition_as_a_value_is_1_or_0) {
    static const char *const TEXTS[] = {VALUES(AS_TEXT)};
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    for (int a = -2; a <= 2; a++)
        for (int b = -2; b <= 2; b++) {
            int values[] = {VALUES(AS_VALUE)};
            for (int i = 0; i < LENGTH(values); i++)
                fprintf(out, "a = %d; b = %d; x = %s; assert x == %d;\n", a, b, TEXTS[i],
                        values[i]);
        }
    fclose(out);
    struct outcome outcome = shell(
        text,
        "cat > $SCRATCH/p; cd $SCRATCH; etamu run p && etamu step p > /dev/null && etamu format "
        "p > q && for f in p q 'p --bits 8'; do etamu analyze --quiet --domain "
        "points:-4,-3,-2,-1,0,1,2,3,4 $f || exit; done");
    ck_assert_msg(outcome.status == 0, "%.1000s%.1000s", outcome.out, outcome.err);
    assert_contains(outcome.out, "270 proved, 0 unknown, 0 fails, 5 unreachable");
    free(text);
}
END_TEST

START_TEST(an_infinite_end_never_empties_a_range) {
    struct outcome outcome = shell("for i := 1 to 200 do { x := [900, +oo]; y := [-oo, -900]; "
                                   "assert x >= 900 && y <= -900 } print i",
                                   "etamu run -");
    assert_contains(outcome.out, "201");
}
END_TEST

START_TEST(what_cpp_writes_can_be_read) {
    struct outcome outcome =
        shell("#include <assert.h>\n#include <stdlib.h>\n#if 2 > 1\n#define START 1\n#endif\n"
              "int main() {\n  int x = START;\n  assert(x > 0);\n  //@ assert x < 0;\n}\n",
              "cpp -C | etamu analyze --quiet -");
    assert_contains(outcome.out, "2 checks: 1 proved, 0 unknown, 1 fails");
}
END_TEST

START_TEST(places_count_characters_in_any_order) {
    enum { LINES = 700 };
    static const char *const ENDINGS[] = {"\n", "\r\n", "\r"};
    static char text[LINES * 32];
    uint32_t offsets[LINES];
    char *end = text;
    for (int line = 0; line < LINES; line++) {
        for (int i = 0; i < line % 9; i++)
            end = stpcpy(end, i % 3 ? "a" : "≤");
        offsets[line] = (uint32_t)(end - text);
        end = stpcpy(stpcpy(end, "x"), ENDINGS[line % 3]);
    }
    em_source *source;
    ck_assert(em_source_create(context, text, strlen(text), &source) == EM_OK);
    for (uint32_t i = 0, line, column; i < LINES; i++) {
        uint32_t wanted = i * 97 % LINES;
        expect(em_source_locate(source, offsets[wanted], &line, &column) == EM_OK &&
                   line == wanted + 1 && column == wanted % 9 + 1,
               "line %u", wanted + 1);
    }
    em_source_destroy(source);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, start, stop);
    tcase_add_loop_test(tests, spellings_mean_their_core_form, 0, LENGTH(SPELLINGS));
    tcase_add_loop_test(tests, errors_name_their_cause_and_place, 0, LENGTH(ERRORS));
    tcase_add_loop_test(tests, doubtful_programs_get_a_warning, 0, LENGTH(WARNINGS));
    tcase_add_test(tests, a_changed_bound_is_seen_at_any_distance);
    tcase_add_test(tests, utf16_reads_like_utf8);
    tcase_add_test(tests, initial_zero_applies_to_declarations);
    tcase_add_test(tests, machine_integers_wrap_and_must_fit);
    tcase_add_test(tests, a_condition_as_a_value_is_1_or_0);
    tcase_add_test(tests, an_infinite_end_never_empties_a_range);
    tcase_add_test(tests, what_cpp_writes_can_be_read);
    tcase_add_test(tests, places_count_characters_in_any_order);
}
