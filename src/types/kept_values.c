/* Which of a reloaded program's values are kept, and which functions replace earlier ones. */
#include "base/source.h"
#include "types/succession.h"

/* ---- While the program is checked ---- */

void note_declaration_place(Checker *checker) {
    Succession *succession = checker->succession;
    DeclarationPlace place = {checker->path, .instance = succession->instance,
                              .is_shared = checker->is_shared};
    PUSH(checker->arena, succession->places, place);
}

void anchor_declarations(Checker *checker, uint32_t first, uint32_t end, uint32_t mark) {
    if (mark == scope_mark(checker)) return;
    DeclarationPlace *places = checker->succession->places.items;
    type_spend(checker->store, (end - first) / 16);
    for (uint32_t i = first; i < end; i++)
        if (!places[i].anchor) places[i].anchor = checker->scope.entries.items[mark].binding.name;
}

static bool is_function_type(Checker *checker, Type *type) {
    return type_expand(checker->store, type)->kind == TYPE_FUNCTION;
}

Binding function_in_view(Checker *checker, Binding member, Symbol *inner_path, Span span) {
    if (member.role != ROLE_VARIABLE || member.home != HOME_VARIABLE) return member;
    Span declared = ((SourceVariable *)member.variable)->span;
    if (declared.source->is_library || span.source->is_library ||
        !is_function_type(checker, member.type))
        return member;
    Variable *variable = new_variable(checker, (AstName){member.name, declared}, member.type);
    Pattern *pattern = new_pattern(checker, PATTERN_VARIABLE, span, member.type);
    pattern->variable.variable = variable;
    Expression *value = name_binding(checker, &member, span, member.type);
    emit_declaration(checker, (Declaration){DECLARATION_VALUE, span, .value = {pattern, value}});
    DeclarationPlace *place = &checker->succession->places.items[checker->output->count - 1];
    place->path = path_join(checker, place->path, inner_path);
    place->is_view = true;
    return variable_binding(member.name, variable);
}

/* ---- Listing the values ---- */

typedef VECTOR(Variable *) BoundByPattern;

static Newcomer *add_variable(Checker *checker, const DeclarationPlace *place, Variable *variable) {
    Newcomer *newcomer = newcomer_add(checker, place->is_view ? ITEMS_VIEW : ITEMS_VALUE, place,
                                      variable->name, ((SourceVariable *)variable)->span);
    newcomer->variable = variable;
    return newcomer;
}

/* A chain of infix constructors is too deep for recursion. */
static BoundByPattern variables_of_pattern(Checker *checker, Pattern *root) {
    Arena *arena = checker->arena;
    BoundByPattern variables = {0};
    VECTOR(Pattern *) waiting = {0};
    PUSH(arena, waiting, root);
    for (uint32_t next = 0; next < waiting.count; next++) {
        const Pattern *pattern = waiting.items[next];
        Pattern *inner = NULL;
        switch (pattern->kind) {
        case PATTERN_VARIABLE:
            PUSH(arena, variables, pattern->variable.variable);
            inner = pattern->variable.inner;
            break;
        case PATTERN_RECORD:
            for (uint32_t i = 0; i < pattern->record.count; i++)
                PUSH(arena, waiting, pattern->record.fields[i].pattern);
            break;
        case PATTERN_LIST:
            for (uint32_t i = 0; i < pattern->list.count; i++)
                PUSH(arena, waiting, pattern->list.items[i]);
            break;
        case PATTERN_CONSTRUCTOR: inner = pattern->constructor.argument; break;
        case PATTERN_EXCEPTION: inner = pattern->exception.argument; break;
        case PATTERN_OR: inner = pattern->list.items[0]; break;
        default: break;
        }
        if (inner) PUSH(arena, waiting, inner);
    }
    return variables;
}

/* What a pattern takes apart is kept whole or not at all, since its parts may share state. So the
 * pattern `p` becomes `whole as p`, where `whole` is named after all the variables. */
