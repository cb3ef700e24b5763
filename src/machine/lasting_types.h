/* The types that handles carry. These never collect, and give NULL with the error recorded. */
#ifndef MINML_MACHINE_LASTING_TYPES_H
#define MINML_MACHINE_LASTING_TYPES_H

#include "machine/machine.h"

static inline bool type_is_abbreviation(const Type *type) {
    return type->kind == TYPE_APPLY && type->tycon->body;
}

Type *lasting_builtin(minml_machine *m, BuiltinType which);
/* The type with the abbreviations at its top expanded, which is called its shape. */
Type *lasting_shape(minml_machine *m, Type *type);
minml_kind shape_kind(const Type *shape);

#endif
