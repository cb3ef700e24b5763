/* The exceptions that exist before any library code does. The checker binds their names and the
 * machine makes their identities. Only Fail carries a value, a string. */
#ifndef MINML_BASE_EXCEPTIONS_H
#define MINML_BASE_EXCEPTIONS_H

// clang-format off
#define BUILTIN_EXCEPTIONS(X)                                                                      \
    X(BIND, "Bind") X(CHR, "Chr") X(DIV, "Div") X(DOMAIN, "Domain")                                \
    X(EMPTY, "Empty") X(FAIL, "Fail") X(FAILURE, "Failure") X(MATCH, "Match")                      \
    X(OPTION, "Option") X(OVERFLOW, "Overflow") X(SIZE, "Size") X(SPAN, "Span")                    \
    X(SUBSCRIPT, "Subscript")
// clang-format on

typedef enum BuiltinException {
    EXCEPTION_NONE,
#define X(constant, name) EXCEPTION_##constant,
    BUILTIN_EXCEPTIONS(X)
#undef X
        EXCEPTION_COUNT
} BuiltinException;

#endif
