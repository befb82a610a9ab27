/* `etamu domain`, with z3, cvc5 and Graphviz reading what it writes. */
#include "domains/laws.h"
#include "tests/support/domains.h"
#include "tools/cli/cli.h"
#include "tools/domain/actions.h"

#define Z3 "z3 -t:10000"
#define CVC5 "cvc5 --strict-parsing --incremental --tlimit-per=10000"

static const char *const PROVED[][2] = {
    {Z3, "sign+parity"},      {Z3, "points:-1,0,1,5"}, {Z3, "sign --bits 64"},
    {Z3, "parity --bits 32"}, {CVC5, "sign"},          {CVC5, "parity --bits 5"},
};

START_TEST(a_solver_proves_every_query) {
    struct outcome run = shell(NULL,
                               "cd $SCRATCH && etamu domain smt %s > script.smt2 && %s script.smt2 "
                               "> answers && sort -u answers &&"
                               "test $(grep -c check-sat script.smt2) = $(wc -l < answers)",
                               PROVED[_i][1], PROVED[_i][0]);
    ck_assert_str_eq(run.out, "unsat\n");
    ck_assert_int_eq(run.status, 0);
}
END_TEST

/* At 32 bits, pos + pos can wrap to neg and never gives zer; and pos ^ pos can be zer. */
static const struct {
    em_operator op;
    enum claim claim;
    em_value flipped;
    const char *name, *answers;
    em_grade grade;
} MACHINE_FAULTS[] = {
    {EM_ADD, CLAIM_SOUND, NEG, "x + y", "sat\nunsat\n", EM_UNSOUND},
    {EM_XOR, CLAIM_SOUND, ZER, "x ^ y", "sat\nunsat\n", EM_UNSOUND},
    {EM_ADD, CLAIM_BEST, ZER, "x + y", "sat\nunsat\n", EM_SOUND},
    {EM_ADD, CLAIM_BEST, 0, "x + y", "sat\n", EM_OPTIMAL},
};

START_TEST(a_fault_in_a_machine_table_is_caught) {
    em_context *context = context_made();
    em_domain *sign = domain_of("sign");
    struct table *table =
        domain_table(sign, &(struct operation){.op = MACHINE_FAULTS[_i].op, .bits = 32});
    table->rows[2 * 3 + 2] ^= MACHINE_FAULTS[_i].flipped;
    for (int at = 0; at < 64; at++)
        if (at & POS && at >> 3 & POS)
            ((uint8_t *)table->bytes)[at] |= MACHINE_FAULTS[_i].flipped;
    ((uint8_t *)table->bytes)[POS << 3 | POS] = (uint8_t)table->rows[2 * 3 + 2];
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    domain_write_smt(sign, 32, MACHINE_FAULTS[_i].claim, out);
    fflush(out);
    /* Only the definitions, and that table's paragraph. */
    struct outcome run =
        shell(text, "awk -v RS= 'NR == 1 || index($0, \"; %s\\n\")' | z3 -in | grep sat | sort -u",
              MACHINE_FAULTS[_i].name);
    ck_assert_str_eq(run.out, MACHINE_FAULTS[_i].answers);
    fclose(out);
    free(text);
    struct finding finding;
    ck_assert_int_eq(laws_check_table(context, sign, &table->operation, &finding), EM_OK);
    ck_assert_int_eq(finding.grade, MACHINE_FAULTS[_i].grade);
    em_domain_destroy(sign);
    em_context_destroy(context);
}
END_TEST

/* Every integer of 4 bits is a sample, so this is exhaustive. */
START_TEST(check_and_show_take_a_width) {
    struct outcome run = shell(NULL, "etamu domain check sign+parity --bits 4");
    ck_assert_int_eq(run.status, 0);
    assert_contains(run.out, "  x where x <u y        optimal\n");
    assert_contains(run.out, ": 119 optimal, 0 only sound, 0 failed\n");
    assert_contains(shell(NULL, "etamu domain show sign --bits 32").out,
                    "x + y | neg  zer  pos\n"
                    "neg   | any  neg  any\n"
                    "zer   | neg  zer  pos\n"
                    "pos   | any  pos  nzer\n");
}
END_TEST

/* Each takes one atom from one entry: of the rows, or of the table of all values. */
static const struct {
    struct operation operation;
    bool is_in_rows;
    int at, lost;
    const char *complaint;
} CORRUPTIONS[] = {
    {{.op = EM_DIV},
     false,
     POS << 3 | POS,
     ZER,
     "UNSOUND: `x / y` gives `pos` for `pos` and `pos`, but take x = 1, y = 2; this breaks ημ μμ "
     "ηη μη"},
    {{.op = EM_MUL},
     false,
     ANY << 3 | NZER,
     NEG,
     "UNSOUND: `x * y` gives `posz` for `nzer` and `any`"},
    {{.effect = EFFECT_TEST, .comparison = EM_EQ},
     false,
     NEG << 3 | NEG,
     EM_FALSE,
     "UNSOUND: `x == y` gives `true`"},
    {{.effect = EFFECT_FILTER, .comparison = EM_LT},
     false,
     POS << 3 | POS,
     POS,
     "UNSOUND: `x where x < y` gives `none`"},
    {{.op = EM_REM}, true, 0, ZER, NULL},
};

