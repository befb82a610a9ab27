/* What the stages of em_refine share. docs/refine.md has the method.
 *
 * A stage takes the open checks and decides those that it can. What it finds for one check depends
 * neither on the number of threads nor on their timing. */
#ifndef FIXPOINT_REFINE_REFINE_H
#define FIXPOINT_REFINE_REFINE_H

#include "fixpoint/analysis.h"

struct refinement {
    em_context *context;
    em_analysis *analysis;
    ARRAY(em_index) open; /* the checks that can fail and are not refuted, ascending */

    /* By check. A stage writes both, and the analysis gets them if all stages succeed. The evidence
     * is one allocation, or null: a text of relations for a proof, a witness for a failing run. */
    uint8_t *verdicts;
    void **evidence;

    /* Both list instructions of the layout. */
    struct adjacency failures;  /* by check: its probes that the first analysis lets fail */
    struct adjacency entrances; /* by block: the edges and jumps to it that it lets runs take */

    uint32_t stages_done, stage_count; /* for progress */
};

/* The stages. False is a failure or a cancellation, which the context has recorded. */
bool prove_quickly(struct refinement *refinement);
bool prove_thoroughly(struct refinement *refinement);
bool refute_quickly(struct refinement *refinement);
bool refute_thoroughly(struct refinement *refinement);

/* Reports how much of a stage is done. False is a cancellation, which `context` has recorded. */
bool refinement_proceed(const struct refinement *refinement, em_context *context, uint64_t done,
                        uint64_t total);

/* Items of work that do not depend on each other. Each thread has a context of its own, and
 * `scratch_size` bytes that start as zeros and go to `release` at the end. */
struct job {
    uint32_t items;
    size_t scratch_size;
    bool (*run)(void *shared, em_context *context, void *scratch, uint32_t item);
    void (*release)(em_context *context, void *scratch); /* can be null */
    void *shared;
};

/* Runs a job on as many threads as the options allow, and reports its progress as the stage's.
 * False is a failure or a cancellation, which the refinement's context has recorded. */
bool job_run(struct refinement *refinement, const struct job *job);

#endif
