#include "machine/show.h"
#include "base/map.h"
#include "base/real_text.h"
#include "base/utf8.h"
#include "machine/constructors.h"
#include "machine/integers.h"
#include "machine/objects.h"
#include "machine/tasks.h"

enum { SHOW_LIMIT = 4 << 20, SHOWN_BYTES_PER_FUEL = 4, CONSTRUCTORS_PER_WORK = 32 };

typedef enum StepKind {
    STEP_CLOSE,  /* a closing parenthesis */
    STEP_FIELDS, /* a record's fields, from `index` on */
    STEP_ITEMS,  /* a vector's or an array's */
    STEP_LIST,   /* the rest of a list */
    STEP_LEAVE   /* a ref or an array is no longer being printed */
} StepKind;

/* What remains to be done for a value that has been begun. */
typedef struct Step {
    StepKind kind;
    uint32_t index;
    Type *type; /* of the value; but of its items, for a list */
    Value value;
} Step;

/* What the constructors of a datatype carry at the type arguments that it last had. A recursive
 * datatype meets the same ones at every node, so a large value makes few types. */
typedef struct Carried {
    Type *shape;
    Type *arguments[];
} Carried;

typedef struct ValuePrinter {
    TypeStore *store;
    Buffer *text;
    size_t start, limit;
    int64_t work;
    Viewer viewer;
    bool is_report; /* so it is for people, and need not read back as ML */
    bool is_poly;   /* it prints as Poly/ML does, for PolyML.makestring */
    VECTOR(Step) steps;
    Map entered; /* the refs and arrays that are being printed */
    Map carried; /* by datatype */

    Type *type; /* of the value to begin next; NULL if there is none */
    Value value;
    bool is_argument; /* of a constructor, so an application needs parentheses */
} ValuePrinter;

static void put_text(ValuePrinter *printer, const char *text) {
    buffer_add_text(printer->text, text);
}

static bool is_text_full(const ValuePrinter *printer) {
    return printer->text->failed || printer->text->length - printer->start > printer->limit;
}

static void push_step(ValuePrinter *printer, StepKind kind, Type *type, Value value) {
    PUSH(printer->store->arena, printer->steps, (Step){kind, 0, type, value});
}

static void print_next(ValuePrinter *printer, Type *type, Value value, bool is_argument) {
    printer->type = type;
    printer->value = value;
    printer->is_argument = is_argument;
}

/* ---- Values without parts ---- */

static void print_escaped(Buffer *text, unsigned char byte) {
    static const char letters[] = "abtnvfr";
    if (byte == '"' || byte == '\\')
        buffer_format(text, "\\%c", byte);
    else if (byte >= '\a' && byte <= '\r')
        buffer_format(text, "\\%c", letters[byte - '\a']);
    else if (byte < ' ')
        buffer_format(text, "\\^%c", byte + '@');
    else if (byte > '~')
        buffer_format(text, "\\%u", byte);
    else
        buffer_add_char(text, (char)byte);
}

static void print_char(Buffer *text, unsigned char byte) {
    buffer_add_text(text, "#\"");
    print_escaped(text, byte);
    buffer_add_char(text, '"');
}

static void print_word(Buffer *text, uint64_t word) {
    buffer_format(text, "0wx%llX", (unsigned long long)word);
}

static void print_real(ValuePrinter *printer, double real) {
    enum { POLY_DIGITS = 10 };
    if (printer->is_poly)
        real_format(printer->text, real, REAL_GENERAL, POLY_DIGITS);
    else
        real_to_text(printer->text, real);
}

/* What comes next looks like an application, so as an argument it needs parentheses. */
static void bracket_argument(ValuePrinter *printer) {
    if (!printer->is_argument) return;
    put_text(printer, "(");
    push_step(printer, STEP_CLOSE, NULL, 0);
}

static void open_sequence(ValuePrinter *printer, bool is_array) {
    if (printer->is_poly) bracket_argument(printer);
    put_text(printer, printer->is_poly ? "fromList[" : is_array ? "[|" : "#[");
}

static void close_sequence(ValuePrinter *printer, bool is_array) {
    put_text(printer, is_array && !printer->is_poly ? "|]" : "]");
}

/* The length of a character beyond ASCII that a terminal would only draw; else 0. */
static size_t printable_length(const unsigned char *bytes, size_t left) {
    char copy[5] = {0};
    memcpy(copy, bytes, left < 4 ? left : 4);
    Character character = utf8_read(copy);
    uint32_t code = character.code;
    bool moves_text = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return code >= 0xA0 && !moves_text ? character.length : 0;
}

