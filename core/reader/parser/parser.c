#include "core/reader/parser/parser.h"

#include "core/reader/emitter/flow.h"
#include "core/reader/parser/declaration.h"
#include "core/reader/parser/expression.h"
#include "core/reader/parser/names.h"
#include "core/reader/parser/statement.h"
#include "core/reader/parser/warning.h"

void parser_read(struct parser *parser, struct syntax *syntax, bool uses_cache) {
    struct reading *reading = &parser->reading;
    parser->out = (struct emitter){.reading = reading, .graph = reading->graph, .syntax = syntax};
    cursor_start(&parser->in, reading);
    cache_start(&parser->cache, &parser->in, uses_cache);
    start_expressions(parser);
    read_statements(parser);
    finish_declarations(parser);
    flow_finish(&parser->out);
    finish_names(parser);
    finish_warnings(parser);
}

void parser_free(struct parser *parser) {
    void *owned[] = {parser->pendings.at,  parser->frames.at,        parser->loops.at,
                     parser->steps.at,     parser->last_writes.at,   parser->symbols.at,
                     parser->variables.at, parser->wide_literals.at, parser->out.labels.at};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        RELEASE(parser->reading.context, owned[i]);
    cache_free(&parser->cache);
    cursor_free(&parser->in);
}
