/* The list of checks that a report shows. Each is put into words while its unit is solved, and
 * kept as text: only once all files are done is it known which are copies, and which come first. */
#ifndef TOOLS_REPORT_FINDINGS_H
#define TOOLS_REPORT_FINDINGS_H

#include "tools/report/result.h"

/* Adds a unit's checks to the `entries` of its report. */
void findings_gather(struct result *result);

/* Call after a file's last unit. */
void findings_close(struct report *report);

/* Keeps one finding of those that share a place and a kind, in any of the reports. Returns false if
 * memory is short. */
bool findings_merge(struct report *const *reports, size_t count);

/* Leaves only the entries to show, in their order, and counts the rest. */
void findings_select(struct report *report);

/* Moves the entries to another report's list. They still need their own report. */
void findings_move(struct report *from, struct report *to);

#endif