static void add_whole(Checker *checker, const DeclarationPlace *place, Pattern **pattern,
                      Expression **initialiser) {
    BoundByPattern parts = variables_of_pattern(checker, *pattern);
    if (parts.count == 0) return;
    Buffer text = {.context = checker->context};
    for (uint32_t i = 0; i < parts.count; i++)
        buffer_format(&text, "%s,", parts.items[i]->name->text);
    AstName name = {symbol_of(checker->context, take_text(checker, &text)), (*pattern)->span};
    Pattern *layered = new_pattern(checker, PATTERN_VARIABLE, name.span, (*pattern)->type);
    layered->variable.variable = new_variable(checker, name, layered->type);
    layered->variable.inner = *pattern;
    *pattern = layered;
    Newcomer *whole = add_variable(checker, place, layered->variable.variable);
    whole->initialiser = initialiser;
    whole->is_whole = true;
    for (uint32_t i = 0; i < parts.count; i++)
        add_variable(checker, place, parts.items[i])->whole = whole;
}

/* `val (a, b) = (x, y)` counts as two declarations. */
static void add_binding(Checker *checker, const DeclarationPlace *place, Pattern **pattern,
                        Expression **initialiser) {
    const Pattern *left = *pattern;
    const Expression *right = *initialiser;
    enter_phrase(checker, left->span);
    if (left->kind == PATTERN_VARIABLE && !left->variable.inner) {
        if (strcmp(left->variable.variable->name->text, "it") == 0) return;
        add_variable(checker, place, left->variable.variable)->initialiser = initialiser;
    } else if (left->kind == PATTERN_RECORD && right->kind == EXPRESSION_RECORD) {
        Expression ***values = ARENA_ARRAY(checker->arena, Expression **, right->record.count);
        for (uint32_t i = 0; i < right->record.count; i++)
            values[right->record.fields[i].index] = &right->record.fields[i].value;
        for (uint32_t i = 0; i < left->record.count; i++) {
            PatternField *field = &left->record.fields[i];
            add_binding(checker, place, &field->pattern, values[field->index]);
        }
    } else {
        add_whole(checker, place, pattern, initialiser);
    }
}

static void add_declared_values(Checker *checker) {
    Declarations *declarations = &checker->program->declarations;
    ASSERT(declarations->count == checker->succession->places.count);
    for (uint32_t i = 0; i < declarations->count; i++) {
        Declaration *declaration = &declarations->items[i];
        const DeclarationPlace *place = &checker->succession->places.items[i];
        if (place->is_shared || declaration->kind == DECLARATION_EXCEPTION) continue;
        if (declaration->kind == DECLARATION_VALUE) {
            add_binding(checker, place, &declaration->value.pattern,
                        &declaration->value.expression);
            continue;
        }
        for (uint32_t j = 0; j < declaration->functions.count; j++)
            add_variable(checker, place, declaration->functions.items[j].variable);
    }
}

/* ---- Deciding ---- */

/* A name that is declared several times goes by the `local` that hides it, and then by its order
 * from the end, since it is the last one that stays in sight. */
static void find_earlier_values(Checker *checker, Newcomer *const *values, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        namesakes_of(checker, &values[i]->item, false)->newcomer_count++;
    for (uint32_t i = count; i-- > 0;) {
        Namesakes *namesakes = namesakes_of(checker, &values[i]->item, false);
        if (namesakes->items.count > 1 || namesakes->newcomer_count > 1)
            namesakes = namesakes_of(checker, &values[i]->item, true);
        if (namesakes->items.count > 0)
            values[i]->earlier = namesakes->items.items[--namesakes->items.count];
    }
}

/* The library's functions are the same in every version, and so need no relay. */
static void choose_content(Checker *checker, Newcomer *value) {
    Type *type = value->variable->type;
    if (is_function_type(checker, type)) {
        if (value->is_whole || value->span.source->is_library) return;
        value->item.content = CONTENT_FUNCTION;
        value->variable->relay =
            new_variable(checker, (AstName){value->variable->name, value->span}, NULL);
    } else if (!value->is_whole && type_holds_state(checker->store, type)) {
        value->item.content = CONTENT_VALUE;
        if (value->whole) value->whole->item.content = CONTENT_VALUE;
    }
}

