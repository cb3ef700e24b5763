/* Constants, constructors and the labels of records, for expressions and patterns alike. */
#ifndef MINML_NO_STEPPER

#include "stepper/machines/primitives.h"
#include "stepper/read/translator.h"
#include "stepper/term_type.h"

static const char *lasting_text(Translator *translator, const Symbol *symbol) {
    return arena_copy(&translator->heap->lasting, symbol->text, symbol->length + 1);
}

Term *translate_literal(Translator *translator, const Literal *source, Span span) {
    static const TermKind kinds[] = {[SCALAR_INT] = TERM_INT,
                                     [SCALAR_WORD] = TERM_WORD,
                                     [SCALAR_REAL] = TERM_REAL,
                                     [SCALAR_CHAR] = TERM_CHAR};
    static const char *const refused[SCALAR_STRING] = {
        [SCALAR_INT32] = "Int32.int",    [SCALAR_INT64] = "Int64.int",
        [SCALAR_INTINF] = "IntInf.int",  [SCALAR_WORD8] = "Word8.word",
        [SCALAR_WORD32] = "Word32.word", [SCALAR_WORD64] = "Word64.word",
        [SCALAR_INT8] = "Int8.int",      [SCALAR_INT16] = "Int16.int",
        [SCALAR_WORD16] = "Word16.word", [SCALAR_WORD31] = "Word31.word",
        [SCALAR_REAL32] = "Real32.real"};
    if (source->scalar == SCALAR_STRING)
        return term_string(translator->heap, source->bytes, source->length);
    if (refused[source->scalar])
        refuse_form(translator, span, refused[source->scalar],
                    "their numbers are int, word and real");
    return term_number(translator->heap, kinds[source->scalar], (int64_t)source->bits);
}

static const char *head_of(Translator *translator, const Type *type) {
    if (type->kind != TYPE_APPLY) return term_type_head(type->kind == TYPE_RECORD ? "*" : "->");
    const Tycon *tycon = type->tycon;
    const char *head = tycon->builtin ? term_type_head(tycon->name->text) : NULL;
    if (!head) head = map_get(&translator->heads, (uintptr_t)tycon);
    if (!head) {
        head = lasting_text(translator, tycon->name);
        map_put(translator->store->arena, &translator->heads, (uintptr_t)tycon, (void *)head);
    }
    return head;
}

static TermType *scheme(Translator *translator, Type *type, Map *done) {
    context_check_stack(translator->heap->context, translator->store->span);
    type = type_expand(translator->store, type);
    TermType *result = map_get(done, (uintptr_t)type);
    if (result) return result;
    Arena *lasting = &translator->heap->lasting;
    result = type->kind == TYPE_VARIABLE
                 ? term_type_variable(lasting, GENERIC)
                 : term_type_new(lasting, head_of(translator, type), type->count);
    for (uint32_t i = 0; i < result->count; i++)
        result->items[i] = scheme(translator, type->items[i], done);
    map_put(translator->store->arena, done, (uintptr_t)type, result);
    return result;
}

static const Tag *tag_of(Translator *translator, const Constructor *constructor) {
    Tag *tag = map_get(&translator->tags, (uintptr_t)constructor);
    if (tag) return tag;
    tag = ARENA_NEW(&translator->heap->lasting, Tag);
    *tag = (Tag){lasting_text(translator, constructor->name), constructor->layout.tag,
                 scheme(translator, constructor->type, &(Map){0})};
    map_put(translator->store->arena, &translator->tags, (uintptr_t)constructor, tag);
    return tag;
}

Term *translate_construction(Translator *translator, const Constructor *constructor,
                             Term *argument) {
    TermHeap *heap = translator->heap;
    if (constructor->layout.is_ref) return term_primitive(heap, PRIMITIVE_REF, &argument);
    if (constructor_is(constructor, "nil")) return translator->stepper->known[KNOWN_NIL];
    if (constructor_is(constructor, "true") || constructor_is(constructor, "false"))
        return stepper_bool(translator->stepper, constructor->layout.tag);
    if (argument && constructor_is(constructor, "::"))
        return is_pair(argument) ? term_of(heap, TERM_CONS, 2, argument->parts)
                                 : TERM(heap, TERM_CONS, argument);
    return term_construct(heap, tag_of(translator, constructor), argument);
}

Term *translate_packet(Translator *translator, Span span, const Symbol *name, Reference identity,
                       Term *argument) {
    if (identity.global)
        refuse_form(translator, span, name->text,
                    "this exception was declared outside the program");
    Term *parts[] = {identity.variable
                         ? term_variable(translator->heap, identity.variable->compiled)
                         : stepper_exception_name(translator->stepper, identity.builtin_exception),
                     argument};
    return term_of(translator->heap, TERM_PACKET, argument ? 2 : 1, parts);
}

RecordShape *shape_new(Translator *translator, uint32_t count, uint32_t width) {
    RecordShape *shape = ARENA_NEW(&translator->heap->lasting, RecordShape);
    shape->width = width;
    shape->fields = ARENA_ARRAY(&translator->heap->lasting, TermField, count);
    if (count == width) shape->position = ARENA_ARRAY(&translator->heap->lasting, uint32_t, count);
    return shape;
}

void shape_set_field(Translator *translator, RecordShape *shape, uint32_t position,
                     const Symbol *label, uint32_t index) {
    shape->fields[position] = (TermField){label_text(&translator->heap->lasting, label), index};
    if (shape->position) shape->position[index] = position;
}

Term *gather_record(Translator *translator, uint32_t base, RecordShape *shape, Type *type) {
    Term *record = gather_parts(translator, TERM_RECORD, base);
    shape->is_tuple = shape->position && !type_expand(translator->store, type)->labels;
    bool is_plain = shape->is_tuple;
    for (uint32_t i = 0; is_plain && i < record->count; i++) is_plain = shape->position[i] == i;
    record->shape = is_plain ? NULL : shape;
    return record;
}

#endif
