#include "tools/analyze/driver.h"

#include "tools/analyze/batch.h"
#include "tools/analyze/output.h"
#include "tools/analyze/progress.h"
#include "tools/analyze/settings.h"
#include "tools/cli/heap.h"
#include "tools/report/dead_code.h"
#include "tools/report/findings.h"
#include "tools/report/triage.h"
#include "tools/report/wording.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_THREADS = 255, KEPT_DOMAINS = 256 };

struct job {
    const struct front_end *front_end;
    struct report report;
    uint64_t lap_start_ns;
    bool is_read;
    char *body;          /* what its units wrote, if the report has to wait for the other files */
    em_domain **domains; /* by the hash of their specs, while the file is read */
};

struct invocation {
    const struct front_end *front_end;
    struct settings settings;
    struct job *jobs; /* by file, if they wait for one another */
    struct coverage coverage;
    pthread_mutex_t lock; /* over what follows */
    struct report total;
    struct ending ending;
};

/* ---- A unit --------------------------------------------------------------------------------- */

/* The time since the last call. All that is neither solving nor reporting counts as parsing. */
static uint64_t lap(struct job *job) {
    uint64_t start = job->lap_start_ns;
    job->lap_start_ns = clock_ns();
    return job->lap_start_ns - start;
}

void *job_user(const struct job *job) {
    return job->front_end->user;
}

size_t job_number(const struct job *job) {
    return job->report.number;
}

void job_show_stage(const struct job *job, const char *stage) {
    if (job->report.progress)
        job->report.progress(job->report.progress_user, stage, 0, 0);
}

const char *job_source(struct job *job, struct location location, size_t *size) {
    struct place place = report_place(&job->report, location);
    struct span rest = place.is_in_text ? place_rest(place, SIZE_MAX) : (struct span){0};
    *size = rest.size;
    return rest.text;
}

/* The functions of a file choose the same domains again and again, and one that is kept has its
 * tables already. Returns null if memory runs out. */
static const em_domain *choose_domain(struct job *job, const em_graph *graph) {
    em_domain *chosen = NULL;
    if (!report_status(&job->report, em_domain_choose(job->report.context, graph, &chosen)))
        return NULL;
    const char *spec = em_domain_spec(chosen);
    em_domain **kept = &job->domains[hash_text(HASH_START, spec) % KEPT_DOMAINS];
    bool is_known = *kept && strcmp(em_domain_spec(*kept), spec) == 0;
    em_domain_destroy(is_known ? chosen : *kept);
    return *kept = is_known ? *kept : chosen;
}

bool job_solve(struct job *job, const em_graph *graph, struct solution *solution) {
    struct report *report = &job->report;
    *solution = (struct solution){.domain = report->options->domain};
    job_show_stage(job, "solving");
    report->parse_ns += lap(job);
    if (!solution->domain)
        solution->domain = choose_domain(job, graph);
    bool is_solved =
        solution->domain && report_status(report, em_solve(report->context, graph, solution->domain,
                                                           &solution->analysis));
    report->steps += em_analysis_steps(solution->analysis);
    report->solve_ns += lap(job);
    return is_solved;
}

void solution_destroy(struct solution *solution) {
    em_analysis_destroy(solution->analysis);
}

/* Dead code is that of the first analysis, so it is gathered before the verdicts change. */
static void report_unit(struct job *job, struct result *result) {
    struct report *report = &job->report;
    const struct report_options *options = report->options;
    if (options->format->check && !options->quiet && !options->only_likely)
        dead_code_gather(result);
    lap(job);
    if (options->refine && !report_status(report, em_refine(result->analysis)))
        return;
    report->solve_ns += lap(job);
    triage_checks(result);
    findings_gather(result);
    if (!options->has_functions) {
        findings_close(report);
        findings_select(report);
    }
    options->format->unit(result);
}

bool job_analyze(struct job *job, const struct unit *unit) {
    struct report *report = &job->report;
    struct solution solution;
    report->has_optimised_unit |= unit->is_optimised;
    if (job_solve(job, unit->graph, &solution)) {
        struct result result = {report, unit, solution.domain, solution.analysis,
                                .variable_count = em_graph_count(unit->graph, EM_VARIABLES)};
        if (unit->name)
            result.function = report_keep(report, job->front_end->demangle(unit->name));
        report_unit(job, &result);
        result_destroy(&result);
    }
    solution_destroy(&solution);
    lap(job);
    return report_goes_on(report);
}

/* ---- A file --------------------------------------------------------------------------------- */

