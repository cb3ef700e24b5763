/* Types as text. Depth and size are limited, so printing needs no guard. */
#include "types/infer.h"

enum { DEFAULT_NODE_LIMIT = 30000, DEFAULT_DEPTH_LIMIT = 100, LETTERS = 26 };

/* How tightly the surroundings bind. */
typedef enum Position { POSITION_FREE, POSITION_DOMAIN, POSITION_OPERAND } Position;

static void print(Printer *printer, Type *type, Position position, unsigned depth);

Printer printer_new(TypeStore *store, Buffer *text) {
    return (Printer){.text = text,
                     .stamp = new_stamp(store),
                     .limit = DEFAULT_NODE_LIMIT,
                     .depth_limit = DEFAULT_DEPTH_LIMIT};
}

static void add(const Printer *printer, const char *text) { buffer_add_text(printer->text, text); }

static void reserve(Printer *printer, Type *type, unsigned depth) {
    type = type_resolve(type);
    if (printer->left == 0 || depth > printer->depth_limit) return;
    printer->left--;
    if (type->is_rigid && type->name) {
        char letter = type->name->text[type->name->length - 1];
        if (letter >= 'a' && letter <= 'z') printer->taken |= 1U << (letter - 'a');
    }
    const OpenRecord *record = type_open_record(type);
    for (uint32_t i = 0; record && i < record->fields.count; i++)
        reserve(printer, record->fields.items[i].type, depth + 1);
    for (uint32_t i = 0; i < type->count; i++) reserve(printer, type->items[i], depth + 1);
}

void printer_reserve(Printer *printer, Type *type) {
    printer->left = printer->limit;
    reserve(printer, type, 0);
}

static void print_variable(Printer *printer, Type *variable) {
    if (variable->is_rigid && variable->name) {
        add(printer, variable->name->text);
        return;
    }
    if (variable->mark != printer->stamp) {
        while (printer->named < LETTERS && printer->taken & 1U << printer->named) printer->named++;
        variable->mark = printer->stamp;
        variable->note = (void *)(uintptr_t)printer->named++;
    }
    unsigned number = (unsigned)(uintptr_t)variable->note;
    add(printer, variable->needs_equality ? "''" : "'");
    buffer_add_char(printer->text, (char)('a' + number % LETTERS));
    if (number >= LETTERS) buffer_format(printer->text, "%u", number / LETTERS);
}

/* Adds the separator before an item. False, after an ellipsis, when there is no room for it. */
static bool begin_item(const Printer *printer, uint32_t index, const char *separator) {
    if (index > 0) add(printer, separator);
    if (printer->left == 0) add(printer, "...");
    return printer->left > 0;
}

static void print_items(Printer *printer, Type *const *items, uint32_t count, const char *separator,
                        Position position, unsigned depth) {
    for (uint32_t i = 0; i < count && begin_item(printer, i, separator); i++)
        print(printer, items[i], position, depth);
}

static void print_field(Printer *printer, Field field, unsigned depth) {
    buffer_format(printer->text, "%s : ", field.label->text);
    print(printer, field.type, POSITION_FREE, depth);
}

static void print_open_record(Printer *printer, const OpenRecord *record, unsigned depth) {
    add(printer, "{");
    for (uint32_t i = 0; i < record->fields.count && printer->left > 0; i++) {
        print_field(printer, record->fields.items[i], depth);
        add(printer, ", ");
    }
    add(printer, "...}");
}

static void print_record(Printer *printer, Type *record, Position position, unsigned depth) {
    if (record->count == 0) {
        add(printer, "unit");
    } else if (record->labels) {
        add(printer, "{");
        for (uint32_t i = 0; i < record->count && begin_item(printer, i, ", "); i++)
            print_field(printer, (Field){record->labels[i], record->items[i]}, depth);
        add(printer, "}");
    } else {
        if (position == POSITION_OPERAND) add(printer, "(");
        print_items(printer, record->items, record->count, " * ", POSITION_OPERAND, depth);
        if (position == POSITION_OPERAND) add(printer, ")");
    }
}

static void print_arguments(Printer *printer, Type *const *items, uint32_t count, unsigned depth) {
    if (count == 0) return;
    if (count > 1) add(printer, "(");
    print_items(printer, items, count, ", ", count > 1 ? POSITION_FREE : POSITION_OPERAND, depth);
    add(printer, count > 1 ? ") " : " ");
}

/* The part of the path that is needed from inside the structure `here`. */
static const char *relative_path(const Symbol *path, const Symbol *here) {
    size_t common = 0;
    for (size_t i = 0; here && i <= path->length && i <= here->length; i++) {
        bool path_ends = path->text[i] == '.' || path->text[i] == '\0';
        if (path_ends && (here->text[i] == '.' || here->text[i] == '\0'))
            common = i < path->length ? i + 1 : i;
        else if (path->text[i] != here->text[i])
            break;
    }
    return path->text + common;
}

static void print_application(Printer *printer, Type *type, unsigned depth) {
    print_arguments(printer, type->items, type->count, depth);
    const char *path = type->tycon->path ? relative_path(type->tycon->path, printer->path) : "";
    if (*path) buffer_format(printer->text, "%s.", path);
    add(printer, type->tycon->name->text);
}

static void print_function(Printer *printer, Type *type, Position position, unsigned depth) {
    if (position != POSITION_FREE) add(printer, "(");
    for (; type->kind == TYPE_FUNCTION && printer->left > 0; type = type_resolve(type->items[1])) {
        print(printer, type->items[0], POSITION_DOMAIN, depth);
        add(printer, " -> ");
    }
    print(printer, type, POSITION_FREE, depth);
    if (position != POSITION_FREE) add(printer, ")");
}

static void print(Printer *printer, Type *type, Position position, unsigned depth) {
    type = type_resolve(type);
    if (printer->left == 0 || ++depth > printer->depth_limit) {
        add(printer, "...");
        if (printer->left > 0) printer->left--;
        return;
    }
    printer->left--;
    switch ((TypeKind)type->kind) {
    case TYPE_VARIABLE:
        if (type->overloads) {
            BuiltinType usual = overload_default(type->overloads);
            add(printer, usual == TYCON_INT ? "int" : usual == TYCON_WORD ? "word" : "real");
        } else if (type_open_record(type)) {
            print_open_record(printer, type->record, depth);
        } else {
            print_variable(printer, type);
        }
        break;
    case TYPE_APPLY: print_application(printer, type, depth); break;
    case TYPE_RECORD: print_record(printer, type, position, depth); break;
    case TYPE_FUNCTION: print_function(printer, type, position, depth); break;
    case TYPE_ERROR: add(printer, "_"); break;
    }
}

void printer_add(Printer *printer, Type *type) {
    printer->left = printer->limit;
    print(printer, type, POSITION_FREE, 0);
}

void printer_add_arguments(Printer *printer, Type *const *arguments, uint32_t count) {
    printer->left = printer->limit;
    print_arguments(printer, arguments, count, 0);
}

void type_print(TypeStore *store, Buffer *text, Type *type) {
    Printer printer = printer_new(store, text);
    printer_reserve(&printer, type);
    printer_add(&printer, type);
}
