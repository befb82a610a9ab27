#include "bench/compare/tree.h"

#include "core/operation.h"

/* An operand that waits for its operator, or a statement that waits for its END. */
struct pending {
    struct term *term;
    int height;
};

struct grower {
    struct tree *tree;
    ARRAY(struct pending) stack;
    struct term **tail; /* where the next statement goes */
};

/* The number of operands that a node takes from the stack; -1 if a tree has no such term. */
static int operands_of(enum syntax_kind kind) {
    switch (kind) {
    case SYNTAX_NUMBER:
    case SYNTAX_VARIABLE:
    case SYNTAX_RAND:
        return 0;
    case SYNTAX_NEGATE:
    case SYNTAX_NOT:
    case SYNTAX_ASSIGN:
    case SYNTAX_ASSERT:
    case SYNTAX_IF:
    case SYNTAX_WHILE:
        return 1;
    case SYNTAX_ARITHMETIC:
    case SYNTAX_COMPARE:
    case SYNTAX_AND:
    case SYNTAX_OR:
        return 2;
    default:
        return -1;
    }
}

static bool refuse(const struct grower *grower, const char *what) {
    context_fail(grower->tree->context, EM_UNSUPPORTED, "a tree cannot hold %s", what);
    return false;
}

static struct term *pop(struct grower *grower, int *height) {
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the syntax is well formed */
    struct pending top = grower->stack.at[--grower->stack.count];
    *height = top.height >= *height ? top.height + 1 : *height;
    return top.term;
}

static bool is_check(const struct term *term) {
    if (term->kind != SYNTAX_ARITHMETIC)
        return term->kind == SYNTAX_ASSERT;
    return operator_divides((em_operator)term->value) &&
           (term->right->kind != SYNTAX_NUMBER || term->right->value == 0);
}

static bool add_term(struct grower *grower, const struct syntax_node *node) {
    struct tree *tree = grower->tree;
    int operands = operands_of(node->kind), height = 0;
    if (operands < 0 || (node->kind == SYNTAX_ARITHMETIC && node->value == EM_RANGE))
        return refuse(grower, "more than assignments, `assert`, `if` and `while`");
    struct term *term;
    if (!RESERVE(tree->context, tree->terms, 1) || !ALLOCATE(tree->context, term, 1))
        return false;
    tree->terms.at[tree->terms.count++] = term;
    *term = (struct term){node->kind,
                          .value = node->kind == SYNTAX_WHILE ? tree->loops++ : node->value};
    term->right = operands > 1 ? pop(grower, &height) : NULL;
    term->left = operands > 0 ? pop(grower, &height) : NULL;
    term->check = is_check(term) ? tree->checks++ : NO_CHECK;
    if (height + grower->stack.count > TREE_MOST_DEPTH)
        return refuse(grower, "such deep nesting");
    if (node->kind > SYNTAX_STATEMENT) {
        bool has_body = node->kind == SYNTAX_IF || node->kind == SYNTAX_WHILE;
        *grower->tail = term;
        grower->tail = has_body ? &term->right : &term->next;
        if (!has_body)
            return true;
    }
    return PUSH(tree->context, grower->stack, (struct pending){term, height});
}

static bool add_node(struct grower *grower, const struct syntax_node *node) {
    int height = 0;
    switch (node->kind) {
    case SYNTAX_STATEMENT:
    case SYNTAX_SKIP:
    case SYNTAX_AND_THEN:
    case SYNTAX_OR_ELSE:
        return true;
    case SYNTAX_ELSE:
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an IF is open */
        grower->tail = &LAST(grower->stack).term->otherwise;
        return true;
    case SYNTAX_END:
        grower->tail = &pop(grower, &height)->next;
        return true;
    default:
        return add_term(grower, node);
    }
}

bool tree_read(struct tree *tree, em_context *context, const em_source *source) {
    *tree = (struct tree){.context = context};
    em_graph *graph;
    struct syntax syntax;
    if (syntax_read(context, source, &graph, &syntax) != EM_OK)
        return false;
    tree->variables = em_graph_count(graph, EM_VARIABLES);
    em_graph_destroy(graph);
    struct grower grower = {tree, .tail = &tree->first};
    bool is_fine = true;
    for (uint32_t i = 0; is_fine && i < syntax.nodes.count; i++)
        is_fine = add_node(&grower, &syntax.nodes.at[i]);
    RELEASE(context, grower.stack.at);
    syntax_free(context, &syntax);
    return is_fine;
}

void tree_free(struct tree *tree) {
    for (uint32_t i = 0; i < tree->terms.count; i++)
        RELEASE(tree->context, tree->terms.at[i]);
    RELEASE(tree->context, tree->terms.at);
}
