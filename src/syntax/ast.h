/* The syntax tree: what the parser gives the checker. It lives in an arena.
 *
 * Fixity is resolved and its declarations are gone; the files that `use` names are spliced in.
 * Parentheses leave no node, but widen the span. MinML's forms are reduced to Standard ML's where
 * one exists. The parser refuses what needs no environment to see: clauses of one function that
 * differ in name or arity, a label twice in one record, and a type variable twice in one sequence.
 * The Definition's other restrictions (2.9 and 3.5: names bound twice, rebinding `nil`, `val rec`
 * of something other than `fn`, a real in a pattern) are the checker's.
 *
 * Whatever may repeat without limit is an array, so that passes over it are loops. */
#ifndef MINML_SYNTAX_AST_H
#define MINML_SYNTAX_AST_H

#include "base/arena.h"
#include "base/symbol.h"
#include "syntax/library.h"

typedef struct AstType AstType;
typedef struct AstPattern AstPattern;
typedef struct AstExpression AstExpression;
typedef struct AstDeclaration AstDeclaration;
typedef struct AstStructure AstStructure;
typedef struct AstSignature AstSignature;
typedef struct AstSpecification AstSpecification;
typedef struct CatalogueEntry CatalogueEntry;
typedef struct Fixities Fixities;

typedef VECTOR(AstType *) AstTypes;
typedef VECTOR(AstPattern *) AstPatterns;
typedef VECTOR(AstExpression *) AstExpressions;
typedef VECTOR(AstDeclaration *) AstDeclarations;
typedef VECTOR(AstSpecification *) AstSpecifications;

/* An identifier, a label (`1` too) or a type variable (with its quotes). */
typedef struct AstName {
    Symbol *symbol;
    Span span;
} AstName;
typedef VECTOR(AstName) AstNames;

/* A name that starts with this is one that no script can write, or is ever shown. */
enum { HIDDEN_NAME_START = ' ' };
static inline bool name_is_hidden(const Symbol *name) { return name->text[0] == HIDDEN_NAME_START; }

/* A.B.x has the qualifiers A and B and the symbol x. */
typedef struct AstPath {
    Symbol *symbol;
    Span span;
    Symbol **qualifiers;
    uint32_t qualifier_count;
    bool may_select; /* in MinML, the parts after a value are the labels of its fields */
} AstPath;
typedef VECTOR(AstPath) AstPaths;

typedef enum AstLiteralKind {
    AST_LITERAL_INT,
    AST_LITERAL_WORD,
    AST_LITERAL_REAL,
    AST_LITERAL_CHAR,
    AST_LITERAL_STRING
} AstLiteralKind;

/* The range of a number depends on its type, so the checker tests it. */
typedef struct AstLiteral {
    AstLiteralKind kind;
    bool negative, hexadecimal; /* of an int or word */
    bool huge;                  /* the magnitude needs more than 64 bits */
    uint64_t magnitude;         /* of an int or word; a char's code */
    /* A string's bytes; an int's or word's digits, without sign or prefix; a real as it was
     * written, with any ~. There is no NUL at the end. */
    const char *bytes;
    size_t length;
} AstLiteral;

/* ---- Types ---- */

typedef enum AstTypeKind {
    AST_TYPE_VARIABLE,
    AST_TYPE_CONSTRUCTOR,
    AST_TYPE_RECORD,
    AST_TYPE_TUPLE, /* two or more */
    AST_TYPE_ARROW
} AstTypeKind;

typedef struct AstTypeField {
    AstName label;
    AstType *type;
} AstTypeField;

struct AstType {
    AstTypeKind kind;
    Span span;
    union {
        Symbol *variable;
        struct {
            AstPath path;
            AstTypes arguments;
        } constructor;
        VECTOR(AstTypeField) record; /* in the order written */
        AstTypes tuple;
        struct {
            AstType *from, *to;
        } arrow;
    };
};

/* ---- Patterns ---- */

typedef enum AstPatternKind {
    AST_PATTERN_WILDCARD,
    AST_PATTERN_LITERAL,
    AST_PATTERN_NAME, /* a variable or a nullary constructor */
    AST_PATTERN_APPLY,
    AST_PATTERN_INFIX,
    AST_PATTERN_RECORD, /* {x : t as p} is spelt out as {x = x : t as p} */
    AST_PATTERN_TUPLE,  /* () too; uses `items` */
    AST_PATTERN_LIST,   /* uses `items` */
    AST_PATTERN_OR,     /* uses `items`, two or more */
    AST_PATTERN_TYPED,
    AST_PATTERN_LAYERED
} AstPatternKind;

