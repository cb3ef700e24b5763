/* The message for two types that should agree: what was found, what was expected and why, and
 * where inside them the trouble is. */
#include "types/checker.h"

enum {
    NODES_SHOWN = 60, /* of each type */
    DEPTH_SHOWN = 9,
    SHORT_TYPES = 44,           /* characters of both together that still fit in the first line */
    LONGEST_QUOTED_PHRASE = 40, /* characters of a name */
};

/* "<subject> has type T, but <expectation> U". A @ stands for Blame.name. */
typedef struct Wording {
    char subject[24], expectation[44], note[36];
} Wording;

static const Wording wordings[] = {
    [REASON_ARGUMENT] = {"this argument", "@ takes", "@ is declared here"},
    [REASON_LEFT_OPERAND] = {"the left operand", "@ needs", ""},
    [REASON_RIGHT_OPERAND] = {"the right operand", "@ needs", ""},
    [REASON_OPERANDS] = {"this pair of operands", "@ takes", ""},
    [REASON_ANNOTATION] = {"this expression", "its annotation says", ""},
    [REASON_PATTERN_ANNOTATION] = {"this pattern", "its annotation says", ""},
    [REASON_RESULT_ANNOTATION] = {"this result", "@ is declared to return", ""},
    [REASON_CONDITION] = {"this condition", "a condition must be", ""},
    [REASON_CONNECTIVE] = {"this operand", "`andalso` and `orelse` need", ""},
    [REASON_BRANCH] = {"this branch", "the first branch has type", "the first branch is here"},
    [REASON_LONE_BRANCH] = {"this branch", "an `if` without an `else` needs", ""},
    [REASON_GUARD] = {"this guard", "a guard must be", ""},
    [REASON_ALTERNATIVE] = {"this alternative", "the first one has type", "the first is here"},
    [REASON_SHARED_VARIABLE] = {"this variable", "the first alternative gives it type",
                                "it is bound here"},
    [REASON_UPDATED] = {"this expression", "the fields after `with` need", ""},
    [REASON_NEW_FIELD] = {"this new value", "the field @ has type", ""},
    [REASON_RANGE] = {"this end of the range", "`for` counts with", ""},
    [REASON_COLLECTION] = {"this expression", "`for` needs a list or other", ""},
    [REASON_LOOP_PATTERN] = {"this pattern", "the loop runs over items of type",
                             "they come from here"},
    [REASON_ELEMENT] = {"this element", "the first element has type", "the first element is here"},
    [REASON_SUBJECT] = {"this pattern", "the value being matched has type", "that value is here"},
    [REASON_EARLIER_PATTERN] = {"this pattern", "the patterns before it have type",
                                "the first of them is here"},
    [REASON_HANDLER_PATTERN] = {"this pattern", "a handler matches", ""},
    [REASON_HANDLER] = {"this handler's result", "the expression that it guards has type",
                        "that expression is here"},
    [REASON_BINDING] = {"this expression", "the pattern that it is bound to has type", ""},
    [REASON_PARAMETER_USE] = {"this parameter", "earlier calls of @ pass", ""},
    [REASON_RESULT_USE] = {"this result", "the calls of @ need", ""},
    [REASON_RECURSIVE_USE] = {"this function", "@ is used or annotated as", ""},
    [REASON_CLAUSE] = {"this result", "the first clause of @ returns", "that result is here"},
    [REASON_CONSTRUCTOR_PATTERN] = {"this pattern", "@ carries", ""},
    [REASON_RAISE] = {"this expression", "`raise` needs", ""},
    [REASON_LETCC_ANNOTATION] = {"this annotation", "`letcc` binds a continuation, of type", ""},
    [REASON_LETCC_BODY] = {"the body of `letcc`", "@ takes", ""},
    [REASON_THROW_TARGET] = {"this target", "`throw` needs a continuation, of type", ""},
    [REASON_THROW_VALUE] = {"the value thrown", "@ takes", ""},
    [REASON_SELECTOR] = {"this argument", "@ needs a record of type", ""},
    [REASON_SPECIFICATION] = {"this member", "the signature specifies",
                              "the signature is required here"},
    [REASON_HOST] = {"the program's value", "the host expects", ""},
};

typedef struct Copying {
    Arena *arena;
    const Buffer *text;
    const char *copy;
} Copying;

static void copy_text(void *data) {
    Copying *copying = data;
    copying->copy =
        arena_copy(copying->arena, buffer_text(copying->text), copying->text->length + 1);
}

const char *take_text_into(Arena *arena, Buffer *text) {
    Copying copying = {arena, text, NULL};
    if (!text->failed) context_guard(arena->context, copy_text, &copying);
    buffer_free(text);
    if (!copying.copy) context_out_of_memory(arena->context);
    return copying.copy;
}

const char *take_text(Checker *checker, Buffer *text) {
    return take_text_into(checker->arena, text);
}

static TypePrinter message_printer(Checker *checker) {
    TypePrinter printer = printer_new(checker->store, NULL);
    printer.limit = NODES_SHOWN;
    printer.depth_limit = DEPTH_SHOWN;
    printer.path = checker->path;
    return printer;
}

