/* The sentences that all formats share. */
#ifndef TOOLS_REPORT_WORDING_H
#define TOOLS_REPORT_WORDING_H

#include "tools/report/printer.h"
#include "tools/report/result.h"

const char *verdict_name(em_verdict verdict);
const char *kind_name(int32_t kind);

/* "warning" or "error", and "assertion may fail". */
const char *finding_level(const struct decision *finding);
const char *finding_message(const struct decision *finding);

/* A name from the program, cut if it is very long. */
enum { LONGEST_NAME = 200 };
void say_name(struct printer to, const char *name);

/* "p.while:3:7", or as much of it as is known. */
void say_place(struct printer to, struct place place);

/* "`d` may be zero here: it is `posz`". */
void say_clue(struct printer to, struct result *result, const struct decision *finding,
              const struct clue *clue);

/* "`d` can get that value from this assignment", for a clue whose origin is known. */
void say_origin(struct printer to, const struct result *result, const struct clue *clue);

/* "unreachable code: 3 statements, to line 9". */
void say_stretch(struct printer to, const struct stretch *stretch);

/* "12 statements, 2 checks: 1 proved, 1 unknown, 0 fails, 0 unreachable". */
void say_summary(struct printer to, const struct report *report);

/* "likely: a zero flows here", for a finding that is. */
void say_evidence(struct printer to, struct evidence evidence);

/* Whether a report as a whole needs a remark; then "nothing was checked: ..." or "findings not
 * shown: 12 not likely, 3 in the baseline". */
bool needs_remark(const struct report *report);
void say_remark(struct printer to, const struct report *report);

double ns_per_step(const struct report *report);
void say_stats(struct printer to, const struct report *report);

/* How to write a state. `separator` goes between variables as it is. */
struct state_style {
    const char *separator;
    size_t most;           /* variables to show */
    const em_value *since; /* if not null, show only what differs from it */
    struct span focus;     /* source text whose variables are the last to be left out */
};

/* "x: pos; y: any". Returns how many variables it showed. */
size_t say_state(struct printer to, struct result *result, const em_value *state,
                 struct state_style style);

#endif
