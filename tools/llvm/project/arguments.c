/* Turns a project's own compiler command into one that gives plain IR with source lines, and writes
 * no file. What decides the meaning of the code is kept. */
#include "tools/llvm/project/project.h"

#include <fnmatch.h>
#include <string.h>

static const char *const SOURCES[] = {"*.c", "*.cc", "*.cpp", "*.cxx", "*.c++", "*.C",
                                      "*.i", "*.ii", "*.h",   "*.hh",  "*.hpp", NULL};
static const char *const LAUNCHERS[] = {"ccache", "sccache", "distcc", "icecc", NULL};

static const char *const KEPT_WITH_VALUE[] = {
    "-Xclang",  "-Xpreprocessor", "-Xassembler", "-Xlinker",       "-mllvm",
    "-include", "-imacros",       "-[DUI]",      "-gcc-toolchain", NULL};
static const char *const DROPPED_WITH_VALUE[] = {"-o", "--output", "-M[FTQJ]",
                                                 "--serialize-diagnostics", NULL};

/* clang-format off */
static const char *const DROPPED[] = {
    /* other output, or more of it */
    "-[cSE]", "-o*", "--output=*", "-M*", "-Wp,-M*", "-fsyntax-only", "-*save-temps*",
    "-ftime-trace*", "-fstack-usage", "-fsave-optimization-record*", "-f*color*", "--",
    /* optimisation, which deletes the faults, and instrumentation, which adds code */
    "-O*", "-flto*", "-fsanitize*", "-fprofile*", "-f*coverage*", "--coverage", "-fplugin*",
    /* what would leave findings without their place */
    "-g*", "-fdebug-prefix-map=*", "-ffile-prefix-map=*", "-f*-compilation-dir=*", NULL};
/* clang-format on */

static char *const ADDED[] = {"-O0", "-g", "-w", "-c", "-emit-llvm", "-ferror-limit=3",
                              "-o",  "-",  NULL};

static bool matches(const char *word, const char *const *patterns) {
    while (*patterns && fnmatch(*patterns, word, 0) != 0)
        patterns++;
    return *patterns;
}

bool is_source(const char *path) {
    return matches(path, SOURCES);
}

struct builder {
    json_t *words;
    enum { NEXT_IS_FREE, NEXT_IS_KEPT, NEXT_IS_DROPPED } next;
    bool lacks_memory;
};

static void add(struct builder *builder, json_t *word) {
    builder->lacks_memory |= json_array_append_new(builder->words, word) != 0;
}

static void add_text(struct builder *builder, const char *word) {
    add(builder, json_string_nocheck(word));
}

/* The source file is dropped too, since one command can name several. */
static void offer(struct builder *builder, const char *word) {
    bool is_kept = builder->next == NEXT_IS_KEPT;
    if (builder->next != NEXT_IS_FREE) {
        builder->next = NEXT_IS_FREE;
    } else if (matches(word, DROPPED_WITH_VALUE)) {
        builder->next = NEXT_IS_DROPPED;
    } else if (matches(word, KEPT_WITH_VALUE)) {
        builder->next = NEXT_IS_KEPT;
        is_kept = true;
    } else {
        is_kept = !matches(word, word[0] == '-' ? DROPPED : SOURCES);
    }
    if (is_kept)
        add_text(builder, word);
}

/* `g++` reads a .c file as C++, and `arm-none-eabi-gcc` has the types of its target. */
static void imitate(struct builder *builder, const char *compiler) {
    static const char *const NAMES[] = {"-gcc", "-g++", "-cc", "-c++", "-clang", NULL};
    if (strstr(compiler, "++"))
        add_text(builder, "--driver-mode=g++");
    for (const char *const *name = NAMES; *name; name++) {
        const char *end = strstr(compiler, *name);
        if (end && strchr(compiler, '-') < end)
            add(builder, json_sprintf("--target=%.*s", (int)(end - compiler), compiler));
    }
}

static void take_command(struct builder *builder, const json_t *words) {
    size_t next = 0, count = json_array_size(words);
    const char *compiler;
    do
        compiler = basename(json_string_value(json_array_get(words, next++)));
    while (next < count && matches(compiler, LAUNCHERS));
    imitate(builder, compiler);
    for (; next < count; next++)
        offer(builder, json_string_value(json_array_get(words, next)));
    builder->next = NEXT_IS_FREE;
}

json_t *clang_arguments(const json_t *command, char *const *flags, const char *file) {
    struct builder builder = {.words = json_array()};
    if (command)
        file = json_string_value(json_object_get(command, "file"));
    if (fnmatch("*.h", file, 0) == 0 || matches(file, (const char *[]){"*.hh", "*.hpp", NULL}))
        add_text(&builder, strrchr(file, '.')[2] ? "-xc++" : "-xc");
    if (command)
        take_command(&builder, json_object_get(command, "arguments"));
    for (; *flags; flags++)
        offer(&builder, *flags);
    for (char *const *word = ADDED; *word; word++)
        add_text(&builder, *word);
    add(&builder, strchr("-@", file[0]) ? json_sprintf("./%s", file) : json_string_nocheck(file));
    if (builder.lacks_memory)
        json_decref(builder.words);
    return builder.lacks_memory ? NULL : builder.words;
}
