#include "bench/harness/allocators.h"

#include "tools/cli/heap.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void *(*jemalloc_realloc)(void *block, size_t size);
static void (*jemalloc_free)(void *block);

static void *system_resize(void *user, void *block, size_t size) {
    (void)user;
    if (size)
        return realloc(block, size);
    free(block);
    return NULL;
}

static void *jemalloc_resize(void *user, void *block, size_t size) {
    (void)user;
    if (size)
        return jemalloc_realloc(block, size);
    jemalloc_free(block);
    return NULL;
}

/* jemalloc needs more static thread-local storage than glibc sets aside for dlopen, and that
 * amount can only be raised before a program starts. Returns if it has been raised already. */
static void restart_with_more_room(char **argv) {
    static const char ROOM[] = "glibc.rtld.optional_static_tls=16384";
    const char *old = getenv("GLIBC_TUNABLES");
    char *tunables;
    if ((old && strstr(old, ROOM)) ||
        asprintf(&tunables, "%s%s%s", old ? old : "", old ? ":" : "", ROOM) < 0)
        return;
    if (setenv("GLIBC_TUNABLES", tunables, 1) == 0)
        execv("/proc/self/exe", argv);
    free(tunables);
}

void allocators_load(char **argv) {
    void *library = dlopen("libjemalloc.so.2", RTLD_NOW | RTLD_LOCAL);
    if (!library) {
        restart_with_more_room(argv);
        fprintf(stderr, "bench: warning: leaving out jemalloc: %s\n", dlerror());
        return;
    }
    jemalloc_realloc = dlsym(library, "realloc");
    jemalloc_free = dlsym(library, "free");
}

const struct named_allocator *allocators(void) {
    static const struct named_allocator ALL[] = {
        {"jemalloc", jemalloc_resize}, {"system", system_resize}, {"huge-pages", heap_resize}, {0}};
    return jemalloc_realloc ? ALL : ALL + 1;
}
