/* MinML: a statically typed ML for C programs to embed.
 *
 *     minml_machine *m = minml_open();
 *     minml_value value;
 *     minml_bind(m, "hypot", "real * real -> real", (minml_cfunc)hypot);
 *     if (minml_eval(m, "hypot (3.0, 4.0)", &value) == MINML_OK) puts(minml_show(m, value));
 *     else fputs(minml_error_message(m), stderr);
 *     minml_close(m);
 *
 * These rules hold for every function, and are not repeated below.
 *
 * Failure.  The library never exits, aborts or jumps over a host's frame, and prints on its own
 *   only to report that a script's output was lost. The machine is usable after every status. A
 *   function that returns a handle or a text returns 0 or NULL on failure, and minml_error_status
 *   says why. Results are zeroed on failure, unless said otherwise.
 *   Whatever allocates may fail with MINML_OUT_OF_MEMORY.
 * Callbacks. A callback must return. If a C++ exception or a longjmp passes through the library
 *   instead, the machine answers MINML_MISUSE from when it can tell, and should be closed. What the
 *   calls that were cut short held may leak.
 * Reals.    The host's rounding mode, traps and flags are in force in all of its own code,
 * callbacks included, and nowhere else. The library neither depends on them nor changes them.
 * Checks.   A handle carries its ML type, and abstract types stay abstract. A value of the wrong
 *   type is MINML_TYPE_ERROR. A stale, zero or foreign handle, an index out of range, or a NULL
 *   where something is needed, is MINML_MISUSE. The machine itself must not be NULL.
 * Lifetime. A handle made or received inside a host function dies when that returns. Others last
 *   until minml_release, the end of their scope, or minml_close. No function consumes a handle or
 *   keeps a text that it is given. A pointer got from a handle is valid as long as the handle.
 * Results.  Any result pointer may be NULL when the result is not wanted.
 * Threads.  There is no global state. One thread at a time uses a machine, not always the same
 *   one. Only minml_interrupt is safe from another thread or a signal handler.
 *
 * Enumerations may gain members in later versions; no name or number here will change. */
#ifndef MINML_H
#define MINML_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif

#define MINML_VERSION "1.1.0"
#define MINML_VERSION_NUMBER 10100 /* major * 10000 + minor * 100 + patch */

/* The version of the library that was loaded, which may be newer than this header. */
const char *minml_version(void);
int minml_version_number(void);

typedef struct minml_machine minml_machine;
typedef struct minml_program minml_program;
typedef uint64_t minml_value; /* a handle on a value; 0 is none */
typedef uint64_t minml_type;  /* a handle on a type, kept and released like one on a value */

typedef enum {
    MINML_OK = 0,
    MINML_SYNTAX_ERROR,
    MINML_TYPE_ERROR,
    MINML_EXCEPTION,   /* an ML exception was not handled */
    MINML_SUSPENDED,   /* paused by a host function */
    MINML_OUT_OF_FUEL, /* paused */
    MINML_INTERRUPTED, /* paused by minml_interrupt */
    MINML_OUT_OF_MEMORY,
    MINML_TOO_DEEP, /* past MINML_C_STACK, or the work allowed for checking and compiling */
    MINML_ESCAPED,  /* a throw left this call */
    MINML_EXITED,   /* the script called OS.Process.exit */
    MINML_MISUSE,   /* the host broke a rule of this header */
    MINML_WAITING   /* paused until the host answers a ticket */
} minml_status;

/* Releases `object`. It runs exactly once and may call only minml_release. As a parameter named
 * `free_data` it gets (data, NULL) once `data` is no longer needed, also if the call that it was
 * given to fails. It may always be NULL. */
typedef void (*minml_finalizer)(void *data, void *object);

/* ---- Machines ---- */

/* Like realloc. `block` is NULL for a new one; a `new_size` of 0 frees it. Returning NULL for any
 * other size refuses the request and leaves `block` as it was. Blocks are aligned as malloc's. */
typedef void *(*minml_allocator)(void *data, void *block, size_t old_size, size_t new_size);

/* A new machine, sandboxed; NULL if memory ran out. A NULL allocator means realloc and free. */
minml_machine *minml_open(void);
minml_machine *minml_open_with(minml_allocator allocator, void *data);

/* Runs every finalizer and frees the machine with its handles, programs and exports. NULL is
 * ignored. From one of the machine's own callbacks it is MINML_MISUSE and does nothing.
 * It first writes out the files that scripts left open, and tells the writer's standard error of
 * any output that is lost, so the writer's data must still be valid. */
void minml_close(minml_machine *m);

typedef enum {
    MINML_FUEL,             /* what is left; -1, the default, is no limit */
    MINML_MEMORY_LIMIT,     /* bytes, of all that the machine allocates; 1 GiB */
    MINML_MEMORY_USED,      /* bytes; read only */
    MINML_C_STACK,          /* bytes from the outermost entry; 1 MiB, or 768 KiB on Windows */
    MINML_TIME_SLICE,       /* the fuel that a thread uses before the next one has its turn */
    MINML_DIALECT,          /* a minml_dialect, for programs parsed from now on */
    MINML_ALLOW,            /* a sum of minml_permission; nothing by default */
    MINML_OPTIMISE,         /* 1, the default, or 0; results are the same either way */
    MINML_COLOUR,           /* 1 puts terminal colours in messages; 0 by default */
    MINML_FUEL_USED,        /* in all, with or without a limit; read only */
    MINML_INTERRUPT_CHECKS, /* 1 lets minml_interrupt stop parsing and checking too; 0 by default */
    MINML_RELOADABLE        /* 1 for programs that minml_reload is to be used on; 0 by default */
} minml_option;