START_TEST(a_corrupted_table_is_caught) {
    em_context *context = context_made();
    em_domain *sign = domain_of("sign");
    struct table *table = domain_table(sign, &CORRUPTIONS[_i].operation);
    if (CORRUPTIONS[_i].is_in_rows)
        table->rows[CORRUPTIONS[_i].at] ^= CORRUPTIONS[_i].lost;
    else
        ((uint8_t *)table->bytes)[CORRUPTIONS[_i].at] ^= CORRUPTIONS[_i].lost;
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    domain_write_smt(sign, 0, CLAIM_SOUND, out);
    fflush(out);
    ck_assert_str_eq(shell(text, "z3 -in | sort -u").out, "sat\nunsat\n");
    if (CORRUPTIONS[_i].complaint) {
        size_t script_size = size;
        ck_assert_int_eq(domain_check(context, sign, 0, out), STATUS_FOUND);
        fflush(out);
        assert_contains(text + script_size, CORRUPTIONS[_i].complaint);
    }
    fclose(out);
    free(text);
    em_domain_destroy(sign);
    em_context_destroy(context);
}
END_TEST

START_TEST(check_finds_small_domains_optimal) {
    static const char *const SPECS[] = {"sign", "sign+parity", "cuts:0,4+mod:3"};
    struct outcome run = shell(NULL, "etamu domain check %s", SPECS[_i]);
    ck_assert_int_eq(run.status, 0);
    assert_contains(run.out, "-128 to 128");
    assert_contains(run.out, ": 48 optimal, 0 only sound, 0 failed\n");
}
END_TEST

/* 1000003 is prime, so no two factors above 300 give it. */
START_TEST(check_admits_what_is_only_sound) {
    struct outcome run = shell(NULL, "etamu domain check points:300,1000003");
    ck_assert_int_eq(run.status, 0);
    assert_contains(run.out, "x + y                 optimal\n");
    assert_contains(run.out, "x * y                 sound: ");
}
END_TEST

START_TEST(show_prints_grids_or_lists) {
    assert_contains(shell(NULL, "etamu domain show parity").out, "x * y | even  odd\n"
                                                                 "even  | even  even\n"
                                                                 "odd   | even  odd\n");
    assert_contains(shell(NULL, "etamu domain show mod:13").out,
                    "  x: 12 mod 13\n    y: 0 mod 13             ->  12 mod 13\n");
}
END_TEST

START_TEST(the_lattice_of_signs_is_a_cube) {
    struct outcome run = shell(
        NULL, "etamu domain show sign --format dot | dot -Tplain | cut -d' ' -f1 | sort | uniq -c");
    assert_contains(run.out, " 12 edge\n");
    assert_contains(run.out, " 8 node\n");
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"", "expected an action and a spec"},
    {"shw sign", "did you mean `show`?"},
    {"sign", "expected show, check or smt"},
    {"show sign parity", "expected one spec"},
    {"show mod:0", "a good one is `mod:3`"},
    {"check auto", "chosen for a program"},
    {"smt sign --format dot", "goes with `show` only"},
    {"check sign --best", "goes with `smt` only"},
    {"smt sign --bits 65", "--bits"},
    {"show mod:7 --format dot", "up to 6 atoms"},
};

START_TEST(mistakes_are_explained) {
    struct outcome run = shell(NULL, "etamu domain %s", MISTAKES[_i][0]);
    ck_assert_int_eq(run.status, 2);
    ck_assert_str_eq(run.out, "");
    assert_contains(run.err, MISTAKES[_i][1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_solver_proves_every_query, 0, LENGTH(PROVED));
    tcase_add_loop_test(tests, a_fault_in_a_machine_table_is_caught, 0, LENGTH(MACHINE_FAULTS));
    tcase_add_test(tests, check_and_show_take_a_width);
    tcase_add_loop_test(tests, a_corrupted_table_is_caught, 0, LENGTH(CORRUPTIONS));
    tcase_add_loop_test(tests, check_finds_small_domains_optimal, 0, 3);
    tcase_add_test(tests, check_admits_what_is_only_sound);
    tcase_add_test(tests, show_prints_grids_or_lists);
    tcase_add_test(tests, the_lattice_of_signs_is_a_cube);
    tcase_add_loop_test(tests, mistakes_are_explained, 0, LENGTH(MISTAKES));
}
