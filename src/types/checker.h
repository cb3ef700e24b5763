/* The state of one check, and what the files that elaborate each kind of phrase share.
 *
 * Checking never stops at an error. A phrase that is wrong gets the error type, which agrees with
 * every other, so that one mistake gives one message. */
#ifndef MINML_TYPES_CHECKER_H
#define MINML_TYPES_CHECKER_H

#include "base/diagnostics.h"
#include "types/modules.h"

typedef struct ScopeEntry {
    Binding binding;
    Span span;
    uint32_t shadowed; /* the position of the entry that this hides, from 1; or 0 */
    uint32_t logged;   /* its position in the checker's `scope_log`, from 1; or 0 */
    bool is_linked;    /* it is a listed library's, and is exported by a link: see basis_layers.c */
} ScopeEntry;

/* The names bound in this program, as a stack. A mark is its height at some moment. */
typedef struct Scope {
    VECTOR(ScopeEntry) entries;
    Map newest; /* from a name and space to a position, from 1 */
} Scope;

/* What a phrase can see, and why it is being elaborated. Replaced inside a functor's body. */
typedef struct Setting {
    uint32_t floor; /* the entries up to this mark are out of sight */
    /* Between the scope and the library is a functor's closure, or a namespace, or neither. */
    const Structure *outer;
    const Namespace *names;
    Viewpoint viewpoint;
    bool is_basis; /* in an ML Basis file, which sees those and the library only if it asks to */
    /* While a functor is being declared: */
    Structure *closure;    /* receives the names that are found in `names` or... */
    uint32_t closure_mark; /* ...beneath this mark */
    uint64_t owner;
    /* While its body is elaborated again, for an application: */
    const uint8_t *decisions; /* the rest of the functor's */
} Setting;

typedef enum MatchKind { MATCH_CASES, MATCH_CLAUSES, MATCH_HANDLER, MATCH_BINDING } MatchKind;

typedef enum DeferredKind {
    DEFERRED_LITERAL,
    DEFERRED_OPERATOR,
    DEFERRED_SELECTOR,
    DEFERRED_RECORD_PATTERN,
    DEFERRED_UPDATE,
    DEFERRED_LOOP,
    DEFERRED_HOLE,
    DEFERRED_JSON,
    DEFERRED_COVERAGE
} DeferredKind;

/* What can be finished only when the types around it are known. */
typedef struct Deferred {
    DeferredKind kind;
    MatchKind match_kind;
    Span span;
    bool is_doubtful; /* there was an error in its declaration */
    struct Deferred *next;
    Type *type;
    const AstLiteral *written;
    union {
        Literal *literal;
        Expression *expression;
        Pattern *pattern;
        const Match *match;
    };
} Deferred;

/* How far checking has come in a sequence of declarations, and in those around it. */
typedef struct Progress {
    const AstDeclarations *declarations;
    uint32_t index;
    const struct Progress *outer;
} Progress;

typedef struct Matched Matched;
typedef struct Succession Succession;
typedef struct BasisLayers BasisLayers;

/* An exception that carries something. */
typedef struct DeclaredException {
    Payload payload;
    uint64_t stamp;     /* when it was declared... */
    const Symbol *path; /* ...and in which structure */
    struct DeclaredException *previous;
    const Matched *specified_by; /* the last opaque match whose signature had it */
} DeclaredException;

typedef struct Checker {
    TypeStore *store;
    Context *context;
    Arena *arena;
    Diagnostics *diagnostics;
    size_t errors_before;
    TypedProgram *program;
    Declarations *output;
    const Progress *progress;
    const AstDeclaration *result; /* the expression that gives the program's value; or NULL */
    Type *result_type;            /* what the host expects of that; or NULL */
    Succession *succession;       /* if the program is reloadable; else NULL */
    bool is_shared;               /* this is a library's code, which is never reloaded */

    Scope scope;
    Structure *scope_log; /* if the program is an outline: see lazy.c. Else NULL */
    Setting setting;
    Symbol *path;       /* of the structure being declared; or NULL */
    uint32_t let_depth; /* of expressions around this declaration */
    /* While not NULL, a type variable is bound where it first occurs, and recorded here. */
    Map *implicit_variables;
    /* In a later alternative of an or-pattern: the Variables of the first, by name. Else NULL. */
    const Map *shared_variables;
    Type *enclosing_variables; /* nested pairs of the explicit type variables in scope; or NULL */

    Deferred *deferred, **deferred_end; /* a list, oldest first */
    Deferred **unit;                    /* the part that a `;` at top level finishes; or NULL */
    size_t errors_when_finished;        /* the count when deferred work was last done */
    VECTOR(uint8_t) decisions;          /* for the functor being declared */
    uint32_t datatype_count;
    uint32_t dependent_uses; /* of enclosing declarations' type variables, or types made of them */

    Tycons bound_types; /* room that each match uses in its turn */

    DeclaredException *last_exception;
    Map exceptions; /* finds each by the Variable that holds its identity */

    int64_t coverage_steps; /* that match checking has taken beyond its due */

    Structure *libraries;   /* the bindings of the program's own, by their labels; or NULL */
    uint64_t library_stamp; /* see Exports */
    BasisLayers *layers;    /* or NULL */
    uint8_t quiet;          /* the AstQuiet of the source being checked */

    Map unknown_names; /* those reported already */
    bool names_lost;   /* a broken structure was opened, so an unknown name is no news */
} Checker;

