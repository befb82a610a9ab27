/* The summaries start out saying nothing. Then two phases take turns: results go up from callees to
 * callers, and arguments go down. Each phase leaves summaries that hold of every run, so the next
 * can build on them, and a function is solved again only if one that it reads has changed.
 *
 * Recursion needs more, or `n > 1 ? n * f(n - 1) : 1` would never be positive. Every cycle of calls
 * has a head. In each phase a head's part starts from nothing and grows until it holds. */
#include "tools/llvm/summary.h"

#include "tools/llvm/graph/graph.h"

enum {
    ROUNDS = 3,
    GROWTHS_BEFORE_WIDENING = 3,
};

struct node {
    struct function *function;
    enum { UNSEEN, OPEN, CLOSED } state;
    struct node *parent;
    const struct call *next_call; /* where the search goes on in it */
    size_t first, last; /* in the order: the functions that the search found from it, then itself */
    bool is_head, calls_known;
    int growths;

    /* What its last solution read, and showed. The arguments that it passes are in its calls. */
    bool is_solved, returns;
    struct range *inputs, result, *on_return;
};

static struct node *node_of(const struct summariser *summariser, const struct function *function) {
    return &summariser->nodes[function - summariser->program->functions];
}

/* ---- The order ------------------------------------------------------------------------------ */

static struct node *next_callee(const struct summariser *summariser, struct node *node) {
    for (; node->next_call; node->next_call = node->next_call->next_made) {
        struct node *callee = node_of(summariser, node->next_call->callee);
        node->calls_known |= callee->function->has_known_callers;
        if (callee->state == OPEN)
            callee->is_head = true;
        else if (callee->state == UNSEEN)
            return callee;
    }
    return NULL;
}

static size_t count_inputs(const struct function *function) {
    size_t count = 1 + function->argument_count;
    for (const struct call *call = function->calls; call; call = call->next_made)
        count += 2 + call->callee->argument_count;
    return count;
}

void summariser_start(struct summariser *summariser, struct program *program, struct job *job) {
    struct module *module = program->module;
    size_t count = program->function_count, closed = 0;
    *summariser =
        (struct summariser){program, job, module_allocate(module, count, sizeof(struct node)),
                            module_allocate(module, count, sizeof(struct node *)), false};
    for (size_t i = 0; i < count; i++) {
        struct function *function = summariser->nodes[i].function = &program->functions[i];
        summariser->nodes[i].next_call = function->calls;
        summariser->nodes[i].on_return =
            module_allocate(module, function->argument_count, sizeof(struct range));
        summariser->nodes[i].inputs =
            module_allocate(module, count_inputs(function), sizeof(struct range));
    }
    for (size_t i = 0; i < count; i++)
        for (struct node *node = &summariser->nodes[i]; node && node->state != CLOSED;) {
            node->first = node->state == UNSEEN ? closed : node->first;
            node->state = OPEN;
            struct node *callee = next_callee(summariser, node);
            if (callee) {
                callee->parent = node;
            } else {
                node->state = CLOSED;
                summariser->order[node->last = closed++] = node;
            }
            node = callee ? callee : node->parent;
        }
}

/* ---- Solving one function ------------------------------------------------------------------- */

/* Poison can lie beyond its type, and then counts as the end that it has passed. */
static int64_t clamp(int64_t x, struct range type) {
    return x < type.min ? type.min : x > type.max ? type.max : x;
}

static struct range range_at(const struct solution *solution, em_index point,
                             const struct function *function, LLVMValueRef ir) {
    const struct value *value = value_of(function, ir);
    while (value && value->need && value->operation == OP_SAME)
        value = value_of(function, ir = operand_of(value, 0));
    struct range type = range_of_type(ir_width(ir));
    if (ir_width(ir) > WIDEST)
        return type;
    if (!value || value->operation == OP_LITERAL)
        return value ? value->range : ir_range(ir);
    em_value atoms;
    int32_t bounded;
    int64_t min, max;
    if (value->variable == EM_NONE ||
        em_analysis_value(solution->analysis, point, value->variable, &atoms) != EM_OK ||
        em_domain_bounds(solution->domain, atoms, &bounded, &min, &max) != EM_OK)
        return type;
    min = bounded & EM_HAS_MIN ? clamp(min, type) : type.min;
    max = bounded & EM_HAS_MAX ? clamp(max, type) : type.max;
    struct range range = range_make(min, max, em_domain_mu(solution->domain, atoms, 0));
    return range_is_empty(range) ? type : range;
}