typedef enum {
    MINML_DIALECT_BY_NAME, /* the default: SML for .sml, .sig, .fun and .ML; otherwise MinML */
    MINML_DIALECT_SML,
    MINML_DIALECT_MINML
} minml_dialect;

typedef enum {
    MINML_ALLOW_NOTHING = 0,
    MINML_ALLOW_FILES = 1,
    MINML_ALLOW_ENVIRONMENT = 2,
    MINML_ALLOW_PROCESSES = 4,
    MINML_ALLOW_INPUT = 8, /* standard input */
    MINML_ALLOW_ALL = 15
} minml_permission;

/* Limits are not ML exceptions: no handler sees them. Fuel covers calls, loops, throws, long
 * straight code, nested calls, all threads, and primitives by their work; any positive amount makes
 * progress, and the price of an operation may change between versions. Checking and compiling use
 * none. A primitive that has started finishes, even if it costs more than is left. MINML_FUEL_USED
 * counts its whole price, and so is the same however a run's fuel was handed out.
 * MINML_C_STACK is at least 32 KiB, and cannot be changed during a run. A host function may call
 * the machine from another thread or fiber, whose stack then gets what is left of it. An unknown
 * option or a value out of range is MINML_MISUSE; minml_get_option then gives -1.
 * On a 32-bit target, a larger number of bytes than INT32_MAX is taken as that. */
minml_status minml_set_option(minml_machine *m, minml_option option, int64_t value);
int64_t minml_get_option(minml_machine *m, minml_option option);

/* Pauses the run in progress with MINML_INTERRUPTED or, if there is none, the next one. With
 * MINML_INTERRUPT_CHECKS it also stops a program's parsing, checking or compiling, whichever comes
 * first. That call gives MINML_INTERRUPTED with no continuation, and may be made again. */
void minml_interrupt(minml_machine *m);
/* Withdraws an interrupt that has not yet paused a run, such as a deadline's that came too late,
 * and says whether there was one. */
bool minml_clear_interrupt(minml_machine *m);

/* Frees everything that is unreachable now, and runs its finalizers. The value of the last program
 * that had one is still reachable, as `it`. */
void minml_collect(minml_machine *m);
/* Collects for about this long, and for at least one short step, so that runs have less of it to
 * do. True if nothing is left to do until the machine is next used, and if the call is refused. */
bool minml_collect_step(minml_machine *m, int64_t microseconds);

/* A pointer of the host's, NULL at first. These two may be called from any callback. */
void minml_set_data(minml_machine *m, void *data);
void *minml_get_data(minml_machine *m);

/* Makes an independent machine with the same bindings, state, options, data and callbacks. It may
 * move to another thread and outlive `m`. `copies` gets its handles on what the `count` `handles`
 * hold: values, types, namespaces or tickets. During a run this is MINML_MISUSE.
 *
 * Host functions' data and host objects are shared, and each finalizer runs once, when the last
 * machine lets go. So callbacks, finalizers and the allocator may run on any clone's thread, and a
 * handle inside shared data is still the original's. In the clone, files other than the standard
 * streams are closed, and there are no exports. */
minml_status minml_clone(minml_machine *m, const minml_value *handles, size_t count,
                         minml_machine **clone, minml_value *copies);

/* What CommandLine.name and CommandLine.arguments give. */
minml_status minml_set_arguments(minml_machine *m, const char *name, const char *const *arguments,
                                 size_t count);

typedef enum { MINML_STANDARD_OUTPUT = 1, MINML_STANDARD_ERROR = 2 } minml_stream;

/* Takes what a script prints; a `length` of 0 asks for a flush. Returning false makes the script
 * raise IO.Io. It may call only minml_release and minml_interrupt. */
typedef bool (*minml_writer)(void *data, minml_stream stream, const char *bytes, size_t length);

/* Replaces the writer. NULL restores the default, which is C's stdout and stderr. */
minml_status minml_set_output(minml_machine *m, minml_writer writer, void *data,
                              minml_finalizer free_data);

/* Finds the source for `use "path"`, a library, or a file that an ML Basis file lists; `path` is
 * already relative to the source that names it. It returns what minml_supply_source returns, or
 * minml_fail with the reason. It may call nothing else but minml_identify_source, minml_release and
 * minml_interrupt. */
typedef minml_status (*minml_loader)(minml_machine *m, void *data, const char *path);

/* Replaces the loader. NULL restores the default, which reads files if MINML_ALLOW_FILES is set. */
minml_status minml_set_loader(minml_machine *m, minml_loader loader, void *data,
                              minml_finalizer free_data);
minml_status minml_supply_source(minml_machine *m, const char *source, size_t length);
/* For a loader that has several paths to one file. Sources with equal identities are one file. The
 * default is the path; the default loader's is the absolute path without links. */
minml_status minml_identify_source(minml_machine *m, const char *identity);

/* ---- Errors ---- */

/* The last status other than MINML_OK, a maker's or an exported function's too, and the same in
 * words, ready to print: with source lines and any backtrace, ending in a newline. The message is
 * never NULL, and is valid until the next failure. Success changes neither. */
minml_status minml_error_status(minml_machine *m);
const char *minml_error_message(minml_machine *m);
/* Resets them to MINML_OK and "". */
void minml_clear_error(minml_machine *m);

/* A new handle on the exception if the last failure was MINML_EXCEPTION; otherwise 0. So the
 * exception stays alive until the next failure or minml_clear_error. */
