#include "bench/compare/suite.h"

#include "bench/compare/contenders.h"

/* Of whole programs. */
struct tally {
    long proved, refuted;
    double seconds, analysis_seconds;
};

static void count_in(struct tally *tally, const struct subject *subject,
                     const struct score *score) {
    tally->proved += !score->process.is_cut_short && score->proved == subject->checks;
    tally->refuted += score->refuted > 0;
    tally->seconds += score->process.seconds;
    tally->analysis_seconds +=
        score->process.is_cut_short ? score->process.seconds : score->analysis_seconds;
}

static bool contradicts(const struct subject *subject, const struct score *prover,
                        const struct score *refuter) {
    return !prover->process.is_cut_short && prover->proved == subject->checks && refuter->refuted;
}

static void write_tally(int player, const struct tally *tallies, size_t count, FILE *out) {
    const struct tally *tally = &tallies[player], *base = &tallies[REFINE];
    fprintf(out, "| %s | %ld | %ld | %ld | %.0f | %.0f | %.1f | %.0f |\n", CONTENDERS[player].name,
            tally->proved, tally->refuted, (long)count - tally->proved - tally->refuted,
            tally->seconds * 1e3, tally->seconds / base->seconds, tally->analysis_seconds * 1e3,
            tally->analysis_seconds / base->analysis_seconds);
}

void suite_compare(const char *const *files, size_t count, unsigned limit, FILE *out) {
    struct tally tallies[CONTENDER_COUNT] = {{0}};
    for (size_t i = 0; i < count; i++) {
        struct subject subject = {path_of("%s", files[i]), .limit = limit, .is_run_once = true};
        struct score ours = CONTENDERS[REFINE].run(&subject);
        if (ours.process.is_cut_short)
            stop("etamu did not finish %s in %u seconds", files[i], limit);
        struct score theirs = CONTENDERS[SPACER].run(&subject);
        if (contradicts(&subject, &ours, &theirs) || contradicts(&subject, &theirs, &ours))
            stop("etamu and Spacer contradict each other on %s", files[i]);
        count_in(&tallies[REFINE], &subject, &ours);
        count_in(&tallies[SPACER], &subject, &theirs);
    }
    fputs("| analyser | programs proved | refuted | undecided | processes, ms | × etamu | "
          "analysis, ms | × etamu |\n|---|--:|--:|--:|--:|--:|--:|--:|\n",
          out);
    write_tally(REFINE, tallies, count, out);
    write_tally(SPACER, tallies, count, out);
}
