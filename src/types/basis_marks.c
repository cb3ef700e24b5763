/* What an ML Basis file gets by listing a path that is built in.
 *
 * MinML's own library is too large to open name by name. A file that lists it binds a mark instead,
 * under a hidden name, and the mark is scoped, exported and opened like any name. */
#include "syntax/library.h"
#include "types/checker.h"

/* Each has two of HIDDEN_NAME_START, so that no named basis is spelt like it. */
static Symbol *mark_of(const Checker *checker, AstBuiltIn which) {
    const char text[] = {HIDDEN_NAME_START, HIDDEN_NAME_START, (char)('0' + which)};
    return symbol_intern(checker->context, text, sizeof text);
}

bool basis_hides(const Checker *checker, AstBuiltIn which) {
    return checker->setting.is_basis && !scope_find_since(checker, checker->setting.floor,
                                                          SPACE_STRUCTURE, mark_of(checker, which));
}

bool basis_hides_name(const Checker *checker, Space space, const Symbol *name) {
    LibraryName entry;
    return basis_hides(checker, BUILT_IN_LIBRARY) &&
           library_find((LibrarySpace)space, name->text, &entry) && !entry.internal;
}

/* What the Basis Library specifies at top level and MinML has. A space follows each. */
static const char basis_names[] =
    "! * + - / < <= <> > >= := @ ^ ~ abs app before ceil chr concat div exnMessage exnName "
    "explode floor foldl foldr getOpt hd ignore implode isSome length map mod not null o ord print "
    "real rev round size str substring tl trunc valOf vector array bool char exn int list option "
    "order string unit word Bind Chr Div Domain EQUAL Empty Fail GREATER LESS Match NONE Overflow "
    "SOME Size Span Subscript Array Array2 ArraySlice BinIO BinPrimIO Bool BoolArray BoolVector "
    "Byte Char CharArray CharArraySlice CharVector CharVectorSlice CommandLine Date FixedInt "
    "General IEEEReal IO Int Int8 Int16 Int32 Int64 IntArray IntInf IntVector LargeInt LargeReal "
    "LargeWord List ListPair Math OS Option Position Real Real32 Real64 RealArray RealVector "
    "String StringCvt Substring SysWord Text TextIO TextPrimIO Time Timer Vector VectorSlice Word "
    "Word8 Word16 Word31 Word32 Word64 Word8Array Word8ArraySlice Word8Vector Word8VectorSlice "
    "ARRAY ARRAY2 ARRAY_SLICE BIN_IO BOOL BYTE CHAR COMMAND_LINE DATE GENERAL IEEE_REAL "
    "IMPERATIVE_IO INTEGER INT_INF LIST LIST_PAIR MATH MONO_ARRAY MONO_ARRAY_SLICE MONO_VECTOR "
    "MONO_VECTOR_SLICE OPTION OS_FILE_SYS OS_IO OS_PATH OS_PROCESS PACK_REAL PACK_WORD PRIM_IO "
    "REAL STREAM_IO STRING STRING_CVT SUBSTRING TEXT TEXT_IO TEXT_STREAM_IO TIME TIMER VECTOR "
    "VECTOR_SLICE WORD ImperativeIO PrimIO StreamIO ";

/* Likewise for the SML/NJ library's Util. */
static const char util_names[] =
    "Fifo HashString HashTable IntBinaryMap IntBinarySet IntRedBlackMap IntRedBlackSet LibBase "
    "ListMergeSort Queue Random FIFO HASH_KEY LIST_SORT MONO_HASH_TABLE ORD_KEY ORD_MAP ORD_SET "
    "QUEUE BinaryMapFn BinarySetFn HashTableFn RedBlackMapFn RedBlackSetFn ";

static void restore_library_names(Checker *checker, const char *names, Span span) {
    for (const char *word = names; *word != '\0'; word += strcspn(word, " ") + 1) {
        Symbol *name = symbol_find(checker->context, word, strcspn(word, " "));
        for (Space space = SPACE_VALUE; name && space <= SPACE_FUNCTOR; space++) {
            if (!scope_find_since(checker, checker->setting.floor, space, name)) continue;
            const Binding *original = library_lookup(checker->store, space, name, VIEWPOINT_USER);
            if (original) scope_bind(checker, binding_force(checker->store, *original), span);
        }
    }
}

static bool any_has_mark(const Checker *checker, Structure *const *bases, uint32_t count,
                         AstBuiltIn which) {
    const Symbol *mark = mark_of(checker, which);
    while (count > 0 && !structure_find(bases[count - 1], SPACE_STRUCTURE, mark)) count--;
    return count > 0;
}

/* MinML's additions are never restored, since a project that was written for another compiler
 * cannot know of them. */
void basis_restore_names(Checker *checker, Structure *const *bases, uint32_t count, Span span) {
    if (!checker->setting.is_basis) return;
    if (any_has_mark(checker, bases, count, BUILT_IN_BASIS))
        restore_library_names(checker, basis_names, span);
    if (any_has_mark(checker, bases, count, BUILT_IN_UTIL))
        restore_library_names(checker, util_names, span);
}

void basis_open(Checker *checker, Structure *basis, Span span) {
    basis_restore_names(checker, &basis, 1, span);
    scope_open(checker, basis, span);
}

Structure *built_in_basis(Checker *checker, AstBuiltIn which) {
    Structure *basis = structure_new(checker->store, 2), *empty = structure_new(checker->store, 0);
    Binding mark = {mark_of(checker, which), SPACE_STRUCTURE, .structure = empty};
    structure_put(checker->store, basis, mark);
    if (which == BUILT_IN_LIBRARY || which == BUILT_IN_HOST) return basis;
    mark.name = mark_of(checker, BUILT_IN_LIBRARY);
    structure_put(checker->store, basis, mark);
    return basis;
}