minml_value minml_error_exception(minml_machine *m);
/* Whether the last failure was a syntax error that more input could mend, as a REPL must know. */
bool minml_error_is_incomplete(minml_machine *m);
/* What the script last passed to OS.Process.exit; 0 is success. */
int minml_exit_code(minml_machine *m);
/* A constant text such as "out of fuel". */
const char *minml_status_name(minml_status status);

/* What can be asked of a diagnostic or of a call in a backtrace. */
typedef enum {
    MINML_TEXT_MESSAGE,     /* a diagnostic's message; a call's function, or "" at top level */
    MINML_TEXT_SOURCE_NAME, /* "" if it has no place */
    MINML_TEXT_SOURCE_LINE, /* the first line of its span; a long one may be cut */
    MINML_TEXT_REPORT       /* all of it, ready to print */
} minml_text_field;

typedef enum {
    MINML_NUMBER_LINE, /* these four count from 1, and are 0 if it has no place */
    MINML_NUMBER_COLUMN,
    MINML_NUMBER_END_LINE,
    MINML_NUMBER_END_COLUMN, /* just past the span; columns count characters, not bytes */
    MINML_NUMBER_SEVERITY    /* a minml_severity */
} minml_number_field;

typedef enum { MINML_SEVERITY_ERROR, MINML_SEVERITY_WARNING } minml_severity;

/* The errors and warnings from the program that was last parsed or checked, whether or not that
 * succeeded. A text is valid until the next call of minml_diagnostic_text or minml_backtrace_text;
 * a number is -1 on failure. */
size_t minml_diagnostic_count(minml_machine *m);
const char *minml_diagnostic_text(minml_machine *m, size_t index, minml_text_field field);
int64_t minml_diagnostic_number(minml_machine *m, size_t index, minml_number_field field);

/* The user's calls that were pending, innermost first, if the last failure was an exception, a
 * pause or a limit. A tail call leaves no entry, and a long backtrace is cut short. */
size_t minml_backtrace_count(minml_machine *m);
const char *minml_backtrace_text(minml_machine *m, size_t index, minml_text_field field);
int64_t minml_backtrace_number(minml_machine *m, size_t index, minml_number_field field);
/* Makes them describe another place, until the next failure: where a continuation such as a pause
 * goes on, or where an unanswered ticket's thread waits. Inside a host function, 0 is its caller.
 */
minml_status minml_locate(minml_machine *m, minml_value place);

/* ---- Programs ---- */

/* Parses, checks and runs `source` as one program. Its results are those of minml_run. */
minml_status minml_eval(minml_machine *m, const char *source, minml_value *result);

/* Makes a program, which lasts until minml_program_free or minml_close. `name` appears in messages
 * and chooses the dialect. If it ends in .mlb, the source is an ML Basis file. */
minml_status minml_parse(minml_machine *m, const char *name, const char *source, size_t length,
                         minml_program **program);
/* Adds another source to the end of a program that is not yet checked. */
minml_status minml_parse_more(minml_machine *m, minml_program *program, const char *name,
                              const char *source, size_t length);

/* These say what a program that is not yet checked must be. Falling short is MINML_TYPE_ERROR from
 * the check, with a place. Each replaces what it was told before, and both guide inference.
 *
 * The program's value must have this type, and is given it. */
minml_status minml_expect_type(minml_machine *m, minml_program *program, minml_type type);
/* The program's own declarations must match `signature`, such as "sig val port : int end" or
 * "CONFIG", whose names are resolved now, in the current namespace. Running the program then binds
 * what `structure name : signature` would, and nothing else. `name` has no dots. */
minml_status minml_expect_module(minml_machine *m, minml_program *program, const char *name,
                                 const char *signature);

/* Checks and compiles the program, and runs none of it. Its names now resolve for good, to the
 * values visible at this moment. After a failure it may be tried again; after success, further
 * calls do nothing. */
minml_status minml_typecheck(minml_machine *m, minml_program *program);

/* Runs the program, as often as wanted, checking it first if need be. Each time it finishes with
 * MINML_OK, at once or after pauses, its bindings become visible; no other status changes any.
 *
 * For this and for every other function that runs ML code, `*result` is, after
 *   MINML_OK           the value
 *   MINML_EXCEPTION    the exception
 *   MINML_SUSPENDED    a `t cont`, where t is the result type of the host function that paused
 *   MINML_OUT_OF_FUEL, MINML_INTERRUPTED
 *                      a `unit cont`; or 0 if the pause was beneath a host function, or if it was
 *                      the check that was interrupted
 *   MINML_WAITING      a `unit cont`
 *   MINML_ESCAPED      the result, at its own type, of the other run whose end control reached;
 *                      or 0 if the throw is on its way past the host function making this call
 * and 0 after any other status. */
minml_status minml_run(minml_machine *m, minml_program *program, minml_value *result);

/* Runs the program as the next version of the last one that finished in its namespace under the
 * same source name, if there is one. Both must be checked with MINML_RELOADABLE on. Going by name,
 * outside expressions:
 * - A datatype, an exception or a sealed type that has not changed stays the same one.
 * - A `val` whose type is the same, and holds a ref, an array, a table or a host object, keeps its
 *   value and is not evaluated.
 * - A function whose type is the same is replaced, for every caller, when the run ends with
 *   MINML_OK.
 * What cannot be kept is a warning, among the diagnostics. A program that was checked beforehand is
 * checked again, with its names as they were resolved then. */
minml_status minml_reload(minml_machine *m, minml_program *program, minml_value *result);

/* Its bindings, values and paused runs stay valid. NULL is ignored. */
void minml_program_free(minml_machine *m, minml_program *program);

/* Whether its last source ends in `then e`, so that a REPL should wait to see if an `else` follows.
 * If `e` is not a unit, checking gives MINML_SYNTAX_ERROR, and minml_error_is_incomplete is true.
 */
