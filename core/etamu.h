/* etamu: a bit-vector abstract interpreter.
 *
 * Make a context, get a graph (read WHILE text, or build one), pick a domain, solve, and ask.
 *
 * Failures. No function prints, exits or aborts. One that can fail returns an em_status, or EM_NONE
 * in place of an index. If it takes a context, or a handle that is not const, the context also
 * holds a message. A null pointer is EM_MISUSE unless the comment allows it; a count of null is 0.
 *
 * Ownership. Each handle is freed by its destroy function, which accepts null. A returned string
 * belongs to the handle that it came from. Arguments are copied unless the comment says otherwise.
 *
 * Threads. The library has no global state. A context, with the sources, graphs and analyses made
 * from it, serves one thread at a time. Whatever is passed as const is only read, so threads can
 * share a domain or a finished graph, each solving with a context of its own. */
#ifndef ETAMU_H
#define ETAMU_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

typedef struct em_context em_context;   /* allocator, options and the last error */
typedef struct em_source em_source;     /* a text, decoded, with its lines */
typedef struct em_graph em_graph;       /* a program */
typedef struct em_domain em_domain;     /* a partition into atoms, with its tables */
typedef struct em_analysis em_analysis; /* the least fixpoint of a graph in a domain */

/* An abstract value: bit i is atom i. Bottom is 0, join is |, meet is &, a ⊑ b is !(a & ~b). */
typedef uint64_t em_value;

/* A variable, constant, block, edge, point or check of a graph. All but constants are numbered from
 * 0, each kind by itself, in the order in which they were made. */
typedef int32_t em_index;
enum {
    EM_NONE = -1, /* no index */
    EM_EXIT = -2  /* as the target of an edge, or as a point: the end of the program */
};

typedef int32_t em_status;
enum {
    EM_OK = 0,
    EM_NO_MEMORY = 1,
    EM_MISUSE = 2,      /* a null pointer, a bad index, an unknown enumerator */
    EM_BAD_INPUT = 3,   /* a program or a domain spec that cannot be read */
    EM_TOO_LARGE = 4,   /* past a documented limit */
    EM_UNSUPPORTED = 5, /* an instruction set that this processor lacks */
    EM_CANCELLED = 6    /* the progress callback said stop */
};

/* Operators on unbounded integers. */
typedef int32_t em_operator;
enum {
    EM_COPY = 0, /* a */
    EM_ADD = 1,
    EM_SUB = 2,
    EM_MUL = 3,
    EM_DIV = 4,   /* truncates toward zero; a zero divisor ends the run */
    EM_REM = 5,   /* takes the sign of a; a zero divisor ends the run */
    EM_RANGE = 6, /* any integer from a to b; if there is none, the run ends */
    EM_ANY = 7    /* any integer */
};

/* A comparison is the set of orderings that satisfy it, so `c ^ EM_ALWAYS` is its negation. */
typedef int32_t em_comparison;
enum {
    EM_NEVER = 0,
    EM_LT = 1,
    EM_EQ = 2,
    EM_LE = 3,
    EM_GT = 4,
    EM_NE = 5,
    EM_GE = 6,
    EM_ALWAYS = 7
};

/* Machine integers. `EM_BITS(32) | EM_ADD` and `EM_BITS(32) | EM_LT` work on 32 bits, and so on for
 * each operator and comparison, and each width from 1 to 64.
 *
 * A machine integer is held as its signed value, so 8 bits are -128 to 127, and one bit is -1 or 0.
 * Results wrap. A constant operand is taken by its low bits. A variable operand must fit the width,
 * but for EM_TRUNC: a run in which it does not, ends there. */