static void warn_of_lost_value(Checker *checker, const Newcomer *value, Map *reported) {
    const VersionItem *earlier = value->earlier;
    if (!loss_is_news(value) || earlier->content == CONTENT_NONE || value->is_whole) return;
    if (value->item.group == ITEMS_VIEW && map_get(reported, (uintptr_t)earlier->key)) return;
    map_put(checker->arena, reported, (uintptr_t)earlier->key, checker);
    const char *outcome = earlier->content == CONTENT_FUNCTION
                              ? "is not replaced for its earlier callers"
                              : "does not keep its value";
    const char *before = type_text(checker, earlier->type);
    const char *now = type_text(checker, value->variable->type);
    if (strcmp(before, now) != 0)
        report_warning(checker->diagnostics, value->span,
                       "`%s` %s, because its type has changed\nit was %s\nit is  %s",
                       newcomer_name(value), outcome, before, now);
    else if (!schemes_are_equal(checker->store, value->variable->type, earlier->type))
        report_warning(checker->diagnostics, value->span,
                       "`%s` %s, because a type in %s is a new one", newcomer_name(value), outcome,
                       now);
    else
        report_warning(checker->diagnostics, value->span,
                       "`%s` %s, because the pattern that binds it has changed",
                       newcomer_name(value), outcome);
}

/* The second check confirms a kept value as it does any name from an earlier program. */
static void use_earlier_value(Checker *checker, const Newcomer *value) {
    Binding earlier = {value->variable->name, .home = HOME_SLOT, .type = value->earlier->type,
                       .slot = value->earlier->slot};
    const Expression *dropped = *value->initialiser;
    *value->initialiser = name_binding(checker, &earlier, dropped->span, dropped->type);
}

static void decide_value(Checker *checker, Newcomer *value) {
    VersionItem *item = &value->item;
    const VersionItem *earlier = value->earlier;
    if (item->content == CONTENT_NONE) return;
    item->type = value->variable->type = type_persist(checker->store, value->variable->type);
    /* A variable that only the unnamed parts of a result mention has not been generalised. */
    if (value->is_whole && type_is_polymorphic(item->type)) {
        item->content = CONTENT_NONE;
        return;
    }
    PUSH(checker->arena, checker->program->schemes,
         (ClaimedScheme){value->variable, item->type, value->span});
    if (!earlier || earlier->content != item->content) return;
    if (item->content == CONTENT_VALUE && !value->initialiser) return;
    value->is_kept = schemes_are_equal(checker->store, item->type, earlier->type);
    if (!value->is_kept) return;
    PUSH(checker->arena, checker->program->schemes,
         (ClaimedScheme){value->variable, earlier->type, value->span});
    if (item->content == CONTENT_VALUE) use_earlier_value(checker, value);
}

/* All are frozen before any is made lasting, which would take a hidden value's undecided type
 * variables for generic ones. */
void keep_values(Checker *checker) {
    TypeStore *store = checker->store;
    uint32_t first = checker->succession->newcomers.count;
    add_declared_values(checker);
    uint32_t count = checker->succession->newcomers.count - first;
    if (count == 0) return;
    Newcomer *const *values = checker->succession->newcomers.items + first;
    find_earlier_values(checker, values, count);
    for (uint32_t i = 0; i < count; i++) {
        store->span = values[i]->span;
        type_freeze(store, values[i]->variable->type);
        choose_content(checker, values[i]);
    }
    Map replaced_views = {0}, reported = {0};
    for (uint32_t i = 0; i < count; i++) {
        Newcomer *value = values[i];
        store->span = value->span;
        decide_value(checker, value);
        if (value->is_kept && value->item.group == ITEMS_VIEW)
            map_put(checker->arena, &replaced_views, (uintptr_t)value->item.key, value);
    }
    /* Where a signature shows a function, its callers know only the type that is shown. */
    for (uint32_t i = 0; i < count; i++) {
        const Newcomer *value = values[i];
        if (map_get(&replaced_views, (uintptr_t)value->item.key)) continue;
        store->span = value->span;
        bool is_part_of_kept =
            value->whole && value->whole->is_kept && value->item.content != CONTENT_FUNCTION;
        if (!value->is_kept && !is_part_of_kept) warn_of_lost_value(checker, value, &reported);
    }
}
