/* The reader's fast paths change nothing: the shape cache, the kernels, the second thread and its
 * excerpts. */
#include "core/reader/lexer/lexer.h"
#include "tests/support/programs.h"
#include "tests/support/readings.h"
#include "tests/support/test.h"
#include "tools/generate/generate.h"

#include <stdlib.h>

#define ANY_OF(random, array) ((array)[random_below(random, LENGTH(array))])

static em_context *context;

static void start(void) {
    ck_assert(em_context_create(NULL, NULL, &context) == EM_OK);
}

static void stop(void) {
    em_context_destroy(context);
}

/* Frees the text. */
static struct shortcuts assert_readings_agree(char *text) {
    em_source *source;
    struct shortcuts taken = {0};
    expect(em_source_create(context, text, strlen(text), &source) == EM_OK &&
               readings_agree(context, source, &taken),
           "the readings differ for:\n%.3000s", text);
    em_source_destroy(source);
    free(text);
    return taken;
}

static char *generated(enum shape shape, int statements) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    ck_assert(generate(out, shape, statements, 1) && fclose(out) == 0);
    return text;
}

START_TEST(core_programs_read_alike) {
    struct random random = {3};
    for (int i = 0; i < 1000; i++)
        assert_readings_agree(random_program(&random));
    for (enum shape shape = 0; shape < SHAPE_SUM; shape++) {
        struct shortcuts taken = assert_readings_agree(generated(shape, 20000));
        ck_assert_uint_gt(taken.stamped, 5000);
        ck_assert(shape != SHAPE_MIXED || taken.spliced > 5000);
    }
}
END_TEST

/* N stands for a name, K for a number, O for an operator and C for a comparison. */
static const char *const PHRASES[] = {
    "N := N O K;",
    "N = N O N;",
    "N := K O N O K\n",
    "N := -K O (N O -N);",
    "N := K O K;",
    "N := N / (K - K);",
    "N += N O K;",
    "N %= K;",
    "N++; --N;",
    "N := N--K;",
    "N = N C N;",
    "N = (N C K) + N;",
    "N = N C K && N C N;",
    "N := [K, N];",
    "N = unknown();",
    "N := [K, +oo];",
    "if N C K then { N := N }",
    "if (N O N C N) N = K; else N = N;",
    "if N O K C K then { skip }",
    "if (N) { }",
    "if N # K\n then { }",
    "if rand C K then { if ? > 0 then { } }",
    "if (N C N && N C K || K C N) { N = K; }",
    "while not N C K do { N := N O N }",
    "while (N C N)\n N--;\n  N = K;\n",
    "for (N = K; N C N; N += K) { continue; }",
    "for N := K to N do { N := N + K }",
    "assert N O N C K;",
    "assert(N C K && N C N);",
    "assume(N C N);",
    "assume !(K C N);",
    "assume ~K < N;",
    "//@ assert N / N C K;\n",
    "[N := N O K]1;",
    "N := N % N; % N := K %",
};

static void write_phrase(FILE *out, const char *phrase, struct random *random, bool is_plain) {
    static const char *const NAMES[] = {"a", "b", "c", "a_long_name_of_many_letters", "flag", "to"};
    static const char *const NUMBERS[] = {"1", "2", "3", "0", "100", "127", "5000", "4000000000"};
    static const char *const OPERATORS[] = {"+", "*", "/", "-", "%"};
    static const char *const COMPARISONS[] = {"<", "==", ">=", "≠"};
    for (; *phrase; phrase++)
        if (*phrase == 'N')
            fputs(NAMES[random_below(random, is_plain ? 4 : LENGTH(NAMES))], out);
        else if (*phrase == 'K')
            fputs(NUMBERS[random_below(random, is_plain ? 6 : LENGTH(NUMBERS))], out);
        else if (*phrase == 'O')
            fputs(ANY_OF(random, OPERATORS), out);
        else if (*phrase == 'C')
            fputs(ANY_OF(random, COMPARISONS), out);
        else
            fputc(*phrase, out);
}

