/* Whether the code itself gives a cause for a check to fail. This only ranks findings, and changes
 * no verdict. It walks back from the check with the value that is tested, to a literal that fails
 * the check, or to a branch that is taken just when the check would fail. */
#include "tools/llvm/findings/findings.h"
#include "tools/llvm/ir/compat.h"
#include "tools/llvm/rewrite/place.h"
#include "tools/llvm/rewrite/rewrite.h"

#include <llvm-c/DebugInfo.h>

enum { LONGEST_WALK = 1024 };

static const struct evidence
    NONE = {0, NULL},
    FROM_ANOTHER_FUNCTION = {1, "a value that fails it comes from another function"},
    TESTED_AFTER = {2, "the divisor is tested for zero only afterwards"},
    FLOWS = {3, "a literal that fails it flows here"},
    TESTED_BEFORE = {4, "an earlier test allows for a value that fails it, and leads here"},
    FOLDED = {5, "the compiler folded an undefined operation on constants, such as 1 / 0, here"},
    ALWAYS_FAILS = {5, "the code before it leaves no value that passes"};

/* ---- Tests ---------------------------------------------------------------------------------- */

/* subject ⋈ k; without a subject, it always holds. */
struct test {
    LLVMValueRef subject;
    em_comparison comparison;
    int64_t k;
};

static bool holds(struct test test, int64_t x) {
    int64_t flip = test.comparison & EM_UNSIGNED ? INT64_MIN : 0, k = test.k ^ flip;
    return !test.subject || test.comparison & ((x ^ flip) < k ? EM_LT
                                               : x == test.k  ? EM_EQ
                                                              : EM_GT);
}

static bool is_constant(const struct function *function, LLVMValueRef ir, int64_t *k) {
    const struct value *value = value_of(function, ir);
    *k = value ? value->range.min : 0;
    return value ? value->operation == OP_LITERAL : ir_is_literal(ir, k);
}

static LLVMValueRef without_casts(const struct function *function, LLVMValueRef ir) {
    const struct value *value = value_of(function, ir);
    while (value && value->block->is_found &&
           (value->operation == OP_SAME || value->op == EM_ZEXT || value->op == EM_TRUNC))
        value = value_of(function, ir = operand_of(value, 0));
    return ir;
}

/* The test that a value is not zero, or that it is, in terms of what that value compares. */
static struct test test_of(const struct function *function, LLVMValueRef ir, bool is_nonzero) {
    struct test test = {without_casts(function, ir), is_nonzero ? EM_NE : EM_EQ, 0};
    for (const struct value *value; (value = value_of(function, test.subject)) && !test.k &&
                                    value->block->is_found &&
                                    (test.comparison == EM_NE || test.comparison == EM_EQ);) {
        em_comparison negated = test.comparison == EM_EQ ? EM_ALWAYS : 0;
        int64_t k;
        if (value->operand_count != 2 || !is_constant(function, operand_of(value, 1), &k))
            break;
        if (value->operation == OP_COMPARE)
            test = (struct test){NULL, value->comparison ^ negated, k};
        else if (value->op == EM_XOR && value->width == 1 && k)
            test.comparison ^= EM_ALWAYS;
        else
            break;
        test.subject = without_casts(function, operand_of(value, 0));
    }
    return test;
}

/* What a way tells of the subject of its block's branch. The default of a switch tells nothing. */
static struct test test_of_way(const struct way *way) {
    const struct block *block = way->from;
    LLVMValueRef condition = condition_of(block), end = terminator_of(block)->ir;
    unsigned index = (unsigned)(way - block->ways);
    if (condition && LLVMIsABranchInst(end))
        return test_of(block->function, condition, index == 0);
    if (!condition || !index)
        return (struct test){0};
    return (struct test){without_casts(block->function, condition), EM_EQ,
                         ir_range(compat_case_value(end, index)).min};
}

/* Two tests can change their answers only at these integers. Gives one that passes the first, if
 * all that do so pass the second too. */
