/* Knows a result again after its file has been edited. Users store fingerprints in SARIF logs, so
 * what docs/reports.md says of version 1 can never change: a new recipe needs a new key. */
#ifndef TOOLS_REPORT_FINGERPRINT_H
#define TOOLS_REPORT_FINGERPRINT_H

#include "tools/report/counts.h"
#include "tools/report/document.h"

struct fingerprint {
    uint64_t line;       /* of the rule, the file, the function and the text of the line */
    uint64_t context;    /* of those and the two lines around, to tell equal lines apart */
    uint64_t occurrence; /* among the file's results with the same `line`, from 1 */
};

/* Leaves the occurrence 0. `function` may be null. */
struct fingerprint fingerprint_of(const char *rule, const char *function, struct place place);

/* Writes the `partialFingerprints` of a SARIF result, after a comma. */
void write_fingerprint(FILE *out, struct fingerprint fingerprint);

/* Counts both hashes of each result in a SARIF log. Explains a failure on standard error. */
bool baseline_read(struct counts *baseline, const char *path);

#endif
