/* etamu step: the paper's abstract interpreter, one configuration at a time. */
#include "tools/cli/operand.h"
#include "tools/cli/terminal.h"
#include "tools/program/file.h"
#include "tools/step/trace.h"

#include <inttypes.h>
#include <string.h>

extern const struct command step_command;

enum { FLAG_DOMAIN, FLAG_INITIAL, FLAG_STEPS };
static const struct flag FLAGS[] = {
    [FLAG_DOMAIN] = {"--domain", "SPEC", "the domain, as for `etamu analyze` (default: sign)"},
    [FLAG_INITIAL] = INITIAL_FLAG,
    [FLAG_STEPS] = {"--max-steps", "N", "stop after N configurations (default: 10000)"},
};

struct printer {
    struct stepper stepper;
    ARRAY(char) text;
};

static bool print_value(struct printer *printer, em_value value) {
    const struct stepper *stepper = &printer->stepper;
    size_t size = em_domain_format(stepper->domain, value, NULL, 0) + 1;
    if (!RESERVE(stepper->program->context, printer->text, size))
        return false;
    em_domain_format(stepper->domain, value, printer->text.at, size);
    fputs(printer->text.at, stdout);
    return true;
}

static bool print_command(const struct program *program, uint32_t statement) {
    if (statement == program->statements.count) {
        fputs("end", stdout);
        return true;
    }
    uint32_t position = program_node(program, program->statements.at[statement])->position;
    uint32_t line, column;
    if (em_source_locate(program->source, position, &line, &column) != EM_OK)
        return false;
    printf("%" PRIu32 ":%" PRIu32, line, column);
    return true;
}

static bool print_configuration(void *user, uint64_t number, const uint64_t *configuration) {
    struct printer *printer = user;
    const struct program *program = printer->stepper.program;
    printf("%" PRIu64 ": {", number);
    for (em_index i = 0; i < program->variable_count; i++) {
        const char *name = em_graph_variable_name(program->graph, i);
        fputs(i ? "; " : "", stdout);
        terminal_write(stdout, name, strlen(name));
        fputs(": ", stdout);
        if (!print_value(printer, configuration[i]))
            return false;
    }
    fputs("} at {", stdout);
    for (em_index command = stepper_next_command(&printer->stepper, configuration, 0);
         command != EM_NONE;) {
        if (!print_command(program, command))
            return false;
        command = stepper_next_command(&printer->stepper, configuration, command + 1);
        fputs(command != EM_NONE ? ", " : "", stdout);
    }
    puts("}");
    return true;
}

static int print_ending(const struct program_file *file, struct trace trace) {
    if (trace.repeats) {
        printf("%" PRIu64 ": repeats %" PRIu64 "\n", trace.length, trace.repeated);
        return STATUS_CLEAN;
    }
    fflush(stdout);
    cli_error(file->input.name, "nothing repeats within %" PRIu64 " steps; see --max-steps",
              trace.length);
    return STATUS_FOUND;
}

static int step_file(const struct program_file *file, const char *spec, uint64_t limit) {
    em_domain *domain = program_file_domain(file, spec);
    if (!domain)
        return STATUS_ERROR;
    if (strcmp(spec, "auto") == 0)
        printf("domain: auto chose %s\n", em_domain_spec(domain));
    struct printer printer = {0};
    struct trace trace;
    bool is_fine = stepper_create(&printer.stepper, &file->program, domain) &&
                   trace_walk(&printer.stepper, limit, print_configuration, &printer, &trace);
    RELEASE(file->context, printer.text.at);
    stepper_free(&printer.stepper);
    em_domain_destroy(domain);
    return is_fine ? print_ending(file, trace) : program_file_fail(file);
}

static int run(int argc, char **argv) {
    (void)argc;
    struct arguments arguments = {.command = &step_command, .rest = argv + 1};
    const char *path = NULL, *spec = "sign", *initial = "any";
    uint64_t limit = 10000;
    for (int flag; (flag = arguments_next_flag(&arguments, &path)) != ARGUMENT_END;)
        if (flag == FLAG_DOMAIN)
            spec = arguments.value;
        else if (flag == FLAG_INITIAL)
            initial = arguments.value;
        else
            limit = arguments_number(&arguments, flag, 1, UINT64_MAX);
    struct program_file file;
    int status = program_file_open(&file, path, initial, NULL) ? step_file(&file, spec, limit)
                                                               : STATUS_ERROR;
    program_file_close(&file);
    return status;
}

const struct command step_command = {
    .name = "etamu step",
    .summary = "show each step of the paper's abstract interpreter",
    .operands = "FILE",
    .flags = FLAGS,
    .flag_count = COUNT_OF(FLAGS),
    .notes = "Each line is a configuration: one abstract environment, and a set of commands named\n"
             "by line and column. The exit status is 1 if none repeats within the limit.\n\n"
             "Example:\n  echo 'x := 1; while x > 0 do { x := x - 1 }' | etamu step -\n",
    .run = run,
};
