#include "tools/run/machine.h"

#include "core/machine.h"
#include "core/source.h"
#include "tools/cli/terminal.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static size_t number_count(const struct program *program) {
    return (size_t)program->variable_count + program->depth;
}

static void go_to(struct machine *machine, uint32_t statement) {
    machine->statement = statement;
    if (statement == machine->program->statements.count)
        machine->ending = ENDING_EXIT;
}

static int width(const struct machine *machine) {
    return machine->program->context->settings[OPTION_BITS];
}

static bool fits(const struct machine *machine, mpz_srcptr x) {
    return !width(machine) || (mpz_fits_slong_p(x) && machine_fits(width(machine), mpz_get_si(x)));
}

static void wrap(const struct machine *machine, mpz_ptr x) {
    int bits = width(machine);
    if (bits)
        (mpz_tstbit(x, bits - 1) ? mpz_cdiv_r_2exp : mpz_fdiv_r_2exp)(x, x, bits);
}

static void draw(struct machine *machine, mpz_ptr x) {
    chance_integer(&machine->chance, x);
    wrap(machine, x);
}

bool machine_create(struct machine *machine, const struct program *program,
                    struct run_settings settings) {
    em_context *context = program->context;
    *machine = (struct machine){.program = program, .settings = settings, .assigned = EM_NONE};
    if (!chance_create(&machine->chance, program, settings.seed) ||
        !ALLOCATE_ZEROED(context, machine->given, program->variable_count) ||
        !ALLOCATE_ZEROED(context, machine->outcomes, program->syntax.nodes.count) ||
        !ALLOCATE(context, machine->variables, number_count(program)))
        return false;
    machine->operands = machine->variables + program->variable_count;
    for (size_t i = 0; i < number_count(program); i++)
        mpz_init(machine->variables[i]);
    if (context->settings[OPTION_INITIAL] == INITIAL_ANY)
        for (em_index i = 0; i < program->variable_count; i++)
            draw(machine, machine->variables[i]);
    go_to(machine, 0);
    return true;
}

void machine_free(struct machine *machine) {
    em_context *context = machine->program->context;
    for (size_t i = 0; machine->variables && i < number_count(machine->program); i++)
        mpz_clear(machine->variables[i]);
    RELEASE(context, machine->variables);
    RELEASE(context, machine->given);
    RELEASE(context, machine->outcomes);
    chance_free(&machine->chance, context);
}

bool machine_set(struct machine *machine, em_index variable, const char *digits) {
    mpz_set_str(machine->variables[variable], digits, 10);
    machine->given[variable] = GIVEN_WAITING;
    return fits(machine, machine->variables[variable]);
}

void machine_write_state(const struct machine *machine, FILE *out) {
    for (em_index i = 0; i < machine->program->variable_count; i++) {
        const char *name = em_graph_variable_name(machine->program->graph, i);
        fputs(i ? ", " : "", out);
        terminal_write(out, name, strlen(name));
        gmp_fprintf(out, " = %Zd", machine->variables[i]);
    }
    fputs(machine->program->variable_count ? "\n" : "no variables\n", out);
}

static mpz_ptr push(struct machine *machine) {
    return machine->operands[machine->operand_count++];
}

static mpz_ptr pop(struct machine *machine) {
    return machine->operands[--machine->operand_count];
}

static mpz_ptr top(struct machine *machine) {
    return machine->operands[machine->operand_count - 1];
}

/* Ends the run at a node unless something holds, and returns whether it does. */
static bool require(struct machine *machine, uint32_t node, bool holds, enum ending otherwise) {
    machine->outcomes[node] |= holds ? EM_TRUE : EM_FALSE;
    if (!holds) {
        machine->ending = otherwise;
        machine->position = program_node(machine->program, node)->position;
    }
    return holds;
}

/* Takes the user's next choice, or ends the run. */
static bool take_choice(struct machine *machine, uint32_t node, mpz_ptr choice) {
    struct choices *choices = machine->settings.choices;
    if (!choices->list)
        fflush(machine->settings.out);
    machine->reading = choices_read(choices);
    if (!require(machine, node, machine->reading == READ_INTEGER, ENDING_BAD_CHOICE))
        return false;
    mpz_set_str(choice, choices->word.at, 10);
    return true;
}

/* `input` and `read` are the spellings of `rand` that ask the user. */
static bool is_input(const struct machine *machine, const struct syntax_node *node) {
    const em_source *source = machine->program->source;
    const char *word = source->text + node->position;
    size_t size = 0;
    while (node->position + size < source->size &&
           (isalnum((uint8_t)word[size]) || word[size] == '_'))
        size++;
    return (size == 5 && !strncasecmp(word, "input", size)) ||
           (size == 4 && !strncasecmp(word, "read", size));
}

