/* The twin of find-lines.sml. */
#define ROUNDS 80000
#include "twin.h"

static long count = 20011;
static char *text;

void start(void) {
    text = malloc(count);
    for (long i = 0; i < count; i++) text[i] = next_random(70) == 0 ? '\n' : 32 + next_random(95);
}

long round_of(long r, long total) {
    long best = 0;
    for (long i = r % 1000, j; i < count; i = j + 1) {
        for (j = i; j < count && text[j] != '\n'; j++) {}
        if (j - i > best) best = j - i;
    }
    return total + best;
}