static em_status set_number(em_context *context, const char *option, size_t number) {
    char numeral[sizeof "18446744073709551615"];
    snprintf(numeral, sizeof numeral, "%zu", number);
    return em_context_set(context, option, numeral);
}

/* With fewer files than threads, each file gets its share of them. */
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

/* LLVM would copy a mapped file, and takes the signal of one that shrinks for its own crash. */
static void read_file(struct invocation *invocation, struct job *job, struct task *task,
                      struct input *input) {
    const struct settings *settings = &invocation->settings;
    struct report *report = &job->report;
    bool is_loaded = (settings->report.has_functions ? input_load : input_map)(
        input, task->path, settings->color, task->errors);
    report->name = input->name;
    report->input = input;
    if (!is_loaded || !report_status(report, make_context(settings, &report->context)) ||
        !report_status(report, em_context_set_progress(report->context, task->progress, task)) ||
        !report_memory(report, document_of_input(&report->documents, input->name,
                                                 settings->report.fingerprints)))
        return;
    if (settings->report.format->begin_file)
        settings->report.format->begin_file(report);
    em_domain *domains[KEPT_DOMAINS] = {0};
    job->domains = domains;
    job->is_read = job->front_end->read(job, input, report->context, task->errors);
    job->domains = NULL;
    for (size_t i = 0; i < KEPT_DOMAINS; i++)
        em_domain_destroy(domains[i]);
}

static bool end_report(struct invocation *invocation, struct job *job) {
    struct report *report = &job->report;
    const struct format *format = report->options->format;
    if (format->end_file && report->documents)
        format->end_file(report);
    if (job->is_read && report->input && input_has_shrunk(report->input) && !report->failure)
        report->failure = INPUT_SHRANK;
    if (report->failure)
        input_complain(&(struct input){report->name, .color = invocation->settings.color},
                       report->failure, report->errors);
    if (!job->is_read || report->failure)
        return false;
    if (report->options->stats && !format->has_stats)
        say_stats((struct printer){report->errors, FOR_TERMINAL}, report);
    pthread_mutex_lock(&invocation->lock);
    tally_add(&invocation->total.tally, &report->tally);
    invocation->total.lacks_lines |= report->lacks_lines;
    invocation->total.has_optimised_unit |= report->has_optimised_unit;
    invocation->ending.is_reported[report->number] = true;
    invocation->ending.missing--;
    pthread_mutex_unlock(&invocation->lock);
    return true;
}

static struct job start_job(struct invocation *invocation, struct task *task) {
    return (struct job){invocation->front_end,
                        .report = {.options = &invocation->settings.report,
                                   .number = task->number,
                                   .coverage = &invocation->coverage,
                                   .out = task->out,
                                   .errors = task->errors,
                                   .progress = task->progress,
                                   .progress_user = task},
                        .lap_start_ns = clock_ns()};
}

static bool analyze_program(void *invocation, struct task *task) {
    struct input input;
    struct job job = start_job(invocation, task);
    read_file(invocation, &job, task, &input);
    bool is_reported = end_report(invocation, &job);
    report_destroy(&job.report);
    input_close(&input);
    em_context_destroy(job.report.context);
    return is_reported;
}

/* ---- Files of functions, which share code --------------------------------------------------- */

static bool analyze_functions(void *user, struct task *task) {
    struct invocation *invocation = user;
    struct job *job = &invocation->jobs[task->number];
    struct report *report = &job->report;
    struct input input;
    struct buffer body = {0};
    *job = start_job(invocation, task);
    report->out = buffer_stream(report, &body);
    read_file(invocation, job, task, &input);
    findings_close(report);
    job->body = buffer_take(report, &body);
    job->is_read &= !report->failure;
    input_close(&input);
    report->input = NULL;
    report->progress = NULL;
    em_context_set_progress(report->context, NULL, NULL);
    return true;
}

static void merge_reports(struct invocation *invocation) {
    const struct report_options *options = &invocation->settings.report;
    struct report *total = &invocation->total,
                  **reports = calloc(options->file_count, sizeof total);
    size_t count = 0;
    for (size_t i = 0; reports && i < options->file_count; i++)
        if (invocation->jobs[i].is_read)
            reports[count++] = &invocation->jobs[i].report;
    report_memory(total, reports && findings_merge(reports, count));
    for (size_t i = 0; i < count; i++) {
        dead_code_merge(reports[i], has_joint_lists(options) ? total : reports[i]);
        if (has_joint_lists(options))
            findings_move(reports[i], total);
        findings_select(reports[i]);
    }
    findings_select(total);
    free(reports);
}

