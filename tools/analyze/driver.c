#include "tools/analyze/driver.h"

#include "tools/analyze/batch.h"
#include "tools/analyze/progress.h"
#include "tools/cli/heap.h"
#include "tools/report/wording.h"

#include <errno.h>
#include <stdatomic.h>
#include <string.h>

enum { MOST_THREADS = 255 };

struct invocation {
    const struct front_end *front_end;
    struct settings settings;
    atomic_bool has_findings, has_unknown;
};

struct job {
    const struct format *format;
    struct report report;
    uint64_t lap_start_ns;
};

/* The time since the last call. All that is neither solving nor reporting counts as parsing. */
static uint64_t lap(struct job *job) {
    uint64_t start = job->lap_start_ns;
    job->lap_start_ns = clock_ns();
    return job->lap_start_ns - start;
}

bool job_solve(struct job *job, const em_graph *graph, struct solution *solution) {
    struct report *report = &job->report;
    *solution = (struct solution){.domain = report->options->domain};
    report->parse_ns += lap(job);
    if (!solution->domain &&
        report_status(report, em_domain_choose(report->context, graph, &solution->chosen)))
        solution->domain = solution->chosen;
    bool is_solved =
        solution->domain && report_status(report, em_solve(report->context, graph, solution->domain,
                                                           &solution->analysis));
    report->steps += em_analysis_steps(solution->analysis);
    report->solve_ns += lap(job);
    return is_solved;
}

void solution_destroy(struct solution *solution) {
    em_analysis_destroy(solution->analysis);
    em_domain_destroy(solution->chosen);
}

bool job_analyze(struct job *job, const struct unit *unit) {
    struct report *report = &job->report;
    struct solution solution;
    if (job_solve(job, unit->graph, &solution) &&
        (!report->options->refine || report_status(report, em_refine(solution.analysis)))) {
        struct result result = {report, unit, solution.domain, .analysis = solution.analysis};
        report->units++;
        result_count(&result);
        report->solve_ns += lap(job);
        job->format->unit(&result);
        result_destroy(&result);
    }
    solution_destroy(&solution);
    lap(job);
    return report_goes_on(report);
}

static em_status set_number(em_context *context, const char *option, size_t number) {
    char numeral[sizeof "18446744073709551615"];
    snprintf(numeral, sizeof numeral, "%zu", number);
    return em_context_set(context, option, numeral);
}

/* The threads that are left over when each file has one are shared out among the files. */
static em_status make_context(const struct settings *settings, em_context **context) {
    const struct report_options *options = &settings->report;
    size_t threads = settings->jobs / options->file_count;
    em_status status = em_context_create(heap_resize, NULL, context);
    if (status == EM_OK)
        status = em_context_set(*context, "simd", settings->simd);
    if (status == EM_OK && options->starts_at_zero)
        status = em_context_set(*context, "initial", "zero");
    if (status == EM_OK && options->bits)
        status = set_number(*context, "bits", options->bits);
    if (status == EM_OK && threads)
        status = set_number(*context, "threads", threads < MOST_THREADS ? threads : MOST_THREADS);
    return status;
}

static bool write_report(const struct invocation *invocation, struct job *job) {
    struct report *report = &job->report;
    const struct format *format = job->format;
    if (!report_memory(report, document_find(&report->documents, report->input->name, "")))
        return false;
    if (format->begin_file)
        format->begin_file(report);
    bool is_read = invocation->front_end->read(job, report->input, report->context, report->errors);
    if (format->end_file)
        format->end_file(report);
    if (is_read && report->options->stats && !format->has_stats)
        say_stats((struct printer){report->errors, FOR_TERMINAL}, report);
    return is_read && !report->failure;
}

static bool analyze_file(void *user, struct task *task) {
    struct invocation *invocation = user;
    struct input input;
    struct job job = {.format = invocation->settings.format,
                      .report = {.options = &invocation->settings.report,
                                 .number = task->number,
                                 .input = &input,
                                 .out = task->out,
                                 .errors = task->errors,
                                 .progress = task->progress,
                                 .progress_user = task},
                      .lap_start_ns = clock_ns()};
    struct report *report = &job.report;
    bool is_reported =
        input_load(&input, task->path, invocation->settings.color, task->errors) &&
        report_status(report, make_context(&invocation->settings, &report->context)) &&
        report_status(report, em_context_set_progress(report->context, task->progress, task)) &&
        write_report(invocation, &job);
    if (report->failure)
        input_complain(&input, report->failure, task->errors);
    if (is_reported && tally_findings(&report->tally))
        invocation->has_findings = true;
    if (is_reported && report->tally.verdicts[EM_UNKNOWN])
        invocation->has_unknown = true;
    report_destroy(report);
    input_close(&input);
    em_context_destroy(report->context);
    return is_reported;
}

/* Tries the settings before any file is read. `auto` leaves the domain null. */
static bool make_domain(const struct invocation *invocation, em_domain **domain) {
    em_context *context = NULL;
    em_status status = make_context(&invocation->settings, &context);
    if (status == EM_OK && strcmp(invocation->settings.domain, "auto") != 0)
        status = em_domain_create(context, invocation->settings.domain, domain);
    if (status != EM_OK)
        cli_error(invocation->front_end->command->name, "%s",
                  context ? em_context_error(context, NULL, NULL, NULL) : em_status_text(status));
    em_context_destroy(context);
    return status == EM_OK;
}

int driver_run(const struct front_end *front_end, struct settings settings) {
    settings.report.has_functions = front_end->has_functions;
    settings.report.statement = front_end->statement;
    settings_complete(&settings, front_end->command);
    struct invocation invocation = {.front_end = front_end, .settings = settings};
    const struct format *format = invocation.settings.format;
    struct report_options *options = &invocation.settings.report;
    em_domain *domain = NULL;
    if (!make_domain(&invocation, &domain))
        return STATUS_ERROR;
    options->domain = domain;
    if (format->begin)
        format->begin(stdout, options);
    bool is_whole = batch_run(&(struct batch_plan){.paths = options->files,
                                                   .count = options->file_count,
                                                   .threads = invocation.settings.jobs,
                                                   .separator = format->separator,
                                                   .work = analyze_file,
                                                   .user = &invocation});
    int write_error = errno;
    if (format->end && !ferror(stdout))
        format->end(stdout, options, (struct ending){invocation.has_unknown, !is_whole});
    em_domain_destroy(domain);
    if (write_error)
        errno = write_error; /* for cli_finish */
    return !is_whole ? STATUS_ERROR : invocation.has_findings ? STATUS_FOUND : STATUS_CLEAN;
}
