/* `etamu gradual`, and the paper's three theorems on random terms. */
#include "tests/support/precise.h"
#include "tests/support/test.h"
#include "tools/gradual/term.h"

#include <stdio.h>
#include <stdlib.h>

enum { TERMS = 10000, DEPTH = 4, MOST_NODES = 121 /* three parts at each of DEPTH levels */ };

static struct random dice = {5};
static struct lambda nodes[MOST_NODES];
static int node_count;

static struct tree random_type(const char *leaves, int depth) {
    if (!depth || random_chance(&dice, 60))
        return tree_copy(leaves + random_below(&dice, (int)strlen(leaves)));
    struct tree domain = random_type(leaves, depth - 1);
    return tree_arrow(domain.text, random_type(leaves, depth - 1).text);
}

/* A closed term, if `bound` is 0, whose annotations are made of `leaves`. */
static struct lambda *random_term(const char *leaves, int depth, unsigned bound) {
    static const int PARTS[] = {[L_ABSTRACT] = 1, [L_APPLY] = 2, [L_ASCRIBE] = 1, [L_IF] = 3};
    struct lambda *term = &nodes[node_count++];
    *term = (struct lambda){.name = random_below(&dice, LAMBDA_NAMES)};
    term->annotation = random_type(leaves, 2);
    if (!depth || random_chance(&dice, 100 - 25 * depth))
        term->form = bound >> term->name & 1 ? L_VARIABLE : random_between(&dice, L_TRUE, L_FALSE);
    else
        term->form = random_chance(&dice, bound ? 25 : 70) ? L_ABSTRACT
                                                           : random_between(&dice, L_APPLY, L_IF);
    bound |= (term->form == L_ABSTRACT) << term->name;
    for (int i = 0; i < PARTS[term->form]; i++)
        term->parts[i] = random_term(leaves, depth - 1, bound);
    return term;
}

static const struct lambda *new_term(const char *leaves) {
    node_count = 0;
    return random_term(leaves, DEPTH, 0);
}

/* How a term is written: as it is, with some parts of annotations as `?`, or as the embedding of
 * the untyped term that remains without them. */
enum manner { FAITHFUL, BLURRED, EMBEDDED };

static void write_type(FILE *out, const char *type, enum manner manner) {
    if (*type == '?' || (manner == BLURRED && random_chance(&dice, 20))) {
        fputs("?", out);
    } else if (*type != '>') {
        fputs(*type == 'n' ? "none" : *type == 'b' ? "bool" : "any", out);
    } else {
        fputs(type[1] == '>' ? "(" : "", out);
        write_type(out, type + 1, manner);
        fputs(type[1] == '>' ? ") -> " : " -> ", out);
        write_type(out, tree_end(type + 1), manner);
    }
}

/* In a template, x is the name, T the annotation and a digit a part. The embedding ascribes `?` to
 * values alone: that the other forms then have the type `?` is for the checker to find. */
static void write_term(FILE *out, const struct lambda *term, enum manner manner) {
    static const char *const TYPED[] = {
        "true", "false", "x", "(\\x:T. 0)", "0(1)", "(0 :: T)", "(if 0 then 1 else 2)"};
    static const char *const UNTYPED[] = {
        "(true :: ?)", "(false :: ?)", "x", "((λx. 0) :: ?)", "0(1)", "0", "(if 0 then 1 else 2)"};
    for (const char *at = (manner == EMBEDDED ? UNTYPED : TYPED)[term->form]; *at; at++)
        if (*at == 'x')
            fputc('x' + term->name, out);
        else if (*at == 'T')
            write_type(out, term->annotation.text, manner);
        else if (*at >= '0' && *at <= '2')
            write_term(out, term->parts[*at - '0'], manner);
        else
            fputc(*at, out);
}

