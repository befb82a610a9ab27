/* Random code that stays reachable and informative. Left alone, random assignments soon make every
 * value `any` and random guards make most code dead. So half of the variables keep a sign by
 * construction, only the other half are compared, and every loop can be entered and left. */
#include "tools/generate/writer.h"

#define PICK(code, choices) ((choices)[draw((code)->writer, sizeof(choices) / sizeof *(choices))])

/* Variables come in groups of 8: one positive, two never negative, one negative and four free. */
enum { GROUP = 8, MOST_DEPTH = 4, LONGEST_BODY = 6 };
static const char *const INITIAL_VALUES[GROUP] = {"1", "0", "1", "-1", "0", "1", "rand", "rand"};

enum construct { THEN_BRANCH, ELSE_BRANCH, LOOP_UP, LOOP_DOWN };

struct code {
    struct writer *writer;
    uint64_t groups, window_groups;
    unsigned depth;
    struct {
        enum construct construct;
        uint64_t statements_left;
    } open[MOST_DEPTH];
};

static void put_number(struct code *code, uint64_t number) {
    char digits[20];
    size_t count = 0;
    do
        digits[count++] = (char)('0' + number % 10);
    while (number /= 10);
    while (count)
        putc_unlocked(digits[--count], code->writer->out);
}

/* The window slides over the variables as the program goes on. The first ones are also used
 * everywhere, as globals are. */
static void put_variable(struct code *code, unsigned first_member, unsigned members) {
    struct writer *writer = code->writer;
    uint64_t done = writer->written < writer->wanted ? writer->written : writer->wanted;
    uint64_t group =
        chance(writer, 10) ? 0 : (code->groups - code->window_groups) * done / writer->wanted;
    group += draw(writer, code->window_groups);
    putc_unlocked('v', writer->out);
    put_number(code, group * GROUP + first_member + draw(writer, members));
}

static uint64_t draw_literal(struct code *code) {
    static const uint8_t COMMON[] = {1, 1, 1, 2, 2, 3, 4, 8, 10};
    return chance(code->writer, 10) ? 1 + draw(code->writer, 1000) : PICK(code, COMMON);
}

/* Writes a template, in which capitals stand for random choices:
 *   P  a positive variable     Z  one that is zero or more     N  a negative one
 *   F  a free one              V  any variable                 I  the counter of this depth
 *   K  a literal from 1        M  a literal from 2 */
static void put(struct code *code, const char *form) {
    for (; *form; form++)
        switch (*form) {
        case 'P':
            put_variable(code, 0, 1);
            break;
        case 'Z':
            put_variable(code, 1, 2);
            break;
        case 'N':
            put_variable(code, 3, 1);
            break;
        case 'F':
            put_variable(code, 4, 4);
            break;
        case 'V':
            put_variable(code, 0, GROUP);
            break;
        case 'I':
            putc_unlocked('i', code->writer->out);
            put_number(code, code->depth);
            break;
        case 'K':
        case 'M':
            put_number(code, draw_literal(code) + (*form == 'M'));
            break;
        default:
            putc_unlocked(*form, code->writer->out);
        }
}

static void put_indented(struct code *code, const char *form) {
    for (unsigned i = 0; i < 2 * code->depth; i++)
        putc_unlocked(' ', code->writer->out);
    put(code, form);
}

static void start_statement(struct code *code, const char *form) {
    code->writer->written++;
    put_indented(code, form);
}

static void put_operand(struct code *code) {
    put(code, chance(code->writer, 80) ? "V" : "K");
}

/* Operators apply from left to right, so all that precedes a later `*` or `/` is bracketed. */
static void put_expression(struct code *code) {
    static const uint8_t SIZES[] = {0, 1, 1, 1, 2, 3};
    static const char *const OPERATORS[] = {" + ", " + ", " + ", " - ", " - ", " * ", " * ", " / "};
    const char *operators[3];
    bool is_bracketed[3];
    unsigned size = PICK(code, SIZES);
    for (unsigned i = 0; i < size; i++) {
        operators[i] = PICK(code, OPERATORS);
        is_bracketed[i] = i > 0 && (operators[i][1] == '*' || operators[i][1] == '/');
        put(code, is_bracketed[i] ? "(" : "");
    }
    put_operand(code);
    for (unsigned i = 0; i < size; i++) {
        put(code, is_bracketed[i] ? ")" : "");
        put(code, operators[i]);
        if (operators[i][1] == '/')
            put(code, "P");
        else
            put_operand(code);
    }
}