/* A few phrases recur with so few names and numbers that these often coincide. Some texts end in an
 * error. */
static char *repetitive_program(struct random *random, bool is_plain) {
    static const char *const ENDS[] = {"", "", "", "", "a := b + 1 c", "a := b + 1 (c)", "od"};
    const char *phrases[] = {ANY_OF(random, PHRASES), ANY_OF(random, PHRASES),
                             ANY_OF(random, PHRASES), "N := N + K;"};
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    bool is_c = random_below(random, 2);
    fputs(is_c ? "int main() { bool flag; " : "", out);
    for (int i = 0; i < 150; i++)
        write_phrase(out, ANY_OF(random, phrases), random, is_plain);
    fprintf(out, "%s%s", ANY_OF(random, ENDS), is_c ? "}" : "");
    fclose(out);
    return text;
}

START_TEST(every_spelling_reads_alike) {
    struct random random = {5};
    uint64_t stamped = 0;
    ck_assert(!_i || em_context_set(context, "bits", "8") == EM_OK);
    for (int i = 0; i < 400; i++)
        stamped += assert_readings_agree(repetitive_program(&random, _i || i % 2)).stamped;
    ck_assert_uint_gt(stamped, 5000);
}
END_TEST

/* What the second parser cannot know of, and what comes a batch or more after that. */
static const struct surprise {
    const char *cause, *effect;
} SURPRISES[] = {
    {"bool a;", ""},
    {"{ bool b; }", ""},
    {"bool fresh;", "fresh = N + K;"},
    {"int fresh();", "N = fresh();"},
    {"int fresh();", "N = fresh\n(N = K);"},
    {"typedef int fresh;", "fresh c;"},
    {"int unknown = K;", "N = unknown;"},
    {"", "N = (N C K && N C N) + N;"},
    {"", "while (N) { if (N C K) break; while (N) { } continue; while (N) { } }"},
    {"", "( N = K; while (N) { } );"},
    {"main = K;", "if N # K\n then { }"},
    {"", "if (N = K) { }"},
    {"", "if (N C K & N C K) { }"},
    {"", "while (N) do { }"},
    {"for (N = K; N C N; N += N O N O N O N O N O N O N O N O N O N O N O N O N O N O N O N, N++) "
     "{",
     "}"},
    {"", "N = 4000000000;"},
    {"", "N := ;"},
    {"", "}"},
    {"", "while N do N := K od"},
};

/* Over several batches, with a loop in every few statements. */
static void write_loops(FILE *out, struct random *random, const char *other_phrase) {
    const char *phrases[] = {other_phrase, "N = N O N;", "N = N O K O N;", "while (N C N) { N++; }",
                             "if (N C N || N C K) { N = N; } else { assert(N O N C K); }"};
    for (int i = random_between(random, 100, 250); i; i--)
        write_phrase(out, ANY_OF(random, phrases), random, true);
}

static char *surprising_program(struct random *random, struct surprise surprise) {
    const char *others[] = {ANY_OF(random, PHRASES), surprise.effect, "N = K;", "N = N;"};
    const char *other_phrase = ANY_OF(random, others);
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    bool is_c = random_below(random, 2);
    fputs(is_c ? "int main() { " : "", out);
    const char *parts[] = {surprise.cause, surprise.effect};
    for (int i = 0; i < LENGTH(parts); i++) {
        write_loops(out, random, other_phrase);
        write_phrase(out, parts[i], random, true);
    }
    write_loops(out, random, other_phrase);
    fputs(is_c ? "}" : "", out);
    fclose(out);
    return text;
}

START_TEST(excerpts_read_alike) {
    struct random random = {6};
    uint64_t spliced = 0;
    ck_assert(!_i || em_context_set(context, "bits", "8") == EM_OK);
    for (int i = 0; i < 12 * LENGTH(SURPRISES); i++)
        spliced +=
            assert_readings_agree(surprising_program(&random, SURPRISES[i % LENGTH(SURPRISES)]))
                .spliced;
    ck_assert_uint_gt(spliced, 10000);
}
END_TEST

