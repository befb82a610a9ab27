/* A table is checked in two passes. The first runs the concrete function on pairs of integers, and
 * keeps a witness for each atom that each pair of atoms can give. The second holds the table's
 * entry for each pair of values against the witnesses of their atoms. */
#include "domains/laws.h"

#include "core/machine.h"

#include <string.h>

static bool law_holds(const em_domain *domain, enum law law, em_value a, em_value other,
                      int64_t x) {
    em_value atom = em_domain_eta(domain, x);
    bool is_member = domain_mu(domain, a, x), is_below = !(atom & ~a);
    switch (law) {
    case LAW_CORRESPONDENCE:
        return is_member == is_below;
    case LAW_EXPANSIVE:
        return domain_mu(domain, atom, x);
    case LAW_REDUCTIVE:
        return !is_member || is_below;
    default:
        return !is_member || domain_mu(domain, a | other, x);
    }
}

struct finding laws_check_connection(const em_domain *domain, enum law law) {
    struct samples samples;
    samples_make(&samples, &domain->partition, 0);
    for (int i = 0; i < samples.integer_count; i++)
        for (int j = 0; j < samples.value_count && wide_fits(samples.integers[i]); j++) {
            em_value a = samples.values[j], other = samples.values[(i + j) % samples.value_count];
            if (!law_holds(domain, law, a, other, (int64_t)samples.integers[i]))
                return (struct finding){EM_UNSOUND, {a}, {samples.integers[i]}, 0};
        }
    return (struct finding){.grade = EM_OPTIMAL};
}

/* What is known of a pair of atoms. With one operand, the second atom is always the first. */
struct cell {
    em_value entry, witnessed;
};

struct witness {
    wide x, y, result;
};

struct checker {
    const em_domain *domain;
    const struct subject *subject;
    bool is_binary, is_boolean;
    struct samples samples;
    struct cell *cells;        /* [y][x] */
    struct witness *witnesses; /* [y][x][atom of the result] */
    int result_atoms;
    struct finding finding;
};

static em_value entry_of(const struct checker *checker, em_value a, em_value b) {
    return checker->subject->transfer(checker->subject->user, a, checker->is_binary ? b : 0);
}

/* η and μ of results, which for a test are booleans. */
static em_value result_eta(const struct checker *checker, wide result) {
    if (checker->is_boolean)
        return result ? EM_TRUE : EM_FALSE;
    return partition_eta(&checker->domain->partition, result);
}

static bool result_mu(const struct checker *checker, em_value value, wide result) {
    return checker->is_boolean ? (value & (result ? EM_TRUE : EM_FALSE)) != 0
                               : domain_mu(checker->domain, value, result);
}

static void find(struct checker *checker, em_grade grade, em_value a, em_value b,
                 struct witness witness) {
    struct finding *finding = &checker->finding;
    if (grade > finding->grade)
        *finding = (struct finding){
            grade, {a, checker->is_binary ? b : 0}, {witness.x, witness.y}, finding->broken};
}

/* Checks that an entry holds a result, both by η and by μ. */
static void demand(struct checker *checker, enum soundness by_eta, enum soundness by_mu, em_value a,
                   em_value b, em_value entry, struct witness witness) {
    unsigned broken = ((result_eta(checker, witness.result) & ~entry) != 0) << by_eta |
                      !result_mu(checker, entry, witness.result) << by_mu;
    checker->finding.broken |= broken;
    if (broken)
        find(checker, EM_UNSOUND, a, b, witness);
}

/* ---- Integers ------------------------------------------------------------------------------- */

static int cell_of(const struct checker *checker, wide x, wide y) {
    const struct partition *partition = &checker->domain->partition;
    int row = checker->is_binary ? first_atom(partition_eta(partition, y)) : 0;
    return row * partition->count + first_atom(partition_eta(partition, x));
}

static void observe(struct checker *checker, int at, struct witness witness) {
    struct cell *cell = &checker->cells[at];
    int n = checker->domain->partition.count;
    em_value atom = result_eta(checker, witness.result);
    demand(checker, SOUND_ETA_ETA, SOUND_MU_ETA, atom_value(at % n), atom_value(at / n),
           cell->entry, witness);
    if (atom & ~cell->witnessed)
        checker->witnesses[at * checker->result_atoms + first_atom(atom)] = witness;
    cell->witnessed |= atom;
}

