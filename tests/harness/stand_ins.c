/* Preloaded into a daemon, in place of the parts of a machine that a test may not change. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The control groups are those under the folder that STAND_IN_ROOT names. */
FILE *fopen(const char *path, const char *mode) {
    FILE *(*real)(const char *, const char *) = dlsym(RTLD_NEXT, "fopen");
    const char *root = getenv("STAND_IN_ROOT");
    if (!root || !strstr(path, "/cgroup")) return real(path, mode);
    char moved[4096];
    snprintf(moved, sizeof moved, "%s%s", root, path);
    return real(moved, mode);
}

/* The look-up of slow.test makes the file that STAND_IN_MARK names, asks no one, and never ends. */
int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
                struct addrinfo **found) {
    __typeof__(getaddrinfo) *real = dlsym(RTLD_NEXT, "getaddrinfo");
    if (!name || strcmp(name, "slow.test") != 0) return real(name, service, hints, found);
    fclose(fopen(getenv("STAND_IN_MARK"), "w"));
    for (;;) pause();
}
