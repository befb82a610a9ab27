#include "tests/support/precise.h"

#include "tests/support/test.h"

static const struct tree NO_TYPE = {""};

const char *tree_end(const char *type) {
    return *type == '>' ? tree_end(tree_end(type + 1)) : type + 1;
}

struct tree tree_copy(const char *type) {
    struct tree copy = {""};
    memcpy(copy.text, type, tree_end(type) - type);
    return copy;
}

struct tree tree_arrow(const char *domain, const char *codomain) {
    size_t first = tree_end(domain) - domain, second = tree_end(codomain) - codomain;
    struct tree arrow = {">"};
    expect(1 + first + second < TREE_SIZE, "a type is too long for the reference");
    memcpy(arrow.text + 1, domain, first);
    memcpy(arrow.text + 1 + first, codomain, second);
    return arrow;
}

bool precise_subtype(const char *a, const char *b) {
    if (*a == '>' && *b == '>')
        return precise_subtype(b + 1, a + 1) && precise_subtype(tree_end(a + 1), tree_end(b + 1));
    return *a == 'n' || *b == 'a' || *a == *b;
}

struct tree precise_bound(const char *a, const char *b, bool is_join) {
    if (precise_subtype(a, b))
        return tree_copy(is_join ? b : a);
    if (precise_subtype(b, a))
        return tree_copy(is_join ? a : b);
    if (*a != '>' || *b != '>')
        return tree_copy(is_join ? "a" : "n");
    return tree_arrow(precise_bound(a + 1, b + 1, !is_join).text,
                      precise_bound(tree_end(a + 1), tree_end(b + 1), is_join).text);
}

static struct tree result_of(const char *function, const char *argument) {
    if (*function == 'n')
        return tree_copy("n");
    if (*function == '>' && precise_subtype(argument, function + 1))
        return tree_copy(tree_end(function + 1));
    return NO_TYPE;
}

struct tree precise_type(const struct lambda *term, struct scope scope) {
    if (term->form == L_ABSTRACT)
        scope.types[term->name] = term->annotation;
    struct tree parts[3] = {NO_TYPE, NO_TYPE, NO_TYPE};
    for (int i = 0; i < 3 && term->parts[i]; i++) {
        parts[i] = precise_type(term->parts[i], scope);
        if (!*parts[i].text)
            return NO_TYPE;
    }
    switch (term->form) {
    case L_VARIABLE:
        return scope.types[term->name];
    case L_ABSTRACT:
        return tree_arrow(term->annotation.text, parts[0].text);
    case L_APPLY:
        return result_of(parts[0].text, parts[1].text);
    case L_ASCRIBE:
        return precise_subtype(parts[0].text, term->annotation.text) ? term->annotation : NO_TYPE;
    case L_IF:
        return precise_subtype(parts[0].text, "b")
                   ? precise_bound(parts[1].text, parts[2].text, true)
                   : NO_TYPE;
    default:
        return tree_copy("b");
    }
}
