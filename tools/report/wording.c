#include "tools/report/wording.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_FOCUS = 200, MOST_FOCUSED = 32, STRIDE = 128 };

const char *verdict_name(em_verdict verdict) {
    static const char *const NAMES[] = {[EM_UNREACHABLE] = "unreachable",
                                        [EM_PROVED] = "proved",
                                        [EM_FAILS] = "fails",
                                        [EM_UNKNOWN] = "unknown",
                                        [EM_REFUTED] = "refuted"};
    return NAMES[verdict];
}

static const struct {
    const char *name, *unknown, *fails, *refuted;
} KINDS[] = {
    [EM_ASSERT] = {"assert", "assertion may fail", "assertion fails if reached", "assertion fails"},
    [EM_DIVISION] = {"division", "possible division by zero", "division by zero: fails if reached",
                     "division by zero"},
    [EM_OVERFLOW] = {"overflow", "possible signed overflow", "signed overflow: fails if reached",
                     "signed overflow"},
};

const char *kind_name(int32_t kind) {
    return KINDS[kind].name;
}

const char *finding_level(const struct decision *finding) {
    return verdict_is_error(finding->verdict) ? "error" : "warning";
}

const char *finding_message(const struct decision *finding) {
    return finding->verdict == EM_REFUTED ? KINDS[finding->kind].refuted
           : finding->verdict == EM_FAILS ? KINDS[finding->kind].fails
                                          : KINDS[finding->kind].unknown;
}

void say_name(struct printer to, const char *name) {
    print_clipped(to, name, strnlen(name, LONGEST_NAME + 1), LONGEST_NAME);
}

void say_place(struct printer to, struct place place) {
    print_text(to, place.document->name);
    if (place.line)
        write_number(to.out, ":", place.line);
    if (place.column)
        write_number(to.out, ":", place.column);
}

static void say_variable(struct printer to, const char *name, const char *otherwise) {
    if (name)
        print_code(to, name, LONGEST_NAME);
    else
        print_text(to, otherwise);
}

static void say_value(struct printer to, struct result *result, const char *before,
                      em_value value) {
    print_text(to, before);
    print_code(to, result_value_text(result, value), SIZE_MAX);
}

void say_clue(struct printer to, struct result *result, const struct decision *finding,
              const struct clue *clue) {
    bool is_divisor = finding->kind == EM_DIVISION && clue->offending;
    say_variable(to, clue->variable, is_divisor ? "the divisor" : "an operand");
    if (is_divisor && finding->verdict == EM_FAILS) {
        print_text(to, " is zero here");
    } else if (is_divisor) {
        say_value(to, result, " may be zero here: it is ", clue->value);
    } else if (clue->offending && clue->offending != clue->value) {
        say_value(to, result, " may be ", clue->offending);
        say_value(to, result, " here: it is ", clue->value);
    } else {
        say_value(to, result, " is ", clue->value);
        print_text(to, " here");
    }
}

/* As opposed to an `input`, a `?` or a declaration. */
static bool spells_rand(struct place statement) {
    struct span text = place_rest(statement, LONGEST_FOCUS);
    const char *end = memchr(text.text, ';', text.size);
    return memmem(text.text, end ? (size_t)(end - text.text) : text.size, "rand", strlen("rand"));
}

void say_origin(struct printer to, const struct result *result, const struct clue *clue) {
    static const char *const ORIGINS[][2] = {
        [EM_FROM_ENTRY] = {" is never assigned on some path to here",
                           " can get that value from an argument or an unassigned variable"},
        [EM_FROM_ASSIGNMENT] = {" can get that value from this assignment",
                                " can get that value here"},
        [EM_FROM_RAND] = {" can get that value here, where it is given an arbitrary one",
                          " can get that value here, from something that is not tracked"},
    };
    say_variable(to, clue->variable, "it");
    bool has_functions = result->report->options->has_functions;
    bool is_rand = clue->origin == EM_FROM_RAND && !has_functions && spells_rand(clue->place);
    print_text(to,
               is_rand ? " can get that value from this " : ORIGINS[clue->origin][has_functions]);
    if (is_rand)
        print_code(to, "rand", SIZE_MAX);
}

void say_evidence(struct printer to, struct evidence evidence) {
    print_text(to, evidence.reason ? "likely: " : "likely");
    print_text(to, evidence.reason ? evidence.reason : "");
}

void say_stretch(struct printer to, const struct stretch *stretch) {
    print_text(to, "unreachable code");
    if (stretch->count > 1 && !stretch->function) {
        print_text(to, ": ");
        print_count(to, stretch->count, "statement");
    }
    if (stretch->last.line > stretch->first.line)
        write_number(to.out, ", to line ", stretch->last.line);
}

void say_summary(struct printer to, const struct report *report) {
    static const em_verdict ORDER[] = {EM_PROVED, EM_UNKNOWN, EM_FAILS, EM_REFUTED, EM_UNREACHABLE};
    const uint64_t *verdicts = report->tally.verdicts;
    if (report->options->has_functions) {
        print_count(to, report->tally.units, "function");
        print_text(to, ", ");
    }
    print_count(to, report->tally.statements, report->options->statement);
    print_text(to, ", ");
    print_count(to, tally_checks(&report->tally), "check");
    for (size_t i = 0; i < sizeof ORDER / sizeof *ORDER; i++)
        if (ORDER[i] != EM_REFUTED || report->options->refine)
            fprintf(to.out, "%s %" PRIu64 " %s", i ? "," : ":", verdicts[ORDER[i]],
                    verdict_name(ORDER[i]));
}

