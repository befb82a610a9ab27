/* The same programs through etamu, a textbook analyser, LLVM's SCCP, Frama-C's Eva and z3's Spacer.
 */
#include "bench/compare/contenders.h"
#include "bench/compare/horn.h"
#include "bench/compare/suite.h"
#include "bench/compare/textbook.h"
#include "bench/compare/translate.h"
#include "tools/cli/cli.h"
#include "tools/cli/heap.h"
#include "tools/cli/input.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SHAPE, STATEMENTS, WITH, LIMIT, SAVE, RUN_TEXTBOOK, FOR_LLVM, FOR_EVA, FOR_SPACER };
static const struct flag FLAGS[] = {
    [SHAPE] = {"--shape", "mixed|reactive|wide|scatter|deep|flags|shift",
               "compare on one program, of this shape (default: mixed)"},
    [STATEMENTS] = {"--statements", "N", "compare on one program, of this size (default: 10000)"},
    [WITH] = {"--with", "textbook|sccp|ipsccp|eva|refine|spacer",
              "run only this beside etamu; can be repeated"},
    [LIMIT] = {"--limit", "SECONDS", "give up on a run after so long (default: 120)"},
    [SAVE] = {"--save", "FILE", "also write the table to a file"},
    [RUN_TEXTBOOK] = {"--textbook", "FILE", "just analyse a program with the textbook analyser"},
    [FOR_LLVM] = {"--for-llvm", "FILE", "just print a program in C, as clang gets it"},
    [FOR_EVA] = {"--for-eva", "FILE", "just print a program in C, as Eva gets it"},
    [FOR_SPACER] = {"--for-spacer", "FILE", "just print a program as Horn clauses"},
};

static const struct command COMPARE = {
    "compare",
    "Time etamu against other analysers, and print a Markdown table.",
    "[FILE]...",
    FLAGS,
    COUNT_OF(FLAGS),
    .notes =
        "A run without flags takes the standard programs, and saves its table beside this\n"
        "program as compare.md, for `make figures` to publish. Given files, it compares\n"
        "`etamu analyze --refine` with Spacer on those.\n\n"
        "Examples:\n  make compare COMPARE_FLAGS='--shape reactive --statements 5000 --with eva'\n"
        "  make compare COMPARE_FLAGS='--limit 2 suite/*.c'\n"};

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

static em_context *open_input(struct input *input, const char *path) {
    em_context *context;
    if (em_context_create(heap_resize, NULL, &context) != EM_OK)
        stop("out of memory");
    if (!input_load(input, path, COLOR_AUTO, stderr) || !input_decode(input, context, stderr))
        exit(STATUS_ERROR);
    return context;
}

static int with_tree(const char *path, void (*job)(const struct tree *, FILE *)) {
    struct input input;
    static struct tree tree; /* left to the exit, which frees millions of nodes much faster */
    em_context *context = open_input(&input, path);
    if (!tree_read(&tree, context, input.source)) {
        input_report_error(&input, context, stderr);
        exit(STATUS_ERROR);
    }
    input_close(&input);
    job(&tree, stdout);
    return cli_finish(STATUS_CLEAN);
}

static int translate_for_spacer(const char *path) {
    struct input input;
    em_context *context = open_input(&input, path);
    em_graph *graph;
    if (em_graph_read(context, input.source, &graph) != EM_OK) {
        input_report_error(&input, context, stderr);
        exit(STATUS_ERROR);
    }
    horn_write(graph, stdout);
    em_graph_destroy(graph);
    input_close(&input);
    em_context_destroy(context);
    return cli_finish(STATUS_CLEAN);
}

/* ---- The comparison ---- */

struct match {
    const char *shape;
    unsigned long statements;
    unsigned players; /* a bit for each contender */
};

enum {
    ALL = (1 << CONTENDER_COUNT) - 1,
    PROVERS = 1 << REFINE | 1 << SPACER,
    ANALYSERS = ALL & ~PROVERS,
    ALL_BUT_EVA = ANALYSERS & ~(1 << EVA)
};

/* Sizes that the peers can finish. */
static const struct match STANDARD[] = {
    {"mixed", 10000, ANALYSERS},    {"mixed", 100000, ANALYSERS}, {"mixed", 1000000, ALL_BUT_EVA},
    {"reactive", 10000, ANALYSERS}, {"deep", 10000, ALL_BUT_EVA}, {"flags", 100, PROVERS},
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
    const char **files;
    size_t file_count;
};

static void play_matches(const struct plan *plan, FILE *table) {
    static const char HEADING[] = "| program, statements | analyser | process, ms | × etamu | "
                                  "analysis, ms | × etamu | memory, MB | × etamu | proved |\n"
                                  "|---|---|--:|--:|--:|--:|--:|--:|--:|\n";
    fputs(HEADING, stdout);
    fputs(HEADING, table);
    unsigned players = plan->players ? plan->players : plan->is_custom ? ANALYSERS : ALL;
    for (size_t i = 0; i < (plan->is_custom ? 1 : COUNT_OF(STANDARD)); i++)
        play(plan->is_custom ? &plan->custom : &STANDARD[i], players, plan->limit, table);
}

static int compare(const struct plan *plan) {
    char *text;
    size_t size;
    FILE *table = open_memstream(&text, &size);
    if (!table)
        stop("out of memory");
    if (plan->file_count)
        suite_compare(plan->files, plan->file_count, plan->limit, table);
    else
        play_matches(plan, table);
    close_or_stop(table, "the table");
    if (plan->file_count)
        fputs(text, stdout);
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
    struct plan plan = {{"mixed", 10000, ALL}, .limit = 120, .files = (const char **)argv + 1};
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
        case FOR_SPACER:
            return translate_for_spacer(arguments.value);
        default: /* The operands are gathered at the front of argv, over what has been read. */
            plan.files[plan.file_count++] = arguments.value;
        }
    }
    return compare(&plan);
}