static void print_byte_sequence(ValuePrinter *printer, BuiltinType type, Value value) {
    const unsigned char *bytes = (const unsigned char *)value_bytes(value);
    bool is_string = type == TYCON_STRING || (printer->is_poly && type == TYCON_CHAR_ARRAY);
    if (is_string)
        put_text(printer, "\"");
    else
        open_sequence(printer, type != TYCON_WORD8_VECTOR);
    for (size_t i = 0; i < value_length(value); i++) {
        if (is_text_full(printer)) {
            put_text(printer, "...");
            break;
        }
        if (i > 0 && !is_string) put_text(printer, ", ");
        size_t run = is_string && printer->is_report
                         ? printable_length(bytes + i, value_length(value) - i)
                         : 0;
        if (run > 0) {
            buffer_add(printer->text, (const char *)bytes + i, run);
            i += run - 1;
        } else if (is_string)
            print_escaped(printer->text, bytes[i]);
        else if (type == TYCON_CHAR_ARRAY)
            print_char(printer->text, bytes[i]);
        else
            print_word(printer->text, bytes[i]);
    }
    if (is_string)
        put_text(printer, "\"");
    else
        close_sequence(printer, type != TYCON_WORD8_VECTOR);
}

/* ---- Beginning a value ---- */

/* False, having said so, if the ref or array is inside itself. */
static bool enter_mutable(ValuePrinter *printer, Value object) {
    if (map_get(&printer->entered, object)) {
        put_text(printer, "...");
        return false;
    }
    map_put(printer->store->arena, &printer->entered, object, printer);
    push_step(printer, STEP_LEAVE, NULL, object);
    return true;
}

static void begin_application(ValuePrinter *printer, const char *name, Type *type, Value argument) {
    if (type) bracket_argument(printer);
    put_text(printer, name);
    if (!type) return;
    put_text(printer, " ");
    print_next(printer, type, argument, true);
}

static void spend_on_constructors(ValuePrinter *printer, size_t count) {
    context_spend(printer->store->context, (int64_t)count / CONSTRUCTORS_PER_WORK, (Span){0},
                  "this value is too large to show");
}

static Type *carried_type(ValuePrinter *printer, const Constructor *constructor, Type *shape) {
    Arena *arena = printer->store->arena;
    const Datatype *datatype = shape->tycon->datatype;
    Carried *carried = map_get(&printer->carried, (uintptr_t)datatype);
    size_t size = datatype->count * sizeof(Type *);
    if (!carried) {
        carried = arena_allocate(arena, sizeof *carried + size);
        map_put(arena, &printer->carried, (uintptr_t)datatype, carried);
    } else if (memcmp(carried->shape->items, shape->items, shape->count * sizeof(Type *)) != 0) {
        memset(carried->arguments, 0, size);
        spend_on_constructors(printer, datatype->count);
    }
    carried->shape = shape;
    Type **argument = &carried->arguments[constructor - datatype->constructors];
    if (!*argument) *argument = constructor_argument(printer->store, constructor, shape);
    return *argument;
}

static void begin_constructed(ValuePrinter *printer, Type *shape, Value value) {
    const Constructor *constructor = constructor_of_value(shape->tycon->datatype, value);
    size_t position = (size_t)(constructor - shape->tycon->datatype->constructors);
    spend_on_constructors(printer, position - constructor->layout.tag);
    Type *type = carried_type(printer, constructor, shape);
    begin_application(printer, constructor->name->text, type,
                      type ? constructor_payload(&constructor->layout, value) : VALUE_UNIT);
}

static void begin_named_type(ValuePrinter *printer, Type *shape, Value value) {
    BuiltinType builtin = type_builtin_of(shape);
    switch (builtin) {
    case TYCON_INT:
    case TYCON_INT8:
    case TYCON_INT16:
    case TYCON_INT32:
    case TYCON_INT64:
    case TYCON_INTINF: integer_print(printer->store, printer->text, value); break;
    case TYCON_WORD:
    case TYCON_WORD8:
    case TYCON_WORD16:
    case TYCON_WORD31:
    case TYCON_WORD32: print_word(printer->text, value_word(value)); break;
    case TYCON_WORD64: print_word(printer->text, value_bits(value)); break;
    case TYCON_REAL:
    case TYCON_REAL32: print_real(printer, value_real(value)); break;
    case TYCON_CHAR: print_char(printer->text, (unsigned char)value_int(value)); break;
    case TYCON_STRING:
    case TYCON_WORD8_VECTOR:
    case TYCON_WORD8_ARRAY:
    case TYCON_CHAR_ARRAY: print_byte_sequence(printer, builtin, value); break;
    case TYCON_LIST:
        put_text(printer, "[");
        push_step(printer, STEP_LIST, shape->items[0], value);
        break;
    case TYCON_VECTOR:
    case TYCON_ARRAY:
        if (builtin == TYCON_ARRAY && !enter_mutable(printer, value)) break;
        open_sequence(printer, builtin == TYCON_ARRAY);
        push_step(printer, STEP_ITEMS, shape, value);
        break;
    case TYCON_REF:
        if (enter_mutable(printer, value))
            begin_application(printer, "ref", shape->items[0], value_fields(value)[0]);
        break;
    case TYCON_EXN:
        begin_application(printer, value_bytes(exception_name(value)),
                          exception_payload_type(printer->store, value, printer->viewer),
                          value_fields(value)[EXCEPTION_PAYLOAD]);
        break;
    default:
        if (shape->tycon->datatype)
            begin_constructed(printer, shape, value);
        else if (shape->tycon->host)
            host_object_print(machine_of_context(printer->store->context), printer->text, value);
        else
            put_text(printer, shape->tycon->is_undetermined || printer->is_poly ? "?" : "-");
    }
}

