#include "tools/cli/path.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

char *path_join(const char *directory, const char *path) {
    char *joined;
    if (path[0] == '/' || !*directory)
        return strdup(path);
    return asprintf(&joined, "%s/%s", directory, path) < 0 ? NULL : joined;
}

char *path_from_here(const char *real_path) {
    char here[PATH_MAX + 1];
    if (!getcwd(here, PATH_MAX))
        return strdup(real_path);
    if (here[1])
        strcat(here, "/");
    size_t shared = 0, steps_up = 0;
    for (size_t at = 0; here[at] && here[at] == real_path[at]; at++)
        shared = here[at] == '/' ? at + 1 : shared;
    for (const char *at = here + shared; *at; at++)
        steps_up += *at == '/';
    char *path = malloc(steps_up * strlen("../") + strlen(real_path) + 1), *end = path;
    for (; path && steps_up; steps_up--)
        end = stpcpy(end, "../");
    if (path)
        stpcpy(end, real_path + shared);
    return path;
}
