/* A program in the core syntax. */
#ifndef TOOLS_FORMAT_FORMAT_H
#define TOOLS_FORMAT_FORMAT_H

#include "tools/program/program.h"

#include <stdio.h>

/* If memory runs out, nothing is written and the result is false. */
bool format_program(const struct program *program, FILE *out);

#endif
