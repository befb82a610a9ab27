/* Holds an analysis against concrete runs. */
#ifndef TOOLS_RUN_AUDIT_H
#define TOOLS_RUN_AUDIT_H

#include "tools/run/machine.h"

struct placed_check {
    uint64_t place; /* position << 32 | kind */
    em_index check;
};

struct audit {
    const struct program *program;
    const em_domain *domain;
    em_analysis *analysis;
    em_value *etas;              /* η of the concrete state */
    struct placed_check *checks; /* sorted */
    /* A run comes back to the same points, so invariants are kept, each in slot point % count. */
    em_value *invariants;
    em_index *slot_points;
    uint32_t slot_count;
};

/* The domain and the analysis are borrowed. Call audit_free either way. */
bool audit_create(struct audit *audit, const struct program *program, const em_domain *domain,
                  em_analysis *analysis);
void audit_free(struct audit *audit);

/* Runs a new machine to its end, and confirms that η of its state is ⊑ the invariant before each
 * step and at the exit, and that each check's verdict allows what happened there. EM_BAD_INPUT
 * means that the run refutes the analysis; the context says where and how. */
em_status audit_run(struct audit *audit, struct machine *machine);

/* η for any integer, from the atoms' own descriptions. */
em_value unbounded_eta(const em_domain *domain, mpz_srcptr x);

#endif