static const char *print_with(Checker *checker, TypePrinter *printer, Type *type) {
    Buffer text = {.context = checker->context};
    printer->text = &text;
    printer_add(printer, type);
    printer->text = NULL;
    return take_text(checker, &text);
}

const char *type_text(Checker *checker, Type *type) {
    TypePrinter printer = message_printer(checker);
    printer_reserve(&printer, type);
    return print_with(checker, &printer, type);
}

/* A message in the making. Its lines are in the arena, since working out the next may unwind. */
typedef struct Message {
    Checker *checker;
    TypePrinter printer;
    const char *text;
} Message;

static const char *shown_type(Message *message, Type *type) {
    return print_with(message->checker, &message->printer, type);
}

static void add_message_words(Message *message, const char *format, ...) PRINTF_LIKE(2, 3);
static void add_message_words(Message *message, const char *format, ...) {
    Buffer text = {.context = message->checker->context};
    buffer_add_text(&text, message->text);
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(&text, format, arguments);
    va_end(arguments);
    message->text = take_text(message->checker, &text);
}

static bool is_quotable(Span name) {
    size_t length = name.end - name.start;
    return name.source && length <= LONGEST_QUOTED_PHRASE &&
           !memchr(name.source->text + name.start, '\n', length);
}

static const char *fill_in(Checker *checker, const char *words, const Blame *blame) {
    Buffer text = {.context = checker->context};
    Span name = blame->name;
    for (; *words; words++) {
        if (*words != '@')
            buffer_add_char(&text, *words);
        else if (is_quotable(name))
            buffer_format(&text, "`%.*s`", (int)(name.end - name.start),
                          name.source->text + name.start);
        else
            buffer_add_text(&text, blame->reason == REASON_THROW_VALUE ? "the continuation"
                                                                       : "the function");
    }
    return take_text(checker, &text);
}

/* A variable by itself is expected only for what it demands. */
static const char *requirement(Message *message, Type *expected) {
    unsigned overloads = expected->overloads;
    if (overloads & OVERLOADS_TEXT) return "a number, char or string";
    if (overloads & OVERLOADS_INT && overloads & OVERLOADS_REAL)
        return overloads & OVERLOADS_WORD ? "a number" : "an int or a real";
    if (overloads & OVERLOADS_INT && overloads & OVERLOADS_WORD) return "an int or a word";
    if (type_is_undecided(expected) && expected->needs_equality && !overloads && !expected->record)
        return "an equality type";
    return shown_type(message, expected);
}

/* ---- The details ---- */

static void add_missing_field(Message *message, Type *without, const Symbol *label) {
    add_message_words(message, "\n%s has no field `%s`", shown_type(message, without), label->text);
}

static void suggest_field(Message *message, const Type *record, const Symbol *label) {
    const char *nearest = nearest_label(record, label);
    if (nearest) add_message_words(message, "; did you mean `%s`?", nearest);
}

static bool explain_missing_field(Message *message, Type *with, Type *without) {
    for (uint32_t i = 0; with->labels && i < with->count; i++) {
        uint32_t index;
        if (type_find_field(without, with->labels[i], &index)) continue;
        add_missing_field(message, without, with->labels[i]);
        const char *nearest = nearest_label(without, with->labels[i]);
        if (nearest &&
            !type_find_field(with, symbol_of(message->checker->context, nearest), &index))
            add_message_words(message, ", but it has `%s`", nearest);
        return true;
    }
    return false;
}

static void explain_records(Message *message, Type *left, Type *right) {
    if (explain_missing_field(message, right, left) || explain_missing_field(message, left, right))
        return;
    if (!left->labels && !right->labels && left->count > 0 && right->count > 0)
        add_message_words(message, "\none tuple has %u components, and the other %u", left->count,
                          right->count);
}

static void explain_name(Message *message, Type *type, Type *expanded) {
    if (type != expanded) {
        const char *name = shown_type(message, type);
        add_message_words(message, "\n%s is short for %s", name, shown_type(message, expanded));
    } else if (type->is_rigid) {
        add_message_words(message, "\n%s must be able to stand for any type",
                          shown_type(message, type));
    }
}

static void explain_difference(Message *message, const Clash *clash, bool is_whole) {
    TypeStore *store = message->checker->store;
    Type *left = type_expand(store, clash->left);
    Type *right = type_expand(store, clash->right);
    const char *left_text = shown_type(message, clash->left);
    const char *right_text = shown_type(message, clash->right);
    if (strcmp(left_text, right_text) == 0)
        add_message_words(
            message, "\ntwo different types here are called %s: one was declared after the other",
            left_text);
    else if (!is_whole)
        add_message_words(message, "\n%s is not %s", left_text, right_text);
    explain_name(message, clash->left, left);
    if (!left->is_rigid || !right->is_rigid) explain_name(message, clash->right, right);
    if (left->kind == TYPE_RECORD && right->kind == TYPE_RECORD)
        explain_records(message, left, right);
    if (left->kind == TYPE_APPLY && right->kind == TYPE_APPLY &&
        (left->tycon->is_undetermined || right->tycon->is_undetermined))
        add_message_words(message,
                          "\na type whose name starts with _ was left undetermined by an earlier "
                          "program");
}

