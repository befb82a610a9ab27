#include "core/context.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    char name[8];
    char words[4][12];
    uint8_t least, most; /* the numbers that it takes, if any */
} OPTIONS[OPTION_COUNT] = {
    [OPTION_SOLVER] = {"solver", {"auto", "dense", "sparse"}, 0, 0},
    [OPTION_INITIAL] = {"initial", {"any", "zero"}, 0, 0},
    [OPTION_BITS] = {"bits", {"unbounded"}, 2, 64},
    [OPTION_THREADS] = {"threads", {""}, 1, 255},
};

const char *em_version(void) {
    return ETAMU_VERSION;
}

const char *em_status_text(em_status status) {
    static const char TEXTS[][16] = {
        [EM_OK] = "success",          [EM_NO_MEMORY] = "out of memory",
        [EM_MISUSE] = "bad argument", [EM_BAD_INPUT] = "bad input",
        [EM_TOO_LARGE] = "too large", [EM_UNSUPPORTED] = "not supported",
        [EM_CANCELLED] = "cancelled",
    };
    return (uint32_t)status < COUNT_OF(TEXTS) ? TEXTS[status] : "unknown status";
}

static void *libc_resize(void *user, void *block, size_t size) {
    (void)user;
    if (size)
        return realloc(block, size);
    free(block);
    return NULL;
}

em_status em_context_create(em_allocator allocator, void *user, em_context **context) {
    if (!context)
        return EM_MISUSE;
    struct allocator chosen = {allocator ? allocator : libc_resize, user};
    *context = chosen.resize(user, NULL, sizeof **context);
    if (!*context)
        return EM_NO_MEMORY;
    **context = (em_context){.allocator = chosen, .kernels = kernels_find("auto")};
    return em_context_set(*context, "threads", "1");
}

void em_context_destroy(em_context *context) {
    if (context)
        context->allocator.resize(context->allocator.user, context, 0);
}

em_status em_context_set_progress(em_context *context, em_progress progress, void *user) {
    if (!context)
        return EM_MISUSE;
    context->progress = progress;
    context->progress_user = user;
    return EM_OK;
}

static em_status set_kernels(em_context *context, const char *name) {
    const struct kernels *kernels = kernels_find(name);
    if (kernels) {
        context->kernels = kernels;
        return EM_OK;
    }
    if (kernels_name_is_known(name))
        return context_fail(context, EM_UNSUPPORTED, "this processor lacks %s; its best is %s",
                            name, kernels_find("auto")->name);
    return context_fail(context, EM_MISUSE,
                        "`%.40s` is no instruction set: use auto, scalar, avx2, avx512 or neon",
                        name);
}

static size_t find_option(const char *name) {
    size_t option = 0;
    while (option < OPTION_COUNT && strcmp(name, OPTIONS[option].name) != 0)
        option++;
    return option;
}

/* 0 unless the text is a plain number of up to three digits. */
static int small_number(const char *text) {
    size_t digits = strspn(text, "0123456789");
    return text[digits] || digits > 3 || *text == '0' ? 0 : (int)strtol(text, NULL, 10);
}

em_status em_context_set(em_context *context, const char *option, const char *setting) {
    if (!context || !option || !setting)
        return context_fail(context, EM_MISUSE, "em_context_set: a null argument");
    if (strcmp(option, "simd") == 0)
        return set_kernels(context, setting);
    size_t found = find_option(option);
    if (found == OPTION_COUNT)
        return context_fail(context, EM_MISUSE, "there is no option `%.40s`", option);
    for (uint8_t i = 0; OPTIONS[found].words[i][0]; i++)
        if (strcmp(setting, OPTIONS[found].words[i]) == 0) {
            context->settings[found] = i;
            return EM_OK;
        }
    int number = small_number(setting);
    if (!number || number < OPTIONS[found].least || number > OPTIONS[found].most)
        return context_fail(context, EM_MISUSE, "`%.40s` is no setting of `%s`", setting, option);
    context->settings[found] = (uint8_t)number;
    memcpy(context->numerals[found], setting, strlen(setting) + 1);
    return EM_OK;
}

const char *em_context_get(const em_context *context, const char *option) {
    if (!context || !option)
        return NULL;
    if (strcmp(option, "simd") == 0)
        return context->kernels->name;
    size_t found = find_option(option);
    if (found == OPTION_COUNT)
        return NULL;
    uint8_t setting = context->settings[found];
    return OPTIONS[found].most && setting ? context->numerals[found]
                                          : OPTIONS[found].words[setting];
}

const char *em_context_error(const em_context *context, uint32_t *offset, uint32_t *line,
                             uint32_t *column) {
    static const struct error NO_CONTEXT = {.message = "there is no context"};
    const struct error *error = context ? &context->error : &NO_CONTEXT;
    if (offset)
        *offset = error->offset;
    if (line)
        *line = error->line;
    if (column)
        *column = error->column;
    return error->message;
}

em_status context_vfail(em_context *context, em_status status, const char *format, va_list values) {
    if (context) {
        context->error = (struct error){.status = status};
        vsnprintf(context->error.message, sizeof context->error.message, format, values);
    }
    return status;
}

em_status context_fail(em_context *context, em_status status, const char *format, ...) {
    va_list values;
    va_start(values, format);
    context_vfail(context, status, format, values);
    va_end(values);
    return status;
}

bool context_proceed(em_context *context, const char *stage, uint64_t done, uint64_t total) {
    if (!context->progress || context->progress(context->progress_user, stage, done, total) == 0)
        return true;
    context_fail(context, EM_CANCELLED, "cancelled while %s", stage);
    return false;
}