static em_status check_text(struct types *types, const char *text, gradual_type *type) {
    em_source *source;
    em_status status = em_source_create(types->context, text, strlen(text), &source);
    struct term term = {.types = types, .source = source};
    if (status == EM_OK && term_read(&term))
        status = term_check(&term, type);
    else
        expect((status = types->context->error.status) == EM_NO_MEMORY, "cannot read %s", text);
    term_free(&term);
    em_source_destroy(source);
    return status;
}

static char term_text[1 << 14];

/* 0 if the term has no type. */
static gradual_type gradual_type_of(struct types *types, const struct lambda *term,
                                    enum manner manner) {
    FILE *out = fmemopen(term_text, sizeof term_text, "w");
    write_term(out, term, manner);
    fclose(out);
    gradual_type type = 0;
    expect(check_text(types, term_text, &type) != EM_NO_MEMORY, "out of memory");
    return type;
}

static struct types new_types(void) {
    struct types types = {0};
    ck_assert_int_eq(em_context_create(NULL, NULL, &types.context), EM_OK);
    return types;
}

static void free_types(struct types *types) {
    types_free(types);
    em_context_destroy(types->context);
}

START_TEST(fully_annotated_terms_have_their_precise_types) {
    struct types types = new_types();
    int typed = 0;
    for (int i = 0; i < TERMS; i++) {
        const struct lambda *term = new_term("nnba");
        struct tree precise = precise_type(term, (struct scope){0});
        gradual_type type = gradual_type_of(&types, term, FAITHFUL);
        expect(!type == !*precise.text, "the checkers disagree on %s", term_text);
        if (!type)
            continue;
        typed++;
        char expected[8 * TREE_SIZE], *found = type_text(&types, type, SIZE_MAX);
        FILE *out = fmemopen(expected, sizeof expected, "w");
        write_type(out, precise.text, FAITHFUL);
        fclose(out);
        expect(strcmp(found, expected) == 0, "%s has type %s, not %s", term_text, expected, found);
        RELEASE(types.context, found);
    }
    ck_assert_int_gt(typed, TERMS / 10);
    ck_assert_int_lt(typed, TERMS * 9 / 10);
    free_types(&types);
}
END_TEST

START_TEST(untyped_terms_embed_at_the_unknown_type) {
    struct types types = new_types();
    for (int i = 0; i < TERMS; i++)
        expect(gradual_type_of(&types, new_term("?"), EMBEDDED) == TYPE_UNKNOWN, "%s", term_text);
    free_types(&types);
}
END_TEST

START_TEST(less_precise_annotations_give_a_less_precise_type) {
    struct types types = new_types();
    int changed = 0;
    for (int i = 0; i < TERMS; i++) {
        const struct lambda *term = new_term("nnba?");
        gradual_type sharp = gradual_type_of(&types, term, FAITHFUL);
        for (int round = 0; sharp && round < 3; round++) {
            gradual_type blurred = gradual_type_of(&types, term, BLURRED);
            expect(blurred && type_is_as_precise(&types, sharp, blurred), "%s", term_text);
            changed += blurred != sharp;
        }
    }
    ck_assert_int_gt(changed, TERMS / 10);
    free_types(&types);
}
END_TEST

