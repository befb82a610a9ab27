/* The stretches of code that no run reaches. Templates, inlining and headers make copies of code,
 * and one dead copy is not dead code, so those of compiled code wait until all files are done. */
#ifndef TOOLS_REPORT_DEAD_CODE_H
#define TOOLS_REPORT_DEAD_CODE_H

#include "tools/report/result.h"

/* Adds a whole program's dead code to the `stretches` of its report. What a function says is only
 * noted, in the report and in its `coverage`. */
void dead_code_gather(struct result *result);

/* Turns a report's notes into the stretches of `into`, but for places that earlier calls took. */
void dead_code_merge(struct report *report, struct report *into);

#endif
