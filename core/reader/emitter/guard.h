/* Guards: the condition as a branch, an `assume` or an `assert`.
 *
 * A guard is written in two halves. The first depends on the condition alone, so the shape cache
 * can stamp it. The second narrows what the code before it computed (core/narrow.h). It takes the
 * guard's first instruction, which the first half returns. */
#ifndef CORE_READER_EMITTER_GUARD_H
#define CORE_READER_EMITTER_GUARD_H

#include "core/reader/emitter/emitter.h"

/* Goes on where the condition is `truth`. The second half returns the jumps for where it is not. */
uint32_t guard_begin_branch(struct emitter *out, bool truth);
struct jumps guard_end_branch(struct emitter *out, uint32_t guard);
struct jumps guard_branch(struct emitter *out, bool truth);

/* `assert` the condition, or with EM_NONE for a check, `assume` it. */
uint32_t guard_begin_demand(struct emitter *out, em_index check);
void guard_end_demand(struct emitter *out, uint32_t guard);
void guard_demand(struct emitter *out, em_index check);

/* Assigns 1 or 0, by the condition. */
void guard_assign_truth(struct emitter *out, em_index variable, uint32_t position);

#endif
