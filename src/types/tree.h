/* The typed tree: what the checker gives the compiler and the stepper.
 *
 * Modules are gone. A structure's members are plain variables, a functor's body appears once for
 * each application, and only declarations that do something at run time remain. Every name is
 * resolved and every variable has one binder. The tree lives in the checker's arena, and its
 * types are final once the whole program has been checked without error.
 *
 * Whatever a program may repeat without limit is an array, so that passes over it are loops. The
 * one exception is a pattern of infix constructors, which nests as deep as its chain is long. */
#ifndef MINML_TYPES_TREE_H
#define MINML_TYPES_TREE_H

#include "base/arena.h"
#include "base/symbol.h"

typedef struct Type Type;
typedef struct Tycon Tycon;
typedef struct Constructor Constructor;
typedef struct Datatype Datatype;
typedef struct Expression Expression;
typedef struct Pattern Pattern;

typedef struct Variable {
    Symbol *name;
    Type *type;     /* a scheme, once generalised */
    bool is_caught; /* a handler binds it to the whole exception */
    /* Of a function that a later version of the program can replace: it holds the means, which
     * whatever binds this variable also binds. Else NULL. */
    struct Variable *relay;
    void *verified; /* for the second check of types */
    void *compiled; /* for whoever consumes the tree */
} Variable;

/* The types that have literals or overloaded operators, seen through abstraction. */
typedef enum Scalar {
    SCALAR_NONE,
    SCALAR_INT,
    SCALAR_INT8,
    SCALAR_INT16,
    SCALAR_INT32,
    SCALAR_INT64,
    SCALAR_INTINF,
    SCALAR_WORD,
    SCALAR_WORD8,
    SCALAR_WORD16,
    SCALAR_WORD31,
    SCALAR_WORD32,
    SCALAR_WORD64,
    SCALAR_REAL,
    SCALAR_REAL32, /* a boxed double that a float could hold */
    SCALAR_CHAR,
    SCALAR_STRING
} Scalar;

/* In range for its type. */
typedef struct Literal {
    Scalar scalar;
    uint64_t bits;     /* an int in two's complement, a word, a char, or a real's bits */
    const char *bytes; /* a string; or, for an Int64 or IntInf beyond 63 bits, its digits */
    size_t length;
    bool negative, hexadecimal; /* of those digits */
} Literal;

/* All that code needs to know of a constructor. It is fixed by the datatype declaration, and a
 * constructor seen through a signature has the layout of the real one. */
typedef struct Layout {
    bool has_argument;
    bool is_ref;
    uint32_t tag;   /* its rank among the nullary ones, or among those that take an argument */
    uint32_t width; /* the number of fields if declared on a record of two or more; else 0 */
    uint32_t nullary_count, carrying_count; /* of its datatype */
} Layout;                                   /* false, nil, NONE and LESS have tag 0 */

/* Where a value or an exception's identity comes from: one of the first three members is set. */
typedef struct Reference {
    Variable *variable;     /* this program */
    const uint64_t *global; /* an earlier program, the library or the host: a slot in a cell */
    int builtin_exception;  /* a BuiltinException, from base/exceptions.h */
    Type *scheme;           /* unless it is a variable, the type that it came with */
} Reference;

typedef enum PatternKind {
    PATTERN_WILDCARD,
    PATTERN_VARIABLE, /* also `x as p` */
    PATTERN_LITERAL,
    PATTERN_RECORD,
    PATTERN_CONSTRUCTOR,
    PATTERN_EXCEPTION,
    PATTERN_LIST,
    PATTERN_OR /* uses `list`; each alternative binds the same Variables */
} PatternKind;

typedef struct PatternField {
    Symbol *label;
    uint32_t index; /* among the record type's fields, in label order */
    Pattern *pattern;
} PatternField;

struct Pattern {
    PatternKind kind;
    Span span;
    Type *type;
    union {
        struct {
            Variable *variable;
            Pattern *inner; /* or NULL */
        } variable;
        Literal *literal;
        struct {
            PatternField *fields;
            uint32_t count, width; /* of the whole type */
        } record;
        struct {
            Constructor *constructor;
            Type *scheme;      /* as Expression.constructor_scheme */
            Pattern *argument; /* or NULL */
        } constructor;
        struct {
            Symbol *name;
            Reference identity;
            Pattern *argument; /* or NULL */
        } exception;
        struct {
            Pattern **items;
            uint32_t count;
        } list;
    };
};

typedef struct Rule {
    Pattern **patterns; /* as many as the match's arity */
    Expression *body;
    Expression *guard; /* or NULL */
} Rule;

