/* A program's text, read for the commands' own code to work on in the test's process. */
#ifndef TESTS_SUPPORT_PARSED_H
#define TESTS_SUPPORT_PARSED_H

#include "tools/run/machine.h"

/* Reads `text`, which is borrowed, with a context of its own and an "initial" setting. Any failure
 * here and below fails the test. */
struct program parsed_open(const char *text, const char *initial);
void parsed_close(struct program *program);

em_domain *parsed_domain(const struct program *program, const char *spec);
em_analysis *parsed_solve(const struct program *program, const em_domain *domain);

/* Starts a run with limits that keep it short. */
void parsed_start(const struct program *program, struct machine *machine, uint64_t seed);

/* The point of a statement, or EM_EXIT. */
em_index parsed_point(const struct program *program, uint32_t statement);

#endif