/* Each part is a batch of its own, with a filler at its end, where no excerpt reaches. */
static const char *const TWO_BATCHES[][2] = {
    {"a = 1; while (a) { } a = 2; WHILE = 3;", ""},
    {"a = 1; while (a) { } a = 2; WHILE: a = 3;", ""},
    {"a = unknown; while (a) { unknown = 2; } while (a) { } b = 3;", "a = unknown;"},
    /* Only the second parser reads the loops of a function that is passed over. */
    {"void f() { int z; z = 1; while (z) { z = 7; } while (z) { } }",
     "int main() { int a; while (a) { b = 8; } while (a) { } a = 2; }"},
};

START_TEST(excerpts_end_where_they_must) {
    char *text;
    static const char FILLER[] = ";;;;;;;;;;;;;;;;;;;;";
    ck_assert(asprintf(&text, "%s%s%*s%s%s%*s", TWO_BATCHES[_i][0], FILLER, SPLIT_BYTES, "",
                       TWO_BATCHES[_i][1], FILLER, SPLIT_BYTES, "") > 0);
    assert_readings_agree(text);
}
END_TEST

static void *resize_but_once(void *countdown, void *block, size_t size) {
    if (size)
        return (*(int *)countdown)-- ? realloc(block, size) : NULL;
    free(block);
    return NULL;
}

/* If it is the second parser that fails, the first reads on alone. */
START_TEST(a_failed_allocation_spoils_no_excerpt) {
    char *text = generated(SHAPE_MIXED, 1500);
    int countdown = -1, survived = 0;
    em_context *frail;
    em_source *source;
    em_graph *whole, *graph;
    ck_assert(!em_context_create(resize_but_once, &countdown, &frail) &&
              !em_source_create(frail, text, strlen(text), &source) &&
              !em_graph_read(frail, source, &whole));
    for (int failing = 0; countdown < 0; failing++) {
        countdown = failing;
        struct read_options options = {.uses_cache = true, .always_speculates = true};
        em_status status = read_graph(frail, source, &graph, &options);
        ck_assert(status == EM_OK ? graphs_are_identical(whole, graph) : status == EM_NO_MEMORY);
        survived += status == EM_OK && countdown < 0;
        em_graph_destroy(graph);
    }
    ck_assert_int_gt(survived, 10);
    em_graph_destroy(whole);
    em_source_destroy(source);
    em_context_destroy(frail);
    free(text);
}
END_TEST

/* Far more shapes than the cache holds, and then one that recurs. */
START_TEST(the_cache_outlasts_a_flood_of_shapes) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    for (int i = 0; i < 1 << 14; i++) {
        fputs("x := y", out);
        for (int digit = 0; digit < 14; digit += 2)
            fprintf(out, " %c %s", "+*"[i >> digit & 1], i >> digit & 2 && digit < 12 ? "2" : "z");
        fputs(";\n", out);
    }
    for (int i = 0; i < 1000; i++)
        fputs("x := y - z;\n", out);
    fclose(out);
    ck_assert_uint_ge(assert_readings_agree(text).stamped, 990);
}
END_TEST

START_TEST(a_second_thread_changes_nothing) {
    static const char END[] = "if x then skip fi";
    char *text = generated(SHAPE_SCATTER, 200000);
    size_t size = strlen(text) + strlen(END);
    text = strcat(realloc(text, size + 1), END);
    /* Whole, it is read twice and fails, as only its last `if` is closed by a keyword. */
    em_source *whole, *part;
    ck_assert(!em_source_create(context, text, size, &whole) &&
              !em_source_create(context, text, size - strlen(" fi"), &part));
    uint32_t places[2];
    em_graph *graphs[2];
    for (int threads = 0; threads < 2; threads++) {
        ck_assert(em_context_set(context, "threads", threads ? "2" : "1") == EM_OK);
        ck_assert(em_graph_read(context, whole, &graphs[threads]) == EM_BAD_INPUT);
        em_context_error(context, &places[threads], NULL, NULL);
        ck_assert(em_graph_read(context, part, &graphs[threads]) == EM_OK);
    }
    ck_assert(places[0] == places[1] && graphs_are_identical(graphs[0], graphs[1]));
    em_graph_destroy(graphs[0]);
    em_graph_destroy(graphs[1]);
    em_source_destroy(whole);
    em_source_destroy(part);
    free(text);
}
END_TEST

