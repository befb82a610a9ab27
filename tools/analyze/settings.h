/* The command line of an analysing command. */
#ifndef TOOLS_ANALYZE_SETTINGS_H
#define TOOLS_ANALYZE_SETTINGS_H

#include "tools/analyze/driver.h"
#include "tools/report/report.h"

struct settings {
    struct report_options report; /* all but the domain, which is still a spec */
    const struct format *format;
    const char *domain, *simd, *initial;
    enum color_choice color;
    size_t jobs;
};

/* Bad usage ends the process. The files are moved to the front of argv, and stay there. */
struct settings settings_read(const struct front_end *front_end, char **argv);

#endif