bool needs_remark(const struct report *report) {
    bool omits = false;
    for (enum omission omission = 0; omission < OMISSION_COUNT; omission++)
        omits |= report->tally.omitted[omission];
    return omits || !tally_checks(&report->tally);
}

void say_remark(struct printer to, const struct report *report) {
    static const char *const REASONS[] = {[OMIT_UNLIKELY] = " not likely",
                                          [OMIT_KNOWN] = " in the baseline",
                                          [OMIT_COPY] = " at the place of another",
                                          [OMIT_LIBRARY] = " in the C++ standard library"};
    bool is_empty = !tally_checks(&report->tally);
    if (is_empty)
        print_text(to, "nothing was checked: there is no assertion, and no divisor but a literal");
    const char *before = is_empty ? "; findings not shown: " : "findings not shown: ";
    for (enum omission omission = OMIT_NONE + 1; omission < OMISSION_COUNT; omission++)
        if (report->tally.omitted[omission]) {
            write_number(to.out, before, report->tally.omitted[omission]);
            print_text(to, REASONS[omission]);
            before = ", ";
        }
}

double ns_per_step(const struct report *report) {
    return report->steps ? (double)report->solve_ns / (double)report->steps : 0;
}

void say_stats(struct printer to, const struct report *report) {
    print_text(to, report->name);
    fprintf(to.out, ": parsed in %.2f ms, solved in %.2f ms: ", (double)report->parse_ns / 1e6,
            (double)report->solve_ns / 1e6);
    print_count(to, report->steps, "step");
    fprintf(to.out, ", %.2f ns per step, simd %s\n", ns_per_step(report),
            em_context_get(report->context, "simd"));
}

/* ---- States --------------------------------------------------------------------------------- */

/* The first words of some source text. */
struct words {
    struct span at[MOST_FOCUSED];
    size_t count;
};

static struct words words_of(struct span text) {
    struct words words = {.count = 0};
    size_t size = text.size < LONGEST_FOCUS ? text.size : LONGEST_FOCUS;
    for (size_t at = 0; at < size && words.count < MOST_FOCUSED; at++) {
        struct span word = span_word((struct span){text.text + at, size - at});
        if (word.size)
            words.at[words.count++] = word;
        at += word.size;
    }
    return words;
}

/* When a state is too long, variables are kept in this order. */
enum rank { RANK_IN_FOCUS, RANK_KNOWN, RANK_ANY, RANK_HIDDEN };

struct ranking {
    const em_graph *graph;
    const em_value *state, *since;
    em_value any;
    struct words focus;
};

static enum rank rank_of(const struct ranking *ranking, em_index variable) {
    if (ranking->since && ranking->since[variable] == ranking->state[variable])
        return RANK_HIDDEN;
    const char *name = em_graph_variable_name(ranking->graph, variable);
    if (!name || !*name)
        return RANK_HIDDEN;
    for (size_t i = 0; i < ranking->focus.count; i++) {
        struct span word = ranking->focus.at[i];
        if (word.text[0] == name[0] && strncmp(name, word.text, word.size) == 0 && !name[word.size])
            return RANK_IN_FOCUS;
    }
    return ranking->state[variable] == ranking->any ? RANK_ANY : RANK_KNOWN;
}

/* Passes over long stretches that have not changed, which is nearly all of a large state. */
static em_index skip_unchanged(const struct ranking *ranking, em_index variable,
                               int32_t variables) {
    while (ranking->since && variable % STRIDE == 0 && variables - variable > STRIDE &&
           memcmp(ranking->since + variable, ranking->state + variable,
                  STRIDE * sizeof(em_value)) == 0)
        variable += STRIDE;
    return variable;
}

/* Shares `most` places out among the ranks, and returns how many variables get none. */
static size_t share_out(const struct ranking *ranking, int32_t variables, size_t most,
                        size_t places[RANK_HIDDEN + 1]) {
    size_t counts[RANK_HIDDEN + 1] = {0}, left_out = 0;
    for (em_index variable = 0; variable < variables; variable++)
        counts[rank_of(ranking, variable)]++;
    for (enum rank rank = 0; rank < RANK_HIDDEN; rank++) {
        places[rank] = counts[rank] < most ? counts[rank] : most;
        most -= places[rank];
        left_out += counts[rank] - places[rank];
    }
    return left_out;
}

size_t say_state(struct printer to, struct result *result, const em_value *state,
                 struct state_style style) {
    int32_t variables = result->variable_count;
    struct ranking ranking = {result->unit->graph, state, style.since,
                              .any = UINT64_MAX >> (64 - em_domain_atom_count(result->domain))};
    size_t places[RANK_HIDDEN + 1] = {SIZE_MAX, SIZE_MAX, SIZE_MAX, 0}, left_out = 0, shown = 0;
    if ((size_t)variables > style.most && !result->report->options->all) {
        ranking.focus = words_of(style.focus);
        left_out = share_out(&ranking, variables, style.most, places);
    }
    for (em_index variable = 0; variable < variables && !(left_out && shown == style.most);
         variable++) {
        variable = skip_unchanged(&ranking, variable, variables);
        enum rank rank = rank_of(&ranking, variable);
        if (!places[rank])
            continue;
        places[rank]--;
        fputs(shown++ ? style.separator : "", to.out);
        say_name(to, em_graph_variable_name(ranking.graph, variable));
        fputs(": ", to.out);
        print_text(to, result_value_text(result, state[variable]));
    }
    if (left_out)
        fprintf(to.out, "%s... and %zu more", style.separator, left_out);
    return shown;
}
