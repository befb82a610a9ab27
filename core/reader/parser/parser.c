#include "core/reader/parser/parser.h"

#include "core/reader/emitter/flow.h"
#include "core/reader/parser/construct.h"
#include "core/reader/parser/declaration.h"
#include "core/reader/parser/expression.h"
#include "core/reader/parser/names.h"
#include "core/reader/parser/statement.h"
#include "core/reader/parser/warning.h"

/* Shortcuts for literals cost memory to clear, so a short text gets few. */
enum { SHORTEST_REACH = 8, LONGEST_REACH = 1025, BYTES_PER_REACH = 1024 };

void parser_start(struct parser *parser, struct syntax *syntax, bool uses_cache) {
    struct reading *reading = &parser->reading;
    const uint8_t *settings = reading->context->settings;
    uint32_t reach = SHORTEST_REACH + reading->text.size / BYTES_PER_REACH;
    must(reading,
         em_graph_create(reading->context, &reading->graph) == EM_OK &&
             graph_add_shortcuts(reading->graph, reach < LONGEST_REACH ? reach : LONGEST_REACH));
    reading->bits = settings[OPTION_BITS] ? settings[OPTION_BITS] : 64;
    reading->graph->is_text = true;
    reading->graph->starts_at_zero = settings[OPTION_INITIAL] == INITIAL_ZERO;
    parser->in.reading = reading;
    parser->out = (struct emitter){.reading = reading, .graph = reading->graph, .syntax = syntax};
    cache_start(&parser->cache, &parser->in, uses_cache);
    start_expressions(parser);
}

void parser_read(struct parser *parser, struct feed_helper helper) {
    struct reading *reading = &parser->reading;
    cursor_start(&parser->in, helper);
    open_program(parser);
    flow_new_block(&parser->out);
    read_statements(parser);
    finish_declarations(parser);
    flow_finish(&parser->out);
    finish_names(parser);
    finish_warnings(parser);
    if (reading->context->settings[OPTION_BITS])
        must(reading, graph_set_bits(reading->graph, reading->bits));
}

/* As if in a block, where no function can be declared. What would start the next loop is left out.
 */
void parser_read_excerpt(struct parser *parser) {
    open_program(parser);
    push_frame(parser, FRAME_BLOCK, 0)->closer = TOKEN_CLOSE_BRACE;
    read_statements(parser);
    must(&parser->reading, parser->frames.count == 2);
    parser->frames.count = 0;
    flow_new_block(&parser->out);
    parser->out.graph->fragments.count--;
    parser->out.falls_through = false;
}

void parser_free(struct parser *parser) {
    void *owned[] = {parser->pendings.at,
                     parser->frames.at,
                     parser->loops.at,
                     parser->steps.at,
                     parser->last_writes.at,
                     parser->symbols.at,
                     parser->variables.at,
                     parser->wide_literals.at,
                     parser->out.labels.at,
                     parser->excerpt_slots.at,
                     parser->excerpt_operations.at};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(parser->reading.context, owned[i]);
    cache_free(&parser->cache);
    cursor_free(&parser->in);
}
