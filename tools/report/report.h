/* The report on one input file, and the formats that write it. */
#ifndef TOOLS_REPORT_REPORT_H
#define TOOLS_REPORT_REPORT_H

#include "tools/report/fingerprint.h"

#include <pthread.h>

/* The same for all files. */
struct report_options {
    const struct format *format;
    bool refine, invariants, stats, quiet, all, color;
    bool only_likely;    /* --show likely */
    bool starts_at_zero; /* --initial zero */
    unsigned bits;       /* 0 for unbounded integers */
    bool has_functions;
    bool is_project;               /* the user did not name the files one by one */
    bool fingerprints;             /* the format or the baseline needs them */
    const struct counts *baseline; /* may be null */
    const char *statement;         /* what the summary counts */
    const em_domain *domain;       /* null for `auto` */
    char *const *files;
    size_t file_count;
};

static inline bool shows_relations(const struct report_options *options) {
    return options->refine && options->invariants;
}

/* Why a check is not shown. */
enum omission { OMIT_NONE, OMIT_UNLIKELY, OMIT_KNOWN, OMIT_COPY, OMIT_LIBRARY, OMISSION_COUNT };

struct tally {
    uint64_t units, statements;
    uint64_t verdicts[EM_REFUTED + 1]; /* by em_verdict, whose numbers have gaps */
    uint64_t omitted[OMISSION_COUNT];  /* findings; the library's are in no other count */
};

void tally_add(struct tally *sum, const struct tally *tally);

static inline uint64_t tally_findings(const struct tally *tally) {
    return tally->verdicts[EM_UNKNOWN] + tally->verdicts[EM_FAILS] + tally->verdicts[EM_REFUTED];
}

static inline uint64_t tally_checks(const struct tally *tally) {
    return tally_findings(tally) + tally->verdicts[EM_PROVED] + tally->verdicts[EM_UNREACHABLE];
}

/* The findings that decide the exit status. */
static inline uint64_t tally_new_findings(const struct tally *tally) {
    return tally_findings(tally) - tally->omitted[OMIT_KNOWN] - tally->omitted[OMIT_COPY];
}

/* A stream into memory. */
struct buffer {
    FILE *out;
    char *text;
    size_t size;
};

/* A check, kept after its unit is gone. */
struct entry {
    const struct report *report;
    const char *function; /* null in a whole program */
    size_t number;        /* in its report */
    long offset;          /* of its words in the report's `texts`; -1 if it has none */
    uint64_t document;    /* the identity of one; this and the place are only for functions */
    uint32_t line, column;
    int32_t kind;
    em_verdict verdict;
    int rank;
    enum omission omission;
};

/* Points that follow one another in the source, none of them reached. */
struct stretch {
    const struct report *report;
    const char *function, *description; /* either may be null */
    struct place first, last;
    uint64_t count;
    struct fingerprint fingerprint;
    bool follows; /* on the one before, with no live code of its unit between them */
};

/* What all files together say of the lines of compiled code. See dead_code.c. */
struct coverage {
    pthread_mutex_t lock;
    struct counts copies, listed;
};

#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *at; /* NOLINT(bugprone-macro-parentheses) */                                         \
        size_t count;                                                                              \
    }
#define APPEND(report, list, item)                                                                 \
    do {                                                                                           \
        void *room = report_grow(report, (list).at, (list).count, sizeof *(list).at);              \
        if (room)                                                                                  \
            ((list).at = room)[(list).count++] = (item);                                           \
    } while (0)

struct report {
    const struct report_options *options;
    size_t number; /* among the files */
    const char *name;
    struct input *input; /* open while units are written */
    em_context *context;
    struct coverage *coverage;
    FILE *out, *errors;
    em_progress progress; /* may be null */
    void *progress_user;

    /* The first failure sticks. Writers go on with what they have, and the output is dropped. */
    const char *failure;

    struct tally tally;
    uint64_t steps, parse_ns, solve_ns;
    bool lacks_lines; /* something that was listed has none */
    bool has_optimised_unit;
    struct document *documents;
    LIST(char *) kept;

    /* What the formats list: see findings.h and dead_code.h. */
    LIST(struct entry) entries;
    LIST(struct stretch) stretches, dead_places;
    uint64_t unlisted_findings, unlisted_stretches; /* for want of room */
    struct buffer words;
    char *texts;                       /* the same, once they are complete */
    struct counts described;           /* the places of findings that have words */
    struct counts occurrences, claims; /* of fingerprints, and on the baseline */
};

static inline const char *entry_text(const struct entry *entry) {
    return entry->report->texts + entry->offset;
}

struct result;   /* one solved unit */
struct decision; /* one of its checks */

/* Which files have a report. Beside it goes a `total`, which has the sum of their tallies, but no
 * input and no context. */
struct ending {
    bool *is_reported; /* by file */
    size_t missing;
};

/* Only `unit` is required. The lists of a whole program are ready for `unit`, and those of a file
 * of functions for `end_file`, which also runs after a failure, to free what it holds. */
struct format {
    void (*begin)(FILE *out, const struct report_options *options);
    void (*begin_file)(struct report *report);
    void (*check)(FILE *out, struct result *result, const struct decision *check);
    void (*unit)(struct result *result);
    void (*end_file)(struct report *report);
    const char *separator; /* between the outputs of two files, unless one is empty */
    void (*end)(struct report *total, struct ending ending);

    size_t most_findings, most_stretches; /* without --all; 0 for no limit */
    bool lists_all;   /* every check, in the order of the source, and each copy within a file */
    bool joins_files; /* the lists of several files of functions go to `total` */
    bool has_stats;   /* if not, --stats goes to standard error */
};

extern const struct format TEXT_FORMAT, JSON_FORMAT, SARIF_FORMAT, DOT_FORMAT, HTML_FORMAT;

static inline bool has_joint_lists(const struct report_options *options) {
    return options->format->joins_files && options->has_functions && options->file_count > 1;
}

/* Each notes a failure, and returns whether there was none. */
bool report_status(struct report *report, em_status status);
bool report_memory(struct report *report, bool is_there);

/* Whether there is still a point in writing. */
static inline bool report_goes_on(const struct report *report) {
    return !report->failure && !ferror_unlocked(report->out);
}

/* An array with room for one more than `count`, or null after a failure. */
void *report_grow(struct report *report, void *array, size_t count, size_t item_size);

/* Owns an allocated text until the report is destroyed. Null is a failure, and gives "". */
const char *report_keep(struct report *report, char *text);

/* The stream of a buffer, opened at its first use; then its whole text, for the caller to free. */
FILE *buffer_stream(struct report *report, struct buffer *buffer);
char *buffer_take(struct report *report, struct buffer *buffer);

void report_destroy(struct report *report);

#endif
