/* The gradual operators against their specifications, by enumerating μ. */
#include "domains/gradual/types.h"
#include "tests/support/precise.h"
#include "tests/support/test.h"

#include <stdio.h>

/* Gradual types of up to two arrows. For μ, each `?` ranges over the precise types of up to one
 * arrow; the types at hand have at most three. */
enum { LEAVES = 4, SMALL = LEAVES + LEAVES * LEAVES, ALL = SMALL + 2 * LEAVES * LEAVES * LEAVES };
enum { MOST_MEANINGS = 12 * 12 * 12 };

static struct types types;

static void set_up(void) {
    types = (struct types){0};
    ck_assert_int_eq(em_context_create(NULL, NULL, &types.context), EM_OK);
}

static void tear_down(void) {
    types_free(&types);
    em_context_destroy(types.context);
}

static gradual_type intern(const char **text) {
    char head = *(*text)++;
    if (head != '>')
        return head == 'n'   ? TYPE_NONE
               : head == 'b' ? TYPE_BOOL
               : head == 'a' ? TYPE_ANY
                             : TYPE_UNKNOWN;
    gradual_type domain = intern(text);
    return type_arrow(&types, domain, intern(text));
}

static gradual_type interned(const char *text) {
    return intern(&text);
}

static struct tree nth_type(int n) {
    const char *leaves = "nba?";
    if (n < LEAVES)
        return (struct tree){{leaves[n]}};
    if (n < SMALL)
        return (struct tree){{'>', leaves[(n - LEAVES) / LEAVES], leaves[n % LEAVES]}};
    n -= SMALL;
    struct tree leaf = nth_type(n % LEAVES), arrow = nth_type(LEAVES + n / LEAVES % 16);
    return n < 64 ? tree_arrow(leaf.text, arrow.text) : tree_arrow(arrow.text, leaf.text);
}

struct meanings {
    int count;
    struct tree at[MOST_MEANINGS];
};

static void add_meanings(struct meanings *meanings, const char *type) {
    const char *hole = strchr(type, '?');
    if (!hole) {
        snprintf(meanings->at[meanings->count++].text, TREE_SIZE, "%s", type);
        return;
    }
    for (int i = 0; i < SMALL; i++) {
        struct tree filling = nth_type(i);
        char filled[2 * TREE_SIZE];
        snprintf(filled, sizeof filled, "%.*s%s%s", (int)(hole - type), type, filling.text,
                 hole + 1);
        if (!strchr(filling.text, '?'))
            add_meanings(meanings, filled);
    }
}

static const struct meanings *mu(struct meanings *meanings, const char *type) {
    meanings->count = 0;
    add_meanings(meanings, type);
    return meanings;
}

/* μ as the paper defines it, with no bound on what `?` stands for. */
static bool in_mu(const char *precise, const char *type) {
    for (; *type; type++) {
        if (*type != '?' && *type != *precise)
            return false;
        precise = *type == '?' ? tree_end(precise) : precise + 1;
    }
    return true;
}

/* The least upper bound in precision. */
static struct tree cover(const char *a, const char *b) {
    if (*a == '>' && *b == '>')
        return tree_arrow(cover(a + 1, b + 1).text, cover(tree_end(a + 1), tree_end(b + 1)).text);
    return (struct tree){{*a == *b ? *a : '?'}};
}

static struct meanings left, right;

START_TEST(precision_is_inclusion_of_meanings) {
    set_up();
    for (int i = 0; i < ALL; i++) {
        struct tree a = nth_type(i);
        mu(&left, a.text);
        for (int j = 0; j < ALL; j++) {
            struct tree b = nth_type(j);
            bool included = true;
            for (int x = 0; x < left.count && included; x++)
                included = in_mu(left.at[x].text, b.text);
            expect(type_is_as_precise(&types, interned(a.text), interned(b.text)) == included,
                   "%s ⊑ %s", a.text, b.text);
            expect((interned(a.text) == interned(b.text)) == (i == j), "%s = %s", a.text, b.text);
        }
    }
    tear_down();
}
END_TEST