typedef struct Match {
    Rule *rules;
    uint32_t count;
    uint32_t arity;       /* above 1 only for a curried `fun` */
    bool ends_outer_rule; /* with no bracket between, so it takes any rule that follows */
} Match;

/* Operators that the compiler specialises to their type. An overloaded one remains only on int,
 * word, real, char and string; on other types the checker puts the library's function, such as
 * Word8.+, in its place. */
typedef enum Builtin {
    BUILTIN_ADD,
    BUILTIN_SUBTRACT,
    BUILTIN_MULTIPLY,
    BUILTIN_DIVIDE,
    BUILTIN_DIV,
    BUILTIN_MOD,
    BUILTIN_NEGATE,
    BUILTIN_ABS,
    BUILTIN_LESS,
    BUILTIN_LESS_EQUAL,
    BUILTIN_GREATER,
    BUILTIN_GREATER_EQUAL,
    BUILTIN_EQUAL,
    BUILTIN_NOT_EQUAL,
    BUILTIN_SHOW,
    BUILTIN_MAKE_STRING,
    BUILTIN_POINTER_EQUAL, /* never in a finished tree: it becomes a function of the library */
    BUILTIN_JSON_DECODE,
    BUILTIN_JSON_ENCODE,
    BUILTIN_JSON_FROM_VALUE,
    BUILTIN_JSON_TO_VALUE
} Builtin;

typedef struct JsonPlan JsonPlan;

static inline bool is_printing_operator(Builtin builtin) {
    return builtin == BUILTIN_SHOW || builtin == BUILTIN_MAKE_STRING;
}

static inline bool is_json_operator(Builtin builtin) {
    return builtin >= BUILTIN_JSON_DECODE && builtin <= BUILTIN_JSON_TO_VALUE;
}
/* Whether it goes from JSON to its operand's type, and not the other way. */
static inline bool json_operator_reads(Builtin builtin) {
    return builtin == BUILTIN_JSON_DECODE || builtin == BUILTIN_JSON_FROM_VALUE;
}
/* Whether its JSON is a string, and not a Json.value. */
static inline bool json_operator_takes_text(Builtin builtin) {
    return builtin == BUILTIN_JSON_DECODE || builtin == BUILTIN_JSON_ENCODE;
}
/* Such as "Json.decode". */
const char *json_operator_name(Builtin builtin);

typedef enum DeclarationKind {
    DECLARATION_VALUE,     /* val p = e; also a top-level expression, bound to `it` */
    DECLARATION_FUNCTIONS, /* fun and val rec */
    DECLARATION_EXCEPTION  /* a new exception; an alias needs no declaration */
} DeclarationKind;

typedef struct RecursiveFunction {
    Variable *variable;
    Expression *function; /* an EXPRESSION_FUNCTION */
} RecursiveFunction;

/* The type of what an exception carries. */
typedef struct Payload {
    Type *declared; /* as the host sees it */
    Type *shown;    /* as `show` does, with abstract values hidden */
} Payload;

typedef struct Declaration {
    DeclarationKind kind;
    Span span;
    union {
        struct {
            Pattern *pattern;
            Expression *expression;
        } value;
        struct {
            RecursiveFunction *items;
            uint32_t count;
        } functions;
        struct {
            Variable *identity;
            const Payload *payload; /* NULL if it carries nothing */
        } exception;
    };
} Declaration;

typedef struct Declarations {
    Declaration *items;
    uint32_t count, capacity;
} Declarations;

typedef struct ExpressionField {
    Symbol *label;
    uint32_t index; /* in label order; the fields themselves are in the order written */
    Expression *value;
} ExpressionField;

/* An infix expression in postfix order: an operand is pushed; an operator pops two values and is
 * applied to the pair. An operator is always a name, so evaluating it has no effect. */
typedef struct InfixItem {
    Expression *expression;
    bool is_operator;
    Span span;  /* of an operator with both its operands */
    Type *type; /* of the value that the item leaves */
} InfixItem;

typedef struct Arm {
    Expression *condition, *body;
} Arm;