bool minml_program_may_continue(minml_machine *m, minml_program *program);
/* The dialect of its last source. */
minml_dialect minml_program_dialect(minml_machine *m, minml_program *program);

/* The rest need a checked program, and their texts are valid as long as it is. */

/* The type of its value, as ML would write it. */
const char *minml_program_type(minml_machine *m, minml_program *program);
/* Whether it ends in an expression, whose value is then also bound to `it`. */
bool minml_program_has_value(minml_machine *m, minml_program *program);

typedef enum {
    MINML_BINDING_NONE, /* on failure */
    MINML_BINDING_VALUE,
    MINML_BINDING_EXCEPTION,
    MINML_BINDING_TYPE, /* a datatype too, with its constructors */
    MINML_BINDING_STRUCTURE,
    MINML_BINDING_SIGNATURE,
    MINML_BINDING_FUNCTOR
} minml_binding;

/* What it declares at top level, in order. The text is a specification such as "val x : int". */
size_t minml_binding_count(minml_machine *m, minml_program *program);
minml_binding minml_binding_kind(minml_machine *m, minml_program *program, size_t index);
const char *minml_binding_name(minml_machine *m, minml_program *program, size_t index);
const char *minml_binding_text(minml_machine *m, minml_program *program, size_t index);

/* Checks a program that is not yet checked, as minml_typecheck does, and gives its bytecode as
 * text for people to read. The format may change between versions. */
minml_status minml_disassemble(minml_machine *m, minml_program *program, const char **listing);

/* ---- Names, calls and pauses ---- */

/* The value or constructor that a name such as "Game.update" has now. An unknown name is
 * MINML_TYPE_ERROR, as it is in a script. */
minml_status minml_lookup(minml_machine *m, const char *name, minml_value *result);

/* A sorted `string list` of the visible names that begin with `prefix`, the library's included.
 * "List.ma" gives "List.map" and "List.mapPartial". */
minml_status minml_complete(minml_machine *m, const char *prefix, minml_value *names);

/* Applies a function, which may be polymorphic. A part of the result's type that the argument does
 * not determine becomes a new abstract type: use minml_annotate first to choose it. */
minml_status minml_call(minml_machine *m, minml_value function, minml_value argument,
                        minml_value *result);

/* Goes on with a paused run, or any other continuation, by giving it a value or by raising an
 * exception in it. A continuation can be resumed at any time, any number of times; resumptions
 * share refs, arrays and the run's threads. */
minml_status minml_resume(minml_machine *m, minml_value continuation, minml_value argument,
                          minml_value *result);
minml_status minml_resume_raise(minml_machine *m, minml_value continuation, minml_value exception,
                                minml_value *result);

/* ---- Namespaces ----
 *
 * Everything that takes or binds a name uses the current namespace, and a program stays in the one
 * where it was parsed. Values pass freely between namespaces.
 *
 * A host function's types, constructors and exceptions are looked for first where it was defined,
 * unless it has made another namespace current itself. So no script changes what it means by them.
 */

typedef uint64_t minml_namespace; /* a handle, kept and released like one on a value */

/* A new handle on the current namespace. A machine starts with one that has no parent. */
minml_namespace minml_get_namespace(minml_machine *m);
/* An empty namespace, which sees its parent's bindings and fixities, later ones too, and adds its
 * own. With a `parent` of 0 it sees only the library. It is collected once it is not current, and
 * no handle, child, program or host function holds it. */
minml_namespace minml_make_namespace(minml_machine *m, minml_namespace parent);
/* Makes it the current one, until the next such call. 0 is MINML_MISUSE. */
minml_status minml_set_namespace(minml_machine *m, minml_namespace space);

/* A library is a file that a script names by `open "path"` or `structure S = "path"`, or any file
 * whose name ends in .mlb, which is an ML Basis file. It runs as part of the first program to name
 * it. Once that has finished, later programs in its namespace and the descendants of that get the
 * same state and types. One that was checked earlier is checked again when it is run.
 *
 * This makes the libraries at or beneath `path` belong to the current namespace, whichever of its
 * descendants names them first. They then see its names, and none of that descendant's. */
minml_status minml_share_libraries(minml_machine *m, const char *path);
/* Sets what $(name) stands for in the paths of libraries and in ML Basis files. */
minml_status minml_define_path(minml_machine *m, const char *name, const char *path);

/* ---- Handles ---- */

/* A new handle on the same value, type or namespace that belongs to no scope or host function. */
minml_value minml_keep(minml_machine *m, minml_value handle);
/* Ends a handle on a value, a type or a namespace. 0 is ignored. */
void minml_release(minml_machine *m, minml_value handle);

/* Closing a scope releases every handle made since it was opened, but for those from minml_keep,
 * and closes the scopes opened inside it. A host function can close only scopes that it opened,
 * and any that it leaves open close when it returns. minml_open_scope gives 0 on failure. */
typedef uint64_t minml_scope;
minml_scope minml_open_scope(minml_machine *m);
minml_status minml_close_scope(minml_machine *m, minml_scope scope);

/* ---- Making values ---- */

minml_value minml_make_unit(minml_machine *m);
minml_value minml_make_bool(minml_machine *m, bool truth);
/* int and word have 63 bits; a number that does not fit is MINML_TYPE_ERROR. */
minml_value minml_make_int(minml_machine *m, int64_t number);
minml_value minml_make_word(minml_machine *m, uint64_t number);
/* A value of any int or word type, such as IntInf.int or Word8.word, from decimal digits after an
 * optional '-' or '~'. minml_show reads one that is too big for minml_to_int. */
