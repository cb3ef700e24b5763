/* Reporting a name that is not bound, with a guess at the one that was meant. */
#include "base/ascii.h"
#include "syntax/library.h"
#include "types/checker.h"

/* A difference of case alone costs less than any other edit. */
enum { LONGEST_COMPARED = 48, EDIT_COST = 4, CASE_COST = 1 };

typedef struct SuggestionSearch {
    const Symbol *name;
    Space space;
    const char *best;
    unsigned limit; /* a candidate must be nearer than this */
    bool is_strict; /* an abbreviation will not do */
} SuggestionSearch;

const char *space_noun(Space space) {
    static const char nouns[][14] = {"value",     "type",    "structure",
                                     "signature", "functor", "type variable"};
    return nouns[space];
}

static unsigned smaller_distance(unsigned left, unsigned right) {
    return left < right ? left : right;
}

static unsigned replacement_cost(char from, char to) {
    if (from == to) return 0;
    return is_letter(from) && (from | 0x20) == (to | 0x20) ? CASE_COST : EDIT_COST;
}

/* The cheapest way from one to the other by insertions, deletions, replacements and swaps. */
static unsigned edit_distance(const char *from, size_t from_length, const char *to,
                              size_t to_length) {
    unsigned rows[3][LONGEST_COMPARED + 1] = {{0}};
    for (size_t j = 0; j <= to_length; j++) rows[0][j] = (unsigned)j * EDIT_COST;
    for (size_t i = 1; i <= from_length; i++) {
        unsigned *row = rows[i % 3];
        const unsigned *above = rows[(i + 2) % 3];
        row[0] = (unsigned)i * EDIT_COST;
        for (size_t j = 1; j <= to_length; j++) {
            row[j] = smaller_distance(smaller_distance(above[j], row[j - 1]) + EDIT_COST,
                                      above[j - 1] + replacement_cost(from[i - 1], to[j - 1]));
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                row[j] = smaller_distance(row[j], rows[(i + 1) % 3][j - 2] + EDIT_COST - CASE_COST);
        }
    }
    return rows[from_length % 3][to_length];
}

/* It allows one edit for every three characters. */
static SuggestionSearch search_for(const Symbol *name, Space space) {
    unsigned edits = name->length / 3;
    bool is_constructor = space == SPACE_VALUE && name->text[0] >= 'A' && name->text[0] <= 'Z';
    return (SuggestionSearch){name, space, NULL, edits > 0 ? edits * EDIT_COST + 1 : EDIT_COST,
                              is_constructor};
}

static void consider_suggestion(void *data, Space space, const char *candidate) {
    SuggestionSearch *search = data;
    if (space != search->space || candidate[0] == HIDDEN_NAME_START ||
        is_letter(candidate[0]) != is_letter(search->name->text[0]))
        return;
    size_t length = strlen(candidate);
    if (length > LONGEST_COMPARED || search->name->length > LONGEST_COMPARED) return;
    unsigned cost = edit_distance(search->name->text, search->name->length, candidate, length);
    size_t shorter = length < search->name->length ? length : search->name->length;
    bool starts_alike = edit_distance(search->name->text, shorter, candidate, shorter) <= CASE_COST;
    /* The last resort is an abbreviation, like int for integer, or foldl for foldLeft. It leaves
     * the limit alone, so that any near miss replaces it. */
    if (cost > 0 && !search->is_strict && !search->best && shorter >= 3 && starts_alike)
        search->best = candidate;
    if (cost == 0 || cost >= search->limit) return;
    search->best = candidate;
    search->limit = cost;
}

const char *nearest_member(const Structure *structure, Space space, const Symbol *name,
                           const Structure *except) {
    structure = structure_names(structure);
    SuggestionSearch search = search_for(name, space);
    for (uint32_t i = 0; i < structure->count; i++) {
        const Binding *member = &structure->items[i];
        if (!except || !structure_find(except, member->space, member->name))
            consider_suggestion(&search, member->space, member->name->text);
    }
    return search.best;
}

