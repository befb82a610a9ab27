/* etamu format: a program as it was understood. */
#include "tools/cli/operand.h"
#include "tools/format/format.h"
#include "tools/program/file.h"

extern const struct command format_command;

static const struct flag FLAGS[] = {INITIAL_FLAG};

static int run(int argc, char **argv) {
    (void)argc;
    struct arguments arguments = {.command = &format_command, .rest = argv + 1};
    const char *path = NULL, *initial = "any";
    while (arguments_next_flag(&arguments, &path) != ARGUMENT_END)
        initial = arguments.value;
    struct program_file file;
    int status = STATUS_ERROR;
    if (program_file_open(&file, path, initial, NULL))
        status = format_program(&file.program, stdout) ? STATUS_CLEAN : program_file_fail(&file);
    program_file_close(&file);
    return status;
}

const struct command format_command = {
    .name = "etamu format",
    .summary = "print a program in the core syntax, as it was understood",
    .operands = "FILE",
    .flags = FLAGS,
    .flag_count = COUNT_OF(FLAGS),
    .notes = "The file is left as it is. Comments are dropped. The core has no output, so a\n"
             "`print` becomes `skip`, or an `assume` that keeps the checks of its operand.\n\n"
             "Example:\n  echo 'for (i = 0; i < 10; i++) s += i;' | etamu format -\n",
    .run = run,
};