static bool report_functions(void *user, struct task *task) {
    struct invocation *invocation = user;
    struct job *job = &invocation->jobs[task->number];
    job->report.out = task->out;
    job->report.errors = task->errors;
    if (job->body)
        fputs(job->body, task->out);
    return job->report.options && end_report(invocation, job);
}

static void destroy_jobs(struct invocation *invocation) {
    for (size_t i = 0; invocation->jobs && i < invocation->settings.report.file_count; i++) {
        struct job *job = &invocation->jobs[i];
        report_destroy(&job->report);
        em_context_destroy(job->report.context);
        free(job->body);
    }
    free(invocation->jobs);
}

/* ---- The command ---------------------------------------------------------------------------- */

static enum batch_outcome write_reports(struct invocation *invocation) {
    const struct report_options *options = &invocation->settings.report;
    struct batch_plan plan = {
        options->files,  options->file_count, invocation->settings.jobs, options->format->separator,
        analyze_program, invocation};
    if (!options->has_functions)
        return batch_run(&plan);
    invocation->jobs = calloc(options->file_count, sizeof *invocation->jobs);
    if (!report_memory(&invocation->total, invocation->jobs))
        return BATCH_BROKEN;
    plan.work = analyze_functions;
    enum batch_outcome first = batch_run(&plan);
    merge_reports(invocation);
    plan.work = report_functions;
    enum batch_outcome second = batch_run(&plan);
    return first > second ? first : second;
}

/* A project's report counts as whole without the files that do not compile. */
static bool commit(const struct invocation *invocation, const struct output *output,
                   enum batch_outcome outcome) {
    const struct report_options *options = &invocation->settings.report;
    if (fflush(stdout) != 0 || ferror(stdout))
        return false;
    if (outcome == BATCH_DONE || (outcome == BATCH_PARTLY_DONE && options->is_project &&
                                  invocation->ending.missing < options->file_count))
        return output_commit(output);
    if (*output->path)
        input_remark(&(struct input){output->name, .color = invocation->settings.color}, "note",
                     "not written, since the report is not whole", stderr);
    return false;
}

static int write_all(struct invocation *invocation, const struct output *output) {
    const struct report_options *options = &invocation->settings.report;
    const char *command = invocation->front_end->command->name;
    struct report *total = &invocation->total;
    *total = (struct report){options, .name = "total", .out = stdout};
    invocation->ending =
        (struct ending){calloc(options->file_count, sizeof(bool)), options->file_count};
    if (!invocation->ending.is_reported)
        return cli_error(command, "out of memory");
    if (options->format->begin)
        options->format->begin(stdout, options);
    enum batch_outcome outcome = write_reports(invocation);
    if (ferror(stdout))
        return STATUS_ERROR;
    if (options->format->end)
        options->format->end(total, invocation->ending);
    if (total->failure)
        return cli_error(command, "%s", total->failure);
    if (!commit(invocation, output, outcome) || outcome != BATCH_DONE)
        return STATUS_ERROR;
    return tally_new_findings(&total->tally) ? STATUS_FOUND : STATUS_CLEAN;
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

int driver_run(const struct front_end *front_end, struct settings *settings) {
    settings_complete(settings, front_end->command);
    struct invocation invocation = {front_end, *settings,
                                    .coverage.lock = PTHREAD_MUTEX_INITIALIZER,
                                    .lock = PTHREAD_MUTEX_INITIALIZER};
    struct report_options *options = &invocation.settings.report;
    struct counts baseline = {0};
    struct output output;
    em_domain *domain = NULL;
    int status = STATUS_ERROR;
    if (make_domain(&invocation, &domain) &&
        (!settings->baseline || baseline_read(&baseline, settings->baseline)) &&
        output_open(&output, settings->output)) {
        options->has_functions = front_end->has_functions;
        options->statement = front_end->statement;
        options->domain = domain;
        options->baseline = settings->baseline ? &baseline : NULL;
        options->color = terminal_wants_color(settings->color, stdout);
        status = write_all(&invocation, &output);
    }
    int write_error = errno; /* for cli_finish */
    free(invocation.ending.is_reported);
    report_destroy(&invocation.total);
    destroy_jobs(&invocation);
    free(invocation.coverage.copies.at);
    free(invocation.coverage.listed.at);
    free(baseline.at);
    em_domain_destroy(domain);
    errno = write_error;
    return status;
}
