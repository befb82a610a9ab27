/* The configurations from the first up to the first that repeats. */
#ifndef TOOLS_STEP_TRACE_H
#define TOOLS_STEP_TRACE_H

#include "tools/step/stepper.h"

/* Configuration `length` is the first to equal an earlier one, `repeated`. If there are over the
 * limit of different ones, `repeats` is false and `length` is the limit. */
struct trace {
    uint64_t length, repeated;
    bool repeats;
};

/* A false result stops the trace, as a failure. */
typedef bool (*trace_visitor)(void *user, uint64_t number, const uint64_t *configuration);

/* Visits configurations 0 to length - 1. It keeps three of them, however many there are. */
bool trace_walk(const struct stepper *stepper, uint64_t limit, trace_visitor visit, void *user,
                struct trace *trace);

#endif