static void begin_value(ValuePrinter *printer) {
    Type *shape = type_expand(printer->store, printer->type);
    printer->type = NULL;
    switch (shape->kind) {
    case TYPE_APPLY: begin_named_type(printer, shape, printer->value); break;
    case TYPE_FUNCTION: put_text(printer, "fn"); break;
    case TYPE_RECORD:
        put_text(printer, shape->labels ? "{" : "(");
        push_step(printer, STEP_FIELDS, shape, printer->value);
        break;
    default: put_text(printer, "?");
    }
}

/* ---- Going on with one ---- */

static bool has_more(const Step *step) {
    switch (step->kind) {
    case STEP_FIELDS: return step->index < step->type->count;
    case STEP_ITEMS: return step->index < value_length(step->value);
    case STEP_LIST: return step->value != VALUE_NIL;
    default: return false;
    }
}

static void finish_step(ValuePrinter *printer) {
    const Step *step = &printer->steps.items[--printer->steps.count];
    switch (step->kind) {
    case STEP_CLOSE: put_text(printer, ")"); break;
    case STEP_FIELDS: put_text(printer, step->type->labels ? "}" : ")"); break;
    case STEP_ITEMS: close_sequence(printer, type_builtin_of(step->type) == TYCON_ARRAY); break;
    case STEP_LIST: put_text(printer, "]"); break;
    case STEP_LEAVE: map_put(printer->store->arena, &printer->entered, step->value, NULL); break;
    }
}

static void print_next_part(ValuePrinter *printer, Step *step) {
    uint32_t index = step->index++;
    const Value *fields = value_fields(step->value);
    if (index > 0) put_text(printer, ", ");
    if (step->kind == STEP_LIST) {
        print_next(printer, step->type, fields[0], false);
        step->value = fields[1];
    } else if (step->kind == STEP_ITEMS) {
        print_next(printer, step->type->items[0], fields[index], false);
    } else {
        if (step->type->labels) {
            label_print(printer->text, step->type->labels[index]);
            put_text(printer, " = ");
        }
        print_next(printer, step->type->items[index], fields[index], false);
    }
}

static void print_all(minml_machine *m, TypeStore *store, void *data) {
    ValuePrinter *printer = data;
    printer->store = store;
    if (!printer->type) printer->type = type_builtin(store, TYCON_EXN);
    int64_t budget = m->context.work_left;
    while (printer->type || printer->steps.count > 0) {
        Step *step = printer->type ? NULL : &printer->steps.items[printer->steps.count - 1];
        if (step && !has_more(step)) {
            finish_step(printer);
        } else if (step) {
            print_next_part(printer, step);
        } else if (is_text_full(printer)) {
            put_text(printer, "...");
            while (printer->steps.count > 0) finish_step(printer);
            break;
        } else {
            begin_value(printer);
        }
        printer->work = budget - m->context.work_left;
    }
}

/* A NULL type is exn. Returns the work done. */
static size_t show_value(minml_machine *m, Buffer *text, Type *type, Value value, size_t limit,
                         Viewer viewer, bool is_poly) {
    ValuePrinter printer = {.viewer = viewer,
                            .is_poly = is_poly,
                            .is_report = !type,
                            .text = text,
                            .start = text->length,
                            .limit = limit,
                            .type = type,
                            .value = value};
    minml_status status = task_try(m, print_all, &printer);
    if (status == MINML_OUT_OF_MEMORY)
        text->failed = true;
    else if (status != MINML_OK)
        buffer_add_text(text, "...");
    return (size_t)printer.work + (text->length - printer.start) / SHOWN_BYTES_PER_FUEL;
}

void show_hook(Vm *vm, Buffer *text, Cell *type, Value value, bool is_poly) {
    vm_charge(vm, show_value(machine_of_vm(vm), text, type_of_cell(type), value, SHOW_LIMIT,
                             VIEWER_SCRIPT, is_poly));
}

void show_exception(minml_machine *m, Buffer *text, Value exception, size_t limit) {
    show_value(m, text, NULL, exception, limit, VIEWER_HOST, false);
}

void show_string(Buffer *text, Value string, size_t limit) {
    ValuePrinter printer = {.is_report = true, .text = text, .start = text->length, .limit = limit};
    print_byte_sequence(&printer, TYCON_STRING, string);
}

void show_to_host(minml_machine *m, Buffer *text, Type *type, Value value) {
    show_value(m, text, type, value, SHOW_LIMIT, VIEWER_HOST, false);
}