typedef struct AstPatternField {
    AstName label;
    AstPattern *pattern;
} AstPatternField;

/* As AstInfixItem, below. An operator is an AST_PATTERN_NAME. */
typedef struct AstPatternItem {
    AstPattern *pattern;
    bool is_operator;
    Span span;
} AstPatternItem;

struct AstPattern {
    AstPatternKind kind;
    Span span;
    union {
        AstLiteral *literal;
        AstPath name;
        struct {
            AstPath constructor;
            AstPattern *argument;
        } apply;
        VECTOR(AstPatternItem) infix;
        struct {
            VECTOR(AstPatternField) fields;
            bool flexible;
        } record;
        AstPatterns items;
        struct {
            AstPattern *pattern;
            AstType *type;
        } typed;
        struct {
            AstName name;
            AstType *type; /* or NULL */
            AstPattern *pattern;
        } layered;
    };
};

/* ---- Expressions ---- */

typedef struct AstRule {
    AstPattern *pattern;
    AstExpression *guard; /* or NULL */
    AstExpression *body;
} AstRule;
typedef VECTOR(AstRule) AstMatch;

typedef struct AstField {
    AstName label;
    AstExpression *value;
} AstField;
typedef VECTOR(AstField) AstFields;

/* Postfix order: an operand is pushed; an operator, always an AST_EXPRESSION_NAME, pops two. */
typedef struct AstInfixItem {
    AstExpression *expression;
    bool is_operator;
    Span span; /* of an operator with both its operands */
} AstInfixItem;

typedef struct AstArm {
    AstExpression *condition, *body;
} AstArm;

typedef enum AstExpressionKind {
    AST_EXPRESSION_LITERAL,
    AST_EXPRESSION_NAME,
    AST_EXPRESSION_PRIMITIVE, /* _prim "name" : type, in the library only */
    AST_EXPRESSION_SELECTOR,
    AST_EXPRESSION_RECORD,
    AST_EXPRESSION_UPDATE,
    AST_EXPRESSION_TUPLE,         /* () too. These six use `items` */
    AST_EXPRESSION_INTERPOLATION, /* a string with holes: its texts and expressions, in order */
    AST_EXPRESSION_LIST,
    AST_EXPRESSION_SEQUENCE,
    AST_EXPRESSION_ANDALSO,
    AST_EXPRESSION_ORELSE,
    AST_EXPRESSION_APPLY,
    AST_EXPRESSION_INFIX,
    AST_EXPRESSION_TYPED,
    AST_EXPRESSION_FN, /* these three use `match`; fn has no subject */
    AST_EXPRESSION_CASE,
    AST_EXPRESSION_HANDLE, /* try ... ow too */
    AST_EXPRESSION_IF,
    AST_EXPRESSION_WHILE, /* uses `loop` */
    AST_EXPRESSION_FOR,
    AST_EXPRESSION_LET, /* `fun f p is e end` too, as `let fun f p = e in f end` */
    AST_EXPRESSION_RAISE,
    AST_EXPRESSION_FAIL, /* raises the built-in Failure, whatever that name is bound to */
    AST_EXPRESSION_LETCC,
    AST_EXPRESSION_THROW
} AstExpressionKind;

struct AstExpression {
    AstExpressionKind kind;
    Span span;
    union {
        AstLiteral *literal;
        AstPath name;
        struct {
            Symbol *name;
            AstType *type;
        } primitive;
        Symbol *selector;
        AstFields record;
        struct {
            AstExpression *base;
            AstFields fields;
        } update;
        AstExpressions items;
        struct {
            AstExpression *function;
            AstExpressions arguments;
        } apply;
        VECTOR(AstInfixItem) infix;
        struct {
            AstExpression *expression;
            AstType *type;
        } typed;
        struct {
            AstExpression *subject;
            AstMatch rules;
            bool ends_outer_rule; /* with no bracket between */
        } match;
        struct {
            VECTOR(AstArm) arms;
            AstExpression *otherwise; /* NULL if there is no last `else` */
            bool ends_source;         /* so more input could give it one */
        } conditional;
        AstArm loop;
        struct {
            AstPattern *pattern;
            AstExpression *source, *last; /* a collection and NULL, or the two ends of a range */
            AstExpression *body;
        } for_each;
        struct {
            AstDeclarations declarations;
            AstExpression *body;
            bool is_function; /* it was written `fun ... is ... end`, so it is a value */
        } let;
        AstExpression *raised;
        struct {
            AstName name;
            AstType *type; /* `t cont`, or NULL */
            AstExpression *body;
        } letcc;
        struct {
            AstExpression *value, *target;
        } throw_to;
    };
};

