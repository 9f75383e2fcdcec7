/* The twin of row-product.sml. */
#define ROUNDS 500
#include "twin.h"

static long n = 150;
static double *a, *b, *c;

static double *matrix(void) {
    double *m = malloc(n * n * sizeof *m);
    for (long i = 0; i < n * n; i++) m[i] = next_random(10);
    return m;
}

void start(void) {
    a = matrix();
    b = matrix();
    c = calloc(n * n, sizeof *c);
}

long round_of(long r, long total) {
    for (long i = 0; i < n; i++)
        for (long k = 0; k < n; k++) {
            double x = a[i * n + k];
            for (long j = 0; j < n; j++) c[i * n + j] += x * b[k * n + j];
        }
    return total + (long)c[r % (n * n)];
}
