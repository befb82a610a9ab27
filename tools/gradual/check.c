/* The typing rules. They are syntax-directed, so one pass over the nodes applies them. */
#include "core/source.h"
#include "tools/gradual/term.h"

#include <string.h>

/* Two types must fit in one message. */
enum { LONGEST_QUOTE = 140 };

struct typed {
    gradual_type type;
    uint32_t position;
};

/* Bindings in scope are chained by the hash of their names, innermost first. */
struct binding {
    const struct term_node *bind;
    const struct binding *outer;
};

/* Each of the three arrays has an element for every node, which is enough. */
struct checker {
    const struct term *term;
    struct types *types;
    struct typed *operands;
    struct binding *bindings;
    const struct binding **chains;
    uint32_t operand_count, binding_count;
};

static const char *name_of(const struct checker *checker, const struct term_node *node) {
    return checker->term->source->text + node->position;
}

static const struct binding **chain_of(const struct checker *checker,
                                       const struct term_node *node) {
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (uint32_t i = 0; i < node->name_size; i++)
        hash = (hash ^ (uint8_t)name_of(checker, node)[i]) * 16777619U;
    return &checker->chains[hash % checker->term->nodes.count];
}

static void enter_scope(struct checker *checker, const struct term_node *bind) {
    struct binding *binding = &checker->bindings[checker->binding_count++];
    const struct binding **chain = chain_of(checker, bind);
    *binding = (struct binding){bind, *chain};
    *chain = binding;
}

/* Returns the parameter's type. */
static gradual_type leave_scope(struct checker *checker) {
    const struct binding *binding = &checker->bindings[--checker->binding_count];
    *chain_of(checker, binding->bind) = binding->outer;
    return binding->bind->type;
}

static struct typed pop(struct checker *checker) {
    return checker->operands[--checker->operand_count];
}

/* Each rule returns the term's type, or 0 after recording why it has none. */
static gradual_type variable_rule(struct checker *checker, const struct term_node *node) {
    const char *name = name_of(checker, node);
    for (const struct binding *at = *chain_of(checker, node); at; at = at->outer)
        if (at->bind->name_size == node->name_size &&
            memcmp(name_of(checker, at->bind), name, node->name_size) == 0)
            return at->bind->type;
    source_fail(checker->types->context, checker->term->source, EM_BAD_INPUT, node->position,
                "`%.*s` is not bound",
                node->name_size < LONGEST_QUOTE ? (int)node->name_size : LONGEST_QUOTE, name);
    return 0;
}

/* The premise that every other rule shares. `role` names the operand in the message. */
static bool fits(struct checker *checker, const char *role, struct typed operand,
                 gradual_type wanted) {
    struct types *types = checker->types;
    if (type_is_consistent_subtype(types, operand.type, wanted))
        return true;
    char *found = type_text(types, operand.type, LONGEST_QUOTE);
    char *expected = type_text(types, wanted, LONGEST_QUOTE);
    if (found && expected)
        source_fail(types->context, checker->term->source, EM_BAD_INPUT, operand.position,
                    "the %s has type `%s`, which is not a consistent subtype of `%s`", role, found,
                    expected);
    RELEASE(types->context, found);
    RELEASE(types->context, expected);
    return false;
}

static gradual_type application_rule(struct checker *checker) {
    struct typed argument = pop(checker), applied = pop(checker);
    struct arrow function;
    if (!type_as_function(checker->types, applied.type, &function)) {
        fits(checker, "applied term", applied,
             type_arrow(checker->types, TYPE_UNKNOWN, TYPE_UNKNOWN));
        return 0;
    }
    return fits(checker, "argument", argument, function.domain) ? function.codomain : 0;
}

static gradual_type if_rule(struct checker *checker) {
    struct typed otherwise = pop(checker), then = pop(checker), condition = pop(checker);
    if (!fits(checker, "condition", condition, TYPE_BOOL))
        return 0;
    return type_join(checker->types, then.type, otherwise.type);
}

static gradual_type apply_rule(struct checker *checker, const struct term_node *node) {
    switch (node->kind) {
    case TERM_VARIABLE:
        return variable_rule(checker, node);
    case TERM_LAMBDA:
        return type_arrow(checker->types, leave_scope(checker), pop(checker).type);
    case TERM_APPLY:
        return application_rule(checker);
    case TERM_ASCRIBE:
        return fits(checker, "ascribed term", pop(checker), node->type) ? node->type : 0;
    case TERM_IF:
        return if_rule(checker);
    default:
        return TYPE_BOOL;
    }
}

static gradual_type check_nodes(struct checker *checker) {
    gradual_type type = 0;
    for (uint32_t i = 0; i < checker->term->nodes.count; i++) {
        const struct term_node *node = &checker->term->nodes.at[i];
        if (node->kind == TERM_BIND) {
            enter_scope(checker, node);
            continue;
        }
        type = apply_rule(checker, node);
        if (!type || checker->types->has_failed)
            return 0;
        checker->operands[checker->operand_count++] = (struct typed){type, node->position};
    }
    return type;
}

em_status term_check(const struct term *term, gradual_type *type) {
    em_context *context = term->types->context;
    struct checker checker = {.term = term, .types = term->types};
    bool has_room = ALLOCATE(context, checker.operands, term->nodes.count) &&
                    ALLOCATE(context, checker.bindings, term->nodes.count) &&
                    ALLOCATE_ZEROED(context, checker.chains, term->nodes.count);
    *type = has_room ? check_nodes(&checker) : 0;
    RELEASE(context, checker.operands);
    RELEASE(context, checker.bindings);
    RELEASE(context, checker.chains);
    return *type ? EM_OK : context->error.status;
}
