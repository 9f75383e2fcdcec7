/* The twin of extremes.sml. */
#define ROUNDS 150000
#include "twin.h"

static long count = 5003;
static long *numbers;

void start(void) {
    numbers = malloc(count * sizeof *numbers);
    for (long i = 0; i < count; i++) numbers[i] = next_random(1000000);
}

long round_of(long r, long total) {
    numbers[r % count] = next_random(1000000);
    long least = numbers[0], greatest = numbers[0];
    for (long i = 0; i < count; i++) {
        if (numbers[i] < least) least = numbers[i];
        if (numbers[i] > greatest) greatest = numbers[i];
    }
    return total + greatest - least;
}
