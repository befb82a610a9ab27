/* The laws of a constructive Galois connection (Darais and Van Horn, section 3), checked on samples
 * with concrete arithmetic. Nothing here uses the reasoning that derives the tables. */
#ifndef DOMAINS_LAWS_H
#define DOMAINS_LAWS_H

#include "domains/domain.h"
#include "domains/samples.h"

enum law {
    LAW_CORRESPONDENCE, /* x ∈ μ(a) ⇔ η(x) ⊑ a */
    LAW_EXPANSIVE,      /* x ∈ μ(η(x)) */
    LAW_REDUCTIVE,      /* x ∈ μ(a) ⇒ η(x) ⊑ a */
    LAW_MONOTONE,       /* a ⊑ b ⇒ μ(a) ⊆ μ(b) */
    LAW_COUNT,
};

/* The four forms of soundness, for a concrete f and a table F. */
enum soundness {
    SOUND_ETA_MU,  /* x ∈ μ(a) ⇒ η(f(x)) ⊑ F(a) */
    SOUND_MU_MU,   /* x ∈ μ(a) ⇒ f(x) ∈ μ(F(a)) */
    SOUND_ETA_ETA, /* η(f(x)) ⊑ F(η(x)) */
    SOUND_MU_ETA,  /* f(x) ∈ μ(F(η(x))) */
    SOUND_COUNT,
};

/* The worst grade met, and the first operands that showed it. */
struct finding {
    em_grade grade;
    em_value values[2];
    wide integers[2];
    unsigned broken; /* a bit for each form of soundness that failed */
};

/* The concrete side is `function` if there is one, and otherwise the operation itself. The form of
 * the operation gives the number of operands either way, and is not FORM_KC. */
struct subject {
    struct operation operation;
    em_function function;
    em_transfer transfer;
    void *user;
    bool takes_wide; /* operands need not fit in 64 bits */
};

/* Grades a law of the connection: EM_OPTIMAL if it holds, or EM_UNSOUND with a value and an integer
 * that break it. */
struct finding laws_check_connection(const em_domain *domain, enum law law);

em_status laws_check_transfer(em_context *context, const em_domain *domain,
                              const struct subject *subject, struct finding *finding);

/* The same for the domain's own table of an operation. */
em_status laws_check_table(em_context *context, const em_domain *domain,
                           const struct operation *operation, struct finding *finding);

#endif
