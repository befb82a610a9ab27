/* Threads for a job. Each takes the next item until none is left, and the caller is one of them. */
#define _POSIX_C_SOURCE 200809L
#include "fixpoint/refine/refine.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

/* Starting a thread takes about as long as this many of the quickest items. */
enum { LEAST_ITEMS_PER_THREAD = 4 };

struct queue {
    struct refinement *refinement;
    const struct job *job;
    atomic_uint next;
    atomic_bool is_stopped;
};

struct worker {
    struct queue *queue;
    em_context context; /* a copy, where it can record a failure */
    pthread_t thread;
    bool reports, has_failed;
};

bool refinement_proceed(const struct refinement *refinement, em_context *context, uint64_t done,
                        uint64_t total) {
    enum { PER_STAGE = 1 << 20 };
    return context_proceed(context, "refining",
                           (uint64_t)refinement->stages_done * PER_STAGE + done * PER_STAGE / total,
                           (uint64_t)refinement->stage_count * PER_STAGE);
}

static void *work(void *argument) {
    struct worker *worker = argument;
    struct queue *queue = worker->queue;
    const struct job *job = queue->job;
    em_context *context = &worker->context, quiet = *context;
    quiet.progress = NULL;
    void *scratch = memory_zeroed(context, 1, job->scratch_size);
    worker->has_failed = !scratch;
    while (!worker->has_failed && !atomic_load(&queue->is_stopped)) {
        uint32_t item = atomic_fetch_add(&queue->next, 1);
        if (item >= job->items)
            break;
        if (worker->reports && !refinement_proceed(queue->refinement, context, item, job->items)) {
            worker->has_failed = true;
        } else if (!job->run(job->shared, &quiet, scratch, item)) {
            worker->has_failed = true;
            context->error = quiet.error;
        }
    }
    if (worker->has_failed)
        atomic_store(&queue->is_stopped, true);
    if (scratch && job->release)
        job->release(context, scratch);
    RELEASE(context, scratch);
    return NULL;
}

/* Returns how many are running, with the caller. If no thread can be had, the work goes on with
 * fewer. They take no signal of the host's. */
static uint32_t start_threads(struct worker *workers, uint32_t wanted) {
    if (wanted == 1)
        return 1;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    uint32_t count = 1;
    while (count < wanted && !pthread_create(&workers[count].thread, NULL, work, &workers[count]))
        count++;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return count;
}

bool job_run(struct refinement *refinement, const struct job *job) {
    em_context *context = refinement->context;
    if (!job->items)
        return true;
    uint32_t count = 1 + (job->items - 1) / LEAST_ITEMS_PER_THREAD;
    if (count > context->settings[OPTION_THREADS])
        count = context->settings[OPTION_THREADS];
    struct queue queue = {.refinement = refinement, .job = job};
    struct worker *workers;
    if (!ALLOCATE(context, workers, count))
        return false;
    for (uint32_t i = 0; i < count; i++)
        workers[i] = (struct worker){.queue = &queue, .context = *context, .reports = !i};
    count = start_threads(workers, count);
    work(&workers[0]);
    for (uint32_t i = 1; i < count; i++)
        pthread_join(workers[i].thread, NULL);
    bool succeeded = true;
    for (uint32_t i = 0; i < count; i++) {
        if (succeeded && workers[i].has_failed)
            context->error = workers[i].context.error;
        succeeded &= !workers[i].has_failed;
    }
    RELEASE(context, workers);
    return succeeded;
}
