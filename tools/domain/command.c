/* `etamu domain`: looks at a domain, apart from any program. */
#include "tools/cli/cli.h"
#include "tools/domain/actions.h"

#include <string.h>

enum action { ACTION_SHOW, ACTION_CHECK, ACTION_SMT, ACTION_COUNT };
static const char *const ACTIONS[ACTION_COUNT] = {"show", "check", "smt"};

enum { FORMAT_TEXT, FORMAT_DOT };
static const struct flag FLAGS[] = {
    {"--format", "text|dot", "for show: atoms and tables (the default), or the lattice"},
};

struct request {
    enum action action;
    const char *spec;
    int format;
};

extern const struct command domain_command;

static enum action find_action(const char *word) {
    struct suggestion suggestion = {.typed = word};
    for (int action = 0; action < ACTION_COUNT; action++) {
        if (strcmp(word, ACTIONS[action]) == 0)
            return action;
        suggestion_offer(&suggestion, ACTIONS[action]);
    }
    if (suggestion.best)
        cli_usage_error(&domain_command, "unknown action `%s`; did you mean `%s`?", word,
                        suggestion.best);
    cli_usage_error(&domain_command, "expected show, check or smt, not `%s`", word);
}

static struct request read_request(char **argv) {
    struct arguments arguments = {.command = &domain_command, .rest = argv + 1};
    struct request request = {.action = ACTION_COUNT};
    for (int found; (found = arguments_next(&arguments)) != ARGUMENT_END;)
        if (found != ARGUMENT_OPERAND)
            request.format = arguments.choice;
        else if (request.action == ACTION_COUNT)
            request.action = find_action(arguments.value);
        else if (!request.spec)
            request.spec = arguments.value;
        else
            cli_usage_error(&domain_command, "expected one spec, but `%s` follows it",
                            arguments.value);
    if (!request.spec)
        cli_usage_error(&domain_command, "expected an action and a spec, such as `show sign`");
    if (request.format == FORMAT_DOT && request.action != ACTION_SHOW)
        cli_usage_error(&domain_command, "`--format dot` goes with `show` only");
    return request;
}

static int report_failure(const em_context *context) {
    return cli_error(domain_command.name, "%s", em_context_error(context, NULL, NULL, NULL));
}

static int act(em_context *context, const em_domain *domain, struct request request) {
    if (request.action == ACTION_CHECK) {
        int status = domain_check(context, domain, stdout);
        return status == STATUS_ERROR ? report_failure(context) : status;
    }
    if (request.action == ACTION_SMT)
        domain_write_smt(domain, stdout);
    else if (request.format == FORMAT_TEXT)
        domain_show(domain, stdout);
    else if (em_domain_atom_count(domain) <= MOST_DRAWN_ATOMS)
        domain_draw(domain, stdout);
    else
        return cli_error(domain_command.name,
                         "a lattice can be drawn for up to %d atoms, and this domain has %d",
                         MOST_DRAWN_ATOMS, em_domain_atom_count(domain));
    return STATUS_CLEAN;
}

static int run(int argc, char **argv) {
    (void)argc;
    struct request request = read_request(argv);
    em_context *context;
    em_domain *domain;
    if (em_context_create(NULL, NULL, &context) != EM_OK)
        return cli_error(domain_command.name, "out of memory");
    int status = em_domain_create(context, request.spec, &domain) == EM_OK
                     ? act(context, domain, request)
                     : report_failure(context);
    em_domain_destroy(domain);
    em_context_destroy(context);
    return status;
}

const struct command domain_command = {
    .name = "etamu domain",
    .summary = "show a domain's tables, check its laws, or have them proved",
    .operands = "show|check|smt SPEC",
    .flags = FLAGS,
    .flag_count = sizeof FLAGS / sizeof *FLAGS,
    .notes = "Actions:\n"
             "  show    print the atoms and the tables\n"
             "  check   test the laws on sample integers; the status is 1 if one fails\n"
             "  smt     write SMT-LIB 2 queries that are all `unsat` if the tables are sound\n\n"
             "A spec is sign, parity, mod:M, points:A,B,... or cuts:A,B,..., or several of them\n"
             "joined by +, with at most 64 atoms in all.\n\n"
             "Examples:\n"
             "  etamu domain show sign+parity\n"
             "  etamu domain show sign --format dot | dot -Tsvg > sign.svg\n"
             "  etamu domain smt sign | z3 -in | sort | uniq -c\n",
    .run = run,
};
