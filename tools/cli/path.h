/* Paths of files. Each result is allocated, and null if memory is short. */
#ifndef TOOLS_CLI_PATH_H
#define TOOLS_CLI_PATH_H

#include <stdbool.h>
#include <string.h>

/* A path as seen from a directory, which can be "". An absolute one stays as it is. */
char *path_join(const char *directory, const char *path);

/* A result of realpath, made relative to the working directory if there is one. */
char *path_from_here(const char *real_path);

static inline bool path_leaves_here(const char *relative_path) {
    return strncmp(relative_path, "../", strlen("../")) == 0;
}

#endif
