#include "core/reader/cursor.h"

#include "core/machine.h"
#include "core/utf8.h"

enum { REPORT_DISTANCE = 1 << 20, FIRST_FORECAST = 1 << 17, FORECAST_REACH = 4096 };
_Static_assert(LOOK_BEHIND + LOOK_AHEAD <= HEADROOM, "what is left over must fit");

/* Sizes the graph's arrays for the text ahead by the text so far: doubling would copy them, and
 * touch twice the pages. */
static void forecast(struct cursor *cursor, uint64_t done) {
    struct reading *reading = cursor->reading;
    em_graph *graph = reading->graph;
    uint64_t horizon = done * FORECAST_REACH;
    if (horizon > reading->text.size)
        horizon = reading->text.size;
    cursor->next_forecast = horizon < reading->text.size ? (uint32_t)horizon : UINT32_MAX;
#define FORESEE(array)                                                                             \
    RESERVE(reading->context, array, (array).count *(horizon - done) / done * 5 / 4)
    must(reading, FORESEE(graph->code) && FORESEE(graph->fragments) && FORESEE(graph->points) &&
                      FORESEE(graph->checks) && FORESEE(graph->probes));
#undef FORESEE
}

static void enter_batch(struct cursor *cursor, const struct batch *batch, uint32_t next) {
    cursor->window = batch->tokens;
    cursor->passed += cursor->next - next;
    cursor->next = next;
    cursor->limit = batch->end - LOOK_AHEAD;
    while (cursor->variables.count < batch->symbols)
        MUST_PUSH(cursor->reading, cursor->variables, EM_NONE);
}

void decline_excerpts(struct cursor *cursor) {
    must(cursor->reading, cursor->feed != NULL);
    cursor->declines_excerpts = true;
    cursor->mark = 0;
    feed_dismiss_helper(cursor->feed);
}

/* Goes on with the next batch, before which come so many tokens that are left over. */
static void move_to_next_batch(struct cursor *cursor, const struct token *left_over,
                               uint32_t count) {
    struct reading *reading = cursor->reading;
    if (cursor->mark)
        decline_excerpts(cursor);
    const struct batch *batch = feed_next(cursor->feed);
    must(reading, batch != NULL);
    enter_batch(cursor, batch, HEADROOM - count + LOOK_BEHIND);
    for (uint32_t i = 0; i < count; i++)
        tokens_set(&cursor->window, HEADROOM - count + i, left_over[i]);
    cursor->mark = cursor->declines_excerpts ? 0 : batch->mark;
    cursor->excerpt = batch->excerpt;
    if (batch->at >= cursor->next_forecast)
        forecast(cursor, batch->at);
    if (batch->at >= cursor->next_report) {
        cursor->next_report = batch->at + REPORT_DISTANCE;
        must(reading, context_proceed(reading->context, "reading", batch->at, reading->text.size));
    }
}

/* From the first that can be seen behind, to the end of the window. */
static uint32_t tokens_left(const struct cursor *cursor) {
    return cursor->limit + LOOK_AHEAD - cursor->next + LOOK_BEHIND;
}

void cursor_refill(struct cursor *cursor) {
    struct token left_over[HEADROOM];
    uint32_t count = tokens_left(cursor);
    for (uint32_t i = 0; i < count; i++)
        left_over[i] = peek(cursor, (int)i - LOOK_BEHIND);
    move_to_next_batch(cursor, left_over, count);
}

void cursor_start(struct cursor *cursor, struct feed_helper helper) {
    static const struct token BEFORE[LOOK_BEHIND] = {{.kind = TOKEN_SEMICOLON},
                                                     {.kind = TOKEN_SEMICOLON}};
    struct reading *reading = cursor->reading;
    cursor->next_forecast = FIRST_FORECAST;
    cursor->feed =
        feed_create(reading->context, reading->text, (uint64_t)machine_max(reading->bits), helper);
    must(reading, cursor->feed != NULL);
    move_to_next_batch(cursor, BEFORE, LOOK_BEHIND);
}

void cursor_show(struct cursor *cursor, const struct batch *batch, uint32_t first, uint32_t end) {
    enter_batch(cursor, batch, first);
    cursor->mark = end;
    cursor->limit = end + 1;
}

void cursor_free(struct cursor *cursor) {
    if (!cursor->reading)
        return;
    feed_destroy(cursor->feed);
    RELEASE(cursor->reading->context, cursor->own_window);
    RELEASE(cursor->reading->context, cursor->variables.at);
}

/* Moves the window to a place of its own, with room for so many tokens before it. */
static void widen_window(struct cursor *cursor, uint32_t room) {
    size_t count = tokens_left(cursor), size = room + count;
    uint32_t *block;
    must(cursor->reading, ALLOCATE(cursor->reading->context, block, 3 * size));
    struct tokens window = {(uint8_t *)(block + 2 * size), block, block + size};
    tokens_move(&window, room, &cursor->window, cursor->next - LOOK_BEHIND, (uint32_t)count);
    RELEASE(cursor->reading->context, cursor->own_window);
    cursor->own_window = block;
    cursor->window = window;
    if (cursor->mark)
        decline_excerpts(cursor);
    cursor->next = room + LOOK_BEHIND;
    cursor->limit = (uint32_t)size - LOOK_AHEAD;
}

void put_back(struct cursor *cursor, const struct token *tokens, uint32_t count) {
    cursor->reading->is_irregular = true;
    if (cursor->next < count + LOOK_BEHIND)
        widen_window(cursor, count);
    uint32_t behind = cursor->next - LOOK_BEHIND;
    tokens_move(&cursor->window, behind - count, &cursor->window, behind, LOOK_BEHIND);
    cursor->next -= count;
    for (uint32_t i = 0; i < count; i++)
        tokens_set(&cursor->window, cursor->next + i, tokens[i]);
}

bool starts_line(struct cursor *cursor, int distance) {
    cursor->reading->is_irregular = true;
    uint32_t end = peek(cursor, distance).offset;
    for (uint32_t at = peek(cursor, distance - 1).offset; at < end; at++)
        if (ends_line(cursor->reading->text.bytes[at]))
            return true;
    return false;
}