/* ---- Declarations ---- */

typedef struct AstValueBinding {
    AstPattern *pattern;
    AstExpression *expression;
    bool recursive; /* true of every binding after a `rec` */
} AstValueBinding;

typedef struct AstClause {
    Span span;
    AstPatterns parameters; /* an infix clause's first is a tuple */
    AstType *result;        /* or NULL */
    AstExpression *body;
} AstClause;

typedef struct AstFunction {
    AstName name;
    VECTOR(AstClause) clauses; /* all with the same number of parameters, at least one */
} AstFunction;

typedef struct AstTypeBinding {
    AstNames parameters;
    AstName name;
    AstType *type; /* NULL in a specification that leaves it abstract */
} AstTypeBinding;
typedef VECTOR(AstTypeBinding) AstTypeBindings;

typedef struct AstConstructor {
    AstName name;
    AstType *argument; /* or NULL */
} AstConstructor;

typedef struct AstDatatype {
    AstNames parameters;
    AstName name;
    VECTOR(AstConstructor) constructors;
} AstDatatype;

typedef struct AstDatatypes {
    VECTOR(AstDatatype) bindings;
    AstTypeBindings withtype;
} AstDatatypes;

/* datatype name = datatype original */
typedef struct AstReplication {
    AstName name;
    AstPath original;
} AstReplication;

typedef struct AstException {
    AstName name;
    AstType *argument; /* or NULL */
    AstPath alias;     /* its symbol is NULL for a new exception */
} AstException;
typedef VECTOR(AstException) AstExceptions;

typedef struct AstStructureBinding {
    AstName name;
    AstStructure *body; /* with any ascription wrapped around it */
} AstStructureBinding;

typedef struct AstSignatureBinding {
    AstName name;
    AstSignature *signature;
} AstSignatureBinding;

typedef struct FunctorText FunctorText;

typedef struct AstFunctor {
    AstName name;
    AstName parameter; /* its symbol is NULL in `functor F (specs)`, which opens the argument */
    AstSignature *signature;
    AstStructure *body; /* with any ascription wrapped around it */
    FunctorText *text;  /* a cell, from which the body can be parsed again */
} AstFunctor;

/* The paths that name no file. */
typedef enum AstBuiltIn {
    BUILT_IN_NONE,
    BUILT_IN_LIBRARY, /* makes MinML's library visible */
    BUILT_IN_BASIS,   /* does that, and gives the Basis Library's names their meanings back */
    BUILT_IN_UTIL,    /* likewise for the names of the SML/NJ library */
    BUILT_IN_HOST     /* makes the namespace visible */
} AstBuiltIn;

typedef struct AstLibraryUse {
    AstBuiltIn built_in;
    CatalogueEntry *library; /* unless it is built in */
    AstDeclarations *body;   /* at the first use of one that has not run; otherwise NULL */
    AstName name;            /* of the structure that it becomes; no symbol if it is opened */
    bool in_basis;           /* an ML Basis file lists it */
} AstLibraryUse;

typedef struct AstRenaming {
    AstName name, old;
    LibrarySpace space;
} AstRenaming;

/* The warnings that annotations can hide, as bits. */
typedef enum AstQuiet {
    QUIET_MISSING_CASE = 1,
    QUIET_MISSING_BINDING = 2,
    QUIET_UNUSED_CASE = 4,
    QUIET_UNUSED_HANDLER = 8
} AstQuiet;

typedef enum AstDeclarationKind {
    AST_DECLARATION_VAL,
    AST_DECLARATION_FUN,
    AST_DECLARATION_TYPE,
    AST_DECLARATION_DATATYPE,
    AST_DECLARATION_REPLICATION,
    AST_DECLARATION_ABSTYPE,
    AST_DECLARATION_EXCEPTION,
    AST_DECLARATION_LOCAL,
    AST_DECLARATION_OPEN,
    AST_DECLARATION_LIBRARY, /* only at top level, and in `local` there */
    AST_DECLARATION_SOURCE,  /* these two only in an ML Basis file */
    AST_DECLARATION_RENAMING,
    AST_DECLARATION_STRUCTURE, /* never inside an expression */
    AST_DECLARATION_LAZY,      /* in an outline, a val, fun or functor that was passed over */
    AST_DECLARATION_SIGNATURE, /* these three only at top level, the first two in `local` too */
    AST_DECLARATION_FUNCTOR,
    AST_DECLARATION_EXPRESSION /* binds `it`; if it is last, it is the program's value */
} AstDeclarationKind;

