#include "bench/compare/contenders.h"

#include "bench/compare/translate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Reads the analysis time from an output file. */
typedef double clock_reader(const char *output);

/* The medians of several runs, or of one if it is slow. The last run's output stays in "output". */
static struct score measure(const struct subject *subject, const char *const *command,
                            clock_reader *read_clock) {
    enum { MOST_RUNS = 9, ENOUGH_SECONDS = 2 };
    struct path output = scratch_path("output");
    double wholes[MOST_RUNS], analyses[MOST_RUNS], spent = 0;
    struct score score = {0};
    size_t runs = 0;
    for (; runs < (subject->is_run_once ? 1 : MOST_RUNS) && spent < ENOUGH_SECONDS; runs++) {
        score.process = process_run((struct launch){command, output.text, subject->limit,
                                                    .can_find = subject->is_run_once});
        if (score.process.is_cut_short)
            return score;
        spent += wholes[runs] = score.process.seconds;
        analyses[runs] = read_clock ? read_clock(output.text) : 0;
    }
    score.process.seconds = median(wholes, runs);
    score.analysis_seconds = median(analyses, runs);
    return score;
}

/* The number that follows the first `key` in a file. */
static double number_after(const char *path, const char *key) {
    FILE *file = open_or_stop(path, "r");
    char *line = NULL, *found = NULL;
    for (size_t room = 0; !found && getline(&line, &room, file) >= 0;)
        found = strstr(line, key);
    if (!found)
        stop("expected `%s` in an analyser's output", key);
    double number = strtod(found + strlen(key), NULL);
    free(line);
    close_or_stop(file, path);
    return number;
}

/* How many checks have no line on which `key` is followed by their number. */
static long count_unmentioned(const struct subject *subject, const char *path, const char *key) {
    FILE *file = open_or_stop(path, "r");
    bool *is_mentioned = calloc(subject->checks + 1, sizeof *is_mentioned);
    if (!is_mentioned)
        stop("out of memory");
    long left = subject->checks + 1;
    char *line = NULL;
    for (size_t room = 0; getline(&line, &room, file) >= 0;) {
        char *found = strstr(line, key), *end;
        if (!found)
            continue;
        long check = strtol(found += strlen(key), &end, 10);
        if (end == found || check < 0 || check > subject->checks)
            stop("cannot tell which check is meant by: %s", line);
        left -= !is_mentioned[check];
        is_mentioned[check] = true;
    }
    if (!is_mentioned[subject->checks])
        stop("a peer did not report the check that can always fail");
    free(line);
    free(is_mentioned);
    close_or_stop(file, path);
    return left;
}

/* ---- etamu and the textbook analyser, which write the same JSON keys ---- */

static double read_solve_ns(const char *output) {
    return number_after(output, "\"solve_ns\":") / 1e9;
}

static long read_count(const char *key) {
    struct path output = scratch_path("output");
    return (long)number_after(output.text, key);
}

static struct score run_own(struct subject *subject, const char *const *command, bool refines) {
    struct score score = measure(subject, command, read_solve_ns);
    if (score.process.is_cut_short)
        return score;
    score.proved = read_count("\"proved\":") + read_count("\"unreachable\":");
    score.refuted = refines ? read_count("\"refuted\":") : 0;
    long checks =
        score.proved + score.refuted + read_count("\"unknown\":") + read_count("\"fails\":");
    if (subject->checks && checks != subject->checks)
        stop("%s finds %ld checks, and etamu %ld", command[0], checks, subject->checks);
    subject->checks = checks;
    return score;
}

static struct score run_etamu(struct subject *subject) {
    struct path etamu = built_path("etamu");
    return run_own(subject,
                   COMMAND(etamu.text, "analyze", "--quiet", "--stats", "--format", "json",
                           subject->text.text),
                   false);
}

static struct score run_refine(struct subject *subject) {
    struct path etamu = built_path("etamu");
    return run_own(subject,
                   COMMAND(etamu.text, "analyze", "--refine", "--quiet", "--stats", "--format",
                           "json", subject->text.text),
                   true);
}

static struct score run_textbook(struct subject *subject) {
    struct path self = built_path("compare");
    return run_own(subject, COMMAND(self.text, "--textbook", subject->text.text), false);
}

/* ---- The peers. Preparing their input is not timed. ---- */

