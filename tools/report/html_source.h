/* The source on the HTML page. Units mark its lines, and it is written once all have. */
#ifndef TOOLS_REPORT_HTML_SOURCE_H
#define TOOLS_REPORT_HTML_SOURCE_H

#include "tools/report/result.h"

enum mark {
    MARK_SHOWN = 1, /* in a long file, only lines with this mark are written */
    MARK_LIVE = 2,
    MARK_DEAD = 4,
    MARK_PROVED = 8,
    MARK_WARNING = 16,
    MARK_ERROR = 32,
};

/* Does nothing for a place that is not in a text. MARK_SHOWN also goes on the lines around. */
void html_mark(struct report *report, struct place place, enum mark mark);

/* Marks live and dead lines, and keeps the state at each line that is shown. */
void html_take_states(struct result *result);

/* Writes the `id` of a place's line. */
void html_write_id(const struct report *report, FILE *out, struct place place);

/* Writes each marked document, and frees the marks. */
void html_write_sources(struct report *report);

#endif
