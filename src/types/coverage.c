/* Match checking: which values no rule matches, and which rules no value reaches.
 *
 * It explores the match's decision tree, always splitting on the first test of the first rule that
 * is left. Rules are sparse, and the exploration keeps its own stack, so long and wide patterns
 * cost in step with their size. */
#include "types/coverage.h"
#include <stdlib.h>

/* The problem is NP-hard. A match may take so many steps for each test that it makes, and all the
 * matches of a program share a reserve beyond that. */
enum { STEPS_PER_TEST = 40, RESERVE_STEPS = 4000000 };

/* A rule, with one alternative chosen in each of its or-patterns. */
typedef struct Clause {
    VECTOR(Test) tests; /* sorted by the number of the part */
    uint32_t rule;
} Clause;

/* Which alternative of an or-pattern the clause being built takes, and how many there are. */
typedef struct Turn {
    uint32_t taken, count;
} Turn;

/* A clause that can still match on the current path. */
typedef struct CoverageRow {
    uint32_t clause;
    uint32_t next;      /* its tests before this one have passed */
    uint32_t remaining; /* how many have not */
} CoverageRow;

/* A row that tests the part being split on. */
typedef struct Choice {
    Test test;
    CoverageRow row;
} Choice;

/* A node of the tree that has branches still to explore. Its rows are on the coverage's stacks. */
typedef struct Split {
    Part *part;
    uint32_t first_choice, next_choice, end_choice; /* sorted by key, then by clause */
    uint32_t first_other, end_other;                /* the rows that do not test the part */
    bool needs_default;
} Split;

typedef struct CoverageVisit {
    const Pattern *pattern;
    Part *part;
} CoverageVisit;

typedef struct Coverage {
    Checker *checker;
    Arena *arena;
    MatchKind kind;
    uint32_t arity;
    Part *root;
    uint32_t part_count;
    VECTOR(Clause) clauses;
    bool *is_reached;   /* for each rule */
    VECTOR(Turn) turns; /* in the order that the or-patterns are met */
    uint32_t next_turn;
    VECTOR(CoverageVisit) visits;
    VECTOR(CoverageRow) rows;
    VECTOR(Choice) choices;
    VECTOR(Split) splits;
    int64_t steps_left;
    bool is_ill_typed;
    const char *example; /* of what is missing; or NULL */
} Coverage;

/* ---- From patterns to tests ---- */

static Part *part_of(Coverage *coverage, Part *whole, uint64_t key) {
    Part *part = map_get(&whole->parts, key);
    if (part) return part;
    part = ARENA_NEW(coverage->arena, Part);
    part->number = ++coverage->part_count;
    map_put(coverage->arena, &whole->parts, key, part);
    return part;
}

/* An error elsewhere can leave the error type here, under which patterns of any types agree. */
static void require_one_type(Coverage *coverage, Part *part, const Pattern *pattern) {
    const Type *type = type_outline(coverage->checker->store, pattern->type);
    const Type *earlier = part->type ? part->type : type;
    part->type = type;
    bool agree =
        type->kind == TYPE_RECORD || (type->kind == TYPE_APPLY && type->tycon == earlier->tycon);
    if (!agree || type->kind != earlier->kind || type->count != earlier->count)
        coverage->is_ill_typed = true;
}

static void visit_later(Coverage *coverage, const Pattern *pattern, Part *whole, uint64_t key) {
    if (!pattern) return;
    if (type_resolve(pattern->type)->kind == TYPE_ERROR) coverage->is_ill_typed = true;
    if (pattern->kind == PATTERN_WILDCARD) return;
    if (pattern->kind == PATTERN_VARIABLE && !pattern->variable.inner) return;
    Part *part = part_of(coverage, whole, key);
    PUSH(coverage->arena, coverage->visits, (CoverageVisit){pattern, part});
}

/* Numbers get odd keys, apart from the addresses of the symbols that stand for longer literals. */
static uint64_t literal_key(Coverage *coverage, const Literal *literal) {
    bool is_long = literal->scalar == SCALAR_WORD64 && literal->bits >> 63;
    Context *context = coverage->checker->context;
    if (is_long) return (uintptr_t)symbol_intern(context, (const char *)&literal->bits, 8);
    if (literal->scalar != SCALAR_STRING && !literal->bytes) return literal->bits << 1 | 1;
    Symbol *text = symbol_intern(context, literal->length ? literal->bytes : "", literal->length);
    return (uintptr_t)text + (literal->negative ? 2 : 0) + (literal->hexadecimal ? 4 : 0);
}

