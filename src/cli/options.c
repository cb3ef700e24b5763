#include "options.h"
#include "report.h"
#include "system.h"
#include <errno.h>
#include <stdlib.h>
#include <string.h>

void options_print_help(void) {
    output_print(
        "Usage:\n"
        "  minml FILE... [-- ARGS]   run the files as one program; - is standard input\n"
        "  minml FILE.mlb            run an ML Basis project\n"
        "  minml run FILE ARG...     run one file, and give it every word that follows\n"
        "  minml -e TEXT             run a string\n"
        "  minml check FILE...       parse and check; --types prints each binding's type\n"
        "  minml trace FILE          step the program on a textbook machine\n"
        "  minml disasm FILE         print the bytecode\n"
        "  minml                     start the REPL\n"
        "\n"
        "Options:\n"
        "  --fuel N                  stop after about N calls and loops, or N steps of a trace\n"
        "  --memory SIZE             limit memory, as in 64M (default 1G)\n"
        "  --time-slice N            the fuel that a thread uses before the next has its turn\n"
        "  --sandbox                 allow no files, environment, processes or standard input\n"
        "  --dialect sml|minml       by default, sml for .sml, .sig, .fun and .ML files\n"
        "  --path NAME=DIR           set $(NAME) for ML Basis files and libraries\n"
        "  --no-warnings             print no warnings\n"
        "  --no-optimise             compile without simplifying\n"
        "  -h, --help                print this text\n"
        "  --version                 print the version\n"
        "\n"
        "Options of trace:\n"
        "  --machine M|C|K|E|H       the machine (default C; K for .pcf; E for .eopl)\n"
        "  --format FORMAT           text, ascii, json, latex or html\n"
        "  --width N                 fit each state into N columns\n"
        "  --summary                 print only the result, the steps and the deepest stack\n"
        "  --check                   test the safety theorems at every step\n"
        "  --by-value                evaluate PCF's arguments before a call\n"
        "\n"
        "Exit status: 0 finished, 1 uncaught exception, 2 bad usage or unreadable file,\n"
        "3 syntax or type error, 4 out of fuel or memory, or nested too deeply.\n");
}

static bool is(const char *word, const char *text) { return strcmp(word, text) == 0; }

/* ---- Values ---- */

/* Returns the text after the digits, or NULL if there are none or too many. */
static const char *read_digits(const char *text, int64_t *number) {
    if (*text < '0' || *text > '9') return NULL;
    char *end;
    errno = 0;
    *number = strtoll(text, &end, 10);
    return errno ? NULL : end;
}

static bool read_count(const char *text, int64_t least, int64_t *number) {
    const char *end = read_digits(text, number);
    return end && !*end && *number >= least;
}

/* size ::= digits (K | M | G | T)? (B | iB)?, in either case; a K is 1,024 */
static bool read_size(const char *text, int64_t *size) {
    static const char units[] = "kKmMgGtT";
    const char *end = read_digits(text, size);
    if (!end) return false;
    const char *unit = *end ? strchr(units, *end) : NULL;
    int shift = unit ? 10 * (1 + (int)(unit - units) / 2) : 0;
    if (unit) end++;
    if (*size == 0 || *size > INT64_MAX >> shift) return false;
    *size <<= shift;
    return !*end || is(end, "B") || is(end, "b") || (unit && is(end, "iB"));
}

/* ---- Options ---- */

static bool takes_value(const char *name) {
    return is(name, "-e") || is(name, "--fuel") || is(name, "--memory") ||
           is(name, "--time-slice") || is(name, "--dialect") || is(name, "--path") ||
           trace_takes_value(name);
}

/* Returns NULL; or, if the value is wrong, what it should have been. */
static const char *set_value(Options *options, const char *name, const char *value) {
    if (is(name, "-e")) {
        options->inputs[options->input_count++] = (Input){.text = value};
        return NULL;
    }
    if (is(name, "--fuel")) return read_count(value, 0, &options->fuel) ? NULL : "a whole number";
    if (is(name, "--memory"))
        return read_size(value, &options->memory) ? NULL : "a size such as 500K, 64M or 2G";
    if (is(name, "--time-slice"))
        return read_count(value, 1, &options->time_slice) ? NULL : "a whole number above 0";
    if (is(name, "--path")) {
        options->paths[options->path_count++] = value;
        const char *equals = strchr(value, '=');
        return equals && equals > value && equals[1] ? NULL : "NAME=DIR";
    }
    if (is(name, "--dialect")) {
        options->dialect = is(value, "sml") ? MINML_DIALECT_SML : MINML_DIALECT_MINML;
        return is(value, "sml") || is(value, "minml") ? NULL : "sml or minml";
    }
    return trace_set(&options->trace, name, value);
}

