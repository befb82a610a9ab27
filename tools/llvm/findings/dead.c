/* Which dead code is worth a note. Code is dead because some way out of live code is never taken.
 * That is by design where a macro, an assert or a constant setting decides the way, or a call that
 * does not return. Code is shown if any other cause leads to it. */
#include "tools/llvm/findings/findings.h"

#include <ctype.h>
#include <string.h>

enum { DEEPEST_SETTING = 6 };

/* A literal, or what other functions and tables make known, or arithmetic on such. */
static bool is_setting(const struct function *function, LLVMValueRef ir, int depth) {
    const struct value *value = value_of(function, ir);
    if (!value || value->operation == OP_LITERAL)
        return true;
    if (value->call)
        return !range_is_whole(range_meet(value->range, value->call->callee->result), value->width);
    if (!value->operand_count)
        return value->operation != OP_CALL && !range_is_whole(value->range, value->width);
    if (value->operation == OP_ELEMENT || value->operation == OP_PHI || depth == DEEPEST_SETTING)
        return false;
    for (unsigned i = 0; i < value->operand_count; i++)
        if (!is_setting(function, operand_of(value, i), depth + 1))
            return false;
    return true;
}

/* ---- Macros --------------------------------------------------------------------------------- */

struct text {
    const char *at, *end;
};

static void skip(struct text *text, const char *characters) {
    while (text->at < text->end && *text->at && strchr(characters, *text->at))
        text->at++;
}

static struct text take_word(struct text *text) {
    struct text word = {text->at, text->at};
    while (word.end < text->end && (isalnum((unsigned char)*word.end) || *word.end == '_'))
        word.end++;
    text->at = word.end;
    return word;
}

static bool word_is(struct text word, const char *other) {
    size_t size = (size_t)(word.end - word.at);
    return size == strlen(other) && !memcmp(word.at, other, size);
}

static bool is_in_capitals(struct text word) {
    for (const char *at = word.at; at < word.end; at++)
        if (islower((unsigned char)*at))
            return false;
    return word.end - word.at > 1 && !isdigit((unsigned char)*word.at) && !word_is(word, "NULL");
}

/* The IR does not say what came from a macro, but puts it at the macro's name. So the source at a
 * test reads `NAME(` or `NAME` there, and `< NAME` where it compares with one. */
static bool names_macro(struct inquiry *inquiry, const struct value *test) {
    size_t size = 0;
    const char *code =
        job_source(inquiry->job, locate_position(inquiry, position_of(test, SITE_CHECK)), &size);
    if (!code)
        return false;
    struct text text = {code, code + size}, word = take_word(&text);
    bool is_keyword = word_is(word, "if") || word_is(word, "while") || word_is(word, "for") ||
                      word_is(word, "switch");
    if (word.at == word.end) {
        skip(&text, "<>=!( \t");
        return is_in_capitals(take_word(&text));
    }
    skip(&text, " \t");
    return !is_keyword && (is_in_capitals(word) || (text.at < text.end && *text.at == '('));
}

/* ---- Causes --------------------------------------------------------------------------------- */

static bool is_entered(const struct block *block, const em_analysis *analysis) {
    for (const struct way *way = block->first_in; way; way = way->next_in)
        if (way_is_taken(way, analysis))
            return true;
    return block == block->function->blocks && block->function->is_called;
}

static bool is_left(const struct block *block, const em_analysis *analysis) {
    for (const struct way *way = block->ways; way < block->ways_end; way++)
        if (way_is_taken(way, analysis))
            return true;
    return false;
}

static bool stops_by_design(const struct block *block) {
    for (const struct value *value = block->body; value < block->end; value++)
        if (value->is_assert || (value->call && !value->call->callee->returns))
            return true;
    return false;
}

/* As in `assert(p); if (!p) return;`, which is for builds without asserts. An assert that
 * cannot fail makes nothing dead. */
static bool is_asserted(const struct function *function, const em_analysis *analysis,
                        LLVMValueRef subject) {
    EACH_USE (use, subject) {
        const struct value *user = value_of(function, LLVMGetUser(use));
        em_verdict verdict = EM_PROVED;
        if (user && user->operation == OP_COMPARE && user->block->assertion)
            em_analysis_verdict(analysis, user->block->assertion->check, &verdict);
        if (verdict & EM_FALSE)
            return true;
    }
    return false;
}

static bool decides_by_design(struct inquiry *inquiry, const em_analysis *analysis,
                              const struct block *block) {
    const struct function *function = block->function;
    LLVMValueRef condition = condition_of(block);
    if (!condition || block->assertion || is_setting(function, condition, 0) ||
        names_macro(inquiry, terminator_of(block)))
        return true;
    const struct value *test = value_of(function, condition);
    return test->operation == OP_COMPARE &&
           (names_macro(inquiry, test) || (value_of(function, operand_of(test, 0)) &&
                                           is_asserted(function, analysis, operand_of(test, 0))));
}

/* Whether code is dead for a cause within a block: runs stop there, or no way leads to it at all.
 * A bare jump that nothing leads to is what `do { abort(); } while (0)` leaves behind. */
static bool is_cause(const struct block *block, const em_analysis *analysis) {
    if (block->is_entered)
        return !is_left(block, analysis) && !stops_by_design(block);
    bool is_bare = block->body == terminator_of(block) && block->ways_end - block->ways == 1;
    return !block->first_in && block != block->function->blocks && !is_bare;
}

static void find_causes(struct inquiry *inquiry, const em_analysis *analysis) {
    struct function *function = inquiry->function;
    struct block *end = function->blocks + function->block_count, *waiting = NULL;
    for (struct block *block = function->blocks; block < end; block++) {
        block->is_entered = is_entered(block, analysis);
        block->is_dead_for_cause = is_cause(block, analysis);
        if (block->is_dead_for_cause || is_left(block, analysis)) {
            block->next_to_visit = waiting;
            waiting = block;
        }
    }
    while (waiting) {
        const struct block *block = waiting;
        waiting = block->next_to_visit;
        for (const struct way *way = block->ways; way < block->ways_end; way++) {
            if (way->to->is_entered || way->to->is_dead_for_cause)
                continue;
            if (!block->is_dead_for_cause && decides_by_design(inquiry, analysis, block))
                break;
            way->to->is_dead_for_cause = true;
            way->to->next_to_visit = waiting;
            waiting = way->to;
        }
    }
}

/* An optimiser copies and merges lines, so what is dead in its code need not be in the source. The
 * points of inlined code stand at its calls, so nothing tells whether it is dead there too. */
bool is_dead_by_design(void *user, const em_analysis *analysis, uint32_t position) {
    struct inquiry *inquiry = user;
    const struct value *value = value_at(inquiry->function, position);
    LLVMMetadataRef place = ir_location(value->ir, true);
    if (is_optimised(inquiry->function))
        return true;
    if (!inquiry->has_causes)
        find_causes(inquiry, analysis);
    inquiry->has_causes = true;
    return !value->block->is_dead_for_cause ||
           (place && map_get(&inquiry->function->program->inlined, key_of_line(place)));
}