/* An exception that is only specified might be any other, so each use has a key of its own. */
static uintptr_t exception_key(const Pattern *pattern) {
    Reference identity = pattern->exception.identity;
    if (identity.variable) return (uintptr_t)identity.variable;
    if (identity.global) return (uintptr_t)identity.global;
    return identity.builtin_exception ? (uintptr_t)identity.builtin_exception : (uintptr_t)pattern;
}

/* Constructors go by name, since a signature has copies of its own. Returns the key. */
static uintptr_t add_constructor(Coverage *coverage, Clause *clause, Part *part,
                                 const Constructor *constructor) {
    part->datatype = constructor->datatype;
    PUSH(coverage->arena, clause->tests, (Test){part, (uintptr_t)constructor->name, NULL});
    return (uintptr_t)constructor->name;
}

static void add_list(Coverage *coverage, Clause *clause, const Pattern *list, Part *part) {
    const Constructor *nil =
        builtin_tycon(coverage->checker->store, TYCON_LIST)->datatype->constructors;
    for (uint32_t i = 0; i < list->list.count; i++) {
        Part *pair = part_of(coverage, part, add_constructor(coverage, clause, part, nil + 1));
        visit_later(coverage, list->list.items[i], pair, 1);
        part = part_of(coverage, pair, 2);
    }
    add_constructor(coverage, clause, part, nil);
}

static const Pattern *take_alternative(Coverage *coverage, const Pattern *pattern) {
    if (coverage->next_turn == coverage->turns.count)
        PUSH(coverage->arena, coverage->turns, (Turn){0, pattern->list.count});
    return pattern->list.items[coverage->turns.items[coverage->next_turn++].taken];
}

/* Moves on to the rule's next choice of alternatives. False if there is none. */
static bool take_next_turns(Coverage *coverage) {
    coverage->next_turn = 0;
    for (; coverage->turns.count > 0; coverage->turns.count--) {
        Turn *last = &coverage->turns.items[coverage->turns.count - 1];
        if (++last->taken < last->count) return true;
    }
    return false;
}

static void add_tests(Coverage *coverage, Clause *clause, const Pattern *pattern, Part *part) {
    while (pattern->kind == PATTERN_OR ||
           (pattern->kind == PATTERN_VARIABLE && pattern->variable.inner))
        pattern = pattern->kind == PATTERN_OR ? take_alternative(coverage, pattern)
                                              : pattern->variable.inner;
    coverage->steps_left--;
    bool looks = pattern->kind != PATTERN_WILDCARD && pattern->kind != PATTERN_VARIABLE;
    if (looks && error_count(coverage->checker) > 0) require_one_type(coverage, part, pattern);
    switch (pattern->kind) {
    case PATTERN_WILDCARD:
    case PATTERN_OR:
    case PATTERN_VARIABLE: break;
    case PATTERN_LITERAL: {
        uint64_t key = literal_key(coverage, pattern->literal);
        PUSH(coverage->arena, clause->tests, (Test){part, key, pattern});
        break;
    }
    case PATTERN_RECORD:
        part->record = pattern;
        for (uint32_t i = 0; i < pattern->record.count; i++)
            visit_later(coverage, pattern->record.fields[i].pattern, part,
                        pattern->record.fields[i].index + 1);
        break;
    case PATTERN_CONSTRUCTOR:
        visit_later(coverage, pattern->constructor.argument, part,
                    add_constructor(coverage, clause, part, pattern->constructor.constructor));
        break;
    case PATTERN_EXCEPTION:
        PUSH(coverage->arena, clause->tests, (Test){part, exception_key(pattern), pattern});
        visit_later(coverage, pattern->exception.argument, part, exception_key(pattern));
        break;
    case PATTERN_LIST: add_list(coverage, clause, pattern, part); break;
    }
}