minml_value minml_make_integer(minml_machine *m, minml_type type, const char *digits);
minml_value minml_make_real(minml_machine *m, double number);
minml_value minml_make_char(minml_machine *m, char character);
minml_value minml_make_string(minml_machine *m, const char *bytes, size_t length);
/* A Word8Vector.vector or a Word8Array.array, as `type` says; 0 means the first. */
minml_value minml_make_bytes(minml_machine *m, minml_type type, const void *bytes, size_t length);

/* No items make (), and one item makes itself. */
minml_value minml_make_tuple(minml_machine *m, const minml_value *items, size_t count);
/* A label is any text, and they may come in any order. */
minml_value minml_make_record(minml_machine *m, const char *const *labels, const minml_value *items,
                              size_t count);
/* The items must have one type. With none, the result is polymorphic, as [] is. */
minml_value minml_make_list(minml_machine *m, const minml_value *items, size_t count);
minml_value minml_make_vector(minml_machine *m, const minml_value *items, size_t count);
/* Mutable values are never polymorphic. `item_type` may be 0, and then what the items leave
 * undetermined becomes a new abstract type. */
minml_value minml_make_array(minml_machine *m, minml_type item_type, const minml_value *items,
                             size_t count);
minml_value minml_make_ref(minml_machine *m, minml_type item_type, minml_value item);
/* SOME item, or NONE if `item` is 0: so test first whether its maker failed. */
minml_value minml_make_option(minml_machine *m, minml_value item);

/* Applies the constructor of datatype `type` that has this name. If `type` is 0 or exn, the name is
 * looked up as a script would, and may be an exception's. `argument` is 0 if it takes none. */
minml_value minml_make_constructor(minml_machine *m, minml_type type, const char *name,
                                   minml_value argument);

/* The same value at `type`, which must be an instance of its own: `(value : type)`. */
minml_value minml_annotate(minml_machine *m, minml_value value, minml_type type);

/* ---- Reading values ---- */

typedef enum {
    MINML_KIND_NONE, /* on failure */
    MINML_KIND_UNIT,
    MINML_KIND_BOOL,
    MINML_KIND_INT,  /* int, IntInf.int, and Int8.int to Int64.int */
    MINML_KIND_WORD, /* word, and Word8.word to Word64.word */
    MINML_KIND_REAL,
    MINML_KIND_CHAR,
    MINML_KIND_STRING,
    MINML_KIND_BYTES, /* Word8Vector.vector, Word8Array.array */
    MINML_KIND_TUPLE,
    MINML_KIND_RECORD,
    MINML_KIND_LIST,
    MINML_KIND_VECTOR,
    MINML_KIND_ARRAY,
    MINML_KIND_REF,
    MINML_KIND_OPTION,
    MINML_KIND_DATATYPE, /* any other */
    MINML_KIND_EXCEPTION,
    MINML_KIND_FUNCTION,
    MINML_KIND_CONTINUATION,
    MINML_KIND_OBJECT, /* of a type from minml_define_type */
    MINML_KIND_ABSTRACT,
    MINML_KIND_VARIABLE /* a type variable, such as 'a */
} minml_kind;

/* Of a value or of a type. */
minml_kind minml_kind_of(minml_machine *m, minml_value handle);

/* The value as ML would write it. A very large, deep or cyclic one is cut short with "...". */
const char *minml_show(minml_machine *m, minml_value value);
/* A value's type, or a type itself, as ML would write it. */
const char *minml_type_of(minml_machine *m, minml_value handle);

minml_status minml_to_bool(minml_machine *m, minml_value value, bool *truth);
/* Of any int type; one that does not fit is MINML_TYPE_ERROR. */
minml_status minml_to_int(minml_machine *m, minml_value value, int64_t *number);
/* Of any word type. */
minml_status minml_to_word(minml_machine *m, minml_value value, uint64_t *number);
minml_status minml_to_real(minml_machine *m, minml_value value, double *number);
minml_status minml_to_char(minml_machine *m, minml_value value, char *character);
/* A NUL follows the bytes, which may also hold NULs. They must not be changed. */
minml_status minml_to_string(minml_machine *m, minml_value value, const char **bytes,
                             size_t *length);
/* Reads a value of MINML_KIND_BYTES as minml_to_string does.
 * A script's later writes to an array are seen. */
minml_status minml_to_bytes(minml_machine *m, minml_value value, const void **bytes,
                            size_t *length);

/* Tuples, records, lists, vectors, arrays, refs and options have items, counted from 0. A record's
 * are in the order of its labels, which minml_label gives. */
minml_status minml_length(minml_machine *m, minml_value value, size_t *length);
minml_status minml_item(minml_machine *m, minml_value value, size_t index, minml_value *item);
/* Makes handles on `count` items from `start` on, in one pass over a list. On failure it makes
 * none, and what `items` holds is unspecified. */
minml_status minml_items(minml_machine *m, minml_value value, size_t start, size_t count,
                         minml_value *items);
/* Assigns to an item of an array or a ref. */
minml_status minml_set_item(minml_machine *m, minml_value value, size_t index, minml_value item);

/* A record's field. An unknown label is MINML_TYPE_ERROR. */
minml_status minml_field(minml_machine *m, minml_value record, const char *label,
                         minml_value *item);
/* The label of an item of a record or tuple, or of a part of such a type. */
const char *minml_label(minml_machine *m, minml_value handle, size_t index);

/* Takes apart a value of any datatype, or an exception. `*argument` is 0 if there is none. An
 * exception's argument has the type that it was declared with, whatever signature was put on it
 * later; a type variable in that type is abstract. */
