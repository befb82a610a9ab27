/* What --refine adds to a check: the run that fails it, or the relations that prove it. */
#ifndef TOOLS_REPORT_WITNESS_H
#define TOOLS_REPORT_WITNESS_H

#include "tools/report/printer.h"
#include "tools/report/result.h"

/* "a run fails it with n = 0 and the choices 1, 0". */
void say_witness(struct printer to, struct result *result, em_index check);

/* The `etamu run` command, for a shell, that repeats the run of a whole program. */
void say_replay(struct printer to, struct result *result, em_index check);

/* {"inputs":{"n":0},"choices":[1,0]} */
void write_json_witness(FILE *out, struct result *result, em_index check);

/* With --invariants, "x - y = 0, i <= n" for the caller to free. Null if there are none. */
char *relations_of(struct result *result, const struct decision *check);

#endif
