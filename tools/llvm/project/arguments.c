/* Turns a project's own compiler command into one that gives plain IR with source lines, and writes
 * no file. What decides the meaning of the code is kept. */
#include "tools/llvm/project/project.h"

#include <fnmatch.h>
#include <string.h>

/* The lists hold patterns for fnmatch. */
/* clang-format off */
static const char *const SOURCES[] = {
    "*.c", "*.cc", "*.cpp", "*.cxx", "*.c++", "*.C", "*.i", "*.ii", NULL};
static const char *const HEADERS[] = {"*.h", "*.hh", "*.hpp", NULL};
static const char *const LAUNCHERS[] = {"ccache", "sccache", "distcc", "icecc", NULL};

static const char *const KEPT_WITH_VALUE[] = {
    "-X[a-z]*", "-mllvm", "-include", "-imacros", "-[DUI]", "-gcc-toolchain", NULL};
static const char *const DROPPED_WITH_VALUE[] = {
    "-o", "--output", "-M[FTQJ]", "--serialize-diagnostics", "-include-pch", NULL};
static const char *const DROPPED[] = {
    /* other output, or more of it */
    "-[cSE]", "-o*", "--output=*", "-M*", "-Wp,-M*", "-fsyntax-only", "-*save-temps*",
    "-ftime-trace*", "-fstack-usage", "-fsave-optimization-record*", "-f*color*", "--",
    /* optimisation, which deletes the faults, and instrumentation, which adds code */
    "-O*", "-flto*", "-fsanitize*", "-fprofile*", "-f*coverage*", "--coverage", "-fplugin*",
    "-ftrapv*",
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
    return matches(path, SOURCES) || matches(path, HEADERS);
}

struct builder {
    json_t *words;
    int to_drop;   /* of the next words */
    bool is_value; /* the next word belongs to the one before */
    bool lacks_memory;
};

static void add(struct builder *builder, json_t *word) {
    builder->lacks_memory |= json_array_append_new(builder->words, word) != 0;
}

static void add_text(struct builder *builder, const char *word) {
    add(builder, json_string_nocheck(word));
}

/* A precompiled header is of no use to another compiler, and is compiled as plain source. CMake
 * reads one with `-Xclang -include-pch -Xclang FILE`. */
static bool undo_precompiling(struct builder *builder, const char *word) {
    if (matches(word, (const char *[]){"c*-header", "-xc*-header", NULL})) {
        add(builder, json_stringn_nocheck(word, strlen(word) - strlen("-header")));
        return true;
    }
    if (!builder->is_value || !matches(word, (const char *[]){"-include-pch", "-emit-pch", NULL}))
        return false;
    json_array_remove(builder->words, json_array_size(builder->words) - 1);
    builder->to_drop = strcmp(word, "-include-pch") == 0 ? 2 : 0;
    builder->is_value = false;
    return true;
}

/* The source file is dropped too, since one command can name several. */
static void offer(struct builder *builder, const char *word) {
    if (builder->to_drop) {
        builder->to_drop--;
    } else if (undo_precompiling(builder, word)) {
        return;
    } else if (builder->is_value || matches(word, KEPT_WITH_VALUE)) {
        builder->is_value = !builder->is_value;
        add_text(builder, word);
    } else if (matches(word, DROPPED_WITH_VALUE)) {
        builder->to_drop = 1;
    } else if (word[0] == '-' ? !matches(word, DROPPED) : !is_source(word)) {
        add_text(builder, word);
    }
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
}

json_t *clang_arguments(const json_t *command, char *const *flags, const char *file) {
    struct builder builder = {.words = json_array()};
    if (command)
        file = json_string_value(json_object_get(command, "file"));
    if (matches(file, HEADERS))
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
