/* What --invariants adds to the text report. */
#ifndef TOOLS_REPORT_LISTING_H
#define TOOLS_REPORT_LISTING_H

#include "tools/report/result.h"

/* Writes the source, and beside each statement what has changed in the state since the last. */
void write_listing(struct result *result);

#endif
