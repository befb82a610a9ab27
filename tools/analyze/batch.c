#include "tools/analyze/batch.h"

#include "tools/analyze/progress.h"
#include "tools/cli/cli.h"

#include <errno.h>
#include <pthread.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* These two bound the memory that output takes while it waits for its turn. */
enum { SLOTS_PER_THREAD = 16, MOST_HELD_BYTES = 4 << 20 };

struct held {
    char *bytes;
    size_t size, capacity;
};

struct slot {
    struct task task; /* first, so that a task is its slot */
    struct batch *batch;
    struct held out, errors;
    bool is_done, has_written, lacks_memory;
};

struct batch {
    const struct batch_plan *plan;
    struct slot *slots; /* a ring */
    size_t slot_count;

    pthread_mutex_t lock; /* over all that follows, `is_done`, and the standard streams */
    pthread_cond_t turn_moved;
    size_t started, turn; /* files before `turn` are written */
    struct progress progress;
    bool has_written, has_failed, is_broken, is_mid_line;
    int write_error;
};

/* ---- With the lock held --------------------------------------------------------------------- */

static void write_out(struct batch *batch, const char *bytes, size_t size) {
    if (!batch->write_error && (fwrite(bytes, 1, size, stdout) < size || fflush(stdout) != 0))
        batch->write_error = errno;
}

static void release_held(struct slot *slot) {
    struct batch *batch = slot->batch;
    const char *separator = batch->plan->separator;
    progress_erase(&batch->progress);
    if (slot->errors.size && !batch->write_error)
        fwrite(slot->errors.bytes, 1, slot->errors.size, stderr);
    if (slot->out.size) {
        if (separator && batch->has_written && !slot->has_written)
            write_out(batch, separator, strlen(separator));
        write_out(batch, slot->out.bytes, slot->out.size);
        batch->has_written = slot->has_written = true;
        batch->is_mid_line = slot->out.bytes[slot->out.size - 1] != '\n';
    }
    slot->out.size = slot->errors.size = 0;
}

static void release_done_slots(struct batch *batch) {
    for (struct slot *slot; (slot = &batch->slots[batch->turn % batch->slot_count])->is_done;) {
        release_held(slot);
        if (slot->lacks_memory)
            cli_error(slot->task.path, "out of memory");
        free(slot->out.bytes);
        free(slot->errors.bytes);
        *slot = (struct slot){0};
        batch->turn++;
    }
    pthread_cond_broadcast(&batch->turn_moved);
}

/* The next file's slot, once the ring has room; null when there is no more to do. */
static struct slot *claim_slot(struct batch *batch) {
    while (batch->started == batch->turn + batch->slot_count)
        pthread_cond_wait(&batch->turn_moved, &batch->lock);
    if (batch->started == batch->plan->count || batch->write_error)
        return NULL;
    size_t number = batch->started++;
    struct slot *slot = &batch->slots[number % batch->slot_count];
    *slot = (struct slot){.task = {.number = number, .path = batch->plan->paths[number]},
                          .batch = batch};
    return slot;
}

/* ---- Without it ----------------------------------------------------------------------------- */

static bool hold(struct slot *slot, struct held *held, const char *bytes, size_t size) {
    if (held->size + size > held->capacity) {
        char *grown = realloc(held->bytes, 2 * (held->size + size));
        slot->lacks_memory |= !grown;
        if (!grown)
            return false;
        held->bytes = grown;
        held->capacity = 2 * (held->size + size);
    }
    if (size)
        memcpy(held->bytes + held->size, bytes, size);
    held->size += size;
    return true;
}

/* Long output waits for its turn, and then flows. Returns whether it could be written. */
static bool spill(struct slot *slot) {
    struct batch *batch = slot->batch;
    pthread_mutex_lock(&batch->lock);
    while (batch->turn != slot->task.number)
        pthread_cond_wait(&batch->turn_moved, &batch->lock);
    release_held(slot);
    bool is_written = !batch->write_error;
    pthread_mutex_unlock(&batch->lock);
    return is_written;
}

