#include "tools/cli/cli.h"

#include "core/etamu.h"
#include "tools/cli/terminal.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 40, HELP_COLUMN = 24 };

static void print_error(const char *subject, const char *format, va_list values) {
    char message[1024];
    vsnprintf(message, sizeof message, format, values);
    terminal_write(stderr, subject, strlen(subject));
    fputs(": error: ", stderr);
    terminal_write(stderr, message, strlen(message));
    fputc('\n', stderr);
}

int cli_error(const char *subject, const char *format, ...) {
    va_list values;
    va_start(values, format);
    print_error(subject, format, values);
    va_end(values);
    return STATUS_ERROR;
}

void cli_usage_error(const struct command *command, const char *format, ...) {
    va_list values;
    va_start(values, format);
    print_error(command->name, format, values);
    va_end(values);
    fprintf(stderr, "Try `%s --help`.\n", command->name);
    exit(STATUS_ERROR);
}

int cli_finish(int status) {
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    /* Whoever closed the pipe has read enough, and wants no complaint. */
    if (errno == EPIPE)
        return STATUS_ERROR;
    return cli_error("etamu", "cannot write the output: %s", strerror(errno));
}

static void print_flag(const struct flag *flag) {
    int width = printf("  %s %s", flag->name, flag->value ? flag->value : "");
    if (width >= HELP_COLUMN - 1) {
        putchar('\n');
        width = 0;
    }
    printf("%*s%s\n", HELP_COLUMN - width, "", flag->help);
}

static void print_help(const struct command *command) {
    printf("%s: %s\n\nUsage: %s [OPTION]...%s%s\n\nOptions:\n", command->name, command->summary,
           command->name, *command->operands ? " " : "", command->operands);
    for (size_t i = 0; i < command->flag_count; i++)
        print_flag(&command->flags[i]);
    print_flag(&(struct flag){"--help", NULL, "show this help"});
    print_flag(&(struct flag){"--version", NULL, "show the version"});
    printf("\n%s", command->notes);
}

/* The place of a value among a flag's choices, or -1. */
static int find_choice(const struct flag *flag, const char *value) {
    const char *rest = flag->value && strchr(flag->value, '|') ? flag->value : "";
    for (int choice = 0; *rest; choice++) {
        size_t size = strcspn(rest, "|");
        if (size == strlen(value) && strncmp(rest, value, size) == 0)
            return choice;
        rest += size + (rest[size] == '|');
    }
    return -1;
}

static const struct flag *flag_with_choice(const struct command *command, const char *value) {
    for (size_t i = 0; i < command->flag_count; i++)
        if (find_choice(&command->flags[i], value) >= 0)
            return &command->flags[i];
    return NULL;
}

static int find_flag(const struct command *command, const char *name) {
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0) {
        print_help(command);
        exit(cli_finish(STATUS_CLEAN));
    }
    if (strcmp(name, "--version") == 0) {
        printf("etamu %s\n", em_version());
        exit(cli_finish(STATUS_CLEAN));
    }
    struct suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < command->flag_count; i++) {
        if (strcmp(name, command->flags[i].name) == 0)
            return (int)i;
        if (command->flags[i].name[1] == '-') /* any letter is near to any other */
            suggestion_offer(&suggestion, command->flags[i].name);
    }
    suggestion_offer(&suggestion, "--help");
    suggestion_offer(&suggestion, "--version");
    if (suggestion.best)
        cli_usage_error(command, "unknown option `%s`; did you mean `%s`?", name, suggestion.best);
    const struct flag *owner = flag_with_choice(command, name + strspn(name, "-"));
    if (owner)
        cli_usage_error(command, "unknown option `%s`; did you mean `%s %s`?", name, owner->name,
                        name + strspn(name, "-"));
    cli_usage_error(command, "unknown option `%s`", name);
}

static int take_flag(struct arguments *arguments, const char *word) {
    const struct command *command = arguments->command;
    const char *equals = strchr(word, '=');
    char name[LONGEST_WORD + 1];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    int found = find_flag(command, name);
    const struct flag *flag = &command->flags[found];
    if (!flag->value && equals)
        cli_usage_error(command, "`%s` takes no value", name);
    if (flag->value && !equals && !*arguments->rest)
        cli_usage_error(command, "`%s` needs a value: %s", name, flag->value);
    if (flag->value) {
        arguments->value = equals ? equals + 1 : *arguments->rest++;
        arguments->choice = find_choice(flag, arguments->value);
        if (arguments->choice < 0 && strchr(flag->value, '|'))
            cli_usage_error(command, "`%s` takes %s, not `%s`", name, flag->value,
                            arguments->value);
    }
    return found;
}

int arguments_next(struct arguments *arguments) {
    if (!arguments->only_operands && *arguments->rest && strcmp(*arguments->rest, "--") == 0) {
        arguments->only_operands = true;
        arguments->rest++;
    }
    if (!*arguments->rest)
        return ARGUMENT_END;
    const char *word = arguments->value = *arguments->rest++;
    if (arguments->only_operands || word[0] != '-' || !word[1])
        return ARGUMENT_OPERAND;
    return take_flag(arguments, word);
}

uint64_t arguments_number(const struct arguments *arguments, int flag, uint64_t min, uint64_t max) {
    const char *text = arguments->value;
    errno = 0;
    uint64_t number = strtoull(text, NULL, 10);
    if (!*text || text[strspn(text, "0123456789")] || errno || number < min || number > max)
        cli_usage_error(arguments->command,
                        "`%s` takes a whole number from %" PRIu64 " to %" PRIu64 ", not `%s`",
                        arguments->command->flags[flag].name, min, max, text);
    return number;
}
