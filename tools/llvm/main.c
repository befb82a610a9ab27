/* `etamu-llvm`: the driver, with LLVM IR as its front end. */
#include "tools/llvm/analyze.h"
#include "tools/llvm/rescue.h"

static const struct command COMMAND = {
    .name = "etamu-llvm",
    .summary = "prove the divisions and asserts of LLVM IR safe, and find dead branches",
    .operands = "FILE.ll|FILE.bc...",
    .flags = ANALYSIS_FLAGS,
    .flag_count = ANALYSIS_FLAG_COUNT,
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
    (void)argc;
    rescue_install();
    return cli_finish(driver_run(&LLVM, argv));
}
