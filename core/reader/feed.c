#define _POSIX_C_SOURCE 200809L
#include "core/reader/feed.h"

#include <pthread.h>
#include <signal.h>

/* Below this size, starting a thread takes longer than it saves. */
enum { LEAST_RELAYED_BYTES = 1 << 20, LOADS = 32, HISTORY = 2 };

struct load {
    uint32_t count, at, symbols;
    bool is_last; /* the text has ended, or memory has run out and `count` is 0 */
    struct token tokens[HISTORY + LOAD_TOKENS];
};

/* A ring of loads. Only one thread can be waiting at a time, so one condition serves both. */
struct relay {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint32_t filled, emptied;
    bool is_stopped;
    em_context context; /* a copy, where the lexer can record a failure */
    struct load loads[LOADS];
};

static void fill(struct lexer *lexer, struct load *load, struct token history[HISTORY]) {
    struct token *first = load->tokens + HISTORY, *end = first;
    memcpy(load->tokens, history, HISTORY * sizeof *history);
    while (end && end - first <= LOAD_TOKENS - BATCH_TOKENS && end[-1].kind != TOKEN_EOF)
        end = lexer_batch(lexer, end);
    load->count = end ? (uint32_t)(end - first) : 0;
    load->at = lexer->at;
    load->symbols = lexer->words.symbols.count;
    load->is_last = !end || end[-1].kind == TOKEN_EOF;
    memcpy(history, load->tokens + load->count, HISTORY * sizeof *history);
}

static void *run_lexer(void *argument) {
    struct feed *feed = argument;
    struct relay *relay = feed->relay;
    struct token history[HISTORY] = {{.kind = TOKEN_SEMICOLON}, {.kind = TOKEN_SEMICOLON}};
    for (bool goes_on = true; goes_on;) {
        struct load *load = &relay->loads[relay->filled % LOADS];
        fill(&feed->lexer, load, history);
        pthread_mutex_lock(&relay->lock);
        relay->filled++;
        pthread_cond_signal(&relay->changed);
        while (relay->filled - relay->emptied == LOADS && !relay->is_stopped)
            pthread_cond_wait(&relay->changed, &relay->lock);
        goes_on = !relay->is_stopped && !load->is_last;
        pthread_mutex_unlock(&relay->lock);
    }
    return NULL;
}

/* If no thread can be had, the reading simply goes on without one. It takes no signal of the host's. */
static bool start_relay(struct feed *feed) {
    struct relay *relay;
    if (!ALLOCATE(feed->context, relay, 1))
        return false;
    relay->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    relay->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    relay->filled = relay->emptied = 0;
    relay->is_stopped = false;
    relay->context = *feed->context;
    feed->relay = relay;
    feed->lexer.words.context = &relay->context;
    sigset_t all, before;
    sigfillset(&all);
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
    feed->lexer.text = text;
    feed->lexer.size = size;
    return words_start(&feed->lexer.words, context) &&
           (context->settings[OPTION_THREADS] == THREADS_ONE || size < LEAST_RELAYED_BYTES || start_relay(feed));
}

void feed_stop(struct feed *feed) {
    struct relay *relay = feed->relay;
    if (!relay)
        return;
    pthread_mutex_lock(&relay->lock);
    relay->is_stopped = true;
    pthread_cond_signal(&relay->changed);
    pthread_mutex_unlock(&relay->lock);
    pthread_join(relay->thread, NULL);
    feed->lexer.words.context = feed->context;
    feed->relay = NULL;
    RELEASE(feed->context, relay);
}

static struct token *receive(struct feed *feed, struct token *out) {
    struct relay *relay = feed->relay;
    pthread_mutex_lock(&relay->lock);
    while (relay->emptied == relay->filled)
        pthread_cond_wait(&relay->changed, &relay->lock);
    pthread_mutex_unlock(&relay->lock);
    const struct load *load = &relay->loads[relay->emptied % LOADS];
    struct token *end = load->count ? out + load->count : NULL;
    memcpy(out, load->tokens + HISTORY, load->count * sizeof *out);
    feed->at = load->at;
    feed->symbols = load->symbols;
    if (!end)
        feed->context->error = relay->context.error;
    if (load->is_last) {
        feed_stop(feed);
        return end;
    }
    /* Waking the lexer costs a system call, so it sleeps until it has much to do. */
    pthread_mutex_lock(&relay->lock);
    if (relay->filled - ++relay->emptied == LOADS / 2)
        pthread_cond_signal(&relay->changed);
    pthread_mutex_unlock(&relay->lock);
    return end;
}

struct token *feed_next(struct feed *feed, struct token *out) {
    if (feed->relay)
        return receive(feed, out);
    out = lexer_batch(&feed->lexer, out);
    feed->at = feed->lexer.at;
    feed->symbols = feed->lexer.words.symbols.count;
    return out;
}
