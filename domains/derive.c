#include "domains/derive.h"

#include "core/machine.h"
#include "domains/operators.h"

#include <string.h>

/* What a user's table has for atoms x and y. */
static em_value given_entry(const struct operation *operation, const em_value *given, int atoms,
                            int x, int y) {
    if (operation->form == FORM_XK || operation->form == FORM_KC)
        return given[x];
    y = operation->form == FORM_XX ? x : y;
    return operation->c ? given[y * atoms + x] : given[x * atoms + y];
}

/* The concrete operands, for atoms x and y. */
INLINE struct progression operand(const struct partition *partition,
                                  const struct operation *operation, bool is_second, int x, int y) {
    switch (operation->form) {
    case FORM_XY:
        return partition->atoms[is_second ? y : x];
    case FORM_XX:
        return partition->atoms[x];
    case FORM_XK:
        return is_second ? progression_of(operation->k) : partition->atoms[x];
    case FORM_KX:
        return is_second ? partition->atoms[x] : progression_of(operation->k);
    default:
        return progression_of(is_second ? operation->c : operation->k);
    }
}

static em_value result(const struct partition *partition, const struct operation *operation,
                       const em_value *given, int x, int y) {
    if (given)
        return given_entry(operation, given, partition->count, x, y);
    if (operation_is_copy(operation) && !operation->bits)
        return atom_value(x); /* these two need no integers */
    if (operation->op == EM_ANY && !operation->bits)
        return partition->all;
    return operator_atoms(partition, operation, operand(partition, operation, false, x, y),
                          operand(partition, operation, true, x, y));
}

/* The abstract boolean of a condition. */
static em_value truth(const struct partition *partition, const struct operation *operation,
                      const em_value *given, int x, int y) {
    em_comparison orderings = EM_EQ;
    if (given) {
        em_value holds = given_entry(operation, given, partition->count, x, y);
        orderings = (holds & EM_TRUE ? EM_EQ : 0) | (holds & EM_FALSE ? EM_NE : 0);
    } else if (operation->form != FORM_KC) {
        orderings = condition_orderings(operation, operand(partition, operation, false, x, y),
                                        operand(partition, operation, true, x, y));
    }
    return comparison_truth(operation->comparison, orderings);
}

/* The preimage is the image transposed: an operand's atom is in the entry of each result that it
 * can give, with `other` as the other operand. */
static void derive_preimages(const struct partition *partition, const struct operation *operation,
                             const em_value *given, int other, em_value *row) {
    bool is_first = operation->effect == EFFECT_FIRST_OPERAND;
    memset(row, 0, partition->count * sizeof *row);
    for (int atom = 0; atom < partition->count; atom++) {
        em_value results =
            result(partition, operation, given, is_first ? atom : other, is_first ? other : atom);
        for (; results; results &= results - 1)
            row[first_atom(results)] |= atom_value(atom);
    }
}

/* ---- Short cuts for unbounded operations with a literal, of which a program has thousands ---- */

/* The image of an atom is just one progression. */
static bool derive_affine(const struct partition *partition, const struct operation *operation,
                          em_value *row) {
    em_operator op = operation->op;
    bool is_left = operation->form == FORM_KX;
    if (operation->effect != EFFECT_COMPUTE || op < EM_ADD || op > EM_MUL || !operation->k)
        return false;
    wide k = operation->k,
         factor = op == EM_MUL              ? k
                  : op == EM_SUB && is_left ? -1
                                            : 1,
         offset = op == EM_MUL               ? 0
                  : op == EM_SUB && !is_left ? -k
                                             : k;
    for (int x = 0; x < partition->count; x++) {
        const struct progression *atom = &partition->atoms[x];
        if (progression_is_single(*atom)) {
            row[x] = partition_eta(partition, atom->min * factor + offset);
        } else {
            struct progression image = progression_affine(*atom, factor, offset);
            row[x] = partition_alpha(partition, &image);
        }
    }
    return true;
}

/* Most atoms of `auto` are single integers, which can simply be divided. */
static bool derive_division(const struct partition *partition, const struct operation *operation,
                            em_value *row) {
    if (operation->effect != EFFECT_COMPUTE || (operation->op != EM_DIV && operation->op != EM_REM))
        return false;
    for (int x = 0; x < partition->count; x++) {
        const struct progression *atom = &partition->atoms[x];
        int64_t dividend = operation->form == FORM_XK ? (int64_t)atom->min : operation->k,
                divisor = operation->form == FORM_XK ? operation->k : (int64_t)atom->min;
        if (progression_is_single(*atom) && wide_fits(atom->min) && divisor != 0 && divisor != -1)
            row[x] = grid_eta(&partition->grid,
                              operation->op == EM_DIV ? dividend / divisor : dividend % divisor);
        else
            row[x] = result(partition, operation, NULL, x, 0);
    }
    return true;
}

