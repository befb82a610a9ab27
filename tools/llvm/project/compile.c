/* Runs clang, without a shell, and takes its bitcode from a pipe. */
#include "tools/llvm/project/project.h"

#include "tools/cli/path.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <llvm/Config/llvm-config.h>
#include <poll.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OLDEST_CLANG = 14, POLL_MS = 100, LONGEST_MESSAGE = 400 };

struct compilation {
    const char *clang, *directory; /* either may be null */
    json_t *arguments;
    struct job *job;
    struct input *bitcode, diagnostics;
    int status; /* of waitpid */
};

/* Unless one is named, it is the newest whose IR this LLVM can read, or else plain `clang`. */
static int spawn(const char *clang, char **argv, const posix_spawn_file_actions_t *actions,
                 pid_t *process) {
    char name[sizeof "clang-2147483647"];
    int error = ENOENT;
    for (int version = LLVM_VERSION_MAJOR; !clang && version >= OLDEST_CLANG && error == ENOENT;
         version--) {
        snprintf(name, sizeof name, "clang-%d", version);
        argv[0] = name;
        error = posix_spawnp(process, name, actions, NULL, argv, environ);
    }
    if (error != ENOENT)
        return error;
    /* It is run from another folder. A link keeps its name, which can choose the language. */
    char here[PATH_MAX] = "";
    if (clang && strchr(clang, '/') && !getcwd(here, sizeof here))
        return errno;
    argv[0] = path_join(here, clang ? clang : "clang");
    error = argv[0] ? posix_spawnp(process, argv[0], actions, NULL, argv, environ) : ENOMEM;
    free(argv[0]);
    return error;
}

/* This and the next two return 0 or an errno. */
static int start(const struct compilation *compilation, int out, int errors, pid_t *process) {
    size_t count = json_array_size(compilation->arguments);
    char **argv = calloc(count + 2, sizeof *argv);
    for (size_t i = 0; argv && i < count; i++)
        argv[i + 1] = (char *)json_string_value(json_array_get(compilation->arguments, i));
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    bool is_ready =
        argv && posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO) == 0 &&
        posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO) == 0 &&
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0) == 0 &&
        (!compilation->directory ||
         posix_spawn_file_actions_addchdir_np(&actions, compilation->directory) == 0);
    int error = is_ready ? spawn(compilation->clang, argv, &actions, process) : ENOMEM;
    posix_spawn_file_actions_destroy(&actions);
    free(argv);
    return error;
}

static int run_into(struct compilation *compilation, int diagnostics) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return errno;
    pid_t process = 0;
    int error = start(compilation, ends[1], diagnostics, &process);
    bool is_started = !error;
    close(ends[1]);
    while (is_started && poll(&(struct pollfd){ends[0], .events = POLLIN}, 1, POLL_MS) == 0)
        job_show_stage(compilation->job, "compiling");
    if (is_started)
        error = input_replace(compilation->bitcode, ends[0]);
    close(ends[0]);
    while (is_started && waitpid(process, &compilation->status, 0) < 0 && errno == EINTR)
        ;
    return error;
}

static int run(struct compilation *compilation) {
    int diagnostics = memfd_create("diagnostics", MFD_CLOEXEC);
    if (diagnostics < 0)
        return errno;
    int error = run_into(compilation, diagnostics);
    if (!error)
        error = lseek(diagnostics, 0, SEEK_SET) == 0
                    ? input_replace(&compilation->diagnostics, diagnostics)
                    : errno;
    close(diagnostics);
    return error;
}

static bool is_called_unknown(const struct input *diagnostics, const char *argument) {
    static const char *const COLONS[] = {":", ""}; /* none comes before "did you mean" */
    char phrase[LONGEST_MESSAGE];
    for (int i = 0; i < 2; i++) {
        snprintf(phrase, sizeof phrase, "unknown argument%s '%s'", COLONS[i], argument);
        if (memmem(diagnostics->bytes, diagnostics->size, phrase, strlen(phrase)))
            return true;
    }
    return false;
}

/* A project that is built with GCC has flags that only GCC knows. Returns whether it found any. */
static bool drop_unknown_arguments(struct compilation *compilation, FILE *errors) {
    size_t count = json_array_size(compilation->arguments);
    for (size_t i = count; i--;) {
        const char *argument = json_string_value(json_array_get(compilation->arguments, i));
        if (!is_called_unknown(&compilation->diagnostics, argument))
            continue;
        char message[LONGEST_MESSAGE];
        snprintf(message, sizeof message, "compiling without `%s`, which clang lacks", argument);
        input_remark(compilation->bitcode, "warning", message, errors);
        json_array_remove(compilation->arguments, i);
    }
    return json_array_size(compilation->arguments) < count;
}

static void write_lines(const struct input *text, FILE *out) {
    for (size_t at = 0, end; at < text->size; at = end + 1) {
        for (end = at; end < text->size && text->bytes[end] != '\n';)
            end++;
        terminal_write(out, text->bytes + at, end - at);
        fputc('\n', out);
    }
}

static void explain(const struct compilation *compilation, int error, FILE *errors) {
    char message[LONGEST_MESSAGE] = "it does not compile, and is not analysed";
    if (error && compilation->directory && access(compilation->directory, X_OK) != 0)
        snprintf(message, sizeof message, "cannot enter `%s`: %s", compilation->directory,
                 strerror(errno));
    else if (error == ENOENT && !compilation->clang)
        snprintf(message, sizeof message,
                 "found no clang to compile it with: install clang-%d, or name one with `--clang`",
                 LLVM_VERSION_MAJOR);
    else if (error)
        snprintf(message, sizeof message, "cannot run `%s`: %s",
                 compilation->clang ? compilation->clang : "clang", strerror(error));
    write_lines(&compilation->diagnostics, errors);
    input_complain(compilation->bitcode, message, errors);
}

bool project_compile(const struct project *project, struct job *job, struct input *input,
                     FILE *errors) {
    const json_t *command = json_array_get(project->commands, job_number(job));
    struct compilation compilation = {
        project->clang, json_string_value(json_object_get(command, "directory")),
        clang_arguments(command, project->flags, input->name), job, .bitcode = input};
    int error = compilation.arguments ? run(&compilation) : ENOMEM;
    if (!error && compilation.status && command && drop_unknown_arguments(&compilation, errors))
        error = run(&compilation);
    /* No bytes at all would pass for a module without functions. */
    bool is_compiled = !error && !compilation.status && input->size;
    if (!is_compiled)
        explain(&compilation, error, errors);
    input_close(&compilation.diagnostics);
    json_decref(compilation.arguments);
    return is_compiled;
}