#define EM_BITS(width) ((int32_t)(width) << 16)
enum {
    EM_UDIV = 8, /* these need a width */
    EM_UREM = 9,
    EM_AND = 10,
    EM_OR = 11,
    EM_XOR = 12,
    EM_SHL = 13, /* b is unsigned; from the width on, all bits are shifted out */
    EM_LSHR = 14,
    EM_ASHR = 15,
    EM_TRUNC = 16, /* the low bits of any integer a */
    EM_SEXT = 17,  /* a, of that width, as a signed number: fit for any greater width */
    EM_ZEXT = 18,  /* the same, as an unsigned number */
    /* 1 if the signed result does not fit, and 0 if it does. A zero divisor gives 0. */
    EM_ADD_OVERFLOWS = 19,
    EM_SUB_OVERFLOWS = 20,
    EM_MUL_OVERFLOWS = 21,
    EM_DIV_OVERFLOWS = 22
};

/* `EM_BITS(32) | EM_UNSIGNED | EM_LT` compares bits as unsigned numbers. `EM_TRUTH | comparison`,
 * with or without a width, is an operator: it gives 1 where the comparison holds, and 0 elsewhere.
 */
enum { EM_UNSIGNED = 8, EM_TRUTH = 32 };

/* An abstract boolean is a mask of these two. */
enum { EM_TRUE = 1, EM_FALSE = 2 };

/* A verdict is the abstract boolean of a check's condition. Only em_refine gives EM_REFUTED, which
 * has the bit EM_FALSE like the other two that can fail. */
typedef int32_t em_verdict;
enum { EM_UNREACHABLE = 0, EM_PROVED = 1, EM_FAILS = 2, EM_UNKNOWN = 3, EM_REFUTED = 6 };

/* The library's version, such as "1.1.0", and a few words for a status. Both are static. */
const char *em_version(void);
const char *em_status_text(em_status status);

/* ---- Contexts ------------------------------------------------------------------------------- */

/* Like realloc: a null `block` allocates, a zero `size` frees, and a null result is failure. */
typedef void *(*em_allocator)(void *user, void *block, size_t size);

/* Called now and then during long work, on the calling thread. `stage` is "reading", "solving" or
 * "refining", and `done` grows toward `total`. A result other than 0 cancels the work. */
typedef int32_t (*em_progress)(void *user, const char *stage, uint64_t done, uint64_t total);

/* A null `allocator` means libc's. Destroy the context after its sources, graphs and analyses. */
em_status em_context_create(em_allocator allocator, void *user, em_context **context);
void em_context_destroy(em_context *context);

/* A null `progress` removes the callback. */
em_status em_context_set_progress(em_context *context, em_progress progress, void *user);

/* Options, with the default first. Only "initial" and "bits" change results.
 *   "simd"     auto, scalar, avx2, avx512, neon
 *   "solver"   auto, dense, sparse
 *   "initial"  any, zero: what a variable without a value holds in text read from now on
 *   "bits"     unbounded, 2 to 64: the width of every integer in text read from now on
 *   "threads"  1 to 255: how many can read a long text or refine; each can call the allocator
 * em_context_get gives the setting, for "simd" the set in use, or null for an unknown option. */
em_status em_context_set(em_context *context, const char *option, const char *setting);
const char *em_context_get(const em_context *context, const char *option);

/* The message of the last failure, "" if there was none. If it lies in a source, the place is a
 * byte offset into em_source_text, and a line and column from 1; otherwise the line is 0. Each of
 * the three may be null. The message can quote input as it is, and lasts until the next failure. */
const char *em_context_error(const em_context *context, uint32_t *offset, uint32_t *line,
                             uint32_t *column);

/* ---- Sources -------------------------------------------------------------------------------- */

/* Takes UTF-8, or UTF-16 with a byte-order mark, and refuses binary data. `bytes` is borrowed and
 * must outlive the source. */
em_status em_source_create(em_context *context, const void *bytes, size_t size, em_source **source);
void em_source_destroy(em_source *source);

/* The decoded text, without a byte-order mark or a final NUL. It can hold invalid UTF-8. */
const char *em_source_text(const em_source *source, uint32_t *size);

