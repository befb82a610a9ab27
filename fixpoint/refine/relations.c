/* For each loop: the equalities and needed bounds that all copies of its head share. Where the
 * proof needed a bound that only some of them have, one case for each copy follows in parentheses.
 *
 * Leaving a fact out keeps the text true, and so a fact about an unnamed variable is left out. */
#include "fixpoint/refine/relations.h"

#include "domains/domain.h"
#include "fixpoint/refine/ghosts.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_ALTERNATIVES = 4 };

/* A list of facts. */
struct text {
    ARRAY(char) chars; /* a NUL follows them */
    const char *separator;
};

struct writer {
    struct work *work;
    const struct window *window;
    const em_domain *domain;
    const struct cut *cut;
    ARRAY(const struct copy *) copies; /* of the cut */
    struct lattice shared;             /* the join of theirs */
};

static void put(struct work *work, struct text *text, const char *part) {
    do
        APPEND(work, text->chars, *part);
    while (*part++);
    text->chars.count--;
}

static void put_number(struct work *work, struct text *text, int64_t number) {
    char digits[sizeof "-9223372036854775808"];
    snprintf(digits, sizeof digits, "%" PRId64, number);
    put(work, text, digits);
}

static void begin_item(struct work *work, struct text *text) {
    put(work, text, text->chars.count ? text->separator : "");
}

static const char *name_of(const struct window *window, uint32_t variable) {
    bool is_variable = variable < window->slots.count && window->slots.at[variable] >= 0;
    return is_variable ? em_graph_variable_name(window->analysis->graph, window->slots.at[variable])
                       : "";
}

/* Writes the part of `sign * e` that has coefficients above `floor`. Returns whether there is any.
 */
static bool put_sum(const struct writer *writer, struct text *text, const struct linear *e,
                    int64_t sign, int64_t floor) {
    bool is_first = true;
    for (uint32_t i = 0; i < e->size; i++) {
        int64_t factor = sign * e->at[i];
        if (!factor || factor <= floor)
            continue;
        put(writer->work, text, is_first ? "" : factor < 0 ? " - " : " + ");
        if (llabs(factor) != 1) {
            put_number(writer->work, text, llabs(factor));
            put(writer->work, text, "*");
        }
        put(writer->work, text, name_of(writer->window, i));
        is_first = false;
    }
    return !is_first;
}

/* form ⋈ bound, where the form is over the window's variables and starts positive. An equality has
 * all variables on the left. Returns false if one has no name. */
static bool put_relation(const struct writer *writer, struct text *text, const struct linear *form,
                         em_comparison comparison, int64_t bound) {
    struct work *work = writer->work;
    bool has_right = false;
    for (uint32_t i = 0; i < form->size; i++) {
        if (form->at[i] && !*name_of(writer->window, i))
            return false;
        has_right |= form->at[i] < 0 && comparison != EM_EQ;
    }
    if (has_right && comparison == (bound < 0 ? EM_LE : EM_GE) && llabs(bound) == 1)
        comparison ^= EM_EQ, bound = 0;
    begin_item(work, text);
    put_sum(writer, text, form, 1, has_right ? 0 : NO_MIN);
    put(work, text, " ");
    put(work, text, comparison == EM_EQ ? "=" : comparison_symbol(comparison));
    put(work, text, " ");
    if (has_right) {
        put_sum(writer, text, form, -1, 0);
        put(work, text, !bound ? "" : bound < 0 ? " - " : " + ");
    }
    if (bound || !has_right)
        put_number(work, text, has_right ? llabs(bound) : bound);
    return true;
}

static bool put_fact(const struct writer *writer, struct text *text, const struct linear *form,
                     em_comparison comparison, int64_t bound) {
    return put_relation(writer, text, cut_lift(writer->work, writer->cut, form), comparison, bound);
}

/* ---- Equalities ---- */

/* The forms that no row changes are a lattice too, and its rows are the equalities. Those that hold
 * on `but` as well are left out. */