static inline size_t error_count(const Checker *checker) {
    return checker->diagnostics->error_count - checker->errors_before;
}

static inline bool is_replaying(const Checker *checker) { return checker->setting.decisions; }

/* Every recursive function over the syntax starts with this. */
static inline void enter_phrase(Checker *checker, Span span) {
    checker->store->span = span;
    context_check_stack(checker->context, span);
}

static inline Type *builtin(Checker *checker, BuiltinType which) {
    return type_builtin(checker->store, which);
}

/* Part number `part` of A.B.x, from 0. */
static inline Symbol *path_part(const AstPath *path, uint32_t part) {
    return part < path->qualifier_count ? path->qualifiers[part] : path->symbol;
}

/* ---- check.c ---- */

/* Decides what is left undecided in the types of bindings that will outlive the program. */
void settle_bindings(Checker *checker, Structure *bindings, Exports *exports);

/* ---- scope.c ---- */

static inline uint32_t scope_mark(const Checker *checker) { return checker->scope.entries.count; }
/* Reports the names that no declaration may bind: true, false, nil, ::, ref and =. */
void require_bindable(Checker *checker, AstName name, Role role);
void scope_bind(Checker *checker, Binding binding, Span span);
void scope_open(Checker *checker, const Structure *structure, Span span);
void scope_pop(Checker *checker, uint32_t mark);
/* Removes the entries between the two marks, and keeps those above. */
void scope_hide(Checker *checker, uint32_t from, uint32_t to);
/* Pops the entries above the mark, and gives them as a structure. */
Structure *scope_collect(Checker *checker, uint32_t mark);
/* Likewise, without those that are linked. */
Structure *scope_collect_unlinked(Checker *checker, uint32_t mark);
/* Reports each entry above `from` that repeats a name bound since `mark`. */
void scope_require_distinct(Checker *checker, uint32_t mark, uint32_t from, const char *where);
/* The entry for the name, if it was made since `mark`. */
const Binding *scope_find_since(const Checker *checker, uint32_t mark, Space space,
                                const Symbol *name);

/* What the name means beneath the scope and above the library; or NULL. */
const Binding *scope_find_outer(const Checker *checker, Space space, const Symbol *name);

/* These report a name that is not bound, and give NULL. The result is valid until the scope or the
 * library next changes. */
const Binding *scope_lookup(Checker *checker, Space space, const AstPath *path);
const Binding *scope_lookup_name(Checker *checker, Space space, AstName name);
/* NULL, silently, if the name is not bound. */
const Binding *scope_find(Checker *checker, Space space, Symbol *name);
/* Follows the path, from its part number `first`, starting inside `structure`. */
const Binding *scope_lookup_inside(Checker *checker, const Structure *structure, Space space,
                                   const AstPath *path, uint32_t first);
/* The constructor or exception of this name; NULL, silently, if it is a variable or nothing. */
const Binding *scope_lookup_constructor(Checker *checker, Symbol *name);

/* `outer`.`inner`, of which either may be NULL. */
Symbol *path_join(Checker *checker, Symbol *outer, Symbol *inner);

/* ---- unknown.c ---- */

const char *space_noun(Space space);
/* Reports that part number `part` of the path is not in `inside` or, if NULL, in scope. */
void report_unknown(Checker *checker, Space space, const AstPath *path, uint32_t part,
                    const Structure *inside);
/* Each gives what `name` might be a slip for; or NULL. */
const char *nearest_constructor(const Datatype *datatype, const Symbol *name);
const char *nearest_exception(Checker *checker, const Symbol *name);
const char *nearest_label(const Type *record, const Symbol *name);
/* The member that `name` might be a slip for, leaving out those of `except`; or NULL. */
const char *nearest_member(const Structure *structure, Space space, const Symbol *name,
                           const Structure *except);