typedef enum ExpressionKind {
    EXPRESSION_LITERAL,
    EXPRESSION_NAME,
    EXPRESSION_CONSTRUCTOR,
    EXPRESSION_EXCEPTION, /* an exception constructor; uses `name` */
    EXPRESSION_BUILTIN,
    EXPRESSION_PRIMITIVE, /* _prim "name" : type, in the library only */
    EXPRESSION_SELECTOR,  /* #label, as a function */
    EXPRESSION_RECORD,    /* tuples and () too */
    EXPRESSION_LIST,      /* these four use `sequence` */
    EXPRESSION_SEQUENCE,
    EXPRESSION_ANDALSO,
    EXPRESSION_ORELSE,
    EXPRESSION_APPLY,
    EXPRESSION_INFIX,
    EXPRESSION_FUNCTION,
    EXPRESSION_CASE,   /* these two use `match` */
    EXPRESSION_HANDLE, /* try ... ow too */
    EXPRESSION_IF,
    EXPRESSION_WHILE, /* uses `loop` */
    EXPRESSION_LET,   /* `fun f ... is ... end` too */
    EXPRESSION_RAISE, /* fail too */
    EXPRESSION_LETCC,
    EXPRESSION_THROW
} ExpressionKind;

struct Expression {
    ExpressionKind kind;
    Span span;
    Type *type; /* of this occurrence */
    union {
        Literal *literal;
        struct {
            Symbol *name;
            Reference reference;
            bool has_argument; /* of an exception */
        } name;
        struct {
            Constructor *constructor;
            Type *constructor_scheme; /* the type that it came with; NULL if this program's */
        };
        struct {
            Builtin builtin;
            Type *operand;  /* the type of one operand */
            JsonPlan *plan; /* of an operator of Json: see json_plan.h */
        } builtin;
        Symbol *primitive;
        struct {
            Symbol *label;
            uint32_t index;
        } selector;
        struct {
            ExpressionField *fields;
            uint32_t count;
        } record;
        struct {
            Expression **items;
            uint32_t count;
        } sequence;
        struct {
            Expression *function, **arguments;
            uint32_t count;
        } apply;
        struct {
            InfixItem *items;
            uint32_t count;
        } infix;
        struct {
            Symbol *name; /* for backtraces; or NULL */
            Match match;
        } function;
        struct {
            Expression *subject;
            Match match;
        } match;
        struct {
            Arm *arms;
            uint32_t count;
            Expression *otherwise;
        } conditional;
        Arm loop;
        struct {
            Declarations declarations;
            Expression *body;
            bool is_function;
        } let;
        Expression *raised;
        struct {
            Variable *variable;
            Expression *body;
        } letcc;
        struct {
            Expression *value, *target;
        } throw_to;
    };
};

/* What the second check must be told of a type constructor that this program makes. */
typedef struct TypeFact {
    const Tycon *tycon;
    Type *hidden;    /* of an opaque type: what it stands for; its items are the parameters */
    Type *enclosing; /* of a local datatype: a type made of the type variables in scope */
} TypeFact;

/* What a functor's declaration decided of an overloaded constant or operator in its body, beside
 * the type that it has in one application. */
typedef struct SettledOverload {
    Scalar decided;
    Type *type;
    Span span;
} SettledOverload;

/* A variable's scheme as other versions of the program know it: the next one, or the one whose
 * value or function it takes over. */
typedef struct ClaimedScheme {
    const Variable *variable;
    Type *scheme;
    Span span;
} ClaimedScheme;

/* A datatype that has turned out to be an earlier version's. */
typedef struct KeptDatatype {
    const Datatype *declared, *earlier;
    Span span;
} KeptDatatype;

typedef struct TypedProgram {
    Span span;
    Declarations declarations;
    Expression *result; /* evaluated last; NULL for () */
    Variable **exports; /* whose values the program's bindings need, in any order, each once */
    uint32_t export_count;
    VECTOR(TypeFact) facts;
    VECTOR(SettledOverload) overloads;
    /* A use of each binding that outlives the program, at the very type that it will be given. */
    VECTOR(Expression *) promises;
    VECTOR(ClaimedScheme) schemes;
    VECTOR(KeptDatatype) kept_datatypes;
    /* The keyword of the first structure, signature, functor or open, or NULL; and its place. */
    const char *module_word;
    Span first_module;
    /* The name and place of the first of MinML's forms that the textbooks have nothing like. */
    const char *extension_word;
    Span first_extension;
} TypedProgram;

/* ---- What the compiler asks of types ---- */

const Layout *constructor_layout(const Constructor *constructor);

/* Sees through abbreviations and opaque signatures. */
Scalar type_scalar(Type *type);
/* True only if no value of the type has parts to compare: an int, word or char of at most 63 bits,
 * a datatype of nullary constructors, unit, a ref or an array. */
bool type_equality_is_identity(Type *type);

/* A copy that is a cell and outlives the check. Type variables become ones that stand for a type
 * nobody knows, so a value of such a type prints as `?`. Unwinds on failure. */
typedef struct TypeStore TypeStore;
Cell *type_persist_for_printing(TypeStore *store, Type *type);

#endif
