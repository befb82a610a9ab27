/* etamu gradual: the type of a gradually typed term. */
#include "tools/cli/input.h"
#include "tools/cli/operand.h"
#include "tools/gradual/term.h"

extern const struct command gradual_command;

static int print_type(struct term *term) {
    if (!term_read(term))
        return STATUS_ERROR;
    gradual_type type;
    em_status status = term_check(term, &type);
    if (status != EM_OK)
        return status == EM_BAD_INPUT ? STATUS_FOUND : STATUS_ERROR;
    char *text = type_text(term->types, type, SIZE_MAX);
    if (!text)
        return STATUS_ERROR;
    puts(text);
    RELEASE(term->types->context, text);
    return STATUS_CLEAN;
}

static int check_input(const struct input *input, em_context *context) {
    struct types types = {.context = context};
    struct term term = {.types = &types, .source = input->source};
    int status = print_type(&term);
    if (status != STATUS_CLEAN)
        input_report_error(input, context, stderr);
    term_free(&term);
    types_free(&types);
    return status;
}

static int run(int argc, char **argv) {
    (void)argc;
    struct arguments arguments = {.command = &gradual_command, .rest = argv + 1};
    const char *path = NULL;
    arguments_next_flag(&arguments, &path);
    em_context *context;
    if (em_context_create(NULL, NULL, &context) != EM_OK)
        return cli_error(gradual_command.name, "out of memory");
    struct input input;
    bool is_open =
        input_load(&input, path, COLOR_AUTO, stderr) && input_decode(&input, context, stderr);
    int status = is_open ? check_input(&input, context) : STATUS_ERROR;
    input_close(&input);
    em_context_destroy(context);
    return status;
}

const struct command gradual_command = {
    .name = "etamu gradual",
    .summary = "type-check a gradually typed lambda term",
    .operands = "FILE",
    .notes = "FILE holds one term; \"-\" is standard input.\n"
             "  Types:  none  bool  any  ?  a -> b\n"
             "  Terms:  true  false  if e then e else e  x  \\x:T. e  \\x. e  e(e)  e :: T\n"
             "The exit status is 1 if the term has no type.\n\n"
             "Example:\n  echo '\\f:? -> bool. f(true)' | etamu gradual -\n",
    .run = run,
};
