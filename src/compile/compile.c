/* The order of the compiler's passes. */
#include "compile/backend.h"
#include "compile/lower.h"

/* The first round inlines. The second sees the loops, joins and boxes that this brought together.
 */
enum { SIMPLIFYING_ROUNDS = 2 };

static void store_inline_forms(Compiler *compiler, Functions functions) {
    for (uint32_t i = 1; i < functions.count; i++) {
        Function *function = functions.items[i];
        if (function->parent == functions.items[0] && may_be_inlined_later(function))
            function->inline_form = store_inline_form(compiler, function);
    }
}

/* Inner functions go first, while the nodes around them are still as they were. */
static void generate_code(Compiler *compiler, Functions functions, Buffer *listing) {
    Emitter emitter = {.compiler = compiler, .listing = listing};
    for (uint32_t i = 0; i < functions.count; i++) {
        analyse_flow(compiler, functions.items[i]);
        select_instructions(compiler, functions.items[i]);
    }
    for (uint32_t i = functions.count; i-- > 0;) {
        place_operands(compiler, functions.items[i]);
        analyse_liveness(compiler, functions.items[i]);
        emit_function(&emitter, functions.items[i]);
    }
    link_functions(&emitter);
}

Value compile_program(Vm *vm, TypeStore *types, Arena *arena, const TypedProgram *program,
                      CompileOptions options) {
    Compiler compiler = {.vm = vm, .context = vm->context, .arena = arena, .span = program->span};
    compiler.unit = constant(&compiler, VALUE_UNIT);
    compiler.nothing = new_node(&compiler, IR_CONSTANT, NULL, 0);
    Function *top = lower_program(&compiler, types, program);
    for (int round = 0; options.optimise && round < SIMPLIFYING_ROUNDS; round++)
        top = simplify_program(&compiler, top);
    Functions functions = analyse_closures(&compiler, top);
    if (options.optimise) store_inline_forms(&compiler, functions);
    generate_code(&compiler, functions, options.listing);
    return top->value;
}
