#include "tests/support/programs.h"

#include "tests/support/test.h"

#include <stdio.h>

enum { MOST_LABELS = 3, DEEPEST_BLOCK = 3 };

struct writer {
    struct random *random;
    FILE *out;
    int variables, labels, labels_placed, statements_left;
};

static const char *const COMPARISONS[] = {"<", "<=", ">", ">=", "==", "!="};
static const char *const OPERATORS[] = {"+", "-", "*", "+", "-", "*", "/", "%"};
static const char *const HUGE_LITERALS[] = {
    "9223372036854775807", "-9223372036854775808", "9223372036854775806", "-9223372036854775807",
    "4611686018427387904", "4294967296",           "-2147483649",         "1000003"};

#define PICK(writer, words) (words)[random_below((writer)->random, LENGTH(words))]

static char pick_variable(struct writer *writer) {
    return (char)('a' + random_below(writer->random, writer->variables));
}

static void write_literal(struct writer *writer) {
    if (random_chance(writer->random, 3))
        fputs(PICK(writer, HUGE_LITERALS), writer->out);
    else if (random_chance(writer->random, 10))
        fprintf(writer->out, "%d", random_between(writer->random, -20, 100));
    else
        fprintf(writer->out, "%d", random_between(writer->random, -3, 5));
}

static void write_expression(struct writer *writer, int depth);

/* Without parentheses the text has another meaning, which serves as well. */
static void write_operand(struct writer *writer, int depth) {
    bool encloses = random_chance(writer->random, depth ? 60 : 5);
    fputs(encloses ? "(" : "", writer->out);
    write_expression(writer, depth);
    fputs(encloses ? ")" : "", writer->out);
}

static void write_range(struct writer *writer, int depth) {
    if (random_chance(writer->random, 60)) {
        int low = random_between(writer->random, -5, 3);
        fprintf(writer->out, "rand(%d, %d)", low, low + random_below(writer->random, 8));
        return;
    }
    fputs("rand(", writer->out);
    write_expression(writer, depth);
    fputs(", ", writer->out);
    write_expression(writer, depth);
    fputs(")", writer->out);
}

static void write_expression(struct writer *writer, int depth) {
    int form = random_below(writer->random, depth ? 100 : 40);
    char x = pick_variable(writer);
    if (form < 24) {
        fputc(x, writer->out);
    } else if (form < 37) {
        write_literal(writer);
    } else if (form < 40) {
        fputs("rand", writer->out);
    } else if (form < 46) {
        write_range(writer, depth - 1);
    } else if (form < 52) {
        fputs("-(", writer->out);
        write_expression(writer, depth - 1);
        fputs(")", writer->out);
    } else if (form < 58) {
        fprintf(writer->out, "%c %s %c", x, PICK(writer, OPERATORS), x);
    } else {
        write_operand(writer, depth - 1);
        fprintf(writer->out, " %s ", PICK(writer, OPERATORS));
        write_operand(writer, depth - 1);
    }
}

static void write_comparison(struct writer *writer) {
    int form = random_below(writer->random, 100);
    char x = pick_variable(writer);
    const char *comparison = PICK(writer, COMPARISONS);
    if (form < 30) {
        fprintf(writer->out, "%c %s ", x, comparison);
        write_literal(writer);
    } else if (form < 45) {
        fprintf(writer->out, "%c %s ", x, PICK(writer, OPERATORS));
        write_literal(writer);
        fprintf(writer->out, " %s ", comparison);
        write_literal(writer);
    } else if (form < 60) {
        fprintf(writer->out, "%c %s %c", x, comparison, pick_variable(writer));
    } else if (form < 72) {
        fprintf(writer->out, "rand %s 0", comparison);
    } else {
        write_expression(writer, 1);
        fprintf(writer->out, " %s ", comparison);
        write_expression(writer, 1);
    }
}