/* A range has many results: this takes one from each atom that has no witness yet. */
static void observe_range(struct checker *checker, int at, struct witness witness, wide min,
                          wide max) {
    const struct partition *partition = &checker->domain->partition;
    em_value left = min <= max ? partition->all & ~checker->cells[at].witnessed : 0;
    for (; left; left &= left - 1) {
        witness.result = progression_clip(partition->atoms[first_atom(left)], min, max).min;
        if (witness.result <= max)
            observe(checker, at, witness);
    }
}

/* The width that operands must fit, or 0. */
static int operand_bits(const struct operation *operation) {
    return operation->op == EM_TRUNC ? 0 : operation->bits;
}

static bool compare(em_comparison comparison, wide x, wide y) {
    return comparison & EM_UNSIGNED ? comparison_holds(comparison, (int64_t)x, (int64_t)y)
                                    : comparison_holds(comparison, (x > y) - (x < y), 0);
}

/* False if there is no result. */
static bool compute(const struct operation *operation, wide x, wide y, wide *result) {
    em_operator op = operation->op;
    if (operator_divides(op) && y == 0)
        return false;
    if (operation->bits) {
        int64_t low = 0; /* of a result that is too wide, which only EM_ZEXT gives */
        bool is_wide = machine_evaluate(operation, (int64_t)x, (int64_t)y, &low) == TOO_WIDE;
        *result = is_wide ? (wide)(uint64_t)low : low;
        return true;
    }
    *result = op == EM_ADD     ? x + y
              : op == EM_SUB   ? x - y
              : op == EM_MUL   ? x * y
              : op == EM_DIV   ? x / y
              : op == EM_REM   ? x % y
              : op == EM_TRUTH ? compare(operation->comparison, x, y)
                               : x;
    return true;
}

static void run_operation(struct checker *checker, int at, struct witness witness) {
    const struct operation *operation = &checker->subject->operation;
    enum form form = operation->form;
    wide left = form == FORM_KX ? operation->k : witness.x;
    wide right = form == FORM_XY ? witness.y : form == FORM_XK ? operation->k : witness.x;
    if (operation->op == EM_RANGE) {
        observe_range(checker, at, witness, left, right);
        return;
    }
    if (!compute(operation, left, right, &witness.result))
        return;
    if (operation->effect != EFFECT_COMPUTE) {
        bool holds =
            compare(operation->comparison, witness.result, form == FORM_XK ? operation->c : right);
        if (!holds && !checker->is_boolean)
            return;
        witness.result = checker->is_boolean ? holds : witness.x;
    }
    observe(checker, at, witness);
}

static bool can_take(const struct subject *subject, wide x) {
    return subject->takes_wide ? -SAMPLE_REACH <= x && x <= SAMPLE_REACH : wide_fits(x);
}

static void run(struct checker *checker, wide x, wide y) {
    const struct subject *subject = checker->subject;
    int bits = operand_bits(&subject->operation);
    if (bits)
        x = machine_wrap(bits, (uint64_t)x), y = machine_wrap(bits, (uint64_t)y);
    if (!can_take(subject, x) || !can_take(subject, y))
        return;
    int at = cell_of(checker, x, y);
    int64_t result = 0;
    if (!subject->function)
        run_operation(checker, at, (struct witness){x, y, 0});
    else if (subject->function(subject->user, (int64_t)x, (int64_t)y, &result))
        observe(checker, at, (struct witness){x, y, result});
}

/* Samples alone seldom hit a narrow atom far from 0. These guess the other operand from one operand
 * and the result that is aimed at; a wrong guess is just one more sample. */
static wide aim_left(em_operator op, wide y, wide result) {
    switch (op) {
    case EM_ADD:
        return result - y;
    case EM_MUL:
        return y ? result / y : 0;
    case EM_DIV:
    case EM_UDIV:
        return result * y;
    case EM_XOR:
        return result ^ y;
    case EM_SHL:
        return result >> (y & 63);
    case EM_LSHR:
    case EM_ASHR:
        return result * ((wide)1 << (y & 63));
    case EM_REM:
        return (result < 0) == (y < 0) ? result + y : result - y;
    default:
        return result + y;
    }
}