static void choose_integer(struct machine *machine, uint32_t at) {
    const struct syntax_node *node = program_node(machine->program, at), *next = node + 1;
    mpz_ptr choice = push(machine);
    if (machine->settings.choices) {
        if (take_choice(machine, at, choice))
            require(machine, at, fits(machine, choice), ENDING_BAD_CHOICE);
        return;
    }
    draw(machine, choice);
    if (node->value < 0)
        machine->minus_infinity = choice;
    bool is_answered =
        next->kind == SYNTAX_ASSIGN &&
        (machine->given[next->value] == GIVEN_WAITING || next->position == node->position);
    if (!machine->random_input && !is_answered && is_input(machine, node))
        machine->random_input = node;
}

/* Replaces `low` with an integer from `low` to `high`. */
static void choose_between(struct machine *machine, uint32_t node, mpz_ptr low, mpz_ptr high) {
    if (!machine->settings.choices) {
        chance_between(&machine->chance, low, high);
        return;
    }
    mpz_t choice;
    mpz_init(choice);
    if (take_choice(machine, node, choice))
        require(machine, node, mpz_cmp(low, choice) <= 0 && mpz_cmp(choice, high) <= 0,
                ENDING_BAD_CHOICE);
    mpz_swap(low, choice);
    mpz_clear(choice);
}

/* An infinite end that was left to chance never makes its range empty. */
static void reach_other_end(struct machine *machine, uint32_t range, mpz_ptr low, mpz_ptr high) {
    const struct syntax_node *last = program_node(machine->program, range - 1);
    bool is_open_below = machine->minus_infinity == low;
    if (is_open_below)
        machine->minus_infinity = NULL;
    if (machine->settings.choices || mpz_cmp(low, high) <= 0)
        return;
    if (is_open_below)
        mpz_set(low, high);
    else if (last->kind == SYNTAX_RAND && last->value > 0)
        mpz_set(high, low);
}

static void calculate(struct machine *machine, uint32_t node, em_operator op) {
    static void (*const FUNCTIONS[])(mpz_ptr, mpz_srcptr, mpz_srcptr) = {[EM_ADD] = mpz_add,
                                                                         [EM_SUB] = mpz_sub,
                                                                         [EM_MUL] = mpz_mul,
                                                                         [EM_DIV] = mpz_tdiv_q,
                                                                         [EM_REM] = mpz_tdiv_r};
    mpz_ptr b = pop(machine), a = top(machine);
    if (op == EM_RANGE) {
        reach_other_end(machine, node, a, b);
        if (require(machine, node, mpz_cmp(a, b) <= 0, ENDING_EMPTY_RANGE))
            choose_between(machine, node, a, b);
    } else if (op == EM_DIV || op == EM_REM) {
        if (require(machine, node, mpz_sgn(b) != 0, ENDING_ZERO_DIVISOR))
            FUNCTIONS[op](a, a, b);
    } else {
        FUNCTIONS[op](a, a, b);
        require(machine, node,
                width(machine) || mpz_sizeinbase(a, 2) <= machine->settings.most_bits,
                ENDING_SIZE_LIMIT);
    }
    wrap(machine, a);
}

static bool compare(struct machine *machine, em_comparison comparison) {
    mpz_srcptr b = pop(machine), a = pop(machine);
    int order = mpz_cmp(a, b);
    return comparison & (order < 0 ? EM_LT : order == 0 ? EM_EQ : EM_GT);
}

static void load(struct machine *machine, em_index variable) {
    mpz_set(push(machine), machine->variables[variable]);
    if (machine->given[variable] == GIVEN_WAITING)
        machine->given[variable] = GIVEN_TAKEN;
}

/* A waiting input outlasts a bare declaration, and answers a `rand`, unless that made one of the
 * user's choices. */
static void store(struct machine *machine, const struct syntax_node *assignment) {
    const struct syntax_node *source = assignment - 1;
    em_index variable = (em_index)assignment->value;
    mpz_ptr value = pop(machine);
    bool is_waiting = machine->given[variable] == GIVEN_WAITING,
         is_rand = source->kind == SYNTAX_RAND;
    bool is_declaration =
        (is_rand || source->kind == SYNTAX_NUMBER) && source->position == assignment->position;
    if (is_rand && machine->settings.choices)
        is_rand = is_declaration = false;
    if (is_waiting && !is_declaration)
        machine->given[variable] = is_rand ? GIVEN_TAKEN : GIVEN_OVERWRITTEN;
    if (!is_waiting || !(is_rand || is_declaration))
        mpz_swap(machine->variables[variable], value);
    machine->assigned = variable;
}