/* The line and the column, in characters, of a byte offset. LF, CR LF and CR each end a line. */
em_status em_source_locate(em_source *source, uint32_t offset, uint32_t *line, uint32_t *column);

/* ---- Graphs --------------------------------------------------------------------------------- */

/* Reads a WHILE program. Each statement is a point, and positions are byte offsets into
 * em_source_text. The graph does not keep the source, and takes no more blocks or code. */
em_status em_graph_read(em_context *context, const em_source *source, em_graph **graph);

/* Starts an empty graph. The first failure of a building function sticks: later ones and em_solve
 * return it, so a front end can build without looking and test once. */
em_status em_graph_create(em_context *context, em_graph **graph);
void em_graph_destroy(em_graph *graph);

/* Operands. A variable starts as any integer; its name, which may be null, is only for reports. */
em_index em_graph_variable(em_graph *graph, const char *name);
em_index em_graph_constant(em_graph *graph, int64_t value);

/* Makes a variable start as any integer from `min` to `max`. */
em_status em_graph_entry(em_graph *graph, em_index variable, int64_t min, int64_t max);

/* Makes a variable start as an abstract value, of a domain that has so many atoms. */
em_status em_graph_entry_value(em_graph *graph, em_index variable, int32_t atoms, em_value value);

/* Your own operator, of 0, 1 or 2 variables, for any domain that has so many atoms. Its result on
 * atoms a and b is rows[a * atoms + b], on one atom rows[a], and on none rows[0]: that is how an
 * abstract value, such as the result of a call, comes in. An empty result ends the run. */
em_operator em_graph_table(em_graph *graph, int32_t operands, int32_t atoms, const em_value *rows);

/* Your own comparison, of 1 or 2 variables. Each row is an abstract boolean, and `c ^ EM_ALWAYS` is
 * the negation of the result. */
em_comparison em_graph_predicate(em_graph *graph, int32_t operands, int32_t atoms,
                                 const em_value *rows);

/* The first block is the entry. Blocks can be filled in any order, and in turns. */
em_index em_graph_block(em_graph *graph);

/* Appends `variable := a op b`. Operands that `op` does not use are ignored: pass EM_NONE. */
em_status em_graph_assign(em_graph *graph, em_index block, em_index variable, em_operator op,
                          em_index a, em_index b);

/* Appends `assume a ⋈ b`. Here and below, EM_ALWAYS and EM_NEVER ignore their operands. */
em_status em_graph_assume(em_graph *graph, em_index block, em_comparison comparison, em_index a,
                          em_index b);

/* Lets a run go from the end of block `from` to block `to`, or EM_EXIT, when `a ⋈ b`. A run takes
 * any edge that it can, and ends if there is none. The edge's number is the count of EM_EDGES just
 * before the call. */
em_status em_graph_edge(em_graph *graph, em_index from, em_index to, em_comparison comparison,
                        em_index a, em_index b);

/* Says that the graph allows more here than its source does, as for a load or a call. A run that
 * passes this place refutes nothing. */
em_status em_graph_approximate(em_graph *graph, em_index block);

/* Names the place after what the block holds so far. `position` is the front end's own. */
em_index em_graph_point(em_graph *graph, em_index block, uint32_t position);

/* A check is tested wherever em_graph_require appends it: a run goes on if `a ⋈ b`, and fails the
 * check if not. Its verdict covers all those places. A division makes no check by itself. */
enum { EM_ASSERT = 0, EM_DIVISION = 1, EM_OVERFLOW = 2 };
em_index em_graph_check(em_graph *graph, int32_t kind, uint32_t position);
em_status em_graph_require(em_graph *graph, em_index block, em_index check,
                           em_comparison comparison, em_index a, em_index b);

/* What a graph holds. Warnings come from em_graph_read, and edges from em_graph_edge. A bad index
 * gives a null string. */
