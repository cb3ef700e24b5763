/* From a typed tree to a function that the machine can call. */
#ifndef MINML_COMPILE_COMPILE_H
#define MINML_COMPILE_COMPILE_H

#include "base/arena.h"
#include "types/tree.h"
#include "vm/vm.h"

typedef struct CompileOptions {
    bool optimise;
    Buffer *listing; /* if not NULL, receives the bytecode as text */
} CompileOptions;

/* Returns a function of (). Its result holds the program's value and exports: see below.
 * It is an old object that nothing roots yet. The caller provides the guard, the work budget and a
 * hold on cells, and frees the arena afterwards. This never collects. */
Value compile_program(Vm *vm, TypeStore *types, Arena *arena, const TypedProgram *program,
                      CompileOptions options);

/* Take apart what that function returned, without allocating. `exports` receives one value for
 * each of program->exports, in the same order. */
Value program_result_value(Value result);
void program_result_exports(Value result, Value *exports, size_t count);

#endif
