#include "stepper/print.h"
#include "base/real_text.h"
#include "stepper/notation.h"
#include "stepper/primitives.h"
#include "stepper/term_type.h"
#include <inttypes.h>

enum { FULL_DETAIL = INT32_MAX, MOST_TRIED = 15 };

static const Sign signs[] = {
    {"□", "[]", "\\square"},
    {"•", "*", "\\bullet"},
    {"▷", "|>", "\\triangleright"},
    {"◁", "<|", "\\triangleleft"},
    {"◀", "<<|", "\\blacktriangleleft"},
    {"↦", "|->", "\\mapsto"},
    {"⇒", "=>", "\\Rightarrow"},
    {"…", "...", "\\ldots"},
    {"ε", "*", "\\varepsilon"},
    {"λ", "\\", "\\lambda"},
    {"∅", "{}", "\\emptyset"},
    {"ℓ", "@", "\\ell"},
};

const Sign *sign_at(const char *text) {
    for (size_t i = 0; (unsigned char)*text >= 0x80 && i < COUNT_OF(signs); i++)
        if (strncmp(text, signs[i].text, strlen(signs[i].text)) == 0) return &signs[i];
    return NULL;
}

typedef enum PieceKind {
    PIECE_TEXT,
    PIECE_TERM,
    PIECE_BINDER,      /* a variable with its type */
    PIECE_STACK,       /* of frames or of handlers */
    PIECE_FRAME,       /* or one handler */
    PIECE_ENVIRONMENT, /* in full */
    PIECE_ENVIRONMENT_NAME,
    PIECE_LEAVE /* the contents of this location are done */
} PieceKind;

/* Something still to be written. `detail` is how many more levels of it are shown. */
struct Piece {
    PieceKind kind;
    Precedence place;
    int detail;
    uint32_t length;
    bool is_favoured; /* it may use the room that is left over */
    union {
        const char *text;
        Term *term;
    };
};

/* Laying a piece out writes its first words and queues the rest, so depth costs no C stack. */
typedef struct Printer {
    Stepper *stepper;
    Buffer *text;
    size_t width, columns;
    size_t fitting; /* the length of the text that leaves room for an ellipsis */
    bool ascii, as_result;
    bool favours; /* the pieces being queued */
    int extras;   /* how many more favoured terms may be shown beyond their detail */
} Printer;

static bool is_full(const Printer *printer) {
    return printer->columns > printer->width || printer->text->failed;
}

static void write_bytes(Printer *printer, const char *bytes, size_t length) {
    for (size_t i = 0; i < length && !is_full(printer);) {
        const Sign *sign = sign_at(bytes + i);
        if (sign)
            buffer_add_text(printer->text, printer->ascii ? sign->ascii : sign->text);
        else
            buffer_add_char(printer->text, bytes[i]);
        printer->columns += sign && printer->ascii ? strlen(sign->ascii) : 1;
        i += sign ? strlen(sign->text) : 1;
        if (printer->columns + (printer->ascii ? 3 : 1) <= printer->width)
            printer->fitting = printer->text->length;
    }
}

static void write_text(Printer *printer, const char *text) {
    write_bytes(printer, text, strlen(text));
}

/* Accounts for ASCII that has been put straight into the text, from `start` on. */
static void count_written(Printer *printer, size_t start) {
    printer->columns += printer->text->length - start;
}

static void write_number(Printer *printer, const char *prefix, int64_t number) {
    write_text(printer, prefix);
    size_t start = printer->text->length;
    const char *minus = printer->stepper->language == LANGUAGE_MINML ? "~" : "-";
    buffer_format(printer->text, "%s%" PRId64, number < 0 ? minus : "",
                  number < 0 ? -number : number);
    count_written(printer, start);
}