static bool set_flag(Options *options, const char *name) {
    if (is(name, "--sandbox")) return options->sandbox = true;
    if (is(name, "--no-optimise")) return options->unoptimised = true;
    if (is(name, "--no-warnings")) return options->no_warnings = true;
    if (is(name, "--types")) return options->types = true;
    return trace_flag(&options->trace, name);
}

typedef struct Reader {
    const char *const *next, *const *end;
    const char *trace_option; /* the last one given that only a trace can use */
    bool saw_run;             /* then all the words after the first input are the script's */
} Reader;

static bool is_only_for_traces(const char *name) {
    return is(name, "--summary") || is(name, "--check") || trace_takes_value(name);
}

/* option ::= --name | --name value | --name=value */
static bool read_option(Options *options, Reader *reader, const char *word) {
    char name[16];
    size_t length = word[1] == '-' ? strcspn(word, "=") : strlen(word);
    snprintf(name, sizeof name, "%.*s", (int)length, word);
    if (is_only_for_traces(name)) reader->trace_option = word;
    const char *value = word[length] ? word + length + 1 : NULL;
    if (!takes_value(name)) {
        if (!set_flag(options, name)) return report_usage("unknown option '%s'", word);
        return !value || report_usage("%s takes no value", name);
    }
    if (!value && reader->next == reader->end) return report_usage("%s needs a value", name);
    if (!value) value = *reader->next++;
    const char *wanted = set_value(options, name, value);
    return !wanted || report_usage("%s takes %s, not '%s'", name, wanted, value);
}

/* ---- The whole line ---- */

static const char *const command_names[] = {
    [COMMAND_CHECK] = "check", [COMMAND_TRACE] = "trace", [COMMAND_DISASM] = "disasm"};

/* A directory is no file, though some systems refuse it only when it is read. */
static bool is_file(const char *path) {
    FILE *file = system_open(path);
    if (!file) return false;
    bool readable = getc(file) != EOF || !ferror(file);
    fclose(file);
    return readable;
}

static void read_operand(Options *options, Reader *reader, const char *word) {
    if (options->command == COMMAND_RUN && options->input_count == 0 && !reader->saw_run) {
        /* `minml run` meant a file of that name in release 1.0, and still does if there is one. */
        reader->saw_run = is(word, "run") && !is_file(word);
        if (reader->saw_run) return;
        for (Command command = COMMAND_CHECK; command <= COMMAND_DISASM; command++)
            if (is(word, command_names[command])) options->command = command;
        if (options->command != COMMAND_RUN) return;
    }
    options->inputs[options->input_count++] = (Input){.path = word};
}

static bool check_inputs(const Options *options) {
    if (options->command != COMMAND_RUN && options->input_count == 0)
        return report_usage("'%s' needs a file", command_names[options->command]);
    for (size_t i = 0; i < options->input_count; i++) {
        const char *path = options->inputs[i].path ? options->inputs[i].path : "";
        const char *conflict = trace_conflict(&options->trace, path);
        if (conflict) return report_usage("%s", conflict);
        if (!trace_is_textbook_file(path)) continue;
        if (options->input_count > 1) return report_usage("%s must be the only file", path);
        if (options->command == COMMAND_DISASM)
            return report_usage("%s runs on a textbook machine, so it has no bytecode", path);
    }
    return true;
}

static bool check_combination(const Options *options, const Reader *reader) {
    bool is_repl = options->command == COMMAND_RUN && options->input_count == 0;
    if (is_repl && reader->saw_run) return report_usage("'run' needs a file");
    if (options->types && options->command != COMMAND_CHECK)
        return report_usage("--types is an option of 'minml check'");
    if (reader->trace_option && options->command != COMMAND_TRACE && !is_repl)
        return report_usage("%s is an option of 'minml trace'", reader->trace_option);
    return check_inputs(options);
}

bool options_read(Options *options, int count, const char *const *words) {
    *options = (Options){.fuel = -1,
                         .inputs = allocate(NULL, sizeof(Input) * ((size_t)count + 1)),
                         .paths = allocate(NULL, sizeof(char *) * ((size_t)count + 1))};
    Reader reader = {words + (count > 0), words + count, NULL, false};
    while (reader.next < reader.end && !(reader.saw_run && options->input_count > 0)) {
        const char *word = *reader.next++;
        if (is(word, "--")) {
            if (reader.saw_run && reader.next < reader.end)
                read_operand(options, &reader, *reader.next++);
            break;
        }
        if (is(word, "--help") || is(word, "-h") || is(word, "--version")) {
            options->command = is(word, "--version") ? COMMAND_VERSION : COMMAND_HELP;
            return true;
        }
        if (word[0] != '-' || word[1] == '\0')
            read_operand(options, &reader, word);
        else if (!read_option(options, &reader, word))
            return false;
    }
    options->arguments = reader.next;
    options->argument_count = (size_t)(reader.end - reader.next);
    options->trace.time_slice = options->time_slice;
    return check_combination(options, &reader);
}