static int compare_tests(const void *left, const void *right) {
    return ((const Test *)left)->part->number < ((const Test *)right)->part->number ? -1 : 1;
}

/* A guard is a test of a part of its own, which no other rule looks at and no example shows. */
static uint32_t add_clause(Coverage *coverage, const Rule *rule, uint32_t index) {
    PUSH(coverage->arena, coverage->clauses, (Clause){.rule = index});
    Clause *clause = &coverage->clauses.items[coverage->clauses.count - 1];
    for (uint32_t i = 0; i < coverage->arity; i++)
        visit_later(coverage, rule->patterns[i], coverage->root, i + 1);
    while (coverage->visits.count > 0) {
        CoverageVisit visit = coverage->visits.items[--coverage->visits.count];
        add_tests(coverage, clause, visit.pattern, visit.part);
    }
    if (rule->guard) {
        Part *guard = ARENA_NEW(coverage->arena, Part);
        guard->number = ++coverage->part_count;
        PUSH(coverage->arena, clause->tests, (Test){guard, 1, NULL});
    }
    uint32_t count = clause->tests.count;
    if (count > 1) qsort(clause->tests.items, count, sizeof(Test), compare_tests);
    PUSH(coverage->arena, coverage->rows, (CoverageRow){coverage->clauses.count - 1, 0, count});
    return count;
}

/* A rule's first clause earns steps. The others spend them, as they can be exponentially many. */
static void add_rule(Coverage *coverage, const Rule *rule, uint32_t index) {
    coverage->steps_left += (int64_t)(add_clause(coverage, rule, index) + 1) * STEPS_PER_TEST;
    while (coverage->steps_left > 0 && take_next_turns(coverage))
        coverage->steps_left -= (int64_t)(add_clause(coverage, rule, index) + 1) * STEPS_PER_TEST;
}

/* ---- Exploring ---- */