/* Evaluates a node of an expression, and returns the last node that is then done with. */
static uint32_t evaluate(struct machine *machine, uint32_t at) {
    const struct syntax_node *node = program_node(machine->program, at);
    switch (node->kind) {
    case SYNTAX_NUMBER:
        mpz_set_si(push(machine), node->value);
        return at;
    case SYNTAX_VARIABLE:
        load(machine, (em_index)node->value);
        return at;
    case SYNTAX_RAND:
        choose_integer(machine, at);
        return at;
    case SYNTAX_NEGATE:
        mpz_neg(top(machine), top(machine));
        wrap(machine, top(machine));
        return at;
    case SYNTAX_ARITHMETIC:
        calculate(machine, at, (em_operator)node->value);
        return at;
    case SYNTAX_VALUE:
        mpz_set_si(push(machine), machine->truth);
        return at;
    case SYNTAX_TRUTH:
        machine->truth = node->value;
        return at;
    case SYNTAX_COMPARE:
        machine->truth = compare(machine, (em_comparison)node->value);
        return at;
    case SYNTAX_NOT:
        machine->truth = !machine->truth;
        return at;
    case SYNTAX_AND_THEN:
        return machine->truth ? at : machine->program->partners[at];
    case SYNTAX_OR_ELSE:
        return machine->truth ? machine->program->partners[at] : at;
    default:
        return at;
    }
}

/* Escapes other than these four stay as they are written. */
static void print_text(FILE *out, const char *text, size_t size) {
    static const char ESCAPED[] = "nt\"\\", MEANT[] = "\n\t\"\\";
    size_t written = 0;
    for (size_t at = 0; at + 1 < size; at++) {
        const char *escape =
            text[at] == '\\' && text[at + 1] ? strchr(ESCAPED, text[at + 1]) : NULL;
        if (escape) {
            terminal_write(out, text + written, at - written);
            fputc(MEANT[escape - ESCAPED], out);
            written = ++at + 1;
        }
    }
    terminal_write(out, text + written, size - written);
}

/* A space parts two items, unless a string brings its own. */
static void print_item(struct machine *machine, const struct syntax_node *node) {
    FILE *out = machine->settings.out;
    bool is_text = node->kind == SYNTAX_PRINT_TEXT;
    const char *text = machine->program->source->text + node->position + 1;
    size_t size = is_text ? (size_t)node->value - 2 : 0;
    if (machine->needs_space && !(size && text[0] == ' '))
        fputc(' ', out);
    if (is_text)
        print_text(out, text, size);
    else
        gmp_fprintf(out, "%Zd", pop(machine));
    machine->is_mid_line = true;
    machine->needs_space = !(size && text[size - 1] == ' ');
}

static void end_line(struct machine *machine) {
    fputc('\n', machine->settings.out);
    machine->is_mid_line = machine->needs_space = false;
}

static uint32_t choose_goto(struct machine *machine, uint32_t first) {
    const struct program *program = machine->program;
    uint32_t end = first + 1;
    while (end < program->syntax.nodes.count && program_node(program, end)->kind == SYNTAX_GOTO)
        end++;
    if (!machine->settings.choices)
        return first + chance_below(&machine->chance, end - first);
    if (end - first == 1)
        return first;
    mpz_t place;
    mpz_init(place);
    if (take_choice(machine, first, place) &&
        require(machine, first, mpz_sgn(place) >= 0 && mpz_cmp_ui(place, end - first) < 0,
                ENDING_BAD_CHOICE))
        first += mpz_get_ui(place);
    mpz_clear(place);
    return first;
}

/* Acts on a statement's last node, and moves on. */
static void conclude(struct machine *machine, uint32_t at) {
    const struct syntax_node *node = program_node(machine->program, at);
    if (node->kind == SYNTAX_ASSIGN)
        store(machine, node);
    else if (node->kind == SYNTAX_ASSUME)
        require(machine, at, machine->truth, ENDING_ASSUME);
    else if (node->kind == SYNTAX_ASSERT)
        require(machine, at, machine->truth, ENDING_ASSERT);
    else if (node->kind == SYNTAX_PRINT_LINE)
        end_line(machine);
    else if (node->kind == SYNTAX_PRINT_STATE)
        machine_write_state(machine, machine->settings.out);
    else if (node->kind == SYNTAX_GOTO)
        at = choose_goto(machine, at);
    if (!machine->ending)
        go_to(machine, program_next(machine->program, at, machine->truth));
}

void machine_step(struct machine *machine) {
    uint32_t at = machine->program->statements.at[machine->statement];
    machine->assigned = EM_NONE;
    if (!require(machine, at, machine->steps < machine->settings.most_steps, ENDING_STEP_LIMIT))
        return;
    machine->steps++;
    while (!machine->ending) {
        const struct syntax_node *node = program_node(machine->program, ++at);
        if (is_expression(node->kind)) {
            at = evaluate(machine, at);
        } else if (node->kind == SYNTAX_PRINT || node->kind == SYNTAX_PRINT_TEXT) {
            print_item(machine, node);
        } else {
            conclude(machine, at);
            return;
        }
    }
    if (machine->is_mid_line)
        end_line(machine);
}