minml_status minml_to_constructor(minml_machine *m, minml_value value, const char **name,
                                  minml_value *argument);

/* Whether two handles are on the very same value, as two refs are when they are equal. Equal
 * values that were made separately need not be the same. */
bool minml_same(minml_machine *m, minml_value first, minml_value second);

/* ---- Types as data ---- */

/* The type that a text such as "(string * int) list" means now. It has no type variables,
 * but for those of the polymorphic host function that makes the call. */
minml_status minml_parse_type(minml_machine *m, const char *text, minml_type *type);
minml_status minml_get_type(minml_machine *m, minml_value value, minml_type *type);

/* The parts of a tuple or record type are its fields; of a function type, its argument and result;
 * of any other, the arguments of its name, as int is of `int list`. */
size_t minml_type_part_count(minml_machine *m, minml_type type);
minml_status minml_type_part(minml_machine *m, minml_type type, size_t index, minml_type *part);

/* A datatype's constructors; other types have none. `*argument` is 0 if it takes none. */
size_t minml_type_constructor_count(minml_machine *m, minml_type type);
minml_status minml_type_constructor(minml_machine *m, minml_type type, size_t index,
                                    const char **name, minml_type *argument);

/* ---- Host functions ---- */

/* `argument` has the declared type. The function may call anything here but minml_close. It returns
 *   MINML_OK         with `*result` of the declared type, which is checked; 0 stands for ()
 *   MINML_SUSPENDED  to pause the run at this call
 *   what minml_fail or minml_raise returned, to raise an exception
 *   what minml_wait returned, to give its result later
 *   the failed status of a call of its own, to pass that failure on unchanged.
 * It always returns exactly once. If a script throws past it, its own calls give MINML_ESCAPED at
 * once, and the throw completes when it has returned, whatever it returns. */
typedef minml_status (*minml_function)(minml_machine *m, void *data, minml_value argument,
                                       minml_value *result);

/* Binds `name` for programs checked from now on. Here and below, a dotted name such as "Game.spawn"
 * defines a member of a structure, and a name that no script could bind is MINML_MISUSE.
 * `type` is a function type without type variables. */
minml_status minml_define(minml_machine *m, const char *name, const char *type,
                          minml_function function, void *data, minml_finalizer free_data);
/* Likewise, but `type` may have variables. Types are erased, so for each call and its ticket each
 * variable is a new abstract type, which is what it means to minml_parse_type and in the name of an
 * object's type. A value of that type is of no use in another call, unless it is put in a slot. */
minml_status minml_define_polymorphic(minml_machine *m, const char *name, const char *type,
                                      minml_function function, void *data,
                                      minml_finalizer free_data);
/* A host function as a value, without a name. */
minml_value minml_make_function(minml_machine *m, minml_type type, minml_function function,
                                void *data, minml_finalizer free_data);
minml_status minml_define_value(minml_machine *m, const char *name, minml_value value);

/* For a host function to return: these raise `Fail message`, and any exception. */
minml_status minml_fail(minml_machine *m, const char *message);
minml_status minml_fail_bytes(minml_machine *m, const char *message, size_t length);
minml_status minml_raise(minml_machine *m, minml_value exception);

/* ---- Host objects ---- */

/* Defines an abstract type whose values hold a C pointer. `finalizer` gets (data, pointer) when an
 * owned one becomes unreachable or the machine closes. The name may follow parameters, as in
 * "'a Store.t". */
minml_status minml_define_type(minml_machine *m, const char *name, minml_finalizer finalizer,
                               void *data);
/* Likewise, but values are equal when their pointers are, and so can be keys. */
minml_status minml_define_eqtype(minml_machine *m, const char *name, minml_finalizer finalizer,
                                 void *data);
/* `type_name` is as given to minml_define_type, whatever scripts have declared since. The machine
 * owns an object's pointer, and finalizes it even if this fails, unless the type is unknown. A
 * borrowed pointer is never finalized. A type that has parameters is made at its arguments, as in
 * "int Store.t"; minml_to_object checks those if they are given. */
minml_value minml_make_object(minml_machine *m, const char *type_name, void *pointer);
minml_value minml_make_borrowed(minml_machine *m, const char *type_name, void *pointer);
minml_status minml_to_object(minml_machine *m, minml_value value, const char *type_name,
                             void **pointer);
/* The `type_name` of a value or a type of MINML_KIND_OBJECT, which minml_type_of need not give: a
 * script may have abbreviated or shadowed it. */
const char *minml_object_type_name(minml_machine *m, minml_value handle);

/* Ends every value of the type in this machine that holds the pointer: giving one to a host
 * function raises Fail, and minml_to_object fails with that exception. An owned pointer is
 * finalized now, or once no host function that was given it is running and no clone holds it. A
 * later object at the same address is a different one. */
minml_status minml_revoke(minml_machine *m, const char *type_name, void *pointer);

/* Binds `name` to a function of type `from -> to`, for a `to` that is `offset` bytes into each
 * `from`. Its result keeps its argument alive, and to revoke either pointer ends both. Neither type
 * may have parameters, and no type may convert to itself. */
minml_status minml_define_conversion(minml_machine *m, const char *name, const char *from,
                                     const char *to, size_t offset);

/* These two get the type's `data`, and may call only minml_release. NULL is the default.
 *
 * A weigher gives the host's bytes behind an owned object, when that is made. They hasten
 * collection, and count against the memory limit. */
typedef size_t (*minml_weigher)(void *data, void *object);
minml_status minml_set_weigher(minml_machine *m, const char *type_name, minml_weigher weigher);
/* A printer writes what `show` gives, as snprintf would: it returns the whole length, and is called
 * again with more room if that is `size` or more. */
