/* `etamu-llvm`: the driver, with C, C++ and LLVM IR as its front end. */
#include "tools/analyze/settings.h"
#include "tools/llvm/analyze.h"
#include "tools/llvm/project/project.h"
#include "tools/llvm/rescue.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

enum { FLAG_PROJECT = FLAG_OWN, FLAG_SHOW, FLAG_OVERFLOW, FLAG_HANDLER, FLAG_CLANG, FLAG_COUNT };
static const struct flag FLAGS[FLAG_COUNT] = {
    SHARED_FLAGS,
    [FLAG_PROJECT] = {"-p", "PATH", "analyse a compile_commands.json, or the one in a folder"},
    [FLAG_SHOW] = {"--show", "all|likely", "likely: only findings with a cause in the code itself"},
    [FLAG_OVERFLOW] = {"--overflow", NULL, "check signed overflow too"},
    [FLAG_HANDLER] = {"--assert-handler", "NAME",
                      "a call of NAME is a failed assert; can be repeated"},
    [FLAG_CLANG] = {"--clang", "PROGRAM", "the compiler (default: the newest that fits)"},
};

static const struct command COMMAND = {
    .name = "etamu-llvm",
    .summary = "check the divisions and asserts of C, C++ and LLVM IR, and find dead code",
    .operands = "[FILE]... [-- COMPILER FLAG...]",
    .flags = FLAGS,
    .flag_count = FLAG_COUNT,
    .notes =
        "A FILE is C or C++, which clang compiles, or else LLVM IR or bitcode; `-` is standard\n"
        "input. With -p, FILEs pick from the project. The exit status is 0 when no check can\n"
        "fail, 1 when one may, and 2 for bad usage or a file that could not be analysed.\n\n"
        "Example:\n"
        "  cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON && etamu-llvm -p build\n",
};

struct request {
    struct settings settings;
    struct checking checking;
    struct project project;
    const char *database;
};

static bool read_file(struct job *job, struct input *input, em_context *context, FILE *errors) {
    const struct request *request = job_user(job);
    bool is_ir = !request->database && !is_source(input->name);
    return (is_ir || project_compile(&request->project, job, input, errors)) &&
           analyze_module(job, input, context, errors, &request->checking);
}

/* From the Itanium C++ ABI. It reads types too, so that a C function `f` would become `float`. */
char *__cxa_demangle(const char *symbol, char *buffer, size_t *size, int *status);

static char *demangle(const char *symbol) {
    int status;
    char *name = strncmp(symbol, "_Z", 2) == 0 ? __cxa_demangle(symbol, NULL, NULL, &status) : NULL;
    return name ? name : strdup(symbol);
}

static void take_flag(struct request *request, const struct arguments *arguments, int flag) {
    struct checking *checking = &request->checking;
    const char *value = arguments->value;
    if (flag == FLAG_PROJECT)
        request->database = value;
    else if (flag == FLAG_SHOW)
        request->settings.report.only_likely = arguments->choice;
    else if (flag == FLAG_OVERFLOW)
        checking->overflow = true;
    else if (flag == FLAG_HANDLER)
        checking->assert_handlers[checking->assert_handler_count++] = value;
    else if (flag == FLAG_CLANG)
        request->project.clang = value;
    else
        settings_take(&request->settings, arguments, flag);
}

/* `--` starts the compiler's flags if there is something to compile, and otherwise more files. */
static void read_request(struct request *request, char **argv) {
    struct report_options *options = &request->settings.report;
    struct arguments arguments = {.command = &COMMAND, .rest = argv + 1};
    bool has_source = false;
    options->files = argv;
    while (*arguments.rest) {
        if ((has_source || request->database) && strcmp(*arguments.rest, "--") == 0) {
            arguments.rest++;
            break;
        }
        if (has_source && fnmatch("-[DIOUWfgms]?*", *arguments.rest, 0) == 0)
            cli_usage_error(&COMMAND, "flags for the compiler, such as `%s`, go after `--`",
                            *arguments.rest);
        int flag = arguments_next(&arguments);
        if (flag == ARGUMENT_OPERAND) {
            has_source |= is_source(arguments.value);
            argv[options->file_count++] = arguments.rest[-1];
        } else if (flag != ARGUMENT_END) {
            take_flag(request, &arguments, flag);
        }
    }
    request->project.flags = arguments.rest;
}

/* With a misspelt name, no assert of the project would be checked. */
static void warn_of_absent_handlers(const struct checking *checking) {
    for (size_t i = 0; i < checking->assert_handler_count; i++)
        if (!checking->handlers_found[i])
            input_remark(&(struct input){.name = checking->assert_handlers[i]}, "warning",
                         "no file has this function, which `--assert-handler` names", stderr);
}

static int run(struct request *request) {
    struct report_options *options = &request->settings.report;
    struct project *project = &request->project;
    if (request->database) {
        if (!project_read(project, request->database, options->files, options->file_count))
            return STATUS_ERROR;
        options->is_project = true;
        options->files = project->files;
        options->file_count = project->file_count;
    }
    struct front_end front_end = {&COMMAND, "instruction", true, read_file, demangle, request};
    rescue_install();
    int status = cli_finish(driver_run(&front_end, &request->settings));
    if (status != STATUS_ERROR)
        warn_of_absent_handlers(&request->checking);
    return status;
}

int main(int argc, char **argv) {
    struct request request = {
        .checking = {.assert_handlers = calloc((size_t)argc, sizeof(char *)),
                     .handlers_found = calloc((size_t)argc, sizeof(atomic_bool))}};
    bool has_memory = request.checking.assert_handlers && request.checking.handlers_found;
    if (has_memory)
        read_request(&request, argv);
    int status = has_memory ? run(&request) : cli_error(COMMAND.name, "out of memory");
    project_destroy(&request.project);
    free(request.checking.assert_handlers);
    free(request.checking.handlers_found);
    return status;
}