enum { EM_VARIABLES = 0, EM_POINTS = 1, EM_CHECKS = 2, EM_WARNINGS = 3, EM_EDGES = 4 };
int32_t em_graph_count(const em_graph *graph, int32_t what);
const char *em_graph_variable_name(const em_graph *graph, em_index variable);
em_status em_graph_point_info(const em_graph *graph, em_index point, uint32_t *position);
em_status em_graph_check_info(const em_graph *graph, em_index check, int32_t *kind,
                              uint32_t *position);
const char *em_graph_warning(const em_graph *graph, em_index warning, uint32_t *position);

/* ---- Domains -------------------------------------------------------------------------------- */

/* Derives a domain from a spec such as "sign", "mod:3" or "points:0,10+parity". A domain can
 * outlive its context. It keeps a table with EM_BITS or EM_TRUTH from its first use on, in memory
 * from that context's allocator, which is then called on the thread that uses it. */
em_status em_domain_create(em_context *context, const char *spec, em_domain **domain);

/* The `auto` domain: chosen from the graph's own constants and moduli. */
em_status em_domain_choose(em_context *context, const em_graph *graph, em_domain **domain);
void em_domain_destroy(em_domain *domain);

/* A spec from which em_domain_create makes the same domain, or "finite". */
const char *em_domain_spec(const em_domain *domain);

/* An atom is the integers from `min` to `max` that are `residue` modulo `modulus`. `bounded` is a
 * mask that says which of the two bounds exist. */
enum { EM_HAS_MIN = 1, EM_HAS_MAX = 2 };
int32_t em_domain_atom_count(const em_domain *domain);
em_status em_domain_atom(const em_domain *domain, int32_t atom, int32_t *bounded, int64_t *min,
                         int64_t *max, int64_t *modulus, int64_t *residue);

/* The least and the greatest integer of a value that is not bottom, in the same form. */
em_status em_domain_bounds(const em_domain *domain, em_value value, int32_t *bounded, int64_t *min,
                           int64_t *max);

/* Writes a value as people read it ("posz", "[1, 99]", ">= 0, even"), in the manner of snprintf:
 * the result is the length of the whole text. */
size_t em_domain_format(const em_domain *domain, em_value value, char *text, size_t size);

/* η(x), and whether x ∈ μ(value). Both are 0 for a null domain. */
em_value em_domain_eta(const em_domain *domain, int64_t x);
int32_t em_domain_mu(const em_domain *domain, em_value value, int64_t x);

/* A table is named by an operator from EM_ADD to EM_RANGE, or by one of these plus a comparison
 * from EM_LT to EM_GE. A test gives the abstract boolean of a ⋈ b, and a filter gives the part of a
 * for which it can hold. With EM_BITS, any operator of two operands or comparison names one. */
typedef int32_t em_table;
enum { EM_FILTER = 256, EM_TEST = 512 };

/* Looks up two values, or a value and an exact literal. A bit that is no atom is EM_MISUSE. */
em_status em_domain_apply(const em_domain *domain, em_table table, em_value a, em_value b,
                          em_value *result);
em_status em_domain_apply_literal(const em_domain *domain, em_table table, em_value a, int64_t k,
                                  em_value *result);

/* Batch forms, on the instruction set of the context that made the domain. Values in arrays are
 * unsigned integers of em_domain_value_size bytes: 1, 2, 4 or 8. Bits that are no atom are ignored,
 * `results` can be `a` or `b`, and an empty array can be null. α is the join of η. */
int32_t em_domain_value_size(const em_domain *domain);
em_status em_domain_eta_all(const em_domain *domain, const int64_t *integers, void *values,
                            size_t count);
em_status em_domain_alpha(const em_domain *domain, const int64_t *integers, size_t count,
                          em_value *value);
em_status em_domain_apply_all(const em_domain *domain, em_table table, const void *a, const void *b,
                              void *results, size_t count);

/* Holds a hand-written `transfer` function against what `table` names, on sample integers. With any
 * grade but EM_OPTIMAL, `values` gets the two operands that show it; with EM_UNSOUND, `integers`
 * gets a member of each whose result is missing. Either array may be null. */