static void write_quoted(Printer *printer, const char *bytes, size_t length) {
    static const char plain[] = "\a\b\t\n\v\f\r\"\\", escaped[] = "abtnvfr\"\\";
    write_text(printer, "\"");
    for (size_t i = 0; i < length && !is_full(printer); i++) {
        unsigned char byte = (unsigned char)bytes[i];
        const char *known = byte ? strchr(plain, byte) : NULL;
        char text[5] = {(char)byte};
        if (known || byte < ' ' || byte > '~') text[0] = '\\';
        if (known) {
            text[1] = escaped[known - plain];
        } else if (byte < ' ') {
            text[1] = '^';
            text[2] = (char)(byte + '@');
        } else if (byte > '~') {
            for (int digit = 3; digit > 0; digit--, byte /= 10)
                text[digit] = (char)('0' + byte % 10);
        }
        write_text(printer, text);
    }
    write_text(printer, "\"");
}

/* ---- Queueing pieces, in the order in which they are to be written ---- */

static void queue(Printer *printer, Piece piece) {
    piece.is_favoured = printer->favours;
    PUSH(&printer->stepper->heap.lasting, printer->stepper->pieces, piece);
}

static void queue_bytes(Printer *printer, const char *text, size_t length) {
    queue(printer, (Piece){PIECE_TEXT, .length = (uint32_t)length, .text = text});
}

static void queue_text(Printer *printer, const char *text) {
    queue_bytes(printer, text, strlen(text));
}

static void queue_as(Printer *printer, PieceKind kind, Term *term, int detail) {
    queue(printer, (Piece){kind, OPEN, detail, .term = term});
}

static void queue_term(Printer *printer, Term *term, Precedence place, int detail) {
    queue(printer, (Piece){PIECE_TERM, place, detail, .term = term});
}

/* Queues the separator before item `index` of a series. False if the rest are elided. */
static bool queue_separator(Printer *printer, const char *separator, size_t index, int detail) {
    if (index > 0) queue_text(printer, separator);
    bool shown = index <= printer->width && (detail == FULL_DETAIL || index <= (size_t)detail + 1);
    if (!shown) queue_text(printer, "…");
    return shown;
}

static int less(int detail) { return detail == FULL_DETAIL || detail == 0 ? detail : detail - 1; }

static void open_bracket(Printer *printer, const Piece *piece, Precedence precedence) {
    if (precedence > piece->place) write_text(printer, "(");
}

static void close_bracket(Printer *printer, const Piece *piece, Precedence precedence) {
    if (precedence > piece->place) queue_text(printer, ")");
}

/* ---- Terms ---- */

static void queue_rules(Printer *printer, const Term *term, uint32_t first, int detail) {
    for (uint32_t i = first; i < term->count; i++) {
        if (!queue_separator(printer, " | ", i - first, detail)) return;
        queue_term(printer, term->parts[i], i + 1 < term->count ? INFIX : OPEN, detail);
    }
}

static void queue_layout(Printer *printer, const char *layout, Term *term, Precedence place,
                         int detail) {
    static const char markers[] = "@%^$~`&"; /* the first four in the order of Precedence */
    while (*layout) {
        size_t length = strcspn(layout, markers);
        queue_bytes(printer, layout, length);
        layout += length;
        if (!*layout) return;
        char marker = *layout++;
        if (marker == '&') {
            queue_rules(printer, term, (uint32_t)(*layout++ - '0'), detail);
            continue;
        }
        Term *part = term;
        while (*layout >= '0' && *layout <= '9') part = part->parts[*layout++ - '0'];
        if (marker == '`')
            queue_as(printer, PIECE_BINDER, part, detail);
        else
            queue_term(printer, part,
                       marker == '~' ? place : (Precedence)(strchr(markers, marker) - markers),
                       detail);
    }
}

/* A value's fields are written in label order, and an expression's as they were in the source. */
static void lay_out_record(Printer *printer, const Term *term, int detail) {
    const Shape *shape = term->shape;
    bool in_order = !shape || (shape->position && is_value(term));
    bool is_tuple = !shape || (in_order && shape->is_tuple);
    write_text(printer, is_tuple ? "(" : "{");
    for (uint32_t i = 0; i < term->count && queue_separator(printer, ", ", i, detail); i++) {
        uint32_t position = shape && in_order ? shape->position[i] : i;
        if (!is_tuple) {
            queue_text(printer, shape->fields[position].label);
            queue_text(printer, " = ");
        }
        queue_term(printer, term->parts[position], OPEN, detail);
    }
    if (shape && !shape->position) queue_text(printer, term->count > 0 ? ", ..." : "...");
    queue_text(printer, is_tuple ? ")" : "}");
}