/* ---- mismatch.c ---- */

/* Why a type was expected. mismatch.c has the words for each. */
typedef enum Reason {
    REASON_ARGUMENT,
    REASON_LEFT_OPERAND,
    REASON_RIGHT_OPERAND,
    REASON_OPERANDS,
    REASON_ANNOTATION,
    REASON_PATTERN_ANNOTATION,
    REASON_RESULT_ANNOTATION,
    REASON_CONDITION,
    REASON_CONNECTIVE,
    REASON_BRANCH,
    REASON_LONE_BRANCH,
    REASON_GUARD,
    REASON_ALTERNATIVE,
    REASON_SHARED_VARIABLE,
    REASON_UPDATED,
    REASON_NEW_FIELD,
    REASON_RANGE,
    REASON_COLLECTION,
    REASON_LOOP_PATTERN,
    REASON_ELEMENT,
    REASON_SUBJECT,
    REASON_EARLIER_PATTERN,
    REASON_HANDLER_PATTERN,
    REASON_HANDLER,
    REASON_BINDING,
    REASON_PARAMETER_USE,
    REASON_RESULT_USE,
    REASON_RECURSIVE_USE,
    REASON_CLAUSE,
    REASON_CONSTRUCTOR_PATTERN,
    REASON_RAISE,
    REASON_LETCC_ANNOTATION,
    REASON_LETCC_BODY,
    REASON_THROW_TARGET,
    REASON_THROW_VALUE,
    REASON_SELECTOR,
    REASON_SPECIFICATION,
    REASON_HOST
} Reason;

typedef struct Blame {
    Reason reason;
    Span name;           /* the text that the words refer to, such as a function's name */
    Span origin;         /* where the expected type came from, if that is worth a note */
    Type *function;      /* the type of the function being applied, if that is worth showing */
    const char *subject; /* in place of the usual word for what has the wrong type */
} Blame;

/* Unifies the type found at `span` with the one expected, or reports why not. */
bool expect_type(Checker *checker, Span span, Type *found, Type *expected, const Blame *blame);
void report_mismatch(Checker *checker, Span span, Type *found, Type *expected, const Blame *blame,
                     const Clash *clash);
/* For a message; it lasts as long as the arena. */
const char *type_text(Checker *checker, Type *type);
/* Moves the buffer's text to the arena, and frees it. */
const char *take_text(Checker *checker, Buffer *text);

/* ---- remedies.c ---- */

/* A line of advice on applying what is no function to the argument; or NULL. */
const char *remedy_for_application(const Type *applied, Span before, const Expression *argument);
/* A line of advice on the mismatch; or NULL. */
const char *remedy_for(TypeStore *store, Type *found, Type *expected, const Blame *blame);

/* ---- deferred.c ---- */

Literal *check_literal(Checker *checker, const AstLiteral *written, Span span, Type **type);
void defer_check(Checker *checker, Deferred deferred);
/* Gives overloaded types their defaults, and finishes all that was deferred since `*first` was the
 * end of the list. */
void finish_deferred(Checker *checker, Deferred **first);

/* ---- coverage.c ---- */

/* The match must stay where it is, and be complete by the time deferred work is done. */
void defer_coverage(Checker *checker, MatchKind kind, const Match *match, Span span);
void check_coverage(Checker *checker, MatchKind kind, const Match *match, Span span);

/* ---- suspects.c ---- */

void warn_of_dropped_comparison(Checker *checker, const Expression *dropped);
/* The rule's first variable with a capital letter, which may be a constructor that is misspelt or
 * out of scope; or NULL. */
const Pattern *capitalised_variable(const Rule *rule, uint32_t arity);
const char *explain_capitalised(Checker *checker, const Pattern *variable);
void warn_of_capitalised(Checker *checker, const Pattern *variable, bool is_choice);
/* Follows a message about one of the rules of the match at `span`. */
void note_swallowed_rule(Checker *checker, const Match *match, uint32_t rule, Span span);

/* ---- type_phrases.c ---- */

Type *check_type(Checker *checker, const AstType *ast);
/* A scheme over all the type's variables, whatever is in scope. */
Type *check_scheme(Checker *checker, const AstType *ast);
/* The record type with these fields, which it sorts. */
Type *record_of_fields(Checker *checker, Field *fields, uint32_t count);

