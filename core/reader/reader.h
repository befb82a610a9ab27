/* The WHILE reader: one pass from tokens to flat code, with no tree between.
 *
 *   read.c        a whole reading, and the window of tokens
 *   feed.c        the lexer, on this thread or another
 *   statement.c   the loop over statements, and the simple ones
 *   plain.c       a fast path for the simplest of them
 *   construct.c   blocks, `if` and loops
 *   declaration.c declarations and the wrapping of a C program
 *   expression.c  expressions and conditions
 *   value.c       the code for their operators
 *   control.c     jumps, blocks and labels in the code
 *   complaint.c   errors
 *   warning.c     warnings
 *
 * What is open waits on stacks in `struct reader`, never on C's. The reader owns all that it
 * allocates, so a failure simply jumps back to read.c. */
#ifndef CORE_READER_READER_H
#define CORE_READER_READER_H

#include "core/lower.h"
#include "core/reader/feed.h"
#include "core/source.h"
#include "core/syntax.h"

#include <setjmp.h>

enum { MOST_NESTING = 4000000 };

/* Instructions that go to one place, which is not known yet. They are chained through their
 * targets; `head` and `tail` are indices plus 1, so all zeros is the empty list. */
struct jumps {
    uint32_t head, tail;
};

/* An expression gives a struct operand. Two slots stand for what is not yet an integer. */
enum {
    SLOT_CONDITION = INT32_MIN, /* which is then reader->condition */
    SLOT_PAST_LARGEST,          /* fits only if negated; `literal` is its position */
};

/* The condition being read: its last test, for which there is no code yet, and the jumps that
 * earlier tests took because they settled it. */
struct condition {
    struct application test;
    struct jumps if_true, if_false;
};

/* An operator or a bracket that waits for its right side. */
struct pending {
    uint8_t kind, precedence, detail;
    uint32_t position;
    union {
        struct operand left;
        struct jumps settled;
    };
};

enum frame_kind { FRAME_PROGRAM, FRAME_BLOCK, FRAME_MAIN, FRAME_THEN, FRAME_ELSE, FRAME_LOOP };

/* Besides a kind of token, a body can end with its one statement, or with a closing keyword. */
enum { CLOSER_NONE = TOKEN_KINDS, CLOSER_KEYWORD };

/* An open construct. */
struct frame {
    uint8_t kind, closer;
    uint32_t depth;     /* of nesting, to which an `else if` adds nothing */
    uint32_t keyword;   /* the position of its `if` or `while` */
    uint32_t opener;    /* the position of what opened its body; also identifies that scope */
    struct jumps skips; /* to whatever follows the body */
};

/* What an open loop has besides its frame. */
struct loop {
    em_index head;
    struct jumps breaks, continues;
    uint32_t first_instruction, bound_end; /* of a counted loop's test */
    uint32_t step_start;                   /* a `for` keeps its step in reader->steps from here */
    em_index step_label;                   /* names the step in the syntax, once that is needed */
    bool has_step, is_counted;
};

/* What the program has made of a word, besides a variable. */
struct symbol {
    em_index label;
    uint32_t scope_depth, scope; /* of its last declaration; depth 0 if there was none */
};

struct label {
    bool has_name;  /* the step of a `for` has none */
    em_index block; /* EM_NONE until it is defined */
    uint32_t first_use;
    struct jumps waiting;
};

/* The parser can look this many tokens past the next one, and two back. */
enum { LOOK_AHEAD = 3, LOOK_BEHIND = 2 };

struct reader {
    struct token *next, *limit; /* at `limit` it is time for more tokens */
    em_graph *graph;
    em_context *context;
    const em_source *source;
    struct syntax *syntax; /* null unless it is wanted */

    ARRAY(struct pending) pendings;
    struct condition condition;
    uint32_t temporaries; /* in use */
    uint32_t last_fold;   /* the position of the last operator that was applied to two literals */

    ARRAY(em_index) variables; /* by symbol, or EM_NONE; apart, because every operand reads it */
    ARRAY(struct symbol) symbols;
    ARRAY(struct frame) frames;
    ARRAY(struct loop) loops;
    ARRAY(struct label) labels;
    ARRAY(struct token) steps;
    ARRAY(uint32_t) last_writes; /* by variable: an instruction, of those before `writes_known` */
    uint32_t writes_known;