typedef size_t (*minml_printer)(void *data, void *object, char *text, size_t size);
minml_status minml_set_printer(minml_machine *m, const char *type_name, minml_printer printer);

/* Gives each object of the type slots, counted from 0, which keep values alive for as long as it
 * is. `slot_type` may mention the type's parameters, and can be set only once. A value of 0 means
 * an empty slot. Objects that were made separately need not share slots, even if they are equal. */
minml_status minml_set_slot_type(minml_machine *m, const char *type_name, const char *slot_type);
minml_status minml_set_slot(minml_machine *m, minml_value object, size_t index, minml_value value);
minml_status minml_get_slot(minml_machine *m, minml_value object, size_t index, minml_value *value);

/* ---- Waiting ---- */

/* For a host function to return: parks only the thread that called it, until the ticket is
 * answered. When no thread is ready and some wait like this, even if the main one has its value,
 * the host's call gives MINML_WAITING. The host answers what it can, and resumes that pause.
 *
 * A ticket belongs to no scope or host function, and lasts until minml_release, answered or not.
 * Releasing the last handle on an unanswered one raises Fail in its thread. Beneath another host
 * function, it is MINML_MISUSE to wait, or to resume a run that is waiting. */
minml_status minml_wait(minml_machine *m, minml_value *ticket);
/* These make the thread ready, to return a value of the host function's result type or to raise.
 * They run no ML code. A second answer is MINML_MISUSE, and one to a killed thread has no effect.
 */
minml_status minml_answer(minml_machine *m, minml_value ticket, minml_value value);
minml_status minml_answer_raise(minml_machine *m, minml_value ticket, minml_value exception);

/* Makes each sleep a call of a host function of type `int -> unit`, which gets the microseconds and
 * will usually wait. NULL restores the default, under which the machine itself sleeps. */
minml_status minml_set_sleeper(minml_machine *m, minml_function sleeper, void *data,
                               minml_finalizer free_data);

/* ---- Plain C functions ----
 *
 * A signature is an ML function type, whose argument is a tuple if C takes several, made of:
 *
 * - int, real, bool, char: C sees int64_t, double, bool and char.
 * - C.int, C.uint, C.long, C.ulong, C.size_t, C.int8 ... C.int64, C.uint8 ... C.uint64, C.float:
 *   C sees that type, and ML an int or a real. What does not fit, either way, raises Overflow.
 * - unit: no arguments, or void.
 * - string, string option: const char *, lent for the call and copied on return. NULL is NONE, or
 *   else raises Fail, as a NUL inside a string does.
 * - Word8Array.array, real array: a pointer to the elements, for the call. C's writes are seen.
 * - a host type T, T option: void *. The machine owns a result, but not one of T C.borrowed.
 * - a record, such as {x : C.float, y : C.float}: a struct by value, with its fields in the order
 *   written. Structs may nest.
 * - a name from minml_define_struct or minml_define_enum: that struct by value, or an int.
 * - a function type, as an argument: a function pointer, valid for the call.
 *
 * These names mean the host's and the library's types, whatever scripts have declared. A program's
 * own abbreviation may be used until it is declared again as another type.
 *
 * Anything else is MINML_TYPE_ERROR, with the reason. Arguments stay alive and in place until C
 * returns. When C calls ML, an incoming T is borrowed, arrays are refused as they have no length,
 * and a returned string lasts until that function's next call.
 *
 * The host answers for what the machine cannot see: that the signature matches the C declaration,
 * that a length fits its buffer, that no pointer is used after C freed it, and that an owned one is
 * returned only once. For untrusted scripts, wrap such functions with minml_define. */

typedef void (*minml_cfunc)(void);

minml_status minml_bind(minml_machine *m, const char *name, const char *signature,
                        minml_cfunc function);
/* Binds a function that takes `data` as an extra first argument. */
minml_status minml_bind_with(minml_machine *m, const char *name, const char *signature,
                             minml_cfunc function, void *data, minml_finalizer free_data);

/* A C function that calls an ML one, valid until minml_free_export or minml_close. If the call
 * fails or pauses it returns zero, and minml_error_status says why. Beneath a bound C function,
 * later callbacks then return zero without running, and the failure goes on when that returns;
 * a suspension goes on as MINML_MISUSE. */
minml_status minml_export(minml_machine *m, minml_value function, const char *signature,
                          minml_cfunc *pointer);
/* It may be called while the function is running; that call's result then lasts until 16 more
 * exports have been freed in that way. NULL is ignored. */
void minml_free_export(minml_machine *m, minml_cfunc pointer);

/* ---- Plain C data ----
 *
 * These use the types of signatures, and need no libffi. What does not fit raises Overflow or Fail,
 * which makes the status MINML_EXCEPTION. */

/* Names a struct, whose `fields` are a record such as "{x : C.float, y : C.float}". Scripts get the
 * name as an abbreviation of the record. `size` is its sizeof, which must agree with the fields. */
minml_status minml_define_struct(minml_machine *m, const char *name, const char *fields,
                                 size_t size);
/* Names an enum that has the size of an int. Scripts get a datatype, and its constructors in the
 * same structure. NULL `numbers` count from 0. Any other number from C raises Fail. */
minml_status minml_define_enum(minml_machine *m, const char *name, const char *const *constructors,
                               const int *numbers, size_t count);