/* Tells the second check, unless the code that is being checked will be dropped. */
void record_fact(Checker *checker, TypeFact fact);
/* Belongs to the structure, and the functor, being declared. */
Tycon *declare_tycon(Checker *checker, Symbol *name, uint32_t arity);
/* Stands in for a type constructor that could not be found. */
Tycon *broken_tycon(Checker *checker, Symbol *name, uint32_t arity);
Tycon *check_abbreviation(Checker *checker, Symbol *name, AstNames parameters, const AstType *body);
/* Whether a parameter is written with one quote or two matters only to a datatype. */
Type **bind_type_parameters(Checker *checker, AstNames names, bool keep_equality);
void bind_type(Checker *checker, AstName name, Tycon *tycon, Structure *constructors);
/* Binds what a `type` or `eqtype` declares or specifies. */
void check_type_bindings(Checker *checker, const AstTypeBindings *ast, Equality if_abstract);

/* ---- datatypes.c ---- */

/* Each binds what it declares or specifies. */
void check_datatypes(Checker *checker, const AstDatatypes *ast, bool is_specification);
void check_replication(Checker *checker, const AstReplication *ast);

/* ---- patterns.c ---- */

Pattern *new_pattern(Checker *checker, PatternKind kind, Span span, Type *type);
Variable *new_variable(Checker *checker, AstName name, Type *type);
static inline Binding variable_binding(Symbol *name, Variable *variable) {
    return (Binding){
        .name = name, .home = HOME_VARIABLE, .type = variable->type, .variable = variable};
}
void bind_variable(Checker *checker, AstName name, Variable *variable);
/* Binds the pattern's variables. The caller checks that they are distinct. */
Pattern *check_pattern(Checker *checker, const AstPattern *ast);

/* ---- expressions.c and applications.c ---- */

Expression *new_expression(Checker *checker, ExpressionKind kind, Span span, Type *type);
Reference binding_reference(const Binding *binding);
/* A use of the variable, constructor or exception at exactly this type. It loads nothing. */
Expression *name_binding(Checker *checker, const Binding *binding, Span span, Type *type);
/* A use of the value, at a new instance of its type. */
Expression *use_binding(Checker *checker, const Binding *binding, Span span);
Expression *check_expression(Checker *checker, const AstExpression *ast);
Expression *check_application(Checker *checker, const AstExpression *ast);
Expression *check_infix(Checker *checker, const AstExpression *ast);
/* Whether evaluating it can have no effect, so that its type may be generalised. */
bool is_nonexpansive(Checker *checker, const Expression *expression);

/* Makes the expression a use of the library's `structure`.`member`, if the code is going to run. */
void use_library(Checker *checker, Expression *expression, const char *structure,
                 const char *member);

/* ---- derived.c ---- */

void note_extension(Checker *checker, const char *word, Span span);
/* `a.b.c` as a selection of fields; or NULL, if all but its last part are structures. */
AstExpression *path_as_selection(Checker *checker, const AstExpression *ast);
Expression *check_update(Checker *checker, const AstExpression *ast);
Expression *check_for(Checker *checker, const AstExpression *ast);
Expression *check_interpolation(Checker *checker, const AstExpression *ast);
/* These do what was deferred. `record` is the outline of the record's type. */
void finish_update(Checker *checker, Expression *update, const Type *record);
void finish_loop(Checker *checker, const Deferred *deferred);
void finish_hole(Checker *checker, const Deferred *deferred);

/* ---- declarations.c and values.c ---- */

void emit_declaration(Checker *checker, Declaration declaration);
void check_declarations(Checker *checker, const AstDeclarations *ast);
/* val, fun, or an expression that binds `it`. */
void check_values(Checker *checker, const AstDeclaration *ast);

/* ---- lazy.c ---- */

void check_lazy_declaration(Checker *checker, const AstDeclaration *ast);
/* Raises the setting's floor, binds above it what the functor's declaration saw, and returns the
 * outline of that. NULL if it reported an error. */
const AstFunctor *enter_lazy_functor(Checker *checker, const LazyDeclaration *lazy);
void bind_scope_log(Checker *checker, Structure *bindings);

/* ---- realise.c ---- */

/* Replaces type constructors throughout types and structures. */
typedef struct Realiser {
    Checker *checker; /* NULL if it makes no new type, and replaces only those that are listed */
    TypeStore *store;
    /* What each type has become. Those that `listed` has need no map: `images` is a list like its.
     */
    Map tycons;
    const Structure *listed;
    Tycon **images;
    uint64_t stamp;
    uint64_t oldest; /* no type constructor with a lower stamp is replaced */
    /* Flexible types and abbreviations made since this stamp are made anew, in checker->path... */
    uint64_t first_stamp;
    uint64_t owner; /* ...and so are this functor's types, if it is not 0 */
    bool
        is_silent; /* new abbreviations, but for the owner's, have no name that a user would know */
    bool keeps_values; /* the code will run, so no structure may be folded */
} Realiser;

