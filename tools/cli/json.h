/* A JSON file named on the command line. */
#ifndef TOOLS_CLI_JSON_H
#define TOOLS_CLI_JSON_H

#include <jansson.h>

/* Null after explaining a failure on standard error. */
json_t *json_read(const char *path);

#endif
