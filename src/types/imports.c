/* Libraries, and the forms that only ML Basis files have.
 *
 * A library is checked where a program first opens it, but sees nothing of that program, and
 * leaves nothing for it to decide. So it means the same to all who come to share it.
 *
 * MinML's own library is too large to open name by name. An ML Basis file that lists it binds a
 * mark instead, under a hidden name, and the mark is scoped, exported and opened like any name. */
#include "syntax/catalogue.h"
#include "syntax/paths.h"
#include "types/checker.h"

/* ---- What is built in ---- */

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
    "REAL "
    "STREAM_IO STRING STRING_CVT SUBSTRING TEXT TEXT_IO TEXT_STREAM_IO TIME TIMER VECTOR "
    "VECTOR_SLICE WORD ImperativeIO PrimIO StreamIO ";

/* Listing the Basis Library again hides what a project has bound to its names. MinML's additions
 * never do, since a project that was written for another compiler cannot know of them. */
static void restore_basis_names(Checker *checker, Span span) {
    for (const char *word = basis_names; *word != '\0'; word += strcspn(word, " ") + 1) {
        Symbol *name = symbol_find(checker->context, word, strcspn(word, " "));
        for (Space space = SPACE_VALUE; name && space <= SPACE_FUNCTOR; space++) {
            if (!scope_find_since(checker, checker->setting.floor, space, name)) continue;
            const Binding *original = library_lookup(checker->store, space, name, VIEWPOINT_USER);
            if (original) scope_bind(checker, binding_force(checker->store, *original), span);
        }
    }
}

void basis_open(Checker *checker, const Structure *basis, Span span) {
    if (checker->setting.is_basis &&
        structure_find(basis, SPACE_STRUCTURE, mark_of(checker, BUILT_IN_BASIS)))
        restore_basis_names(checker, span);
    scope_open(checker, basis, span);
}

static Structure *built_in_basis(Checker *checker, AstBuiltIn which) {
    Structure *basis = structure_new(checker->store, 2), *empty = structure_new(checker->store, 0);
    Binding mark = {mark_of(checker, which), SPACE_STRUCTURE, .structure = empty};
    structure_put(checker->store, basis, mark);
    if (which != BUILT_IN_BASIS) return basis;
    mark.name = mark_of(checker, BUILT_IN_LIBRARY);
    structure_put(checker->store, basis, mark);
    return basis;
}

/* ---- Files ---- */

static Structure *check_library_body(Checker *checker, const AstLibraryUse *use) {
    TypeStore *store = checker->store;
    const CatalogueEntry *library = use->library;
    Checker *opener = arena_copy(checker->arena, checker, sizeof *checker);
    Namespace *openers_names = store->names;
    store->names = (Namespace *)library->home->owner;
    checker->setting = (Setting){.floor = scope_mark(checker),
                                 .names = store->names,
                                 .is_basis = path_is_basis(library->name->text)};
    checker->unit = checker->deferred_end;
    checker->path = NULL;
    checker->progress = NULL;
    checker->names_lost = false;
    checker->quiet = 0;
    checker->last_exception = NULL;
    checker->exceptions = (Map){0};
    checker->is_shared |= !library->is_given;
    check_declarations(checker, use->body);
    finish_deferred(checker, checker->unit);
    Structure *bindings = scope_collect(checker, checker->setting.floor);
    if (!checker->library_stamp) checker->library_stamp = new_stamp(store);
    if (error_count(checker) == 0)
        settle_bindings(checker, bindings, &(Exports){.library_stamp = checker->library_stamp});

    store->names = openers_names;
    checker->setting = opener->setting;
    checker->unit = opener->unit;
    checker->path = opener->path;
    checker->progress = opener->progress;
    checker->names_lost = opener->names_lost;
    checker->quiet = opener->quiet;
    checker->is_shared = opener->is_shared;
    checker->last_exception = opener->last_exception;
    checker->exceptions = opener->exceptions;
    return bindings;
}

static Structure *bindings_of_library(Checker *checker, const AstLibraryUse *use) {
    const CatalogueEntry *library = use->library;
    if (!library) return built_in_basis(checker, use->built_in);
    if (library->bindings) return (Structure *)library->bindings;
    if (!use->body)
        return structure_find(checker->libraries, SPACE_STRUCTURE, library->label)->structure;
    Structure *bindings = check_library_body(checker, use);
    if (!checker->libraries) checker->libraries = structure_new(checker->store, 1);
    structure_put(checker->store, checker->libraries,
                  (Binding){library->label, SPACE_STRUCTURE, .structure = bindings});
    return bindings;
}

/* What a script sees of a library: no marks or named bases, and none of the overloaded operators
 * that restore_basis_names bound. A structure holds no signatures or functors either. */
static Structure *view_for_script(Checker *checker, const Structure *bindings, bool is_structure) {
    Structure *view = structure_new(checker->store, bindings->count);
    type_spend(checker->store, bindings->count);
    view->is_broken = bindings->is_broken;
    for (uint32_t i = 0; i < bindings->count; i++) {
        const Binding *binding = &bindings->items[i];
        if (name_is_hidden(binding->name) || (binding->space == SPACE_VALUE && !binding->type) ||
            (is_structure && binding->space > SPACE_STRUCTURE))
            continue;
        structure_put(checker->store, view, *binding);
    }
    return view;
}

void check_library_use(Checker *checker, const AstDeclaration *ast) {
    const AstLibraryUse *use = ast->library;
    Structure *bindings = bindings_of_library(checker, use);
    if (!use->in_basis) bindings = view_for_script(checker, bindings, use->name.symbol != NULL);
    if (use->name.symbol)
        scope_bind(checker, (Binding){use->name.symbol, SPACE_STRUCTURE, .structure = bindings},
                   use->name.span);
    else
        basis_open(checker, bindings, ast->span);
}

void check_listed_source(Checker *checker, const AstDeclaration *ast) {
    checker->quiet = ast->source.quiet;
    check_declarations(checker, &ast->source.declarations);
    checker->quiet = 0;
}

/* No renaming sees the others. */
void check_renamings(Checker *checker, const AstDeclaration *ast) {
    const AstRenaming *items = ast->renamings.items;
    Binding *bindings = ARENA_ARRAY(checker->arena, Binding, ast->renamings.count);
    for (uint32_t i = 0; i < ast->renamings.count; i++) {
        const Binding *old = scope_lookup_name(checker, (Space)items[i].space, items[i].old);
        if (old) bindings[i] = binding_force(checker->store, *old);
    }
    for (uint32_t i = 0; i < ast->renamings.count; i++) {
        checker->names_lost |= !bindings[i].name;
        if (!bindings[i].name) continue;
        bindings[i].name = items[i].name.symbol;
        scope_bind(checker, bindings[i], items[i].name.span);
    }
}