static void explain_equality(Message *message, Type *type) {
    add_message_words(message, "\nvalues of type %s cannot be compared with `=`",
                      shown_type(message, type));
    if (type_builtin_of(type) == TYCON_REAL || type->overloads)
        add_message_words(message, "; use Real.==");
    if (type->is_rigid && type->name)
        add_message_words(message, "; write '%s to allow it", type->name->text);
}

static void explain_escape(Message *message, Type *type, Reason reason) {
    const char *text = shown_type(message, type);
    if (!type->is_rigid)
        add_message_words(message,
                          "\n%s cannot be the type of something from before its declaration", text);
    else if (reason == REASON_SPECIFICATION)
        add_message_words(message,
                          "\nit is not polymorphic, because it is the result of a computation");
    else
        add_message_words(
            message, "\n%s cannot be the type of something outside the declaration that binds it",
            text);
}

static void explain_clash(Message *message, const Clash *clash, bool is_whole, Reason reason) {
    switch (clash->kind) {
    case CLASH_DIFFERENT: explain_difference(message, clash, is_whole); break;
    case CLASH_OVERLOAD:
        if (!is_whole)
            add_message_words(message, "\n%s and %s do not agree",
                              requirement(message, clash->left), shown_type(message, clash->right));
        break;
    case CLASH_EQUALITY: explain_equality(message, clash->left); break;
    case CLASH_ESCAPE: explain_escape(message, clash->left, reason); break;
    case CLASH_FIELD:
        add_missing_field(message, clash->left, clash->label);
        suggest_field(message, type_expand(message->checker->store, clash->left), clash->label);
        break;
    case CLASH_CIRCULAR: {
        const char *variable = shown_type(message, clash->left);
        add_message_words(message, "\n%s would have to be %s, which contains it", variable,
                          shown_type(message, clash->right));
        break;
    }
    }
}

/* ---- The whole ---- */

static void add_headline(Message *message, Type *found, Type *expected, const Blame *blame) {
    const Wording *wording = &wordings[blame->reason];
    const char *subject = blame->subject ? blame->subject : wording->subject;
    const char *expectation = fill_in(message->checker, wording->expectation, blame);
    const char *found_text = shown_type(message, found);
    const char *expected_text = requirement(message, type_resolve(expected));
    if (strlen(found_text) + strlen(expected_text) <= SHORT_TYPES)
        add_message_words(message, "%s has type %s, but %s %s", subject, found_text, expectation,
                          expected_text);
    else
        add_message_words(message, "%s has the wrong type\nit has type\n    %s\nbut %s\n    %s",
                          subject, found_text, expectation, expected_text);
}

/* Whether the function takes more than the one argument that the message is about. */
static bool adds_context(Type *function, Type *expected) {
    function = type_resolve(function);
    return function->kind != TYPE_FUNCTION ||
           type_resolve(function->items[0]) != type_resolve(expected) ||
           type_resolve(function->items[1])->kind == TYPE_FUNCTION;
}

/* A note that would point into the same line is left out. */
static bool is_elsewhere(Span origin, Span span) {
    if (!origin.source || origin.source->is_library) return false;
    if (origin.source != span.source) return true;
    uint32_t low = origin.start < span.start ? origin.start : span.start;
    uint32_t high = origin.start < span.start ? span.start : origin.start;
    return memchr(span.source->text + low, '\n', high - low);
}

NOINLINE void report_mismatch(Checker *checker, Span span, Type *found, Type *expected,
                              const Blame *blame, const Clash *clash) {
    Diagnostics *diagnostics = checker->diagnostics;
    if (diagnostics->error_count >= DIAGNOSTIC_LIMIT) { /* it is only counted */
        report_error(diagnostics, span, "this has the wrong type");
        return;
    }
    Message message = {checker, message_printer(checker), ""};
    printer_reserve(&message.printer, found);
    printer_reserve(&message.printer, expected);
    add_headline(&message, found, expected, blame);
    bool is_whole = clash->left == type_resolve(found) || clash->left == type_resolve(expected);
    explain_clash(&message, clash, is_whole, blame->reason);
    const char *remedy = remedy_for(checker->store, found, expected, blame);
    if (remedy) add_message_words(&message, "\n%s", remedy);
    if (blame->function && is_quotable(blame->name) && adds_context(blame->function, expected))
        add_message_words(&message, "\n%s has type %s here", fill_in(checker, "@", blame),
                          shown_type(&message, blame->function));
    report_error(diagnostics, span, "%s", message.text);
    if (is_elsewhere(blame->origin, span))
        report_note(diagnostics, blame->origin, "%s",
                    fill_in(checker, wordings[blame->reason].note, blame));
}

bool expect_type(Checker *checker, Span span, Type *found, Type *expected, const Blame *blame) {
    Clash clash;
    checker->store->span = span;
    if (type_unify_or_explain(checker->store, found, expected, &clash)) return true;
    report_mismatch(checker, span, found, expected, blame, &clash);
    return false;
}