typedef int32_t em_grade;
enum {
    EM_OPTIMAL = 0,      /* sound, and each bit of each result has a concrete witness */
    EM_SOUND = 1,        /* some bit has none */
    EM_NOT_MONOTONE = 2, /* sound, but one more atom in an operand takes some from the result */
    EM_UNSOUND = 3
};
typedef em_value (*em_transfer)(void *user, em_value a, em_value b);
em_status em_domain_check(em_context *context, const em_domain *domain, em_table table,
                          em_transfer transfer, void *user, em_grade *grade, em_value values[2],
                          int64_t integers[2]);

/* The same against a concrete function of 1 or 2 operands, which returns 0 where it has no result.
 * With one operand, y and b are 0. */
typedef int32_t (*em_function)(void *user, int64_t x, int64_t y, int64_t *result);
em_status em_domain_check_function(em_context *context, const em_domain *domain, int32_t operands,
                                   em_function function, em_transfer transfer, void *user,
                                   em_grade *grade, em_value values[2], int64_t integers[2]);

/* ---- Finite connections --------------------------------------------------------------------- */

/* Abstracts the elements 0 to size - 1, whatever they stand for, into at most 64 atoms. It
 * never changes, and can outlive its context and its parts. */
typedef struct em_finite em_finite;

/* Elementwise: η(x) is atoms[x]. A null `atoms` gives the identity. */
em_status em_finite_create(em_context *context, int32_t size, const int32_t *atoms,
                           em_finite **finite);

/* η(x) is second's η of first's: the elements of `second` are the atoms of `first`. */
em_status em_finite_compose(em_context *context, const em_finite *first, const em_finite *second,
                            em_finite **finite);

/* Pairs. Element (x, y) is number x * second's size + y, and atoms are numbered likewise. */
em_status em_finite_product(em_context *context, const em_finite *first, const em_finite *second,
                            em_finite **finite);
void em_finite_destroy(em_finite *finite);

int32_t em_finite_size(const em_finite *finite);
int32_t em_finite_atom_count(const em_finite *finite);

/* η(x), and whether x ∈ μ(value). Both are 0 if x is no element. */
em_value em_finite_eta(const em_finite *finite, int32_t x);
int32_t em_finite_mu(const em_finite *finite, em_value value, int32_t x);

/* Classical α and γ. A set has (size + 63) / 64 words, and element x is bit x % 64 of word x / 64.
 * So a value of an em_domain is a set of its atoms, and these two merge and unmerge them. */
em_status em_finite_alpha(const em_finite *finite, const uint64_t *set, em_value *value);
em_status em_finite_gamma(const em_finite *finite, em_value value, uint64_t *set);

/* Independent attributes, for a product: its α, which forgets how the sides relate, and its γ. */
em_status em_finite_split(const em_finite *product, em_value value, em_value *first,
                          em_value *second);
em_status em_finite_pair(const em_finite *product, em_value first, em_value second,
                         em_value *value);

/* The best table of a function, as a row for each atom of `from`. function[x] is an element of
 * `to`, or EM_NONE where there is no result. em_finite_apply joins the rows of a value's atoms. */
em_status em_finite_abstract(const em_finite *from, const em_finite *to, const int32_t *function,
                             em_value *rows);
em_status em_finite_apply(const em_finite *from, const em_value *rows, em_value value,
                          em_value *result);

/* The best rows for em_graph_table, from a function of 0, 1 or 2 elements that gives an element;
 * and for em_graph_predicate, from one of 1 or 2 whose result is 0 for false. Missing operands are
 * 0. */
em_status em_finite_table(const em_finite *finite, int32_t operands, em_function function,
                          void *user, em_value *rows);
em_status em_finite_predicate(const em_finite *finite, int32_t operands, em_function function,
                              void *user, em_value *rows);

/* A domain to solve with, from a connection of 2 to 64 atoms. `atom_names`, or any of them, may be
 * null. It has no integers: a graph for it holds copies, EM_ANY, tables and predicates. */