    bool falls_through;      /* the last instruction can go on to another */
    uint32_t straight_since; /* every run that gets here has run the code from there on */
    struct jumps arrivals;   /* to the next instruction; while it waits, they can be redirected */
    struct jumps halts;

    bool is_c;              /* it has a `main`, so forms that C reads otherwise are suspect */
    bool closes_by_keyword; /* the way this pass reads `then` and `do` */
    bool met_closing_keyword, met_stray_else;
    uint32_t next_report, next_forecast; /* offsets */

    struct token *window; /* the start of the array that `next` is in: a load, or `own_window` */
    struct token *own_window; /* made when the tokens that are put back do not fit */
    jmp_buf failure;
    struct feed feed;
};

/* ---- read.c ---- */

/* Gives up with the failure that the context holds. */
_Noreturn void reader_abandon(struct reader *reader);
/* The text of the word at a position. */
struct spelling reader_spelling(const struct reader *reader, uint32_t position);
void reader_refill(struct reader *reader);
/* Puts tokens back in front of the next one. */
void reader_replay(struct reader *reader, const struct token *tokens, uint32_t count);
void reader_record(struct reader *reader, enum syntax_kind kind, uint32_t position, int64_t value);
em_index reader_new_variable(struct reader *reader, const struct token *name);

INLINE void must(struct reader *reader, bool succeeded) {
    if (UNLIKELY(!succeeded))
        reader_abandon(reader);
}

/* At most LOOK_AHEAD tokens. */
INLINE void skip(struct reader *reader, int tokens) {
    if (UNLIKELY((reader->next += tokens) >= reader->limit))
        reader_refill(reader);
}

INLINE struct token take(struct reader *reader) {
    struct token token = *reader->next;
    skip(reader, 1);
    return token;
}

INLINE bool sees(const struct reader *reader, enum token_kind kind) {
    return reader->next->kind == kind;
}

INLINE bool accept(struct reader *reader, enum token_kind kind) {
    if (!sees(reader, kind))
        return false;
    take(reader);
    return true;
}

INLINE void record(struct reader *reader, enum syntax_kind kind, uint32_t position, int64_t value) {
    if (UNLIKELY(reader->syntax))
        reader_record(reader, kind, position, value);
}

INLINE em_index variable_of(struct reader *reader, const struct token *name) {
    em_index variable = reader->variables.at[name->value];
    return LIKELY(variable != EM_NONE) ? variable : reader_new_variable(reader, name);
}

/* Whether the program has used this token as a variable before. */
static inline bool is_variable(const struct reader *reader, const struct token *token) {
    return token_can_be_name(token) && reader->variables.at[token->value] != EM_NONE;
}

static inline struct symbol *symbol_of(struct reader *reader, const struct token *word) {
    return &reader->symbols.at[word->value];
}

/* Whether the next token is a word that is assigned or made a label, whatever else it could
 * mean. */
static inline bool sees_target(const struct reader *reader) {
    enum token_kind after = reader->next[1].kind;
    return token_can_be_name(reader->next) &&
           (after == TOKEN_BECOMES || after == TOKEN_EQUALS || after == TOKEN_UPDATE ||
            after == TOKEN_COLON ||
            (after == TOKEN_INCREMENT && is_variable(reader, reader->next)));
}

/* ---- complaint.c, warning.c ---- */

PRINTF_LIKE(3)
_Noreturn void complain(struct reader *reader, uint32_t position, const char *format, ...);
/* About the next token. Names the feature instead if the token starts one that the language
 * lacks. */
_Noreturn void complain_expected(struct reader *reader, const char *expected);
/* About a name, just read, that starts a statement. */
_Noreturn void complain_not_assigned(struct reader *reader);
/* Where a statement should have ended. */
void complain_if_remainder_was_comment(struct reader *reader);
_Noreturn void complain_unclosed(struct reader *reader, uint32_t opener, const char *closer);
_Noreturn void complain_too_deep(struct reader *reader);
_Noreturn void refuse(struct reader *reader, uint32_t position, const char *features);
/* Complains if the next token is a word such as `switch`. */
void refuse_foreign_word(struct reader *reader);
/* Complains if the next token makes a call or an element of the name before it. */
void refuse_suffix(struct reader *reader);
void warn(struct reader *reader, uint32_t position, const char *message);
/* Whether a line break comes before the token. */
bool starts_line(const struct reader *reader, const struct token *token);
/* For a token in an expression of a C program. */
void check_c_meaning(struct reader *reader, const struct token *sign);
/* For a C program: what the preprocessor would have changed. */
void warn_of_preprocessing(struct reader *reader);
/* For a `not`, which ML's `~1` could be taken for. */
void warn_if_tilde_negates(struct reader *reader);
/* For a `{` that starts a statement, and could be one of Hoare's. */
void warn_if_annotation(struct reader *reader);
/* For an integer that is used as a condition. */
void warn_if_hash_follows(struct reader *reader);
/* For the statement that follows a bare body. */
bool warn_if_indented(struct reader *reader, uint32_t keyword);

