/* The twin of byte-map.sml. */
#define ROUNDS 150000
#include "twin.h"

static long count = 20011;
static unsigned char *bytes;

void start(void) {
    bytes = malloc(count);
    for (long i = 0; i < count; i++) bytes[i] = next_random(256);
}

long round_of(long r, long total) {
    unsigned char *b = bytes;
    long n = count, found = 0;
    for (long i = 0; i < n; i++) b[i] = (b[i] + r) ^ 0x5A;
    for (long i = 0; i < n; i++) found += b[i] >= 48 && b[i] < 58;
    return total + found;
}
