#define _POSIX_C_SOURCE 200809L
#include "core/reader/lexer/feed.h"

#include "core/reader/lexer/lexer.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

/* Below this size, starting a thread takes longer than it saves. */
enum { LEAST_THREADED_BYTES = 1 << 20 };

struct buffer {
    struct batch batch;
    bool has_failed;
    uint8_t kinds[LONGEST_BATCH];
    uint32_t values[LONGEST_BATCH], offsets[LONGEST_BATCH];
};

/* A ring of buffers that a second thread fills. Only one thread can be waiting at a time, so one
 * condition serves both. */
struct producer {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint32_t filled, taken;
    bool is_stopped;    /* and joined */
    em_context context; /* a copy, where the lexer can record a failure */
    struct buffer ring[FEED_BATCHES];
};

struct feed {
    em_context *context;
    struct producer *producer; /* null without a second thread */
    struct feed_helper helper;
    atomic_bool wants_help;
    struct lexer lexer; /* this and the next are the second thread's while that runs */
    uint32_t batches;
    struct buffer own;
};

static struct scanner *scanner_of(struct feed *feed) {
    return &feed->lexer.preprocessor.scanner;
}

static bool is_last(const struct buffer *buffer) {
    return buffer->has_failed || buffer->kinds[buffer->batch.end - 1] == TOKEN_EOF;
}

static void fill(struct feed *feed, struct buffer *buffer, uint32_t least, bool has_time) {
    const struct scanner *scanner = scanner_of(feed);
    struct tokens tokens = {buffer->kinds, buffer->values, buffer->offsets};
    uint32_t end = HEADROOM;
    while (end < HEADROOM + least && !scanner->has_failed)
        end = lexer_read(&feed->lexer, &tokens, end);
    buffer->batch = (struct batch){tokens, end, scanner->at, scanner->lexicon.symbols.count,
                                   .number = feed->batches++};
    buffer->has_failed = scanner->has_failed;
    if (!buffer->has_failed && atomic_load_explicit(&feed->wants_help, memory_order_relaxed))
        feed->helper.help(feed->helper.user, &buffer->batch,
                          has_time || feed->helper.always_has_time);
}

/* The buffer before the oldest waiting one is the one that the parser is reading. */
static void *produce(void *argument) {
    struct feed *feed = argument;
    struct producer *producer = feed->producer;
    for (bool goes_on = true, has_time = false; goes_on;) {
        struct buffer *buffer = &producer->ring[producer->filled % FEED_BATCHES];
        fill(feed, buffer, SPLIT_BYTES, has_time);
        goes_on = !is_last(buffer);
        pthread_mutex_lock(&producer->lock);
        producer->filled++;
        pthread_cond_signal(&producer->changed);
        while (goes_on && producer->filled - producer->taken == FEED_BATCHES - 1 &&
               !producer->is_stopped)
            pthread_cond_wait(&producer->changed, &producer->lock);
        goes_on &= !producer->is_stopped;
        has_time = producer->filled - producer->taken >= FEED_BATCHES / 4;
        pthread_mutex_unlock(&producer->lock);
    }
    return NULL;
}

/* If no thread can be had, the reading simply goes on without one. It takes no signal of the
 * host's. */
static bool start_producer(struct feed *feed) {
    struct producer *producer;
    if (!ALLOCATE(feed->context, producer, 1))
        return false;
    producer->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    producer->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    producer->filled = producer->taken = 0;
    producer->is_stopped = false;
    producer->context = *feed->context;
    feed->producer = producer;
    scanner_of(feed)->lexicon.context = &producer->context;
    sigset_t all, before;
    sigfillset(&all);
    sigdelset(&all, SIGBUS); /* a mapped text can raise it, and blocked it would kill the host */
    pthread_sigmask(SIG_SETMASK, &all, &before);
    if (pthread_create(&producer->thread, NULL, produce, feed) != 0) {
        scanner_of(feed)->lexicon.context = feed->context;
        feed->producer = NULL;
        RELEASE(feed->context, producer);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return true;
}

static void stop_producer(struct feed *feed) {
    struct producer *producer = feed->producer;
    if (!producer || producer->is_stopped)
        return;
    pthread_mutex_lock(&producer->lock);
    producer->is_stopped = true;
    pthread_cond_signal(&producer->changed);
    pthread_mutex_unlock(&producer->lock);
    pthread_join(producer->thread, NULL);
    scanner_of(feed)->lexicon.context = feed->context;
}

bool feed_wants_thread(const em_context *context, struct text text) {
    return context->settings[OPTION_THREADS] > 1 && text.size >= LEAST_THREADED_BYTES;
}

struct feed *feed_create(em_context *context, struct text text, uint64_t largest_literal,
                         struct feed_helper helper) {
    struct feed *feed;
    if (!ALLOCATE(context, feed, 1))
        return NULL;
    feed->context = context;
    feed->producer = NULL;
    feed->helper = helper;
    atomic_init(&feed->wants_help, helper.help != NULL);
    feed->batches = 0;
    if (preprocessor_start(&feed->lexer.preprocessor, context, text, largest_literal) &&
        (!feed_wants_thread(context, text) || start_producer(feed)))
        return feed;
    feed_destroy(feed);
    return NULL;
}

void feed_destroy(struct feed *feed) {
    if (!feed)
        return;
    stop_producer(feed);
    preprocessor_free(&feed->lexer.preprocessor);
    RELEASE(feed->context, feed->producer);
    RELEASE(feed->context, feed);
}

void feed_dismiss_helper(struct feed *feed) {
    atomic_store_explicit(&feed->wants_help, false, memory_order_relaxed);
}

static const struct buffer *consume(struct feed *feed) {
    struct producer *producer = feed->producer;
    pthread_mutex_lock(&producer->lock);
    while (producer->taken == producer->filled)
        pthread_cond_wait(&producer->changed, &producer->lock);
    const struct buffer *buffer = &producer->ring[producer->taken++ % FEED_BATCHES];
    /* Waking the lexer costs a system call, so it sleeps until it has much to do. */
    if (producer->filled - producer->taken == FEED_BATCHES / 2)
        pthread_cond_signal(&producer->changed);
    pthread_mutex_unlock(&producer->lock);
    if (is_last(buffer))
        stop_producer(feed);
    if (buffer->has_failed)
        feed->context->error = producer->context.error;
    return buffer;
}

const struct batch *feed_next(struct feed *feed) {
    const struct buffer *buffer = &feed->own;
    if (feed->producer && !feed->producer->is_stopped)
        buffer = consume(feed);
    else
        fill(feed, &feed->own, HEADROOM, false);
    return buffer->has_failed ? NULL : &buffer->batch;
}

struct text feed_spelling(const struct feed *feed, uint32_t symbol) {
    return feed->lexer.preprocessor.scanner.lexicon.symbols.at[symbol];
}

bool feed_has_word(const struct feed *feed, struct text word) {
    return lexicon_find(&feed->lexer.preprocessor.scanner.lexicon, word) != NULL;
}

const struct warning *feed_warnings(const struct feed *feed, uint32_t *count) {
    *count = feed->lexer.preprocessor.scanner.warnings.count;
    return feed->lexer.preprocessor.scanner.warnings.at;
}
