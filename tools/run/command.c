/* etamu run: one concrete run of a program. */
#include "tools/cli/operand.h"
#include "tools/program/file.h"
#include "tools/run/audit.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

extern const struct command run_command;

enum {
    FLAG_SET,
    FLAG_CHOICES,
    FLAG_SEED,
    FLAG_INITIAL,
    FLAG_BITS,
    FLAG_STEPS,
    FLAG_SIZE,
    FLAG_CHECK,
    FLAG_DOMAIN
};
static const struct flag FLAGS[] = {
    [FLAG_SET] = {"--set", "x=N", "give the variable x the input N; can be repeated"},
    [FLAG_CHOICES] = {"--choices", "LIST",
                      "what each `rand` gives, as in 1,0,5; - is standard input"},
    [FLAG_SEED] = {"--seed", "S", "choose `rand` and the other inputs from S (default: 1)"},
    [FLAG_INITIAL] = INITIAL_FLAG,
    [FLAG_BITS] = {"--bits", "N", "wrap as signed integers of 2 to 64 bits (default: unbounded)"},
    [FLAG_STEPS] = {"--max-steps", "N", "stop after N statements (default: 10000000)"},
    [FLAG_SIZE] = {"--max-bits", "N", "stop at a number of over N bits (default: 100000)"},
    [FLAG_CHECK] = {"--check", NULL, "analyse too, and hold every step against the invariants"},
    [FLAG_DOMAIN] = {"--domain", "SPEC", "the domain for --check (default: sign)"},
};

struct request {
    const char *path, *initial, *spec, *choices;
    char bits[3]; /* empty for unbounded integers */
    struct run_settings settings;
    bool checks;
    const char **inputs; /* each "x=N" */
    int input_count;
};

/* GMP cannot be told that memory ran out, and by itself it would abort. */
static void *resize_or_exit(void *block, size_t old_size, size_t size) {
    (void)old_size;
    void *resized = realloc(block, size);
    if (!resized) {
        fflush(stdout);
        _Exit(cli_error(run_command.name, "out of memory"));
    }
    return resized;
}

static void *allocate_or_exit(size_t size) {
    return resize_or_exit(NULL, 0, size);
}

static const char *validated_input(const char *input) {
    const char *equals = strchr(input, '=');
    if (!equals || equals == input || !is_integer(equals + 1))
        cli_usage_error(&run_command, "`--set` takes a name and an integer, as in x=30, not `%s`",
                        input);
    return input;
}

static bool is_standard_input(const char *name) {
    return name && strcmp(name, "-") == 0;
}

static void read_request(struct request *request, char **argv) {
    struct arguments arguments = {.command = &run_command, .rest = argv + 1};
    for (int flag; (flag = arguments_next_flag(&arguments, &request->path)) != ARGUMENT_END;)
        if (flag == FLAG_SET)
            request->inputs[request->input_count++] = validated_input(arguments.value);
        else if (flag == FLAG_CHOICES)
            request->choices = arguments.value;
        else if (flag == FLAG_SEED)
            request->settings.seed = arguments_number(&arguments, flag, 0, UINT64_MAX);
        else if (flag == FLAG_INITIAL)
            request->initial = arguments.value;
        else if (flag == FLAG_STEPS)
            request->settings.most_steps = arguments_number(&arguments, flag, 1, UINT64_MAX);
        else if (flag == FLAG_BITS)
            snprintf(request->bits, sizeof request->bits, "%" PRIu64,
                     arguments_number(&arguments, flag, 2, 64));
        else if (flag == FLAG_SIZE)
            request->settings.most_bits = arguments_number(&arguments, flag, 1, UINT32_MAX);
        else if (flag == FLAG_CHECK)
            request->checks = true;
        else
            request->spec = arguments.value;
    if (is_standard_input(request->path) && is_standard_input(request->choices))
        cli_usage_error(&run_command,
                        "standard input cannot hold both the program and its choices");
    if (request->spec && !request->checks)
        cli_usage_error(&run_command, "`--domain` is for `--check`, which is missing");
    if (request->checks && request->input_count && strcmp(request->initial, "zero") == 0)
        cli_usage_error(&run_command, "under `--initial zero` the analysis takes every variable to "
                                      "start at 0, so `--check` cannot go with `--set`");
}

