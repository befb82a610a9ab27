/* `etamu domain`: looks at a domain, apart from any program. */
#include "tools/cli/cli.h"
#include "tools/domain/actions.h"

#include <string.h>

enum action { ACTION_SHOW, ACTION_CHECK, ACTION_SMT, ACTION_COUNT };
static const char *const ACTIONS[ACTION_COUNT] = {"show", "check", "smt"};

enum { FORMAT_TEXT, FORMAT_DOT };
enum { FLAG_FORMAT, FLAG_BITS, FLAG_BEST };
static const struct flag FLAGS[] = {
    [FLAG_FORMAT] = {"--format", "text|dot",
                     "for show: atoms and tables (the default), or the lattice"},
    [FLAG_BITS] = {"--bits", "N", "the tables of machine integers, of 1 to 64 bits"},
    [FLAG_BEST] = {"--best", NULL, "for smt: all is `sat` for a table that is the best possible"},
};

struct request {
    enum action action;
    const char *spec;
    int format, bits;
    enum claim claim;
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
        if (found == FLAG_FORMAT)
            request.format = arguments.choice;
        else if (found == FLAG_BITS)
            request.bits = (int)arguments_number(&arguments, found, 1, 64);
        else if (found == FLAG_BEST)
            request.claim = CLAIM_BEST;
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
    if (request.claim == CLAIM_BEST && request.action != ACTION_SMT)
        cli_usage_error(&domain_command, "`--best` goes with `smt` only");
    return request;
}

static int report_failure(const em_context *context) {
    return cli_error(domain_command.name, "%s", em_context_error(context, NULL, NULL, NULL));
}

static int act(em_context *context, const em_domain *domain, struct request request) {
    if (request.action == ACTION_CHECK) {
        int status = domain_check(context, domain, request.bits, stdout);
        return status == STATUS_ERROR ? report_failure(context) : status;
    }
    if (request.action == ACTION_SMT)
        domain_write_smt(domain, request.bits, request.claim, stdout);
    else if (request.format == FORMAT_TEXT)
        domain_show(domain, request.bits, stdout);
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
             "  etamu domain smt sign | z3 -in | sort | uniq -c\n"
             "  etamu domain smt sign --bits 32 --best | z3 -in | uniq\n",
    .run = run,
};