static const struct {
    const char *term;
    int status;
    const char *said;
} CASES[] = {
    {"\\x. x", 0, "? -> ?\n"},
    {"λf:bool → any. λx:none. f(x) // comment", 0, "(bool -> any) -> none -> any\n"},
    {"(\\x. x(x))(\\x. x(x))", 0, "?\n"},
    {"\\x:none. x(\\y. y)(true)", 0, "none -> none\n"},
    {"\\x:bool. (\\x:any. x)(x) :: any :: ?", 0, "bool -> ?\n"},
    {"\\x:bool. if x then \\x:any. x else \\y:bool. x", 0, "bool -> bool -> any\n"},
    {"if true then true else \\x. x", 0, "any\n"},
    {"\\é. if é then true :: any else é", 0, "? -> ?\n"},
    {"if \\x. x then true else false", 1,
     ":1:4: error: the condition has type `? -> ?`, which is not a consistent subtype of `bool`"},
    {"(λx:bool. x)(\r\n true :: any)", 1,
     ":2:2: error: the argument has type `any`, which is not a consistent subtype of `bool`"},
    {"λx:any. x(x)", 1,
     ":1:9: error: the applied term has type `any`, which is not a consistent subtype of `? -> ?`"},
    {"(\\x:bool. x) :: any -> ?", 1,
     "term has type `bool -> bool`, which is not a consistent subtype of `any -> ?`"},
    {"(\\x. x)(x)", 1, ":1:9: error: `x` is not bound"},
    {"", 2, ":1:1: error: expected a term, found the end of the file"},
    {"true(true\n", 2, ":1:10: error: expected `)` for the `(` at 1:5, found the end of the file"},
    {"if true then true)", 2, "expected `else` for the `if` at 1:1, found `)`"},
    {"\\x:(bool. x", 2, "expected `)` for the `(` at 1:4, found `.`"},
    {"\\x:int. x", 2, ":1:4: error: expected a type"},
    {"\\if. true", 2, "expected a parameter's name, found `if`"},
    {"\\f. f true", 2, "as in `f(x)`, found `true`"},
    {"true \x1b", 2, "expected the end of the file, found `\xEF\xBF\xBD`"},
};

START_TEST(the_command_prints_a_type_or_an_error) {
    struct outcome outcome = shell(CASES[_i].term, "etamu gradual -");
    ck_assert_int_eq(outcome.status, CASES[_i].status);
    ck_assert_str_eq(outcome.out, outcome.status ? "" : CASES[_i].said);
    if (outcome.status)
        assert_contains(outcome.err, CASES[_i].said);
}
END_TEST

START_TEST(depth_does_not_need_a_stack) {
    struct outcome outcome = shell(
        NULL,
        "ulimit -s 1024; many() { printf -- \"$1%%.0s\" $(seq 50000); }; "
        "{ many '\\\\x:bool. if x then true else ('; echo x; many ')'; } | etamu gradual - && "
        "{ echo '\\x:'; many '('; echo bool; many '-> bool)'; echo '. (x ::'; many '('; "
        "  echo '?'; many '-> any)'; echo ') :: bool'; } | etamu gradual -");
    ck_assert_str_eq(outcome.out, "bool -> any\n");
    ck_assert_int_eq(outcome.status, 1);
    assert_contains(outcome.err, "term has type `((((");
}
END_TEST

static void *fail_once(void *user, void *block, size_t size) {
    int *left = user;
    if (size)
        return (*left)-- == 0 ? NULL : realloc(block, size);
    free(block);
    return NULL;
}

START_TEST(every_failed_allocation_is_reported) {
    const char *text = "(if true then \\f:bool -> ?. f else \\f:any -> any. f) :: bool";
    int rounds = 0;
    for (int left = -1; left < 0; rounds++) {
        left = rounds + 1;
        struct types types = {0};
        ck_assert_int_eq(em_context_create(fail_once, &left, &types.context), EM_OK);
        gradual_type type;
        em_status status = check_text(&types, text, &type);
        ck_assert_int_eq(status, left < 0 ? EM_NO_MEMORY : EM_BAD_INPUT);
        free_types(&types);
    }
    ck_assert_int_gt(rounds, 10);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, fully_annotated_terms_have_their_precise_types);
    tcase_add_test(tests, untyped_terms_embed_at_the_unknown_type);
    tcase_add_test(tests, less_precise_annotations_give_a_less_precise_type);
    tcase_add_loop_test(tests, the_command_prints_a_type_or_an_error, 0, LENGTH(CASES));
    tcase_add_test(tests, depth_does_not_need_a_stack);
    tcase_add_test(tests, every_failed_allocation_is_reported);
}
