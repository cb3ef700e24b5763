/* Which names are infix, and how a chain of them groups. */
#include "syntax/parser.h"

/* ---- Between programs ---- */

struct Fixities {
    Cell cell;
    size_t count;
    Fixity items[]; /* each name once */
};

static void trace_fixities(Cell *cell, Tracer *tracer) {
    Fixities *fixities = (Fixities *)cell;
    for (size_t i = 0; i < fixities->count; i++) {
        TRACE_CELL(tracer, fixities->items[i].name);
        TRACE_CELL(tracer, fixities->items[i].basis);
    }
}

static const CellClass fixities_class = {.trace = trace_fixities};

/* Adds the last fixity given to each name that is not yet stamped. */
static void add_latest(Fixities *fixities, const Fixity *items, size_t count, uint64_t stamp) {
    for (size_t i = count; i-- > 0;) {
        if (items[i].name->seen != stamp) fixities->items[fixities->count++] = items[i];
        items[i].name->seen = stamp;
    }
}

Fixities *fixities_after(Context *context, Fixities *before, const Fixity *declared, size_t count) {
    if (count == 0) return before;
    size_t capacity = count + (before ? before->count : 0);
    Fixities *after = cell_new(context, &fixities_class, sizeof *after + capacity * sizeof(Fixity));
    uint64_t stamp = context->next_stamp++;
    add_latest(after, declared, count, stamp);
    if (before) add_latest(after, before->items, before->count, stamp);
    ASSERT(after->count <= capacity);
    return after;
}

Fixities *fixities_over(Context *context, Fixities *outer, Fixities *inner) {
    if (!outer || !inner) return outer ? outer : inner;
    return fixities_after(context, outer, inner->items, inner->count);
}

/* ---- Scopes ---- */

static void set_fixity(Arena *arena, FixityScope *scope, Symbol *name, const Fixity *fixity) {
    map_put(arena, &scope->current, (uintptr_t)name, (void *)fixity);
}

void fixity_scope_start(Arena *arena, FixityScope *scope, const Fixities *before) {
    *scope = (FixityScope){0};
    for (size_t i = 0; before && i < before->count; i++)
        set_fixity(arena, scope, before->items[i].name, &before->items[i]);
}

static Fixity fixity_in_scope(const FixityScope *scope, Symbol *name) {
    const Fixity *declared = map_get(&scope->current, (uintptr_t)name);
    return declared ? *declared : initial_fixity(name);
}

Fixities *fixities_undoing(Arena *scratch, Fixities *visible, const Fixities *undone,
                           const Fixities *before) {
    FixityScope now, then;
    fixity_scope_start(scratch, &now, visible);
    fixity_scope_start(scratch, &then, before);
    VECTOR(Fixity) restored = {0};
    for (size_t i = 0; undone && i < undone->count; i++) {
        Fixity own = undone->items[i], seen = fixity_in_scope(&now, own.name);
        if (seen.precedence == own.precedence && seen.right == own.right)
            PUSH(scratch, restored, fixity_in_scope(&then, own.name));
    }
    return fixities_after(scratch->context, visible, restored.items, restored.count);
}

static void note_fixed_name(Arena *arena, FixedNames *names, Symbol *name) {
    if (map_get(&names->set, (uintptr_t)name)) return;
    map_put(arena, &names->set, (uintptr_t)name, name);
    PUSH(arena, names->list, name);
}

Fixity parser_fixity(const Parser *parser, Symbol *name) {
    const Map *current = &parser->fixities->current;
    const Fixity *declared = current->count ? map_get(current, (uintptr_t)name) : NULL;
    if (declared && parser->fixed_names) note_fixed_name(parser->arena, parser->fixed_names, name);
    return declared ? *declared : initial_fixity(name);
}

static void apply_change(Arena *arena, FixityScope *scope, FixityChange *change) {
    change->hidden = map_get(&scope->current, (uintptr_t)change->declared.name);
    set_fixity(arena, scope, change->declared.name, &change->declared);
    PUSH(arena, scope->changes, change);
}

void fixity_declare(Arena *arena, FixityScope *scope, Fixity fixity) {
    FixityChange *change = ARENA_NEW(arena, FixityChange);
    change->declared = fixity;
    apply_change(arena, scope, change);
}

void fixity_open(Arena *arena, FixityScope *scope, const Fixities *fixities, bool with_bases) {
    for (size_t i = 0; fixities && i < fixities->count; i++)
        if (with_bases || !name_is_hidden(fixities->items[i].name))
            fixity_declare(arena, scope, fixities->items[i]);
}