static bool implies(struct test first, struct test second, int64_t *example) {
    const int64_t centres[] = {first.k, second.k, 0, INT64_MIN};
    struct range type = range_of_type(ir_width(first.subject));
    bool has_example = false;
    for (unsigned i = 0; i < 3 * sizeof centres / sizeof *centres; i++) {
        int64_t x = (int64_t)((uint64_t)centres[i / 3] + i % 3 - 1);
        if (!range_has(type, x) || !holds(first, x))
            continue;
        if (!holds(second, x))
            return false;
        *example = has_example ? *example : x;
        has_example = true;
    }
    return has_example;
}

/* ---- Memory --------------------------------------------------------------------------------- */

/* Of a load or a store. */
static struct place place_of_access(const struct module *module, LLVMValueRef access) {
    bool is_store = LLVMIsAStoreInst(access);
    LLVMTypeRef type = LLVMTypeOf(is_store ? LLVMGetOperand(access, 0) : access);
    return place_of(module, LLVMGetOperand(access, is_store), place_size(module, type));
}

static bool share_place(const struct module *module, LLVMValueRef a, LLVMValueRef b) {
    struct place x = place_of_access(module, a), y = place_of_access(module, b);
    return x.size == y.size && place_covers(&x, &y);
}

/* Whether an instruction could well be there to set a place. What only may alias it is not, and nor
 * is a call of another file's function, such as `puts`, that is not given the argument it lies in.
 */
static bool may_mean_to_write(const struct module *module, const struct value *value,
                              const struct place *place) {
    LLVMValueRef destination = destination_of(module, value->ir), callee = ir_callee(value->ir);
    if (destination) {
        struct place written = LLVMIsAStoreInst(value->ir) ? place_of_access(module, value->ir)
                                                           : place_of(module, destination, 0);
        return written.base == place->base && place_may_overlap(&written, place);
    }
    if (effect_of(module, value->ir) == WRITES_NO_MORE)
        return false;
    if (!callee || !LLVMIsDeclaration(callee) || !LLVMIsAArgument(place->base))
        return true;
    for (unsigned i = 0; i < LLVMGetNumArgOperands(value->ir); i++)
        if (place_of(module, operand_of(value, i), 0).base == place->base)
            return true;
    return false;
}

/* ---- The walk ------------------------------------------------------------------------------- */

/* At the end of `block`, `ir` is the value that the check will get. */
struct step {
    struct block *block;
    LLVMValueRef ir;
    struct test guard; /* that it must pass on the way to the next step */
    const struct step *next;
    enum { AT_HOME, IN_CALLER, IN_CALLEE } where;
    bool is_in_memory; /* `ir` is a load that is yet to come, and stands for what its place holds */
};

struct walk {
    const em_analysis *analysis;
    const struct value *check;
    struct test failure;
    struct evidence best;
    size_t count;
    struct step steps[LONGEST_WALK];
};

static void find(struct walk *walk, const struct step *step, int64_t x, struct evidence evidence) {
    evidence = step->where == AT_HOME ? evidence : FROM_ANOTHER_FUNCTION;
    bool arrives = holds(walk->failure, x);
    for (; step && arrives; step = step->next)
        arrives = holds(step->guard, x);
    if (arrives && evidence.rank > walk->best.rank)
        walk->best = evidence;
}

/* The literals of `assert(c ? 1 : 0)` are only its own way to say `c`. */
static bool is_within_check(const struct walk *walk, const struct block *block) {
    LLVMMetadataRef place = ir_location(terminator_of(block)->ir, false);
    LLVMMetadataRef check = ir_location(walk->check->ir, false);
    return walk->check->is_assert && place && ir_order(place, check) & EM_GE &&
           LLVMDILocationGetLine(place) == LLVMDILocationGetLine(check);
}

static void add_step(struct walk *walk, struct step step) {
    int64_t x;
    step.ir = without_casts(step.block->function, step.ir);
    if (is_constant(step.block->function, step.ir, &x)) {
        if (!step.next || !is_within_check(walk, step.block))
            find(walk, &step, x, FLOWS);
        return;
    }
    for (size_t i = 0; i < walk->count; i++)
        if (walk->steps[i].block == step.block && walk->steps[i].ir == step.ir &&
            walk->steps[i].is_in_memory == step.is_in_memory)
            return;
    if (walk->count < LONGEST_WALK)
        walk->steps[walk->count++] = step;
}

