/* A file in memory. Should it shrink, what was lost reads as zeros, and raises no SIGBUS. */
#ifndef TOOLS_CLI_MAPPING_H
#define TOOLS_CLI_MAPPING_H

#include <stdbool.h>
#include <stddef.h>

struct mapping;

/* Null if the file has to be read instead. The descriptor stays the caller's. */
struct mapping *mapping_open(int descriptor, size_t size, char **bytes);
bool mapping_has_shrunk(const struct mapping *mapping);
void mapping_close(struct mapping *mapping);

#endif
