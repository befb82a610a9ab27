#define _POSIX_C_SOURCE 200809L
#include "core/reader/feed.h"

#include <pthread.h>
#include <signal.h>

/* Below this size, starting a thread takes longer than it saves. */
enum { LEAST_RELAYED_BYTES = 1 << 20, LOADS = 16 };

/* A ring of loads. Only one thread can be waiting at a time, so one condition serves both. */
struct relay {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint32_t filled, taken;
    bool is_stopped;    /* and joined */
    em_context context; /* a copy, where the lexer can record a failure */
    struct load loads[LOADS];
};

static bool is_last(const struct load *load) {
    return !load->end || load->end[-1].kind == TOKEN_EOF;
}

static void fill(struct feed *feed, struct load *load, ptrdiff_t least) {
    struct token *first = load->tokens + HEADROOM, *end = first;
    memcpy(first - COUNT_OF(feed->history), feed->history, sizeof feed->history);
    while (end && end - first < least)
        end = lexer_batch(&feed->lexer, end);
    if (end)
        memcpy(feed->history, end - COUNT_OF(feed->history), sizeof feed->history);
    load->end = end;
    load->at = feed->lexer.at;
    load->symbols = feed->lexer.words.symbols.count;
}

/* The slot before the oldest waiting load is the one that the parser is reading. */
static void *run_lexer(void *argument) {
    struct feed *feed = argument;
    struct relay *relay = feed->relay;
    for (bool goes_on = true; goes_on;) {
        struct load *load = &relay->loads[relay->filled % LOADS];
        fill(feed, load, BATCH_TOKENS);
        goes_on = !is_last(load);
        pthread_mutex_lock(&relay->lock);
        relay->filled++;
        pthread_cond_signal(&relay->changed);
        while (goes_on && relay->filled - relay->taken == LOADS - 1 && !relay->is_stopped)
            pthread_cond_wait(&relay->changed, &relay->lock);
        goes_on &= !relay->is_stopped;
        pthread_mutex_unlock(&relay->lock);
    }
    return NULL;
}

/* If no thread can be had, the reading simply goes on without one. It takes no signal of the
 * host's. */
static bool start_relay(struct feed *feed) {
    struct relay *relay;
    if (!ALLOCATE(feed->context, relay, 1))
        return false;
    relay->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    relay->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    relay->filled = relay->taken = 0;
    relay->is_stopped = false;
    relay->context = *feed->context;
    feed->relay = relay;
    feed->lexer.words.context = &relay->context;
    sigset_t all, before;
    sigfillset(&all);
    sigdelset(&all, SIGBUS); /* a mapped text can raise it, and blocked it would kill the host */
    pthread_sigmask(SIG_SETMASK, &all, &before);
    if (pthread_create(&relay->thread, NULL, run_lexer, feed) != 0) {
        feed->lexer.words.context = feed->context;
        feed->relay = NULL;
        RELEASE(feed->context, relay);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return true;
}

bool feed_start(struct feed *feed, em_context *context, const char *text, uint32_t size) {
    feed->context = context;
    feed->history[0] = feed->history[1] = (struct token){.kind = TOKEN_SEMICOLON};
    feed->lexer.text = text;
    feed->lexer.size = size;
    feed->lexer.largest = (uint64_t)machine_max(literal_bits(context));
    return words_start(&feed->lexer.words, context) &&
           (context->settings[OPTION_THREADS] == 1 || size < LEAST_RELAYED_BYTES ||
            start_relay(feed));
}

static void stop_relay(struct feed *feed) {
    struct relay *relay = feed->relay;
    if (!relay || relay->is_stopped)
        return;
    pthread_mutex_lock(&relay->lock);
    relay->is_stopped = true;
    pthread_cond_signal(&relay->changed);
    pthread_mutex_unlock(&relay->lock);
    pthread_join(relay->thread, NULL);
    feed->lexer.words.context = feed->context;
}

void feed_free(struct feed *feed) {
    stop_relay(feed);
    words_free(&feed->lexer.words);
    if (feed->relay)
        RELEASE(feed->context, feed->relay);
}

struct load *feed_next(struct feed *feed) {
    struct relay *relay = feed->relay;
    if (!relay || relay->is_stopped) {
        fill(feed, &feed->own_load, HEADROOM);
        return &feed->own_load;
    }
    pthread_mutex_lock(&relay->lock);
    while (relay->taken == relay->filled)
        pthread_cond_wait(&relay->changed, &relay->lock);
    struct load *load = &relay->loads[relay->taken++ % LOADS];
    /* Waking the lexer costs a system call, so it sleeps until it has much to do. */
    if (relay->filled - relay->taken == LOADS / 2)
        pthread_cond_signal(&relay->changed);
    pthread_mutex_unlock(&relay->lock);
    if (is_last(load))
        stop_relay(feed);
    if (!load->end)
        feed->context->error = relay->context.error;
    return load;
}