/* In `assert(p || n == 0)`, a failing n says nothing unless p is null too. */
static bool offers_another_chance(const struct walk *walk, const struct block *block) {
    bool can_fail = false;
    for (const struct way *way = block->ways; way < block->ways_end; way++)
        can_fail |= way_fails_assert(way);
    return block->assertion == walk->check && !can_fail;
}

static void follow_way(struct walk *walk, const struct step *from, const struct way *way,
                       bool is_in_memory) {
    const struct function *function = way->from->function;
    const struct value *value = value_of(function, from->ir);
    if (!way->from->is_found || offers_another_chance(walk, way->from) ||
        (from->where == AT_HOME && !way_is_taken(way, walk->analysis)))
        return;
    bool is_phi = value && value->block == way->to && value->operation == OP_PHI;
    struct step step = {way->from,        is_phi ? incoming_of(value, way->from) : from->ir,
                        test_of_way(way), from,
                        from->where,      is_in_memory};
    int64_t x;
    bool tests_place = is_in_memory && LLVMIsALoadInst(step.guard.subject) &&
                       share_place(function->program->module, step.guard.subject, step.ir);
    if (!tests_place && step.guard.subject != without_casts(function, step.ir))
        step.guard.subject = NULL;
    else if (implies(step.guard, walk->failure, &x) && from->where == AT_HOME)
        find(walk, &step, x, TESTED_BEFORE);
    add_step(walk, step);
}

/* Looks back from `end` for the store that the step's load reads. */
static void follow_memory(struct walk *walk, const struct step *from, const struct value *end) {
    const struct module *module = from->block->function->program->module;
    struct place place = place_of_access(module, from->ir);
    while (end > from->block->first) {
        const struct value *value = --end;
        if (LLVMIsAStoreInst(value->ir) && share_place(module, value->ir, from->ir))
            add_step(walk, (struct step){from->block, operand_of(value, 0), .next = from,
                                         .where = from->where});
        if (value->ir == place.base || may_mean_to_write(module, value, &place))
            return;
    }
    for (const struct way *way = from->block->first_in; way; way = way->next_in)
        follow_way(walk, from, way, true);
}

static void follow_definition(struct walk *walk, const struct step *from,
                              const struct value *value) {
    const struct function *function = value->block->function;
    size_t index = (size_t)(value - function->values);
    if (LLVMIsALoadInst(value->ir) && !LLVMGetVolatile(value->ir))
        follow_memory(walk, from, value);
    bool fails_at_zero = walk->failure.comparison == EM_EQ && walk->failure.k == 0;
    for (unsigned factor = 0; value->op == EM_MUL && fails_at_zero && factor < 2; factor++)
        add_step(walk, (struct step){from->block, operand_of(value, factor), .next = from,
                                     .where = from->where});
    for (unsigned arm = 1; value->operation == OP_SELECT && arm <= 2; arm++) {
        struct step step = {from->block, operand_of(value, arm),
                            test_of(function, operand_of(value, 0), arm == 1), .next = from,
                            .where = from->where};
        if (step.guard.subject != without_casts(function, step.ir))
            step.guard.subject = NULL;
        add_step(walk, step);
    }
    for (const struct call *call = function->callers;
         call && index < function->argument_count && from->where != IN_CALLEE; call = call->next)
        add_step(walk, (struct step){call->value->block, operand_of(call->value, (unsigned)index),
                                     .next = from, .where = IN_CALLER});
    /* An assert on a result says that this call is not one of those that give the failing value. */
    const struct function *callee =
        value->call && !walk->check->is_assert ? value->call->callee : NULL;
    for (uint32_t i = 0; callee && i < callee->block_count; i++)
        if (callee->blocks[i].is_found && result_of(&callee->blocks[i]))
            add_step(walk, (struct step){&callee->blocks[i], result_of(&callee->blocks[i]),
                                         .next = from, .where = IN_CALLEE});
}

