/* The twin of blur.sml. */
#define ROUNDS 150000
#include "twin.h"

static long count = 20011;
static unsigned char *pixels, *blurred;

void start(void) {
    pixels = malloc(count);
    blurred = calloc(count, 1);
    for (long i = 0; i < count; i++) pixels[i] = next_random(256);
}

long round_of(long r, long total) {
    unsigned char *from = pixels, *to = blurred;
    long n = count;
    from[r % n] = r;
    for (long i = 1; i < n - 1; i++) to[i] = (from[i - 1] + 2 * from[i] + from[i + 1]) / 4;
    return total + to[r % n];
}
