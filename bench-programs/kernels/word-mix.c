/* The twin of word-mix.sml. */
#define ROUNDS 300000
#include "twin.h"

static long count = 5003;
static unsigned *states;

void start(void) {
    states = malloc(count * sizeof *states);
    for (long i = 0; i < count; i++) states[i] = 1 + next_random(1000000);
}

long round_of(long r, long total) {
    unsigned *s = states, all = 0;
    for (long i = 0; i < count; i++) {
        unsigned x = s[i];
        x ^= x << 13;
        x ^= x >> 17;
        s[i] = x ^ x << 5;
    }
    for (long i = 0; i < count; i++) all ^= s[i];
    return total + all;
}
