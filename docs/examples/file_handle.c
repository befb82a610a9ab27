/* A domain that is not about integers: the states of a file handle. Only the concrete behaviour is
 * written down, and the abstract tables follow from it. */
#include "etamu.h"

#include <stdio.h>

enum { CLOSED, READING, AT_END, WRITING, STATES };
enum { IS_CLOSED, IS_READABLE, IS_WRITABLE, ATOMS };

static const int32_t ETA[STATES] = {IS_CLOSED, IS_READABLE, IS_READABLE, IS_WRITABLE};

/* The state that follows each state, or EM_NONE where the call is an error. */
static const int32_t OPEN[STATES] = {READING, EM_NONE, EM_NONE, EM_NONE};
static const int32_t READ_ALL[STATES] = {EM_NONE, AT_END, AT_END, EM_NONE};
static const int32_t CLOSE[STATES] = {EM_NONE, CLOSED, CLOSED, CLOSED};

static em_value call(const em_finite *handle, const char *name, const int32_t *function,
                     em_value before) {
    em_value rows[ATOMS], after = 0;
    em_finite_abstract(handle, handle, function, rows);
    em_finite_apply(handle, rows, before, &after);
    const char *verdict = "safe";
    for (int state = 0; state < STATES; state++)
        if (function[state] == EM_NONE && em_finite_mu(handle, before, state))
            verdict = after ? "may fail" : "fails";
    printf("%s: %s\n", name, verdict);
    return after;
}

int main(void) {
    em_context *context;
    em_finite *handle;
    if (em_context_create(NULL, NULL, &context) != EM_OK ||
        em_finite_create(context, STATES, ETA, &handle) != EM_OK)
        return 1;

    /* open(f); if (...) close(f); read_all(f); close(f); close(f); */
    em_value f = call(handle, "open", OPEN, em_finite_eta(handle, CLOSED));
    f |= call(handle, "close", CLOSE, f);
    f = call(handle, "read_all", READ_ALL, f);
    f = call(handle, "close", CLOSE, f);
    call(handle, "close", CLOSE, f);

    em_finite_destroy(handle);
    em_context_destroy(context);
    return 0;
}
