#include "tools/generate/writer.h"

static const struct {
    const char *name;
    struct proportions proportions;
    void (*write_pattern)(struct writer *writer);
} SHAPES[SHAPE_COUNT] = {
    [SHAPE_MIXED] = {"mixed", .proportions = {.variables = 56, .window = 56}},
    [SHAPE_REACTIVE] = {"reactive",
                        .proportions = {.variables = 1000, .window = 1000, .has_outer_loop = true}},
    [SHAPE_WIDE] = {"wide",
                    .proportions = {.variables = 100000, .window = 48, .has_outer_loop = true}},
    [SHAPE_SCATTER] = {"scatter", .proportions = {.variables = 100000, .window = 100000}},
    [SHAPE_DEEP] = {"deep", .proportions = {.variables = 56, .window = 56, .tower = 1000}},
    [SHAPE_FLAGS] = {"flags", .write_pattern = write_flags},
    [SHAPE_SHIFT] = {"shift", .write_pattern = write_shift},
    [SHAPE_MACHINE] = {"machine", .write_pattern = write_machine},
    [SHAPE_TANGLE] = {"tangle", .write_pattern = write_tangle},
    [SHAPE_SUM] = {"sum", .write_pattern = write_sum},
};

const char *shape_name(enum shape shape) {
    return SHAPES[shape].name;
}

bool generate(FILE *out, enum shape shape, uint64_t statements, uint64_t seed) {
    struct writer writer = {.out = out, .random = seed, .wanted = statements};
    if (statements && SHAPES[shape].write_pattern)
        SHAPES[shape].write_pattern(&writer);
    else if (statements)
        write_random_code(&writer, SHAPES[shape].proportions);
    return !ferror(out);
}
