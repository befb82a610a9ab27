/* Soundness of etamu-llvm's models against an interpreter written from LLVM's language reference.
 *
 * C compilers leave most of the IR's corners alone. These random functions have odd widths, every
 * flag, and poison that is computed and never used. Each is one chain of instructions, with
 * divisions and asserts along the way. */
#include "core/etamu.h"
#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>

typedef __int128 number;
typedef unsigned __int128 bits;

enum { FUNCTIONS = 1500, ARGUMENTS = 2, NODES = 22, RUNS = 256 };

/* clang-format off */
enum opcode {
    ADD, SUB, MUL, SHL, LSHR, ASHR, SDIV, UDIV, SREM, UREM, AND, OR, XOR,
    SMIN, SMAX, UMIN, UMAX, ABS, ZEXT, SEXT, TRUNC, FREEZE, SELECT, ICMP,
    ASSERT, CONSTANT, ARGUMENT
};
static const char *const NAMES[] = {
    "add", "sub", "mul", "shl", "lshr", "ashr", "sdiv", "udiv", "srem", "urem", "and", "or", "xor",
    "smin", "smax", "umin", "umax", "abs", "zext", "sext", "trunc", "freeze", "select", "icmp"
};
/* clang-format on */

/* A predicate's place here is its set of orderings, less 1; then come the unsigned ones. */
static const char *const PREDICATES[] = {"slt", "eq", "sle", "sgt", "ne", "sge",
                                         "ult", "eq", "ule", "ugt", "ne", "uge"};

struct node {
    enum opcode opcode;
    int width, a, b, condition, predicate;
    bool nsw, nuw; /* `nuw` stands for `exact` where that is the flag, and `nsw` for abs's */
    number constant;
    int outcomes; /* of a check */
};

struct function {
    struct node nodes[3 * NODES];
    int count;
};

/* ---- The interpreter ------------------------------------------------------------------------ */

struct datum {
    number x; /* the signed reading */
    bool is_poison;
};

static bits unsigned_of(number x, int width) {
    return (bits)x << (128 - width) >> (128 - width);
}

static number signed_of(bits x, int width) {
    return (number)(x << (128 - width)) >> (128 - width);
}

static bool is_division(enum opcode opcode) {
    return opcode >= SDIV && opcode <= UREM;
}

static struct datum wrap(const struct node *node, number a, number b) {
    bits ua = unsigned_of(a, node->width), ub = unsigned_of(b, node->width), u;
    number s;
    if (node->opcode == SHL && ub >= (bits)node->width)
        return (struct datum){0, true};
    if (node->opcode == SHL)
        b = (number)(ub = (bits)1 << ub);
    bool multiplies = node->opcode >= MUL, adds = node->opcode == ADD;
    bool signed_overflow = multiplies ? __builtin_mul_overflow(a, b, &s)
                           : adds     ? __builtin_add_overflow(a, b, &s)
                                      : __builtin_sub_overflow(a, b, &s);
    bool unsigned_overflow = multiplies ? __builtin_mul_overflow(ua, ub, &u)
                             : adds     ? __builtin_add_overflow(ua, ub, &u)
                                        : __builtin_sub_overflow(ua, ub, &u);
    number x = signed_of(u, node->width);
    return (struct datum){x, (node->nsw && (signed_overflow || s != x)) ||
                                 (node->nuw && (unsigned_overflow || u >> node->width))};
}

static bool compare(int predicate, number a, number b, int width) {
    if (predicate >= 6)
        a = (number)unsigned_of(a, width), b = (number)unsigned_of(b, width);
    return (predicate % 6 + 1) & (a < b ? EM_LT : a == b ? EM_EQ : EM_GT);
}