static void write_condition(struct writer *writer, int depth) {
    int form = random_below(writer->random, depth ? 100 : 70);
    if (form < 2) {
        fputs(form ? "true" : "false", writer->out);
    } else if (form < 70) {
        write_comparison(writer);
    } else if (form < 78) {
        fputs("!(", writer->out);
        write_condition(writer, depth - 1);
        fputs(")", writer->out);
    } else {
        bool encloses = random_chance(writer->random, 50);
        fputs(encloses ? "(" : "", writer->out);
        write_condition(writer, depth - 1);
        fputs(form % 2 ? " && " : " || ", writer->out);
        write_condition(writer, depth - 1);
        fputs(encloses ? ")" : "", writer->out);
    }
}

static void write_jump(struct writer *writer, bool in_loop) {
    int form = random_below(writer->random, 10);
    if (writer->labels && form < 6) {
        fprintf(writer->out, "goto L%d", random_below(writer->random, writer->labels));
        while (random_chance(writer->random, 35))
            fprintf(writer->out, ", L%d", random_below(writer->random, writer->labels));
    } else if (in_loop && form < 9) {
        fputs(form % 2 ? "break" : "continue", writer->out);
    } else {
        fputs(form % 3 ? "skip" : "halt", writer->out);
    }
    fputs(";\n", writer->out);
}

static void write_statement(struct writer *writer, int depth, bool in_loop);

/* A jump comes last, so that it leaves nothing dead behind it. */
static void write_body(struct writer *writer, int depth, bool in_loop, int jump_percent) {
    for (int count = random_below(writer->random, 4); count && writer->statements_left > 0; count--)
        write_statement(writer, depth + 1, in_loop);
    if (random_chance(writer->random, jump_percent))
        write_jump(writer, in_loop);
}

static void write_if(struct writer *writer, int depth, bool in_loop) {
    fputs("if ", writer->out);
    write_condition(writer, 2);
    fputs(" then {\n", writer->out);
    write_body(writer, depth, in_loop, 40);
    if (random_chance(writer->random, 55)) {
        fputs("} else {\n", writer->out);
        write_body(writer, depth, in_loop, 10);
    }
    fputs("}\n", writer->out);
}

/* Most loops count, or can stop at any time, so that runs get past them. */
static void write_while(struct writer *writer, int depth) {
    int form = random_below(writer->random, 3);
    char x = pick_variable(writer);
    if (form == 0) {
        fprintf(writer->out, "while %c < %d", x, random_below(writer->random, 8));
    } else {
        fputs("while ", writer->out);
        write_condition(writer, 1);
        fputs(form == 1 ? " && rand > 0" : "", writer->out);
    }
    fputs(" do {\n", writer->out);
    if (form == 0)
        fprintf(writer->out, "%c := %c + %d;\n", x, x, random_between(writer->random, 1, 2));
    write_body(writer, depth, true, 10);
    fputs("}\n", writer->out);
}

static void write_statement(struct writer *writer, int depth, bool in_loop) {
    writer->statements_left--;
    if (writer->labels_placed < writer->labels && random_chance(writer->random, 20))
        fprintf(writer->out, "L%d:\n", writer->labels_placed++);
    int form = random_below(writer->random, depth < DEEPEST_BLOCK ? 100 : 68);
    if (form < 56) {
        fprintf(writer->out, "%c := ", pick_variable(writer));
        write_expression(writer, random_below(writer->random, 3));
        fputs(";\n", writer->out);
    } else if (form < 66) {
        fputs(form < 60 ? "assume " : "assert ", writer->out);
        write_condition(writer, 2);
        fputs(random_chance(writer->random, 40) ? " || rand != 0;\n" : ";\n", writer->out);
    } else if (form < 68) {
        fputs("skip;\n", writer->out);
    } else if (form < 86) {
        write_if(writer, depth, in_loop);
    } else {
        write_while(writer, depth);
    }
}

char *random_program(struct random *random) {
    char *text = NULL;
    size_t size;
    struct writer writer = {.random = random, .out = open_memstream(&text, &size)};
    expect(writer.out, "out of memory");
    writer.variables = random_between(random, 2, 5);
    writer.labels = random_chance(random, 30) ? random_between(random, 1, MOST_LABELS) : 0;
    writer.statements_left = random_between(random, 3, 24);
    while (writer.statements_left > 0)
        write_statement(&writer, 0, false);
    while (writer.labels_placed < writer.labels)
        fprintf(writer.out, "L%d: skip;\n", writer.labels_placed++);
    fclose(writer.out);
    return text;
}