static struct path prepare(const struct subject *subject, const char *flag, const char *name) {
    struct path self = built_path("compare"), file = scratch_path(name);
    process_run((struct launch){COMMAND(self.text, flag, subject->text.text), .output = file.text});
    return file;
}

/* SCCP needs static single assignment form, so the variables are promoted to registers. */
static void prepare_bitcode(struct subject *subject) {
    if (*subject->bitcode.text)
        return;
    struct path c = prepare(subject, "--for-llvm", "program.c"), plain = scratch_path("plain.bc");
    subject->bitcode = scratch_path("program.bc");
    process_run((struct launch){.command = COMMAND("clang-14", "-w", "-O0", "-Xclang",
                                                   "-disable-O0-optnone", "-fbracket-depth=20000",
                                                   "-emit-llvm", "-c", c.text, "-o", plain.text)});
    process_run((struct launch){
        .command = COMMAND("opt-14", "-passes=mem2reg", plain.text, "-o", subject->bitcode.text)});
}

/* The first report of -time-passes is that of the passes, with the analyses that they ask for. */
static double read_pass_time(const char *output) {
    return number_after(output, "seconds (");
}

static struct score run_opt(struct subject *subject, const char *passes) {
    prepare_bitcode(subject);
    const char *bitcode = subject->bitcode.text;
    struct score score = measure(subject,
                                 COMMAND("opt-14", passes, "-disable-verify", "-disable-output",
                                         "-time-passes", "-info-output-file=-", bitcode),
                                 read_pass_time);
    if (score.process.is_cut_short)
        return score;
    struct path listing = scratch_path("listing");
    process_run((struct launch){COMMAND("opt-14", passes, "-S", bitcode), .output = listing.text});
    score.proved =
        count_unmentioned(subject, listing.text, "call void @" FAILURE_FUNCTION "(i32 noundef ");
    return score;
}

static struct score run_sccp(struct subject *subject) {
    return run_opt(subject, "-passes=sccp");
}

static struct score run_ipsccp(struct subject *subject) {
    return run_opt(subject, "-passes=ipsccp");
}

/* Eva keeps its default precision. It is spared its progress and overflow messages, and storing
 * every state. Its own time is what it adds to a run that only reads the file. */
static struct score run_eva(struct subject *subject) {
    struct path c = prepare(subject, "--for-eva", "program.c");
    struct score score =
        measure(subject,
                COMMAND("frama-c", "-eva", "-eva-no-results", "-eva-no-print", "-eva-verbose", "1",
                        "-eva-no-show-progress", "-eva-warn-key", "alarm=inactive", c.text),
                NULL);
    if (score.process.is_cut_short)
        return score;
    struct path output = scratch_path("output");
    score.proved = count_unmentioned(subject, output.text, FAILURE_FUNCTION ": {");
    struct score reading = measure(subject, COMMAND("frama-c", c.text), NULL);
    score.analysis_seconds = fmax(0, score.process.seconds - reading.process.seconds);
    return score;
}

static double read_z3_time(const char *output) {
    return number_after(output, ":total-time");
}

/* One query covers all checks, so Spacer proves all or none. */
static struct score run_spacer(struct subject *subject) {
    struct path clauses = prepare(subject, "--for-spacer", "program.smt2");
    struct score score =
        measure(subject, COMMAND("z3", "-st", "fp.engine=spacer", clauses.text), read_z3_time);
    if (score.process.is_cut_short)
        return score;
    char *answer = read_or_stop(scratch_path("output").text);
    if (strstr(answer, "(error"))
        stop("z3 cannot read the clauses of %s: %s", subject->text.text, answer);
    score.proved = strstr(answer, "sat\n") == answer ? subject->checks : 0;
    score.refuted = strstr(answer, "unsat\n") == answer;
    free(answer);
    return score;
}

const struct contender CONTENDERS[CONTENDER_COUNT] = {
    [ETAMU] = {"etamu", run_etamu},    [TEXTBOOK] = {"textbook", run_textbook},
    [SCCP] = {"sccp", run_sccp},       [IPSCCP] = {"ipsccp", run_ipsccp},
    [EVA] = {"eva", run_eva},          [REFINE] = {"refine", run_refine},
    [SPACER] = {"spacer", run_spacer},
};
