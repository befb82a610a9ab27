#include "bench/harness/process.h"

#include "tools/cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

void stop(const char *format, ...) {
    char message[1000];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    exit(cli_error(program_invocation_short_name, "%s", message));
}

void *zeroed_or_stop(size_t count, size_t size) {
    void *block = count && size ? calloc(count, size) : malloc(1);
    if (!block)
        stop("out of memory");
    return block;
}

FILE *open_or_stop(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (!file)
        stop("cannot open %s: %s", path, strerror(errno));
    return file;
}

void close_or_stop(FILE *file, const char *path) {
    bool has_failed = ferror(file);
    if (fclose(file) != 0 || has_failed)
        stop("cannot finish with %s: %s", path, strerror(errno));
}

char *read_or_stop(const char *path) {
    FILE *file = open_or_stop(path, "r");
    char *text = NULL;
    size_t room = 0;
    if (getdelim(&text, &room, '\0', file) < 0)
        stop("cannot read anything from %s", path);
    close_or_stop(file, path);
    return text;
}

struct path path_of(const char *format, ...) {
    struct path path;
    va_list values;
    va_start(values, format);
    int length = vsnprintf(path.text, sizeof path.text, format, values);
    va_end(values);
    if (length >= (int)sizeof path.text)
        stop("a path is too long: %.60s...", path.text);
    return path;
}

struct path built_path(const char *name) {
    struct path self;
    if (!realpath("/proc/self/exe", self.text))
        stop("cannot find this program: %s", strerror(errno));
    *strrchr(self.text, '/') = '\0';
    return path_of("%s/%s", self.text, name);
}

static struct path scratch;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_scratch(void) {
    nftw(scratch.text, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

struct path scratch_path(const char *name) {
    if (!*scratch.text) {
        const char *folder = getenv("TMPDIR");
        scratch = path_of("%s/etamu-bench-XXXXXX", folder ? folder : "/tmp");
        if (!mkdtemp(scratch.text))
            stop("cannot make %s: %s", scratch.text, strerror(errno));
        atexit(remove_scratch);
    }
    return path_of("%s/%s", scratch.text, name);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static pid_t spawn(const struct launch *launch, const char *errors) {
    enum { AFRESH = O_WRONLY | O_CREAT | O_TRUNC };
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO,
                                     launch->output ? launch->output : "/dev/null", AFRESH, 0666);
    posix_spawn_file_actions_addopen(&files, STDERR_FILENO, errors, AFRESH, 0666);
    pid_t child;
    int error = posix_spawnp(&child, launch->command[0], &files, NULL,
                             (char *const *)launch->command, environ);
    posix_spawn_file_actions_destroy(&files);
    if (error)
        stop("cannot run %s: %s", launch->command[0], strerror(error));
    return child;
}

/* Its only effect is to interrupt a wait. */
static void wake(int signal) {
    (void)signal;
}

static _Noreturn void stop_after(const char *program, int status, const char *errors) {
    char start[600];
    start[fread(start, 1, sizeof start - 1, open_or_stop(errors, "r"))] = '\0';
    stop("%s ended with %s %d: %s", program, WIFEXITED(status) ? "status" : "signal",
         WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status), start);
}

struct cost process_run(struct launch launch) {
    struct path errors = scratch_path("errors");
    setenv("LC_ALL", "C", 1);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = wake}, NULL);
    struct cost cost = {0};
    struct rusage usage;
    int status;
    double start = now();
    pid_t child = spawn(&launch, errors.text);
    alarm(launch.limit);
    while (wait4(child, &status, 0, &usage) < 0) {
        if (errno != EINTR)
            stop("cannot wait for %s: %s", launch.command[0], strerror(errno));
        cost.is_cut_short = kill(child, SIGKILL) == 0;
    }
    cost.seconds = now() - start;
    alarm(0);
    cost.bytes = (double)usage.ru_maxrss * 1024;
    bool has_found = launch.can_find && WIFEXITED(status) && WEXITSTATUS(status) == STATUS_FOUND;
    if (!cost.is_cut_short && status != 0 && !has_found)
        stop_after(launch.command[0], status, errors.text);
    return cost;
}

struct path generate_file(const char *name, const char *shape, unsigned long statements) {
    struct path file = scratch_path(name), etamu = built_path("etamu");
    char count[24];
    snprintf(count, sizeof count, "%lu", statements);
    process_run((struct launch){
        COMMAND(etamu.text, "generate", "--shape", shape, "--statements", count, "--seed", "1"),
        .output = file.text});
    /* Otherwise the kernel writes it out during the measurements. */
    FILE *written = open_or_stop(file.text, "r");
    fsync(fileno(written));
    close_or_stop(written, file.text);
    return file;
}

struct figure figure_of_count(unsigned long count) {
    static const char *const SUFFIXES[] = {"", "k", "M"};
    size_t power = 0;
    for (; power < 2 && count && count % 1000 == 0; power++)
        count /= 1000;
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%lu%s", count, SUFFIXES[power]);
    return figure;
}

static int by_size(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

double median(double *samples, size_t count) {
    qsort(samples, count, sizeof *samples, by_size);
    return (samples[(count - 1) / 2] + samples[count / 2]) / 2;
}