static bool set_input(struct machine *machine, const char *input) {
    size_t size = strcspn(input, "=");
    for (em_index variable = 0; variable < machine->program->variable_count; variable++) {
        const char *name = em_graph_variable_name(machine->program->graph, variable);
        if (strncmp(name, input, size) == 0 && !name[size]) {
            bool fits = machine_set(machine, variable, input + size + 1);
            if (!fits)
                cli_error(run_command.name, "`%s` does not fit in %s bits", input,
                          em_context_get(machine->program->context, "bits"));
            return fits;
        }
    }
    cli_error(run_command.name, "the program has no variable `%.*s` to set", (int)size, input);
    return false;
}

static void warn_of_lost_inputs(const struct machine *machine) {
    fflush(stdout);
    for (em_index variable = 0; variable < machine->program->variable_count; variable++)
        if (machine->given[variable] == GIVEN_OVERWRITTEN)
            fprintf(stderr, "%s: warning: `%s` was assigned before its input was read\n",
                    run_command.name, em_graph_variable_name(machine->program->graph, variable));
}

static void note_choices(const struct program_file *file, const struct machine *machine) {
    struct choices *choices = machine->settings.choices;
    if (machine->random_input)
        input_diagnose(&file->input, machine->random_input->position, "note",
                       "this input is random; `--choices -` takes it from standard input", stderr);
    /* Standard input may be a terminal, where looking for more would wait. */
    if (!choices || !choices->list)
        return;
    uint64_t taken = choices->taken;
    if (choices_read(choices) != READ_NOTHING)
        fprintf(stderr, "%s: warning: the run took only %" PRIu64 " of the choices\n",
                run_command.name, taken);
}

static int report_bad_choice(const struct program_file *file, const struct machine *machine) {
    enum { LONGEST_QUOTE = 40 };
    const struct choices *choices = machine->settings.choices;
    char message[200];
    if (machine->reading == READ_FAILED)
        snprintf(message, sizeof message, "cannot read a choice: %s", strerror(choices->error));
    else if (machine->reading == READ_NOTHING)
        snprintf(message, sizeof message, "no choice is left for this, after %" PRIu64,
                 choices->taken);
    else
        snprintf(message, sizeof message, "choice %" PRIu64 " is `%.*s%s`, which is not %s",
                 choices->taken, LONGEST_QUOTE, choices->word.at,
                 strlen(choices->word.at) > LONGEST_QUOTE ? "..." : "",
                 machine->reading == READ_INTEGER ? "possible here" : "an integer");
    input_diagnose(&file->input, machine->position, "error", message, stderr);
    return STATUS_ERROR;
}

static int report_limit(const struct program_file *file, const struct machine *machine) {
    char message[100];
    if (machine->ending == ENDING_STEP_LIMIT)
        snprintf(message, sizeof message, "still running after %" PRIu64 " steps; see --max-steps",
                 machine->steps);
    else
        snprintf(message, sizeof message, "this number has over %" PRIu64 " bits; see --max-bits",
                 machine->settings.most_bits);
    input_diagnose(&file->input, machine->position, "error", message, stderr);
    return STATUS_FOUND;
}

