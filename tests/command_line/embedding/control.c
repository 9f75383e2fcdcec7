/* Loads and unloads control.sml again and again. */
#include <assert.h>
#include <dlfcn.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>

static volatile int handled;
static void count(int signal) { handled += signal == SIGUSR1; }

static int mappings(void) {
    int lines = 0;
    FILE *maps = fopen("/proc/self/maps", "r");
    for (int c; (c = getc(maps)) != EOF;) lines += c == '\n';
    fclose(maps);
    return lines;
}

int main(void) {
    int first = 0;
    signal(SIGUSR1, count);
    for (int round = 0; round < 20; round++) {
        void *library = dlopen("./libcontrol.so", RTLD_NOW);
        ((void (*)(int, void *))dlsym(library, "control_open"))(0, NULL);
        int64_t (*next)(void) = dlsym(library, "control_next"), (*wait)(void) = dlsym(library, "control_handled");
        for (int n = 1; n <= 1000; n++) assert(next() == n);
        raise(SIGUSR1);
        assert(wait() == 1 && handled == round);
        ((void (*)(void))dlsym(library, "control_close"))();
        dlclose(library);
        raise(SIGUSR1);
        assert(handled == round + 1);
        if (round == 1) first = mappings();
    }
    assert(mappings() <= first + 2);
}
