/* Learning: a template from the code that the parser made of a sample. */
#ifndef CORE_READER_SHAPES_LEARN_H
#define CORE_READER_SHAPES_LEARN_H

#include "core/reader/shapes/cache.h"

/* The template comes with only its shape, rule and guard. False if some of the code cannot be
 * traced to the sample's tokens, or some token to the code. */
bool learn_template(struct template *template, const struct sample *sample,
                    const struct cursor *in);

#endif
