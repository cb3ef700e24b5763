/* Each function here is given a place in the copy that still holds the original's contents, and
 * replaces whatever that points to. */
#include "syntax/keep.h"
#include "base/map.h"

typedef struct Kept {
    Cell cell;
    Arena arena;
    Map cells; /* every symbol and source in the copy, each mapped to itself */
} Kept;

static void trace_kept(Cell *cell, Tracer *tracer) {
    const Map *cells = &((Kept *)cell)->cells;
    for (uint32_t i = 0; i < cells->capacity; i++) trace_cell(tracer, cells->entries[i].value);
}

static void finalize_kept(Context *context, Cell *cell) {
    (void)context;
    arena_free(&((Kept *)cell)->arena);
}

static const CellClass kept_class = {trace_kept, finalize_kept};

static void hold(Kept *kept, void *cell) {
    if (cell && !map_get(&kept->cells, (uintptr_t)cell))
        map_put(&kept->arena, &kept->cells, (uintptr_t)cell, cell);
}

static void *copy_bytes(Kept *kept, const void *bytes, size_t size) {
    return size ? arena_copy(&kept->arena, bytes, size) : NULL;
}

static void *copy_node(Kept *kept, const void *node, size_t size, const Span *span) {
    context_check_stack(kept->arena.context, *span);
    hold(kept, span->source);
    return copy_bytes(kept, node, size);
}

#define COPY_NODE(place) (*(place) = copy_node(kept, *(place), sizeof **(place), &(*(place))->span))

/* Copies a vector's items, and applies `keep` to each. */
#define KEEP_EACH(vector, keep)                                                                    \
    do {                                                                                           \
        (vector).items =                                                                           \
            copy_bytes(kept, (vector).items, (vector).count * sizeof *(vector).items);             \
        (vector).capacity = (vector).count;                                                        \
        for (uint32_t i = 0; i < (vector).count; i++) keep(kept, &(vector).items[i]);              \
    } while (0)

static void keep_type_phrase(Kept *kept, AstType **place);
static void keep_pattern(Kept *kept, AstPattern **place);
static void keep_expression(Kept *kept, AstExpression **place);
static void keep_declaration(Kept *kept, AstDeclaration **place);
static void keep_structure(Kept *kept, AstStructure **place);
static void keep_signature(Kept *kept, AstSignature **place);

static void keep_declarations(Kept *kept, AstDeclarations *declarations) {
    KEEP_EACH(*declarations, keep_declaration);
}

/* ---- Names and literals. Their source is that of the node around them. ---- */

static void keep_name(Kept *kept, AstName *name) { hold(kept, name->symbol); }

static void keep_names(Kept *kept, AstNames *names) { KEEP_EACH(*names, keep_name); }

static void keep_path(Kept *kept, AstPath *path) {
    hold(kept, path->symbol);
    path->qualifiers = copy_bytes(kept, path->qualifiers, path->qualifier_count * sizeof(Symbol *));
    for (uint32_t i = 0; i < path->qualifier_count; i++) hold(kept, path->qualifiers[i]);
}

static void keep_literal(Kept *kept, AstLiteral **place) {
    AstLiteral *literal = *place = copy_bytes(kept, *place, sizeof **place);
    literal->bytes = literal->length ? copy_bytes(kept, literal->bytes, literal->length) : "";
}

/* ---- Types ---- */

static void keep_type_field(Kept *kept, AstTypeField *field) {
    keep_name(kept, &field->label);
    keep_type_phrase(kept, &field->type);
}

static void keep_type_phrase(Kept *kept, AstType **place) {
    if (!*place) return;
    AstType *type = COPY_NODE(place);
    switch (type->kind) {
    case AST_TYPE_VARIABLE: hold(kept, type->variable); break;
    case AST_TYPE_RECORD: KEEP_EACH(type->record, keep_type_field); break;
    case AST_TYPE_TUPLE: KEEP_EACH(type->tuple, keep_type_phrase); break;
    case AST_TYPE_CONSTRUCTOR:
        keep_path(kept, &type->constructor.path);
        KEEP_EACH(type->constructor.arguments, keep_type_phrase);
        break;
    case AST_TYPE_ARROW:
        keep_type_phrase(kept, &type->arrow.from);
        keep_type_phrase(kept, &type->arrow.to);
        break;
    }
}

