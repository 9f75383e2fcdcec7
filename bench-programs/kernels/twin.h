/* What the twins share: the argument, the random numbers and the rounds. */
#include <stdio.h>
#include <stdlib.h>

void start(void);
long round_of(long r, long total);

static long next_random(long n) {
    static long seed = 42;
    seed = seed * 48271 % 2147483647;
    return seed % n;
}

int main(int argc, char **argv) {
    long rounds = argc > 1 ? atol(argv[1]) : ROUNDS, total = 0;
    /* Called through a pointer, so that it is compiled as any other function is. gcc takes `main` to be cold. */
    long (*volatile round)(long, long) = round_of;
    start();
    for (long r = 0; r < rounds; r++) total = round(r, total);
    printf("%s%ld\n", total < 0 ? "~" : "", labs(total));
    return 0;
}