static wide aim_right(em_operator op, wide x, wide result) {
    if (op == EM_DIV)
        return result ? x / result : 0;
    return op == EM_ADD || op == EM_MUL ? aim_left(op, x, result) : x - result;
}

static wide square_root(wide square) {
    wide root = 0;
    for (wide bit = (wide)1 << 32; bit; bit >>= 1)
        root += (root + bit) * (root + bit) <= square ? bit : 0;
    return root;
}

/* Of an odd number, modulo 2^64. It is its own in the low 3 bits, and each of Newton's steps
 * doubles the bits that are right. */
static uint64_t inverse(uint64_t odd) {
    uint64_t guess = odd;
    for (int bits = 3; bits < 64; bits *= 2)
        guess *= 2 - odd * guess;
    return guess;
}

static void run_one_operand(struct checker *checker, wide sample) {
    const struct operation *operation = &checker->subject->operation;
    wide guess = operation->form == FORM_XK   ? aim_left(operation->op, operation->k, sample)
                 : operation->form == FORM_KX ? aim_right(operation->op, operation->k, sample)
                 : operation->op == EM_MUL    ? square_root(sample)
                                              : sample / 2;
    run(checker, sample, 0);
    if (operation->op == EM_MUL && operation->bits && operation->k & 1)
        run(checker, (uint64_t)sample * inverse((uint64_t)operation->k), 0);
    if (operation->op == EM_TRUNC)
        guess = sample + ((wide)1 << operation->bits);
    for (int near = -2; near <= 2; near++) {
        run(checker, guess + near, 0);
        run(checker, -guess + near, 0);
    }
}

static void run_two_operands(struct checker *checker, wide first, wide second) {
    em_operator op = checker->subject->operation.op;
    run(checker, first, second);
    if (op < EM_ADD || op == EM_RANGE || op > EM_ASHR)
        return;
    run(checker, first, aim_right(op, first, second));
    if (op == EM_MUL && checker->subject->operation.bits && first & 1)
        run(checker, (uint64_t)second * inverse((uint64_t)first), first);
    /* Many dividends, in several classes, have the same quotient or the same remainder. */
    wide left = aim_left(op, first, second), away = aim_left(EM_REM, first, left) - left;
    int tries = operator_divides(op) ? checker->domain->partition.grid.modulus : 1;
    for (int i = 0; i < tries; i++, left += op == EM_REM ? away : left < 0 ? -1 : 1)
        run(checker, left, first);
}

static void run_integers(struct checker *checker) {
    const struct samples *samples = &checker->samples;
    for (int i = 0; i < samples->integer_count; i++)
        if (checker->is_binary)
            for (int j = 0; j < samples->integer_count; j++)
                run_two_operands(checker, samples->integers[i], samples->integers[j]);
        else
            run_one_operand(checker, samples->integers[i]);
}

/* ---- Values --------------------------------------------------------------------------------- */

/* Checks one witness for each atom that the operands can give, and returns those atoms. */
static em_value check_sound(struct checker *checker, em_value a, em_value b, em_value entry) {
    const em_domain *domain = checker->domain;
    em_value best = 0;
    for (em_value ys = b; ys; ys &= ys - 1)
        for (em_value xs = a; xs; xs &= xs - 1) {
            int at = first_atom(ys) * domain->partition.count + first_atom(xs);
            em_value fresh = checker->cells[at].witnessed & ~best;
            for (best |= fresh; fresh; fresh &= fresh - 1)
                demand(checker, SOUND_ETA_MU, SOUND_MU_MU, a, b, entry,
                       checker->witnesses[at * checker->result_atoms + first_atom(fresh)]);
        }
    return best;
}

/* Adds each of some atoms to either operand. */
static bool is_monotone(const struct checker *checker, em_value a, em_value b, em_value entry,
                        em_value atoms) {
    for (; atoms; atoms &= atoms - 1) {
        em_value atom = atoms & -atoms;
        if (entry & ~(entry_of(checker, a | atom, b) & entry_of(checker, a, b | atom)))
            return false;
    }
    return true;
}

