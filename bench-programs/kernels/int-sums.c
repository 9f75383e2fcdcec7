/* The twin of int-sums.sml. */
#define ROUNDS 150000
#include "twin.h"

static long count = 5003;
static long *totals, *amounts;

void start(void) {
    totals = calloc(count, sizeof *totals);
    amounts = malloc(count * sizeof *amounts);
    for (long i = 0; i < count; i++) amounts[i] = next_random(201) - 100;
}

long round_of(long r, long total) {
    long *t = totals, *a = amounts, n = count;
    for (long i = 0; i < n; i++) t[i] += a[i];
    for (long i = 0; i < n; i++) total += t[i];
    return total;
}