const char *nearest_constructor(const Datatype *datatype, const Symbol *name) {
    SuggestionSearch search = search_for(name, SPACE_VALUE);
    for (uint32_t i = 0; i < datatype->count; i++) {
        if (datatype->constructors[i].name == name) return name->text;
        consider_suggestion(&search, SPACE_VALUE, datatype->constructors[i].name->text);
    }
    return search.best;
}

const char *nearest_label(const Type *record, const Symbol *name) {
    SuggestionSearch search = search_for(name, SPACE_VALUE);
    for (uint32_t i = 0; record->kind == TYPE_RECORD && record->labels && i < record->count; i++)
        consider_suggestion(&search, SPACE_VALUE, record->labels[i]->text);
    return search.best;
}

/* Of candidates that are equally near, the one bound last wins. */
static const char *nearest_in_scope(Checker *checker, Space space, const Symbol *name) {
    SuggestionSearch search = search_for(name, space);
    for (uint32_t i = scope_mark(checker); i > checker->setting.floor; i--) {
        const Binding *binding = &checker->scope.entries.items[i - 1].binding;
        consider_suggestion(&search, binding->space, binding->name->text);
    }
    environment_visit(checker->store, NULL, consider_suggestion, &search);
    return search.best;
}

const char *nearest_exception(Checker *checker, const Symbol *name) {
    const char *nearest = nearest_in_scope(checker, SPACE_VALUE, name);
    return nearest && nearest[0] >= 'A' && nearest[0] <= 'Z' ? nearest : NULL;
}

/* A structure of this program that has the name as a member; or NULL. */
static const Symbol *structure_with(const Checker *checker, Space space, const Symbol *name) {
    for (uint32_t i = scope_mark(checker); i > checker->setting.floor; i--) {
        const Binding *binding = &checker->scope.entries.items[i - 1].binding;
        if (binding->space == SPACE_STRUCTURE && !name_is_hidden(binding->name) &&
            structure_find(structure_names(binding->structure), space, name))
            return binding->name;
    }
    return NULL;
}

static bool is_bound_in(const Checker *checker, Space space, const Symbol *name,
                        const Structure *inside) {
    if (inside) return structure_find(structure_names(inside), space, name);
    const Setting *setting = &checker->setting;
    LibraryName entry;
    return scope_find_since(checker, setting->floor, space, name) ||
           scope_find_outer(checker, space, name) ||
           (library_find((LibrarySpace)space, name->text, &entry) && !entry.internal);
}

static void add_qualifiers(Buffer *text, const AstPath *path, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) buffer_format(text, "%s.", path->qualifiers[i]->text);
}

/* Whether this is the first time, so that a name that is used often is reported once. */
static bool first_report(Checker *checker, Space space, const Symbol *name,
                         const Structure *inside) {
    uintptr_t key = name_key(space, name);
    void *place = inside ? (void *)inside : (void *)checker;
    if (map_get(&checker->unknown_names, key) == place) return false;
    map_put(checker->arena, &checker->unknown_names, key, place);
    return true;
}