struct AstDeclaration {
    AstDeclarationKind kind;
    bool ends_unit; /* at top level: a `;` or the end of a file follows, so overloading resolves */
    bool stands_alone; /* it would be lazy in an outline, so nothing later may decide its types */
    Span span;
    /* Of val and fun: the explicit type variables, and the others that occur in it unguarded
     * (Definition 4.6), that is, outside any smaller val or fun. The latter may repeat. */
    AstNames type_variables, unguarded;
    union {
        VECTOR(AstValueBinding) values;
        VECTOR(AstFunction) functions;
        AstTypeBindings types;
        AstDatatypes datatypes;
        AstReplication replication;
        struct {
            AstDatatypes datatypes;
            AstDeclarations body;
        } abstype;
        AstExceptions exceptions;
        struct {
            AstDeclarations hidden, visible;
        } local;
        AstPaths opened;
        AstLibraryUse *library;
        struct {
            AstDeclarations declarations;
            uint8_t quiet;
        } source;
        VECTOR(AstRenaming) renamings;
        VECTOR(AstStructureBinding) structures;
        VECTOR(AstSignatureBinding) signatures;
        VECTOR(AstFunctor) functors;
        AstExpression *expression; /* has `unguarded` too */
        struct {
            AstNames names;
            bool is_functor;
        } lazy;
    };
};

/* ---- Modules ---- */

typedef enum AstStructureKind {
    AST_STRUCTURE_STRUCT,
    AST_STRUCTURE_NAME,
    AST_STRUCTURE_ASCRIPTION,
    AST_STRUCTURE_APPLY, /* F (decs) has an AST_STRUCTURE_STRUCT as its argument */
    AST_STRUCTURE_LET
} AstStructureKind;

struct AstStructure {
    AstStructureKind kind;
    Span span;
    union {
        AstDeclarations declarations;
        AstPath name;
        struct {
            AstStructure *structure;
            AstSignature *signature;
            bool opaque;
        } ascription;
        struct {
            AstName functor;
            AstStructure *argument;
        } apply;
        struct {
            AstDeclarations declarations;
            AstStructure *body;
        } let;
    };
};

typedef struct AstWhereType {
    AstNames parameters;
    AstPath path;
    AstType *type;
} AstWhereType;

typedef enum AstSignatureKind {
    AST_SIGNATURE_SIG,
    AST_SIGNATURE_NAME,
    AST_SIGNATURE_WHERE
} AstSignatureKind;

struct AstSignature {
    AstSignatureKind kind;
    Span span;
    union {
        AstSpecifications specifications;
        AstName name;
        struct {
            AstSignature *signature;
            VECTOR(AstWhereType) types; /* in turn */
        } where;
    };
};

typedef struct AstValueSpecification {
    AstName name;
    AstType *type;
} AstValueSpecification;

typedef enum AstSpecificationKind {
    AST_SPECIFICATION_VAL,
    AST_SPECIFICATION_TYPE, /* these two use `types` */
    AST_SPECIFICATION_EQTYPE,
    AST_SPECIFICATION_DATATYPE,
    AST_SPECIFICATION_REPLICATION,
    AST_SPECIFICATION_EXCEPTION,
    AST_SPECIFICATION_STRUCTURE,
    AST_SPECIFICATION_INCLUDE,
    AST_SPECIFICATION_SHARING_TYPE, /* these two use `shared`, and bear on all that precedes them */
    AST_SPECIFICATION_SHARING
} AstSpecificationKind;

struct AstSpecification {
    AstSpecificationKind kind;
    Span span;
    union {
        VECTOR(AstValueSpecification) values;
        AstTypeBindings types;
        AstDatatypes datatypes;
        AstReplication replication;
        AstExceptions exceptions;
        VECTOR(AstSignatureBinding) structures;
        VECTOR(AstSignature *) included;
        AstPaths shared;
    };
};

/* ---- Programs ---- */

typedef struct Fixity {
    Symbol *name;
    int8_t precedence; /* 0 to 9; -1 for nonfix */
    bool right;
    Fixities *basis; /* if the name is a basis's, and so hidden: those that it holds */
} Fixity;

typedef struct AstProgram {
    Span span; /* all of the first source */
    AstDeclarations declarations;
    VECTOR(Fixity) fixities;   /* those that it leaves in force, in the order declared */
    CatalogueEntry *libraries; /* those that it holds because they have not run, newest first */
    bool may_continue;         /* it ends in `then e`, so an `else` could follow */
    bool is_outline;           /* of a file of the library: see outline.c */
} AstProgram;

#endif
