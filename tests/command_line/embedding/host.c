/* Uses two copies of guest.sml, in the way that its argument names. */
#define _GNU_SOURCE
#include "one.h"
#include "two.h"
#include <assert.h>
#include <fenv.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

/* `descend` goes back and forth between the libraries and the host. */
static int64_t descend(int64_t n) { return n == 0 ? 0 : (n % 2 ? one_apply : two_apply)(descend, n - 1); }
static int64_t close_one(int64_t n) { one_close(); return n; }

static void both(void) {
    char word[] = "word";
    one_open(2, (const char *[]){"first", word});
    memset(word, 'x', 4);
    two_open(0, NULL);
    assert(one_add(1) == 1 && two_add(10) == 10 && one_add(2) == 3 && two_add(20) == 30);
    assert(descend(1000) == 1000);
    one_close();
    assert(two_add(30) == 60);
    one_open(1, (const char *[]){"again"});
    assert(one_add(5) == 5);
    two_close();
    one_close();
}

static void *add_many(void *unused) {
    for (int i = 0; i < 300; i++) one_add(1), two_add(2);
    /* This needs far more stack than the thread has. */
    assert(one_deep(200000) == 6);
    return unused;
}

static void *open_one(void *unused) { one_open(0, NULL); return unused; }

static void threads(void) {
    pthread_t all[4];
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 256 << 10);
    assert(pthread_create(all, &small, open_one, NULL) == 0 && pthread_join(all[0], NULL) == 0);
    two_open(0, NULL);
    for (int i = 0; i < 4; i++) assert(pthread_create(all + i, &small, add_many, NULL) == 0);
    for (int i = 0; i < 4; i++) pthread_join(all[i], NULL);
    assert(one_add(0) == 1200 && two_add(0) == 2400);
    one_close();
    two_close();
}

static unsigned long mapped_bytes(void) {
    unsigned long start, end, sum = 0;
    char line[1000];
    FILE *maps = fopen("/proc/self/maps", "r");
    while (fgets(line, sizeof line, maps))
        if (sscanf(line, "%lx-%lx", &start, &end) == 2 && !strstr(line, "[")) sum += end - start;
    fclose(maps);
    return sum;
}

static void memory(void) {
    unsigned long mapped = 0, allocated = 0;
    /* So that `malloc` has no mappings of its own. */
    mallopt(M_MMAP_MAX, 0);
    for (int round = 0; round < 4; round++) {
        one_open(0, NULL);
        assert(one_fill(20000) == 40003);
        one_close();
        if (round == 1) mapped = mapped_bytes(), allocated = mallinfo2().uordblks;
    }
    assert(mallinfo2().uordblks == allocated);
    /* An emulator does not mark the memory of `malloc`, which may have grown a little. */
    assert(mapped_bytes() <= mapped + (200 << 10));
}

struct process {
    struct { void *handler; int flags, blocked; } signals[32];
    void *signal_stack;
    char name[16];
    int rounding, large_blocks_are_mapped;
};

static void look_at(struct process *process) {
    sigset_t mask;
    stack_t stack;
    memset(process, 0, sizeof *process);
    sigprocmask(SIG_BLOCK, NULL, &mask);
    for (int signal = 1; signal < 32; signal++) {
        struct sigaction action = {0};
        sigaction(signal, NULL, &action);
        process->signals[signal].handler = action.sa_handler;
        process->signals[signal].flags = action.sa_flags;
        process->signals[signal].blocked = sigismember(&mask, signal);
    }
    sigaltstack(NULL, &stack);
    process->signal_stack = stack.ss_sp;
    prctl(PR_GET_NAME, process->name);
    process->rounding = fegetround();
    size_t before = mallinfo2().hblks;
    void *volatile block = malloc(3 << 20);
    process->large_blocks_are_mapped = mallinfo2().hblks > before;
    free(block);
}

static void ignore(int signal) { (void)signal; }

static void process(void) {
    struct process before, now;
    sigset_t mask;
    sigemptyset(&mask);
    sigaddset(&mask, SIGSEGV);
    sigprocmask(SIG_BLOCK, &mask, NULL);
    signal(SIGINT, ignore);
    mallopt(M_MMAP_THRESHOLD, 128 << 10);
    fesetround(FE_DOWNWARD);
    look_at(&before);
    for (int round = 0; round < 2; round++) {
        one_open(0, NULL);
        assert(one_round(0) == 1 && one_round(0) == 0 && one_deep(1000000) == 6);
        look_at(&now);
        assert(memcmp(&before, &now, sizeof now) == 0);
        one_close();
    }
    look_at(&now);
    assert(memcmp(&before, &now, sizeof now) == 0);
}

static void close_at_exit(void) { one_close(); puts("host ends"); }

int main(int argc, char **argv) {
#define IS(name) (argc > 1 && strcmp(argv[1], name) == 0)
    if IS("both") both();
    if IS("threads") threads();
    if IS("memory") memory();
    if IS("process") process();
    if IS("early") one_add(1);
    if IS("unopened") one_close();
    if IS("late") one_open(0, NULL), one_close(), one_add(1);
    if IS("twice") one_open(0, NULL), one_open(0, NULL);
    if IS("inside") one_open(0, NULL), one_apply(close_one, 0);
    if IS("raise") one_open(0, NULL), one_raise(0);
    if IS("exit") one_open(0, NULL), atexit(close_at_exit), one_exit(1);
    if IS("overflow") one_open(0, NULL), one_deep(100000000);
}