static void lay_out_list(Printer *printer, const Piece *piece, int detail) {
    Term *term = piece->term;
    if (term->flags & FLAG_LIST) {
        write_text(printer, "[");
        for (size_t i = 0; term->kind == TERM_CONS && queue_separator(printer, ", ", i, detail);
             i++, term = term->parts[1])
            queue_term(printer, term->parts[0], OPEN, detail);
        queue_text(printer, "]");
    } else if (printer->stepper->language == LANGUAGE_EOPL) {
        queue_layout(printer, "cons($0, $1)", term, OPEN, detail);
    } else {
        open_bracket(printer, piece, INFIX);
        queue_layout(printer, "%0 :: ^1", term, OPEN, detail);
        close_bracket(printer, piece, INFIX);
    }
}

static void lay_out_group(Printer *printer, const Term *group, int detail) {
    bool is_eopl = printer->stepper->language == LANGUAGE_EOPL;
    uint32_t count = group->scope.count;
    for (uint32_t i = 0; i < count && queue_separator(printer, is_eopl ? " " : " and ", i, detail);
         i++) {
        queue_term(printer, group->parts[i], OPEN, detail);
        queue_layout(printer, is_eopl ? "($00) = $01" : " = fn &0", group->parts[count + i], OPEN,
                     detail);
    }
}

/* `prefix name argument`, such as SOME 3 or #1 pair. */
static void lay_out_prefixed(Printer *printer, const Piece *piece, const char *prefix,
                             const char *name, int detail) {
    open_bracket(printer, piece, APPLICATION);
    write_text(printer, prefix);
    write_text(printer, name);
    queue_layout(printer, " @0", piece->term, OPEN, detail);
    close_bracket(printer, piece, APPLICATION);
}

static void lay_out_primitive(Printer *printer, const Piece *piece, int detail) {
    static const char *const operands[] = {"()", "($0)", "($0, $1)"};
    open_bracket(printer, piece, APPLICATION);
    write_text(printer, term_primitive_name(piece->term->op));
    queue_layout(printer, operands[piece->term->count], piece->term, OPEN, detail);
    close_bracket(printer, piece, APPLICATION);
}

/* A result shows what a location holds. `op` marks those being written, to cut a cycle short. */
static void lay_out_contents(Printer *printer, const Piece *piece, int detail) {
    if (piece->term->op) {
        write_text(printer, "...");
        return;
    }
    piece->term->op = 1;
    lay_out_prefixed(printer, piece, "", "ref", detail);
    queue_as(printer, PIECE_LEAVE, piece->term, 0);
}

static void lay_out_compound(Printer *printer, const Piece *piece) {
    Term *term = piece->term;
    int detail = less(piece->detail);
    Notation notation = notation_of(printer->stepper, term);
    if (notation.layout) {
        open_bracket(printer, piece, notation.precedence);
        queue_layout(printer, notation.layout, term, piece->place,
                     term->kind == TERM_RULE ? piece->detail : detail);
        close_bracket(printer, piece, notation.precedence);
        return;
    }
    switch (term->kind) {
    case TERM_RECORD: lay_out_record(printer, term, detail); break;
    case TERM_CONS: lay_out_list(printer, piece, detail); break;
    case TERM_GROUP: lay_out_group(printer, term, piece->detail); break;
    case TERM_PRIMITIVE: lay_out_primitive(printer, piece, detail); break;
    case TERM_LOCATION: lay_out_contents(printer, piece, detail); break;
    case TERM_CONSTRUCT: lay_out_prefixed(printer, piece, "", term->tag->name, detail); break;
    case TERM_SELECT:
        lay_out_prefixed(printer, piece, "#", term->shape->fields[0].label, detail);
        break;
    case TERM_CONTINUATION:
        write_text(printer, "cont(");
        queue_as(printer, PIECE_STACK, term->parts[CONTINUATION_STACK], detail);
        queue_text(printer, ")");
        break;
    default:
        queue_term(printer, term->parts[CLOSURE_TERM], ATOMIC, piece->detail);
        queue_as(printer, PIECE_ENVIRONMENT_NAME, term->parts[CLOSURE_ENVIRONMENT], 0);
    }
}

