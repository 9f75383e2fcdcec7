/* The twin of heat.sml. */
#define ROUNDS 100000
#include "twin.h"

static long count = 5003;
static double *rod, *next;

void start(void) {
    rod = malloc(count * sizeof *rod);
    next = malloc(count * sizeof *next);
    for (long i = 0; i < count; i++) next[i] = rod[i] = next_random(1000);
}

static void step(const double *from, double *to, long n) {
    for (long i = 1; i < n - 1; i++) to[i] = 0.25 * (from[i - 1] + from[i + 1]) + 0.5 * from[i];
}

long round_of(long r, long total) {
    step(rod, next, count);
    step(next, rod, count);
    return total + (long)rod[r % count];
}