static void put_equalities(const struct writer *writer, struct text *text,
                           const struct lattice *lattice, const struct lattice *but) {
    struct work *work = writer->work;
    if (lattice->rank == (but ? but->rank : lattice->size))
        return;
    struct lattice kernel = lattice_whole(work, lattice->size);
    for (uint32_t i = 0; i < lattice->rank; i++) {
        lattice->rows[i]->constant = 0;
        lattice_restrict(work, &kernel, lattice->rows[i]);
    }
    for (uint32_t i = 0; i < kernel.rank; i++) {
        kernel.rows[i]->constant = 0;
        if (!but || lattice_express(work, but, kernel.rows[i]).form)
            put_fact(writer, text, kernel.rows[i], EM_EQ,
                     lattice_express(work, lattice, kernel.rows[i]).offset);
    }
}

/* Of single variables, and only where there is no equality, which would often imply them. */
static void put_congruences(const struct writer *writer, struct text *text) {
    struct work *work = writer->work;
    for (uint32_t i = 0; writer->shared.rank == writer->shared.size && i < writer->shared.size;
         i++) {
        const struct linear *variable = linear_symbol(work, i);
        struct scaled value = lattice_express(work, &writer->shared, variable);
        int64_t modulus = llabs(value.scale);
        if (modulus > 1 &&
            put_fact(writer, text, variable, EM_EQ, wide_residue(value.offset, modulus))) {
            put(work, text, " (mod ");
            put_number(work, text, modulus);
            put(work, text, ")");
        }
    }
}

/* ---- Bounds ---- */

static int64_t scale_bound(struct scaled value, wide bound, int64_t none) {
    wide scaled = wide_fits(bound) ? bound * value.scale + value.offset : none;
    return wide_fits(scaled) && is_number((int64_t)scaled) ? (int64_t)scaled : none;
}

static struct bounds bounds_at(const struct writer *writer, const struct copy *copy,
                               const struct linear *form) {
    struct scaled value = lattice_express(writer->work, &copy->lattice, form);
    if (!value.form)
        return (struct bounds){value.offset, value.offset};
    for (uint32_t i = 0; i < copy->ghosts.count; i++)
        if (linear_same_form(copy->ghosts.at[i].value.form, value.form)) {
            struct progression extent = domain_extent(writer->domain, copy->ghosts.at[i].found);
            return (struct bounds){
                scale_bound(value, value.scale > 0 ? extent.min : extent.max, NO_MIN),
                scale_bound(value, value.scale > 0 ? extent.max : extent.min, NO_MAX)};
        }
    return (struct bounds){NO_MIN, NO_MAX};
}

static struct bounds shared_bounds(const struct writer *writer, const struct linear *form) {
    struct bounds shared = {NO_MAX, NO_MIN};
    for (uint32_t i = 0; i < writer->copies.count; i++) {
        struct bounds own = bounds_at(writer, writer->copies.at[i], form);
        shared.min = own.min < shared.min ? own.min : shared.min;
        shared.max = own.max > shared.max ? own.max : shared.max;
    }
    return shared;
}

static void put_bounds(const struct writer *writer, struct text *text, const struct linear *form,
                       struct bounds bounds) {
    if (bounds.min == bounds.max) {
        put_fact(writer, text, form, EM_EQ, bounds.min);
        return;
    }
    if (bounds.min != NO_MIN)
        put_fact(writer, text, form, EM_GE, bounds.min);
    if (bounds.max != NO_MAX)
        put_fact(writer, text, form, EM_LE, bounds.max);
}

static void put_shared_bounds(const struct writer *writer, struct text *text) {
    struct work *work = writer->work;
    struct forms written = {0}; /* in the shared coordinates, where equal ones look the same */
    for (uint32_t i = 0; i < writer->copies.count; i++)
        for (uint32_t k = 0; k < writer->copies.at[i]->ghosts.count; k++) {
            const struct ghost *ghost = &writer->copies.at[i]->ghosts.at[k];
            uint32_t count = written.count;
            if (ghost->is_needed &&
                forms_add(work, &written,
                          lattice_express(work, &writer->shared, ghost->form).form) == count)
                put_bounds(writer, text, ghost->form, shared_bounds(writer, ghost->form));
        }
}

