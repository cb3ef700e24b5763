#define _POSIX_C_SOURCE 200809L
#include "mutator.h"
#include <ctype.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

const Seeds *read_seeds(void) {
    static Seeds seeds;
    glob_t found;
    if (glob("tests/types/seeds/*.?ml", 0, NULL, &found) != 0 || found.gl_pathc > MOST_SEEDS) {
        fputs("cannot list tests/types/seeds\n", stderr);
        exit(2);
    }
    for (seeds.count = 0; seeds.count < found.gl_pathc; seeds.count++) {
        FILE *file = fopen(found.gl_pathv[seeds.count], "r");
        if (!file || fread(seeds.texts[seeds.count], 1, MUTANT_BYTES / 2, file) == 0) exit(2);
        fclose(file);
    }
    globfree(&found);
    return &seeds;
}

/* ---- The pieces of a program ---- */

typedef enum Class { VALUE, MODULE, CONSTANT, GROUP, TYPE, TYPE_VARIABLE, OTHER } Class;

#define ONLY(class) (1U << (class))
enum { EXPRESSIONS = ONLY(VALUE) | ONLY(CONSTANT) | ONLY(GROUP) };

typedef struct Piece {
    Class class;
    size_t start, end;
} Piece;

typedef struct Mutator {
    uint64_t state;
    char *text;
    Piece pieces[MUTANT_BYTES];
    size_t count;
} Mutator;

static size_t below(Mutator *mutator, size_t bound) {
    uint64_t bits = mutator->state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return (size_t)((bits ^ bits >> 31) % bound);
}

static bool is_among(const char *words, const char *word, size_t length) {
    char spaced[64];
    snprintf(spaced, sizeof spaced, " %.*s ", (int)length, word);
    return strstr(words, spaced);
}

static Class class_of_word(const char *word, size_t length) {
    static const char keywords[] =
        " abstype and andalso as case datatype else end eqtype exception fn fun functor handle if "
        "in"
        " do for let of orelse raise rec sharing sig signature struct structure then to type val "
        "where with ";
    if (*word == '\'') return TYPE_VARIABLE;
    if (isdigit((unsigned char)*word)) return CONSTANT;
    if (is_among(keywords, word, length)) return OTHER;
    size_t last = length;
    while (last > 0 && word[last - 1] != '.') last--;
    if (is_among(" t u w int real string unit word list option ", word + last, length - last))
        return TYPE;
    return last == 0 && isupper((unsigned char)*word) ? MODULE : VALUE;
}

static bool is_word_part(char c) { return isalnum((unsigned char)c) || c == '.' || c == '\''; }

static size_t end_of_group(const char *text, size_t at) {
    int depth = 0;
    do {
        depth += strchr("([{", text[at]) != NULL;
        depth -= strchr(")]}", text[at]) != NULL;
    } while (text[++at] && depth > 0);
    return at;
}

/* Groups overlap the pieces inside them. */
static void find_pieces(Mutator *mutator) {
    const char *text = mutator->text;
    mutator->count = 0;
    for (size_t at = 0; text[at];) {
        Piece piece = {OTHER, at, at + 1};
        if (text[at] == '"') {
            piece.class = CONSTANT;
            piece.end += strcspn(text + piece.end, "\"");
            piece.end += text[piece.end] != '\0';
        } else if (is_word_part(text[at]) && text[at] != '.') {
            while (is_word_part(text[piece.end])) piece.end++;
            piece.class = class_of_word(text + at, piece.end - at);
        } else if (strchr("([{", text[at])) {
            piece = (Piece){GROUP, at, end_of_group(text, at)};
        }
        if (piece.class != OTHER) mutator->pieces[mutator->count++] = piece;
        at = piece.class == GROUP ? at + 1 : piece.end;
    }
}