/* `width` is that of the operands. */
static struct datum compute(const struct node *node, number a, number b, int width) {
    number ua = (number)unsigned_of(a, width), ub = (number)unsigned_of(b, width);
    switch (node->opcode) {
    case LSHR:
    case ASHR:
        if (ub >= width)
            return (struct datum){0, true};
        return (struct datum){(node->opcode == LSHR ? ua : a) >> ub,
                              node->nuw && ua >> ub << ub != ua};
    case SDIV:
        return (struct datum){a / b, node->nuw && a % b};
    case UDIV:
        return (struct datum){ua / ub, node->nuw && ua % ub};
    case SREM:
    case UREM:
        return (struct datum){node->opcode == SREM ? a % b : ua % ub, false};
    case AND:
    case OR:
    case XOR:
        return (struct datum){node->opcode == AND  ? a & b
                              : node->opcode == OR ? a | b
                                                   : a ^ b,
                              false};
    case SMIN:
    case SMAX:
        return (struct datum){(a < b) == (node->opcode == SMIN) ? a : b, false};
    case UMIN:
    case UMAX:
        return (struct datum){(ua < ub) == (node->opcode == UMIN) ? a : b, false};
    case ABS:
        return (struct datum){a < 0 ? -a : a, node->nsw && a == -ua && a};
    case ZEXT:
        return (struct datum){ua, false};
    case SEXT:
    case TRUNC:
        return (struct datum){a, false};
    case ICMP:
        return (struct datum){compare(node->predicate, a, b, width), false};
    default:
        return wrap(node, a, b);
    }
}

/* Mostly near zero or a power of two. */
static number random_number(struct random *random, int width) {
    bits x = (bits)random_bits(random) << 64 | random_bits(random);
    if (random_chance(random, 85))
        x = random_chance(random, 50)   ? 0
            : random_chance(random, 50) ? (bits)1 << (width - 1)
                                        : (bits)1 << random_below(random, width);
    return signed_of(x + (bits)random_between(random, -2, 2), width);
}

/* Records a check's outcome. False if the run ends: by failing, or by undefined behaviour. */
static bool passes(struct node *node, struct datum a, struct datum b) {
    struct datum tested = node->opcode == ASSERT ? a : b;
    if (tested.is_poison)
        return false;
    node->outcomes |= tested.x ? EM_TRUE : EM_FALSE;
    bool is_signed = node->opcode == SDIV || node->opcode == SREM;
    bool is_least = a.is_poison || a.x == signed_of((bits)1 << (node->width - 1), node->width);
    return tested.x && !(is_signed && is_least && b.x == -1);
}

static void run(struct function *function, struct random *random) {
    struct datum data[LENGTH(function->nodes)] = {0};
    for (int i = 0; i < function->count; i++) {
        struct node *node = &function->nodes[i];
        struct datum a = data[node->a], b = data[node->b], condition = data[node->condition];
        if ((node->opcode == ASSERT || is_division(node->opcode)) && !passes(node, a, b))
            return;
        if (node->opcode == ARGUMENT || (node->opcode == FREEZE && a.is_poison)) {
            data[i].x = random_number(random, node->width);
        } else if (node->opcode == CONSTANT) {
            data[i].x = node->constant;
        } else if (node->opcode == FREEZE || node->opcode == ASSERT) {
            data[i] = a;
        } else if (node->opcode == SELECT) {
            data[i] = condition.x ? a : b;
            data[i].is_poison |= condition.is_poison;
        } else {
            data[i] = compute(node, a.x, b.x, function->nodes[node->a].width);
            data[i].x = signed_of((bits)data[i].x, node->width);
            data[i].is_poison |= a.is_poison || b.is_poison;
        }
    }
}

/* ---- Random functions ----------------------------------------------------------------------- */

static int add_node(struct function *function, struct node node) {
    function->nodes[function->count] = node;
    return function->count++;
}

/* A recent value, of a given width unless that is 0; or else a constant. */
static int pick(struct function *function, struct random *random, int width, int constant_chance) {
    for (int tries = random_chance(random, constant_chance) ? 0 : 40; tries > 0; tries--) {
        int at =
            function->count - 1 - random_below(random, random_below(random, function->count) + 1);
        const struct node *node = &function->nodes[at];
        if (node->opcode != ASSERT && node->opcode != CONSTANT && (!width || node->width == width))
            return at;
    }
    return width ? add_node(function, (struct node){CONSTANT, width,
                                                    .constant = random_number(random, width)})
                 : 0;
}