/* Writes the term if it is one word, which is never worth eliding. */
static bool write_word(Printer *printer, const Term *term) {
    Language language = printer->stepper->language;
    size_t start = printer->text->length;
    if (term->kind == TERM_CLOSURE) term = term->parts[CLOSURE_TERM];
    if (term->kind == TERM_PACKET && term->count == 1) term = term->parts[0];
    if (term->kind == TERM_NAME) term = term->parts[0];
    if (printer->as_result && language == LANGUAGE_MINML) {
        bool is_function = term->kind == TERM_FUNCTION || term->kind == TERM_MEMBER;
        if (is_function || term->kind == TERM_CONTINUATION) {
            write_text(printer, is_function ? "fn" : "-");
            return true;
        }
    }
    switch (term->kind) {
    case TERM_INT:
        if (term->number == 0 && language == LANGUAGE_PCF && !printer->as_result)
            write_text(printer, "z");
        else
            write_number(printer, "", term->number);
        return true;
    case TERM_WORD:
        buffer_format(printer->text, "0wx%" PRIX64, (uint64_t)term->number);
        count_written(printer, start);
        return true;
    case TERM_REAL:
        real_to_text(printer->text, term->real);
        count_written(printer, start);
        return true;
    case TERM_CHAR:
        write_text(printer, "#");
        write_quoted(printer, &(char){(char)term->number}, 1);
        return true;
    case TERM_VARIABLE: write_text(printer, term->name->text); return true;
    case TERM_MUTEX: write_number(printer, "mutex", term->number); return true;
    case TERM_LOCATION:
        if (!printer->as_result) write_number(printer, "ℓ", term->number);
        return !printer->as_result;
    case TERM_MEMBER:
        if (term->op) write_text(printer, term->parts[0]->parts[term->number]->name->text);
        return term->op;
    case TERM_CONSTRUCT:
        if (term->count == 0) write_text(printer, term->tag->name);
        return term->count == 0;
    default: return false;
    }
}

static void lay_out_string(Printer *printer, const Piece *piece) {
    enum { BYTES_PER_LEVEL = 12 };
    size_t length = (size_t)piece->term->number;
    size_t shown = ((size_t)piece->detail + 1) * BYTES_PER_LEVEL;
    write_quoted(printer, string_bytes(piece->term), length < shown ? length : shown);
    if (length > shown) queue_text(printer, "…");
}

static void lay_out_term(Printer *printer, const Piece *piece) {
    const Term *term = piece->term;
    bool is_small =
        term->count == 0 || term->kind == TERM_RULE ||
        (term->kind == TERM_RAISE && stepper_is_failure(printer->stepper, term->parts[0]));
    if (write_word(printer, term)) return;
    if (term->kind == TERM_STRING)
        lay_out_string(printer, piece);
    else if (piece->detail == 0 && !is_small && !(piece->is_favoured && printer->extras-- > 0))
        queue_text(printer, "…");
    else
        lay_out_compound(printer, piece);
}

static void write_binder(Printer *printer, const Name *name, int detail) {
    write_text(printer, name->text);
    if (!name->annotation || detail < 2) return;
    write_text(printer, " : ");
    size_t start = printer->text->length;
    term_type_print(printer->text, &(TypeNames){.int_is_nat = true}, name->annotation);
    count_written(printer, start);
}

/* ---- Stacks, environments and states ---- */

static void lay_out_frame(Printer *printer, Term *frame, int detail) {
    TermHeap *heap = &printer->stepper->heap;
    if (frame->kind == TERM_HANDLER) {
        write_text(printer, "(");
        queue_as(printer, PIECE_STACK, frame->parts[HANDLER_STACK], less(detail));
        queue_text(printer, ", ");
        queue_rules(printer, frame->parts[HANDLER_TERM], 1, less(detail));
        queue_text(printer, ")");
        return;
    }
    Term *hole = term_new(heap, TERM_HOLE, 0);
    queue_term(printer, term_with(heap, frame->parts[FRAME_TERM], frame->frame.hole, hole), OPEN,
               detail == 0 ? 1 : detail);
    if (frame->parts[FRAME_ENVIRONMENT])
        queue_as(printer, PIECE_ENVIRONMENT_NAME, frame->parts[FRAME_ENVIRONMENT], 0);
}