static void write_assignment(struct code *code) {
    static const char *const OF_KNOWN_SIGN[] = {"P := P + Z", "P := N * N + K", "Z := Z / P",
                                                "Z := P % M", "Z := Z + K",     "N := N - Z"};
    static const char *const CONSTANTS[] = {"F := 0", "F := 0", "F := K", "F := -K"};
    uint64_t roll = draw(code->writer, 100);
    start_statement(code, roll < 30   ? PICK(code, OF_KNOWN_SIGN)
                          : roll < 45 ? PICK(code, CONSTANTS)
                          : roll < 50 ? "F := rand"
                                      : "F := ");
    if (roll >= 50)
        put_expression(code);
    put(code, ";\n");
}

static void put_comparison(struct code *code) {
    static const char *const STARTS[] = {"F < ", "F < ", "F <= ", "F > ", "F >= ", "F != "};
    put(code, PICK(code, STARTS));
    put(code, chance(code->writer, 60) ? "F" : "K");
}

static void open_body(struct code *code, enum construct construct) {
    code->open[code->depth].construct = construct;
    code->open[code->depth++].statements_left = 1 + draw(code->writer, LONGEST_BODY);
}

static void close_body(struct code *code) {
    enum construct construct = code->open[--code->depth].construct;
    if (construct == LOOP_UP || construct == LOOP_DOWN)
        start_statement(code, construct == LOOP_UP ? "  I := I + 1;\n" : "  I := I - 1;\n");
    bool has_else = construct == THEN_BRANCH && chance(code->writer, 60);
    put_indented(code, has_else ? "} else {\n" : "}\n");
    if (has_else)
        open_body(code, ELSE_BRANCH);
}

static void open_branch(struct code *code) {
    start_statement(code, "if ");
    put_comparison(code);
    if (chance(code->writer, 15)) {
        put(code, chance(code->writer, 50) ? " && " : " || ");
        put_comparison(code);
    }
    put(code, " then {\n");
    open_body(code, THEN_BRANCH);
}

static void open_loop(struct code *code) {
    bool counts_up = chance(code->writer, 50);
    start_statement(code, counts_up ? "I := 0;\n" : "I := rand;\n");
    start_statement(code, counts_up ? "while I < P do {\n" : "while I > 0 do {\n");
    open_body(code, counts_up ? LOOP_UP : LOOP_DOWN);
}

/* One statement, with all that nests in it. */
static void write_statement(struct code *code) {
    do {
        if (code->depth)
            code->open[code->depth - 1].statements_left--;
        uint64_t roll = draw(code->writer, 100);
        if (code->depth < MOST_DEPTH && roll < 11)
            open_branch(code);
        else if (code->depth < MOST_DEPTH && roll < 16)
            open_loop(code);
        else if (roll < 97)
            write_assignment(code);
        else
            start_statement(code, "assert P + Z > 0;\n");
        while (code->depth && !code->open[code->depth - 1].statements_left)
            close_body(code);
    } while (code->depth);
}

static void write_stretch(struct code *code, uint64_t tower) {
    for (uint64_t i = 0; i < tower; i++) {
        start_statement(code, "while rand > 0 do {\n");
        write_assignment(code);
    }
    write_statement(code);
    for (uint64_t i = 0; i < tower; i++)
        put(code, "}\n");
}

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

/* A small program gets fewer variables and lower towers, so that most of it is still code. */
void write_random_code(struct writer *writer, struct proportions proportions) {
    uint64_t groups = least(proportions.variables, writer->wanted / 8) / GROUP;
    struct code code = {.writer = writer, .groups = groups < 2 ? 2 : groups};
    code.window_groups = least(proportions.window / GROUP, code.groups);
    for (uint64_t i = 0; i < code.groups * GROUP; i++) {
        start_statement(&code, "v");
        put_number(&code, i);
        fprintf(writer->out, " := %s;\n", INITIAL_VALUES[i % GROUP]);
    }
    if (proportions.has_outer_loop)
        start_statement(&code, "while rand > 0 do {\n");
    while (goes_on(writer, writer->written, writer->wanted))
        write_stretch(&code, least(proportions.tower, writer->wanted / 10));
    if (proportions.has_outer_loop)
        put(&code, "}\n");
}