static void add_instruction(struct function *function, struct random *random, const int widths[2]) {
    int choice = random_below(random, ICMP + 10);
    struct node node = {.opcode = choice < ICMP ? choice : ICMP,
                        .predicate = random_below(random, LENGTH(PREDICATES))};
    node.width = random_chance(random, 10) ? 1 : widths[random_below(random, 2)];
    node.b = node.a = pick(function, random, node.width, 5);
    if (node.opcode >= ZEXT && node.opcode <= TRUNC) {
        int from = function->nodes[node.b = node.a = pick(function, random, 0, 0)].width;
        node.opcode = from > node.width ? TRUNC : from == node.width ? FREEZE : ZEXT + choice % 2;
    } else if (node.opcode != ABS && node.opcode != FREEZE) {
        node.b = pick(function, random, node.width, is_division(node.opcode) ? 20 : 60);
    }
    if (node.opcode == SELECT)
        node.condition = pick(function, random, 1, 0);
    node.nsw = (node.opcode <= SHL || node.opcode == ABS) && random_chance(random, 40);
    node.nuw = node.opcode <= UDIV && random_chance(random, 20);
    node.width = node.opcode == ICMP ? 1 : node.width;
    int made = add_node(function, node);
    if (node.width == 1 && random_chance(random, 50))
        add_node(function, (struct node){ASSERT, 1, .a = made, .b = made});
}

static void make_function(struct function *function, struct random *random) {
    static const int WIDTHS[] = {2, 3, 4, 4, 5, 8, 8, 32, 62, 63, 64, 64, 65, 120};
    int widths[ARGUMENTS];
    function->count = 0;
    for (int i = 0; i < ARGUMENTS; i++) {
        widths[i] = WIDTHS[random_below(random, LENGTH(WIDTHS))];
        add_node(function, (struct node){ARGUMENT, .width = widths[i]});
    }
    while (function->count < NODES)
        add_instruction(function, random, widths);
}

static void write_operand(FILE *out, const struct function *function, int index) {
    const struct node *node = &function->nodes[index];
    const number EXA = 1000000000000000000;
    number size = node->constant < 0 ? -node->constant : node->constant;
    if (node->opcode != CONSTANT)
        fprintf(out, " %%.%d", index);
    else
        fprintf(out, " %s%.0lld%0*lld", node->constant < 0 ? "-" : "", (long long)(size / EXA),
                size < EXA ? 1 : 18, (long long)(size % EXA));
}

/* In the pattern, A, B and C are operands, T is their type, and R is the result's. */
static void write_instruction(FILE *out, const struct function *function, int index) {
    const struct node *node = &function->nodes[index];
    enum opcode opcode = node->opcode;
    const char *pattern = opcode <= XOR      ? " TA,B"
                          : opcode <= UMAX   ? ".T(TA, TB)"
                          : opcode == ABS    ? (node->nsw ? ".T(TA, i1 1)" : ".T(TA, i1 0)")
                          : opcode <= TRUNC  ? " TA to R"
                          : opcode == FREEZE ? " TA"
                          : opcode == SELECT ? " i1C, TA, TB"
                                             : " TA,B";
    fprintf(out, "  %%.%d = ", index);
    if (opcode >= SMIN && opcode <= ABS)
        fprintf(out, "call i%d @llvm.", node->width);
    fprintf(out, "%s%s%s", NAMES[opcode], node->nsw && opcode != ABS ? " nsw" : "",
            !node->nuw      ? ""
            : opcode <= SHL ? " nuw"
                            : " exact");
    if (opcode == ICMP)
        fprintf(out, " %s", PREDICATES[node->predicate]);
    for (const char *at = pattern; *at; at++)
        if (*at == 'T' || *at == 'R')
            fprintf(out, "i%d", *at == 'R' ? node->width : function->nodes[node->a].width);
        else if (*at >= 'A' && *at <= 'C')
            write_operand(out, function,
                          *at == 'A'   ? node->a
                          : *at == 'B' ? node->b
                                       : node->condition);
        else
            fputc(*at, out);
    fputc('\n', out);
}

