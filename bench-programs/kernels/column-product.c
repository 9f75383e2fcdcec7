/* The twin of column-product.sml. */
#define ROUNDS 300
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
    for (long index = 0; index < n * n; index++) {
        long i = index / n, j = index % n;
        double s = 0;
        for (long k = 0; k < n; k++) s += a[i * n + k] * b[k * n + j];
        c[index] += s;
    }
    return total + (long)c[r % (n * n)];
}
