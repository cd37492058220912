/* The clock that times stages and deadlines. It never decides a plan. */
#ifndef OARP_CORE_CLOCK_H
#define OARP_CORE_CLOCK_H

#include <time.h>

/* Seconds from some fixed moment. Never steps. */
static inline double clock_steady(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

#endif
