/* Gives the fuzz target for API calls the same pseudo-random inputs every time. That target ends
 * the process if a promise is broken. An argument chooses one seed. */
#include "../fuzz/target.h"

#ifdef MINML_STRESS_COLLECTOR
enum { SEEDS = 10 };
#else
enum { SEEDS = 300 };
#endif

static void try_seed(uint64_t seed) {
    uint8_t input[2000];
    printf("seed %llu\n", (unsigned long long)seed);
    fflush(stdout);
    for (size_t i = 0; i < sizeof input; i++) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        input[i] = (uint8_t)(seed >> 56);
    }
    LLVMFuzzerTestOneInput(input, sizeof input);
}

int main(int argc, char **argv) {
    if (argc > 1) try_seed(strtoull(argv[1], NULL, 10));
    for (uint64_t seed = 0; argc <= 1 && seed < SEEDS; seed++) try_seed(seed);
    return 0;
}
