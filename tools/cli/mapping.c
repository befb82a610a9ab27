#include "tools/cli/mapping.h"

#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_MAPPINGS = 256 };

/* The signal can come to any thread that reads, so all are in one table, which takes no lock. */
static struct mapping {
    _Atomic(char *) bytes; /* null while the slot is free */
    atomic_size_t size;
    atomic_bool has_faulted;
    int descriptor;
} mappings[MOST_MAPPINGS];

/* Puts zeros in the place of the whole file; the access is then tried again. */
static void on_bus_error(int number, siginfo_t *info, void *unused) {
    (void)unused;
    for (struct mapping *at = mappings; at < mappings + MOST_MAPPINGS; at++) {
        char *bytes = at->bytes;
        size_t size = at->size;
        if (bytes && info->si_code == BUS_ADRERR &&
            (uintptr_t)info->si_addr - (uintptr_t)bytes < size &&
            mmap(bytes, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == bytes) {
            at->has_faulted = true;
            return;
        }
    }
    signal(number, SIG_DFL);
    raise(number);
}

struct mapping *mapping_open(int descriptor, size_t size, char **bytes) {
    char *mapped = mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    sigaction(SIGBUS, &(struct sigaction){.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO},
              NULL);
    for (struct mapping *at = mappings; at < mappings + MOST_MAPPINGS; at++)
        if (atomic_compare_exchange_strong(&at->bytes, &(char *){NULL}, mapped)) {
            at->has_faulted = false;
            at->size = size;
            at->descriptor = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
            *bytes = mapped;
            return at;
        }
    munmap(mapped, size);
    return NULL;
}

/* What is lost of the last page reads as zeros without any signal. */
bool mapping_has_shrunk(const struct mapping *mapping) {
    struct stat file;
    return mapping->has_faulted ||
           (fstat(mapping->descriptor, &file) == 0 && (size_t)file.st_size < mapping->size);
}

void mapping_close(struct mapping *mapping) {
    close(mapping->descriptor);
    munmap(mapping->bytes, atomic_exchange(&mapping->size, 0));
    mapping->bytes = NULL;
}
