/* The `etamu` command: finds the subcommand and runs it. */
#include "core/etamu.h"
#include "tools/cli/cli.h"

#include <stdio.h>
#include <string.h>

/* Each is in tools/NAME/command.c. */
extern const struct command analyze_command, domain_command, run_command, step_command,
    format_command, gradual_command, generate_command;

static const struct command *const COMMANDS[] = {
    &analyze_command, &domain_command,  &run_command,      &step_command,
    &format_command,  &gradual_command, &generate_command, NULL};

static const struct command ETAMU = {.name = "etamu"};

static const char *word_of(const struct command *command) {
    return command->name + strlen("etamu ");
}

static void print_help(FILE *out) {
    fputs("etamu: a bit-vector abstract interpreter for WHILE programs\n\n"
          "Usage: etamu COMMAND [OPTION]... [FILE]...\n\nCommands:\n",
          out);
    for (const struct command *const *command = COMMANDS; *command; command++)
        fprintf(out, "  %-10s%s\n", word_of(*command), (*command)->summary);
    fputs(
        "\nEach command has --help. The exit status is 0 when nothing is found, 1 when something\n"
        "is, and 2 for bad usage or bad input.\n\n"
        "Example:\n  echo 'x := y * y; assert x >= 0' | etamu analyze -\n",
        out);
}

static bool is_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

_Noreturn static void refuse(const char *word, const char *nearest) {
    if (nearest)
        cli_usage_error(&ETAMU, "unknown command `%s`; did you mean `%s`?", word, nearest);
    if (word[0] == '-')
        cli_usage_error(&ETAMU, "a command such as `analyze` must come before `%s`", word);
    if (strcmp(word, "llvm") == 0)
        cli_usage_error(&ETAMU, "unknown command `%s`; did you mean `etamu-llvm`?", word);
    if (strchr(word, '.'))
        cli_usage_error(&ETAMU, "unknown command `%s`; did you mean `analyze %s`?", word, word);
    cli_usage_error(&ETAMU, "unknown command `%s`", word);
}

static int dispatch(int argc, char **argv) {
    const char *word = argv[0];
    if (is_help(word)) {
        print_help(stdout);
        return STATUS_CLEAN;
    }
    if (strcmp(word, "--version") == 0) {
        printf("etamu %s\n", em_version());
        return STATUS_CLEAN;
    }
    struct suggestion suggestion = {.typed = word};
    for (const struct command *const *command = COMMANDS; *command; command++) {
        if (strcmp(word, word_of(*command)) == 0)
            return (*command)->run(argc, argv);
        suggestion_offer(&suggestion, word_of(*command));
    }
    suggestion_offer(&suggestion, "--help");
    suggestion_offer(&suggestion, "--version");
    refuse(word, suggestion.best);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        print_help(stderr);
        return STATUS_ERROR;
    }
    if (argc == 3 && is_help(argv[1]))
        return cli_finish(dispatch(2, (char *[]){argv[2], "--help", NULL}));
    return cli_finish(dispatch(argc - 1, argv + 1));
}