static void run_values(struct checker *checker) {
    const struct partition *partition = &checker->domain->partition;
    const struct samples *samples = &checker->samples;
    for (int i = 0; i < samples->value_count; i++)
        for (int j = 0; j < (checker->is_binary ? samples->value_count : 1); j++) {
            em_value a = samples->values[i], b = checker->is_binary ? samples->values[j] : 1;
            em_value entry = entry_of(checker, a, b);
            em_value added = partition->count <= BYTE_ATOMS || !checker->is_binary
                                 ? partition->all
                                 : atom_value((i + 2 * j) % partition->count);
            if (entry & ~check_sound(checker, a, b, entry))
                find(checker, EM_SOUND, a, b, (struct witness){0});
            if (!is_monotone(checker, a, b, entry, added))
                find(checker, EM_NOT_MONOTONE, a, b, (struct witness){0});
        }
}

em_status laws_check_transfer(em_context *context, const em_domain *domain,
                              const struct subject *subject, struct finding *finding) {
    int n = domain->partition.count;
    struct checker checker = {
        .domain = domain,
        .subject = subject,
        .is_binary = subject->operation.form == FORM_XY,
        .is_boolean = subject->operation.effect == EFFECT_TEST,
        .result_atoms = n > 2 ? n : 2,
    };
    int cells = checker.is_binary ? n * n : n;
    bool has_memory = ALLOCATE(context, checker.cells, cells) &&
                      ALLOCATE(context, checker.witnesses, cells * checker.result_atoms);
    if (has_memory) {
        for (int at = 0; at < cells; at++)
            checker.cells[at] =
                (struct cell){entry_of(&checker, atom_value(at % n), atom_value(at / n)), 0};
        samples_make(&checker.samples, &domain->partition, operand_bits(&subject->operation));
        run_integers(&checker);
        run_values(&checker);
        *finding = checker.finding;
    }
    RELEASE(context, checker.cells);
    RELEASE(context, checker.witnesses);
    return has_memory ? EM_OK : EM_NO_MEMORY;
}

struct own_table {
    const em_domain *domain;
    const struct operation *operation;
    em_value rows[MOST_ATOMS];
};

static em_value own_transfer(void *user, em_value a, em_value b) {
    const struct own_table *own = user;
    return own->operation->form == FORM_XY ? domain_apply(own->domain, own->operation, a, b)
                                           : own->domain->kernels->lift(own->rows, a);
}

em_status laws_check_table(em_context *context, const em_domain *domain,
                           const struct operation *operation, struct finding *finding) {
    struct own_table own = {.domain = domain, .operation = operation};
    if (operation->form != FORM_XY)
        domain_derive(domain, operation, NULL, own.rows);
    struct subject subject = {*operation, NULL, own_transfer, &own, .takes_wide = true};
    return laws_check_transfer(context, domain, &subject, finding);
}

static em_status check(em_context *context, const em_domain *domain, const struct subject *subject,
                       em_grade *grade, em_value values[2], int64_t integers[2]) {
    if (!context || !domain || !subject->transfer || !grade)
        return context_fail(context, EM_MISUSE, "cannot check a table: a null argument");
    if (!domain_has_integers(domain))
        return context_fail(context, EM_MISUSE, "cannot check a table: the domain has no integers");
    struct finding finding;
    em_status status = laws_check_transfer(context, domain, subject, &finding);
    if (status != EM_OK)
        return status;
    *grade = finding.grade;
    if (values)
        memcpy(values, finding.values, sizeof finding.values);
    for (int i = 0; integers && i < 2; i++)
        integers[i] = (int64_t)finding.integers[i];
    return EM_OK;
}

em_status em_domain_check(em_context *context, const em_domain *domain, em_table table,
                          em_transfer transfer, void *user, em_grade *grade, em_value values[2],
                          int64_t integers[2]) {
    struct subject subject = {.transfer = transfer, .user = user};
    if (!table_operation(table, &subject.operation))
        return context_fail(context, EM_MISUSE, "em_domain_check: %d names no table", table);
    return check(context, domain, &subject, grade, values, integers);
}

em_status em_domain_check_function(em_context *context, const em_domain *domain, int32_t operands,
                                   em_function function, em_transfer transfer, void *user,
                                   em_grade *grade, em_value values[2], int64_t integers[2]) {
    if (!function || operands < 1 || operands > 2)
        return context_fail(context, EM_MISUSE,
                            "em_domain_check_function: it takes a function of 1 or 2 operands");
    struct subject subject = {
        {.form = operands == 2 ? FORM_XY : FORM_XK}, function, transfer, user, false};
    return check(context, domain, &subject, grade, values, integers);
}
