/* Bindings as text, in the form of specifications. */
#include "types/modules.h"

/* Structures can share their parts, so the text could be far larger than the program. */
enum { NESTING_LIMIT = 8, TEXT_LIMIT = 1 << 20 };

typedef struct Describer {
    TypeStore *store;
    Buffer *text;
    size_t start; /* of the text that it has added */
    unsigned depth;
    const Symbol *path; /* of the structure whose members these are; or NULL */
    Map specified;      /* the flexible types that have been shown */
} Describer;

static void describe(Describer *describer, const Binding *binding);

const char *binding_keyword(const Binding *binding) {
    switch ((Space)binding->space) {
    case SPACE_VALUE:
        if (binding->role == ROLE_CONSTRUCTOR) return "constructor";
        return binding->role == ROLE_EXCEPTION ? "exception" : "val";
    case SPACE_STRUCTURE: return "structure";
    case SPACE_SIGNATURE: return "signature";
    case SPACE_FUNCTOR: return "functor";
    default: return binding->constructors ? "datatype" : "type";
    }
}

static void new_line(const Describer *describer) {
    buffer_format(describer->text, "\n%*s", (int)(2 * describer->depth), "");
}

static void describe_members(Describer *describer, const Structure *structure) {
    structure = structure_unfold(describer->store, structure);
    buffer_add_text(describer->text, "sig");
    describer->depth++;
    for (uint32_t i = 0; i < structure->count; i++) {
        const Binding *member = &structure->items[i];
        if (member->space == SPACE_VALUE && member->role == ROLE_CONSTRUCTOR) continue;
        new_line(describer);
        if (describer->depth > NESTING_LIMIT || describer->text->failed ||
            describer->text->length - describer->start > TEXT_LIMIT) {
            buffer_add_text(describer->text, "...");
            break;
        }
        describe(describer, member);
    }
    describer->depth--;
    new_line(describer);
    buffer_add_text(describer->text, "end");
}

/* A structure's own types need no qualifier inside it. */
static void describe_structure(Describer *describer, const Symbol *name,
                               const Structure *structure) {
    const Symbol *outer = describer->path;
    Buffer path = {.context = describer->store->context};
    buffer_format(&path, "%s%s%s", outer ? outer->text : "", outer ? "." : "", name->text);
    const Symbol *inner = symbol_find(path.context, buffer_text(&path), path.length);
    buffer_free(&path);
    if (inner) describer->path = inner;
    describe_members(describer, structure);
    describer->path = outer;
}

static TypePrinter printer_for(const Describer *describer) {
    TypePrinter printer = printer_new(describer->store, describer->text);
    printer.path = describer->path;
    return printer;
}

/* The printer names variables as it meets them, so the parameters are shown and taken back. */
static void describe_over(TypePrinter printer, Type *const *parameters, uint32_t count,
                          Type *type) {
    size_t length = printer.text->length;
    printer_add_arguments(&printer, parameters, count);
    printer.text->length = length;
    printer_add(&printer, type);
}

static void describe_constructors(const Describer *describer, const Binding *binding) {
    for (uint32_t i = 0; i < binding->constructors->count; i++) {
        const Binding *constructor = &binding->constructors->items[i];
        buffer_format(describer->text, "%s%s", i > 0 ? " | " : "", constructor->name->text);
        if (constructor->type->kind != TYPE_FUNCTION) continue;
        Type *result = constructor->type->items[1];
        buffer_add_text(describer->text, " of ");
        describe_over(printer_for(describer), result->items, result->count,
                      constructor->type->items[0]);
    }
}

/* Whether the binding is another name for a type, not the one it was made with. */
static bool renames_type(const Describer *describer, const Binding *binding) {
    return binding->tycon->builtin || binding->tycon->name != binding->name ||
           map_get(&describer->specified, (uintptr_t)binding->tycon);
}

static void describe_parameters(const Describer *describer, uint32_t arity) {
    if (arity > 1) buffer_add_char(describer->text, '(');
    for (uint32_t i = 0; i < arity; i++) {
        buffer_format(describer->text, "%s'%c", i > 0 ? ", " : "", (char)('a' + i % 26));
        if (i >= 26) buffer_format(describer->text, "%u", i / 26);
    }
    if (arity > 0) buffer_add_text(describer->text, arity > 1 ? ") " : " ");
}

static void describe_definition(const Describer *describer, const Binding *binding) {
    const Tycon *tycon = binding->tycon;
    if (binding->constructors) {
        describe_constructors(describer, binding);
    } else if (tycon->body) {
        describe_over(printer_for(describer), tycon->parameters, tycon->arity, tycon->body);
    } else if (renames_type(describer, binding)) {
        describe_parameters(describer, tycon->arity);
        if (tycon->path) buffer_format(describer->text, "%s.", tycon->path->text);
        buffer_add_text(describer->text, tycon->name->text);
    }
}

static void describe_value(const Describer *describer, const Binding *binding) {
    Type *type = binding->type ? binding->type : binding_force(describer->store, *binding).type;
    Type *operand;
    if (!type) type = builtin_instance(describer->store, (Builtin)binding->number, &operand);
    TypePrinter printer = printer_for(describer);
    if (binding->role != ROLE_EXCEPTION)
        printer_add(&printer, type);
    else if (type->kind == TYPE_FUNCTION)
        printer_add(&printer, type->items[0]);
}

static void describe_type(Describer *describer, const Binding *binding) {
    if (binding->space == SPACE_VALUE) {
        describe_value(describer, binding);
    } else if (binding->space == SPACE_TYPE) {
        describe_definition(describer, binding);
    } else if (binding->space == SPACE_FUNCTOR) {
        const Functor *functor = binding->functor;
        buffer_add_char(describer->text, '(');
        if (functor->parameter) {
            buffer_format(describer->text, "%s : ", functor->parameter->text);
            describe_structure(describer, functor->parameter, functor->expected);
        } else {
            describe_members(describer, functor->expected);
        }
        buffer_add_text(describer->text, ") : ");
        describe_members(describer, functor->result);
    } else if (binding->space == SPACE_STRUCTURE) {
        describe_structure(describer, binding->name, binding->structure);
    } else {
        describe_members(describer, binding->structure);
    }
}

/* What stands between the name and the rest. */
static const char *separator(const Describer *describer, const Binding *binding) {
    switch ((Space)binding->space) {
    case SPACE_VALUE:
        if (binding->role != ROLE_EXCEPTION) return " : ";
        return binding->type->kind == TYPE_FUNCTION ? " of " : "";
    case SPACE_TYPE:
        return binding->constructors || binding->tycon->body || renames_type(describer, binding)
                   ? " = "
                   : "";
    case SPACE_STRUCTURE: return " : ";
    case SPACE_SIGNATURE: return " = ";
    default: return " ";
    }
}

static void describe(Describer *describer, const Binding *binding) {
    bool is_type = binding->space == SPACE_TYPE;
    if (is_type && !*separator(describer, binding) && binding->tycon->equality != EQUALITY_NEVER)
        buffer_add_text(describer->text, "eq");
    buffer_format(describer->text, "%s ", binding_keyword(binding));
    if (is_type) describe_parameters(describer, binding->tycon->arity);
    buffer_format(describer->text, "%s%s", binding->name->text, separator(describer, binding));
    describe_type(describer, binding);
    if (is_type && binding->tycon->is_flexible)
        map_put(describer->store->arena, &describer->specified, (uintptr_t)binding->tycon,
                binding->tycon);
}

void binding_print(TypeStore *store, Buffer *text, const Binding *binding) {
    describe(&(Describer){store, text, .start = text->length}, binding);
}
