/* Whatever the checker accepts must pass the second check of types, and run without a crash.
 *
 *   mutants [COUNT [FIRST]]   tries that many mutants
 *   mutants COUNT FIRST -     also prints each, with its verdict and output, to compare elsewhere
 */
#include "mutator.h"
#include <stdio.h>
#include <stdlib.h>

enum { USUAL_COUNT = 2000 };

static const char *const verdict_names[VERDICT_COUNT] = {"ran", "raised", "stopped", "refused",
                                                         "refused by the second check"};

static bool write_to(void *file, minml_stream stream, const char *bytes, size_t length) {
    (void)stream;
    return !file || fwrite(bytes, 1, length, file) == length;
}

static size_t count_broken_seeds(const Seeds *seeds) {
    size_t broken = 0;
    for (size_t i = 0; i < seeds->count; i++) {
        Verdict verdict = try_mutant(seeds->texts[i], write_to, NULL);
        if (verdict == VERDICT_RAN) continue;
        fprintf(stderr, "this seed was %s:\n%s\n", verdict_names[verdict], seeds->texts[i]);
        broken++;
    }
    return broken;
}

/* A mutant that runs is also loaded between two copies of its seed, so that each takes over what it
 * can of the other. */
static Verdict try_as_version(const Seeds *seeds, unsigned long long number, const char *mutant) {
    const char *seed = seeds->texts[number % seeds->count];
    return try_versions((const char *[]){seed, mutant, seed}, 3, write_to, NULL);
}

int main(int count, char **arguments) {
    unsigned long long total = count > 1 ? strtoull(arguments[1], NULL, 10) : USUAL_COUNT;
    unsigned long long first = count > 2 ? strtoull(arguments[2], NULL, 10) : 0;
    FILE *listing = count > 3 ? stdout : NULL;
    const Seeds *seeds = read_seeds();
    size_t failed = count_broken_seeds(seeds);
    size_t tally[VERDICT_COUNT] = {0};
    for (unsigned long long number = first; number < first + total; number++) {
        static char text[MUTANT_BYTES];
        make_mutant(seeds, number, text);
        if (listing) printf("\n==== mutant %llu\n%s\n==== output\n", number, text);
        if (listing) fflush(listing);
        Verdict verdict = try_mutant(text, write_to, listing);
        if (listing) printf("\n==== %s\n", verdict_names[verdict]);
        if (verdict == VERDICT_RAN && try_as_version(seeds, number, text) == VERDICT_REFUSED_SECOND)
            verdict = VERDICT_REFUSED_SECOND;
        tally[verdict]++;
        if (verdict == VERDICT_REFUSED_SECOND)
            fprintf(stderr, "the second check refuses mutant %llu:\n%s\n", number, text);
    }
    for (Verdict verdict = 0; verdict < VERDICT_COUNT; verdict++)
        fprintf(stderr, "%s: %zu\n", verdict_names[verdict], tally[verdict]);
    failed += tally[VERDICT_REFUSED_SECOND];
    /* Mutants that are all refused, or all accepted, would show nothing. */
    failed += total >= USUAL_COUNT &&
              (tally[VERDICT_RAN] < total / 20 || tally[VERDICT_REFUSED] < total / 20);
    return failed > 0;
}