/* ---- Counting loops ---- */

static int pick_small(struct writer *writer) {
    static const int SMALL[] = {0, 0, 1, 1, 1, 2, 3, -1, -2, 5, 7};
    return PICK(writer, SMALL);
}

static void write_term(struct writer *writer, long long large) {
    int form = random_below(writer->random, 21), k = pick_small(writer);
    char x = pick_variable(writer), y = pick_variable(writer);
    if (form < 6)
        fputc(x, writer->out);
    else if (form < 9)
        fprintf(writer->out, "%c + %d", x, k);
    else if (form < 15)
        fprintf(writer->out, "%c %c %c", x, "+-"[form % 2], y);
    else if (form < 17)
        fprintf(writer->out, "%d * %c + %c", k, x, y);
    else if (form < 19)
        fprintf(writer->out, "%c %c %d", x, "/%"[form % 2], k ? k : 2);
    else if (form < 20)
        fprintf(writer->out, "%c * %c", x, y);
    else
        fprintf(writer->out, "%c * %lld", x, large);
}

static void write_relation(struct writer *writer, const char *before, long long large,
                           const char *after) {
    fputs(before, writer->out);
    write_term(writer, large);
    fprintf(writer->out, " %s ", PICK(writer, COMPARISONS));
    if (random_chance(writer->random, 50))
        fprintf(writer->out, "%c%s", pick_variable(writer), after);
    else
        fprintf(writer->out, "%d%s", pick_small(writer), after);
}

static void write_counting_loop(struct writer *writer, long long large, int depth);

static void write_counting(struct writer *writer, long long large, int depth) {
    for (int count = random_between(writer->random, 1, 3); count; count--) {
        int form = random_below(writer->random, depth ? 100 : 75);
        char x = pick_variable(writer);
        if (form < 50) {
            fprintf(writer->out, "%c := %c + %d;\n", x, x, pick_small(writer));
        } else if (form < 56) {
            fprintf(writer->out, "%c := %d;\n", x, pick_small(writer));
        } else if (form < 66) {
            fprintf(writer->out, "%c := ", x);
            write_term(writer, large);
            fputs(";\n", writer->out);
        } else if (form < 75) {
            write_relation(writer, "assert ", large, ";\n");
        } else if (form < 93) {
            write_relation(writer, form % 2 ? "if " : "if rand > 0 || ", large, " then {\n");
            write_counting(writer, large, depth - 1);
            fputs("} else {\n", writer->out);
            write_counting(writer, large, depth - 1);
            fputs("}\n", writer->out);
        } else {
            write_counting_loop(writer, large, depth - 1);
        }
    }
}

static void write_counting_loop(struct writer *writer, long long large, int depth) {
    int form = random_below(writer->random, 3);
    char counter = pick_variable(writer);
    if (form == 0)
        fprintf(writer->out, "while %c < %c do {\n", counter, counter == 'a' ? 'b' : 'a');
    else if (form == 1)
        fputs("while rand > 0 do {\n", writer->out);
    else
        write_relation(writer, "while ", large, " do {\n");
    write_counting(writer, large, depth);
    fprintf(writer->out, "%c := %c + 1;\n}\n", counter, counter);
}

char *random_loops(struct random *random, int bits) {
    char *text = NULL;
    size_t size;
    struct writer writer = {random, open_memstream(&text, &size), .variables = 4};
    expect(writer.out, "out of memory");
    long long large = 1LL << (bits ? bits - 2 : random_between(random, 1, 2) * 31);
    for (int x = 'a'; x <= 'd'; x++) {
        int form = random_below(random, 4);
        if (form < 2)
            fprintf(writer.out, "%c := %d;\n", x, pick_small(&writer));
        else if (form == 2)
            fprintf(writer.out, "%c := %c;\n", x, pick_variable(&writer));
        else
            write_relation(&writer, "assume ", large, ";\n");
    }
    for (int count = random_between(random, 1, 2); count; count--) {
        write_counting_loop(&writer, large, 1);
        write_relation(&writer, "assert ", large, ";\n");
    }
    fclose(writer.out);
    return text;
}