static ssize_t hold_out(void *cookie, const char *bytes, size_t size) {
    struct slot *slot = cookie;
    bool is_taken =
        (slot->out.size < MOST_HELD_BYTES || spill(slot)) && hold(slot, &slot->out, bytes, size);
    return is_taken ? (ssize_t)size : 0;
}

static ssize_t hold_errors(void *cookie, const char *bytes, size_t size) {
    struct slot *slot = cookie;
    return hold(slot, &slot->errors, bytes, size) ? (ssize_t)size : 0;
}

static FILE *open_stream(struct slot *slot, cookie_write_function_t *take) {
    FILE *stream = fopencookie(slot, "w", (cookie_io_functions_t){.write = take});
    slot->lacks_memory |= !stream;
    if (stream)
        __fsetlocking(stream, FSETLOCKING_BYCALLER);
    return stream;
}

static int32_t show_progress(void *user, const char *stage, uint64_t done, uint64_t total) {
    struct slot *slot = user;
    struct batch *batch = slot->batch;
    pthread_mutex_lock(&batch->lock);
    /* Drawing would erase an unfinished line of output. */
    if (!batch->is_mid_line || !isatty(STDOUT_FILENO))
        progress_show(&batch->progress, batch->turn, batch->plan->count, slot->task.path, stage,
                      done, total);
    pthread_mutex_unlock(&batch->lock);
    return 0;
}

static bool work_on(struct slot *slot) {
    const struct batch_plan *plan = slot->batch->plan;
    struct task *task = &slot->task;
    task->out = open_stream(slot, hold_out);
    task->errors = open_stream(slot, hold_errors);
    if (slot->batch->progress.is_enabled) {
        task->progress = show_progress;
        show_progress(task, "reading", 0, 0);
    }
    bool has_succeeded = task->out && task->errors && plan->work(plan->user, task);
    if (task->out && !has_succeeded)
        __fpurge(task->out);
    if (task->out)
        fclose(task->out);
    if (task->errors)
        fclose(task->errors);
    if (has_succeeded && !slot->lacks_memory)
        return true;
    slot->out.size = 0;
    if (slot->lacks_memory) /* one message says so, in its turn */
        slot->errors.size = 0;
    hold(slot, &slot->out, "\n", slot->has_written);
    return false;
}

static void *work_on_files(void *user) {
    struct batch *batch = user;
    pthread_mutex_lock(&batch->lock);
    for (struct slot *slot; (slot = claim_slot(batch));) {
        pthread_mutex_unlock(&batch->lock);
        bool has_succeeded = work_on(slot);
        pthread_mutex_lock(&batch->lock);
        batch->has_failed |= !has_succeeded;
        batch->is_broken |= !has_succeeded && slot->has_written;
        slot->is_done = true;
        release_done_slots(batch);
    }
    pthread_mutex_unlock(&batch->lock);
    return NULL;
}

/* The calling thread is one of the workers. If no more will start, it does the work alone. */
enum batch_outcome batch_run(const struct batch_plan *plan) {
    size_t threads = plan->threads < plan->count ? plan->threads : plan->count, helper_count = 0;
    struct batch batch = {.plan = plan,
                          .slots = calloc(threads * SLOTS_PER_THREAD, sizeof *batch.slots),
                          .slot_count = threads * SLOTS_PER_THREAD,
                          .lock = PTHREAD_MUTEX_INITIALIZER,
                          .turn_moved = PTHREAD_COND_INITIALIZER,
                          .progress = progress_start()};
    if (!batch.slots) {
        cli_error("etamu", "out of memory");
        return BATCH_BROKEN;
    }
    pthread_t *helpers = calloc(threads, sizeof *helpers);
    while (helpers && helper_count + 1 < threads &&
           pthread_create(&helpers[helper_count], NULL, work_on_files, &batch) == 0)
        helper_count++;
    work_on_files(&batch);
    while (helper_count)
        pthread_join(helpers[--helper_count], NULL);
    free(helpers);
    free(batch.slots);
    errno = batch.write_error;
    return batch.is_broken || batch.write_error ? BATCH_BROKEN
           : batch.has_failed                   ? BATCH_PARTLY_DONE
                                                : BATCH_DONE;
}