enum { TEXT_BYTES = 3 * SPLIT_BYTES, MOST_TOKENS = 2 * TEXT_BYTES };

struct token_arrays {
    uint8_t kinds[MOST_TOKENS];
    uint32_t values[MOST_TOKENS], offsets[MOST_TOKENS];
};

static void tokenize(const char *text, bool is_batched, struct token_arrays *arrays) {
    static struct lexer lexer;
    struct tokens tokens = {arrays->kinds, arrays->values, arrays->offsets};
    expect(preprocessor_start(&lexer.preprocessor, context,
                              (struct text){text, (uint32_t)strlen(text)}, INT64_MAX),
           "no memory");
    uint32_t count = 0;
    while (!count || tokens.kinds[count - 1] != TOKEN_EOF) {
        if (is_batched) {
            count = lexer_read(&lexer, &tokens, count);
        } else {
            tokens_set(&tokens, count, preprocessor_next(&lexer.preprocessor));
            count += tokens.kinds[count] != TOKEN_NOTHING;
        }
    }
    for (; count < MOST_TOKENS; count++)
        tokens_set(&tokens, count, (struct token){0});
    preprocessor_free(&lexer.preprocessor);
}

START_TEST(batches_give_the_tokens_of_the_scanner) {
    /* clang-format off */
    static const char *const PIECES[] = {
        " ", " ", "\n", "\r\n", "\t", "x ", "v12", "größe", " 7 ", " 12345678901 ", ":=", "+", "- ",
        "(", ")", ";", ",", "{", "}", "≤", "\xC2\xA0", " x % 2 ", "; % c % ", " // d\n", " /* e */ ",
        "# f\n", "\"g h\"", " while ", " end ", " eight_by ", " a_rather_long_name ",
        " a_rather_long_nam_ ", " a_name_that_is_longer_than_thirty_two_bytes ",
        " a_name_that_is_longer_than_thirty_two_bytez ", " //@ assert x\n", " M ", " F(x) ",
        "\n#include <a.h>\n#define M x + 1\n", "\n#define F(a) a - a\n", "\n#undef M\n"};
    /* clang-format on */
    static struct token_arrays scanned, batched;
    struct random random = {4};
    for (int round = 0; round < 200; round++) {
        char text[TEXT_BYTES + 64], *end = text;
        for (int size = random_between(&random, 1, TEXT_BYTES); end < text + size;)
            end = stpcpy(end, PIECES[random_below(&random, LENGTH(PIECES) - round % 2 * 3)]);
        tokenize(text, false, &scanned);
        tokenize(text, true, &batched);
        expect(memcmp(&scanned, &batched, sizeof scanned) == 0, "round %d", round);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, start, stop);
    tcase_add_test(tests, core_programs_read_alike);
    tcase_add_loop_test(tests, every_spelling_reads_alike, 0, 2);
    tcase_add_loop_test(tests, excerpts_read_alike, 0, 2);
    tcase_add_loop_test(tests, excerpts_end_where_they_must, 0, LENGTH(TWO_BATCHES));
    tcase_add_test(tests, a_failed_allocation_spoils_no_excerpt);
    tcase_add_test(tests, the_cache_outlasts_a_flood_of_shapes);
    tcase_add_test(tests, a_second_thread_changes_nothing);
    tcase_add_test(tests, batches_give_the_tokens_of_the_scanner);
}
