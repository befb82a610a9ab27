/* What every command shares: flags, help, errors and exit statuses. */
#ifndef TOOLS_CLI_H
#define TOOLS_CLI_H

#include "core/suggestion.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { STATUS_CLEAN = 0, STATUS_FOUND = 1, STATUS_ERROR = 2 };

struct flag {
    const char *name;  /* "--domain" */
    const char *value; /* how help names its value, or null if it takes none; choices are "a|b|c" */
    const char *help;
};

struct command {
    const char *name;     /* as typed: "etamu analyze" */
    const char *summary;  /* one line */
    const char *operands; /* "FILE..." */
    const struct flag *flags;
    size_t flag_count;
    const char *notes; /* what help prints after the flags, with an example */
    /* argv[0] is the command's own word. Returns the exit status. */
    int (*run)(int argc, char **argv);
};

/* Walks a command line. Flags and operands can mix; `--flag=value` and `--` work as usual. */
struct arguments {
    const struct command *command;
    char **rest; /* start at argv + 1 */
    bool only_operands;
    const char *value; /* of the flag or operand just returned */
    int choice;        /* its place among the flag's choices, if it has any */
};

/* Returns the next flag's place in command->flags, or one of these. `--help`, `--version` and bad
 * usage are answered here, and end the process. */
enum { ARGUMENT_END = -1, ARGUMENT_OPERAND = -2 };
int arguments_next(struct arguments *arguments);

/* The current value as an integer in a range; anything else is bad usage. */
uint64_t arguments_number(const struct arguments *arguments, int flag, uint64_t min, uint64_t max);

/* Prints an error and a pointer to --help, and exits with STATUS_ERROR. */
__attribute__((format(printf, 2, 3))) _Noreturn void cli_usage_error(const struct command *command,
                                                                     const char *format, ...);

/* Prints "SUBJECT: error: ..." on standard error, as inert text, and returns STATUS_ERROR. */
__attribute__((format(printf, 2, 3))) int cli_error(const char *subject, const char *format, ...);

/* Flushes standard output. Returns `status`, or STATUS_ERROR with a message if a write failed. */
int cli_finish(int status);

#endif