em_status em_domain_from_finite(em_context *context, const em_finite *finite,
                                const char *const *atom_names, em_domain **domain);

/* ---- Analyses ------------------------------------------------------------------------------- */

/* Finds the least fixpoint. The graph and the domain are borrowed: they must outlive the analysis,
 * which refuses questions once the graph has grown. */
em_status em_solve(em_context *context, const em_graph *graph, const em_domain *domain,
                   em_analysis **analysis);
void em_analysis_destroy(em_analysis *analysis);

/* These three only look up what em_solve found. */
em_status em_analysis_verdict(const em_analysis *analysis, em_index check, em_verdict *verdict);
em_status em_analysis_reached(const em_analysis *analysis, em_index point, int32_t *reached);
em_status em_analysis_taken(const em_analysis *analysis, em_index edge, int32_t *taken);

/* The value of one variable at a point, or of the first `count`; 0 where no run arrives. The first
 * question about a point other than EM_EXIT can take as long as solving. Later ones are quick,
 * above all when asked in the program's order. */
em_status em_analysis_value(em_analysis *analysis, em_index point, em_index variable,
                            em_value *value);
em_status em_analysis_state(em_analysis *analysis, em_index point, em_value *values, int32_t count);

/* Explains a check that can fail, with a call of `clue` for each operand of the failing test.
 * `offending` is the part of `value` that can fail it, and `origin` says where that can come from:
 * for the last two kinds, in the code that follows `point` (EM_NONE if no point precedes it
 * in its block; a copy without one is traced to its source). An EM_ASSERT that fails by EM_NEVER is
 * explained by the nearest guard on the way to it.
 * An operand that is a compound expression has EM_NONE for a variable and an unknown origin, and
 * is followed by the variables that it reads, with nothing `offending` and an origin for any of
 * `value`. */
enum { EM_FROM_UNKNOWN = 0, EM_FROM_ENTRY = 1, EM_FROM_ASSIGNMENT = 2, EM_FROM_RAND = 3 };
typedef void (*em_clue)(void *user, em_index variable, em_value value, em_value offending,
                        int32_t origin, em_index point);
em_status em_analysis_explain(em_analysis *analysis, em_index check, em_clue clue, void *user);

/* Calls `flow` once for each pair of points where `to`, which can be EM_EXIT, comes next after
 * `from`, which is EM_NONE for the entry. `taken` is 0 if no run goes that way. */
typedef void (*em_flow)(void *user, em_index from, em_index to, int32_t taken);
em_status em_analysis_flows(em_analysis *analysis, em_flow flow, void *user);

/* The table operations that em_solve executed, and the solver that it used: "dense" or "sparse". */
uint64_t em_analysis_steps(const em_analysis *analysis);
const char *em_analysis_solver(const em_analysis *analysis);

/* ---- Refinement ----------------------------------------------------------------------------- */

/* Works further on each check that can fail. It becomes EM_PROVED or EM_UNREACHABLE if relations
 * between variables show that no run fails it, and EM_REFUTED if a run is found that does. States
 * stay as they were, and after a failure so do the verdicts. */
em_status em_refine(em_analysis *analysis);

/* Writes the relations that the proof of a check rests on ("x - y = 0, i <= n"), in the manner of
 * snprintf. The text is empty unless em_refine proved the check. */
size_t em_analysis_relations(const em_analysis *analysis, em_index check, char *text, size_t size);

/* Tells the failing run of a refuted check. `witness` is called for each variable whose starting
 * value matters, and then with EM_NONE for each choice in the order of the run: the result of an
 * EM_ANY or an EM_RANGE, or where several edges could be taken, which of those was, from 0. */
typedef void (*em_witness)(void *user, em_index variable, int64_t value);
em_status em_analysis_witness(const em_analysis *analysis, em_index check, em_witness witness,
                              void *user);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif
#endif
