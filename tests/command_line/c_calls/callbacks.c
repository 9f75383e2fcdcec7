#include "callbacks.h"
#include <stdlib.h>
#include <string.h>

#define MANY Int8 a, Word8 b, Int16 c, Word16 d, Int32 e, Word32 f, Int64 g, Word64 h, Char8 i, Bool j, \
    Real32 k, Real64 l, Real64 m, Real64 n, Real64 p, Real64 q, Real64 r, Real64 s, Real64 t, Real32 u

Real64 pass_many(MANY) { return -ml_many(a, b, c, d, e, f, g, h, i, j, k, l, m, n, p, q, r, s, t, u); }
Real64 sum_many(MANY) { return a + b + c + d + e + g + i + j + k + l + m + n + p + q + r + s + t + u + (f & h & 255); }

Real32 narrow_results(void) { return ml_negate(5) + 10 * ml_not(0) + 100 * ml_not(1) + ml_half(0.5f); }

Int32 three_digits(void) {
    Int32 number = 0;
    for (int i = 0; i < 3; i++) number = 10 * number + ml_next();
    return number;
}

Int32 descend(Int32 n) {
    volatile Int32 kept = n;
    Int32 below = ml_descend(n);
    return kept == n ? below : -1;
}

Int32 c_count = 6;
void use_variables(void) { c_count += 100 * ml_flag; ml_flag = 0; ml_scale *= 3; }

Pointer make_and_change(void) {
    Int32 *made = (Int32 *) ml_make(4);
    made[1] = 5;
    return (Pointer) made;
}
void make_and_show(void) { ml_show(0.25, ml_make(8)); }
Pointer second(Pointer first, Pointer other) { (void) first; return other; }

void flip(Bool *flags, Bool *flag, const Bool *constant) {
    for (int i = 0; i < 3; i++) flags[i] = !flags[i];
    *flag = constant[1];
}

Int32 swap_words(char **words, char **chosen) {
    char *first = words[0];
    words[0] = words[2];
    words[2] = first;
    *chosen = words[1];
    return strlen(words[0]) + 10 * strlen(words[1]);
}

void change_rows(Int32 **rows, Bool ***deep) {
    rows[2][1] += rows[1][0];
    ***deep = 0;
}

Pointer check_words(void) {
    char **words = (char **) ml_words();
    if (strcmp(words[1], "cde") != 0) abort();
    return (Pointer) words;
}

void take_turns(Int32 *cell, Int32 *same, Int32 *cells) {
    for (int i = 1; i <= 3; i++) {
        *cell += i;
        *same += 1;
        cells[0] += cells[1];
        ml_step();
    }
}
