/* The result model: one solved unit, as every writer sees it. Each part is worked out when it is
 * first asked for. After a failure, which the report holds, the lists end early. */
#ifndef TOOLS_REPORT_RESULT_H
#define TOOLS_REPORT_RESULT_H

#include "tools/report/report.h"
#include "tools/report/unit.h"

/* A point or a check. */
struct site {
    uint64_t order; /* document, line and column; 0 if the position is a byte offset */
    uint32_t position;
    em_index index;
};

/* An order is 16 bits of document, 32 of line and 16 of column. */
static inline uint32_t site_line(const struct site *site) {
    return (uint32_t)(site->order >> 16);
}

static inline bool sites_share_line(const struct site *a, const struct site *b) {
    return a->order >> 16 == b->order >> 16 && site_line(a);
}

static inline bool sites_share_place(const struct site *a, const struct site *b) {
    return a->position == b->position || (a->order == b->order && site_line(a));
}

static inline bool site_precedes(const struct site *a, const struct site *b) {
    return a->order != b->order ? a->order < b->order : a->position < b->position;
}

/* In the order of the source. */
struct sites {
    struct site *at;
    size_t count;
};

/* What triage.h decides about a check. */
struct triage {
    struct evidence evidence;
    struct fingerprint fingerprint;
    enum omission omission;
};

enum { CACHED_VALUE_BITS = 8 };

struct result {
    struct report *report;
    const struct unit *unit;
    const em_domain *domain;
    em_analysis *analysis;
    const char *function; /* demangled; null for a whole program */
    struct tally tally;
    struct triage *triage; /* in the order of `checks`; null if there is nothing to decide */

    struct sites points, checks;
    int32_t variable_count;
    em_value *state, *earlier_state;
    struct {
        em_value value;
        char *text;
    } value_texts[1 << CACHED_VALUE_BITS];
};

void result_destroy(struct result *result);

struct place report_place(struct report *report, struct location location);
struct place result_place(struct result *result, uint32_t position);
struct document *result_document(struct result *result, uint32_t position); /* without reading it */
struct sites result_points(struct result *result);
struct sites result_checks(struct result *result);
bool result_reached(struct result *result, em_index point);

/* Passes the points of the next statement, and returns the one at its start. Compiled code has many
 * points on a line, which do not run from left to right: there, that is the first made that is
 * reached. */
struct site result_next_statement(struct result *result, size_t *next);

/* Says how far a pass over the points has come, and whether it should go on. */
bool result_goes_on(struct result *result, size_t points_done);

/* The value of each variable at a point or EM_EXIT, or null where no run arrives. The state before
 * it that was not null stays in `earlier_state`. */
const em_value *result_state(struct result *result, em_index point);

/* A value as people read it. The text lasts until the next call. */
const char *result_value_text(struct result *result, em_value value);

/* ---- Lists: start from {0}, and call until the answer is false ------------------------------ */

static inline bool verdict_is_error(em_verdict verdict) {
    return verdict == EM_FAILS || verdict == EM_REFUTED;
}

struct decision {
    size_t next;
    struct site site;
    int32_t kind;
    em_verdict verdict;
    struct triage triage;
};
bool result_next_check(struct result *result, struct decision *check);

/* Only those that can fail, and are not omitted. */
bool result_next_finding(struct result *result, struct decision *check);

/* The reader's warnings. */
struct warning {
    em_index next;
    const char *message;
    struct place place;
};
bool result_next_warning(struct result *result, struct warning *warning);

/* ---- Explanations --------------------------------------------------------------------------- */

struct clue {
    const char *variable; /* null for a compound expression, or a variable without a name */
    em_value value, offending;
    int32_t origin;
    struct place place; /* of the origin; its document is null if it has none */
};

enum { MOST_CLUES = 8 };
struct explanation {
    struct clue clues[MOST_CLUES];
    size_t count;
};
struct explanation result_explain(struct result *result, em_index check);

#endif
