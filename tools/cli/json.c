#include "tools/cli/json.h"

#include "tools/cli/cli.h"
#include "tools/cli/input.h"

static json_t *parse(const struct input *input) {
    uint32_t size;
    const char *text = em_source_text(input->source, &size);
    json_error_t error;
    json_t *json = json_loadb(text, size, 0, &error);
    if (!json) /* the position is the count of bytes read */
        input_diagnose(input, error.position > 0 ? (uint32_t)error.position - 1 : 0, "error",
                       error.text, stderr);
    return json;
}

json_t *json_read(const char *path) {
    em_context *context;
    if (em_context_create(NULL, NULL, &context) != EM_OK) {
        cli_error(path, "out of memory");
        return NULL;
    }
    struct input input;
    bool is_text =
        input_load(&input, path, COLOR_AUTO, stderr) && input_decode(&input, context, stderr);
    json_t *json = is_text ? parse(&input) : NULL;
    input_close(&input);
    em_context_destroy(context);
    return json;
}
