#include "tools/report/fingerprint.h"

#include "core/utf8.h"
#include "tools/cli/cli.h"
#include "tools/cli/json.h"

#include <inttypes.h>

#include <stdlib.h>
#include <string.h>

#define LINE_KEY "etamuLine/v1"
#define CONTEXT_KEY "etamuContext/v1"

/* A whole program can be one line. */
enum { MOST_HASHED = 80, HASH_DIGITS = 16 };

/* Reads away from a place, one way or the other. */
struct scan {
    const struct document *document;
    int64_t at, step;
};

static bool has_more(const struct scan *scan) {
    return scan->at >= 0 && scan->at < scan->document->size;
}

static bool is_blank(char byte) {
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

/* Hashes up to the end of the line, without its blanks. */
static uint64_t hash_line(uint64_t hash, struct scan *scan) {
    const char *text = scan->document->text;
    for (int count = 0; count < MOST_HASHED && has_more(scan) && !ends_line(text[scan->at]);
         scan->at += scan->step)
        if (!is_blank(text[scan->at])) {
            hash = hash_byte(hash, text[scan->at]);
            count++;
        }
    return hash_byte(hash, '\0');
}

static uint64_t hash_next_line(uint64_t hash, struct scan *scan) {
    while (has_more(scan) && is_blank(scan->document->text[scan->at]))
        scan->at += scan->step;
    return hash_line(hash, scan);
}

struct fingerprint fingerprint_of(const char *rule, const char *function, struct place place) {
    uint64_t hash = hash_text(hash_text(HASH_START, rule), place.document->stable_name);
    hash = hash_text(hash, function ? function : "");
    int64_t offset = place.is_in_text ? (int64_t)place.offset : -1;
    struct scan back = {place.document, offset - 1, -1}, on = {place.document, offset, 1};
    hash = hash_line(hash_line(hash, &back), &on);
    return (struct fingerprint){hash, .context = hash_next_line(hash_next_line(hash, &back), &on)};
}

void write_fingerprint(FILE *out, struct fingerprint fingerprint) {
    fprintf(out,
            ",\"partialFingerprints\":{\"" LINE_KEY "\":\"%016" PRIx64 ":%" PRIu64
            "\",\"" CONTEXT_KEY "\":\"%016" PRIx64 "\"}",
            fingerprint.line, fingerprint.occurrence, fingerprint.context);
}

/* ---- Baselines: each function returns what is wrong, or null -------------------------------- */

static const char *take_hash(struct counts *baseline, const json_t *result, const char *key) {
    const char *text =
        json_string_value(json_object_get(json_object_get(result, "partialFingerprints"), key));
    if (!text || strspn(text, "0123456789abcdef") != HASH_DIGITS)
        return "a result has no fingerprint of etamu's; write the log anew with `--format sarif`";
    return counts_add(baseline, strtoull(text, NULL, 16)) ? NULL : "out of memory";
}

static const char *take_run(struct counts *baseline, const json_t *run) {
    const json_t *results = json_object_get(run, "results");
    const char *fault = json_is_array(results) ? NULL : "a run has no list of `results`";
    for (size_t i = 0; !fault && i < json_array_size(results); i++) {
        fault = take_hash(baseline, json_array_get(results, i), LINE_KEY);
        fault = fault ? fault : take_hash(baseline, json_array_get(results, i), CONTEXT_KEY);
    }
    return fault;
}

static bool is_ours(const json_t *run) {
    const json_t *driver = json_object_get(json_object_get(run, "tool"), "driver");
    const char *name = json_string_value(json_object_get(driver, "name"));
    return name && strcmp(name, "etamu") == 0;
}

/* A log can also hold the runs of other tools. */
static const char *take_log(struct counts *baseline, const json_t *log) {
    const json_t *runs = json_object_get(log, "runs");
    bool has_ours = false;
    const char *fault = NULL;
    for (size_t i = 0; !fault && i < json_array_size(runs); i++)
        if (is_ours(json_array_get(runs, i))) {
            has_ours = true;
            fault = take_run(baseline, json_array_get(runs, i));
        }
    return has_ours ? fault : "this is no SARIF log of etamu's; write one with `--format sarif`";
}

bool baseline_read(struct counts *baseline, const char *path) {
    json_t *log = json_read(path);
    const char *fault = log ? take_log(baseline, log) : NULL;
    if (fault)
        cli_error(path, "%s", fault);
    bool is_read = log && !fault;
    json_decref(log);
    return is_read;
}