static void observe_point(struct node *node, const struct solution *solution, em_index point,
                          const struct value *value) {
    const struct function *function = node->function;
    struct call *call = value->call;
    if (call) {
        for (unsigned i = 0; i < call->callee->argument_count; i++)
            call->arguments[i] =
                range_join(call->is_reached ? call->arguments[i] : RANGE_EMPTY,
                           range_at(solution, point, function, operand_of(value, i)));
        call->is_reached = true;
        return;
    }
    LLVMValueRef result = result_of(value->block);
    node->returns = true;
    if (result)
        node->result = range_join(node->result, range_at(solution, point, function, result));
    for (uint32_t i = 0; i < function->argument_count; i++)
        node->on_return[i] = range_join(
            node->on_return[i], range_at(solution, point, function, function->values[i].ir));
}

static void forget(struct node *node) {
    const struct function *function = node->function;
    node->is_solved = node->returns = false;
    node->result = RANGE_EMPTY;
    for (uint32_t i = 0; i < function->argument_count; i++)
        node->on_return[i] = RANGE_EMPTY;
    for (struct call *call = function->calls; call; call = call->next_made)
        call->is_reached = false;
}

static void note_input(struct node *node, size_t *count, struct range input) {
    node->is_solved &= range_equals(node->inputs[*count], input);
    node->inputs[(*count)++] = input;
}

/* All that graph/call.c assumes of the summaries. */
static void note_inputs(struct node *node) {
    const struct function *function = node->function;
    size_t count = 0;
    note_input(node, &count, range_of_one(function->is_called));
    for (uint32_t i = 0; i < function->argument_count; i++)
        note_input(node, &count, function->values[i].range);
    for (const struct call *call = function->calls; call; call = call->next_made) {
        const struct function *callee = call->callee;
        note_input(node, &count, range_of_one(callee->returns));
        if (call->value->need)
            note_input(node, &count, range_meet(call->value->range, callee->result));
        for (uint32_t i = 0; i < callee->argument_count; i++)
            note_input(node, &count, callee->values[i].on_return);
    }
}

/* Returns whether the function had to be solved again. */
static bool observe(struct summariser *summariser, struct node *node) {
    note_inputs(node);
    if (node->is_solved || summariser->has_failed)
        return false;
    em_graph *graph = NULL;
    struct solution solution;
    em_graph_create(summariser->program->module->engine, &graph);
    translate_function(node->function, graph, FOR_SUMMARY);
    summariser->has_failed = !job_solve(summariser->job, graph, &solution);
    forget(node);
    node->is_solved = true;
    for (em_index point = 0; !summariser->has_failed && point < em_graph_count(graph, EM_POINTS);
         point++) {
        int32_t is_reached = 1;
        uint32_t position = 0;
        em_analysis_reached(solution.analysis, point, &is_reached);
        em_graph_point_info(graph, point, &position);
        if (is_reached)
            observe_point(node, &solution, point, value_at(node->function, position));
    }
    solution_destroy(&solution);
    em_graph_destroy(graph);
    return true;
}

/* ---- The two phases ------------------------------------------------------------------------- */

/* A bound that keeps moving jumps to the next of 1, 0 and -1, or else to the end of its type. */
static struct range widen(struct range old, struct range new, unsigned width) {
    struct range type = range_of_type(width);
    int64_t min = new.min >= old.min ? new.min : new.min >= 1 ? 1 : new.min >= 0 ? 0 : type.min;
    int64_t max = new.max <= old.max ? new.max : new.max <= -1 ? -1 : new.max <= 0 ? 0 : type.max;
    return range_make(min, max, range_has(new, 0));
}

/* `grows` is false at the start of a phase, and always for a function that is no head. Returns
 * whether the range has changed. */
