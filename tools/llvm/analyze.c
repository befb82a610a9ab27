/* From a file of IR to reports. The folders, in the order of the work:
 *
 *   ir/        reads the module, and answers questions about it
 *   rewrite/   turns memory into SSA values
 *   program/   lists the values, says what each means, and finds those that matter
 *   graph/     builds a function's graph, for summary.c and then for the report
 *   findings/  says which findings are likely, and which dead code is by design */
#include "tools/llvm/analyze.h"

#include "tools/llvm/findings/findings.h"
#include "tools/llvm/summary.h"

struct work {
    struct job *job;
    const struct checking *checking;
    struct program program;
    struct summariser summariser;
};

static void prepare(void *user) {
    struct work *work = user;
    const struct checking *checking = work->checking;
    callees_find(work->program.module, checking->assert_handlers, checking->assert_handler_count,
                 checking->handlers_found);
    survey(&work->program);
    summariser_start(&work->summariser, &work->program, work->job);
}

static bool report(struct job *job, struct function *function) {
    em_graph *graph = NULL;
    em_graph_create(function->program->module->engine, &graph);
    translate_function(function, graph, FOR_REPORT);
    size_t size;
    const char *name = LLVMGetValueName2(function->ir, &size);
    struct inquiry inquiry = {.job = job, .function = function, .graph = graph};
    bool goes_on = job_analyze(job, &(struct unit){.name = size ? name : "(unnamed)",
                                                   .graph = graph,
                                                   .statements = function->instructions,
                                                   .is_optimised = is_optimised(function),
                                                   .locate = locate_position,
                                                   .describe = describe_position,
                                                   .user = &inquiry,
                                                   .weigh = weigh_check,
                                                   .is_dead_by_design = is_dead_by_design});
    solution_destroy(&inquiry.unrefined);
    em_graph_destroy(graph);
    return goes_on;
}

bool analyze_module(struct job *job, struct input *input, em_context *context, FILE *errors,
                    const struct checking *checking) {
    struct module module;
    struct work work = {.job = job,
                        .checking = checking,
                        .program = {.module = &module, .checks_overflow = checking->overflow}};
    bool goes_on = module_read(&module, input, context, errors) &&
                   module_attempt(&module, prepare, &work) && summarise(&work.summariser);
    if (goes_on)
        find_needs(&work.program, ROOTS_NAMES);
    for (size_t i = 0; goes_on && i < work.program.function_count; i++)
        goes_on = report(job, &work.program.functions[i]);
    module_close(&module);
    return goes_on;
}
