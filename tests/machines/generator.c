#include "generator.h"
#include "grammar.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_TYPE = 48, LONGEST_CHOSEN_TYPE = 6, MOST_VARIABLES = 1024, MOST_DECLARED = 8 };
enum { NEAR_VARIABLES = 12 };

typedef struct Type {
    char code[LONGEST_TYPE];
} Type;

typedef struct Variable {
    unsigned number;
    Type type;
} Variable;

typedef struct Generator {
    Program *program;
    const Nodes *pruned;
    bool may_use_continuations, may_use_library;
    uint64_t favoured; /* bit n: productions n, n + 64 and so on; faults hide in rare mixtures */
    Variable scope[MOST_VARIABLES];
    size_t scope_count;
    unsigned variable_count;
} Generator;

/* One use of a production. */
typedef struct Instance {
    uint64_t random;
    Type chosen[3]; /* for X, Y and Z; "" until decided */
    unsigned needed, defined;
    Variable declared[MOST_DECLARED];
    size_t declared_count, revealed_count;
} Instance;

static void expression(Generator *generator, const Type *type, uint64_t seed, unsigned size);

/* SplitMix64. */
static uint64_t next_random(uint64_t *state) {
    uint64_t bits = *state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

static size_t below(Instance *instance, size_t limit) {
    return (size_t)((next_random(&instance->random) >> 32) * limit >> 32);
}

static void require_room(bool has_room, const char *what) {
    if (has_room) return;
    fprintf(stderr, "the generator has no room for %s\n", what);
    exit(2);
}

static void emit_bytes(Generator *generator, const char *bytes, size_t length) {
    Program *program = generator->program;
    require_room(program->length + length < LONGEST_PROGRAM, "the program");
    memcpy(program->text + program->length, bytes, length);
    program->length += length;
    program->text[program->length] = '\0';
}

static void emit(Generator *generator, const char *text) {
    emit_bytes(generator, text, strlen(text));
}

static void emit_variable(Generator *generator, unsigned number) {
    char name[16];
    emit_bytes(generator, name, (size_t)snprintf(name, sizeof name, "v%u", number));
}

/* ---- Types ---- */

static bool is_unknown(char letter) { return letter >= 'X' && letter <= 'Z'; }

static int arity_of(char letter) {
    if (letter >= 'a' || is_unknown(letter)) return 0;
    return letter == 'F' || letter == 'P' || letter == 'G' ? 2 : 1;
}

/* Of the type that starts here. */
static size_t type_length(const char *code) {
    size_t length = 0;
    for (int wanted = 1; wanted > 0; length++) wanted += arity_of(code[length]) - 1;
    return length;
}

static const char *emit_type(Generator *generator, const char *code) {
    static const char *const spellings[] = {['i'] = "int",
                                            ['b'] = "bool",
                                            ['s'] = "string",
                                            ['r'] = "real",
                                            ['w'] = "word",
                                            ['c'] = "char",
                                            ['u'] = "unit",
                                            ['x'] = "exn",
                                            ['h'] = "shape",
                                            ['e'] = "colour",
                                            ['o'] = "only",
                                            ['L'] = "_ list",
                                            ['O'] = "_ option",
                                            ['R'] = "_ ref",
                                            ['N'] = "_ tree",
                                            ['K'] = "_ cont",
                                            ['F'] = "(_ -> _)",
                                            ['P'] = "(_ * _)",
                                            ['G'] = "{b : _, a : _, c : int}"};
    for (const char *next = spellings[(int)*code++]; *next; next++) {
        if (*next == '_')
            code = emit_type(generator, code);
        else
            emit_bytes(generator, next, 1);
    }
    return code;
}

/* A place in the scope. The nearest variables are favoured, or top-level ones would drown them. */
static size_t random_place(const Generator *generator, Instance *instance) {
    size_t count = generator->scope_count;
    if (count <= NEAR_VARIABLES || below(instance, 2)) return below(instance, count);
    return count - 1 - below(instance, NEAR_VARIABLES);
}

/* Often the type of a variable in scope, so that variables get used. */
static Type random_type(const Generator *generator, Instance *instance) {
    static const char letters[] = "iiiiiiiirrrrbbsswcuxheoLLLOORNFFPPPG", scalars[] = "iiirrbs";
    if (generator->scope_count > 0 && below(instance, 3) == 0) {
        const Type *type = &generator->scope[random_place(generator, instance)].type;
        if (type->code[0] != 'K' && strlen(type->code) <= LONGEST_CHOSEN_TYPE) return *type;
    }
    Type type = {""};
    for (int wanted = 1, length = 0; wanted > 0; length++) {
        type.code[length] = length < 2 ? letters[below(instance, sizeof letters - 1)]
                                       : scalars[below(instance, sizeof scalars - 1)];
        wanted += arity_of(type.code[length]) - 1;
    }
    return type;
}

/* Whether the type has the form of the pattern, whose unknowns this decides. */
static bool matches(Type *chosen, const char *pattern, const char *code) {
    for (; *pattern; pattern++) {
        if (!is_unknown(*pattern)) {
            if (*pattern != *code++) return false;
            continue;
        }
        char *known = chosen[*pattern - 'X'].code;
        size_t length = type_length(code);
        if (*code == 'K' || (*known && strncmp(known, code, length) != 0)) return false;
        memcpy(known, code, length);
        known[length] = '\0';
        code += length;
    }
    return true;
}

/* Reads a type from a production's text. */
static Type read_type(const Generator *generator, Instance *instance, const char **text) {
    Type type = {""};
    size_t length = 0;
    for (const char *end = *text + type_length(*text); *text < end; ++*text) {
        Type letter = {{**text}},
             *part = is_unknown(**text) ? &instance->chosen[**text - 'X'] : &letter;
        if (!part->code[0]) *part = random_type(generator, instance);
        size_t more = strlen(part->code);
        require_room(length + more < LONGEST_TYPE, "a type");
        memcpy(type.code + length, part->code, more);
        length += more;
    }
    return type;
}

/* ---- Productions ---- */

/* Finds the variable that a production needs, looking from a random place in the scope. */
static bool find_needed(const Generator *generator, Instance *instance, const char *pattern) {
    size_t count = generator->scope_count, start = random_place(generator, instance);
    for (size_t i = 0; i < count; i++) {
        const Variable *variable = &generator->scope[(start + i) % count];
        Type chosen[3];
        memcpy(chosen, instance->chosen, sizeof chosen);
        if (!matches(chosen, pattern, variable->type.code)) continue;
        memcpy(instance->chosen, chosen, sizeof chosen);
        instance->needed = variable->number;
        return true;
    }
    return false;
}

static unsigned weight_for(const Generator *generator, const Grammar *grammar, size_t index,
                           const Type *type) {
    enum { FAVOUR = 64 };
    const Production *production = &grammar->productions[index];
    char first = production->type[0];
    if (!is_unknown(first) && first != type->code[0]) return 0;
    return production->weight * (generator->favoured >> index % 64 & 1 ? FAVOUR : 1);
}

static const Production *choose(const Generator *generator, Instance *instance,
                                const Grammar *grammar, const Type *type) {
    size_t total = 0;
    for (size_t i = 0; i < grammar->count; i++) total += weight_for(generator, grammar, i, type);
    for (;;) {
        size_t index = 0;
        for (size_t pick = below(instance, total);
             pick >= weight_for(generator, grammar, index, type);)
            pick -= weight_for(generator, grammar, index++, type);
        const Production *production = &grammar->productions[index];
        memset(instance->chosen, 0, sizeof instance->chosen);
        if (matches(instance->chosen, production->type, type->code) &&
            (!production->needs || find_needed(generator, instance, production->needs)))
            return production;
    }
}

static void declare(Generator *generator, Instance *instance, Type type) {
    Variable variable = {generator->variable_count++, type};
    instance->declared[instance->declared_count++] = variable;
    emit(generator, "(");
    emit_variable(generator, variable.number);
    emit(generator, " : ");
    emit_type(generator, type.code);
    emit(generator, ")");
}

static void add_to_scope(Generator *generator, Variable variable) {
    require_room(generator->scope_count < MOST_VARIABLES, "the variables");
    generator->scope[generator->scope_count++] = variable;
}

static void reveal(Generator *generator, Instance *instance) {
    while (instance->revealed_count < instance->declared_count)
        add_to_scope(generator, instance->declared[instance->revealed_count++]);
}

static unsigned named_variable(const Instance *instance, char which) {
    if (which == 'v') return instance->needed;
    return which == 'd' ? instance->defined : instance->declared[which - '0'].number;
}

/* The expressions of the text share `size` between them, unevenly. */
static void expand(Generator *generator, Instance *instance, const char *text, unsigned size) {
    size_t outer = generator->scope_count;
    unsigned holes = 0;
    for (const char *next = text; *next; next++) holes += next[0] == '$' && next[1] != '.';
    for (;;) {
        size_t plain = strcspn(text, "$`?'%&");
        emit_bytes(generator, text, plain);
        text += plain;
        char marker = *text++;
        if (marker == '$' && *text == '.') {
            text++;
            Type type = read_type(generator, instance, &text);
            expression(generator, &type, next_random(&instance->random), 0);
        } else if (marker == '$') {
            Type type = read_type(generator, instance, &text);
            unsigned share = holes == 1 ? size : (unsigned)below(instance, 2 * size / holes + 1);
            expression(generator, &type, next_random(&instance->random), share);
            size -= share;
            holes--;
        } else if (marker == '`') {
            emit_type(generator, read_type(generator, instance, &text).code);
        } else if (marker == '?') {
            declare(generator, instance, read_type(generator, instance, &text));
        } else if (marker == '\'') {
            emit_variable(generator, named_variable(instance, *text++));
        } else if (marker == '%') {
            reveal(generator, instance);
        } else {
            generator->scope_count = outer;
            if (!marker) return;
        }
    }
}

static bool is_pruned(const Generator *generator, uint64_t seed) {
    for (size_t i = 0; generator->pruned && i < generator->pruned->count; i++)
        if (generator->pruned->seeds[i] == seed) return true;
    return false;
}

static void expression(Generator *generator, const Type *type, uint64_t seed, unsigned size) {
    Instance instance = {.random = seed};
    Nodes *nodes = &generator->program->nodes;
    const Grammar *grammar = &leaves;
    if (size > 0 && strlen(type->code) < LONGEST_TYPE / 3 && !is_pruned(generator, seed)) {
        bool controls_flow = generator->may_use_continuations && below(&instance, 6) == 0;
        bool calls_library = generator->may_use_library && below(&instance, 5) == 0;
        grammar = controls_flow ? &controls : calls_library ? &library_calls : &branches;
        generator->program->uses_continuations |= grammar == &controls;
        generator->program->uses_library |= grammar == &library_calls;
        require_room(nodes->count < MOST_NODES, "the expressions");
        nodes->seeds[nodes->count++] = seed;
    }
    const Production *production = choose(generator, &instance, grammar, type);
    expand(generator, &instance, production->text, grammar == &leaves ? 0 : size - 1);
}

/* ---- Programs ---- */

static void short_program(Generator *generator, Instance *instance) {
    enum { SMALLEST = 3, USUAL = 24, LARGEST = 96 };
    Type type = random_type(generator, instance);
    const Production *production = choose(generator, instance, &programs, &type);
    size_t range = below(instance, 8) == 0 ? LARGEST : USUAL;
    expand(generator, instance, production->text, SMALLEST + (unsigned)below(instance, range));
}

/* Most are small, since those are the functions that later batches inline. */
static void declaration(Generator *generator, uint64_t seed) {
    static const char *const forms[] = {"X",     "X",     "X",     "RX",    "FXY",   "FXY",
                                        "FPXYZ", "FXFYZ", "FPrXr", "FPiXX", "FFXYY", "u"};
    Instance instance = {.random = seed, .defined = generator->variable_count++};
    const char *form = forms[below(&instance, sizeof forms / sizeof *forms)];
    Type type = read_type(generator, &instance, &form);
    const Production *production = choose(generator, &instance, &declarations, &type);
    unsigned size = (unsigned)below(&instance, below(&instance, 4) == 0 ? 20 : 5);
    expand(generator, &instance, production->text, size);
    emit(generator, ";\n");
    add_to_scope(generator, (Variable){instance.defined, type});
}

static void long_program(Generator *generator, Instance *instance) {
    enum { FEWEST = 8, USUAL = 40 };
    Program *program = generator->program;
    generator->may_use_library = below(instance, 2);
    generator->favoured = UINT64_MAX;
    for (size_t halvings = below(instance, 5); halvings > 0; halvings--)
        generator->favoured &= next_random(&instance->random);
    size_t range = below(instance, 16) == 0 ? MOST_DECLARATIONS - FEWEST : USUAL;
    for (size_t left = FEWEST + below(instance, range); left > 0; left--) {
        declaration(generator, next_random(&instance->random));
        if (below(instance, 6) == 0) program->cuts[program->cut_count++] = program->length;
    }
    short_program(generator, instance);
}

void generate_program(Program *program, Length length, uint64_t seed, const Nodes *pruned) {
    Generator generator = {.program = program, .pruned = pruned};
    Instance instance = {.random = next_random(&seed)};
    program->length = program->nodes.count = program->cut_count = 0;
    program->is_long = length == LONG;
    program->uses_continuations = program->uses_library = false;
    generator.may_use_continuations = below(&instance, 2);
    emit(&generator, preamble);
    emit(&generator, ";\n");
    (length == LONG ? long_program : short_program)(&generator, &instance);
    emit(&generator, "\n");
}
