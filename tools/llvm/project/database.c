/* Reads a JSON Compilation Database, as clang's manual defines it. */
#include "tools/llvm/project/project.h"

#include "tools/cli/json.h"
#include "tools/cli/path.h"

#include <libgen.h>
#include <stdlib.h>
#include <sys/stat.h>

#define BLANKS " \t\r\n"

/* Copies one word without its quotes, and returns the rest; null if a quote is left open. */
static const char *unquote_word(const char *at, char *word) {
    char quote = '\0';
    for (; *at && (quote || !strchr(BLANKS, *at)); at++)
        if (*at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1]))))
            *word++ = *++at;
        else if (quote ? *at == quote : *at == '"' || *at == '\'')
            quote ^= *at;
        else
            *word++ = *at;
    *word = '\0';
    return quote ? NULL : at;
}

/* Quotes and backslashes work as in a shell, and nothing else does. Null for an open quote. */
static json_t *split_command(const char *at) {
    json_t *words = json_array();
    char *word = malloc(strlen(at) + 1);
    while (at && *(at += strspn(at, BLANKS))) {
        at = word ? unquote_word(at, word) : NULL;
        if (at && json_array_append_new(words, json_string(word)) != 0)
            at = NULL;
    }
    free(word);
    if (!at)
        json_decref(words);
    return at ? words : NULL;
}

static const char *text_of(const json_t *entry, const char *key) {
    return json_string_value(json_object_get(entry, key));
}

/* Gives an entry `arguments`, and a `directory` that can be found from here. Returns what is wrong
 * with it, or null. */
static const char *complete_entry(json_t *entry, const char *folder) {
    if (!text_of(entry, "file") || !text_of(entry, "directory"))
        return "needs a `file` and a `directory`";
    if (!json_object_get(entry, "arguments") && text_of(entry, "command") &&
        json_object_set_new(entry, "arguments", split_command(text_of(entry, "command"))) != 0)
        return "has an open quote in its `command`";
    const json_t *arguments = json_object_get(entry, "arguments");
    size_t count = 0;
    while (json_is_string(json_array_get(arguments, count)))
        count++;
    if (!count || count < json_array_size(arguments))
        return "needs a `command`, or `arguments` that are strings";
    char *directory = path_join(folder, text_of(entry, "directory"));
    int status = json_object_set_new(entry, "directory", json_string_nocheck(directory));
    free(directory);
    return status == 0 ? NULL : "does not fit in memory";
}

/* Relative if the file lies under the working directory. */
static char *shortest_name(const char *directory, const char *file) {
    char *joined = path_join(directory, file), *real = joined ? realpath(joined, NULL) : NULL;
    if (!real)
        return joined;
    free(joined);
    char *relative = path_from_here(real);
    bool is_outside = relative && path_leaves_here(relative);
    free(is_outside ? relative : real);
    return is_outside ? real : relative;
}

struct reader {
    struct project *project;
    const char *path;
    json_t *wanted; /* maps each name to whether it was found; empty if all are wanted */
};

static bool lack_memory(const struct reader *reader) {
    cli_error(reader->path, "out of memory");
    return false;
}

static bool is_wanted(const struct reader *reader, const char *name) {
    if (json_object_get(reader->wanted, name))
        return json_object_set_new_nocheck(reader->wanted, name, json_true()) == 0;
    if (json_object_size(reader->wanted))
        return false;
    if (!is_source(name))
        input_remark(&(struct input){.name = name}, "warning",
                     "not analysed, since it is neither C nor C++", stderr);
    return is_source(name);
}

static bool take_entry(const struct reader *reader, json_t *entry) {
    struct project *project = reader->project;
    char *name = shortest_name(text_of(entry, "directory"), text_of(entry, "file"));
    if (!name)
        return lack_memory(reader);
    if (!is_wanted(reader, name)) {
        free(name);
        return true;
    }
    project->files[project->file_count++] = name;
    return json_array_append(project->commands, entry) == 0 || lack_memory(reader);
}

static bool take_entries(const struct reader *reader, const json_t *entries, const char *folder) {
    struct project *project = reader->project;
    project->commands = json_array();
    project->files = calloc(json_array_size(entries) + 1, sizeof *project->files);
    if (!project->files)
        return lack_memory(reader);
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const char *fault = complete_entry(json_array_get(entries, i), folder);
        if (fault)
            cli_error(reader->path, "entry %zu %s", i + 1, fault);
        if (fault || !take_entry(reader, json_array_get(entries, i)))
            return false;
    }
    for (void *at = json_object_iter(reader->wanted); at;
         at = json_object_iter_next(reader->wanted, at))
        if (json_is_false(json_object_iter_value(at))) {
            cli_error(reader->path, "it has no command for `%s`", json_object_iter_key(at));
            return false;
        }
    if (!project->file_count)
        cli_error(reader->path, "this is no list of commands for C or C++ files");
    return project->file_count;
}

static bool read_database(struct reader *reader, char *const *wanted, size_t count) {
    for (size_t i = 0; i < count; i++) {
        char *name = shortest_name("", wanted[i]);
        int status = json_object_set_new_nocheck(reader->wanted, name, json_false());
        free(name);
        if (status != 0)
            return lack_memory(reader);
    }
    json_t *entries = json_read(reader->path);
    char *copy = strdup(reader->path);
    bool is_read =
        entries && (copy ? take_entries(reader, entries, dirname(copy)) : lack_memory(reader));
    free(copy);
    json_decref(entries);
    return is_read;
}

bool project_read(struct project *project, const char *path, char *const *wanted, size_t count) {
    struct stat file;
    bool is_folder = stat(path, &file) == 0 && S_ISDIR(file.st_mode);
    char *inside = is_folder ? path_join(path, "compile_commands.json") : NULL;
    struct reader reader = {project, inside ? inside : path, json_object()};
    bool is_read = read_database(&reader, wanted, count);
    json_decref(reader.wanted);
    free(inside);
    return is_read;
}

void project_destroy(struct project *project) {
    for (size_t i = 0; i < project->file_count; i++)
        free(project->files[i]);
    free(project->files);
    json_decref(project->commands);
}
