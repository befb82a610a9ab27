/* The same generated programs through etamu, a textbook analyser, LLVM's SCCP and Frama-C's Eva. */
#include "bench/compare/contenders.h"
#include "bench/compare/textbook.h"
#include "bench/compare/translate.h"
#include "tools/cli/cli.h"
#include "tools/cli/heap.h"
#include "tools/cli/input.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SHAPE, STATEMENTS, WITH, LIMIT, SAVE, RUN_TEXTBOOK, FOR_LLVM, FOR_EVA };
static const struct flag FLAGS[] = {
    [SHAPE] = {"--shape", "mixed|reactive|wide|scatter|deep|flags|shift",
               "compare on one program, of this shape (default: mixed)"},
    [STATEMENTS] = {"--statements", "N", "compare on one program, of this size (default: 10000)"},
    [WITH] = {"--with", "textbook|sccp|ipsccp|eva", "run only this beside etamu; can be repeated"},
    [LIMIT] = {"--limit", "SECONDS", "give up on a run after so long (default: 120)"},
    [SAVE] = {"--save", "FILE", "also write the table to a file"},
    [RUN_TEXTBOOK] = {"--textbook", "FILE", "just analyse a program with the textbook analyser"},
    [FOR_LLVM] = {"--for-llvm", "FILE", "just print a program in C, as clang gets it"},
    [FOR_EVA] = {"--for-eva", "FILE", "just print a program in C, as Eva gets it"},
};

static const struct command COMPARE = {
    "compare",
    "Time etamu against other analysers, and print a Markdown table.",
    "",
    FLAGS,
    COUNT_OF(FLAGS),
    .notes =
        "A run without flags takes the standard programs, and saves its table beside this\n"
        "program as compare.md, for `make figures` to publish.\n\n"
        "Example:\n  make compare COMPARE_FLAGS='--shape reactive --statements 5000 --with eva'\n"};

/* ---- The jobs for which this program runs itself ---- */

static void analyse_as_in_textbooks(const struct tree *tree, FILE *out) {
    uint8_t *verdicts = malloc((size_t)tree->checks + 1);
    if (!verdicts)
        stop("out of memory");
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    textbook_analyse(tree, verdicts);
    clock_gettime(CLOCK_MONOTONIC, &end);
    long counts[EM_UNKNOWN + 1] = {0};
    for (int32_t check = 0; check < tree->checks; check++)
        counts[verdicts[check]]++;
    fprintf(out,
            "{\"proved\":%ld,\"unknown\":%ld,\"fails\":%ld,\"unreachable\":%ld,\"solve_ns\":%ld}\n",
            counts[EM_PROVED], counts[EM_UNKNOWN], counts[EM_FAILS], counts[EM_UNREACHABLE],
            (end.tv_sec - start.tv_sec) * 1000000000 + end.tv_nsec - start.tv_nsec);
    free(verdicts);
}

static void translate_for_llvm(const struct tree *tree, FILE *out) {
    translate(tree, ONE_FUNCTION, out);
}

static void translate_for_eva(const struct tree *tree, FILE *out) {
    translate(tree, SHORT_FUNCTIONS, out);
}

static int with_tree(const char *path, void (*job)(const struct tree *, FILE *)) {
    em_context *context;
    if (em_context_create(heap_resize, NULL, &context) != EM_OK)
        stop("out of memory");
    struct input input;
    static struct tree tree; /* left to the exit, which frees millions of nodes much faster */
    if (!input_load(&input, path, COLOR_AUTO, stderr) || !input_decode(&input, context, stderr))
        exit(STATUS_ERROR);
    if (!tree_read(&tree, context, input.source)) {
        input_report_error(&input, context, stderr);
        exit(STATUS_ERROR);
    }
    input_close(&input);
    job(&tree, stdout);
    return cli_finish(STATUS_CLEAN);
}

/* ---- The comparison ---- */

struct match {
    const char *shape;
    unsigned long statements;
    unsigned players; /* a bit for each contender */
};

enum { ALL = (1 << CONTENDER_COUNT) - 1, ALL_BUT_EVA = ALL & ~(1 << EVA) };

