/* The precise type system of the paper's section 5, written apart from the gradual one as its
 * reference. */
#ifndef TESTS_SUPPORT_PRECISE_H
#define TESTS_SUPPORT_PRECISE_H

#include <stdbool.h>

/* A type in prefix notation, with n for none, b for bool, a for any, ? and > for an arrow:
 * ">>ba?" is (bool -> any) -> ?. Functions read one type from the start of a text. */
enum { TREE_SIZE = 96 };
struct tree {
    char text[TREE_SIZE];
};

const char *tree_end(const char *type);
struct tree tree_copy(const char *type);
struct tree tree_arrow(const char *domain, const char *codomain);

/* On types without `?`: subtyping, and join or meet. */
bool precise_subtype(const char *a, const char *b);
struct tree precise_bound(const char *a, const char *b, bool is_join);

enum lambda_form { L_TRUE, L_FALSE, L_VARIABLE, L_ABSTRACT, L_APPLY, L_ASCRIBE, L_IF };
enum { LAMBDA_NAMES = 3 };

struct lambda {
    enum lambda_form form;
    int name;
    struct tree annotation;
    struct lambda *parts[3];
};

/* The type of each name; empty where it is not bound. */
struct scope {
    struct tree types[LAMBDA_NAMES];
};

/* The type of a term without `?`, or the empty text if it has none. */
struct tree precise_type(const struct lambda *term, struct scope scope);

#endif