static bool derive_comparison(const struct partition *partition, const struct operation *operation,
                              em_value *row) {
    if (operation->effect != EFFECT_FILTER || operation->op != EM_COPY)
        return false;
    for (int x = 0; x < partition->count; x++)
        row[x] = progression_orderings(partition->atoms[x], operation->c) & operation->comparison
                     ? atom_value(x)
                     : 0;
    return true;
}

/* ---- Rows ---- */

void derive_row(const struct partition *partition, const struct operation *operation,
                const em_value *given, int y, em_value *row) {
    enum effect effect = operation->effect;
    if (effect == EFFECT_FIRST_OPERAND || effect == EFFECT_SECOND_OPERAND) {
        derive_preimages(partition, operation, given, y, row);
        return;
    }
    bool has_literal = operation->form == FORM_XK || operation->form == FORM_KX;
    if (has_literal && !operation->bits &&
        (derive_affine(partition, operation, row) || derive_division(partition, operation, row) ||
         derive_comparison(partition, operation, row)))
        return;
    bool has_x = operation->form != FORM_KC;
    for (int x = 0; x < (has_x ? partition->count : 1); x++)
        if (effect == EFFECT_COMPUTE)
            row[x] = result(partition, operation, given, x, y);
        else if (effect == EFFECT_MEET)
            row[x] = atom_value(x) & atom_value(y);
        else if (effect == EFFECT_TEST)
            row[x] = truth(partition, operation, given, x, y);
        else if (truth(partition, operation, given, x, y) & EM_TRUE)
            row[x] = has_x ? atom_value(x) : partition->all;
        else
            row[x] = 0;
}

em_value derive_bound(const struct partition *partition, const struct operation *operation) {
    if (operation->effect == EFFECT_TEST)
        return EM_TRUE | EM_FALSE;
    if (operation->effect == EFFECT_COMPUTE && operator_gives_truth(operation->op))
        return partition_eta(partition, 0) | partition_eta(partition, 1);
    if (!operation->bits || operation->effect == EFFECT_MEET)
        return partition->all;
    struct progression integers =
        progression_range(machine_min(operation->bits), machine_max(operation->bits));
    return partition_alpha(partition, &integers);
}

/* ---- Literals that behave alike ---- */

/* The literal of least magnitude above `limit` that has the same sign and class. */
static int64_t fold(int64_t literal, wide limit, int modulus) {
    wide excess = wide_max(literal, -(wide)literal) - limit - 1;
    if (excess < modulus)
        return literal;
    int64_t magnitude = (int64_t)(limit + 1 + wide_residue(excess, modulus));
    return literal < 0 ? -magnitude : magnitude;
}

/* An integer of the same atom that has members of every class on either side, if this one has. */
static int64_t fold_in_band(const struct partition *partition, int64_t literal) {
    wide modulus = partition->grid.modulus;
    struct progression band = partition_band(partition, grid_band(&partition->grid, literal));
    wide low = band.min + modulus, high = band.max - modulus;
    if (literal < low || literal > high)
        return literal;
    if (band.min != -UNBOUNDED)
        return (int64_t)(low + wide_residue(literal - low, modulus));
    return (int64_t)(band.max == UNBOUNDED ? wide_residue(literal, modulus)
                                           : high - wide_residue(high - literal, modulus));
}

/* No atom has an end beyond `reach`, so only the sign and the class of a larger operand can show.
 * In `sign+parity`, x * 500 is x * 4. A sum takes twice that, to carry one end past another. */
struct operation derive_representative(const struct partition *partition,
                                       struct operation operation) {
    const struct grid *grid = &partition->grid;
    em_operator op = operation.op;
    bool computes = operation.effect == EFFECT_COMPUTE;
    if (operation.bits || op > EM_REM || operation_only_narrows(&operation))
        return operation;
    if (op == EM_COPY && operation.form == (computes ? FORM_KC : FORM_XK)) {
        int64_t *literal = computes ? &operation.k : &operation.c;
        *literal = fold_in_band(partition, *literal);
        return operation;
    }
    if (!computes)
        return operation;
    if (operation.form == FORM_KX && (op == EM_ADD || op == EM_MUL))
        operation.form = FORM_XK;
    wide reach = grid->modulus;
    if (grid->bands > 1)
        reach += wide_max(-(wide)grid->starts[1], grid->starts[grid->bands - 1]);
    if (operation.form == FORM_XK || (operation.form == FORM_KX && op == EM_SUB))
        operation.k = fold(operation.k, op <= EM_SUB ? 2 * reach : reach, grid->modulus);
    return operation;
}
