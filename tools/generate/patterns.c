/* Patterns on which a solver can take quadratic time or space. */
#include "tools/generate/writer.h"

#include <inttypes.h>

#define N "%" PRIu64

enum { FEW_VARIABLES = 16 };

/* How many parts of `size` statements to write. */
static uint64_t parts(const struct writer *writer, uint64_t size) {
    return (writer->wanted + size - 1) / size;
}

static void set_variables(struct writer *writer, uint64_t count, int value) {
    for (uint64_t i = 0; goes_on(writer, i, count); i++)
        fprintf(writer->out, "v" N " := %d;\n", i, value);
}

/* Adding one variable to another keeps all of them at zero or more. */
static void write_addition(struct writer *writer, const char *indent) {
    uint64_t target = draw(writer, FEW_VARIABLES), source = draw(writer, FEW_VARIABLES);
    fprintf(writer->out, "%sv" N " := v" N " + v" N ";\n", indent, target, target, source);
}

/* Every flag is live across every merge: a state for each merge is quadratic. */
void write_flags(struct writer *writer) {
    uint64_t count = parts(writer, 4);
    set_variables(writer, count, 0);
    for (uint64_t i = 0; goes_on(writer, i, count); i++)
        fprintf(writer->out, "if rand > 0 then {\n  v" N " := 1;\n}\n", i);
    for (uint64_t i = 0; goes_on(writer, i, count); i++)
        fprintf(writer->out, "assert v" N " >= 0;\n", i);
}

/* The 1 moves one variable for each round, so running the whole body each round is quadratic. */
void write_shift(struct writer *writer) {
    uint64_t count = parts(writer, 2);
    set_variables(writer, count, 0);
    fputs("while rand > 0 do {\n", writer->out);
    for (uint64_t i = 1; goes_on(writer, i, count); i++)
        fprintf(writer->out, "  v" N " := v" N ";\n", i - 1, i);
    fprintf(writer->out, "  v" N " := 1;\n}\nassert v0 >= 0;\n", count - 1);
}

/* One loop head with an edge from every state. Each state can go on to the next, so all are
 * live. */
void write_machine(struct writer *writer) {
    uint64_t count = parts(writer, 6);
    set_variables(writer, FEW_VARIABLES, 0);
    fputs("state := 0;\nwhile rand > 0 do {\n", writer->out);
    for (uint64_t i = 0; goes_on(writer, i, count); i++) {
        fprintf(writer->out, "  if state == " N " then {\n", i);
        write_addition(writer, "    ");
        fprintf(writer->out,
                "    if rand > 0 then { state := " N " } else { state := " N " }\n"
                "    continue;\n  }\n",
                i + 1, draw(writer, count));
    }
    fputs("  v0 := 1;\n  state := 0;\n}\nassert state >= 0 && v1 >= 0;\n", writer->out);
}

/* The loops overlap without nesting, and a second entry makes the graph irreducible. */
void write_tangle(struct writer *writer) {
    uint64_t count = parts(writer, 4);
    set_variables(writer, FEW_VARIABLES, 0);
    fprintf(writer->out, "goto l0, l" N ";\n", count / 2);
    for (uint64_t i = 0; goes_on(writer, i, count); i++) {
        fprintf(writer->out, "l" N ":\n", i);
        write_addition(writer, "");
        fprintf(writer->out, "if rand > 0 then { goto l" N " }\n", draw(writer, i + 1));
    }
    fprintf(writer->out, "v0 := 1;\nif rand > 0 then { goto l" N " }\nassert v1 >= 0;\n",
            count - 1);
}

void write_sum(struct writer *writer) {
    set_variables(writer, FEW_VARIABLES, 1);
    fputs("sum := v0", writer->out);
    for (uint64_t i = 1; goes_on(writer, i, writer->wanted); i++)
        fprintf(writer->out, " + v" N, draw(writer, FEW_VARIABLES));
    fputs(";\nassert sum > 0;\n", writer->out);
}
