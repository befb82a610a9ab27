/* The analysers that are compared: how each is run, and how its output is read. */
#ifndef BENCH_COMPARE_CONTENDERS_H
#define BENCH_COMPARE_CONTENDERS_H

#include "bench/harness/process.h"

struct subject {
    struct path text, bitcode; /* the latter is made when it is first needed */
    unsigned limit;            /* in seconds, for any one process */
    long checks;               /* set by the first contender, which is etamu */
    bool is_run_once;          /* rather than for the median of several runs */
};

struct score {
    struct cost process;
    double analysis_seconds; /* without reading the program */
    long proved;             /* checks that cannot fail */
    long refuted;            /* checks that some run was shown to fail */
};

struct contender {
    const char *name;
    struct score (*run)(struct subject *subject);
};

enum { ETAMU, TEXTBOOK, SCCP, IPSCCP, EVA, REFINE, SPACER, CONTENDER_COUNT };
extern const struct contender CONTENDERS[CONTENDER_COUNT];

#endif