/* An empty piece if the program has hardly any of these classes. */
static Piece pick(Mutator *mutator, unsigned classes) {
    for (int tries = 0; mutator->count > 0 && tries < 200; tries++) {
        Piece piece = mutator->pieces[below(mutator, mutator->count)];
        if (classes & ONLY(piece.class)) return piece;
    }
    return (Piece){OTHER, 0, 0};
}

/* ---- Changes ---- */

/* In the pattern, @ is the piece itself and % is the other one. */
static void rewrite(Mutator *mutator, Piece piece, const char *pattern, Piece other) {
    char *text = mutator->text;
    char made[3 * MUTANT_BYTES];
    size_t length = 0;
    for (; *pattern; pattern++) {
        Piece from = *pattern == '@' ? piece : other;
        bool is_hole = *pattern == '@' || *pattern == '%';
        size_t size = is_hole ? from.end - from.start : 1;
        if (length + size >= MUTANT_BYTES) return;
        memcpy(made + length, is_hole ? text + from.start : pattern, size);
        length += size;
    }
    size_t rest = strlen(text + piece.end) + 1;
    if (piece.start + length + rest > MUTANT_BYTES) return;
    memmove(text + piece.start + length, text + piece.end, rest);
    memcpy(text + piece.start, made, length);
}

static void change_expression(Mutator *mutator) {
    static const char *const patterns[] = {"%",
                                           "7",
                                           "\"other\"",
                                           "2.5",
                                           "0w200",
                                           "[]",
                                           "NONE",
                                           "(ref [])",
                                           "(fn z => z)",
                                           "(raise Div)",
                                           "((fn z => z) @)",
                                           "(! (ref @))",
                                           "(fn z => @ z)",
                                           "(hd [@, %])",
                                           "(hd [@, fn z => z])",
                                           "(#1 (@, %))",
                                           "(#1 @)",
                                           "(SOME @)",
                                           "(@ %)",
                                           "(let val z = @ in z end)",
                                           "(let val z = @ in ignore (z = %); z end)",
                                           "(let fun z () = @ in ignore [z (), %]; z () end)",
                                           "(case @ of z => (ignore [z, %]; z))",
                                           "(@ handle Div => %)",
                                           "(@ : 'a)"};
    Piece piece = pick(mutator, EXPRESSIONS);
    const char *pattern = patterns[below(mutator, COUNT_OF(patterns))];
    rewrite(mutator, piece, pattern, pick(mutator, EXPRESSIONS));
}

static void change_type(Mutator *mutator) {
    static const char *const patterns[] = {"%",   "%",      "'a",     "'b",    "''a",
                                           "int", "string", "@ list", "@ ref", "(@ * %)"};
    unsigned classes = ONLY(TYPE) | ONLY(TYPE_VARIABLE);
    Piece piece = pick(mutator, classes);
    const char *pattern = patterns[below(mutator, COUNT_OF(patterns))];
    rewrite(mutator, piece, pattern, pick(mutator, classes));
}

/* A neighbour is the likeliest to be in scope, and to have nearly the right type. */
static void change_for_neighbour(Mutator *mutator) {
    size_t index = below(mutator, mutator->count);
    for (int tries = 0; tries < 20; tries++) {
        size_t other = index + below(mutator, 41) - 20;
        if (other == index || other >= mutator->count ||
            mutator->pieces[other].class != mutator->pieces[index].class)
            continue;
        rewrite(mutator, mutator->pieces[index], "%", mutator->pieces[other]);
        return;
    }
}

/* Replaces the next occurrence after a random place. */
static void change_words(Mutator *mutator) {
    static const char *const pairs[][2] = {
        {" :> ", " : "},      {" : sig", " :> sig"},  {" type ", " eqtype "}, {"eqtype", "type"},
        {"\nval ", "\nand "}, {" and ", " val "},     {"\nfun ", "\nand "},   {"A.", "B."},
        {"B.", "A."},         {"C.", "A."},           {"#1", "#2"},           {"#2", "#1"},
        {"val ", "val rec "}, {"val ", "val 'a "},    {"fun 'a ", "fun "},    {"}", ", ...}"},
        {"\n;", "\n"},        {"\nval ", "\n;\nval "}};
    const char *const *pair = pairs[below(mutator, COUNT_OF(pairs))];
    const char *found = strstr(mutator->text + below(mutator, strlen(mutator->text)), pair[0]);
    if (!found) found = strstr(mutator->text, pair[0]);
    if (!found) return;
    size_t start = (size_t)(found - mutator->text);
    rewrite(mutator, (Piece){OTHER, start, start + strlen(pair[0])}, pair[1], (Piece){0});
}

