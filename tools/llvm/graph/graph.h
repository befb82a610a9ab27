/* Builds the graph of a function.
 *
 * Every run of the function without undefined behaviour has a run of the graph that agrees with it
 * on all values but poison. A run of the graph that the function may lack passes a place that is
 * marked as approximate. */
#ifndef TOOLS_LLVM_GRAPH_GRAPH_H
#define TOOLS_LLVM_GRAPH_GRAPH_H

#include "tools/llvm/graph/emit.h"
#include "tools/llvm/program/program.h"

/* The points of a graph are the places of the source, or else the calls and returns. */
enum purpose { FOR_REPORT, FOR_SUMMARY };

/* A position names an instruction, and what is asked of it. */
enum site { SITE_POINT, SITE_CHECK, SITE_OVERFLOW, SITE_KINDS };

static inline uint32_t position_of(const struct value *value, enum site site) {
    return (uint32_t)(value - value->block->function->values) * SITE_KINDS + site;
}

static inline struct value *value_at(const struct function *function, uint32_t position) {
    return &function->values[position / SITE_KINDS];
}

/* control.c: fills an empty graph. */
void translate_function(struct function *function, em_graph *graph, enum purpose purpose);

/* Whether any run goes a way, in an analysis of the graph that was built last. */
bool way_is_taken(const struct way *way, const em_analysis *analysis);

/* ---- Among the files of this folder --------------------------------------------------------- */

/* value.c: the variable that a value's code assigns, made at first need. */
em_index variable_of(struct emitter *out, struct value *value);

/* Any integer or pointer that `user` reads. One that has no code, such as undef, gets a new
 * variable with any value that it can have. */
em_index emit_operand(struct emitter *out, const struct value *user, LLVMValueRef ir);

/* The condition that a value is not zero. */
struct condition emit_truth(struct emitter *out, const struct value *user, LLVMValueRef ir);

/* Emits the code of a needed instruction that is no phi and no call. */
void translate_value(struct emitter *out, struct value *value);

/* check.c */
void make_checks(struct emitter *out, struct value *value);
void translate_checks(struct emitter *out, const struct value *value);

/* call.c: the start of the function; and what holds once a call has returned. */
void translate_entry(struct emitter *out, struct function *function);
void translate_return(struct emitter *out, struct value *call);

#endif
