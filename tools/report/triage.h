/* Decides, for each check of a solved unit, whether it is reported and how high. */
#ifndef TOOLS_REPORT_TRIAGE_H
#define TOOLS_REPORT_TRIAGE_H

#include "tools/report/result.h"

/* Counts the verdicts into the result and its report, and fills in the checks' `triage`. */
void triage_checks(struct result *result);

/* Whether a place of a unit belongs to the C++ standard library. */
bool is_in_library(const struct result *result, const struct document *document);

/* Fingerprints a result that is no check, and says whether the baseline has it. */
bool is_in_baseline(struct report *report, const char *rule, const char *function,
                    struct place place, struct fingerprint *fingerprint);

#endif