static Piece pick_line(Mutator *mutator) {
    size_t start = below(mutator, strlen(mutator->text));
    while (start > 0 && mutator->text[start - 1] != '\n') start--;
    return (Piece){OTHER, start, start + strcspn(mutator->text + start, "\n")};
}

static void change_lines(Mutator *mutator) {
    Piece line = pick_line(mutator);
    const char *pattern = below(mutator, 3) == 0 ? " " : "@\n%";
    rewrite(mutator, line, pattern, pick_line(mutator));
}

static void change(Mutator *mutator) {
    static void (*const changes[])(Mutator *) = {
        change_expression,    change_expression,    change_expression,
        change_for_neighbour, change_for_neighbour, change_for_neighbour,
        change_type,          change_words,         change_lines};
    find_pieces(mutator);
    if (mutator->count > 0) changes[below(mutator, COUNT_OF(changes))](mutator);
}

void make_mutant(const Seeds *seeds, uint64_t number, char text[MUTANT_BYTES]) {
    static Mutator mutator;
    mutator.state = number;
    mutator.text = memcpy(text, seeds->texts[number % seeds->count], MUTANT_BYTES);
    const char *seed = seeds->texts[number % seeds->count];
    do change(&mutator);
    while (below(&mutator, 4) == 0 || strcmp(text, seed) == 0);
    char between = below(&mutator, 2) ? '\f' : ' ';
    for (char *end = text; (end = strstr(end, "\n;")); end += 2) end[1] = between;
}

/* ---- Running one ---- */

static Verdict try_program(minml_machine *m, const char *text, size_t length) {
    minml_program *program;
    minml_status status = minml_parse(m, "mutant.mml", text, length, &program);
    bool reloads = minml_get_option(m, MINML_RELOADABLE);
    if (status == MINML_OK) status = (reloads ? minml_reload : minml_run)(m, program, NULL);
    switch (status) {
    case MINML_OK: return VERDICT_RAN;
    case MINML_EXCEPTION: return VERDICT_RAISED;
    case MINML_SYNTAX_ERROR:
    case MINML_TYPE_ERROR:
        return strstr(minml_error_message(m), "second check") ? VERDICT_REFUSED_SECOND
                                                              : VERDICT_REFUSED;
    default: return VERDICT_STOPPED;
    }
}

Verdict try_mutant(const char *text, minml_writer writer, void *data) {
    minml_machine *m = minml_open();
    minml_set_option(m, MINML_FUEL, 100000);
    minml_set_output(m, writer, data, NULL);
    Verdict verdict = VERDICT_RAN;
    while (verdict == VERDICT_RAN && *text) {
        size_t length = strcspn(text, "\f");
        verdict = try_program(m, text, length);
        text += length + (text[length] != '\0');
    }
    minml_collect(m);
    minml_close(m);
    return verdict;
}

Verdict try_versions(const char *const *texts, size_t count, minml_writer writer, void *data) {
    minml_machine *m = minml_open();
    minml_set_option(m, MINML_RELOADABLE, 1);
    minml_set_output(m, writer, data, NULL);
    Verdict verdict = VERDICT_RAN;
    for (size_t i = 0; i < count && verdict != VERDICT_REFUSED_SECOND; i++) {
        minml_set_option(m, MINML_FUEL, 100000);
        verdict = try_program(m, texts[i], strlen(texts[i]));
        minml_collect(m);
    }
    minml_close(m);
    return verdict;
}