static bool update(const struct node *node, bool grows, struct range *range, struct range found,
                   unsigned width) {
    struct range old = *range;
    *range = grows ? range_join(old, found) : found;
    if (grows && node->growths >= GROWTHS_BEFORE_WIDENING && !range_is_empty(old))
        *range = widen(old, *range, width);
    return !range_equals(old, *range);
}

static bool update_flag(bool grows, bool *flag, bool found) {
    bool old = *flag;
    *flag = found || (grows && old);
    return *flag != old;
}

/* That an argument is what the callers pass would tell them nothing, and have them solved again. */
static struct range news_on_return(const struct node *node, uint32_t index) {
    const struct value *argument = &node->function->values[index];
    struct range found = node->on_return[index];
    bool is_known = range_equals(range_meet(found, argument->range), argument->range);
    return is_known && node->returns ? range_of_type(argument->width) : found;
}

static bool publish_results(struct node *node, bool grows) {
    struct function *function = node->function;
    bool has_changed = update_flag(grows, &function->returns, node->returns);
    if (function->is_result_needed)
        has_changed |= update(node, grows, &function->result, node->result, WIDEST);
    for (uint32_t i = 0; i < function->argument_count; i++) {
        struct value *argument = &function->values[i];
        if (argument->need)
            has_changed |=
                update(node, grows, &argument->on_return, news_on_return(node, i), argument->width);
    }
    return has_changed;
}

static bool publish_arguments(struct node *node, bool grows) {
    struct function *function = node->function;
    bool is_called = false;
    for (const struct call *call = function->callers; call; call = call->next)
        is_called |= call->is_reached;
    bool has_changed = update_flag(grows, &function->is_called, is_called);
    for (uint32_t i = 0; i < function->argument_count; i++) {
        struct value *argument = &function->values[i];
        struct range passed = RANGE_EMPTY;
        for (const struct call *call = function->callers; call && argument->need; call = call->next)
            passed = call->is_reached ? range_join(passed, call->arguments[i]) : passed;
        if (argument->need)
            has_changed |= update(node, grows, &argument->range, passed, argument->width);
    }
    return has_changed;
}

static void settle_results(struct summariser *summariser) {
    size_t count = summariser->program->function_count;
    for (size_t i = 0; i < count; i++) {
        struct node *node = summariser->order[i];
        node->growths = 0;
        if (node->is_head) {
            forget(node);
            publish_results(node, false);
        }
    }
    for (size_t i = 0; i < count && !summariser->has_failed;) {
        struct node *node = summariser->order[i++];
        if (!node->function->callers)
            continue;
        observe(summariser, node);
        if (publish_results(node, node->is_head) && node->is_head) {
            node->growths++;
            i = node->first; /* all that read it before its turn lie from there on */
        }
    }
}

/* What a head's own cycle passed to it before came from wider arguments, and must not count. */
static void restart_arguments(struct summariser *summariser, struct node *head) {
    for (struct call *call = head->function->callers; call; call = call->next) {
        struct node *caller = node_of(summariser, call->value->block->function);
        if (caller->last <= head->last)
            caller->is_solved = call->is_reached = false;
    }
    publish_arguments(head, false);
}

static void settle_arguments(struct summariser *summariser) {
    size_t count = summariser->program->function_count;
    for (size_t i = 0; i < count; i++) {
        struct node *node = summariser->order[i];
        node->growths = 0;
        if (node->is_head && node->function->has_known_callers)
            restart_arguments(summariser, node);
    }
    for (bool goes_on = true; goes_on && !summariser->has_failed;) {
        goes_on = false;
        for (size_t i = count; i-- > 0;) {
            struct node *node = summariser->order[i];
            if (node->function->has_known_callers && publish_arguments(node, node->is_head))
                node->growths++;
            goes_on |= node->calls_known && observe(summariser, node);
        }
    }
}

bool summarise(struct summariser *summariser) {
    for (int round = 0; round < ROUNDS; round++) {
        settle_results(summariser);
        settle_arguments(summariser);
    }
    return !summariser->has_failed;
}