/* Every recursive pass over the members of a signature starts with this. */
void enter_structure(Checker *checker, const Structure *structure, Span span);

Realiser realiser_new(Checker *checker, uint64_t first_stamp);
/* NULL if it has not been replaced yet. */
Tycon *realiser_get(const Realiser *realiser, const Tycon *from);
void realiser_set(Realiser *realiser, Tycon *from, Tycon *to);
/* A new abstract type in checker->path, with the name, arity and equality of `specified`. */
Tycon *renew_tycon(const Realiser *realiser, const Tycon *specified);
Tycon *realise_tycon(Realiser *realiser, Tycon *tycon);
Type *realise_type(Realiser *realiser, Type *type);
Structure *realise_structure(Realiser *realiser, Structure *structure);

/* ---- signatures.c ---- */

/* Its bound types are the flexible ones made since `first_stamp`. */
typedef struct Signature {
    Structure *body;
    uint64_t first_stamp;
} Signature;

static inline bool signature_binds(Signature signature, const Tycon *tycon) {
    return tycon->is_flexible && tycon->stamp >= signature.first_stamp;
}

/* In realise.c. A realiser that is ready for all the signature's bound types. */
Realiser realiser_for(Checker *checker, Signature signature);
/* In realise.c. An instance of a named signature whose bound types are new, in checker->path. */
Signature renew_signature(Checker *checker, Signature signature);
/* In instances.c. Call it when the signature is given a name. */
void make_origin(Checker *checker, Signature signature);

Structure *broken_structure(Checker *checker);
/* One whose bound types are new, and belong to checker->path. */
Signature check_signature(Checker *checker, const AstSignature *ast);
/* One that belongs to no structure. It may be shared, so it must not be changed. */
Signature check_signature_alone(Checker *checker, const AstSignature *ast);

/* ---- matching.c ---- */

typedef enum Matching {
    MATCHING_TRANSPARENT,
    MATCHING_OPAQUE,
    MATCHING_ARGUMENT,
    MATCHING_PROGRAM /* transparent, against the host's signature, which has no place in it */
} Matching;

/* A new abstract type in a view, and the type that it hides. */
typedef struct Disguise {
    Tycon *abstract, *actual;
} Disguise;

/* One of this program's exceptions, and its payload's type in the structure and in the view. */
typedef struct SpecifiedException {
    const Variable *identity;
    Type *actual, *shown;
} SpecifiedException;

struct Matched {
    Structure *view;   /* the structure as the signature shows it */
    Realiser realiser; /* from the signature's bound types to what they stand for */
    VECTOR(Disguise) disguises;
    VECTOR(SpecifiedException) exceptions;
};

/* The view of a functor's argument disguises just its phantom types: see structures.c. */
Matched *match_signature(Checker *checker, Structure *actual, Signature signature,
                         Matching matching, Span span);

/* ---- conceal.c ---- */

Payload *declare_payload(Checker *checker, Variable *identity, Type *type);
/* Call it after an opaque match, of a structure expression that began at the stamp `start`. */
void conceal_payloads(Checker *checker, const Matched *matched, uint64_t start);

/* ---- basis_marks.c ---- */

/* Whether this is an ML Basis file that has not asked for what is built in at that path. */
bool basis_hides(const Checker *checker, AstBuiltIn which);
/* Whether that keeps the library's binding of this name out of sight. */
bool basis_hides_name(const Checker *checker, Space space, const Symbol *name);
/* scope_open, for a structure that may be a basis. */
void basis_open(Checker *checker, Structure *basis, Span span);
Structure *built_in_basis(Checker *checker, AstBuiltIn which);
/* Call it before the bases are opened. If one lists the Basis Library or Util, this hides what the
 * project has bound to their names. */
void basis_restore_names(Checker *checker, Structure *const *bases, uint32_t count, Span span);

/* ---- basis_layers.c ---- */

/* All that a library exports, in one structure. */
const Structure *basis_flattened(Checker *checker, Structure *library);
/* Opens a library that an ML Basis file lists. */
void basis_open_linked(Checker *checker, Structure *library, Span span);

/* ---- imports.c ---- */

void check_library_use(Checker *checker, const AstDeclaration *ast);
void check_listed_source(Checker *checker, const AstDeclaration *ast);
void check_renamings(Checker *checker, const AstDeclaration *ast);

/* ---- structures.c ---- */

void check_structure_bindings(Checker *checker, const AstDeclaration *ast);
void check_signature_bindings(Checker *checker, const AstDeclaration *ast);
void check_functor_bindings(Checker *checker, const AstDeclaration *ast);

#endif