static void write_function(FILE *out, const struct function *function, int serial) {
    fprintf(out, "define void @f%d(i%d %%.0, i%d %%.1) {\n", serial, function->nodes[0].width,
            function->nodes[1].width);
    for (int i = 0; i < function->count; i++) {
        if (function->nodes[i].opcode < ASSERT)
            write_instruction(out, function, i);
        else if (function->nodes[i].opcode == ASSERT)
            fprintf(out,
                    "  br i1 %%.%d, label %%pass%d, label %%fail%d\n"
                    "fail%d:\n  call void @__assert_fail()\n  unreachable\npass%d:\n",
                    function->nodes[i].a, i, i, i, i);
    }
    fputs("  ret void\n}\n", out);
}

static void write_module(const struct function *functions) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fputs("declare void @__assert_fail()\n", out);
    for (int w = 1; w <= 120; w++)
        for (enum opcode opcode = SMIN; opcode <= ABS; opcode++)
            fprintf(out, "declare i%d @llvm.%s.i%d(i%d, i%d)\n", w, NAMES[opcode], w, w,
                    opcode == ABS ? 1 : w);
    for (int i = 0; i < FUNCTIONS; i++)
        write_function(out, &functions[i], i);
    fclose(out);
    scratch_write("random.ll", text, size);
    free(text);
}

/* ---- Holding the verdicts against the runs -------------------------------------------------- */

static bool is_check(const struct function *function, const struct node *node) {
    const struct node *divisor = &function->nodes[node->b];
    return node->opcode == ASSERT ||
           (is_division(node->opcode) && !(divisor->opcode == CONSTANT && divisor->constant));
}

static void complain(const struct function *function, int index, const char *domain) {
    write_function(stderr, function, 0);
    ck_abort_msg("with %s, the verdict on node %d lacks an outcome of %d", domain, index,
                 function->nodes[index].outcomes);
}

/* `verdicts` has a digit for each check. Returns how many are decided and were seen to be so. */
static int judge(const struct function *functions, const char *verdicts, const char *domain) {
    int decided = 0;
    for (const struct function *function = functions; function < functions + FUNCTIONS; function++)
        for (int i = 0; i < function->count; i++) {
            const struct node *node = &function->nodes[i];
            if (!is_check(function, node))
                continue;
            expect(*verdicts, "too few checks");
            em_verdict verdict = *verdicts++ - '0';
            if (node->outcomes & ~verdict)
                complain(function, i, domain);
            decided += node->outcomes && verdict != EM_UNKNOWN;
        }
    ck_assert_str_eq(verdicts, "");
    return decided;
}

/* ETAMU_SEED tries other functions. The last two domains see where the small types end. */
START_TEST(verdicts_cover_every_run) {
    static const char *const DOMAINS[] = {
        "sign",
        "parity",
        "sign+mod:4",
        "auto",
        "cuts:-128,-16,-8,-4,0,4,8,16,128+mod:3",
        "points:-16,-9,-8,-7,-6,-5,-4,-3,-2,-1,0,1,2,3,4,5,6,7,8,15,16"};
    static struct function functions[FUNCTIONS];
    const char *seed = getenv("ETAMU_SEED");
    struct random random = {LENGTH(DOMAINS) * (seed ? strtoull(seed, NULL, 10) : 0) + (uint64_t)_i};
    for (int i = 0; i < FUNCTIONS; i++) {
        make_function(&functions[i], &random);
        for (int j = 0; j < RUNS; j++)
            run(&functions[i], &random);
    }
    write_module(functions);
    struct outcome report =
        shell(NULL,
              "{ etamu-llvm --format json --domain %s $SCRATCH/random.ll; test $? = 1; } | "
              "grep -o '\"verdict\":\"...' | cut -c 12- | "
              "sed 's/unr/0/; s/pro/1/; s/fai/2/; s/unk/3/' | tr -d '\\n'",
              DOMAINS[_i]);
    ck_assert_msg(report.status == 0, "%.2000s", report.err);
    ck_assert_int_ge(judge(functions, report.out, DOMAINS[_i]), FUNCTIONS / 10);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, verdicts_cover_every_run, 0, 6);
}