static const Test *find_coverage_test(const Clause *clause, uint32_t low, const Part *part) {
    for (uint32_t high = clause->tests.count; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        const Test *test = &clause->tests.items[middle];
        if (test->part == part) return test;
        if (test->part->number < part->number)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

static int compare_choices(const void *left_choice, const void *right_choice) {
    const Choice *left = left_choice;
    const Choice *right = right_choice;
    if (left->test.key != right->test.key) return left->test.key < right->test.key ? -1 : 1;
    return left->row.clause < right->row.clause ? -1 : 1;
}

static bool is_complete(const Test *test, uint32_t key_count) {
    if (test->part->datatype) return key_count >= test->part->datatype->count;
    if (!test->pattern || test->pattern->kind != PATTERN_LITERAL) return false;
    Scalar scalar = test->pattern->literal->scalar;
    return (scalar == SCALAR_CHAR || scalar == SCALAR_WORD8 || scalar == SCALAR_INT8) &&
           key_count == 256;
}

/* Splits the rows from `first` on the first undecided test of the first of them. Those that test
 * that part become choices, and the others stay. */
static void split_rows(Coverage *coverage, uint32_t first) {
    CoverageRow *rows = coverage->rows.items;
    const Test *tests = coverage->clauses.items[rows[first].clause].tests.items;
    while (tests[rows[first].next].part->is_decided) {
        rows[first].next++;
        coverage->steps_left--;
    }
    Split split = {tests[rows[first].next].part, .first_choice = coverage->choices.count,
                   .first_other = first, .end_other = first};
    for (uint32_t i = first; i < coverage->rows.count; i++) {
        CoverageRow row = rows[i];
        const Test *test =
            find_coverage_test(&coverage->clauses.items[row.clause], row.next, split.part);
        if (test)
            PUSH(coverage->arena, coverage->choices,
                 (Choice){*test, {row.clause, row.next, row.remaining - 1}});
        else
            rows[split.end_other++] = row;
    }
    coverage->rows.count = split.end_other;
    split.next_choice = split.first_choice;
    split.end_choice = coverage->choices.count;
    Choice *choices = &coverage->choices.items[split.first_choice];
    uint32_t count = split.end_choice - split.first_choice;
    qsort(choices, count, sizeof(Choice), compare_choices);
    uint32_t key_count = 1;
    for (uint32_t i = 1; i < count; i++)
        key_count += choices[i].test.key != choices[i - 1].test.key;
    split.needs_default = !is_complete(&choices[0].test, key_count);
    split.part->is_decided = true;
    PUSH(coverage->arena, coverage->splits, split);
}

/* Gives each part that the path has decided what is known of it, and prints the path. */
static void record_example(Coverage *coverage) {
    for (uint32_t i = 0; i < coverage->splits.count; i++) {
        const Split *split = &coverage->splits.items[i];
        Part *part = split->part;
        if (part->holds.key) continue;
        for (uint32_t j = split->first_choice; j < split->end_choice; j++) {
            const Test *test = &coverage->choices.items[j].test;
            map_put(coverage->arena, &part->misses, test->key, part);
            part->holds.pattern = test->pattern;
        }
    }
    coverage->example = example_text(coverage->checker, coverage->root, coverage->arity,
                                     coverage->kind == MATCH_CLAUSES);
}

/* Deals with the node whose rows are those from `first`: it is a leaf, dull, or a new split. */
static void explore(Coverage *coverage, uint32_t first) {
    const CoverageRow *rows = coverage->rows.items;
    bool has_news = coverage->kind != MATCH_HANDLER && !coverage->example;
    if (first == coverage->rows.count) {
        if (has_news) record_example(coverage);
        return;
    }
    coverage->steps_left -= coverage->rows.count - first;
    if (rows[first].remaining == 0) {
        coverage->is_reached[coverage->clauses.items[rows[first].clause].rule] = true;
        return;
    }
    if (rows[coverage->rows.count - 1].remaining == 0) has_news = false;
    for (uint32_t i = first; i < coverage->rows.count && !has_news; i++)
        has_news = !coverage->is_reached[coverage->clauses.items[rows[i].clause].rule];
    if (has_news) split_rows(coverage, first);
}

/* Pushes the split's other rows merged with the choices in [choice, end), up to the first that is
 * sure to match. */
static void push_branch(Coverage *coverage, const Split *split, uint32_t choice, uint32_t end) {
    for (uint32_t other = split->first_other; choice < end || other < split->end_other;) {
        bool takes_choice = other == split->end_other ||
                            (choice < end && coverage->choices.items[choice].row.clause <
                                                 coverage->rows.items[other].clause);
        CoverageRow row =
            takes_choice ? coverage->choices.items[choice++].row : coverage->rows.items[other++];
        PUSH(coverage->arena, coverage->rows, row);
        if (row.remaining == 0) return;
    }
}

/* Takes the next branch of the newest split, or leaves it. The default comes first, as it tends to
 * give the simplest example. */
static void advance_coverage(Coverage *coverage) {
    Split *split = &coverage->splits.items[coverage->splits.count - 1];
    coverage->rows.count = split->end_other;
    uint32_t choice = split->next_choice;
    const Choice *choices = coverage->choices.items;
    if (split->needs_default) {
        split->needs_default = false;
        split->part->holds = (Test){0};
    } else if (choice < split->end_choice) {
        split->part->holds = choices[choice].test;
        while (split->next_choice < split->end_choice &&
               choices[split->next_choice].test.key == choices[choice].test.key)
            split->next_choice++;
    } else {
        split->part->is_decided = false;
        coverage->choices.count = split->first_choice;
        coverage->splits.count--;
        return;
    }
    push_branch(coverage, split, choice, split->next_choice);
    explore(coverage, split->end_other);
}

/* ---- Reporting ---- */

static void report_missing_cases(const Coverage *coverage, Span span) {
    Diagnostics *diagnostics = coverage->checker->diagnostics;
    AstQuiet quiet = coverage->kind == MATCH_BINDING ? QUIET_MISSING_BINDING : QUIET_MISSING_CASE;
    if (coverage->checker->quiet & quiet) return;
    if (coverage->kind == MATCH_CLAUSES)
        report_warning(diagnostics, span, "no clause of this function matches `%.*s %s`",
                       (int)(span.end - span.start), span.source->text + span.start,
                       coverage->example);
    else if (coverage->kind == MATCH_BINDING)
        report_warning(diagnostics, span,
                       "this pattern does not match `%s`, which would raise Bind",
                       coverage->example);
    else
        report_warning(diagnostics, span, "this match has no case for `%s`", coverage->example);
}

static void report_unreached(const Coverage *coverage, const Match *match, Span span) {
    Checker *checker = coverage->checker;
    AstQuiet quiet = coverage->kind == MATCH_HANDLER ? QUIET_UNUSED_HANDLER : QUIET_UNUSED_CASE;
    if (checker->quiet & quiet) return;
    for (uint32_t i = 0; i < match->count; i++) {
        const Rule *rule = &match->rules[i];
        const Pattern *suspect = capitalised_variable(rule, match->arity);
        bool hides_next = i + 1 < match->count && !coverage->is_reached[i + 1];
        if (coverage->is_reached[i]) {
            if (suspect && !hides_next)
                warn_of_capitalised(checker, suspect,
                                    match->count > 1 || coverage->kind == MATCH_HANDLER);
            continue;
        }
        report_warning(checker->diagnostics,
                       span_join(rule->patterns[0]->span, rule->patterns[match->arity - 1]->span),
                       "this %s is never used: those before it match all that it does",
                       coverage->kind == MATCH_CLAUSES ? "clause" : "case");
        if (i == 0 || !coverage->is_reached[i - 1]) continue;
        suspect = capitalised_variable(rule - 1, match->arity);
        if (suspect && checker->diagnostics->count < DIAGNOSTIC_LIMIT)
            report_note(checker->diagnostics, suspect->span, "%s",
                        explain_capitalised(checker, suspect));
        else
            note_swallowed_rule(checker, match, i, span);
    }
}

void check_coverage(Checker *checker, MatchKind kind, const Match *match, Span span) {
    Arena before = *checker->arena;
    int64_t reserve = RESERVE_STEPS - checker->coverage_steps;
    Coverage coverage = {checker, checker->arena, kind, match->arity, .steps_left = reserve};
    coverage.root = ARENA_NEW(coverage.arena, Part);
    coverage.is_reached = ARENA_ARRAY(coverage.arena, bool, match->count);
    for (uint32_t i = 0; i < match->count && coverage.turns.count == 0; i++)
        add_rule(&coverage, &match->rules[i], i);
    if (coverage.is_ill_typed) {
        arena_rewind(checker->arena, &before);
        return;
    }
    bool has_all_clauses = coverage.turns.count == 0;
    if (has_all_clauses) explore(&coverage, 0);
    while (coverage.splits.count > 0 && coverage.steps_left > 0) advance_coverage(&coverage);
    if (coverage.steps_left < reserve)
        checker->coverage_steps += reserve - (coverage.steps_left > 0 ? coverage.steps_left : 0);

    if (coverage.example) report_missing_cases(&coverage, span);
    if (has_all_clauses && coverage.splits.count == 0)
        report_unreached(&coverage, match, span);
    else if (!coverage.example)
        report_warning(checker->diagnostics, span,
                       "this match is too intricate to check for missing and unused cases");
    /* Nothing made here is needed again, so the usual small match gives its memory back. */
    arena_rewind(checker->arena, &before);
}

/* Whether it is plain, without going deep, that the pattern matches everything. */
static bool is_irrefutable(const Pattern *pattern, unsigned depth) {
    if (pattern->kind == PATTERN_VARIABLE) return !pattern->variable.inner;
    if (pattern->kind != PATTERN_RECORD || depth == 0) return pattern->kind == PATTERN_WILDCARD;
    for (uint32_t i = 0; i < pattern->record.count; i++)
        if (!is_irrefutable(pattern->record.fields[i].pattern, depth - 1)) return false;
    return true;
}

void defer_coverage(Checker *checker, MatchKind kind, const Match *match, Span span) {
    if (is_replaying(checker) || span.source->is_library) return;
    bool is_plain = match->count == 1 && !match->rules[0].guard &&
                    (kind == MATCH_BINDING || !capitalised_variable(match->rules, match->arity));
    for (uint32_t i = 0; is_plain && i < match->arity; i++)
        is_plain = kind == MATCH_HANDLER || is_irrefutable(match->rules[0].patterns[i], 3);
    if (!is_plain) defer_check(checker, (Deferred){DEFERRED_COVERAGE, kind, span, .match = match});
}