static void keep_type_binding(Kept *kept, AstTypeBinding *binding) {
    keep_names(kept, &binding->parameters);
    keep_name(kept, &binding->name);
    keep_type_phrase(kept, &binding->type);
}

static void keep_constructor(Kept *kept, AstConstructor *constructor) {
    keep_name(kept, &constructor->name);
    keep_type_phrase(kept, &constructor->argument);
}

static void keep_datatype_phrase(Kept *kept, AstDatatype *datatype) {
    keep_names(kept, &datatype->parameters);
    keep_name(kept, &datatype->name);
    KEEP_EACH(datatype->constructors, keep_constructor);
}

static void keep_datatypes(Kept *kept, AstDatatypes *datatypes) {
    KEEP_EACH(datatypes->bindings, keep_datatype_phrase);
    KEEP_EACH(datatypes->withtype, keep_type_binding);
}

static void keep_replication(Kept *kept, AstReplication *replication) {
    keep_name(kept, &replication->name);
    keep_path(kept, &replication->original);
}

static void keep_exception(Kept *kept, AstException *exception) {
    keep_name(kept, &exception->name);
    keep_type_phrase(kept, &exception->argument);
    keep_path(kept, &exception->alias);
}

/* ---- Patterns ---- */

static void keep_pattern_field(Kept *kept, AstPatternField *field) {
    keep_name(kept, &field->label);
    keep_pattern(kept, &field->pattern);
}

static void keep_pattern_item(Kept *kept, AstPatternItem *item) {
    keep_pattern(kept, &item->pattern);
}

static void keep_pattern(Kept *kept, AstPattern **place) {
    AstPattern *pattern = COPY_NODE(place);
    switch (pattern->kind) {
    case AST_PATTERN_WILDCARD: break;
    case AST_PATTERN_LITERAL: keep_literal(kept, &pattern->literal); break;
    case AST_PATTERN_NAME: keep_path(kept, &pattern->name); break;
    case AST_PATTERN_INFIX: KEEP_EACH(pattern->infix, keep_pattern_item); break;
    case AST_PATTERN_RECORD: KEEP_EACH(pattern->record.fields, keep_pattern_field); break;
    case AST_PATTERN_TUPLE:
    case AST_PATTERN_OR:
    case AST_PATTERN_LIST: KEEP_EACH(pattern->items, keep_pattern); break;
    case AST_PATTERN_APPLY:
        keep_path(kept, &pattern->apply.constructor);
        keep_pattern(kept, &pattern->apply.argument);
        break;
    case AST_PATTERN_TYPED:
        keep_pattern(kept, &pattern->typed.pattern);
        keep_type_phrase(kept, &pattern->typed.type);
        break;
    case AST_PATTERN_LAYERED:
        keep_name(kept, &pattern->layered.name);
        keep_type_phrase(kept, &pattern->layered.type);
        keep_pattern(kept, &pattern->layered.pattern);
        break;
    }
}

/* ---- Expressions ---- */

static void keep_rule(Kept *kept, AstRule *rule) {
    keep_pattern(kept, &rule->pattern);
    keep_expression(kept, &rule->guard);
    keep_expression(kept, &rule->body);
}

static void keep_field(Kept *kept, AstField *field) {
    keep_name(kept, &field->label);
    keep_expression(kept, &field->value);
}

static void keep_infix_item(Kept *kept, AstInfixItem *item) {
    keep_expression(kept, &item->expression);
}

static void keep_arm(Kept *kept, AstArm *arm) {
    keep_expression(kept, &arm->condition);
    keep_expression(kept, &arm->body);
}

