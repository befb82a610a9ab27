#include "tools/report/wording.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_FOCUS = 200, MOST_FOCUSED = 32, STRIDE = 128 };

const char *verdict_name(em_verdict verdict) {
    static const char *const NAMES[] = {[EM_UNREACHABLE] = "unreachable",
                                        [EM_PROVED] = "proved",
                                        [EM_FAILS] = "fails",
                                        [EM_UNKNOWN] = "unknown"};
    return NAMES[verdict];
}

const char *kind_name(int32_t kind) {
    return kind == EM_DIVISION ? "division" : "assert";
}

const char *finding_level(const struct decision *finding) {
    return finding->verdict == EM_FAILS ? "error" : "warning";
}

const char *finding_message(const struct decision *finding) {
    if (finding->kind == EM_DIVISION)
        return finding->verdict == EM_FAILS ? "division by zero: fails if reached"
                                            : "possible division by zero";
    return finding->verdict == EM_FAILS ? "assertion fails if reached" : "assertion may fail";
}

void say_name(struct pen pen, const char *name) {
    pen_clipped(pen, name, strnlen(name, LONGEST_NAME + 1), LONGEST_NAME);
}

void say_place(struct pen pen, struct place place) {
    pen_text(pen, place.document->name);
    if (place.line)
        write_number(pen.out, ":", place.line);
    if (place.column)
        write_number(pen.out, ":", place.column);
}

static void say_variable(struct pen pen, const char *name, const char *otherwise) {
    if (name)
        pen_code(pen, name, LONGEST_NAME);
    else
        pen_text(pen, otherwise);
}

static void say_value(struct pen pen, struct result *result, const char *before, em_value value) {
    pen_text(pen, before);
    pen_code(pen, result_value_text(result, value), SIZE_MAX);
}

void say_clue(struct pen pen, struct result *result, const struct decision *finding,
              const struct clue *clue) {
    bool is_divisor = finding->kind == EM_DIVISION && clue->offending;
    say_variable(pen, clue->variable, is_divisor ? "the divisor" : "an operand");
    if (is_divisor && finding->verdict == EM_FAILS) {
        pen_text(pen, " is zero here");
    } else if (is_divisor) {
        say_value(pen, result, " may be zero here: it is ", clue->value);
    } else if (clue->offending && clue->offending != clue->value) {
        say_value(pen, result, " may be ", clue->offending);
        say_value(pen, result, " here: it is ", clue->value);
    } else {
        say_value(pen, result, " is ", clue->value);
        pen_text(pen, " here");
    }
}

/* As opposed to an `input`, a `?` or a declaration. */
static bool spells_rand(struct place statement) {
    struct span text = place_rest(statement, LONGEST_FOCUS);
    const char *end = memchr(text.text, ';', text.size);
    return memmem(text.text, end ? (size_t)(end - text.text) : text.size, "rand", strlen("rand"));
}

void say_origin(struct pen pen, const struct result *result, const struct clue *clue) {
    static const char *const ORIGINS[][2] = {
        [EM_FROM_ENTRY] = {" is never assigned on some path to here",
                           " can get that value from an argument or an unassigned variable"},
        [EM_FROM_ASSIGNMENT] = {" can get that value from this assignment",
                                " can get that value here"},
        [EM_FROM_RAND] = {" can get that value here, where it is given an arbitrary one",
                          " can get that value here, from something that is not tracked"},
    };
    say_variable(pen, clue->variable, "it");
    bool has_functions = result->report->options->has_functions;
    bool is_rand = clue->origin == EM_FROM_RAND && !has_functions && spells_rand(clue->place);
    pen_text(pen,
             is_rand ? " can get that value from this " : ORIGINS[clue->origin][has_functions]);
    if (is_rand)
        pen_code(pen, "rand", SIZE_MAX);
}

void say_stretch(struct pen pen, struct result *result, const struct stretch *stretch) {
    uint32_t first_line = result_place(result, stretch->first).line;
    uint32_t last_line = result_place(result, stretch->last).line;
    pen_text(pen, "unreachable code");
    if (stretch->count > 1 && !result->report->options->has_functions) {
        pen_text(pen, ": ");
        pen_count(pen, stretch->count, "statement");
    }
    if (last_line > first_line)
        write_number(pen.out, ", to line ", last_line);
}

void say_summary(struct pen pen, const struct report *report) {
    static const em_verdict ORDER[] = {EM_PROVED, EM_UNKNOWN, EM_FAILS, EM_UNREACHABLE};
    const uint64_t *verdicts = report->tally.verdicts;
    if (report->options->has_functions) {
        pen_count(pen, report->units, "function");
        pen_text(pen, ", ");
    }
    pen_count(pen, report->tally.statements, report->options->statement);
    pen_text(pen, ", ");
    pen_count(pen, verdicts[0] + verdicts[1] + verdicts[2] + verdicts[3], "check");
    for (size_t i = 0; i < sizeof ORDER / sizeof *ORDER; i++)
        fprintf(pen.out, "%s %" PRIu64 " %s", i ? "," : ":", verdicts[ORDER[i]],
                verdict_name(ORDER[i]));
}

double ns_per_step(const struct report *report) {
    return report->steps ? (double)report->solve_ns / (double)report->steps : 0;
}

void say_stats(struct pen pen, const struct report *report) {
    pen_text(pen, report->input->name);
    fprintf(pen.out, ": parsed in %.2f ms, solved in %.2f ms: ", (double)report->parse_ns / 1e6,
            (double)report->solve_ns / 1e6);
    pen_count(pen, report->steps, "step");
    fprintf(pen.out, ", %.2f ns per step, simd %s\n", ns_per_step(report),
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

size_t say_state(struct pen pen, struct result *result, const em_value *state,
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
        fputs(shown++ ? style.separator : "", pen.out);
        say_name(pen, em_graph_variable_name(ranking.graph, variable));
        fputs(": ", pen.out);
        pen_text(pen, result_value_text(result, state[variable]));
    }
    if (left_out)
        fprintf(pen.out, "%s... and %zu more", style.separator, left_out);
    return shown;
}