/* The needed bounds of a copy on sides where not all copies have one. */
static void put_own_bounds(const struct writer *writer, struct text *text,
                           const struct copy *copy) {
    for (uint32_t i = 0; i < copy->ghosts.count; i++) {
        const struct linear *form = copy->ghosts.at[i].form;
        if (!copy->ghosts.at[i].is_needed)
            continue;
        struct bounds own = bounds_at(writer, copy, form), shared = shared_bounds(writer, form);
        put_bounds(writer, text, form,
                   (struct bounds){shared.min == NO_MIN ? own.min : NO_MIN,
                                   shared.max == NO_MAX ? own.max : NO_MAX});
    }
}

/* A copy about which there is nothing to say makes the whole true, and so not worth writing. */
static void put_alternatives(const struct writer *writer, struct text *text) {
    struct work *work = writer->work;
    struct text all = {.separator = " or "};
    const char *seen[MOST_ALTERNATIVES];
    uint32_t count = 0;
    bool is_needed = !text->chars.count;
    for (uint32_t i = 0; i < writer->copies.count; i++) {
        struct text own = {.separator = " and "};
        put_own_bounds(writer, &own, writer->copies.at[i]);
        is_needed |= own.chars.count != 0;
        if (!own.chars.count)
            put_equalities(writer, &own, &writer->copies.at[i]->lattice, &writer->shared);
        uint32_t same = 0;
        while (own.chars.count && same < count && strcmp(seen[same], own.chars.at) != 0)
            same++;
        if (!own.chars.count || same == MOST_ALTERNATIVES)
            return;
        if (same == count) {
            begin_item(work, &all);
            put(work, &all, seen[count++] = own.chars.at);
        }
    }
    if (!is_needed)
        return;
    begin_item(work, text);
    put(work, text, "(");
    put(work, text, all.chars.at);
    put(work, text, ")");
}

static void put_loop(struct writer *writer, struct text *text, const struct copies *copies) {
    struct work *work = writer->work;
    struct text facts = {.separator = ", "};
    writer->copies.count = 0;
    writer->shared = (struct lattice){0};
    for (uint32_t i = 0; i < copies->reached.count; i++)
        if (copies->reached.at[i]->cut == writer->cut) {
            APPEND(work, writer->copies, copies->reached.at[i]);
            lattice_join(work, &writer->shared, &copies->reached.at[i]->lattice);
        }
    if (!writer->copies.count)
        return;
    put_equalities(writer, &facts, &writer->shared, NULL);
    put_congruences(writer, &facts);
    put_shared_bounds(writer, &facts);
    put_alternatives(writer, &facts);
    if (facts.chars.count) {
        begin_item(work, text);
        put(work, text, facts.chars.at);
    }
}

/* A proof that needs nothing of a loop has the check's own comparison to show. */
static void put_test(const struct writer *writer, struct text *text) {
    const struct window *window = writer->window;
    const struct linear **differences = window_differences(writer->work, window);
    for (uint32_t i = 0; i + 1 < window->actions.count; i++) {
        em_comparison comparison = window->actions.at[i].operation.comparison ^ EM_ALWAYS;
        if (window->actions.at[i + 1].kind != ACTION_FAIL || !differences[i] ||
            comparison & EM_UNSIGNED)
            continue;
        struct linear *e = linear_copy(writer->work, differences[i], differences[i]->size);
        struct scaled value = linear_factor(e);
        if (value.form && value.offset % value.scale == 0)
            put_relation(writer, text, value.form,
                         value.scale < 0 ? comparison_mirror(comparison) : comparison,
                         -value.offset / value.scale);
    }
}

const char *relations_write(struct work *work, const struct copies *copies,
                            const em_domain *domain) {
    const struct paths *paths = copies->paths;
    struct writer writer = {work, paths->window, .domain = domain};
    struct text text = {.separator = "; "};
    for (uint32_t i = 0; i < paths->cuts.count; i++)
        if ((writer.cut = paths->cuts.at[i])->is_loop)
            put_loop(&writer, &text, copies);
    if (!text.chars.count)
        put_test(&writer, &text);
    return text.chars.count ? text.chars.at : "";
}