static void reverse_from(Printer *printer, uint32_t start) {
    Piece *pieces = printer->stepper->pieces.items;
    for (uint32_t low = start, high = printer->stepper->pieces.count; low + 1 < high;) {
        Piece piece = pieces[low];
        pieces[low++] = pieces[--high];
        pieces[high] = piece;
    }
}

/* K's stacks grow to the right from ε, and the others' to the left from •. */
static void lay_out_stack(Printer *printer, Term *stack, int detail) {
    bool grows_right = printer->stepper->machine.letter == 'K';
    const char *separator = grows_right ? "; " : " ▷ ";
    uint32_t start = printer->stepper->pieces.count;
    for (size_t i = 0; stack; i++) {
        bool shown = queue_separator(printer, "", i, detail);
        if (shown) queue_as(printer, PIECE_FRAME, stack, i == 0 ? detail : less(detail));
        queue_text(printer, separator);
        if (!shown) break;
        stack = stack->parts[stack->kind == TERM_HANDLER ? HANDLER_NEXT : FRAME_BELOW];
    }
    queue_text(printer, grows_right ? "ε" : "•");
    if (grows_right) reverse_from(printer, start);
}

static void write_environment_name(Printer *printer, const Term *environment) {
    if (environment)
        write_number(printer, "E", environment->number);
    else
        write_text(printer, "∅");
}

/* Whether a newer binding, from `environment` on, hides this one. A call binds its function anew.
 */
static bool is_hidden(Term *environment, const Term *binding) {
    return binding_find(environment, binding->parts[BINDING_VARIABLE]) != binding;
}

static void lay_out_environment(Printer *printer, Term *environment, int detail) {
    write_environment_name(printer, environment);
    if (!environment) return;
    write_text(printer, "{");
    size_t shown = 0;
    for (Term *each = environment; each; each = each->parts[BINDING_NEXT]) {
        if (is_hidden(environment, each)) continue;
        if (!queue_separator(printer, ", ", shown++, less(detail))) break;
        queue_layout(printer, "$0 ↦ $1", each, OPEN, less(detail));
    }
    queue_text(printer, "}");
}

/* In these layouts k is the stack, e the focus, E the environment and h the handlers. */
static const char *state_layout(const Stepper *stepper) {
    Mode mode = stepper->state.mode;
    switch (stepper->machine.letter) {
    case 'M': return "e";
    case 'C': return "(k, e)";
    case 'H': return "(h, k, e)";
    case 'E': return mode == MODE_EVALUATE ? "(k, E, e)" : mode == MODE_RETURN ? "(e, k)" : "k ◀ e";
    default:
        if (mode != MODE_RAISE) return mode == MODE_EVALUATE ? "k ▷ e" : "k ◁ e";
        bool is_bare =
            stepper->language == LANGUAGE_PCF && stepper_is_failure(stepper, stepper->state.focus);
        return is_bare ? "k ◀" : "k ◀ e";
    }
}

static void queue_state(Printer *printer, Term *focus, int detail) {
    const State *state = &printer->stepper->state;
    for (const char *next = state_layout(printer->stepper); *next; next++) {
        size_t length = strcspn(next, "keEh");
        queue_bytes(printer, next, length);
        next += length;
        printer->favours = *next == 'e';
        switch (*next) {
        case 'k': queue_as(printer, PIECE_STACK, state->stack, less(detail)); break;
        case 'h': queue_as(printer, PIECE_STACK, state->handlers, less(less(detail))); break;
        case 'E': queue_as(printer, PIECE_ENVIRONMENT, state->environment, less(detail)); break;
        case 'e': queue_as(printer, PIECE_TERM, focus, detail); break;
        default: return;
        }
    }
}

