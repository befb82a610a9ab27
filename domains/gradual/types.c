#include "domains/gradual/types.h"

enum { OP_UNUSED, OP_ARROW, OP_PRECISION, OP_SUBTYPE, OP_JOIN, OP_MEET };
enum { LEAST_FACTS = 64, MOST_ARROWS = 1 << (32 - TYPE_CONSTRUCTOR_BITS) };

void types_free(struct types *types) {
    RELEASE(types->context, types->arrows.at);
    RELEASE(types->context, types->pending.at);
    RELEASE(types->context, types->facts);
}

/* The slot that holds the question, or the unused one where it belongs. */
static struct type_fact *slot_of(const struct types *types, struct type_question question) {
    uint64_t hash = (((uint64_t)question.a << 32 | question.b) ^ question.op) * 0x9E3779B97F4A7C15;
    hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15;
    for (size_t at = hash >> 32;; at++) {
        struct type_fact *slot = &types->facts[at & (types->fact_capacity - 1)];
        struct type_question held = slot->question;
        if (held.op == OP_UNUSED ||
            (held.op == question.op && held.a == question.a && held.b == question.b))
            return slot;
    }
}

static bool recall(const struct types *types, struct type_question question, uint32_t *answer) {
    if (!types->facts)
        return false;
    const struct type_fact *slot = slot_of(types, question);
    *answer = slot->answer;
    return slot->question.op != OP_UNUSED;
}

static bool grow_facts(struct types *types) {
    struct type_fact *old = types->facts, *grown;
    size_t old_capacity = types->fact_capacity, capacity = old ? 2 * old_capacity : LEAST_FACTS;
    if (!ALLOCATE_ZEROED(types->context, grown, capacity))
        return false;
    types->facts = grown;
    types->fact_capacity = capacity;
    for (size_t i = 0; old && i < old_capacity; i++)
        if (old[i].question.op != OP_UNUSED)
            *slot_of(types, old[i].question) = old[i];
    RELEASE(types->context, old);
    return true;
}

static void remember(struct types *types, struct type_question question, uint32_t answer) {
    if (2 * types->fact_count >= types->fact_capacity && !grow_facts(types)) {
        types->has_failed = true;
        return;
    }
    *slot_of(types, question) = (struct type_fact){question, answer};
    types->fact_count++;
}

gradual_type type_arrow(struct types *types, gradual_type domain, gradual_type codomain) {
    struct type_question question = {OP_ARROW, domain, codomain};
    gradual_type arrow;
    if (recall(types, question, &arrow))
        return arrow;
    uint32_t number = types->arrows.count;
    if (number == MOST_ARROWS)
        context_fail(types->context, EM_TOO_LARGE, "there are over %d types", MOST_ARROWS);
    if (number == MOST_ARROWS ||
        !PUSH(types->context, types->arrows, (struct arrow){domain, codomain})) {
        types->has_failed = true;
        return TYPE_UNKNOWN;
    }
    arrow = number << TYPE_CONSTRUCTOR_BITS | TYPE_ARROW;
    remember(types, question, arrow);
    return arrow;
}

bool type_as_function(const struct types *types, gradual_type type, struct arrow *function) {
    *function = type_constructors(type) == TYPE_ARROW ? type_parts(types, type)
                : type == TYPE_NONE                   ? (struct arrow){TYPE_ANY, TYPE_NONE}
                                                      : (struct arrow){TYPE_UNKNOWN, TYPE_UNKNOWN};
    return type & (TYPE_NONE | TYPE_ARROW);
}

/* The constructors that a supertype can start with. */
static uint32_t constructors_above(gradual_type type) {
    return type & TYPE_NONE ? TYPE_UNKNOWN : type_constructors(type) | TYPE_ANY;
}

/* Join or meet of two different types that are not both arrows. */
static gradual_type bound(gradual_type a, gradual_type b, gradual_type unit, gradual_type extreme) {
    if (a == TYPE_UNKNOWN || b == TYPE_UNKNOWN)
        return TYPE_UNKNOWN;
    return a == unit ? b : b == unit ? a : extreme;
}

static bool is_relation(uint32_t op) {
    return op == OP_PRECISION || op == OP_SUBTYPE;
}

/* Answers from the masks, or from memory. False if the parts of two arrows must be asked first. */
static bool answer_at_once(const struct types *types, struct type_question question,
                           uint32_t *answer) {
    gradual_type a = question.a, b = question.b;
    if (a == b)
        *answer = is_relation(question.op) ? true : a;
    else if (type_constructors(a) == TYPE_ARROW && type_constructors(b) == TYPE_ARROW)
        return recall(types, question, answer);
    else if (question.op == OP_PRECISION)
        *answer = !type_constructors(a & ~b);
    else if (question.op == OP_SUBTYPE)
        *answer = (constructors_above(a) & b) != 0;
    else if (question.op == OP_JOIN)
        *answer = bound(a, b, TYPE_NONE, TYPE_ANY);
    else
        *answer = bound(a, b, TYPE_ANY, TYPE_NONE);
    return true;
}

/* In a function's domain, subtyping turns round and join and meet swap. Precision stays. */
static struct type_question about_domains(uint32_t op, gradual_type a, gradual_type b) {
    if (op == OP_SUBTYPE)
        return (struct type_question){op, b, a};
    return (struct type_question){op == OP_JOIN ? OP_MEET : op == OP_MEET ? OP_JOIN : op, a, b};
}

static void postpone(struct types *types, struct type_question question) {
    if (!PUSH(types->context, types->pending, question))
        types->has_failed = true;
}

/* Settles the last pending question, or puts one about its parts after it. */
static void work_on_last(struct types *types) {
    struct type_question question = LAST(types->pending);
    struct arrow a = type_parts(types, question.a), b = type_parts(types, question.b);
    struct type_question parts[] = {about_domains(question.op, a.domain, b.domain),
                                    {question.op, a.codomain, b.codomain}};
    uint32_t answers[2];
    for (int i = 0; i < 2; i++)
        if (!answer_at_once(types, parts[i], &answers[i])) {
            postpone(types, parts[i]);
            return;
        }
    types->pending.count--;
    remember(types, question,
             is_relation(question.op) ? answers[0] && answers[1]
                                      : type_arrow(types, answers[0], answers[1]));
}

static uint32_t ask(struct types *types, uint32_t op, gradual_type a, gradual_type b) {
    struct type_question question = {op, a, b};
    uint32_t answer = 0;
    if (answer_at_once(types, question, &answer))
        return answer;
    postpone(types, question);
    while (!types->has_failed && types->pending.count)
        work_on_last(types);
    return !types->has_failed && recall(types, question, &answer) ? answer : TYPE_UNKNOWN;
}

bool type_is_as_precise(struct types *types, gradual_type a, gradual_type b) {
    return ask(types, OP_PRECISION, a, b);
}

bool type_is_consistent_subtype(struct types *types, gradual_type a, gradual_type b) {
    return ask(types, OP_SUBTYPE, a, b);
}

gradual_type type_join(struct types *types, gradual_type a, gradual_type b) {
    return ask(types, OP_JOIN, a, b);
}

gradual_type type_meet(struct types *types, gradual_type a, gradual_type b) {
    return ask(types, OP_MEET, a, b);
}