/* At most 40 bytes of the token at a position, for "%s". */
struct quotation {
    char text[48];
};
struct quotation quote(const struct reader *reader, uint32_t position);

static inline struct token expect(struct reader *reader, enum token_kind kind, const char *what) {
    if (!sees(reader, kind))
        complain_expected(reader, what);
    return take(reader);
}

static inline struct token expect_name(struct reader *reader, const char *what) {
    if (!token_can_be_name(reader->next))
        complain_expected(reader, what);
    return take(reader);
}

/* ---- control.c ---- */

INLINE void jumps_join(struct reader *reader, struct jumps *into, struct jumps from) {
    if (!from.head)
        return;
    if (!into->head) {
        *into = from;
        return;
    }
    reader->graph->code.at[into->tail - 1].d = (int32_t)from.head;
    into->tail = from.tail;
}

/* Starts a block, where the arrivals land, and returns it. */
em_index control_new_block(struct reader *reader);
/* Sends all that gets here to `jumps` instead. */
void control_leave(struct reader *reader, struct jumps *jumps);
/* Lets a run go to `jumps`, or on. */
void control_fork(struct reader *reader, struct jumps *jumps);
/* Goes on where reader->condition is `truth`, and sets `others` to the jumps for where it is
 * not. */
void control_continue_if(struct reader *reader, bool truth, struct jumps *others);
/* `assert` the condition, or with EM_NONE for a check, `assume` it. */
void control_demand(struct reader *reader, em_index check);
void control_close_loop(struct reader *reader, em_index head);
em_index control_label(struct reader *reader, const struct token *name);
void control_define_label(struct reader *reader, em_index index, uint32_t position);
void control_finish(struct reader *reader);

/* Makes sure that there is a block to append to, and that all arrivals have landed. */
INLINE void control_enter(struct reader *reader) {
    if (reader->arrivals.head || !reader->falls_through)
        control_new_block(reader);
}

INLINE void begin_statement(struct reader *reader, uint32_t position) {
    em_graph *graph = reader->graph;
    control_enter(reader);
    record(reader, SYNTAX_STATEMENT, position, graph->points.count);
    must(reader, PUSH(reader->context, graph->points, (struct point){graph->code.count, position}));
}

INLINE em_index new_check(struct reader *reader, int32_t kind, uint32_t position) {
    must(reader, PUSH(reader->context, reader->graph->checks, (struct check){position, kind}));
    return (em_index)reader->graph->checks.count - 1;
}

/* ---- expression.c ---- */

/* Read an expression, with the code that evaluates it. The condition goes to reader->condition. */
struct operand read_integer(struct reader *reader);
void read_condition(struct reader *reader);
/* The rest of an integer expression whose first operand has been read. */
struct operand read_integer_after(struct reader *reader, struct operand first);
/* Passes over the `1` or `^1` that textbooks put after `]`. */
void skip_textbook_label(struct reader *reader);

/* ---- statement.c, construct.c, declaration.c ---- */

void read_program(struct reader *reader);
/* Reads as many as it can, with their `;`, and says whether that was any. It records no syntax. */
bool read_plain_assignments(struct reader *reader);
/* A statement that starts with its variable, or with `++` or `--`. */
void read_assignment(struct reader *reader);

void open_program(struct reader *reader);
void open_block(struct reader *reader, enum frame_kind kind);
void open_if(struct reader *reader);
void open_while(struct reader *reader);
void open_for(struct reader *reader);
void read_break(struct reader *reader);
/* At a token that can only end something. */
void read_closer(struct reader *reader);
/* A statement has ended, and so have the constructs that have it as their bare body. */
void close_bare_bodies(struct reader *reader);
bool sees_closer(const struct reader *reader);

/* Returns false if it opened the body of `main`, and so is not complete. */
bool read_declaration(struct reader *reader);
void read_declarators(struct reader *reader);
void read_typedef(struct reader *reader);

#endif
