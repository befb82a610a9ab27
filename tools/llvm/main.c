/* `etamu-llvm`: the driver, with LLVM IR as its front end. */
#include "tools/llvm/analyze.h"
#include "tools/llvm/rescue.h"

#include <stdlib.h>

enum { FLAG_OVERFLOW = FLAG_OWN, FLAG_HANDLER, FLAG_COUNT };
static const struct flag FLAGS[FLAG_COUNT] = {
    SHARED_FLAGS,
    [FLAG_OVERFLOW] = {"--overflow", NULL, "check signed overflow too"},
    [FLAG_HANDLER] = {"--assert-handler", "NAME",
                      "a call of NAME is a failed assert; can be repeated"},
};

static const struct command COMMAND = {
    .name = "etamu-llvm",
    .summary = "prove the divisions and asserts of LLVM IR safe, and find dead branches",
    .operands = "FILE.ll|FILE.bc...",
    .flags = FLAGS,
    .flag_count = FLAG_COUNT,
    .notes =
        "It reads the IR of LLVM 14, optimised or not; compile with -g to get source lines.\n"
        "A FILE of `-` is standard input. The exit status is 0 when no check can fail, 1 when\n"
        "one may, and 2 for bad usage or bad input.\n\n"
        "Example:\n"
        "  clang-14 -g -c -emit-llvm average.c && etamu-llvm average.bc\n",
};

static struct checking checking;

static bool read_module(struct job *job, struct input *input, em_context *context, FILE *errors) {
    return analyze_module(job, input, context, errors, &checking);
}

int main(int argc, char **argv) {
    static const struct front_end LLVM = {.command = &COMMAND,
                                          .statement = "instruction",
                                          .has_functions = true,
                                          .read = read_module};
    checking.assert_handlers = calloc((size_t)argc, sizeof *checking.assert_handlers);
    if (!checking.assert_handlers)
        return cli_error(COMMAND.name, "out of memory");
    struct settings settings = {.report.files = argv};
    struct arguments arguments = {.command = &COMMAND, .rest = argv + 1};
    for (int flag; (flag = arguments_next(&arguments)) != ARGUMENT_END;)
        if (flag == ARGUMENT_OPERAND)
            argv[settings.report.file_count++] = arguments.rest[-1];
        else if (flag == FLAG_OVERFLOW)
            checking.overflow = true;
        else if (flag == FLAG_HANDLER)
            checking.assert_handlers[checking.assert_handler_count++] = arguments.value;
        else
            settings_take(&settings, &arguments, flag);
    rescue_install();
    return cli_finish(driver_run(&LLVM, settings));
}
