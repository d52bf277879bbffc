/* Preloaded, this stands in for a cluster's file system and MPI. FAULT chooses how. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static int is(const char *fault) { return strcmp(getenv("FAULT"), fault) == 0; }

int flock(int file, int operation) {
    if (is("no-locks")) {
        errno = ENOLCK;
        return -1;
    }
    /* Whoever opens a snapshot to read it first asks for a shared lock. */
    if (is("count-readers") && (operation & LOCK_SH)) {
        FILE *log = fopen("readers", "a");
        fprintf(log, "%d\n", (int)getpid());
        fclose(log);
    }
    int (*own)(int, int) = dlsym(RTLD_NEXT, "flock");
    return own(file, operation);
}

static void swallow(int signal) { (void)signal; }

int MPI_Init_thread(int *count, char ***arguments, int wanted, int *given) {
    if (is("no-mpi")) abort();
    if (is("takes-usr1")) signal(SIGUSR1, swallow);
    int (*own)(int *, char ***, int, int *) = dlsym(RTLD_NEXT, "MPI_Init_thread");
    return own(count, arguments, wanted, given);
}
