/* Functions that a later version of the program can replace.
 *
 * The variable is bound to a stub, `fn x => !(!relay) x`, and every call goes through that, even a
 * recursive one. A relay starts with a ref of its own, so a version that is still running, or that
 * failed, calls its own functions and disturbs no others. When it finishes, its function is stored
 * in the ref that all earlier versions share, and its relay is pointed there too
 * (machine/versions.c). So a call costs two loads, however many versions there have been. */
#include "compile/lower/lower.h"

static Node *new_ref(Compiler *compiler, Node *content) {
    return build_new(compiler, OBJECT_ARRAY, 0, OPERANDS(content));
}

/* The stub of a curried function takes all its arguments first. A partial application that outlives
 * a version therefore calls the next. */
static Node *build_stub(Compiler *compiler, Symbol *name, Node *relay, Node **arguments,
                        uint32_t taken, uint32_t arity) {
    Function *stub =
        build_declare_function(compiler, (Convention){.arity = 1}, ++compiler->group_count);
    stub->name = name;
    BuildPoint outer = build_open_function(compiler, stub);
    compiler->position = NULL;
    arguments[taken++] = compiler->block->parameters[0];
    Node *result;
    if (taken < arity) {
        result = build_stub(compiler, name, relay, arguments, taken, arity);
    } else {
        result = build_get(compiler, build_get(compiler, relay, 0), 0);
        for (uint32_t i = 0; i < arity; i++)
            result = build_node(compiler, OP_APPLY, OPERANDS(result, arguments[i]));
    }
    build_result(compiler, NULL, result);
    build_close_function(compiler, outer);
    return stub->node;
}

static Node *start_relay(Lowering *lowering, const Variable *variable, Node *target,
                         uint32_t arity) {
    Node *arguments[MAX_ARGUMENTS];
    Node *relay = new_ref(lowering->compiler, target);
    bind_directly(lowering, variable->relay, relay);
    return build_stub(lowering->compiler, variable->name, relay, arguments, 0,
                      arity < MAX_ARGUMENTS ? arity : MAX_ARGUMENTS);
}

Node *relay_function(Lowering *lowering, const Variable *variable, Node *function) {
    if (!lowering->compiler->block) return function;
    return start_relay(lowering, variable, new_ref(lowering->compiler, function), 1);
}

/* Nothing can call a stub, or capture a continuation, before its ref is filled. */
void lower_relayed_functions(Lowering *lowering, const Declaration *declaration) {
    Compiler *compiler = lowering->compiler;
    const RecursiveFunction *items = declaration->functions.items;
    uint32_t count = declaration->functions.count;
    Node **targets = ARENA_ARRAY(compiler->arena, Node *, count);
    lowering->at_top_level = true;
    for (uint32_t i = 0; i < count; i++) {
        targets[i] = new_ref(compiler, compiler->unit);
        uint32_t arity = items[i].function->function.match.arity;
        bind_directly(lowering, items[i].variable,
                      start_relay(lowering, items[i].variable, targets[i], arity));
    }
    lowering->at_top_level = false;
    for (uint32_t i = 0; i < count; i++) {
        Node *function = lower_function(lowering, items[i].function);
        build_node(compiler, OP_SET, OPERANDS(targets[i], function));
    }
}