/* These make a value from `size` bytes of C's memory, and write one there. A `layout` is
 * - any type that a struct's field can have, by the host's and the library's names alone;
 * - a tuple of those, such as "Vec.t * real": a struct with a field for each item;
 * - a list, vector or array of either, such as "C.float vector": a C array.
 * `size` must be exact. Once it is found to be, the machine owns each T that is packed, even on
 * failure, but not a T C.borrowed. Unpacked strings are copies that last as long as the handle. If
 * unpacking fails, what `target` holds is unspecified. */
minml_value minml_pack(minml_machine *m, const char *layout, const void *source, size_t size);
minml_status minml_unpack(minml_machine *m, minml_value value, const char *layout, void *target,
                          size_t size);

/* Checks a function against a signature, as minml_export does, and gives a handle for minml_invoke.
 * That takes a struct with a field for each argument, or just the only one, and writes the result,
 * whose strings and objects last until its next call on this machine. It makes no handle, but for
 * `*other`: after any status but MINML_OK, that is the exception or pause that minml_call gives. */
minml_status minml_prepare(minml_machine *m, minml_value function, const char *signature,
                           minml_value *call);
minml_status minml_invoke(minml_machine *m, minml_value call, const void *arguments, void *result,
                          minml_value *other);

/* ---- The textbook machines ----
 *
 * A stepper runs one program on an abstract machine, a transition at a time. It has a store of its
 * own and changes no binding. Each step costs one unit of fuel, and its terms count against the
 * memory limit. It lasts until minml_stepper_free or minml_close. */

typedef struct minml_stepper minml_stepper;

typedef enum {
    MINML_MODEL_DEFAULT, /* C for MinML, K for PCF, E for EOPL */
    MINML_MODEL_M,       /* substitution and search; no continuations */
    MINML_MODEL_C,       /* a control stack */
    MINML_MODEL_K,       /* a control stack, with states that evaluate, return and unwind */
    MINML_MODEL_E,       /* environments and closures */
    MINML_MODEL_H        /* a control stack and a handler stack */
} minml_model;

typedef enum {
    /* Tests the safety theorems at every step. A step that breaks one is MINML_TYPE_ERROR. */
    MINML_STEPPER_CHECK = 1,
    MINML_STEPPER_BY_VALUE = 2,      /* PCF evaluates arguments before a call */
    MINML_STEPPER_WHOLE_NUMERALS = 4 /* PCF returns a numeral in one step, not by way of s(...) */
} minml_stepper_flag;

/* Checks a program that is not yet checked, and makes a stepper for it; the program may then be
 * freed or run. Anything outside the core language is MINML_TYPE_ERROR, and so is a value from an
 * earlier program or from the host. `flags` is a sum of minml_stepper_flag. */
minml_status minml_stepper_open(minml_machine *m, minml_program *program, minml_model model,
                                int flags, minml_stepper **stepper);
/* These open PCF, which runs only on K, and EOPL's languages, which run only on E.
 * `time_slice` counts the values that a thread delivers to continuations; 0 means 50. */
minml_status minml_stepper_open_pcf(minml_machine *m, const char *name, const char *source,
                                    size_t length, int flags, minml_stepper **stepper);
minml_status minml_stepper_open_eopl(minml_machine *m, const char *name, const char *source,
                                     size_t length, int flags, int64_t time_slice,
                                     minml_stepper **stepper);
/* NULL is ignored. */
void minml_stepper_free(minml_machine *m, minml_stepper *stepper);

/* Makes `steps` transitions, or fewer if the program ends; -1 is no bound. What the program prints
 * goes to the writer. An uncaught exception, and a run-time error of EOPL, are MINML_EXCEPTION,
 * with a message but no handle. After MINML_OUT_OF_FUEL or MINML_INTERRUPTED the stepper can go on;
 * after any other failure it has ended, and further calls do nothing. One that has ended neither
 * with a value nor with an uncaught exception has no state, and its texts are "". */
minml_status minml_stepper_step(minml_machine *m, minml_stepper *stepper, int64_t steps);

typedef enum {
    MINML_TRACE_TEXT,
    MINML_TRACE_ASCII,
    MINML_TRACE_JSON,
    MINML_TRACE_LATEX,
    MINML_TRACE_HTML,
    MINML_TRACE_SUMMARY /* only the result, the steps and the deepest stack */
} minml_trace_format;

/* Steps to the end likewise, and gives the writer every state from the present one on, in lines of
 * `width` columns; 0 means 120. What the program prints appears only as part of the trace. The
 * document is complete also if the program fails or the fuel runs out. */
minml_status minml_stepper_trace(minml_machine *m, minml_stepper *stepper,
                                 minml_trace_format format, size_t width);

typedef enum {
    MINML_STEPPER_STEPS,
    MINML_STEPPER_DEPTH,   /* the frames on the control stack now */
    MINML_STEPPER_DEEPEST, /* and the most that there have been */
    MINML_STEPPER_ENDED    /* 1 or 0 */
} minml_stepper_number_field;

typedef enum {
    MINML_STEPPER_STATE,
    MINML_STEPPER_RULE,     /* that led to this state; "start" at first */
    MINML_STEPPER_FOCUS,    /* the state's expression or value */
    MINML_STEPPER_STACK,    /* its control stack */
    MINML_STEPPER_RESULT,   /* the program's value; "" if it has none yet */
    MINML_STEPPER_EXCEPTION /* the exception that ended it; or "" */
} minml_stepper_text_field;

/* A number is -1 on failure. A text is elided to fit `width` columns, unless that is 0, and is
 * valid until the next call with this stepper. */
int64_t minml_stepper_number(minml_machine *m, minml_stepper *stepper,
                             minml_stepper_number_field field);
const char *minml_stepper_text(minml_machine *m, minml_stepper *stepper,
                               minml_stepper_text_field field, size_t width);

#if defined(__GNUC__)
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
