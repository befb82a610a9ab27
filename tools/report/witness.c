#include "tools/report/witness.h"

#include "core/utf8.h"
#include "tools/report/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VALUES = 16 };

/* So many numbers always fit in the 128 KB that Linux allows one argument. */
enum { MOST_CHOICES_IN_ARGUMENT = 6000 };

/* How a list of values is written: what comes before its first item, before each other one, and
 * between a name and its value. */
struct punctuation {
    const char *first, *between, *equals;
};

struct walk {
    struct printer to;
    const em_graph *graph;
    struct punctuation punctuation;
    void (*write_name)(struct printer to, const char *name); /* null to list the choices */
    uint64_t count, most;
};

static void take_value(void *user, em_index variable, int64_t value) {
    struct walk *walk = user;
    const char *name = variable == EM_NONE ? NULL : em_graph_variable_name(walk->graph, variable);
    bool is_wanted = walk->write_name ? name && *name : variable == EM_NONE;
    if (!is_wanted || walk->count++ >= walk->most)
        return;
    fputs(walk->count == 1 ? walk->punctuation.first : walk->punctuation.between, walk->to.out);
    if (walk->write_name) {
        walk->write_name(walk->to, name);
        fputs(walk->punctuation.equals, walk->to.out);
    }
    fprintf(walk->to.out, "%" PRId64, value);
}

/* Returns how many values the list has. */
static uint64_t write_values(struct result *result, em_index check, struct walk walk) {
    walk.graph = result->unit->graph;
    if (!walk.most || result->report->options->all)
        walk.most = UINT64_MAX;
    report_status(result->report, em_analysis_witness(result->analysis, check, take_value, &walk));
    if (walk.count > walk.most)
        fprintf(walk.to.out, ", ... (%" PRIu64 " in all)", walk.count);
    return walk.count;
}

static void count_choice(void *count, em_index variable, int64_t value) {
    (void)value;
    *(uint64_t *)count += variable == EM_NONE;
}

static uint64_t count_choices(const struct result *result, em_index check) {
    uint64_t count = 0;
    em_analysis_witness(result->analysis, check, count_choice, &count);
    return count;
}

/* The choices in a function are those of its graph, which say nothing to people. */
void say_witness(struct printer to, struct result *result, em_index check) {
    print_text(to, "a run fails it");
    struct walk inputs = {to, .punctuation = {" with ", ", ", " = "}, say_name,
                          .most = MOST_VALUES};
    bool has_inputs = write_values(result, check, inputs);
    uint64_t choices = result->function ? 0 : count_choices(result, check);
    if (!choices)
        return;
    fprintf(to.out, " %s the choice%s", has_inputs ? "and" : "with", choices > 1 ? "s" : "");
    write_values(result, check,
                 (struct walk){to, .punctuation = {" ", ", ", ""}, .most = MOST_VALUES});
}

static void write_json_name(struct printer to, const char *name) {
    write_json_string(to.out, "", name);
}

void write_json_witness(FILE *out, struct result *result, em_index check) {
    struct printer to = {out, FOR_JSON};
    fputs("{\"inputs\":{", out);
    write_values(result, check, (struct walk){to, .punctuation = {"", ",", ":"}, write_json_name});
    fputs("},\"choices\":[", out);
    write_values(result, check, (struct walk){to, .punctuation = {"", ",", ""}});
    fputs("]}", out);
}

/* Quotes a word for a shell. What a printer would replace goes byte by byte, as in $'\x0a'. */
static void write_shell_word(struct printer to, const char *word) {
    static const char PLAIN[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+./:,@";
    size_t size = strlen(word);
    const char *quote = strspn(word, PLAIN) == size ? "" : "'";
    print_text(to, quote);
    for (size_t at = 0, length; at < size; at += length) {
        int32_t character;
        length = utf8_decode(word + at, size - at, &character);
        if (character_is_inert(character) && character != '\'') {
            print_bytes(to, word + at, length);
            continue;
        }
        for (size_t i = at; i < at + length; i++) {
            char escape[sizeof "'$'\\xff''"] = "'\\''";
            if (character != '\'')
                snprintf(escape, sizeof escape, "'$'\\x%02x''", (unsigned char)word[i]);
            print_text(to, escape);
        }
    }
    print_text(to, quote);
}

void say_replay(struct printer to, struct result *result, em_index check) {
    const struct report_options *options = result->report->options;
    const char *path = options->files[result->report->number];
    bool is_piped =
        count_choices(result, check) > MOST_CHOICES_IN_ARGUMENT && strcmp(path, "-") != 0;
    if (is_piped) {
        write_values(result, check, (struct walk){to, .punctuation = {"echo ", ",", ""}});
        print_text(to, " | ");
    }
    print_text(to, path[0] == '-' && path[1] ? "etamu run ./" : "etamu run ");
    write_shell_word(to, path);
    if (options->bits)
        write_number(to.out, " --bits ", options->bits);
    if (options->starts_at_zero)
        print_text(to, " --initial zero");
    write_values(result, check,
                 (struct walk){to, .punctuation = {" --set ", " --set ", "="}, write_shell_word});
    if (is_piped)
        print_text(to, " --choices -");
    else
        write_values(result, check, (struct walk){to, .punctuation = {" --choices ", ",", ""}});
}

char *relations_of(struct result *result, const struct decision *check) {
    const struct report_options *options = result->report->options;
    size_t size = shows_relations(options)
                      ? em_analysis_relations(result->analysis, check->site.index, NULL, 0)
                      : 0;
    char *text = size ? malloc(size + 1) : NULL;
    if (size && report_memory(result->report, text))
        em_analysis_relations(result->analysis, check->site.index, text, size + 1);
    return text;
}
