/* The command line of a command that takes exactly one file. */
#ifndef TOOLS_CLI_OPERAND_H
#define TOOLS_CLI_OPERAND_H

#include "tools/cli/cli.h"

/* Like arguments_next, but returns only flags and ARGUMENT_END. The operand goes to `path`, which
 * starts as null; none, or a second, is bad usage. */
static inline int arguments_next_flag(struct arguments *arguments, const char **path) {
    int flag;
    while ((flag = arguments_next(arguments)) == ARGUMENT_OPERAND) {
        if (*path)
            cli_usage_error(arguments->command, "it takes one file, and `%s` is a second",
                            arguments->value);
        *path = arguments->value;
    }
    if (flag == ARGUMENT_END && !*path)
        cli_usage_error(arguments->command, "name a file, or `-` for standard input");
    return flag;
}

#endif