static void queue_effect(Printer *printer, int detail) {
    const Effect *effect = &printer->stepper->effect;
    Term *cell = effect->cell;
    if (effect->output) {
        queue_text(printer, "prints ");
        queue_as(printer, PIECE_TERM, effect->output, detail);
    } else if (cell) {
        queue_as(printer, PIECE_TERM,
                 cell->kind == TERM_BINDING ? cell->parts[BINDING_VARIABLE] : cell, detail);
        queue_text(printer, " ↦ ");
        queue_as(printer, PIECE_TERM, effect->contents, detail);
    }
}

/* ---- Driving ---- */

static void lay_out(Printer *printer, const Piece *piece) {
    printer->favours = piece->is_favoured;
    switch (piece->kind) {
    case PIECE_TEXT: write_bytes(printer, piece->text, piece->length); break;
    case PIECE_TERM: lay_out_term(printer, piece); break;
    case PIECE_BINDER: write_binder(printer, piece->term->name, piece->detail); break;
    case PIECE_STACK: lay_out_stack(printer, piece->term, piece->detail); break;
    case PIECE_FRAME: lay_out_frame(printer, piece->term, piece->detail); break;
    case PIECE_ENVIRONMENT: lay_out_environment(printer, piece->term, piece->detail); break;
    case PIECE_ENVIRONMENT_NAME:
        write_text(printer, "[");
        write_environment_name(printer, piece->term);
        write_text(printer, "]");
        break;
    case PIECE_LEAVE: piece->term->op = 0; break;
    }
}

/* False if the text does not fit. */
static bool print_at(Printer *printer, Part part, Term *term, int detail, int extras) {
    static const PieceKind kinds[] = {[PART_TERM] = PIECE_TERM,
                                      [PART_VALUE] = PIECE_TERM,
                                      [PART_STACK] = PIECE_STACK,
                                      [PART_FRAME] = PIECE_FRAME,
                                      [PART_ENVIRONMENT] = PIECE_ENVIRONMENT};
    Stepper *stepper = printer->stepper;
    buffer_clear(printer->text);
    printer->columns = printer->fitting = 0;
    printer->extras = extras;
    printer->favours = true;
    if (part == PART_STATE)
        queue_state(printer, term, detail);
    else if (part == PART_EFFECT)
        queue_effect(printer, detail);
    else
        queue_as(printer, kinds[part], term, detail);
    reverse_from(printer, 0);
    while (stepper->pieces.count > 0) {
        Piece piece = stepper->pieces.items[--stepper->pieces.count];
        uint32_t start = stepper->pieces.count;
        if (!is_full(printer) || piece.kind == PIECE_LEAVE) lay_out(printer, &piece);
        reverse_from(printer, start);
    }
    if (printer->text->failed) context_out_of_memory(stepper->heap.context);
    return !is_full(printer);
}

/* The most detail that fits, if `detail` is 0; otherwise the most extras that fit with it. */
static int most_that_fits(Printer *printer, Part part, Term *term, int detail) {
    int fits = 0, too_much = MOST_TRIED + 1;
    while (fits + 1 < too_much) {
        int middle = (fits + too_much) / 2;
        bool does = print_at(printer, part, term, detail ? detail : middle, detail ? middle : 0);
        *(does ? &fits : &too_much) = middle;
    }
    return fits;
}

const char *print_part(Stepper *stepper, Part part, Term *term, size_t width, bool ascii) {
    Printer printer = {stepper, &stepper->text, width > 0 ? width : SIZE_MAX - 1, .ascii = ascii,
                       .as_result = part == PART_VALUE};
    if (part == PART_STATE) term = whole_focus(stepper, width);
    if (print_at(&printer, part, term, FULL_DETAIL, 0)) return buffer_text(&stepper->text);
    int detail = most_that_fits(&printer, part, term, 0);
    int extras = detail > 0 ? most_that_fits(&printer, part, term, detail) : 0;
    if (!print_at(&printer, part, term, detail > 0 ? detail : 1, extras)) {
        stepper->text.length = printer.fitting;
        buffer_add_text(&stepper->text, ascii ? "..." : "…");
    }
    return buffer_text(&stepper->text);
}
