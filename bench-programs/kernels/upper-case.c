/* The twin of upper-case.sml. */
#define ROUNDS 500000
#include "twin.h"

static long count = 20011;
static unsigned char *text;

void start(void) {
    text = malloc(count);
    for (long i = 0; i < count; i++) text[i] = 32 + next_random(95);
}

long round_of(long r, long total) {
    long n = count;
    unsigned char *from = text, *to = malloc(n);
    for (long i = 0; i < n; i++) to[i] = from[i] >= 'a' && from[i] <= 'z' ? from[i] - 32 : from[i];
    total += to[r % n];
    free(to);
    return total;
}