/* What people who know other languages write, or write without its structure. */
static const char *usual_meaning(const Symbol *name) {
    static const char pairs[][2][18] = {
        {"==", "="},
        {"!=", "<>"},
        {"/=", "<>"},
        {"&&", "andalso"},
        {"||", "orelse"},
        {"or", "orelse"},
        {"%", "mod"},
        {"++", "@"},
        {"<-", ":="},
        {"//", "(* a comment *)"},
        {"**", "Math.pow"},
        {"len", "length"},
        {"head", "hd"},
        {"tail", "tl"},
        {"reverse", "rev"},
        {"fst", "#1"},
        {"snd", "#2"},
        {"filter", "List.filter"},
        {"nth", "List.nth"},
        {"exists", "List.exists"},
        {"tabulate", "List.tabulate"},
        {"max", "Int.max"},
        {"min", "Int.min"},
        {"toString", "Int.toString"},
        {"sqrt", "Math.sqrt"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (strcmp(pairs[i][0], name->text) == 0) return pairs[i][1];
    return NULL;
}

/* The same for members that other languages' libraries have. */
static const char *usual_member(const Symbol *structure, const Symbol *name) {
    static const struct {
        char structure[8], member[12], advice[44];
    } members[] = {
        {"List", "sort", "`Sort.list Int.compare xs`, or `Sort.by`"},
        {"List", "sortBy", "`Sort.by key Int.compare xs`"},
        {"Array", "sort", "`Sort.array Int.compare a`"},
        {"Vector", "sort", "`Sort.vector Int.compare v`"},
        {"List", "iter", "`List.app`, or `for x in xs do e`"},
        {"List", "fold", "`List.foldl`"},
        {"List", "reduce", "`List.foldl`"},
        {"List", "zip", "`ListPair.zip`"},
        {"String", "length", "`String.size`"},
        {"String", "split", "`Str.split \",\" text`"},
        {"String", "join", "`Str.join \",\" texts`"},
        {"String", "trim", "`Str.trim`"},
        {"String", "strip", "`Str.trim`"},
        {"String", "replace", "`Str.replace (old, new) text`"},
        {"String", "contains", "`Str.contains part text`"},
        {"String", "startsWith", "`Str.startsWith part text`"},
        {"String", "endsWith", "`Str.endsWith part text`"},
    };
    for (size_t i = 0; i < COUNT_OF(members); i++)
        if (strcmp(members[i].structure, structure->text) == 0 &&
            strcmp(members[i].member, name->text) == 0)
            return members[i].advice;
    return NULL;
}

static bool declares_value(const AstDeclaration *ast, const Symbol *name) {
    for (uint32_t i = 0; ast->kind == AST_DECLARATION_FUN && i < ast->functions.count; i++)
        if (ast->functions.items[i].name.symbol == name) return true;
    for (uint32_t i = 0; ast->kind == AST_DECLARATION_VAL && i < ast->values.count; i++) {
        const AstPattern *pattern = ast->values.items[i].pattern;
        if (pattern->kind == AST_PATTERN_NAME && pattern->name.symbol == name) return true;
    }
    return false;
}

static bool is_function_expression(const AstDeclaration *ast, const Symbol *name) {
    const AstExpression *let = ast->kind == AST_DECLARATION_EXPRESSION ? ast->expression : NULL;
    return let && let->kind == AST_EXPRESSION_LET && let->let.is_function &&
           let->let.body->name.symbol == name;
}

/* It looks through tuples and annotations, to a small depth. */
static bool names_parameter(const AstPatterns *patterns, const Symbol *name, unsigned depth) {
    for (uint32_t i = 0; i < patterns->count; i++) {
        const AstPattern *pattern = patterns->items[i];
        if (pattern->kind == AST_PATTERN_TYPED) pattern = pattern->typed.pattern;
        if (pattern->kind == AST_PATTERN_NAME && pattern->name.symbol == name) return true;
        if (pattern->kind == AST_PATTERN_TUPLE && depth > 0 &&
            names_parameter(&pattern->items, name, depth - 1))
            return true;
    }
    return false;
}

/* Whether the name is a parameter of the function that the expression in hand follows. */
static bool follows_its_function(const Progress *at, const Symbol *name) {
    uint32_t index = at->index;
    AstDeclaration *const *items = at->declarations->items;
    while (index > 0 && items[index]->kind == AST_DECLARATION_EXPRESSION) index--;
    if (index == at->index || items[index]->kind != AST_DECLARATION_FUN) return false;
    const AstFunction *last = &items[index]->functions.items[items[index]->functions.count - 1];
    return names_parameter(&last->clauses.items[last->clauses.count - 1].parameters, name, 2);
}

/* Why a name that a declaration nearby seems to bind cannot be used here; or NULL. */
static const char *why_out_of_scope(const Checker *checker, const Symbol *name) {
    for (const Progress *at = checker->progress; at; at = at->outer) {
        if (follows_its_function(at, name))
            return "it is a parameter of the function above, which ends at the `;`; a body of "
                   "several steps is written `(a; b)`";
        for (uint32_t i = 0; i < at->index; i++)
            if (is_function_expression(at->declarations->items[i], name))
                return "`fun f x is e end` names `f` only inside itself; write `fun f x = e` to "
                       "declare it";
        for (uint32_t i = at->index; i < at->declarations->count; i++) {
            if (!declares_value(at->declarations->items[i], name)) continue;
            return i == at->index
                       ? "a `val` cannot use its own name; declare a recursive function with `fun`"
                       : "it is declared further down; join functions that call each other with "
                         "`and`";
        }
    }
    return NULL;
}

static const char *advice_on_value(const Checker *checker, const Symbol *name) {
    if (strcmp(name->text, "use") == 0)
        return "`use \"path\";` works only at top level, with a literal, after a `;`";
    if (strcmp(name->text, "return") == 0) return "a function returns the value of its body";
    return why_out_of_scope(checker, name);
}

static const char *advice_on_basis(const Checker *checker, Space space, const Symbol *name) {
    if (basis_hides_name(checker, space, name))
        return "an ML Basis file starts empty; list $(SML_LIB)/basis/basis.mlb before this source";
    if (checker->setting.is_basis && namespace_find(checker->setting.names, space, name))
        return "an ML Basis file sees the host's names only if it lists $(SML_LIB)/minml/host.mlb";
    return NULL;
}

static void add_advice(Checker *checker, Buffer *text, Space space, const AstPath *path,
                       uint32_t part, const Structure *inside) {
    const Symbol *name = path_part(path, part);
    bool is_plain_value = !inside && space == SPACE_VALUE;
    const char *advice = is_plain_value ? advice_on_value(checker, name) : NULL;
    if (!inside && !advice) advice = advice_on_basis(checker, space, name);
    if (advice) {
        buffer_format(text, "\n%s", advice);
        return;
    }
    advice = part == 1 && space == SPACE_VALUE ? usual_member(path->qualifiers[0], name) : NULL;
    if (advice) {
        buffer_format(text, "; use %s", advice);
        return;
    }
    const Symbol *owner = inside ? NULL : structure_with(checker, space, name);
    if (owner) {
        buffer_format(text, "; did you mean `%s.%s`?", owner->text, name->text);
        return;
    }
    for (Space other = SPACE_VALUE; other <= SPACE_FUNCTOR; other++) {
        if (other == space || !is_bound_in(checker, other, name, inside)) continue;
        buffer_format(text, "; that is the name of a %s", space_noun(other));
        if (space == SPACE_STRUCTURE && other == SPACE_VALUE && part < path->qualifier_count)
            buffer_format(text, "\na field of a record is written `#%s %s`", path->symbol->text,
                          name->text);
        return;
    }
    const char *nearest =
        inside ? nearest_member(inside, space, name, NULL) : nearest_in_scope(checker, space, name);
    const char *usual = is_plain_value ? usual_meaning(name) : NULL;
    if (!nearest && !usual) return;
    buffer_add_text(text, "; did you mean `");
    add_qualifiers(text, path, part);
    if (usual && nearest && strcmp(usual, nearest) != 0) buffer_format(text, "%s` or `", usual);
    buffer_format(text, "%s`?", nearest ? nearest : usual);
}

void report_unknown(Checker *checker, Space space, const AstPath *path, uint32_t part,
                    const Structure *inside) {
    const Symbol *name = path_part(path, part);
    if (inside ? inside->is_broken : checker->names_lost) return;
    if (!first_report(checker, space, name, inside)) return;
    Buffer text = {.context = checker->context};
    buffer_format(&text, "unknown %s `", space == SPACE_VALUE ? "name" : space_noun(space));
    add_qualifiers(&text, path, part);
    buffer_format(&text, "%s`", name->text);
    if (checker->diagnostics->error_count < DIAGNOSTIC_LIMIT)
        add_advice(checker, &text, space, path, part, inside);
    report_error(checker->diagnostics, path->span, "%s", take_text(checker, &text));
}