void fixity_restore_initial(Parser *parser) {
    Symbol *name;
    for (size_t i = 0; (name = initial_infix(parser->arena->context, i)); i++)
        fixity_declare(parser->arena, parser->fixities, initial_fixity(name));
}

Fixities *fixities_declared(Arena *arena, const FixityScope *scope, uint32_t mark) {
    uint32_t count = scope->changes.count - mark;
    Fixity *declared = ARENA_ARRAY(arena, Fixity, count);
    for (uint32_t i = 0; i < count; i++) declared[i] = scope->changes.items[mark + i]->declared;
    return fixities_after(arena->context, NULL, declared, count);
}

void fixity_forget(Parser *parser, uint32_t from, uint32_t to) {
    ASSERT(from <= to && to <= fixity_mark(parser));
    if (from == to) return;
    FixityScope *scope = parser->fixities;
    uint32_t count = scope->changes.count;
    context_spend(parser->arena->context, count - to, token_span(parser),
                  "too many infix names pass through the nested `local`s here");
    while (scope->changes.count > from) {
        const FixityChange *change = scope->changes.items[--scope->changes.count];
        set_fixity(parser->arena, scope, change->declared.name, change->hidden);
    }
    for (uint32_t i = to; i < count; i++)
        apply_change(parser->arena, scope, scope->changes.items[i]);
}

static int8_t parse_precedence(Parser *parser) {
    if (!at(parser, TOKEN_LITERAL)) return 0;
    if (parser->token.end - parser->token.start != 1)
        parser_expected(parser, "a precedence from 0 to 9", NULL);
    int8_t precedence = (int8_t)parser->token.literal->magnitude;
    parser_advance(parser);
    return precedence;
}

/* dec ::= infix d? vid+ | infixr d? vid+ | nonfix vid+ */
void parse_fixity_declaration(Parser *parser) {
    TokenKind keyword = parser->token.kind;
    parser_advance(parser);
    int8_t precedence = (int8_t)(keyword == TOKEN_NONFIX ? -1 : parse_precedence(parser));
    do {
        if (!at(parser, TOKEN_NAME) && !at(parser, TOKEN_EQUALS))
            parser_expected(parser, "the name of an operator", NULL);
        Symbol *name = parser_take_name(parser).symbol;
        fixity_declare(parser->arena, parser->fixities,
                       (Fixity){name, precedence, .right = keyword == TOKEN_INFIXR});
    } while (at(parser, TOKEN_NAME) || at(parser, TOKEN_EQUALS));
}

/* ---- Chains: the shunting-yard algorithm, so that length costs no C stack ---- */

Chain chain_begin(const Parser *parser) {
    return (Chain){parser->chain.count, parser->operators.count};
}

void chain_add_operand(Parser *parser, void *node, const Span *span) {
    PUSH(parser->arena, parser->chain, (ChainItem){node, false, *span});
}

/* The last item always spans the operand on top of the stack. */
static const ChainItem *last_item(const Parser *parser) {
    ASSERT(parser->chain.count > 0);
    return &parser->chain.items[parser->chain.count - 1];
}

static void reduce(Parser *parser) {
    ASSERT(parser->operators.count > 0);
    const PendingOperator *pending = &parser->operators.items[--parser->operators.count];
    ChainItem item = {pending->node, true, span_join(pending->left, last_item(parser)->span)};
    PUSH(parser->arena, parser->chain, item);
}

void chain_add_operator(Parser *parser, Chain chain, void *node, const AstPath *name) {
    Fixity fixity = parser_fixity(parser, name->symbol);
    ASSERT(fixity.precedence >= 0 && parser->chain.count > chain.first_item);
    while (parser->operators.count > chain.first_operator) {
        Fixity before = parser->operators.items[parser->operators.count - 1].fixity;
        if (before.precedence < fixity.precedence) break;
        if (before.precedence == fixity.precedence && before.right != fixity.right)
            parser_fail(parser, name->span,
                        "`%s` and `%s` have the same precedence but group in opposite directions\n"
                        "add parentheses to say which comes first",
                        before.name->text, fixity.name->text);
        if (before.precedence == fixity.precedence && fixity.right) break;
        reduce(parser);
    }
    PendingOperator pending = {node, fixity, last_item(parser)->span};
    PUSH(parser->arena, parser->operators, pending);
}

const ChainItem *chain_end(Parser *parser, Chain chain, uint32_t *count) {
    while (parser->operators.count > chain.first_operator) reduce(parser);
    *count = parser->chain.count - chain.first_item;
    /* There is one more operand than there are operators. */
    ASSERT(*count % 2 == 1);
    parser->chain.count = chain.first_item;
    return parser->chain.items + chain.first_item;
}