static void keep_expression(Kept *kept, AstExpression **place) {
    if (!*place) return;
    AstExpression *expression = COPY_NODE(place);
    switch (expression->kind) {
    case AST_EXPRESSION_FAIL: break;
    case AST_EXPRESSION_LITERAL: keep_literal(kept, &expression->literal); break;
    case AST_EXPRESSION_NAME: keep_path(kept, &expression->name); break;
    case AST_EXPRESSION_SELECTOR: hold(kept, expression->selector); break;
    case AST_EXPRESSION_RECORD: KEEP_EACH(expression->record, keep_field); break;
    case AST_EXPRESSION_INFIX: KEEP_EACH(expression->infix, keep_infix_item); break;
    case AST_EXPRESSION_WHILE: keep_arm(kept, &expression->loop); break;
    case AST_EXPRESSION_RAISE: keep_expression(kept, &expression->raised); break;
    case AST_EXPRESSION_TUPLE:
    case AST_EXPRESSION_INTERPOLATION:
    case AST_EXPRESSION_LIST:
    case AST_EXPRESSION_SEQUENCE:
    case AST_EXPRESSION_ANDALSO:
    case AST_EXPRESSION_ORELSE: KEEP_EACH(expression->items, keep_expression); break;
    case AST_EXPRESSION_UPDATE:
        keep_expression(kept, &expression->update.base);
        KEEP_EACH(expression->update.fields, keep_field);
        break;
    case AST_EXPRESSION_FOR:
        keep_pattern(kept, &expression->for_each.pattern);
        keep_expression(kept, &expression->for_each.source);
        keep_expression(kept, &expression->for_each.last);
        keep_expression(kept, &expression->for_each.body);
        break;
    case AST_EXPRESSION_PRIMITIVE:
        hold(kept, expression->primitive.name);
        keep_type_phrase(kept, &expression->primitive.type);
        break;
    case AST_EXPRESSION_APPLY:
        keep_expression(kept, &expression->apply.function);
        KEEP_EACH(expression->apply.arguments, keep_expression);
        break;
    case AST_EXPRESSION_TYPED:
        keep_expression(kept, &expression->typed.expression);
        keep_type_phrase(kept, &expression->typed.type);
        break;
    case AST_EXPRESSION_FN:
    case AST_EXPRESSION_CASE:
    case AST_EXPRESSION_HANDLE:
        keep_expression(kept, &expression->match.subject);
        KEEP_EACH(expression->match.rules, keep_rule);
        break;
    case AST_EXPRESSION_IF:
        KEEP_EACH(expression->conditional.arms, keep_arm);
        keep_expression(kept, &expression->conditional.otherwise);
        break;
    case AST_EXPRESSION_LET:
        keep_declarations(kept, &expression->let.declarations);
        keep_expression(kept, &expression->let.body);
        break;
    case AST_EXPRESSION_LETCC:
        keep_name(kept, &expression->letcc.name);
        keep_type_phrase(kept, &expression->letcc.type);
        keep_expression(kept, &expression->letcc.body);
        break;
    case AST_EXPRESSION_THROW:
        keep_expression(kept, &expression->throw_to.value);
        keep_expression(kept, &expression->throw_to.target);
        break;
    }
}

/* ---- Declarations ---- */

static void keep_value_binding(Kept *kept, AstValueBinding *binding) {
    keep_pattern(kept, &binding->pattern);
    keep_expression(kept, &binding->expression);
}

static void keep_clause(Kept *kept, AstClause *clause) {
    KEEP_EACH(clause->parameters, keep_pattern);
    keep_type_phrase(kept, &clause->result);
    keep_expression(kept, &clause->body);
}

static void keep_function(Kept *kept, AstFunction *function) {
    keep_name(kept, &function->name);
    KEEP_EACH(function->clauses, keep_clause);
}

static void keep_structure_binding(Kept *kept, AstStructureBinding *binding) {
    keep_name(kept, &binding->name);
    keep_structure(kept, &binding->body);
}

static void keep_declaration(Kept *kept, AstDeclaration **place) {
    AstDeclaration *declaration = COPY_NODE(place);
    keep_names(kept, &declaration->type_variables);
    keep_names(kept, &declaration->unguarded);
    switch (declaration->kind) {
    case AST_DECLARATION_VAL: KEEP_EACH(declaration->values, keep_value_binding); break;
    case AST_DECLARATION_FUN: KEEP_EACH(declaration->functions, keep_function); break;
    case AST_DECLARATION_TYPE: KEEP_EACH(declaration->types, keep_type_binding); break;
    case AST_DECLARATION_DATATYPE: keep_datatypes(kept, &declaration->datatypes); break;
    case AST_DECLARATION_REPLICATION: keep_replication(kept, &declaration->replication); break;
    case AST_DECLARATION_EXCEPTION: KEEP_EACH(declaration->exceptions, keep_exception); break;
    case AST_DECLARATION_OPEN: KEEP_EACH(declaration->opened, keep_path); break;
    case AST_DECLARATION_STRUCTURE:
        KEEP_EACH(declaration->structures, keep_structure_binding);
        break;
    case AST_DECLARATION_ABSTYPE:
        keep_datatypes(kept, &declaration->abstype.datatypes);
        keep_declarations(kept, &declaration->abstype.body);
        break;
    case AST_DECLARATION_LOCAL:
        keep_declarations(kept, &declaration->local.hidden);
        keep_declarations(kept, &declaration->local.visible);
        break;
    case AST_DECLARATION_LAZY:      /* never in a functor that is kept */
    case AST_DECLARATION_SIGNATURE: /* never inside a structure */
    case AST_DECLARATION_FUNCTOR:
    case AST_DECLARATION_EXPRESSION: break;
    }
}