static int report_ending(const struct program_file *file, const struct machine *machine) {
    static const char *const MESSAGES[] = {
        [ENDING_ASSUME] = "the run ends here: the assumption is false",
        [ENDING_EMPTY_RANGE] = "the run ends here: the range is empty",
        [ENDING_ASSERT] = "the assertion failed",
        [ENDING_ZERO_DIVISOR] = "division by zero"};
    enum ending ending = machine->ending;
    warn_of_lost_inputs(machine);
    if (ending == ENDING_BAD_CHOICE)
        return report_bad_choice(file, machine);
    note_choices(file, machine);
    if (ending == ENDING_STEP_LIMIT || ending == ENDING_SIZE_LIMIT)
        return report_limit(file, machine);
    bool has_failed = ending == ENDING_ASSERT || ending == ENDING_ZERO_DIVISOR;
    if (ending != ENDING_EXIT)
        input_diagnose(&file->input, machine->position, has_failed ? "error" : "note",
                       MESSAGES[ending], stdout);
    fputs(ending == ENDING_EXIT ? "state at exit: " : "state there: ", stdout);
    machine_write_state(machine, stdout);
    return has_failed ? STATUS_FOUND : STATUS_CLEAN;
}

static int run_audited(const struct program_file *file, struct machine *machine,
                       const em_domain *domain, em_analysis *analysis) {
    struct audit audit;
    em_status outcome = audit_create(&audit, &file->program, domain, analysis)
                            ? audit_run(&audit, machine)
                            : EM_NO_MEMORY;
    audit_free(&audit);
    if (outcome != EM_OK) {
        program_file_fail(file);
        return outcome == EM_BAD_INPUT ? STATUS_FOUND : STATUS_ERROR;
    }
    int status = report_ending(file, machine);
    printf("the analysis in %s holds over %" PRIu64 " step%s\n", em_domain_spec(domain),
           machine->steps, machine->steps == 1 ? "" : "s");
    return status;
}

static int run_checked(const struct program_file *file, struct machine *machine, const char *spec) {
    em_domain *domain = program_file_domain(file, spec);
    if (!domain)
        return STATUS_ERROR;
    em_analysis *analysis = NULL;
    int status = em_solve(file->context, file->program.graph, domain, &analysis) == EM_OK
                     ? run_audited(file, machine, domain, analysis)
                     : program_file_fail(file);
    em_analysis_destroy(analysis);
    em_domain_destroy(domain);
    return status;
}

static int run_machine(const struct program_file *file, struct machine *machine,
                       const struct request *request) {
    for (int i = 0; i < request->input_count; i++)
        if (!set_input(machine, request->inputs[i]))
            return STATUS_ERROR;
    if (request->checks)
        return run_checked(file, machine, request->spec ? request->spec : "sign");
    while (!machine->ending)
        machine_step(machine);
    return report_ending(file, machine);
}

static int run_file(const struct program_file *file, const struct request *request) {
    struct run_settings settings = request->settings;
    struct choices choices = {.context = file->context,
                              .list =
                                  is_standard_input(request->choices) ? NULL : request->choices};
    settings.choices = request->choices ? &choices : NULL;
    struct machine machine;
    int status = machine_create(&machine, &file->program, settings)
                     ? run_machine(file, &machine, request)
                     : program_file_fail(file);
    machine_free(&machine);
    RELEASE(file->context, choices.word.at);
    return status;
}

static int run(int argc, char **argv) {
    mp_set_memory_functions(allocate_or_exit, resize_or_exit, NULL);
    struct request request = {
        .initial = "any",
        .settings = {.seed = 1, .most_steps = 10000000, .most_bits = 100000, .out = stdout},
        .inputs = allocate_or_exit(argc * sizeof *request.inputs)};
    read_request(&request, argv);
    struct program_file file;
    int status =
        program_file_open(&file, request.path, request.initial, *request.bits ? request.bits : NULL)
            ? run_file(&file, &request)
            : STATUS_ERROR;
    program_file_close(&file);
    free(request.inputs);
    return status;
}

const struct command run_command = {
    .name = "etamu run",
    .summary = "run a program",
    .operands = "FILE",
    .flags = FLAGS,
    .flag_count = COUNT_OF(FLAGS),
    .notes = "The exit status is 1 if a check fails, a limit is reached, or the run refutes the\n"
             "analysis.\n\n"
             "Example:\n  echo 'f := 1; while n > 0 do { f := f * n; n := n - 1 }' |\n"
             "    etamu run --set n=30 --check -\n",
    .run = run,
};