/* Sizes that the peers can finish. */
static const struct match STANDARD[] = {
    {"mixed", 10000, ALL},    {"mixed", 100000, ALL},       {"mixed", 1000000, ALL_BUT_EVA},
    {"reactive", 10000, ALL}, {"deep", 10000, ALL_BUT_EVA},
};

static void write_row(FILE *out, const struct match *match, const struct subject *subject,
                      int player, const struct score *scores) {
    const struct score *score = &scores[player], *base = &scores[ETAMU];
    fprintf(out, "| %s, %s | %s | ", match->shape, figure_of_count(match->statements).text,
            CONTENDERS[player].name);
    if (score->process.is_cut_short)
        fprintf(out, "over %u000 | | | | | | |\n", subject->limit);
    else
        fprintf(out, "%.1f | %.1f | %.2f | %.1f | %.1f | %.1f | %ld of %ld |\n",
                score->process.seconds * 1e3, score->process.seconds / base->process.seconds,
                score->analysis_seconds * 1e3, score->analysis_seconds / base->analysis_seconds,
                score->process.bytes / 1e6, score->process.bytes / base->process.bytes,
                score->proved, subject->checks);
    fflush(out);
}

static void play(const struct match *match, unsigned players, unsigned limit, FILE *table) {
    struct subject subject = {generate_file("program.while", match->shape, match->statements),
                              .limit = limit};
    struct score scores[CONTENDER_COUNT];
    for (int player = 0; player < CONTENDER_COUNT; player++) {
        if (player != ETAMU && !(match->players & players & 1U << player))
            continue;
        scores[player] = CONTENDERS[player].run(&subject);
        if (scores[ETAMU].process.is_cut_short)
            stop("etamu did not finish in %u seconds", limit);
        write_row(stdout, match, &subject, player, scores);
        write_row(table, match, &subject, player, scores);
    }
}

struct plan {
    struct match custom;
    bool is_custom;
    unsigned players, limit;
    const char *save;
};

static int compare(const struct plan *plan) {
    static const char HEADING[] = "| program, statements | analyser | process, ms | × etamu | "
                                  "analysis, ms | × etamu | memory, MB | × etamu | proved |\n"
                                  "|---|---|--:|--:|--:|--:|--:|--:|--:|\n";
    char *text;
    size_t size;
    FILE *table = open_memstream(&text, &size);
    if (!table)
        stop("out of memory");
    fputs(HEADING, stdout);
    fputs(HEADING, table);
    for (size_t i = 0; i < (plan->is_custom ? 1 : COUNT_OF(STANDARD)); i++)
        play(plan->is_custom ? &plan->custom : &STANDARD[i], plan->players ? plan->players : ALL,
             plan->limit, table);
    close_or_stop(table, "the table");
    if (plan->save) {
        FILE *saved = open_or_stop(plan->save, "w");
        fputs(text, saved);
        close_or_stop(saved, plan->save);
    }
    free(text);
    return cli_finish(STATUS_CLEAN);
}

int main(int argc, char **argv) {
    struct path standard_table = built_path("compare.md");
    struct plan plan = {{"mixed", 10000, ALL}, .limit = 120};
    plan.save = argc == 1 ? standard_table.text : NULL;
    struct arguments arguments = {&COMPARE, .rest = argv + 1};
    for (int flag; (flag = arguments_next(&arguments)) != ARGUMENT_END;) {
        plan.is_custom |= flag == SHAPE || flag == STATEMENTS;
        switch (flag) {
        case SHAPE:
            plan.custom.shape = arguments.value;
            break;
        case STATEMENTS:
            plan.custom.statements = arguments_number(&arguments, flag, 1, 100000000);
            break;
        case WITH:
            plan.players |= 1U << (TEXTBOOK + arguments.choice);
            break;
        case LIMIT:
            plan.limit = (unsigned)arguments_number(&arguments, flag, 1, 86400);
            break;
        case SAVE:
            plan.save = arguments.value;
            break;
        case RUN_TEXTBOOK:
            return with_tree(arguments.value, analyse_as_in_textbooks);
        case FOR_LLVM:
            return with_tree(arguments.value, translate_for_llvm);
        case FOR_EVA:
            return with_tree(arguments.value, translate_for_eva);
        default:
            cli_usage_error(&COMPARE, "unexpected operand `%s`", arguments.value);
        }
    }
    return compare(&plan);
}