/* ---- Modules ---- */

static void keep_value_specification(Kept *kept, AstValueSpecification *value) {
    keep_name(kept, &value->name);
    keep_type_phrase(kept, &value->type);
}

static void keep_signature_binding(Kept *kept, AstSignatureBinding *binding) {
    keep_name(kept, &binding->name);
    keep_signature(kept, &binding->signature);
}

static void keep_specification(Kept *kept, AstSpecification **place) {
    AstSpecification *specification = COPY_NODE(place);
    switch (specification->kind) {
    case AST_SPECIFICATION_VAL: KEEP_EACH(specification->values, keep_value_specification); break;
    case AST_SPECIFICATION_TYPE:
    case AST_SPECIFICATION_EQTYPE: KEEP_EACH(specification->types, keep_type_binding); break;
    case AST_SPECIFICATION_DATATYPE: keep_datatypes(kept, &specification->datatypes); break;
    case AST_SPECIFICATION_REPLICATION: keep_replication(kept, &specification->replication); break;
    case AST_SPECIFICATION_EXCEPTION: KEEP_EACH(specification->exceptions, keep_exception); break;
    case AST_SPECIFICATION_INCLUDE: KEEP_EACH(specification->included, keep_signature); break;
    case AST_SPECIFICATION_SHARING_TYPE:
    case AST_SPECIFICATION_SHARING: KEEP_EACH(specification->shared, keep_path); break;
    case AST_SPECIFICATION_STRUCTURE:
        KEEP_EACH(specification->structures, keep_signature_binding);
        break;
    }
}

static void keep_where_type(Kept *kept, AstWhereType *where) {
    keep_names(kept, &where->parameters);
    keep_path(kept, &where->path);
    keep_type_phrase(kept, &where->type);
}

static void keep_signature(Kept *kept, AstSignature **place) {
    AstSignature *signature = COPY_NODE(place);
    switch (signature->kind) {
    case AST_SIGNATURE_SIG: KEEP_EACH(signature->specifications, keep_specification); break;
    case AST_SIGNATURE_NAME: keep_name(kept, &signature->name); break;
    case AST_SIGNATURE_WHERE:
        keep_signature(kept, &signature->where.signature);
        KEEP_EACH(signature->where.types, keep_where_type);
        break;
    }
}

static void keep_structure(Kept *kept, AstStructure **place) {
    AstStructure *structure = COPY_NODE(place);
    switch (structure->kind) {
    case AST_STRUCTURE_STRUCT: keep_declarations(kept, &structure->declarations); break;
    case AST_STRUCTURE_NAME: keep_path(kept, &structure->name); break;
    case AST_STRUCTURE_ASCRIPTION:
        keep_structure(kept, &structure->ascription.structure);
        keep_signature(kept, &structure->ascription.signature);
        break;
    case AST_STRUCTURE_APPLY:
        keep_name(kept, &structure->apply.functor);
        keep_structure(kept, &structure->apply.argument);
        break;
    case AST_STRUCTURE_LET:
        keep_declarations(kept, &structure->let.declarations);
        keep_structure(kept, &structure->let.body);
        break;
    }
}

Cell *ast_keep_structure(Context *context, const AstStructure *body, const AstStructure **copy) {
    Kept *kept = cell_new(context, &kept_class, sizeof *kept);
    kept->arena.context = context;
    AstStructure *structure = (AstStructure *)body;
    keep_structure(kept, &structure);
    *copy = structure;
    return &kept->cell;
}
