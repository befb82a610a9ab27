/* The report on one input file, and the formats that write it. */
#ifndef TOOLS_REPORT_REPORT_H
#define TOOLS_REPORT_REPORT_H

#include "tools/report/document.h"

/* The same for all files. */
struct report_options {
    bool refine, invariants, stats, quiet, all, color;
    bool starts_at_zero; /* --initial zero */
    unsigned bits;       /* 0 for unbounded integers */
    bool has_functions;
    const char *statement;   /* what the summary counts */
    const em_domain *domain; /* null for `auto` */
    char *const *files;
    size_t file_count;
};

struct tally {
    uint64_t statements;
    uint64_t verdicts[EM_REFUTED + 1]; /* by em_verdict, whose numbers have gaps */
};

static inline uint64_t tally_findings(const struct tally *tally) {
    return tally->verdicts[EM_UNKNOWN] + tally->verdicts[EM_FAILS] + tally->verdicts[EM_REFUTED];
}

static inline uint64_t tally_checks(const struct tally *tally) {
    return tally_findings(tally) + tally->verdicts[EM_PROVED] + tally->verdicts[EM_UNREACHABLE];
}

/* Text that is written unit by unit, but belongs in one piece later in the report. */
struct buffer {
    FILE *out;
    char *text;
    size_t size;
};

struct report {
    const struct report_options *options;
    size_t number; /* among the files */
    struct input *input;
    em_context *context;
    FILE *out, *errors;
    em_progress progress; /* may be null */
    void *progress_user;

    /* The first failure sticks. Writers go on with what they have, and the output is dropped. */
    const char *failure;

    struct tally tally;
    uint64_t units, steps, parse_ns, solve_ns;
    uint64_t checks_seen, stretches_seen; /* by the writer, whether it listed them or not */
    bool lacks_lines;                     /* something that was listed has none */
    struct document *documents;
    struct buffer checks, dead_code;
};

struct result; /* one solved unit */

/* What the whole run came to. */
struct ending {
    bool has_unknown, has_error;
};

/* Only `unit` is required. `end_file` also runs after a failure, to free what it holds. */
struct format {
    void (*begin)(FILE *out, const struct report_options *options);
    void (*begin_file)(struct report *report);
    void (*unit)(struct result *result);
    void (*end_file)(struct report *report);
    const char *separator; /* between the outputs of two files, unless one is empty */
    void (*end)(FILE *out, const struct report_options *options, struct ending ending);
    bool has_stats; /* if not, --stats goes to standard error */
};

extern const struct format TEXT_FORMAT, JSON_FORMAT, SARIF_FORMAT, DOT_FORMAT, HTML_FORMAT;

/* Each notes a failure, and returns whether there was none. */
bool report_status(struct report *report, em_status status);
bool report_memory(struct report *report, bool is_there);

/* Whether there is still a point in writing. */
static inline bool report_goes_on(const struct report *report) {
    return !report->failure && !ferror_unlocked(report->out);
}

/* Whether the next item of a list is to be shown, when `*seen` came before it. Counts it. */
static inline bool report_lists(const struct report *report, uint64_t *seen, uint64_t most) {
    return (*seen)++ < most || report->options->all;
}

/* The stream of a buffer, opened at its first use; then its whole text, for the caller to free. */
FILE *buffer_stream(struct report *report, struct buffer *buffer);
char *buffer_take(struct report *report, struct buffer *buffer);

/* Writes a buffer to the report, and empties it. */
void buffer_write(struct report *report, struct buffer *buffer);

void report_destroy(struct report *report);

#endif