static void walk_back(struct walk *walk, struct block *block, struct test failure) {
    walk->failure = failure;
    walk->count = 0;
    if (failure.subject)
        add_step(walk, (struct step){.block = block, .ir = failure.subject});
    for (const struct step *step = walk->steps; step < walk->steps + walk->count; step++) {
        const struct value *value = value_of(step->block->function, step->ir);
        if (step->is_in_memory)
            follow_memory(walk, step, step->block->end);
        else if (value && value->block == step->block && value->operation != OP_PHI)
            follow_definition(walk, step, value);
        else
            for (const struct way *way = step->block->first_in; way && value; way = way->next_in)
                follow_way(walk, step, way, false);
    }
}

/* ---- Checks --------------------------------------------------------------------------------- */

/* As in `q = a / n; if (n == 0) ...`. */
static bool is_tested_after(const struct walk *walk) {
    const struct function *function = walk->check->block->function;
    int64_t x;
    for (const struct way *way = walk->check->block->ways;
         way < function->blocks[function->block_count - 1].ways_end; way++) {
        struct test test = way->from->is_found ? test_of_way(way) : (struct test){0};
        if (test.subject == walk->failure.subject && !way->from->assertion &&
            implies(test, walk->failure, &x) && !way_is_taken(way, walk->analysis))
            return true;
    }
    return false;
}

/* `n - 1` is zero where n is 1. */
static struct test without_offset(const struct function *function, struct test test) {
    const struct value *value = value_of(function, test.subject);
    int64_t k;
    if (!value || (value->op != EM_ADD && value->op != EM_SUB) || test.comparison != EM_EQ ||
        test.k || value->twin || !is_constant(function, operand_of(value, 1), &k) || k == INT64_MIN)
        return test;
    return (struct test){without_casts(function, operand_of(value, 0)), EM_EQ,
                         value->op == EM_SUB ? k : -k};
}

/* Refining makes one verdict of `fails` and `unknown`. */
static bool always_fails(struct inquiry *inquiry, const em_analysis *analysis, em_index check) {
    em_verdict verdict = EM_UNKNOWN;
    em_analysis_verdict(analysis, check, &verdict);
    if (verdict == EM_REFUTED && (inquiry->unrefined.analysis ||
                                  job_solve(inquiry->job, inquiry->graph, &inquiry->unrefined)))
        em_analysis_verdict(inquiry->unrefined.analysis, check, &verdict);
    return verdict == EM_FAILS;
}

/* Returns whether the assert has a test at all: `assert(0)` only marks a place. */
static bool walk_from_tests(struct walk *walk) {
    const struct function *function = walk->check->block->function;
    bool has_test = false;
    for (struct block *block = function->blocks; block < function->blocks + function->block_count;
         block++)
        for (const struct way *way = block->ways;
             block->assertion == walk->check && way < block->ways_end; way++)
            if (way_fails_assert(way) && way_is_taken(way, walk->analysis) && condition_of(block) &&
                !LLVMIsAConstant(condition_of(block))) {
                has_test = true;
                walk_back(walk, block, test_of_way(way));
            }
    return has_test;
}

struct evidence weigh_check(void *user, em_analysis *analysis, em_index check) {
    struct inquiry *inquiry = user;
    int32_t kind = EM_ASSERT;
    uint32_t position = 0;
    em_graph_check_info(inquiry->graph, check, &kind, &position);
    const struct value *value = value_at(inquiry->function, position);
    struct walk walk;
    walk.analysis = analysis, walk.check = value, walk.best = NONE;
    if (value->is_folded_fault)
        return FOLDED;
    if (value->role == ROLE_MAYBE_HANDLER)
        return NONE;
    if (role_fails(value->role)) {
        if (!walk_from_tests(&walk))
            return NONE;
    } else if (kind == EM_DIVISION || (kind == EM_ASSERT && LLVMGetNumArgOperands(value->ir))) {
        LLVMValueRef tested = kind == EM_DIVISION ? divisor_of(value) : operand_of(value, 0);
        if (kind == EM_ASSERT && LLVMIsAConstant(tested))
            return NONE;
        walk_back(&walk, value->block,
                  without_offset(inquiry->function, test_of(inquiry->function, tested, false)));
    }
    if (always_fails(inquiry, analysis, check))
        return ALWAYS_FAILS;
    return kind == EM_DIVISION && walk.best.rank < TESTED_AFTER.rank && is_tested_after(&walk)
               ? TESTED_AFTER
               : walk.best;
}