START_TEST(consistent_subtyping_is_subtyping_of_some_meanings) {
    set_up();
    for (int i = 0; i < ALL * ALL; i++) {
        struct tree a = nth_type(i / ALL), b = nth_type(i % ALL);
        mu(&left, a.text), mu(&right, b.text);
        bool some = false;
        for (int x = 0; x < left.count * right.count && !some; x++)
            some = precise_subtype(left.at[x / right.count].text, right.at[x % right.count].text);
        expect(type_is_consistent_subtype(&types, interned(a.text), interned(b.text)) == some,
               "%s <: %s", a.text, b.text);
    }
    tear_down();
}
END_TEST

/* The specification: the cover of the bounds of all pairs of meanings. */
static struct tree best_bound(const char *a, const char *b, bool is_join) {
    mu(&left, a), mu(&right, b);
    struct tree best = precise_bound(left.at[0].text, right.at[0].text, is_join);
    for (int x = 0; x < left.count; x++)
        for (int y = 0; y < right.count; y++)
            best = cover(best.text, precise_bound(left.at[x].text, right.at[y].text, is_join).text);
    return best;
}

/* Whether `?` stands opposite the type that decides a bound alone. */
static bool unknown_meets_extreme(const char *a, const char *b, bool is_join) {
    if (*a == '>' && *b == '>')
        return unknown_meets_extreme(a + 1, b + 1, !is_join) ||
               unknown_meets_extreme(tree_end(a + 1), tree_end(b + 1), is_join);
    char extreme = is_join ? 'a' : 'n';
    return (*a == '?' && *b == extreme) || (*a == extreme && *b == '?');
}

START_TEST(join_and_meet_are_sound_and_otherwise_best) {
    set_up();
    bool is_join = _i;
    for (int i = 0; i < SMALL * ALL; i++) {
        struct tree a = nth_type(i / ALL), b = nth_type(i % ALL);
        gradual_type (*bound)(struct types *, gradual_type, gradual_type) =
            is_join ? type_join : type_meet;
        gradual_type found = bound(&types, interned(a.text), interned(b.text));
        gradual_type best = interned(best_bound(a.text, b.text, is_join).text);
        expect(found == bound(&types, interned(b.text), interned(a.text)), "%s, %s", a.text,
               b.text);
        expect(type_is_as_precise(&types, best, found), "unsound on %s, %s", a.text, b.text);
        expect((found != best) == unknown_meets_extreme(a.text, b.text, is_join),
               "not as precise as stated on %s, %s", a.text, b.text);
    }
    ck_assert_str_eq(best_bound("?", "a", true).text, "a");
    ck_assert_uint_eq(type_join(&types, TYPE_UNKNOWN, TYPE_ANY), TYPE_UNKNOWN);
    tear_down();
}
END_TEST

/* t -> t, nested: 2^depth leaves. */
static gradual_type doubled(gradual_type leaf, int depth) {
    for (int i = 0; i < depth; i++)
        leaf = type_arrow(&types, leaf, leaf);
    return leaf;
}

START_TEST(shared_and_deep_types_are_cheap) {
    set_up();
    enum { DEPTH = 100000 };
    gradual_type known = doubled(TYPE_BOOL, DEPTH), unknown = doubled(TYPE_UNKNOWN, DEPTH);
    ck_assert(type_is_as_precise(&types, known, unknown));
    ck_assert(!type_is_as_precise(&types, unknown, known));
    ck_assert(type_is_consistent_subtype(&types, unknown, known));
    ck_assert(!type_is_consistent_subtype(&types, known, doubled(TYPE_ANY, DEPTH)));
    ck_assert_uint_eq(type_join(&types, known, unknown), unknown);
    ck_assert_uint_eq(type_meet(&types, known, unknown), unknown);
    char *text = type_text(&types, known, 5);
    ck_assert_str_eq(text, "(((((...");
    RELEASE(types.context, text);
    ck_assert(!types.has_failed);
    tear_down();
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, precision_is_inclusion_of_meanings);
    tcase_add_test(tests, consistent_subtyping_is_subtyping_of_some_meanings);
    tcase_add_loop_test(tests, join_and_meet_are_sound_and_otherwise_best, 0, 2);
    tcase_add_test(tests, shared_and_deep_types_are_cheap);
}
